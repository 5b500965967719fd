package flowshop

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A positionBounder is one thread's use of the position bound. It bounds a node's children
// by the cached dual solutions, and now and then solves the relaxation at the node for a new
// one. So each table fits the nodes that survive at its depth, and the depths with the most
// nodes get the most care.
type positionBounder[T simd.Int] struct {
	*dualCache[T]

	// Of the last call to boundChildren.
	bounds  []T     // by job
	largest []int32 // by job: the table's best total, as the kernel leaves it
	first   int32   // the first child
	calls   int

	relaxation *relaxation[T]
	proceed    func() bool
	// By the number of remaining jobs: nodes since the last solve, and until the next.
	seen, due []int64
}

// These are fitted values, which weigh the time in the relaxation against the time in the tree.
const (
	// With fewer jobs remaining, searching is cheaper than a solve. With more, one
	// costs more than the search will ever spend at that depth.
	fewestPositions, mostPositions = 5, 100
	stepsPerSolve                  = 50
	// Solves grow rarer by this power of their number, as each adds less.
	solveDecay = 0.7
	// What a node costs besides its grid, in multiplications.
	nodeOverhead = 200
	// Finding out which lane pruned a child is slow, so only one node in this many asks.
	hitSampling = 64
)

func newPositionBounder[T simd.Int](cache *dualCache[T], proceed func() bool) *positionBounder[T] {
	levels := len(cache.levels)
	return &positionBounder[T]{
		dualCache:  cache,
		bounds:     padded.Make[T](cache.jobs),
		largest:    padded.Make[int32](cache.jobs),
		relaxation: newRelaxation(cache.shop, levels),
		proceed:    proceed,
		seen:       padded.Make[int64](levels),
		due:        padded.Make[int64](levels),
	}
}

// countVisit counts a node with that many remaining jobs, and reports whether a solve is due there.
func (b *positionBounder[T]) countVisit(size int) (due bool) {
	if size < fewestPositions || size >= len(b.seen) {
		return false
	}
	b.seen[size]++
	if b.seen[size] < b.due[size] {
		return false
	}
	// Other threads' solves may have put this one off.
	solves := &b.levels[size].solves
	nodesPerSolve := stepsPerSolve * stepWork(size, b.machines) / float64(len(b.grid)+nodeOverhead)
	b.due[size] = int64(nodesPerSolve * math.Pow(float64(solves.Load()), solveDecay))
	return b.seen[size] >= b.due[size]
}

// solve caches and returns a node's own dual solution, which lasts until the next call. It
// returns nil if the search stops first.
func (b *positionBounder[T]) solve(front []T, remaining []int32) *dual {
	size := len(remaining)
	b.seen[size] = 0
	b.levels[size].solves.Add(1)
	d := b.relaxation.solve(front, remaining, stepsPerSolve, b.proceed)
	if d != nil {
		b.add(d, size)
	}
	return d
}

// boundChildren is positionBound for the given children, at least one, each by the dual
// solution in the table that does best for it.
func (b *positionBounder[T]) boundChildren(table dualTable, e *expansion[T], children []int32) {
	if simd.Vectorised[T]() {
		applyDualsAVX2(&b.largest[0], &table[0][0], simd.First32(e.ends), &e.remaining[0], len(e.remaining),
			&children[0], len(children), b.machines, b.jobs, b.stride, int32(b.shift))
	} else {
		b.applyDualsPlain(table, e, children)
	}
	// The remainder tells the compiler that the shift is in range.
	completions, shift := e.ends[(b.machines-1)*b.stride:], uint(b.shift)%64
	for _, job := range children {
		toCome := wholeUnits(int64(max(0, b.largest[job])) << shift)
		b.bounds[job] = e.flow + completions[job] + T(toCome)
	}
	b.first = children[0]
}

func (b *positionBounder[T]) applyDualsPlain(table dualTable, e *expansion[T], children []int32) {
	common := b.priceRemaining(table, e.remaining)
	for _, job := range children {
		totals := b.childTotals(table, common, e, job)
		b.largest[job] = slices.Max(totals[:])
	}
}

// priceRemaining is the part of each lane's sum that a node's children have in common.
func (b *positionBounder[T]) priceRemaining(table dualTable, remaining []int32) dualRow {
	sums := table[len(table)-1]
	for _, job := range remaining {
		for lane, price := range &table[b.machines+int(job)] {
			sums[lane] += price
		}
	}
	return sums
}

// childTotals completes those sums for one child: its job no longer remains, and it has a front.
func (b *positionBounder[T]) childTotals(table dualTable, totals dualRow, e *expansion[T], job int32) dualRow {
	for lane, price := range &table[b.machines+int(job)] {
		totals[lane] -= price
	}
	for k := range b.machines {
		free := int32(e.ends[k*b.stride+int(job)] >> b.shift)
		for lane, weight := range &table[k] {
			totals[lane] += weight * free
		}
	}
	return totals
}

// bestLane says which dual solution gave a child its bound in boundChildren.
func (b *positionBounder[T]) bestLane(table dualTable, e *expansion[T], job int32) int {
	totals := b.childTotals(table, b.priceRemaining(table, e.remaining), e, job)
	return slices.Index(totals[:], b.largest[job])
}

// sampleHit follows boundChildren, and now and then counts a hit for a lane that pruned.
func (b *positionBounder[T]) sampleHit(table dualTable, e *expansion[T], cutoff int64) {
	b.calls++
	if b.calls%hitSampling == 0 && int64(b.bounds[b.first]) >= cutoff {
		b.levels[len(e.remaining)-1].countHit(b.bestLane(table, e, b.first))
	}
}
