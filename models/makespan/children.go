package makespan

import (
	"math/bits"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A brancher computes the machine bound or the subset bound of all of a node's children, in O(machines)
// each, and chooses the end to branch at. Each thread has its own.
type brancher[T simd.Int] struct {
	*shop[T]
	bothEnds bool
	subsets  *subsetBounder[T] // nil until the table of subset-bound is filled

	// By end, of the last node.
	bounds    [2][]T        // by job; that of a placed job is meaningless
	survivors [2]bitset.Set // the remaining jobs whose bound is under the cutoff

	least, secondLeast, spans []T // scratch, by machine
}

func newBrancher[T simd.Int](s *shop[T], bothEnds bool) *brancher[T] {
	b := &brancher[T]{shop: s, bothEnds: bothEnds}
	for at := range b.bounds {
		b.bounds[at], b.survivors[at] = padded.Make[T](s.stride), padded.Make[uint64](bitset.Words(s.jobs))
	}
	b.least, b.secondLeast, b.spans = padded.Make[T](s.machines), padded.Make[T](s.machines), padded.Make[T](s.machines)
	return b
}

// branch bounds the children, and returns the end to branch at, and how many survivors it has.
//
// Either end is valid, since some remaining job comes first of them all, and some job last.
func (b *brancher[T]) branch(p *partial[T], incumbent int64) (at end, count int) {
	cutoff := T(min(incumbent, int64(simd.Largest[T]())))
	if b.subsets != nil {
		b.boundChildren(p, [2][]T{b.subsets.raisedWork(p, front), b.subsets.raisedWork(p, back)}, cutoff)
	} else {
		b.boundByMachines(p, cutoff)
	}
	var atFront, atBack int
	for i, remaining := range p.remaining {
		b.survivors[front][i] &= remaining
		b.survivors[back][i] &= remaining
		atFront += bits.OnesCount64(b.survivors[front][i])
		atBack += bits.OnesCount64(b.survivors[back][i])
	}
	if b.bothEnds && b.prefersBack(atFront, atBack, cutoff) {
		return back, atBack
	}
	return front, atFront
}

// prefersBack chooses the end with fewer survivors. On a tie it takes that with the higher bounds, which
// suggest smaller subtrees (Gmys et al. 2020). The subset bound says enough about those to count for more.
func (b *brancher[T]) prefersBack(atFront, atBack int, cutoff T) bool {
	switch {
	case atFront == 0 || atBack == 0:
		return atFront > 0
	case b.subsets != nil:
		return b.expectedNodes(back, cutoff) < b.expectedNodes(front, cutoff)
	}
	return atBack < atFront || atBack == atFront && b.sumOfBounds(back) > b.sumOfBounds(front)
}

func (b *brancher[T]) boundByMachines(p *partial[T], cutoff T) {
	if b.bothEnds || p.placed[back] > 0 {
		b.boundChildren(p, [2][]T{p.work, p.work}, cutoff)
	}
	if p.placed[back] == 0 {
		b.boundTowardsEmptyEnd(p, front, cutoff)
	}
	if p.placed[front] == 0 && b.bothEnds {
		b.boundTowardsEmptyEnd(p, back, cutoff)
	}
}

// expectedNodes estimates the size of the survivors' subtrees, up to a factor. Each grows about
// exponentially with the distance from its bound to the cutoff; an eighth power is close, and cheaper.
func (b *brancher[T]) expectedNodes(at end, cutoff T) (sum float64) {
	for i, word := range b.survivors[at] {
		for ; word != 0; word &= word - 1 {
			size := 1 + float64(float64(cutoff-b.bounds[at][bitset.Lowest(i, word)])*b.subsets.growth)
			size *= size
			size *= size
			sum += float64(size * size)
		}
	}
	return sum
}

func (b *brancher[T]) sumOfBounds(at end) (sum int64) {
	for i, word := range b.survivors[at] {
		for ; word != 0; word &= word - 1 {
			sum += int64(b.bounds[at][bitset.Lowest(i, word)])
		}
	}
	return sum
}

// boundChildren is the search's inner loop. A child's head plus its remaining work is its job's start
// plus the node's remaining work, so nothing but that start depends on the job.
func (b *brancher[T]) boundChildren(p *partial[T], work [2][]T, cutoff T) {
	if !simd.Vectorised[T]() {
		b.boundChildrenPlain(p, work, cutoff)
		return
	}
	boundChildrenVector(simd.First32(b.bounds[front]), simd.First32(b.bounds[back]),
		&b.survivors[front][0], &b.survivors[back][0], simd.First32(b.grid),
		simd.First32(p.spans[front]), simd.First32(p.spans[back]), simd.First32(work[front]), simd.First32(work[back]),
		b.machines, b.stride, int32(cutoff))
}

func (b *brancher[T]) boundChildrenPlain(p *partial[T], work [2][]T, cutoff T) {
	clear(b.survivors[front])
	clear(b.survivors[back])
	heads, tails := p.spans[front][:b.machines], p.spans[back][:b.machines]
	frontWork, backWork := work[front][:b.machines], work[back][:b.machines]
	for job := range p.remaining.Members {
		var first, last, forwards, backwards T
		times := b.times[job][:b.machines]
		for k, time := range times {
			start := max(forwards, heads[k])
			first, forwards = max(first, start+frontWork[k]+tails[k]), start+time

			k = len(times) - 1 - k
			start = max(backwards, tails[k])
			last, backwards = max(last, start+backWork[k]+heads[k]), start+times[k]
		}
		b.record(front, job, first, cutoff)
		b.record(back, job, last, cutoff)
	}
}

func (b *brancher[T]) record(at end, job int32, bound, cutoff T) {
	b.bounds[at][job] = bound
	if bound < cutoff {
		b.survivors[at].Add(job)
	}
}

// boundTowardsEmptyEnd bounds the children at one end while the other has no job. The margin there is
// the minimum over the child's remaining jobs.
func (b *brancher[T]) boundTowardsEmptyEnd(p *partial[T], at end, cutoff T) {
	outer := b.outer[at.other()]
	for k := range b.least {
		b.least[k], b.secondLeast[k] = simd.Largest[T](), simd.Largest[T]()
	}
	for job := range p.remaining.Members {
		for k, time := range outer[job] {
			b.least[k], b.secondLeast[k] = min(b.least[k], time), min(b.secondLeast[k], max(b.least[k], time))
		}
	}
	if b.remainingCount(p) == 1 {
		clear(b.secondLeast)
	}
	clear(b.survivors[at])
	for job := range p.remaining.Members {
		place(at, b.spans, p.spans[at], b.times[job])
		var bound T
		for k, margin := range b.least {
			if outer[job][k] == margin {
				margin = b.secondLeast[k]
			}
			bound = max(bound, b.spans[k]+p.work[k]-b.times[job][k]+margin)
		}
		b.record(at, job, bound, cutoff)
	}
}
