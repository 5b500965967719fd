package engine

import (
	"strings"
	"sync/atomic"
	"testing"
)

// wantFailure expects a search to end with the given error and a valid solution.
func wantFailure(t *testing.T, s *Search, model *tree, want string) {
	t.Helper()
	last, err := s.Wait()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Fatalf("got the error %v, want %q", err, want)
	}
	checkCounts(t, last)
	if last.Best == nil {
		t.Fatal("the best solution is lost")
	}
	objective, invalid := model.Evaluate(last.Best)
	if last.StoppedBy != Failed || invalid != nil || objective != last.Objective || last.Bound > model.optimum() {
		t.Errorf("%s at %d..%d, with %v", last.StoppedBy, last.Bound, last.Objective, last.Best)
	}
}

func TestAPanicInTheEnginesOwnGoroutinesEndsTheSearch(t *testing.T) {
	for where, config := range map[string]Config{
		"tick":  {Settings: Settings{Threads: 2, Strategy: Steal, Speed: 200}},
		"timer": {Settings: Settings{Threads: 2, Strategy: Steal, Speed: 200}},
		"end":   {Settings: Settings{Threads: 1, Strategy: Steal}, Limits: Limits{Nodes: 100}},
	} {
		t.Run(where, func(t *testing.T) {
			var solved atomic.Bool
			model := &tree{fanOut: 4, height: 8, onExpand: func(_ *Host, node *Node, _ int) {
				if node.Cutoff() != Infinity {
					solved.Store(true)
				}
			}}
			s := newSearch(model, config)
			s.testHook = func(at string) {
				if at == where && solved.Load() {
					panic("injected")
				}
			}
			if err := s.begin(); err != nil {
				t.Fatal(err)
			}
			wantFailure(t, s, model, "panicked: injected")
		})
	}
}

func TestFaultsInAModelEndTheSearchWithItsBest(t *testing.T) {
	for want, fault := range map[string]func(*Host){
		"oops":       func(*Host) { panic("oops") },
		"not a leaf": func(host *Host) { host.Offer(0, NoRule) },
		"in a helper": func(owner *Host) {
			owner.Parallel(2, func(host *Host, _ int) {
				if host != owner {
					panic("in a helper")
				}
				for host.Continue() {
					nap()
				}
			})
		},
	} {
		t.Run(want, func(t *testing.T) {
			// Two subtrees leave two of the four threads idle, to help.
			model := &tree{fanOut: 2, height: 14, onExpand: func(host *Host, node *Node, _ int) {
				if node.Cutoff() != Infinity {
					fault(host)
				}
			}}
			s := start(t, model, Config{Settings: Settings{Threads: 4, Strategy: Pool, Depth: 1}})
			wantFailure(t, s, model, want)
		})
	}
}

func TestAPanicBeforeOrBesideTheTreeEndsTheSearch(t *testing.T) {
	offerAndPanic := func(host *Host) {
		host.Offer(3, NoRule)
		panic("oops")
	}
	config := Config{Settings: Settings{Threads: 2, Strategy: Steal, Depth: 1}}
	preparing := &tree{fanOut: 2, height: 2, onPrepare: offerAndPanic}
	wantFailure(t, start(t, preparing, config), preparing, "oops")

	improving := improvingTree{&tree{fanOut: 2, height: 2}, func(host *Host) (int64, bool) {
		offerAndPanic(host)
		return 0, false
	}}
	wantFailure(t, start(t, improving, config), improving.tree, "oops")
}

func TestAPanicInATableOfStatesLeavesItUnlocked(t *testing.T) {
	table := newStates[int32](&memoryBudget{limit: 1 << 20}, 1, 2, 8)
	func() {
		defer func() {
			if recover() == nil {
				t.Error("an empty point passes")
			}
		}()
		table.Dominated([]uint64{1}, nil)
	}()
	for i := range table.shards {
		if !table.shards[i].mu.TryLock() {
			t.Fatalf("shard %d stays locked", i)
		}
	}
}
