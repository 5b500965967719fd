package setups

import (
	"math"
	"slices"
	"unsafe"

	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/fixedpoint"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A neighbourTable holds a value for each cell of a graph, at some prices:
//
//	value(cell)  = its job's cost − its job's price + onward(cell),
//	onward(cell) = min(0, min over its arcs of value(next)), but at least −neighbourRange.
//
// Past the grid's times there are no arcs.
type neighbourTable struct {
	*neighbourGraph
	fixedpoint.Scale
	costs  []int32 // a row for each job, and one of zeros for the start
	prices []int64 // by job, and last a zero for the start
	values []int32
	own    []int32 // each job's cost minus its price, in the slab that is being filled
}

// neighbourRange bounds a cost and onward, and a quarter of it a price, so that no difference of values overflows.
const neighbourRange = 1 << 29

// newNeighbourTable chooses a scale with room for the cutoff, and for prices several times as large as these.
func newNeighbourTable(g *neighbourGraph, cutoff int64, prices []float64) *neighbourTable {
	t := &neighbourTable{
		neighbourGraph: g, costs: make([]int32, len(g.steps)*g.stride), prices: make([]int64, len(g.steps)),
		values: make([]int32, g.rowCount*g.stride), own: make([]int32, len(g.steps)*slab),
	}
	total := float64(cutoff) + 1
	for _, price := range prices {
		total += min(math.Abs(price), float64(g.ceiling))
	}
	t.Scale = fixedpoint.Scale(min(finestScale, math.Ilogb(neighbourRange/4/total)))
	for job, data := range g.jobs {
		for time := range g.stride {
			t.costs[job*g.stride+time] = int32(min(t.Scaled(data.lateCost(g.trueTime(time))), neighbourRange))
		}
	}
	return t
}

func (t *neighbourTable) cost(job int32, time int) int64 {
	return int64(t.costs[int(job)*t.stride+time])
}

// setPrices takes prices in the instance's units.
func (t *neighbourTable) setPrices(prices []float64) {
	for job, price := range prices {
		t.prices[job] = 0
		if !math.IsNaN(price) {
			t.prices[job] = int64(math.Round(min(max(t.Price(price), -neighbourRange/4), neighbourRange/4)))
		}
	}
}

// onward returns that of a state's cell, at a time up to the grid's end.
func (t *neighbourTable) onward(job int32, state, time int) int64 {
	return int64(t.values[state*t.stride+time]) - t.cost(job, time) + t.prices[job]
}

// fill computes the values backwards in time, and calls filled with the first time of each slab of the grid. It
// reports false if keepGoing does.
func (t *neighbourTable) fill(keepGoing func() bool, filled func(time int)) bool {
	for job := range t.start + 1 {
		first := t.firstState[job]
		margin := t.values[first*t.stride:][t.times:t.stride]
		for i := range margin {
			margin[i] = int32(t.cost(job, t.times+i) - t.prices[job])
		}
		for state := range t.neighbours.statesOf(int(job)) {
			copy(t.values[(first+state)*t.stride+t.times:], margin)
		}
	}
	for time := t.times - slab; time >= 0; time -= slab {
		if !keepGoing() {
			return false
		}
		for job, price := range t.prices {
			own, costs := (*[slab]int32)(t.own[job*slab:]), (*[slab]int32)(t.costs[job*t.stride+time:])
			for lane, cost := range costs {
				own[lane] = cost - int32(price)
			}
		}
		t.relaxRows(t.long, time, math.MaxInt32)
		for len(t.short) > 0 && t.relaxRows(t.short, time, math.MinInt32) {
		}
		filled(time)
	}
	return true
}

// relaxRows lowers one slab of some rows by their arcs, and reports whether any value has changed. The old values
// count as no less than stale.
func (t *neighbourTable) relaxRows(rows []rowArcs, time int, stale int32) (changed bool) {
	if simd.AVX2 {
		arcs := unsafe.SliceData(t.arcs)
		return relaxRowsAVX2(&t.values[time], &t.own[0], &rows[0].cell, len(rows), arcs, -neighbourRange, stale)
	}
	return relaxRowsPlain(t.values[time:], t.own, rows, t.arcs, stale)
}

func relaxRowsPlain(values, own []int32, rows []rowArcs, arcs []int32, stale int32) (changed bool) {
	for _, row := range rows {
		var best [slab]int32
		for _, arc := range arcs[row.firstArc:row.endArc] {
			for lane, value := range (*[slab]int32)(values[arc:]) {
				best[lane] = min(best[lane], value)
			}
		}
		cells := (*[slab]int32)(values[row.cell:])
		for lane, own := range (*[slab]int32)(own[row.own:]) {
			old := max(cells[lane], stale)
			cells[lane] = min(old, max(best[lane], -neighbourRange)+own)
			changed = changed || cells[lane] != old
		}
	}
	return changed
}

// pathAfter returns the cheapest path after the job last, which follows the jobs in a set and ends at a time.
func (t *neighbourTable) pathAfter(last int32, before uint64, time int) (path timeindexed.Path) {
	for time < t.times {
		remembered := before & t.neighbours[last]
		best, least := int32(nobody), int32(0)
		for next := range t.start {
			if next != last && remembered>>next&1 == 0 {
				if value := t.values[int(t.head(last, remembered, next))+time]; value < least {
					best, least = next, value
				}
			}
		}
		if best == nobody {
			break
		}
		last, before, time = best, remembered|1<<last, time+t.gridSteps[last][best]
		path = append(path, timeindexed.Visit{Job: last, Time: int32(time), Cost: t.cost(last, time)})
	}
	return path
}

// A neighbourCostToGo is a table on a grid that rounds down, at the best prices. It no longer changes, and bounds
// the completions of any prefix.
type neighbourCostToGo struct {
	*neighbourTable
	// charges has a row for each period of 1<<periodBits times: each job's price plus its surcharge.
	charges    [][]int64
	periodBits int
}

// bound is neighbour-bound on the jobs in the set remaining, after the job last, which ends at a time:
//
//	cost ≥ Σ (price + surcharge) + onward(the cell of last, at which all placed neighbours are remembered).
//
// Every completion is a path from that cell, until it passes the grid's end. Its value there exceeds onward by at least
// the sum of its arcs' reduced costs, value(head) − onward(tail). So a job's surcharge is the least reduced cost of
// an arc into it from that time on, but no more than makes its charge what it would cost at the grid's end.
func (c *neighbourCostToGo) bound(remaining uint64, last int32, time int64) int64 {
	at := c.gridTime(time)
	return c.Unscaled(sumOver(c.chargesAt(at), remaining) + c.onward(last, c.state(last, ^remaining), at))
}

// chargesAt returns the scaled price plus surcharge of each job, from a time of the grid. None falls with time.
func (c *neighbourCostToGo) chargesAt(time int) []int64 { return c.charges[time>>c.periodBits] }

// An inArc is an arc into a job. The vector kernel knows the layout.
type inArc struct {
	tail int32 // slab times its state
	head int32
}

// newNeighbourCostToGo fills a table that has its prices. It returns nil if keepGoing returns false.
func newNeighbourCostToGo(t *neighbourTable, keepGoing func() bool) *neighbourCostToGo {
	c := &neighbourCostToGo{neighbourTable: t}
	for t.times>>c.periodBits >= 1<<maxPeriodBits {
		c.periodBits++
	}
	charges := make([]int64, len(t.jobs))
	for job := range t.start {
		charges[job] = t.cost(job, t.times)
	}
	c.charges = slices.Repeat([][]int64{slices.Clone(charges)}, t.times>>c.periodBits+1)
	into, tails, least := t.arcsInto(), make([]int32, t.states*slab), make([][slab]int32, len(t.jobs))
	finished := t.fill(keepGoing, func(first int) {
		t.copyOnward(tails, first)
		for job, arcs := range into {
			least[job] = lowerByArcs(t.values[first:], tails, arcs)
		}
		for time := first + slab - 1; time >= first; time-- {
			for job := range charges {
				charges[job] = min(charges[job], t.prices[job]+int64(least[job][time-first]))
			}
			if time%(1<<c.periodBits) == 0 {
				c.charges[time>>c.periodBits] = slices.Clone(charges)
			}
		}
	})
	if !finished {
		return nil
	}
	return c
}

// arcsInto lists the arcs into each job that can have the least reduced cost. Of those from one job to one state,
// that is the one whose tail remembers the most, since remembering more never makes onward less.
func (g *neighbourGraph) arcsInto() [][]inArc {
	into := make([][]inArc, len(g.jobs))
	for next := range g.start {
		for job := range g.start + 1 {
			if job == next {
				continue
			}
			others := g.neighbours[job] &^ g.matters(next)
			for kept := range subsets(g.neighbours[job] & g.neighbours[next]) {
				into[next] = append(into[next], inArc{int32(g.state(job, kept|others) * slab), g.head(job, kept, next)})
			}
		}
	}
	return into
}

// copyOnward writes onward for each state, in the slab that has just been filled.
func (t *neighbourTable) copyOnward(tails []int32, time int) {
	for job, first := range t.firstState {
		own := (*[slab]int32)(t.own[job*slab:])
		for state, end := first, first+t.neighbours.statesOf(job); state < end; state++ {
			to, from := (*[slab]int32)(tails[state*slab:]), (*[slab]int32)(t.values[state*t.stride+time:])
			for lane := range to {
				to[lane] = from[lane] - own[lane]
			}
		}
	}
}

// lowerByArcs returns the least reduced cost of some arcs, at each time of a slab. There must be an arc.
func lowerByArcs(values, tails []int32, arcs []inArc) (least [slab]int32) {
	for lane := range least {
		least[lane] = math.MaxInt32
	}
	if simd.AVX2 {
		lowerByArcsAVX2(&least[0], &values[0], &tails[0], &arcs[0].tail, len(arcs))
	} else {
		lowerByArcsPlain(&least, values, tails, arcs)
	}
	return least
}

func lowerByArcsPlain(least *[slab]int32, values, tails []int32, arcs []inArc) {
	for _, arc := range arcs {
		tail := (*[slab]int32)(tails[arc.tail:])
		for lane, value := range (*[slab]int32)(values[arc.head:]) {
			least[lane] = min(least[lane], value-tail[lane])
		}
	}
}
