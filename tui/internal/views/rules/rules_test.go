package rules_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestSwitches(t *testing.T) {
	r := tuitest.Open(t, "ta021", models.Tuned, engine.Settings{Threads: 1, Paused: true}, 0)
	r.Resize(120, 36)
	r.Keys("6")
	r.Click("adjacent-swap")
	r.Want("enter", "It can be switched", "[x] on   adjacent-swap", "method tuned +adjacent-swap")
	r.Click("remembered")
	r.Want("enter", "on→off", "Press r")
	r.Want("r", "[ ] off  remembered", "[x] on   adjacent-swap")
	r.Want("5", "+adjacent-swap -remembered")
}
