package makespan

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/padded"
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
	shift   uint     // times are divided by 2^shift and rounded down, so that an entry fits in 16 bits
	size    int      // the entries of one set
	entries []uint16 // by set, with a vector of padding at each end
}

// A vector holds this many entries.
const entryLanes = 16

func (s *shop[T]) machinePairCount() int { return s.machines * (s.machines + 1) / 2 }

func (s *shop[T]) subsetTableBytes() int64 { return 2 * int64(s.machinePairCount()) << s.jobs }

// of returns the position of a set's first entry.
func (t *subsetTable[T]) of(set uint64) int { return entryLanes + int(set)*t.size }

// index returns the position of a pair of machines among a set's entries.
func (t *subsetTable[T]) index(k, l int) int { return (l-k)*t.machines - (l-k)*(l-k-1)/2 + k }

// at returns F(set, k, l).
func (t *subsetTable[T]) at(set uint64, k, l int) T {
	return T(t.entries[t.of(set)+t.index(k, l)]) << t.shift
}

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

// newSubsetTable fills the table, on all threads. It returns nil if the search stops first.
func newSubsetTable[T simd.Int](host *engine.Host, s *shop[T]) *subsetTable[T] {
	t := emptySubsetTable(s)
	// A block is the sets that agree in their high jobs. It depends only on blocks with fewer of those.
	const maxBlockBits = 10
	low := min(s.jobs, maxBlockBits)
	layers := make([][]uint64, s.jobs-low+1)
	for high := range uint64(1) << (s.jobs - low) {
		layers[bits.OnesCount64(high)] = append(layers[bits.OnesCount64(high)], high<<low)
	}
	filled := 0
	for _, layer := range layers {
		phase := fmt.Sprintf("filling the table of subset-bound, %d %%", 100*filled>>(s.jobs-low))
		complete := host.Parallel(len(layer), func(host *engine.Host, i int) {
			host.SetPhase(phase)
			filler := newTableFiller(t)
			for set := max(1, layer[i]); set < layer[i]+1<<low && host.Continue(); set++ {
				filler.fill(set)
			}
		})
		if filled += len(layer); !complete || !host.Continue() {
			return nil
		}
	}
	return t
}

func emptySubsetTable[T simd.Int](s *shop[T]) *subsetTable[T] {
	t := &subsetTable[T]{shop: s, size: s.machinePairCount()}
	t.shift = uint(bits.Len64(uint64(s.makespan(s.allJobs())) >> 16)) // no entry exceeds a makespan
	t.entries = make([]uint16, t.of(1<<s.jobs)+entryLanes)
	return t
}

// A tableFiller computes one set's entries at a time, on one thread.
type tableFiller[T simd.Int] struct {
	*subsetTable[T]
	strips  []strip
	rounded [][]uint16 // the times by job, with a vector of padding at each end
	least   []uint16   // the minimum over the jobs so far, strip after strip
	unset   []uint16
	sources [][2]int32 // by entry: its two positions in least
}

func newTableFiller[T simd.Int](t *subsetTable[T]) *tableFiller[T] {
	f := &tableFiller[T]{subsetTable: t, sources: make([][2]int32, t.size)}
	f.rounded = newRows[uint16](t.jobs, t.machines+2*entryLanes)
	for job, times := range t.times {
		for k, time := range times {
			f.rounded[job][entryLanes+k] = uint16(time >> t.shift)
		}
	}
	for at := range end(2) {
		for _, s := range strips(at, t.machines, entryLanes) {
			f.strips = append(f.strips, s)
			for i := range s.length * entryLanes {
				kept := s.machine + i%entryLanes
				moved := kept + i/entryLanes*s.step
				if k, l := min(kept, moved), max(kept, moved); k >= 0 && l < t.machines {
					f.sources[t.index(k, l)][at] = int32(len(f.unset))
				}
				f.unset = append(f.unset, math.MaxUint16)
			}
		}
	}
	f.least = padded.Make[uint16](len(f.unset))
	return f
}

// fill computes a set's entries from those of the sets with one job fewer.
func (f *tableFiller[T]) fill(set uint64) {
	copy(f.least, f.unset)
	for rest := set; rest != 0; rest &= rest - 1 {
		job := bits.TrailingZeros64(rest)
		if without := f.of(set &^ (1 << job)); simd.AVX2 {
			addJobVector(&f.least[0], &f.entries[without], &f.rounded[job][entryLanes], &f.strips[0].machine, len(f.strips))
		} else {
			f.addJobPlain(without, f.rounded[job])
		}
	}
	least, entries := f.least, f.entries[f.of(set):][:len(f.sources)]
	for i, source := range f.sources {
		entries[i] = max(least[source[front]], least[source[back]])
	}
}

// addJobPlain puts a job before a set, and after it. Along a strip, the maximum over h is a running one.
func (f *tableFiller[T]) addJobPlain(without int, times []uint16) {
	least := f.least
	for _, s := range f.strips {
		for lane := range entryLanes {
			var longest uint32
			entry, moved := without+s.machine+lane, s.machine+lane
			for i := 0; moved >= 0 && moved < f.machines; i++ {
				longest = max(longest, uint32(f.entries[entry])) + uint32(times[entryLanes+moved])
				least[i*entryLanes+lane] = uint16(min(uint32(least[i*entryLanes+lane]), longest))
				entry, moved = entry+s.stride-i, moved+s.step
			}
		}
		least = least[s.length*entryLanes:]
	}
}
