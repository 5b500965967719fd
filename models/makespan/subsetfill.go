package makespan

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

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
			fill := t.newFiller()
			for set := max(1, layer[i]); set < layer[i]+1<<low && host.Continue(); set++ {
				fill(set)
			}
		})
		if filled += len(layer); !complete || !host.Continue() {
			return nil
		}
	}
	return t
}

// newFiller returns a function, for one thread, that computes a set's entries from those of the sets with
// one job fewer.
func (t *subsetTable[T]) newFiller() func(set uint64) {
	if t.narrow != nil {
		return newTableFiller(t, t.narrow, math.MaxUint16, 2*simd.Lanes).fill
	}
	return newTableFiller(t, t.wide, simd.Largest[T](), simd.Lanes).fill
}

type tableFiller[T simd.Int, E entry] struct {
	*subsetTable[T]
	entries     []E
	lanes       int
	strips      []strip
	paddedTimes [][]E      // by job
	least       []E        // the minimum over the jobs so far, strip after strip
	unset       []E        // the same, before the first job
	sources     [][2]int32 // by entry: its two positions in least
}

func newTableFiller[T simd.Int, E entry](t *subsetTable[T], entries []E, largest E, lanes int) *tableFiller[T, E] {
	f := &tableFiller[T, E]{subsetTable: t, entries: entries, lanes: lanes, sources: make([][2]int32, t.size)}
	f.paddedTimes = newRows[E](t.jobs, t.machines+2*padding)
	for job, times := range t.times {
		for k, time := range times {
			f.paddedTimes[job][padding+k] = E(time)
		}
	}
	var position int32
	for at := range end(2) {
		for _, s := range strips(at, t.machines, lanes) {
			f.strips = append(f.strips, s)
			for i := range s.length * lanes {
				kept := s.machine + i%lanes
				moved := kept + i/lanes*s.step
				if k, l := min(kept, moved), max(kept, moved); k >= 0 && l < t.machines {
					f.sources[t.index(k, l)][at] = position
				}
				position++
			}
		}
	}
	f.least, f.unset = padded.Make[E](int(position)), slices.Repeat([]E{largest}, int(position))
	return f
}

func (f *tableFiller[T, E]) fill(set uint64) {
	copy(f.least, f.unset)
	for rest := set; rest != 0; rest &= rest - 1 {
		job := bits.TrailingZeros64(rest)
		f.addJob(f.of(set&^(1<<job)), f.paddedTimes[job][padding:])
	}
	least, entries := f.least, f.entries[f.of(set):][:len(f.sources)]
	for i, source := range f.sources {
		entries[i] = max(least[source[front]], least[source[back]])
	}
}

// addJob puts a job before the set whose entries are at that position, and after it.
func (f *tableFiller[T, E]) addJob(position int, times []E) {
	entries, strips := f.entries[position:], &f.strips[0].machine
	switch size := unsafe.Sizeof(E(0)); {
	case simd.AVX2 && size == 2:
		addJob16(first[uint16](f.least), first[uint16](entries), first[uint16](times), strips, len(f.strips))
	case simd.AVX2 && size == 4:
		addJob32(first[int32](f.least), first[int32](entries), first[int32](times), strips, len(f.strips))
	default:
		f.addJobPlain(entries, times)
	}
}

// addJobPlain takes the maximum over h as a running one, along each strip.
func (f *tableFiller[T, E]) addJobPlain(entries, times []E) {
	least := f.least
	for _, s := range f.strips {
		for lane := range f.lanes {
			var longest int64
			position, moved := s.machine+lane, s.machine+lane
			for i := 0; moved >= 0 && moved < f.machines; i++ {
				longest = max(longest, int64(entries[position])) + int64(times[moved])
				least[i*f.lanes+lane] = E(min(int64(least[i*f.lanes+lane]), longest))
				position, moved = position+s.stride-i, moved+s.step
			}
		}
		least = least[s.length*f.lanes:]
	}
}
