package shell_test

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func threads(count int, strategy engine.Strategy) engine.Settings {
	return engine.Settings{Threads: count, Strategy: strategy}
}

var tour = []string{
	"1", "2", "up", "down down right", "enter left left", "3", "G", "4", "z z z z z l l G", "5", "x x", "6", "G", "7",
	"?", "? o", "esc w",
}

func TestEveryViewFillsTheScreenExactly(t *testing.T) {
	oddNames := `{"problem":"flowshop","name":"\u001b[2J` + strings.Repeat("工場", 20) + `",
		"job_names":["a\nb","\u001b]0;x\u0007","😀"],"times":[[1000000000000,2],[3,4],[5,6]]}`
	for _, c := range []struct {
		source   string
		method   models.Method
		settings engine.Settings
		nodes    int64
	}{
		{"ta001", models.Tuned, engine.Settings{Threads: 2, Paused: true}, 0},
		{"ta001", models.Tuned, threads(2, engine.Breadth), 40},
		{"ta001", models.Tuned, threads(64, engine.Best), 3000},
		{"ta111", models.Tuned, threads(1, ""), 1},
		{"bakery", models.Tuned, threads(engine.MaxThreads, engine.Donate), 0},
		{oddNames, models.Tuned, threads(1, engine.Best), 0},
		{`{"problem":"flowshop","times":[[0]]}`, models.Tuned, threads(1, ""), 0},
		{`{"problem":"assembly","times":[[null]]}`, models.Tuned, threads(1, ""), 0},
		{"paintshop", models.Paper, threads(2, ""), 0},
		{"bicycle", models.Paper, threads(2, ""), 0},
		{"kacem", models.Paper, threads(2, ""), 0},
		{"kacem", models.Tuned, threads(2, ""), 0},
		{"wu-wang", models.Paper, threads(2, ""), 30},
	} {
		r := tuitest.Open(t, c.source, c.method, c.settings, c.nodes)
		for _, keys := range tour {
			r.Keys(keys)
			r.WantWhole(c.source + " after " + keys)
		}
	}
}

func TestASCII(t *testing.T) {
	for _, source := range []string{"ta001", "kacem", "paintshop"} {
		plan := tuitest.Plan(t, source, models.Paper, threads(2, engine.Breadth), 400)
		r := tuitest.New(t, plan, shell.Options{ASCII: true})
		r.Await("end", r.State().Ended)
		for _, keys := range tour[:len(tour)-2] {
			// A character without a stand-in would show as a question mark.
			text := r.Keys(keys)
			if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) || strings.Count(text, "?") > 3 {
				t.Errorf("after %s:\n%s", keys, text)
			}
		}
	}
}

func TestSettingsStayInRange(t *testing.T) {
	r := tuitest.Open(t, "ta001", models.Tuned, engine.Settings{Threads: 2, Depth: 2, Pool: 4, Paused: true}, 0)
	want := engine.Settings{
		Threads: 1, Strategy: r.State().Settings.Strategy, Depth: 1, Pool: 1, Speed: 1, Paused: true, TreeOnly: true,
	}
	r.Keys("- - - [ [ [ { { { {" + strings.Repeat(" < s", 2*len(engine.Strategies())))
	if got := r.State().Now.Settings; got != want {
		t.Errorf("the search has %+v", got)
	}
}

func TestDepthAndPoolKeysOnAnyLayout(t *testing.T) {
	r := tuitest.Open(t, "ta001", models.Tuned, engine.Settings{Threads: 2, Depth: 5, Pool: 64, Paused: true}, 0)
	// On Windows, AltGr arrives as two NULs, and then the character has Alt set.
	for _, char := range "\x00\x00]]][}}{d" {
		r.Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{char}, Alt: true})
	}
	r.Want("", "depth 7", "pool 128")
	r.Want("d d D ( ( ( )", "depth 6", "pool 32")
	r.Want("?", "[ ] or d D", "{ } or ( )")
}
