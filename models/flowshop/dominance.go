package flowshop

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// Both dominance rules compare two orders A and B of the same jobs. If no machine is free
// more than some delay later after A than after B, then no remaining job ends more than that
// delay later either, whatever their order. So A is at least as good as B when what it has
// saved pays for the worst that can follow:
//
//	flow(B) - flow(A) ≥ remaining × delay

// delay is the most by which a machine is free later after A than after B, or 0.
func delay[T simd.Int](frontA, frontB []T) T {
	var most T
	for k := range frontA {
		most = max(most, frontA[k]-frontB[k])
	}
	return most
}

// swapIsBetter is the rule adjacent-swap (Chung, Flynn and Sang 2012). B is the child of p
// that appends job, with the given flow and front; A has its last two jobs the other way
// round, and its front is left in swapped.
//
// A tie keeps both: A must be strictly better, or two equal jobs would remove each other.
// So the rule never removes a prefix of an optimal sequence, and mixes with any other.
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

// A memory is the rule remembered: A is any order of the same jobs that the search has
// expanded. All threads share it.
//
// Of two equal nodes the first to arrive stays. That is safe because only nodes that are
// kept are remembered, so whichever removes another is itself searched.
type memory[T simd.Int] struct {
	states     *engine.States[T]
	leastSlack int64 // how far below the cutoff a node must be, to be worth a look-up
}

// These are fitted values.
const (
	// More states for one set of jobs make a look-up slower than what they find repays.
	statesPerSet = 128
	// A look-up misses the cache and costs as much as several nodes, so it does not pay for
	// a small subtree; and the more machines, the less it finds. This is the least slack
	// for each machine, in mean processing times.
	slackPerMachine = 0.7
	// Up to this many jobs the table stays in the cache, and takes every node.
	mostJobsAllRemembered = 12
)

func newMemory[T simd.Int](host *engine.Host, s *shop[T]) *memory[T] {
	m := &memory[T]{states: engine.NewStates[T](host, bitset.Words(s.jobs), s.machines+1, statesPerSet)}
	if s.jobs > mostJobsAllRemembered {
		m.leastSlack = int64(slackPerMachine * s.meanTime() * float64(s.machines))
	}
	return m
}

// worthAsking reports whether a node that far below the cutoff should go through the table.
func (m *memory[T]) worthAsking(p *prefix[T], slack int64) bool {
	return p.depth >= 2 && len(p.remaining()) >= 2 && slack >= m.leastSlack
}

// seenBetter reports whether a remembered node dominates this one, and otherwise remembers
// it. The test above, written for each machine in turn and for a delay of 0, says that A's
// point is nowhere above B's. The node's point is left in point.
func (m *memory[T]) seenBetter(p *prefix[T], point []T) bool {
	flow, front, remaining := p.flow(), p.front(), T(len(p.remaining()))
	for k, free := range front {
		point[k] = flow + remaining*free
	}
	point[len(front)] = flow
	return m.states.Dominated(p.placed, point)
}
