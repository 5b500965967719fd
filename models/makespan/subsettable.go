package makespan

import (
	"math"
	"unsafe"

	"github.com/fathom/fathom/internal/cpu/simd"
)

// A subsetTable is the lookup table of subset-bound. For each set of jobs S and machines k ≤ l, it has a
// lower bound F(S, k, l) on the time from the set's first start on k to its last end on l, in any order.
//
// Some job j comes first. For any machine h in between, it passes k to h, and only then can the others
// start on h. So, with F(∅) = 0,
//
//	F(S, k, l) ≥ min over j in S of max over k ≤ h ≤ l of (j's time on k to h + F(S − j, h, l))
//
// The same holds in reverse for the job that comes last, and the table keeps the higher of the two. That
// is at least the two-machine bound, in which h can only be k or l. It is not the optimum, since each
// h may choose a different order of S − j.
//
// A set's entries are stored by diagonals: those with l − k = 0, then 1, and so on.
type subsetTable[T simd.Int] struct {
	*shop[T]
	size int // the entries of one set
	// One of these has the entries, by set, with padding at each end.
	narrow []uint16
	wide   []T
}

// An entry has 16 bits if it can, which halves the memory and the time to fill the table. Rounding larger
// times to fit would not do: where jobs are nearly equal, the bound prunes by being exact.
type entry interface{ uint16 | simd.Int }

// padding is the most lanes that a vector has.
const padding = 16

func (s *shop[T]) machinePairCount() int { return s.machines * (s.machines + 1) / 2 }

func (s *shop[T]) entryBytes() int {
	if s.makespan(s.allJobs()) <= math.MaxUint16 { // no entry exceeds a makespan
		return 2
	}
	return int(unsafe.Sizeof(T(0)))
}

func emptySubsetTable[T simd.Int](s *shop[T]) *subsetTable[T] {
	t := &subsetTable[T]{shop: s, size: s.machinePairCount()}
	if count := t.of(1<<s.jobs) + padding; s.entryBytes() == 2 {
		t.narrow = make([]uint16, count)
	} else {
		t.wide = make([]T, count)
	}
	return t
}

// of returns the position of a set's first entry.
func (t *subsetTable[T]) of(set uint64) int { return padding + int(set)*t.size }

// index returns the position of a pair of machines among a set's entries.
func (t *subsetTable[T]) index(k, l int) int { return (l-k)*t.machines - (l-k)*(l-k-1)/2 + k }

// at returns F(set, k, l).
func (t *subsetTable[T]) at(set uint64, k, l int) T {
	if t.narrow != nil {
		return T(t.narrow[t.of(set)+t.index(k, l)])
	}
	return t.wide[t.of(set)+t.index(k, l)]
}

// prefetch starts to load a set's entries, which are seldom in the cache.
func (t *subsetTable[T]) prefetch(set uint64) {
	switch {
	case !simd.AVX2:
	case t.narrow != nil:
		prefetchBytes(first[byte](t.narrow[t.of(set):]), 2*t.size)
	default:
		prefetchBytes(first[byte](t.wide[t.of(set):]), int(unsafe.Sizeof(T(0)))*t.size)
	}
}

// first passes entries to a kernel that reads them as K.
func first[K any, E entry](entries []E) *K { return (*K)(unsafe.Pointer(&entries[0])) }

// A strip is one vector from each diagonal in turn, such that a lane keeps either its first machine or
// its last, while the other moves away. The kernels read its fields, in this order.
type strip struct {
	machine int // that the first lane keeps; it is also the position of the first vector
	stride  int // to the next vector; each stride is one less than the one before
	step    int // of the machine that moves: 1 or -1
	length  int
}

// strips returns the strips that cover a set's entries, with lanes that keep the first machine if at is
// front, and otherwise the last. Lanes that pass the end of a diagonal read other entries, to no effect.
func strips(at end, machines, lanes int) (all []strip) {
	for length := machines; length > 0; length -= lanes {
		if at == front {
			all = append(all, strip{machines - length, machines, 1, length})
		} else {
			all = append(all, strip{length - lanes, machines - 1, -1, length})
		}
	}
	return all
}
