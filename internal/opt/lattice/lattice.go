// Package lattice is a time-indexed relaxation of one machine's schedules.
//
// A cell is a job and a time at which it ends, and an arc leads to a cell that
// can come next. Every schedule is a path, but a path may repeat a job or leave
// one out. With a price paid back for each job that it visits, the cheapest path
// plus all the prices is a lower bound, whatever the prices.
//
// [Table.Thin] deletes what no good schedule uses, and [Lattice.Split] doubles the
// cells so that paths remember one job (Ibaraki and Nakamura 1994; Tanaka and
// Araki 2013). In turn, they close in on the true problem.
//
// Cells lie in slots of Width successive times, so that one arc of a slot's tile
// serves all of them in vector lanes. The arc is the index of the cell that the
// first lane leads to, so it may straddle two slots: runs of slots are kept apart
// by one that is always dead.
package lattice

import "unsafe"

const (
	// Width is the number of cells in a slot.
	Width = 16
	// Dead is the value of a cell that leads nowhere.
	Dead = 1<<30 - 1
	// Range bounds a goal, the sum of the prices, and the prices along any path.
	// Within it nothing overflows, and no path under the goal is taken for dead.
	Range = 1 << 28
)

// The first slots are the same in every lattice, with dead ones between.
const (
	endSlot   = 1 // where every path ends, at no cost
	startSlot = 3 // its first cell is time 0
	firstSlot = 5
	noJob     = -1 // owns the dead slots
)

// A Cell is a place in one lattice.
type Cell int32

// Start is where every path begins.
const Start Cell = startSlot * Width

// A tile is a live slot. The vector kernels know its layout.
type tile struct {
	cell    int32
	cost    int32 // the index of its first cell's cost
	arcsEnd int32 // its arcs begin where those of the tile before end
	job     int16
	live    uint16 // a bit for each lane
}

// A Lattice does not change once it is made.
type Lattice struct {
	jobs   int // also stands for the start and the end
	costs  []int32
	stride int // of the costs
	// tiles are in slabs of increasing time, after one that has no arcs.
	tiles []tile
	slabs []int32 // where each begins in tiles, and last where they end
	// sweeps is how often a slab must be gone over. It is 1 unless some step is so
	// short that a slab has arcs into itself.
	sweeps   int
	arcs     []int32
	slotJob  []int16
	slotTile []int32
}

// A Shape describes a whole lattice, in times from 0 to the horizon.
type Shape struct {
	// Steps has a row for each job and a last for the start: the time from its end
	// to that of each job that follows, at least 1.
	Steps [][]int
	// Costs has a row of Stride for each job and a last for the start. A cost is
	// from 0 to twice Range, and Stride is a multiple of Width.
	Costs  []int32
	Stride int
	// Latest is the last time at which each job may end. It is below Stride.
	Latest []int
	// Optional marks the jobs that a path need not visit, and does not end with.
	// Their prices must not be positive.
	Optional []bool
	// EarliestEnd is the first time at which a path may end.
	EarliestEnd int
}

// Bytes is the memory that a lattice of these sizes takes, with one table.
func Bytes(slots, arcs int) int64 {
	return int64(slots)*int64(unsafe.Sizeof(tile{})+6+4*Width) + 4*int64(arcs)
}

// Bytes is the memory that the lattice takes, with one table.
func (l *Lattice) Bytes() int64 { return Bytes(len(l.slotJob), cap(l.arcs)) }

// Work is about how many processor cycles a pass takes.
func (l *Lattice) Work() int64 { return int64(l.sweeps) * int64(2*len(l.arcs)+24*len(l.tiles)) }

// Cells is the number of cells in live slots.
func (l *Lattice) Cells() int { return Width * (len(l.tiles) - 1) }

// New makes the lattice of all paths in which no job follows itself. There must be
// fewer than 32 767 jobs.
func New(shape Shape) *Lattice {
	jobs := len(shape.Latest)
	l := &Lattice{jobs: jobs, costs: shape.Costs, stride: shape.Stride, tiles: make([]tile, 1), slotJob: firstOwners(jobs)}
	rows, least := make([]int, jobs), shape.Stride
	for job, latest := range shape.Latest {
		rows[job] = len(l.slotJob) * Width
		for range latest/Width + 1 {
			l.slotJob = append(l.slotJob, int16(job))
		}
		l.slotJob = append(l.slotJob, noJob)
		for next, step := range shape.Steps[job] {
			if next != job {
				least = min(least, step)
			}
		}
	}
	l.sweeps = (Width + least - 1) / least
	l.arcs = make([]int32, 0, jobs*len(l.slotJob))
	add := func(job, cell, time, lanes int) {
		for next, step := range shape.Steps[job] {
			if next != job && time+step <= shape.Latest[next] {
				l.arcs = append(l.arcs, int32(rows[next]+time+step))
			}
		}
		if early := max(0, shape.EarliestEnd-time); early < Width && job < jobs && !shape.Optional[job] {
			l.arcs = append(l.arcs, int32(endSlot*Width-early))
		}
		l.tiles = append(l.tiles, tile{int32(cell), int32(job*shape.Stride + time), int32(len(l.arcs)), int16(job), uint16(1<<lanes - 1)})
	}
	l.slabs = append(l.slabs, 1)
	add(jobs, int(Start), 0, 1)
	for from, span := 0, max(1, least/Width)*Width; from < shape.Stride; from += span {
		l.slabs = append(l.slabs, int32(len(l.tiles)))
		for job, latest := range shape.Latest {
			for time := from; time < from+span && time <= latest; time += Width {
				add(job, rows[job]+time, time, min(Width, latest-time+1))
			}
		}
	}
	return l.finish()
}

// firstOwners returns the owners of the first slots.
func firstOwners(jobs int) []int16 { return []int16{noJob, int16(jobs), noJob, int16(jobs), noJob} }

// finish closes the last slab and indexes the tiles.
func (l *Lattice) finish() *Lattice {
	l.slabs = append(l.slabs, int32(len(l.tiles)))
	l.slotTile = make([]int32, len(l.slotJob))
	for i, t := range l.tiles {
		l.slotTile[t.cell/Width] = int32(i)
	}
	return l
}

// Arcs lists where a cell's arcs lead: add lane to each. Some lead to dead cells.
func (l *Lattice) Arcs(from Cell) (arcs []int32, lane int32) {
	return l.arcsOf(int(max(1, l.slotTile[uint32(from)/Width]))), int32(uint32(from) % Width)
}

func (l *Lattice) arcsOf(tile int) []int32 {
	return l.arcs[l.tiles[tile-1].arcsEnd:l.tiles[tile].arcsEnd]
}

// Job returns the job of a live cell, or the number of jobs for a path's end.
func (l *Lattice) Job(cell Cell) int { return int(l.slotJob[uint32(cell)/Width]) }

// target returns the job that an arc leads to.
func (l *Lattice) target(arc int32) int16 {
	return max(l.slotJob[uint32(arc)/Width], l.slotJob[uint32(arc+Width-1)/Width])
}
