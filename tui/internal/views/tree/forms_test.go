package tree_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

// bakery is the Tree view of the paper's search, paused after some nodes.
func bakery(t *testing.T, threads, nodes int) *tuitest.Rig {
	t.Helper()
	settings := engine.Settings{Threads: threads, Strategy: engine.Donate, Paused: true}
	plan := tuitest.Plan(t, "bakery", models.Paper, settings, 0)
	plan.Options.Disable = []string{"neh"}
	r := tuitest.New(t, plan, shell.Options{})
	r.Resize(120, 36)
	r.Keys("2")
	for node := 1; node <= nodes; node++ {
		r.Want("n", fmt.Sprintf(" %d expanded", node))
	}
	return r
}

// place is the first cell of a text on the screen.
func place(t *testing.T, r *tuitest.Rig, text string) (x, y int) {
	t.Helper()
	for y, line := range strings.Split(r.Text(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			return ansi.StringWidth(before), y
		}
	}
	t.Fatalf("no %q in\n%s", text, r.Text())
	return 0, 0
}

func TestChildrenHangBelowTheirParentOnLines(t *testing.T) {
	r := bakery(t, 1, 2)
	r.Want("", "(1) 557", "▶ muffins", "(2) 575", "○ 603", "✗ 752")
	_, root := place(t, r, "(1) 557")
	_, lit := place(t, r, "┏━")
	_, child := place(t, r, "(2) 575")
	left, line := place(t, r, "┌─")
	right, _ := place(t, r, "─┐")
	parent, _ := place(t, r, "┴")
	if lit != root+1 || child != lit+2 || line != child+1 || parent <= left || parent >= right {
		t.Errorf("the tree is out of shape:\n%s", r.Text())
	}
}

func TestTheTreeGrowsWithoutJumping(t *testing.T) {
	r := bakery(t, 1, 1)
	x, y := place(t, r, "○ 625")
	r.Want("n", " 2 expanded")
	if nowX, nowY := place(t, r, "○ 625"); nowX != x || nowY != y {
		t.Errorf("a node moved from %d, %d in\n%s", x, y, r.Text())
	}
}

func TestTheChoiceFollowsTheSearchUntilItIsMoved(t *testing.T) {
	r := bakery(t, 1, 2)
	r.Want("", "muffins: why 575?")
	r.Click("pie")
	r.Want("", "pie: why 625?", "= 625", "it stays open")
	r.Want("n", " 3 expanded", "pie: why 625?")
	r.Want("right", "bread: why 676?", "pruned")
	r.Want("f", "muffins, cookies: why 582?")
}

func TestAChosenNodeIsExpandedOutOfTurn(t *testing.T) {
	r := bakery(t, 1, 1)
	r.Click("pie")
	r.Want("e", "(2) 625", "○ 575")
}

func TestAFoldShowsItsSize(t *testing.T) {
	r := bakery(t, 1, 2)
	r.Want("enter", "▲ 5")
	if strings.Contains(r.Text(), "○ 582") {
		t.Errorf("a folded child shows in\n%s", r.Text())
	}
	r.Want("enter", "○ 582")
}

func TestTreeAndWorkingTakeTurnsOnASmallScreen(t *testing.T) {
	r := bakery(t, 1, 2)
	r.Resize(80, 24)
	for _, c := range []struct{ keys, shown, hidden string }{
		{"", "(1) 557", "why 575?"}, {"y", "why 575?", "(1) 557"}, {"y", "(1) 557", "why 575?"},
	} {
		if r.Want(c.keys, c.shown); strings.Contains(r.Text(), c.hidden) {
			t.Errorf("%q shows in\n%s", c.hidden, r.Text())
		}
	}
}

func TestEachThreadIsMarkedAtEveryZoom(t *testing.T) {
	r := bakery(t, 2, 4)
	r.Want("", "▶1", "▶2")
	r.Want("x", "▶1", "▶2", "by thread")
	if !strings.ContainsFunc(r.Text(), func(c rune) bool { return c > '⠀' && c <= '⣿' }) {
		t.Errorf("no dots in\n%s", r.Text())
	}
	r.Want("x", "a bar is as wide as its subtree")
	r.Want("z z", "(1) 557")
}

func TestADominatedNodeStandsBesideItsDominator(t *testing.T) {
	r := bakery(t, 1, 2)
	r.Resize(200, 60)
	r.Want("down e", " 3 expanded")
	r.Click("cookies")
	r.Want("e", "≺ by (3)")
	r.Click("≺ by (3)")
	r.Want("", "cookies, muffins: why", "muffins, cookies", "adjacent-swap")
}

func TestEveryFormIsWholeForEveryProblem(t *testing.T) {
	for _, name := range []string{"bakery", "paintshop", "bicycle", "kacem", "wu-wang", "ta011"} {
		for _, method := range models.BothMethods {
			r := tuitest.Open(t, name, method, engine.Settings{Threads: 2}, 6000)
			for key := range strings.FieldsSeq("2 z z down y down right y x down x down v end left v f") {
				r.Keys(key)
				r.WantWhole(name + ", after " + key)
			}
		}
	}
}
