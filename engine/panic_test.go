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
			s, err := startHooked(model, config, func(at string) {
				if at == where && solved.Load() {
					panic("injected")
				}
			})
			if err != nil {
				t.Fatal(err)
			}
			wantFailure(t, s, model, "panicked: injected")
		})
	}
}
