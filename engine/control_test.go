package engine

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

func nap() { time.Sleep(100 * time.Microsecond) }

// staysAt fails if a counter that should stand still moves.
func staysAt(t *testing.T, what string, read func() int64) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		before := read()
		time.Sleep(60 * time.Millisecond)
		if read() == before {
			return
		}
	}
	t.Fatalf("%s never stands still", what)
}

func TestStepExpandsOneNode(t *testing.T) {
	forEachStrategy(t, func(t *testing.T, strategy Strategy) {
		model := &tree{fanOut: 2, height: 3}
		s := start(t, model, Config{Settings: Settings{Threads: 3, Strategy: strategy, Paused: true}})
		for step := range int64(model.size()) {
			if nodes := s.Snapshot().Nodes; nodes != step {
				t.Fatalf("%d nodes after %d steps", nodes, step)
			}
			s.Step()
			s.Settle()
		}
		if last := finish(t, s); last.Objective != model.optimum() {
			t.Errorf("objective %d", last.Objective)
		}
	})
}

// inEachPhase runs endless work of the model's in each place where it can be.
func inEachPhase(t *testing.T, work func(*Host), test func(*testing.T, Model)) {
	small := func() *tree { return &tree{fanOut: 1, height: 3} }
	preparing, expanding := small(), small()
	preparing.onPrepare = work
	expanding.onExpand = func(host *Host, _ *Node, _ int) { work(host) }
	improving := improvingTree{small(), func(host *Host) (int64, bool) {
		work(host)
		return 0, false
	}}
	for name, model := range map[string]Model{"prepare": preparing, "expand": expanding, "improve": improving} {
		t.Run(name, func(t *testing.T) { test(t, model) })
	}
}

func TestControlsWorkInEveryPhase(t *testing.T) {
	var done [4]atomic.Int64 // by thread
	total := func() int64 { return done[0].Load() + done[1].Load() + done[2].Load() + done[3].Load() }
	inEachPhase(t, func(host *Host) {
		host.Parallel(1<<30, func(host *Host, _ int) {
			host.SetPhase("toiling")
			done[host.Thread()].Add(1)
			nap()
		})
	}, func(t *testing.T, model Model) {
		settings := Settings{Threads: 1, Strategy: Best}
		s := start(t, model, Config{Settings: settings})
		eventually(t, s, "the phase", func(snap *Snapshot) bool { return snap.Threads[0].Phase == "toiling" })

		settings.Threads = 4
		set(t, s, settings)
		before := done[3].Load()
		eventually(t, s, "a new thread helping", func(snap *Snapshot) bool {
			return done[3].Load() > before && snap.Threads[3].Activity == Helping
		})

		settings.Threads = 2
		set(t, s, settings)
		staysAt(t, "a dismissed thread", func() int64 { return done[2].Load() + done[3].Load() })

		settings.Paused = true
		set(t, s, settings)
		staysAt(t, "the work", total)
		staysAt(t, "the clock", func() int64 { return int64(s.Snapshot().Elapsed) })

		before = total()
		s.Step()
		eventually(t, s, "a step", func(*Snapshot) bool { return total() > before })
		staysAt(t, "the work after a step", total)

		s.Stop()
		if last := finish(t, s); last.StoppedBy != Interrupted || last.Status() != Unknown || last.Bound != 0 {
			t.Errorf("%s, %s, bound %d", last.StoppedBy, last.Status(), last.Bound)
		}
	})
}

func TestTimeLimitHoldsInEveryPhase(t *testing.T) {
	inEachPhase(t, func(host *Host) {
		for host.Continue() {
			nap()
		}
	}, func(t *testing.T, model Model) {
		limits := Limits{Time: 20 * time.Millisecond}
		last := solve(t, model, Config{Settings: Settings{Threads: 1, Strategy: Pool}, Limits: limits})
		if last.StoppedBy != TimeLimit || last.Elapsed < 20*time.Millisecond {
			t.Errorf("%s after %v", last.StoppedBy, last.Elapsed)
		}
	})
}

func TestSpeedIsALimit(t *testing.T) {
	config := Config{Settings: Settings{Threads: 4, Strategy: Best, Speed: 100}, Limits: Limits{Nodes: 20}}
	last := solve(t, &tree{fanOut: 3, height: 30}, config)
	if last.Elapsed < 170*time.Millisecond {
		t.Errorf("%d nodes at 100 a second took %v", last.Nodes, last.Elapsed)
	}
}

