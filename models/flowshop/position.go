package flowshop

import (
	"math"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// positionShared is the position bound's state that all threads share.
type positionShared[T simd.Int] struct {
	network *network
	root    atomic.Pointer[multipliers] // the best so far, or nil
	cache   *dualCache[T]               // nil if there are too many jobs for the tree to have a use for one
}

// newPositionShared omits diagonal steps if there is no memory for them.
func newPositionShared[T simd.Int](host *engine.Host, s *shop[T]) *positionShared[T] {
	const negligible = 1 << 16
	reach, bytes := networkReach(s)
	if bytes > negligible && !host.Reserve(bytes) {
		reach = 0
	}
	shared := &positionShared[T]{network: newNetwork(s, reach)}
	if s.jobs <= maxJobsCached {
		shared.cache = newDualCache(s)
		shared.root.Store(initialMultipliers(s, shared.network))
	}
	return shared
}

// These values were tuned empirically, to balance the time in the relaxation against the time in the tree.
const (
	// With fewer jobs remaining, searching is cheaper than a solve. With more jobs, one
	// costs more than the search will ever spend at a depth.
	minPositions, maxJobsCached = 5, 100
	// The first solves at a depth take this many times as long as the nodes between them. They become
	// less frequent by a power of their number, as each adds less.
	firstSolveShare, solveDecay = 6, 0.7
	// With fewer jobs remaining, the first node of a depth is solved. With more, those solves would take
	// seconds from the root's bound, which is the only one that can rise there.
	eagerPositions = 40
	// What a node costs besides its grid, in multiplications.
	nodeOverhead = 2000
	// Finding out which lane pruned a child is slow, so only one node in this many checks.
	hitSampling = 64
)

var nodeSteps = stepSchedule{count: 40, first: 0.015, last: 0.003, blendRate: 0.25}

// A nodeSolver solves the relaxation at nodes, for new dual solutions. Each thread has its own.
type nodeSolver[T simd.Int] struct {
	*positionShared[T]
	relaxation *relaxation
	withLast   []int32
}

// solve starts from the multipliers that do best for the node so far. It adds the result to a cache,
// and returns it, or nil if the search stops first. At least one job must be placed.
func (s *nodeSolver[T]) solve(from, to *dualCache[T], last int32, front []T, remaining []int32,
	keepGoing func() bool) *dual {
	if s.relaxation == nil {
		s.relaxation = newRelaxation(s.network)
	}
	size, start := len(remaining), s.root.Load()
	if table := from.table(size); table != nil {
		s.withLast = append(append(s.withLast[:0], remaining...), last)
		if origin := table.origins[from.bestLane(table, &batch[T]{s.withLast, last, front, 0, 1}, 0)]; origin != nil {
			start = origin
		}
	}
	if !s.relaxation.solve(newSubproblem(s.network, last, front, remaining), start, nodeSteps, keepGoing) {
		return nil
	}
	d := s.relaxation.dual(size)
	to.add(d, s.relaxation.keepBest(), size)
	return d
}

// A positionBounder is one thread's use of the position bound in the tree. It bounds a node's
// children by the cached dual solutions, and periodically solves the relaxation at the node for a new
// one. So each table fits the nodes that survive at its depth, and the depths with the most nodes get
// the most effort.
type positionBounder[T simd.Int] struct {
	*dualCache[T]
	solver nodeSolver[T]

	// Of the last call to boundChildren.
	batch   batch[T]
	bounds  []T     // by job
	largest []int32 // by job: the table's best total, as the kernel leaves it
	first   int32   // the first child
	calls   int

	// By the number of remaining jobs: nodes since the last solve, and until the next.
	seen, due []int64
}

func newPositionBounder[T simd.Int](shared *positionShared[T]) *positionBounder[T] {
	cache := shared.cache
	return &positionBounder[T]{
		dualCache: cache,
		solver:    nodeSolver[T]{positionShared: shared},
		batch:     batch[T]{job: jobPerChild, childStep: 1, machineStep: cache.stride},
		bounds:    padded.Make[T](cache.jobs),
		largest:   padded.Make[int32](cache.jobs),
		seen:      padded.Make[int64](cache.jobs),
		due:       padded.Make[int64](cache.jobs),
	}
}

// countVisit counts a node with size remaining jobs, and reports whether a solve is due there.
func (b *positionBounder[T]) countVisit(size int) (due bool) {
	if size < minPositions || size >= len(b.seen) {
		return false
	}
	b.seen[size]++
	if b.seen[size] < b.due[size] {
		return false
	}
	// Other threads' solves may have postponed this one.
	solves := &b.levels[size].solves
	nodesPerSolve := float64(nodeSteps.count) * b.solver.network.stepWork(size) / float64(8*len(b.grid)+nodeOverhead)
	before := max(solves.Load(), int64(size/eagerPositions))
	b.due[size] = int64(nodesPerSolve / firstSolveShare * math.Pow(float64(before), solveDecay))
	if b.seen[size] < b.due[size] {
		return false
	}
	b.seen[size] = 0
	solves.Add(1)
	return true
}

// boundChildren computes positionBound for children, which must not be empty, each with the table's
// best dual solution for it.
func (b *positionBounder[T]) boundChildren(table *dualTable, e *expansion[T], children []int32) {
	b.batch.remaining, b.batch.fronts = e.remaining, e.ends
	b.apply(b.largest, table, &b.batch, children)
	completions := e.ends[(b.machines-1)*b.stride:]
	for _, job := range children {
		b.bounds[job] = e.flow + completions[job] + b.remainingFlow(b.largest[job])
	}
	b.first = children[0]
}

// sampleHit follows boundChildren, and occasionally counts a hit for a lane that pruned.
func (b *positionBounder[T]) sampleHit(table *dualTable, cutoff int64) {
	b.calls++
	if b.calls%hitSampling == 0 && int64(b.bounds[b.first]) >= cutoff {
		b.levels[len(b.batch.remaining)-1].countHit(b.bestLane(table, &b.batch, b.first))
	}
}
