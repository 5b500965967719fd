package help_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestHelpExplainsTheWordsOnTheScreen(t *testing.T) {
	r := tuitest.Open(t, "bicycle", models.Tuned, engine.Settings{Threads: 1}, 0)
	r.Resize(200, 90)
	r.Want("?", "From the incumbent to the bound", "The greatest load", "waiting", "pause or resume")
	r.Keys("? 4")
	r.Want("?", "A place on an assembly line", "zoom in or out")
	if strings.Contains(r.Text(), "From the incumbent to the bound") {
		t.Errorf("the gap is not on that screen:\n%s", r.Text())
	}
}

func TestHelpScrollsToItsEnd(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Tuned, engine.Settings{Threads: 1}, 0)
	r.Want("?", " more ─")
	if text := r.Keys("end"); strings.Contains(text, " more ─") || !strings.Contains(text, "quit, leaving") {
		t.Error(text)
	}
	r.Want("esc", "Progress")
}

func TestArrowsAreSpelledInASCII(t *testing.T) {
	plan := tuitest.Plan(t, "bakery", models.Tuned, engine.Settings{Threads: 1}, 0)
	tuitest.New(t, plan, shell.Options{ASCII: true}).Want("?", "left/right pick a setting", "< >        slower")
}
