package assembly

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A state is all that is known at one node.
type state struct {
	free bitset.Set // the tasks that have no worker yet
	// By worker: the tasks given, the free ones that could still be, and all that are
	// earlier or later than one given, those included.
	own, open, upstream, downstream bitset.Matrix
	// follows has, for each worker, all who must stand further down the line. It is
	// kept transitive as arcs come in, after Italiano (1986).
	follows bitset.Matrix
	loads   []int64
	prices  []float32 // of the tasks, for the knapsacks
	weights []float32 // of the workers, for the Lagrangian bound

	slack int32 // of the knapsacks, when it or its parent was settled

	// breadth guesses how many nodes the tree has at this depth, from the children of
	// those on the way here. A node that was only passed through counts as having three.
	breadth, children float32

	failed bool
	// cause is the rule that made the node fail, or else the last to close a task to a worker.
	cause engine.RuleID
}

func newState(l *line) *state {
	n, m := int(l.tasks), int(l.workers)
	return &state{
		free: bitset.New(n), own: bitset.NewMatrix(m, n), open: bitset.NewMatrix(m, n),
		upstream: bitset.NewMatrix(m, n), downstream: bitset.NewMatrix(m, n), follows: bitset.NewMatrix(m, m),
		loads: make([]int64, m), prices: make([]float32, n), weights: make([]float32, m), cause: engine.NoRule,
	}
}

func newRootState(l *line) *state {
	s := newState(l)
	s.breadth, s.children = 1, 3
	for task, least := range l.leastTimes() {
		s.free.Add(int32(task))
		s.prices[task] = float32(least + 1)
	}
	for worker, times := range l.times {
		s.weights[worker] = 1
		for task, time := range times {
			if time != never {
				s.open.Row(int32(worker)).Add(int32(task))
			}
		}
	}
	return s
}

func (s *state) copyFrom(from *state) {
	copy(s.free, from.free)
	copy(s.own.Words, from.own.Words)
	copy(s.open.Words, from.open.Words)
	copy(s.upstream.Words, from.upstream.Words)
	copy(s.downstream.Words, from.downstream.Words)
	copy(s.follows.Words, from.follows.Words)
	copy(s.loads, from.loads)
	copy(s.prices, from.prices)
	copy(s.weights, from.weights)
	s.slack, s.breadth, s.children = from.slack, from.breadth*from.children, 3
	s.failed, s.cause = from.failed, from.cause
}

// fail returns false, for the caller to pass on.
func (s *state) fail(cause engine.RuleID) bool {
	if !s.failed {
		s.failed, s.cause = true, cause
	}
	return false
}

// close takes tasks from those open to a worker.
func (s *state) close(worker int32, tasks bitset.Set, cause engine.RuleID) {
	if s.open.Row(worker).RemoveAll(tasks) {
		s.cause = cause
	}
}

func (s *state) crew(l *line) crew {
	workers := make(crew, l.tasks)
	for worker := range l.workers {
		for task := range s.own.Row(worker).Members {
			workers[task] = worker
		}
	}
	return workers
}
