package pool_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestTheListScrollsToItsLastNode(t *testing.T) {
	r := tuitest.Open(t, "ta001", models.Tuned, engine.Settings{Threads: 1, Strategy: engine.Breadth}, 300)
	r.Keys("3")
	text, last := r.Keys("G"), format.Int(len(r.Current().Search.Frontier().Nodes))
	if !strings.Contains(strings.Join(strings.Fields(text), " "), "▶ "+last+" ") {
		t.Errorf("rank %s is not chosen in\n%s", last, text)
	}
}

func TestTheUserPicksTheNextNode(t *testing.T) {
	// Under donate the nodes are on a stack, and under best in the pool.
	for _, strategy := range []engine.Strategy{engine.Donate, engine.Best} {
		r := tuitest.Open(t, "ta001", models.Paper, engine.Settings{Threads: 1, Strategy: strategy, Paused: true}, 0)
		r.Current().Search.Settle()
		r.Want("3", "the root")
		r.Want("enter", "expanded the root")
		r.Keys("")
		_, row, _ := strings.Cut(r.Keys("down down"), "▶")
		row, _, _ = strings.Cut(row, "│")
		job := strings.Fields(row)[len(strings.Fields(row))-1]
		r.Want("enter", "expanded "+job+" ")
		r.Resize(200, 60)
		r.Want("", fmt.Sprintf(" 2  %s, ", job))
		if nodes := r.State().Now.Nodes; nodes != 2 {
			t.Errorf("%s: %d nodes were expanded", strategy, nodes)
		}
	}
}

func TestAnEmptyPoolSaysWhy(t *testing.T) {
	tuitest.Open(t, "bakery", models.Tuned, engine.Settings{Threads: 1}, 0).Want("3", "The search has finished")
	r := tuitest.Open(t, "ta021", models.Paper, engine.Settings{Threads: 1, Strategy: engine.Donate, Paused: true}, 0)
	r.Want("3 space", "No pool: with donate", "path to the top of its stack")
	r.Want("enter", "Press space to pause")
}

func TestLongPathsRunOnWhereThereIsRoom(t *testing.T) {
	settings := engine.Settings{Threads: 1, Strategy: engine.Donate, Paused: true}
	r := tuitest.Open(t, "bakery", models.Paper, settings, 0)
	r.Current().Search.Settle()
	r.Keys("3")
	ranOn := false
	for range 8 {
		r.Current().Search.Step()
		r.Current().Search.Settle()
		text := r.Keys("")
		ranOn = ranOn || strings.Contains(text, ",  ")
		if strings.Contains(text, "…") {
			t.Fatalf("a path is cut beside empty rows:\n%s", text)
		}
	}
	if !ranOn {
		t.Error("no path took a second row")
	}
}
