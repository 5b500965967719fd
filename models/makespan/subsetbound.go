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
	work, spans := b.work[at][simd.Lanes:][:b.machines], b.spans[simd.Lanes:][:b.machines]
	copy(spans, p.spans[at.other()])
	position, strips, vectorised := b.of(p.remaining[0]), b.strips[at], simd.AVX2 && simd.Vectorised[T]()
	switch {
	case vectorised && b.narrow != nil:
		raiseWork16(simd.First32(work), simd.First32(spans), &b.narrow[position], &strips[0].machine, len(strips))
	case vectorised:
		entries := simd.First32(b.wide[position:])
		raiseWork32(simd.First32(work), simd.First32(spans), entries, &strips[0].machine, len(strips))
	case b.narrow != nil:
		raiseWorkPlain(work, spans, b.narrow[position:], at)
	default:
		raiseWorkPlain(work, spans, b.wide[position:], at)
	}
	return work
}

func raiseWorkPlain[T simd.Int, E entry](work, spans []T, entries []E, at end) {
	clear(work)
	for distance := range len(work) {
		length, kept, moved := len(work)-distance, 0, distance
		if at == back {
			kept, moved = distance, 0
		}
		for i, value := range entries[:length] {
			work[kept+i] = max(work[kept+i], T(value)+spans[moved+i]-spans[kept+i])
		}
		entries = entries[length:]
	}
}

// longestPath returns the subset bound from the given starts and ends of a node's remaining jobs, and its
// pair of machines. It is for explanations, and is slow.
func (t *subsetTable[T]) longestPath(p *partial[T], spans [2][]T) (bound T, first, last int) {
	for distance := range t.machines {
		for k := range t.machines - distance {
			if total := spans[front][k] + t.at(p.remaining[0], k, k+distance) + spans[back][k+distance]; total > bound {
				bound, first, last = total, k, k+distance
			}
		}
	}
	return bound, first, last
}
