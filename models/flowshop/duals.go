package flowshop

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/fathom/fathom/internal/cpu/simd"
)

// dualLanes is how many dual solutions are kept for each depth: as many as the vector
// kernel, which is generated for this number, can hold in its registers.
const dualLanes = 32

// A dualRow holds one number of each dual solution in a table.
type dualRow = [dualLanes]int32

// A dualTable is the dual solutions for one depth, side by side: a row of weights for each
// machine, a row of prices for each job, and a row of bases. It does not change once threads
// can see it. An unused lane is zero, which is a valid bound.
type dualTable []dualRow

// A dualCache holds the tables that the threads share.
type dualCache[T simd.Int] struct {
	*shop[T]
	levels []dualLevel // by the number of remaining jobs
	// Fronts and prices lose this many bits to fit in 32. They round down, and no weight is
	// negative, so a bound can only fall by it.
	shift int
}

// A dualLevel is where the threads share one table, and replace it with a better one.
type dualLevel struct {
	table  atomic.Pointer[dualTable]
	solves atomic.Int64 // relaxations solved so far
	_      [64]byte     // keeps what is written often off the cache line that is read often
	mu     sync.Mutex
	hits   [dualLanes]atomic.Int32 // how much each lane has pruned of late
}

const (
	// Each new dual solution takes this fraction off all hits, so that a table follows the search.
	hitDecay = 8
	// A hit counts for more than 1, so that it can decay in integers, and the count cannot overflow.
	hitValue, mostHits = 16, 1 << 24
)

func newDualCache[T simd.Int](s *shop[T], positions int) *dualCache[T] {
	shift := max(0, bits.Len64(uint64(s.ceiling))+dualBits-31)
	return &dualCache[T]{shop: s, levels: make([]dualLevel, positions+1), shift: shift}
}

// table returns the dual solutions for that many remaining jobs, or nil.
func (c *dualCache[T]) table(remaining int) dualTable {
	if remaining < len(c.levels) {
		if table := c.levels[remaining].table.Load(); table != nil {
			return *table
		}
	}
	return nil
}

// add puts a dual solution for that many remaining jobs in place of the least useful.
func (c *dualCache[T]) add(d *dual, remaining int) {
	if c.couldOverflow(d, remaining) {
		return
	}
	level := &c.levels[remaining]
	level.mu.Lock()
	defer level.mu.Unlock()
	next := make(dualTable, c.machines+c.jobs+1)
	if old := level.table.Load(); old != nil {
		copy(next, *old)
	}
	lane := level.evict()
	for k, weight := range d.weights {
		next[k][lane] = int32(weight)
	}
	for job, price := range d.prices {
		next[c.machines+job][lane] = int32(price >> c.shift)
	}
	next[len(next)-1][lane] = int32(d.base >> c.shift)
	level.table.Store(&next)
}

// couldOverflow reports whether some node's sum could leave 32 bits. The weights add up to
// remaining × dualScale, and no front is beyond ceiling / (4 × jobs). The margin of two for
// each job covers the rounding of its price, and the floats' error, which is under 1 in all.
func (c *dualCache[T]) couldOverflow(d *dual, remaining int) bool {
	largest := float64(remaining) * dualScale * float64(c.ceiling) / float64(4*c.jobs)
	for _, price := range d.prices {
		largest += math.Abs(float64(price))
	}
	largest += math.Abs(float64(d.base))
	return math.Ldexp(largest, -c.shift) > math.MaxInt32-float64(2*c.jobs)
}

// evict picks the lane with the fewest hits for a new dual solution, which starts with the average.
func (l *dualLevel) evict() int {
	lane, least, total := 0, int32(math.MaxInt32), int64(0)
	for i := range l.hits {
		hits := l.hits[i].Load()
		l.hits[i].Store(hits - hits/hitDecay)
		total += int64(hits)
		if hits < least {
			lane, least = i, hits
		}
	}
	l.hits[lane].Store(int32(total/dualLanes) + 1)
	return lane
}

// countHit notes that a lane has pruned a node.
func (l *dualLevel) countHit(lane int) {
	if l.hits[lane].Load() < mostHits {
		l.hits[lane].Add(hitValue)
	}
}
