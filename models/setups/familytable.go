package setups

import (
	"math"
	"math/bits"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A label is the value of a path, and in its low jobBits the path's first job. So one minimum finds both.
type label int64

const (
	jobBits = 12
	jobMask = 1<<jobBits - 1
	// These stand for a first job: the path ends, or it leaves the grid.
	pathEnds, pathLeaves = jobMask - 1, jobMask
	// No scaled value of a path has more bits.
	valueBits = 48
)

func (l label) value() int64 { return int64(l >> jobBits) }

// A familyTable is the dynamic program on a [familyGraph]. The value of a path is its cost minus the prices
// along it. A path may end at any time. One that leaves the grid has each job at most once more, at the
// cost that the job has at the horizon.
type familyTable struct {
	*familyGraph
	fixedpoint.Scale
	maxPrice float64

	prices    []int64 // scaled, by job of the instance; 0 for an omitted job
	allPrices int64

	lanes   []lane      // by index in gridJobs
	onward  []label     // for each job, a ring with the best continuations after its latest ends
	entries []label     // by time and family: the best path that starts then with a job of the family
	next    []uint16    // by time and job: what follows the job if it starts then
	leaving label       // the path that leaves the grid
	starts  []label     // scratch: the best path that starts with each job at the current time
	orders  []timeOrder // scratch: of each family
}

// A lane is what the inner loop reads of a job. If the job starts at time t, it adds
// max(0, slope × t + offset) + reward to a label.
type lane struct {
	slope, offset, reward label
	ring, mask, length    int32
}

// A timeOrder is a family's order, which holds from the time since.
type timeOrder struct {
	jobs  []int16
	since int
}

// tableBytes returns the memory of a graph with that many backward arcs, and of its table.
func (g *familyGraph) tableBytes(backArcs int) int64 {
	bytes := int64(g.horizon+1)*int64(2*len(g.gridJobs)+8*g.families()+4) + 4*int64(backArcs)
	for _, job := range g.gridJobs {
		bytes += 16 * int64(job.length)
	}
	return bytes
}

// workPerTime returns about how many processor cycles a pass takes for each time of the grid.
func workPerTime(jobs, families int) int64 { return int64(16*jobs + 40*families + 3*families*families) }

func newFamilyTable(g *familyGraph) *familyTable {
	times, n := g.horizon+1, len(g.gridJobs)
	t := &familyTable{
		familyGraph: g, prices: make([]int64, len(g.jobs)), starts: make([]label, n),
		entries: make([]label, times*g.families()), next: make([]uint16, times*n),
		orders: make([]timeOrder, g.families()),
	}
	// No useful price is above the cost of all jobs, and no path has more jobs than there are times and jobs.
	allCosts := 1.0
	for _, job := range g.gridJobs {
		allCosts += float64(job.weight) * (float64(2*times)*float64(g.unit) + math.Abs(float64(job.due)))
	}
	t.Scale = fixedpoint.Scale(min(finestScale, valueBits-1-math.Ilogb(allCosts*float64(times+n))))
	t.maxPrice = t.Price(allCosts)
	ring := 0
	for _, job := range g.gridJobs {
		size, slope := 1<<bits.Len(uint(job.length)), t.Scaled(job.weight*g.unit)
		offset := slope*int64(job.length) - t.scaledUp(job.weight*job.due)
		t.lanes = append(t.lanes, lane{
			slope: label(slope << jobBits), offset: label(offset << jobBits),
			ring: int32(ring), mask: int32(size - 1), length: int32(job.length),
		})
		ring += size
	}
	t.onward = make([]label, ring)
	return t
}

// scaledUp scales a cost, rounding up.
func (t *familyTable) scaledUp(cost int64) int64 { return -t.Scaled(-cost) }

// visit returns the i-th job of the graph, ending at a time, with its scaled cost.
func (t *familyTable) visit(i, end int) timeindexed.Visit {
	l := &t.lanes[i]
	cost := max(0, l.slope*label(end-int(l.length))+l.offset)
	return timeindexed.Visit{Job: t.gridJobs[i].job, Time: int32(end), Cost: cost.value()}
}

// setPrices rounds the prices, which are in the instance's units.
func (t *familyTable) setPrices(prices []float64) {
	var sum, leaving int64
	for i, job := range t.gridJobs {
		var price int64
		if scaled := t.Price(prices[job.job]); !math.IsNaN(scaled) {
			price = int64(min(max(scaled, -t.maxPrice), t.maxPrice))
		}
		t.prices[job.job], t.lanes[i].reward = price, label(-price<<jobBits)+label(i)
		sum, leaving = sum+price, leaving+min(0, t.visit(i, t.horizon).Cost-price)
	}
	t.allPrices, t.leaving = sum, label(leaving<<jobBits)+pathLeaves
}

// fill runs the dynamic program backwards in time, at the prices that are set. It takes constant time for
// each job and time, as a job's successors are a suffix of an order. It calls labelled after each time, and
// reports false if keepGoing does.
func (t *familyTable) fill(keepGoing func() bool, labelled func(time int)) bool {
	const timesPerCheck = 64
	for i := range t.onward {
		t.onward[i] = t.leaving
	}
	for family := range t.orders {
		t.orders[family].since = math.MaxInt
	}
	for time := t.horizon; time >= 0; time-- {
		if time%timesPerCheck == 0 && !keepGoing() {
			return false
		}
		for family := range t.orders {
			t.entries[time*len(t.orders)+family] = t.startJobs(t.firstJob[family], t.firstJob[family+1], time)
		}
		for family := range t.orders {
			t.endJobs(family, time)
		}
		for _, arc := range t.backArcsAt(time) {
			onward := t.onwardAt(arc.from, time)
			*onward = min(*onward, t.starts[arc.to])
		}
		labelled(time)
	}
	return true
}

// onwardAt returns the label of the best continuation after the i-th job of the graph, if that ends at a time.
func (t *familyTable) onwardAt(i int16, time int) *label {
	return &t.onward[t.lanes[i].ring+int32(time)&t.lanes[i].mask]
}

// startJobs labels the paths that start with the jobs from first to end at a time, and returns the best.
func (t *familyTable) startJobs(first, end, time int) label {
	best, lanes, onward := label(pathEnds), t.lanes[first:end], t.onward
	starts, next := t.starts[first:][:len(lanes)], t.next[time*len(t.lanes)+first:][:len(lanes)]
	for i := range lanes {
		l := &lanes[i]
		rest := onward[l.ring+(int32(time)+l.length)&l.mask]
		path := rest&^jobMask + max(0, l.slope*label(time)+l.offset) + l.reward
		starts[i], next[i], best = path, uint16(rest), min(best, path)
	}
	return best
}

// endJobs labels the continuations of a family's jobs that end at a time, except by backward arcs.
func (t *familyTable) endJobs(family, time int) {
	order := &t.orders[family]
	if time < order.since {
		order.jobs, order.since = t.orderAt(order.jobs[:0], family, time)
	}
	best, jobs, lanes, starts, onward := t.change(family, time), order.jobs, t.lanes, t.starts, t.onward
	for k := len(jobs) - 1; k >= 0; k-- {
		i := jobs[k]
		onward[lanes[i].ring+int32(time)&lanes[i].mask] = best
		best = min(best, starts[i])
	}
}

// change returns the best path from a time that does not start with a job of the family.
func (t *familyTable) change(family, time int) label {
	best, delays := label(pathEnds), t.delays[family]
	for to, delay := range delays {
		switch {
		case to == family:
		case time+delay > t.horizon:
			best = min(best, t.leaving)
		default:
			best = min(best, t.entries[(time+delay)*len(delays)+to])
		}
	}
	return best
}

// after returns the best path from a time, at which the machine is set up for a family or is at its start.
func (t *familyTable) after(family, time int) label {
	if family == t.families() {
		return t.change(family, time)
	}
	return min(t.change(family, time), t.entries[time*t.families()+family])
}

// pathAfter appends the visits of the path that [familyTable.after] labels.
func (t *familyTable) pathAfter(path timeindexed.Path, family, time int) timeindexed.Path {
	i := int(t.after(family, time) & jobMask)
	for i < pathEnds {
		job := &t.gridJobs[i]
		start := time + t.delays[family][job.family]
		family, time = int(job.family), start+job.length
		path, i = append(path, t.visit(i, time)), int(t.next[start*len(t.lanes)+i]&jobMask)
	}
	if i == pathLeaves {
		for i := range t.gridJobs {
			if visit := t.visit(i, t.horizon); visit.Cost < t.prices[visit.Job] {
				path = append(path, visit)
			}
		}
	}
	return path
}
