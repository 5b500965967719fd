package multiproc

import (
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models/internal/hosttest"
)

// Example is table 2 of Wu and Wang (2018).
var Example = Must(5, Sized(1, 23, 2, 71, 1, 17, 4, 20, 5, 80, 3, 41, 3, 75, 2, 80, 4, 6, 2, 52)...)

// exampleNode places tasks by the paper's numbers. Like the paper, it leaves task 5 out.
func exampleNode(uses ruleSet, numbers ...int32) *brancher {
	s := newShop(Example, 1, true)
	s.offset = 0
	b := newBrancher(s, uses, nil, func() bool { return true })
	for _, number := range numbers {
		b.down(number - 1)
	}
	return b
}

// prunedBy returns the rule that prunes the child for the task of that number, or NoRule.
func prunedBy(b *brancher, number int32) engine.RuleID {
	list := b.children(nil, engine.Infinity)
	return list[slices.IndexFunc(list, func(c child) bool { return c.task == number-1 })].rule
}

func wantSkyline(t *testing.T, b *brancher, want ...int64) {
	t.Helper()
	if !slices.Equal(b.skyline(), want) {
		t.Fatalf("after %v the skyline is %v, want %v", b.path, b.skyline(), want)
	}
}

// At h1, task 1 fits exactly into the 23 for which task 6 would leave two machines idle.
func TestThePapersExampleOfIdleFits(t *testing.T) {
	h1 := exampleNode(ruleSet{ruleIdleFits: true}, 7, 10)
	wantSkyline(t, h1, 52, 52, 75, 75, 75)
	h1.placed.Add(3 - 1) // or this shorter task would do too
	if prunedBy(h1, 6) != ruleIdleFits || prunedBy(h1, 2) != engine.NoRule {
		t.Error("the rule should cut task 6, and not task 2")
	}
}

// At h2, task 6 leaves the machines of task 10 idle for 37, and task 8 is only 28 longer.
func TestThePapersExampleOfLongerFits(t *testing.T) {
	h2 := exampleNode(ruleSet{ruleLongerFits: true}, 1, 4, 9, 3, 10, 7)
	wantSkyline(t, h2, 78, 78, 115, 115, 115)
	if prunedBy(h2, 6) != ruleLongerFits || prunedBy(h2, 8) != engine.NoRule {
		t.Error("the rule should cut task 6, and not task 8")
	}
	h2.down(6 - 1)
	wantSkyline(t, h2, 115, 115, 156, 156, 156)
	short, long, _ := h2.idleTimes.longerFits(&h2.prefix)
	if idle := h2.idleTimes.after[short].minWait; short+1 != 10 || long+1 != 8 || idle != 37 {
		t.Errorf("task %d fits in place of task %d and an idle time of %d", long+1, short+1, idle)
	}
}

func TestLongerFitsAtItsLimits(t *testing.T) {
	// The tasks placed are the first three. Task 1 runs from 0 to 2, and its machine is idle until 5.
	for _, c := range []struct {
		about string
		tasks []Task
		found bool
	}{
		{"an exact fit", Sized(1, 2, 2, 5, 3, 1, 1, 5), true},
		{"one too long", Sized(1, 2, 2, 5, 3, 1, 1, 6), false},
		{"no longer", Sized(1, 2, 2, 5, 3, 1, 1, 2), false},
		{"a longer task that starts at the same time", Sized(1, 2, 1, 5, 3, 1), false},
	} {
		p := replay(newShop(Must(3, c.tasks...), 1, false), order{0, 1, 2})
		if _, _, found := new(idleTimes).longerFits(p); found != c.found {
			t.Errorf("%s: found is %t", c.about, found)
		}
	}
}

func TestThePapersExampleOfRemembered(t *testing.T) {
	h3, h4 := exampleNode(ruleSet{}, 4, 10), exampleNode(ruleSet{}, 10, 4)
	wantSkyline(t, h3, 20, 20, 20, 72, 72)
	wantSkyline(t, h4, 52, 72, 72, 72, 72)
	// The paper has h3 dominate h4. Beside longer-fits the tie-break must agree too, and there
	// both have 1040: 52 × 20.
	if better, worse := stateOf(&h3.prefix), stateOf(&h4.prefix); !dominates(better, worse) || better[5] != 1040 {
		t.Errorf("%v does not dominate %v", better, worse)
	}
}

// Property 5.3 compares only from the size of the narrowest remaining task on.
func TestMachinesTooFewForAnyTaskCountAsBusy(t *testing.T) {
	p := replay(newShop(Must(3, Sized(1, 4, 1, 7, 2, 1)...), 1, false), order{0, 1})
	if got := appendState(nil, p, 2, p.placed, false); !slices.Equal(got, []int64{4, 4, 7}) {
		t.Errorf("the state is %v", got)
	}
}

func withHost(t *testing.T, in *Instance, test func(*engine.Host)) {
	t.Helper()
	hosttest.With(t, in, 1, 1<<30, test)
}

func TestTheTableWorksBothWays(t *testing.T) {
	in := Must(1, Sized(1, 2, 1, 2, 1, 3, 1, 1)...)
	equal := newShop(in, 1, false)
	// Task 3 is wide. Between the other two, it makes them run one after the other.
	s := newShop(Must(2, Sized(1, 2, 1, 2, 2, 1, 1, 1, 1, 1)...), 1, false)
	test := func(host *engine.Host) {
		u := &tableUser{table: newNodeTable(), host: host}
		if u.add(replay(equal, order{0, 1})) || !u.add(replay(equal, order{1, 0})) {
			t.Error("of two equal nodes, the first and only the first should stay")
		}
		if u.superseded(replay(equal, order{0, 1})) {
			t.Error("a node is superseded by its equal")
		}

		u = &tableUser{table: newNodeTable(), host: host}
		worse, descendant := replay(s, order{0, 2, 1}), replay(s, order{0, 2, 1, 3})
		if u.add(worse) || u.superseded(descendant) || u.add(replay(s, order{0, 1, 2})) {
			t.Error("a node is cut before there is a better one")
		}
		if !u.superseded(worse) || !u.superseded(descendant) {
			t.Error("a better node does not cut an earlier one and its descendant")
		}
	}
	withHost(t, in, test)
}

func TestARestoredNodeDominatesOthersButNotItself(t *testing.T) {
	in := Must(2, Sized(1, 2, 1, 3, 1, 4, 1, 5)...)
	s := newShop(in, 1, false)
	withHost(t, in, func(host *engine.Host) {
		b := newBrancher(s, ruleSet{}, nil, host.Continue)
		b.dominance = newDominanceTable(host, s, false)
		if !b.log.restore(host, s, b.dominance, false, [][]byte{{backTo, 0, 1}}) {
			t.Error("the log was rejected")
		}
		for path, want := range map[[2]int32]bool{{0, 1}: false, {1, 0}: true} {
			b.down(path[0])
			b.down(path[1])
			if _, rejected := b.reject(engine.Infinity); rejected != want {
				t.Errorf("%v is dominated: %v", path, rejected)
			}
			b.up()
			b.up()
		}
	})
}