func TestNodeAndGapLimits(t *testing.T) {
	model := &tree{fanOut: 3, height: 13, seed: 3, prunes: true}
	optimum := model.optimum()
	forEachStrategy(t, func(t *testing.T, strategy Strategy) {
		for _, threads := range []int{1, 5} {
			settings := Settings{Threads: threads, Strategy: strategy, Depth: 6}
			last := solve(t, model, Config{Settings: settings, Limits: Limits{Nodes: 137}})
			if last.Nodes != 137 || last.StoppedBy != NodeLimit || last.Bound > optimum || last.Open == 0 {
				t.Errorf("%s after %d nodes, at %d of %d", last.StoppedBy, last.Nodes, last.Bound, optimum)
			}
			last = solve(t, model, Config{Settings: settings, Limits: Limits{Gap: 0.95}})
			gap, known := last.Gap()
			if !known || gap > 0.95 || last.Bound > optimum || threads == 1 && last.StoppedBy != GapLimit {
				t.Errorf("%s at %d..%d", last.StoppedBy, last.Bound, last.Objective)
			}
		}
	})
}

func TestALongNodeRaisesTheBoundAndStaysOpen(t *testing.T) {
	model := &tree{fanOut: 2, height: 4, prunes: true, onExpand: func(host *Host, node *Node, _ int) {
		node.Raise(3, 0)
		for host.Continue() {
			nap()
		}
	}}
	s := start(t, model, Config{Settings: Settings{Threads: 2, Strategy: Best}})
	eventually(t, s, "the raised bound", func(snap *Snapshot) bool { return snap.Bound == 3 })
	s.Stop()
	if last := finish(t, s); last.Bound != 3 || last.Open != 1 || last.Nodes != 0 {
		t.Errorf("bound %d, %d open, %d expanded", last.Bound, last.Open, last.Nodes)
	}
}

func TestALongNodeSharesItsSiblings(t *testing.T) {
	var stuck atomic.Bool
	model := &tree{fanOut: 3, height: 3, onExpand: func(host *Host, _ *Node, id int) {
		for id == 1 && host.Continue() {
			stuck.Store(true)
			nap()
		}
	}}
	s := start(t, model, Config{Settings: Settings{Threads: 1, Strategy: Donate}})
	eventually(t, s, "the long node", func(*Snapshot) bool { return stuck.Load() })
	set(t, s, Settings{Threads: 2, Strategy: Donate})
	eventually(t, s, "the other subtrees done", func(snap *Snapshot) bool { return snap.Nodes == 1+2*13 })
}

func TestTheModelsBoundCanEndTheSearch(t *testing.T) {
	model := &tree{fanOut: 2, height: 12}
	optimum := model.optimum()
	last := solve(t, improvingTree{model, func(host *Host) (int64, bool) {
		host.RaiseBound(optimum, 0)
		return 0, false
	}}, Config{Settings: Settings{Threads: 1, Strategy: Donate}})
	if last.Status() != Optimal || last.Nodes >= int64(model.size()) || last.Open != 0 || last.Rules[0].Pruned == 0 {
		t.Errorf("%s after %d nodes, with %d open", last.Status(), last.Nodes, last.Open)
	}
}

func TestATreeWithoutSolutionsIsInfeasible(t *testing.T) {
	last := solve(t, &tree{fanOut: 0, height: 1}, Config{Settings: Settings{Threads: 3, Strategy: Pool}})
	if last.Status() != Infeasible || last.StoppedBy != Finished {
		t.Errorf("%s, %s", last.Status(), last.StoppedBy)
	}
}

func TestInvalidSettingsAreRefused(t *testing.T) {
	s := start(t, &tree{fanOut: 2, height: 2}, Config{Settings: Settings{Threads: 1, Strategy: Pool, Paused: true}})
	for _, settings := range []Settings{
		{Strategy: Pool},
		{Threads: 1},
		{Threads: 1, Strategy: Best, Depth: -1},
		{Threads: 1, Strategy: Best, Speed: -1},
	} {
		if _, err := Start(&tree{}, Config{Settings: settings}); err == nil || s.Set(settings) == nil {
			t.Errorf("%+v passes", settings)
		}
	}
	if slices.ContainsFunc(s.Snapshot().Events, func(e Event) bool { return e.Kind == SettingsChanged }) {
		t.Error("a refused change is in the events")
	}
}
