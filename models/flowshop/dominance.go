package flowshop

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// Both dominance rules compare two orders A and B of the same jobs. If every machine is free at most
// delay later after A than after B, then no remaining job ends more than that delay later either,
// whatever their order. So A is at least as good as B when its saving covers the worst case:
//
//	flow(B) - flow(A) ≥ remaining × delay

// delay returns the most by which any machine is free later after A than after B, or 0.
func delay[T simd.Int](frontA, frontB []T) T {
	var most T
	for k := range frontA {
		most = max(most, frontA[k]-frontB[k])
	}
	return most
}

// swapIsBetter is the rule adjacent-swap (Chung, Flynn and Sang 2012). B is the child of p that
// appends job, with the given flow and front; A has its last two jobs swapped, and its front is left
// in swapped.
//
// A tie keeps both: A must be strictly better, or two equal jobs would prune each other. So the rule
// never prunes a prefix of an optimal sequence, and can be combined with any other rule.
func swapIsBetter[T simd.Int](p *prefix[T], job int32, flow T, front, swapped []T) bool {
	if p.depth == 0 {
		return false
	}
	before := p.depth - 1
	swappedFlow := p.flows[before] + place(swapped, p.fronts[before], p.times[job])
	swappedFlow += place(swapped, swapped, p.times[p.order[before]])
	remaining := T(len(p.remaining()) - 1)
	return flow-swappedFlow > remaining*delay(swapped, front)
}

// remainingEqual is the rule equal-jobs. It returns an earlier job with the same times that remains, or
// -1. That loses nothing, since two equal jobs can change places in any sequence. It also makes the set of
// placed jobs depend only on how many of each class are placed, so that more states can be compared.
func (s *shop[T]) remainingEqual(job int32, placed bitset.Set) int32 {
	if s.equal != nil && s.equal.Previous[job] >= 0 && !placed.Has(s.equal.Previous[job]) {
		return s.equal.Previous[job]
	}
	return -1
}

// A dominanceTable implements the rule remembered: A is any order of the same jobs that the search
// has expanded. All threads share it.
//
// Of two equal nodes, the first to arrive is kept. That is safe because only kept nodes are stored,
// so a node that prunes another is itself searched.
type dominanceTable[T simd.Int] struct {
	states   *engine.States[T]
	minSlack int64 // how far below the cutoff a node must be, to be worth a look-up
}

// These values were tuned empirically.
const (
	// With more states for one set of jobs, a look-up costs more than it saves.
	statesPerSet = 128
	// A look-up misses the cache and costs as much as several nodes, so it is not worthwhile for a
	// small subtree; and the more machines, the less it finds. This is the minimum slack per machine,
	// in mean processing times.
	slackPerMachine = 0.7
	// Up to this many jobs the table stays in the cache, and stores every node.
	maxJobsAllStored = 12
)

func newDominanceTable[T simd.Int](host *engine.Host, s *shop[T]) *dominanceTable[T] {
	m := &dominanceTable[T]{states: engine.NewStates[T](host, bitset.Words(s.jobs), s.machines+1, statesPerSet)}
	if s.jobs > maxJobsAllStored {
		m.minSlack = int64(slackPerMachine * s.meanTime() * float64(s.machines))
	}
	return m
}

// worthLookingUp reports whether a node whose bound is slack below the cutoff should be looked up.
func (m *dominanceTable[T]) worthLookingUp(p *prefix[T], slack int64) bool {
	return p.depth >= 2 && len(p.remaining()) >= 2 && slack >= m.minSlack
}

// dominated reports whether a stored node dominates p, and otherwise stores p. The test above,
// written for each machine in turn and for a delay of 0, says that no coordinate of A's point exceeds
// B's. p's point is left in point.
func (m *dominanceTable[T]) dominated(p *prefix[T], point []T) bool {
	flow, front, remaining := p.flow(), p.front(), T(len(p.remaining()))
	for k, free := range front {
		point[k] = flow + remaining*free
	}
	point[len(front)] = flow
	return m.states.Dominated(p.placed, point)
}
