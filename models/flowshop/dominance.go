package flowshop

import "github.com/fathom/fathom/internal/cpu/simd"

// Take two sequences A and B of the same jobs. If no machine is free more than
// delay later after A than after B, no remaining job ends more than delay later
// either. So A is at least as good as B when
//
//	flow(B) - flow(A) ≥ remaining × delay,  delay = max(0, front(A) - front(B))

// strictlyBetter reports whether A beats B in every completion (Chung, Flynn and
// Sang 2012). Without the strictness, two equal jobs would remove each other.
func strictlyBetter[T simd.Int](frontA []T, flowA T, frontB []T, flowB T, remaining T) bool {
	var delay T
	for k := range frontA {
		delay = max(delay, frontA[k]-frontB[k])
	}
	return flowB-flowA > remaining*delay
}

// swapIsBetter tests the child that appends job, whose front and flow are given,
// against the sequence that has its last two jobs the other way round.
func (w *walker[T]) swapIsBetter(job int32, front []T, flow T) bool {
	if w.depth == 0 {
		return false
	}
	w.host.Charge(ruleAdjacentSwap)
	swappedFlow := w.flows[w.depth-1] + place(w.swapped, w.fronts[w.depth-1], w.times[job])
	swappedFlow += place(w.swapped, w.swapped, w.times[w.order[w.depth-1]])
	return strictlyBetter(w.swapped, swappedFlow, front, flow, T(w.jobs-w.depth-1))
}

// statePoint rearranges the same test for the engine's table: A is at least as
// good as B exactly when A's point is nowhere above B's.
func statePoint[T simd.Int](point, front []T, flow, remaining T) {
	for k, free := range front {
		point[k] = flow + remaining*free
	}
	point[len(front)] = flow
}

// statesPerSet limits the states remembered for one set of jobs.
const statesPerSet = 128

// slackWorthRemembering is how far below the cutoff a node must be to go through
// the table. A look-up misses the cache and costs as much as several nodes, so it
// does not pay for a small subtree; and the more machines, the less it finds. The
// table of a small instance stays in the cache, and takes every node.
func (s *shop[T]) slackWorthRemembering() int64 {
	if s.jobs <= 12 {
		return 0
	}
	return int64(0.7 * s.meanTime() * float64(s.machines))
}

// seenBetter reports whether the walker's node is dominated by one that has been
// expanded, and otherwise remembers it. Asking on arrival rather than when the
// node is listed spares the stale nodes, and loses little: a better node has no
// higher bound, so it tends to arrive first.
func (w *walker[T]) seenBetter(slack int64) bool {
	if w.model.states == nil || w.depth < 2 || w.jobs-w.depth < 2 || slack < w.model.leastSlack {
		return false
	}
	w.host.Charge(ruleRemembered)
	statePoint(w.point, w.fronts[w.depth], w.flows[w.depth], T(w.jobs-w.depth))
	return w.model.states.Dominated(w.placed, w.point)
}
