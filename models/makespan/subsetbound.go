package makespan

import (
	"math"

	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A subsetBounder reads a node's entries in the [subsetTable], on one thread.
//
// The machine bound of a child at the front is its job's start on machine k, plus the remaining work and
// the tail there. The subset bound lets the remaining jobs end on a later machine instead:
//
//	max over k ≤ l of (the job's start on k + F(remaining jobs, k, l) + tail on l)
//
// That is the machine bound with more work on k, so one look-up serves all of the children.
type subsetBounder[T simd.Int] struct {
	*subsetTable[T]
	strips [2][]strip
	growth float64 // of the eighth root of a subtree's size, for each unit of time below the cutoff

	// These are by machine, with a vector of padding at each end.
	spans []T
	work  [2][]T
}

// A subtree grows by a factor of e when its bound falls by this many mean processing times. It was tuned
// empirically.
const growthScale = 0.7

func newSubsetBounder[T simd.Int](t *subsetTable[T]) *subsetBounder[T] {
	row := func() []T { return padded.Make[T](t.machines + 2*simd.Lanes) }
	b := &subsetBounder[T]{subsetTable: t, spans: row(), work: [2][]T{row(), row()}}
	var total float64
	for _, work := range t.work {
		total += float64(work)
	}
	b.growth = float64(t.jobs*t.machines) / (8 * growthScale * max(total, 1))
	for k := range b.spans {
		b.spans[k] = math.MinInt32 // so that no lane counts beyond the first or last machine
	}
	for at := range end(2) {
		b.strips[at] = strips(at, t.machines, simd.Lanes)
	}
	return b
}

// raisedWork returns what takes the place of the remaining work, for the children at one end.
func (b *subsetBounder[T]) raisedWork(p *partial[T], at end) []T {
	work := b.work[at][simd.Lanes:][:b.machines]
	if !simd.AVX2 || !simd.Vectorised[T]() {
		b.raiseWorkPlain(p, at, work)
		return work
	}
	copy(b.spans[simd.Lanes:], p.spans[at.other()])
	copy(work, p.work)
	raiseWorkVector(simd.First32(work), simd.First32(b.spans[simd.Lanes:]), &b.entries[b.of(p.remaining[0])],
		&b.strips[at][0].machine, len(b.strips[at]), int32(b.shift))
	return work
}

func (b *subsetBounder[T]) raiseWorkPlain(p *partial[T], at end, work []T) {
	copy(work, p.work)
	entries, spans := b.entries[b.of(p.remaining[0]):], p.spans[at.other()]
	for distance := 1; distance < b.machines; distance++ {
		diagonal, kept, moved := entries[b.index(0, distance):][:b.machines-distance], 0, distance
		if at == back {
			kept, moved = distance, 0
		}
		for i, entry := range diagonal {
			work[kept+i] = max(work[kept+i], T(entry)<<b.shift+spans[moved+i]-spans[kept+i])
		}
	}
}

// prefetch starts to load a set's entries, which are seldom in the cache.
func (t *subsetTable[T]) prefetch(set uint64) {
	if simd.AVX2 {
		prefetchEntries(&t.entries[t.of(set)], t.size)
	}
}

// longestPath returns the subset bound from the given starts and ends of a node's remaining jobs, and its
// pair of machines. It is for explanations, and is slow.
func (t *subsetTable[T]) longestPath(p *partial[T], spans [2][]T) (bound T, first, last int) {
	for distance := range t.machines {
		for k := range t.machines - distance {
			if total := spans[front][k] + t.between(p, k, k+distance) + spans[back][k+distance]; total > bound {
				bound, first, last = total, k, k+distance
			}
		}
	}
	return bound, first, last
}

// between is F for a node's remaining jobs. On one machine it is their work, which is not rounded.
func (t *subsetTable[T]) between(p *partial[T], k, l int) T {
	if k == l {
		return p.work[k]
	}
	return t.at(p.remaining[0], k, l)
}
