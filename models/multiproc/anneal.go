package multiproc

// An annealingRun says how to anneal.
type annealingRun struct {
	target      int64   // it stops on reaching this makespan
	effort      int64   // in nodes of the tree
	temperature float64 // at the start; 1 is usual
	seed        uint64
}

// An annealed is the best list that a run found, with a makespan that it meets when fitted into gaps.
type annealed struct {
	list     order
	makespan int64
}

// These values were tuned empirically. An [orderAnnealer] comes closer to the optimum, but with many
// tasks a [gapAnnealer] gets near it far sooner. In between, that one makes the fresh runs.
const maxOrderAnnealedAlone, maxOrderAnnealed = 50, 100

// anneal is simulated annealing from a list of the ranked tasks, or if that is nil from the widest task first.
func anneal(s *shop, duals *weighting, from order, run annealingRun, keepGoing func() bool) annealed {
	byOrder := len(s.ranked) <= maxOrderAnnealedAlone || len(s.ranked) <= maxOrderAnnealed && from != nil
	if from == nil {
		from = s.ranked
	}
	if byOrder {
		return newOrderAnnealer(s, duals).anneal(fitInGaps(s, from), run, keepGoing)
	}
	return annealInGaps(s, from, run, keepGoing)
}

// The kinds of move. The last two are both the swap, which undoes itself.
const (
	firstToEnd = iota
	lastToFront
	swapEnds
	moveKinds = 4
)

// reorder moves the first task to the end, or the last to the front, or swaps the two.
// The kind with the lowest bit flipped undoes it.
func reorder(tasks order, kind int) {
	first, last := tasks[0], tasks[len(tasks)-1]
	switch kind {
	case firstToEnd:
		copy(tasks, tasks[1:])
		tasks[len(tasks)-1] = first
	case lastToFront:
		copy(tasks[1:], tasks)
		tasks[0] = last
	default:
		tasks[0], tasks[len(tasks)-1] = last, first
	}
}
