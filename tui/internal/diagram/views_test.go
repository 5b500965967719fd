package diagram_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestATreesPicturesAndBranchingsAreInTheViews(t *testing.T) {
	r := tuitest.Open(t, "hike", models.Textbook, engine.Settings{Threads: 1, Strategy: engine.Donate}, 0)
	r.Want("4", "take camera, take tent, take rope", "capacity 12", "█ taken")
	r.Want("2", "✗ infeasible")
	r.Want("y up up", "the root: why 85?", "+ 32½", "That is 85½", "▄ split")
	r.WantWhole("the working and its picture")
	r.Want("6 down enter r", "[x] on   next-item", "[ ] off  split-item")
	r.Want("down enter r", "[ ] off  next-item", "[x] on   split-item")
}
