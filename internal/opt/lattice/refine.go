package lattice

import (
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
)

// Thin returns a lattice with every path whose value in this filled table is
// below the limit, and as few others as it can. The limit must be above
// [Table.Least] and at most twice [Range]. It returns nil if the search stops.
func (t *Table) Thin(host *engine.Host, limit int32) *Lattice {
	s := survey{Table: t, limit: limit, reach: deadCells(len(t.slotJob)), live: make([]uint16, len(t.tiles)), kept: make([]uint8, len(t.arcs))}
	s.reach[Start] = 0
	for slab := 0; slab+1 < len(t.slabs) && host.Continue(); slab++ {
		for range t.sweeps {
			s.push(int(t.slabs[slab]), int(t.slabs[slab+1]))
		}
	}
	thin := &Lattice{jobs: t.jobs, costs: t.costs, stride: t.stride, sweeps: t.sweeps}
	shift := s.renumber(thin)
	arcs, tiles := 0, 1
	for _, kept := range s.kept {
		arcs += int(kept)
	}
	for _, live := range s.live {
		tiles += int(min(live, 1))
	}
	// Every arc is written and only those kept are counted, which needs a spare place.
	thin.arcs, thin.tiles = make([]int32, arcs+1), make([]tile, 1, tiles)
	arcs = 0
	for slab := 0; slab+1 < len(t.slabs); slab++ {
		if !host.Continue() {
			return nil
		}
		thin.slabs = append(thin.slabs, int32(len(thin.tiles)))
		for i := t.slabs[slab]; i < t.slabs[slab+1]; i++ {
			if s.live[i] == 0 {
				continue
			}
			old, first := t.tiles[i], t.tiles[i-1].arcsEnd
			for k, arc := range t.arcs[first:old.arcsEnd] {
				thin.arcs[arcs] = arc - shift[uint32(arc)/Width]
				arcs += int(s.kept[int(first)+k])
			}
			old.cell, old.arcsEnd, old.live = old.cell-shift[old.cell/Width], int32(arcs), s.live[i]
			thin.tiles = append(thin.tiles, old)
		}
	}
	thin.arcs = thin.arcs[:arcs]
	return thin.finish()
}

// renumber gives the thin lattice the live slots, and a dead one after each run of
// them. It returns how far each slot's cells move down. A dead slot goes to the
// dead one before the next run, for the sake of the arcs that straddle the two.
func (s *survey) renumber(thin *Lattice) (shift []int32) {
	shift, thin.slotJob = make([]int32, len(s.slotJob)), append(make([]int16, 0, len(s.slotJob)), s.slotJob[:firstSlot]...)
	for slot := firstSlot; slot < len(s.slotJob); slot++ {
		if s.live[s.slotTile[slot]] != 0 {
			thin.slotJob = append(thin.slotJob, s.slotJob[slot])
		} else if thin.slotJob[len(thin.slotJob)-1] != noJob {
			thin.slotJob = append(thin.slotJob, noJob)
		}
		shift[slot] = int32(slot+1-len(thin.slotJob)) * Width
	}
	return shift
}

// Split returns a lattice, up to twice as large, whose paths remember whether they
// have visited the job. None visits it twice, and if it is required all visit it.
// It returns nil if the search stops.
func (l *Lattice) Split(host *engine.Host, job int, required bool) *Lattice {
	split := &Lattice{
		jobs: l.jobs, costs: l.costs, stride: l.stride, sweeps: l.sweeps, slotJob: slices.Concat(l.slotJob, l.slotJob),
		tiles: make([]tile, 1, 2*len(l.tiles)), arcs: make([]int32, 0, 2*len(l.arcs)),
	}
	// The slots that remember come after all those that do not. An arc moves by the
	// offset for its job, or is dropped.
	const dropped = -1
	layer := int32(len(l.slotJob) * Width)
	before, after := make([]int32, l.jobs+1), append(slices.Repeat([]int32{layer}, l.jobs), 0)
	before[job], after[job] = layer, dropped
	if required {
		before[l.jobs] = dropped
	}
	add := func(i int32, layer int32, offsets []int32) {
		for _, arc := range l.arcsOf(int(i)) {
			if offset := offsets[l.target(arc)]; offset != dropped {
				split.arcs = append(split.arcs, arc+offset)
			}
		}
		t := l.tiles[i]
		t.cell, t.arcsEnd = t.cell+layer, int32(len(split.arcs))
		split.tiles = append(split.tiles, t)
	}
	for slab := 0; slab+1 < len(l.slabs); slab++ {
		if !host.Continue() {
			return nil
		}
		split.slabs = append(split.slabs, int32(len(split.tiles)))
		for i := l.slabs[slab]; i < l.slabs[slab+1]; i++ {
			if int(l.tiles[i].job) != job {
				add(i, 0, before)
			}
		}
		for i := l.slabs[slab]; i < l.slabs[slab+1]; i++ {
			if int(l.tiles[i].job) != l.jobs {
				add(i, layer, after)
			}
		}
	}
	return split.finish()
}

// Growth estimates by what share a split on each job would grow the lattice, once
// thinned: by the tiles between the job's first and its last.
func (l *Lattice) Growth() []float64 {
	first, growth := make([]int, l.jobs+1), make([]float64, l.jobs+1)
	for i, t := range l.tiles[1:] {
		if first[t.job] == 0 {
			first[t.job] = i
		}
		growth[t.job] = float64(i-first[t.job]) / float64(len(l.tiles))
	}
	return growth[:l.jobs]
}

// Confine returns a lattice in which the job ends only at times from one to
// another, both included.
func (l *Lattice) Confine(job, from, to int) *Lattice {
	confined := *l
	confined.tiles = slices.Clone(l.tiles)
	for i := range confined.tiles {
		if t := &confined.tiles[i]; int(t.job) == job {
			time := int(t.cost) - job*l.stride
			t.live &= uint16(1<<min(max(to+1-time, 0), Width)-1) &^ uint16(1<<min(max(from-time, 0), Width)-1)
		}
	}
	return &confined
}

// A Window is the first and the last time at which a job has a live cell. First is
// the greater if it has none.
type Window struct{ First, Last int }

// Windows returns each job's.
func (l *Lattice) Windows() []Window {
	windows := slices.Repeat([]Window{{First: l.stride}}, l.jobs+1)
	for _, t := range l.tiles {
		if w, time := &windows[t.job], int(t.cost)-int(t.job)*l.stride; t.live != 0 {
			w.First, w.Last = min(w.First, time+bits.TrailingZeros16(t.live)), max(w.Last, time+bits.Len16(t.live)-1)
		}
	}
	return windows[:l.jobs]
}
