package setups

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/lattice"
	"github.com/fathom/fathom/internal/simd"
	"github.com/fathom/fathom/internal/wavefront"
)

const (
	slab = lattice.Width // times that are labelled at once
	dead = lattice.Dead
)

// A pricer finds the sequences of least reduced cost (Speckenmeyer et al.):
//
//	f(time, job) = min over before of f(time − step, before) + cost(job, time) − price(job).
//
// Jobs may repeat, but not as i, j, i. For that a cell has two labels: the best,
// and the best that comes from another job.
type pricer struct {
	*grid
	start  int32
	prices []int32
	// Each plane has a row for each job and the start, after a margin of dead cells.
	best, second, from []int32
	margin, rowLength  int
	arcs               [][]arc // into each job, shortest step first
	order              []int32 // of the jobs: by length, so that one reads near where the last did
	least              []int32 // the best label of each slab and job
	slabs              int     // that are filled
	leastStep          int
	sweep              wavefront.Sweep
}

// An arc's source is the cell that it comes from when it leads to time 0. The
// vector kernel knows the layout.
type arc struct{ source, before, step int32 }

// sharedArcs is the least work in a slab that repays sharing it among threads.
var sharedArcs = 900

func pricerBytes(jobs int, times int64) int64 { return int64(jobs+1) * (times + 4*slab) * (2*3*4 + 1) }

func newPricer(g *grid) *pricer {
	n := len(g.shortest)
	p := &pricer{grid: g, start: int32(n), prices: make([]int32, n), arcs: make([][]arc, n), least: make([]int32, g.stride/slab*n)}
	for _, row := range g.steps {
		p.margin = max(p.margin, (slices.Max(row)/slab+1)*slab)
	}
	// An odd number of cache lines spreads the rows over the cache's sets.
	p.rowLength = ((p.margin+g.stride)/slab | 1) * slab
	planes := slices.Collect(slices.Chunk(slices.Repeat([]int32{dead}, 3*(n+1)*p.rowLength), (n+1)*p.rowLength))
	p.best, p.second, p.from = planes[0], planes[1], planes[2]
	p.best[p.cell(p.start, 0)] = 0
	for job := range p.start {
		p.order = append(p.order, job)
	}
	slices.SortFunc(p.order, func(a, b int32) int { return cmp.Compare(g.shortest[a], g.shortest[b]) })
	p.leastStep = g.shortest[p.order[0]]
	return p
}

func (p *pricer) cell(job int32, time int) int { return int(job)*p.rowLength + p.margin + time }

// allow sets the arcs that sequences may use.
func (p *pricer) allow(allowed func(before, job int32) bool) {
	for job := range p.start {
		arcs := p.arcs[job][:0]
		for before := range p.start + 1 {
			if step := p.steps[before][job]; allowed(before, job) {
				arcs = append(arcs, arc{int32(p.cell(before, -step)), before, int32(step)})
			}
		}
		slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(a.step, b.step) })
		p.arcs[job] = arcs
	}
}

// fill labels the cells up to a horizon, with threads taking the slabs in turn. A
// strict thread waits for the slabs that it reads. A loose one never waits, and
// leaves out the arcs from slabs that are not finished: its labels are of real
// sequences, but may not be the best. It reports false if the search stops.
func (p *pricer) fill(host *engine.Host, horizon int, loose bool) bool {
	n := len(p.order)
	p.slabs = horizon/slab + 1
	// This many slabs in a row are independent. If that is none, a slab takes
	// several sweeps; if it is too few for the threads, they share each slab's jobs.
	apart, sweeps, groups, width := p.leastStep/slab, (slab+p.leastStep-1)/p.leastStep, 1, host.Threads()
	if apart == 0 || n*n < sharedArcs {
		width, loose = 1, false
	} else if width > 1 {
		groups = min(n, n*n/max(1, sharedArcs), (width+apart)/apart)
	}
	needs := func(task int) int {
		if loose {
			return 0
		}
		return (task/groups + 1 - apart) * groups
	}
	return p.sweep.Run(host, p.slabs*groups, width, needs, func(task, finished int) {
		index, group := task/groups, task%groups
		unready := 0 // the longest step that comes from an unfinished slab
		if loose {
			unready = (index+1-finished/groups)*slab - 1
		}
		for range sweeps {
			for place := n * group / groups; place < n*(group+1)/groups; place++ {
				arcs := p.arcs[p.order[place]]
				for len(arcs) > 0 && int(arcs[0].step) <= unready {
					arcs = arcs[1:]
				}
				p.least[index*n+place] = p.label(p.order[place], index*slab, arcs)
			}
		}
	})
}

// label fills one job's cells in the slab from a time, and returns the least.
func (p *pricer) label(job int32, time int, arcs []arc) int32 {
	if !simd.AVX2 {
		return p.labelPlain(job, time, arcs)
	}
	return labelAVX2(&p.best[time], &p.second[time], &p.from[time], p.cell(job, 0), (*int32)(unsafe.Pointer(unsafe.SliceData(arcs))), len(arcs),
		&p.costs[int(job)*p.stride+time], job, p.prices[job], dead)
}

func (p *pricer) labelPlain(job int32, first int, arcs []arc) int32 {
	least := int32(dead)
	for time := first; time < first+slab; time++ {
		best, second, from := int32(dead), int32(dead), int32(dead)
		for _, arc := range arcs {
			value := p.labelFor(int(arc.source)+time, job)
			if second = min(second, max(best, value)); value < best {
				best, from = value, arc.before
			}
		}
		finish := func(value int32) int32 {
			if value == dead {
				return dead
			}
			return min(dead, value+p.costs[int(job)*p.stride+time]-p.prices[job])
		}
		cell := p.cell(job, time)
		p.best[cell], p.second[cell], p.from[cell] = finish(best), finish(second), from
		least = min(least, p.best[cell])
	}
	return least
}

// labelFor returns a cell's best label that the next job may follow.
func (p *pricer) labelFor(cell int, next int32) int32 {
	if p.from[cell] == next {
		return p.second[cell]
	}
	return p.best[cell]
}

// An ending is the best label of one last job.
type ending struct {
	job, value int32
	slab       int
}

// endings lists each job's, best first.
func (p *pricer) endings() []ending {
	endings := make([]ending, len(p.order))
	for place, job := range p.order {
		endings[place] = ending{job: job, value: dead}
	}
	for index := range p.slabs {
		for place, value := range p.least[index*len(endings):][:len(endings)] {
			if e := &endings[place]; value < e.value {
				e.value, e.slab = value, index
			}
		}
	}
	slices.SortStableFunc(endings, func(a, b ending) int { return cmp.Compare(a.value, b.value) })
	return endings
}

// trace returns the jobs of a live ending's sequence.
func (p *pricer) trace(e ending) []int32 {
	time := e.slab*slab + slices.Index(p.best[p.cell(e.job, e.slab*slab):], e.value)
	var jobs []int32
	for job, next := e.job, int32(-1); job != p.start; {
		taken, least := arc{}, int32(dead)
		for _, arc := range p.arcs[job] {
			if value := p.labelFor(int(arc.source)+time, job); arc.before != next && value < least {
				taken, least = arc, value
			}
		}
		jobs = append(jobs, job)
		job, next, time = taken.before, job, time-int(taken.step)
	}
	slices.Reverse(jobs)
	return jobs
}
