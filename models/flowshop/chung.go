package flowshop

import (
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A chungBounder is the scratch memory of chungBound.
type chungBounder[T simd.Int] struct {
	*shop[T]
	starts  [][]T // by machine, then position among the remaining jobs
	sums    [][]T // for each machine, the sum of its i shortest remaining times
	transit []T   // from each earlier machine to the present one
}

func newChungBounder[T simd.Int](s *shop[T]) *chungBounder[T] {
	return &chungBounder[T]{
		shop:    s,
		starts:  newRows[T](s.machines, s.jobs),
		sums:    newRows[T](s.machines, s.jobs+1),
		transit: make([]T, s.machines),
	}
}

// chungBound is the bound of Chung, Flynn and Sang (2012) on what the remaining
// jobs cost. On each machine, whichever job is i-th starts no sooner than
//
//   - the first one does, plus the i-1 shortest times on this machine;
//   - the first one does on the machine before, plus the i shortest times there;
//   - it starts on any earlier machine, plus the quickest way from there to here.
//
// Those starts, plus every job's time from this machine to the end, are a bound;
// the largest over the machines counts. It costs O(remaining × machines²).
func (c *chungBounder[T]) chungBound(front []T, placed bitset.Set, remaining []int32) T {
	if len(remaining) == 0 {
		return 0
	}
	var largest T
	for k := range c.machines {
		c.measure(k, placed, remaining)
		starts := c.starts[k][:len(remaining)]
		var total T
		for i, job := range remaining {
			start := front[k]
			if i > 0 {
				start = starts[0] + c.sums[k][i]
			}
			if k > 0 {
				start = max(start, c.starts[k-1][0]+c.sums[k-1][i+1])
			}
			for earlier, transit := range c.transit[:k] {
				start = max(start, c.starts[earlier][i]+transit)
			}
			starts[i] = start
			total += start + c.tails[job][k]
		}
		largest = max(largest, total)
	}
	return largest
}

// measure fills in sums and transit for machine k.
func (c *chungBounder[T]) measure(k int, placed bitset.Set, remaining []int32) {
	sums, count := c.sums[k], 0
	for _, job := range c.shortest[k] {
		if !placed.Has(job) {
			sums[count+1] = sums[count] + c.times[job][k]
			count++
		}
	}
	transit := c.transit[:k]
	for earlier := range transit {
		transit[earlier] = simd.Largest[T]()
	}
	for _, job := range remaining {
		tails := c.tails[job]
		for earlier := range transit {
			transit[earlier] = min(transit[earlier], tails[earlier]-tails[k])
		}
	}
}
