package flowshop

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/fathom/fathom/internal/cpu/simd"
)

// tariffLanes is how many tariffs are kept for each number of remaining jobs.
// The vector kernels are generated for it.
const tariffLanes = 32

// A tariffRow holds one number of each tariff in a sheet.
type tariffRow = [tariffLanes]int32

// A sheet is the tariffs for one number of remaining jobs, side by side: a row
// of weights for each machine, a row of prices for each job, and a row of bases.
// It does not change once threads can see it. An unused lane is zero, a valid bound.
type sheet []tariffRow

// A shelf is where the threads share a sheet, and replace it with a better one.
type shelf struct {
	sheet   atomic.Pointer[sheet]
	lessons atomic.Int64 // tariffs learned so far
	_       [64]byte
	mu      sync.Mutex
	merit   [tariffLanes]atomic.Int32 // how much each lane has cut of late
}

// A tariffBook has a shelf for each number of remaining jobs.
type tariffBook[T simd.Int] struct {
	*shop[T]
	shelves []shelf
	// Fronts and prices lose this many bits, rounding down, to fit in 32.
	shift int
}

func newTariffBook[T simd.Int](s *shop[T], positions int) *tariffBook[T] {
	shift := max(0, bits.Len64(uint64(s.ceiling))+tariffBits-31)
	return &tariffBook[T]{shop: s, shelves: make([]shelf, positions+1), shift: shift}
}

// sheet returns the tariffs for that many remaining jobs, or nil. So does a nil book.
func (b *tariffBook[T]) sheet(remaining int) sheet {
	if b != nil && remaining < len(b.shelves) {
		if sheet := b.shelves[remaining].sheet.Load(); sheet != nil {
			return *sheet
		}
	}
	return nil
}

// add puts a tariff for that many remaining jobs in place of the least useful.
func (b *tariffBook[T]) add(t *tariff, remaining int) {
	reach := float64(remaining) * tariffScale * float64(b.ceiling) / float64(4*b.jobs)
	for _, price := range t.prices {
		reach += math.Abs(float64(price))
	}
	if math.Ldexp(reach+math.Abs(float64(t.base)), -b.shift) > math.MaxInt32-float64(2*b.jobs) {
		return // some node's sum could overflow
	}
	shelf := &b.shelves[remaining]
	shelf.mu.Lock()
	defer shelf.mu.Unlock()
	next := make(sheet, b.machines+b.jobs+1)
	if old := shelf.sheet.Load(); old != nil {
		copy(next, *old)
	}
	lane := shelf.vacate()
	for k, weight := range t.weights {
		next[k][lane] = int32(weight)
	}
	for job, price := range t.prices {
		next[b.machines+job][lane] = int32(price >> b.shift)
	}
	next[len(next)-1][lane] = int32(t.base >> b.shift)
	shelf.sheet.Store(&next)
}

// vacate picks the lane for a new tariff. Merit fades, so that the sheet follows
// the search, and a newcomer starts with the average.
func (s *shelf) vacate() int {
	lane, least, total := 0, int32(math.MaxInt32), int64(0)
	for i := range s.merit {
		merit := s.merit[i].Load()
		s.merit[i].Store(merit - merit/8)
		if total += int64(merit); merit < least {
			lane, least = i, merit
		}
	}
	s.merit[lane].Store(int32(total/tariffLanes) + 1)
	return lane
}
