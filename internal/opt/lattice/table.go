package lattice

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/wavefront"
)

// A Table holds, for each cell of a lattice, the least that a path costs from
// there on at some prices, the cell's own cost and price included.
type Table struct {
	*Lattice
	Values []int32 // by cell
	Prices []int32 // by job, and last a zero for the start

	tasks []task
	sweep wavefront.Sweep
}

// A task is a run of one slab's tiles. The first tasks are those of the last slab.
type task struct{ from, to, needs int32 }

// taskArcs makes a task take some microseconds, well above the cost of sharing it.
const taskArcs = 6000

// NewTable returns a table that has yet to be filled.
func NewTable(l *Lattice) *Table {
	t := &Table{Lattice: l, Values: deadCells(len(l.slotJob)), Prices: make([]int32, l.jobs+1)}
	clear(t.Values[endSlot*Width:][:Width])
	for slab := len(l.slabs) - 2; slab >= 0; slab-- {
		from, to, needs := l.slabs[slab], l.slabs[slab+1], int32(len(t.tasks))
		parts := int64(1)
		if l.sweeps == 1 {
			parts = max(1, int64(l.tiles[to-1].arcsEnd-l.tiles[from-1].arcsEnd+12*(to-from))/taskArcs&^1)
		}
		for part := range parts {
			size := int64(to - from)
			t.tasks = append(t.tasks, task{from + int32(size*part/parts), from + int32(size*(part+1)/parts), needs})
		}
	}
	return t
}

func deadCells(slots int) []int32 {
	return slices.Repeat([]int32{Dead}, slots*Width)
}

// Fill computes the values at the table's prices, backwards in time, on as many
// threads as pay. It reports false if the search stops.
func (t *Table) Fill(host *engine.Host) bool {
	return t.sweep.Run(host, len(t.tasks), 2*len(t.tasks)/len(t.slabs)-1,
		func(i int) int { return int(t.tasks[i].needs) },
		func(i, _ int) {
			for range t.sweeps {
				t.pull(int(t.tasks[i].from), int(t.tasks[i].to))
			}
		})
}

// Least is the cost of the cheapest path, less the prices along it, or Dead.
func (t *Table) Least() int32 { return t.Values[Start] }

// Path appends the jobs of a cheapest path. There must be one.
func (t *Table) Path(jobs []int32) []int32 {
	for cell := Start; ; jobs = append(jobs, int32(t.Job(cell))) {
		arcs, lane := t.Arcs(cell)
		cell = Cell(arcs[0] + lane)
		for _, arc := range arcs[1:] {
			if t.Values[arc+lane] < t.Values[cell] {
				cell = Cell(arc + lane)
			}
		}
		if t.Job(cell) == t.jobs {
			return jobs
		}
	}
}

// Follow returns the live cell at which the job comes next, if there is one.
func (t *Table) Follow(from Cell, job int) (Cell, bool) {
	arcs, lane := t.Arcs(from)
	for _, arc := range arcs {
		if cell := Cell(arc + lane); t.Job(cell) == job {
			return cell, t.Values[cell] < Dead
		}
	}
	return 0, false
}
