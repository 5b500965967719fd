package tree_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestTheTreeSaysWhy(t *testing.T) {
	r := tuitest.Open(t, "kacem", models.Paper, engine.Settings{Threads: 1}, 0)
	r.Resize(200, 60)
	r.Want("2 home", "The root: a solution here might cost as little as 28, which would beat the incumbent 32",
		"lb1 (off)")
	r.Want("v end", "Job 5 first: every solution here costs at least 41, so none beats the incumbent 32")
	r.Want("home left", "9 below")
}

func TestTheTreeSaysWhenNoneWasNeeded(t *testing.T) {
	tuitest.Open(t, "kacem", models.Tuned, engine.Settings{Threads: 1}, 0).Want("2", "This was solved before")
}
