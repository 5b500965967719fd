package setups

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A familyCostToGo is a [familyTable] at the best prices. It no longer changes, and bounds the completions of
// any prefix.
type familyCostToGo struct {
	*familyTable
	values []int64 // of [familyTable.after], by time and family, the start included
	// charges has a row for each period of 1<<periodBits times: each job's price plus its surcharge.
	charges    [][]int64
	periodBits int
}

// maxPeriodBits gives the charges some hundreds of periods.
const maxPeriodBits = 9

// costToGoBytes returns what a [familyCostToGo] adds to the graph's table.
func (g *familyGraph) costToGoBytes() int64 {
	times := int64(g.horizon + 1)
	return 16*times*int64(len(g.delays)) + 8*min(times, 1<<maxPeriodBits)*int64(len(g.jobs))
}

// bound is family-bound on the jobs that are not placed, after the job last, which ends at a time:
//
//	cost ≥ Σ (price + surcharge) + min over paths of a [familyGraph] of (cost − prices along the path).
//
// It is valid at any prices, because an optimal sequence of those jobs in the relaxed instance is a path,
// and earns each price once. Unlike path-bound, it cannot avoid changeovers by repeating the jobs of one
// family: a path has to leave the family before it can go back in the order.
//
// A path's value exceeds the minimum by the sum of its arcs' reduced costs, and a sequence has an arc into
// each job. So a job's surcharge is the least reduced cost of an arc into it, from that time on. It is high
// for a job that the prefix has left behind.
func (c *familyCostToGo) bound(placed bitset.Set, last int32, time int64) int64 {
	at := c.gridTime(last, time)
	sum := c.value(last, at)
	for job, charge := range c.chargesAt(at) {
		if !placed.Has(int32(job)) {
			sum += charge
		}
	}
	return c.Unscaled(sum)
}

// gridTime returns a time of the grid that is no later than the teardown of the job last, which ends at time.
func (c *familyCostToGo) gridTime(last int32, time int64) int {
	if last == c.start {
		return 0
	}
	return int(min((time+c.teardown[last]-c.origin)/c.unit, int64(c.horizon)))
}

// value returns the minimum value of a path after the job last, from a time of the grid.
func (c *familyCostToGo) value(last int32, time int) int64 {
	return c.values[time*len(c.delays)+int(c.family[last])]
}

// chargesAt returns the scaled price plus surcharge of each job, from a time of the grid. None falls with time.
func (c *familyCostToGo) chargesAt(time int) []int64 { return c.charges[time>>c.periodBits] }

// newFamilyCostToGo takes over a filled table. It returns nil if keepGoing returns false.
func newFamilyCostToGo(t *familyTable, keepGoing func() bool) *familyCostToGo {
	c := &familyCostToGo{familyTable: t}
	for t.horizon>>c.periodBits >= 1<<maxPeriodBits {
		c.periodBits++
	}
	cells := (t.horizon + 1) * len(t.delays)
	changes := make([]int64, 0, cells)
	c.values, c.charges = make([]int64, 0, cells), make([][]int64, t.horizon>>c.periodBits+1)
	for time := 0; time <= t.horizon && keepGoing(); time++ {
		for family := range t.delays {
			c.values = append(c.values, t.after(family, time).value())
			changes = append(changes, t.change(family, time).value())
		}
	}
	charges := slices.Clone(t.prices)
	for i, job := range t.gridJobs {
		charges[job.job] = max(charges[job.job], t.visit(i, t.horizon).Cost) // if it runs beyond the grid
	}
	// The labels of the jobs are not kept, so the same pass is made again.
	finished := keepGoing() && t.fill(keepGoing, func(time int) {
		c.lowerCharges(charges, changes, time)
		if time%(1<<c.periodBits) == 0 {
			c.charges[time>>c.periodBits] = slices.Clone(charges)
		}
	})
	if !finished {
		return nil
	}
	return c
}

// lowerCharges takes in the arcs into the jobs that start at a time, which the table has just labelled. An arc's
// reduced cost is the label of its head minus that of its tail. changes has the values of [familyTable.change].
func (c *familyCostToGo) lowerCharges(charges, changes []int64, time int) {
	lower := func(i int16, tail int64) {
		job := c.gridJobs[i].job
		charges[job] = min(charges[job], c.prices[job]+c.starts[i].value()-tail)
	}
	for family, order := range c.orders {
		highest := int64(math.MinInt64) // of the tails so far
		for from, delays := range c.delays {
			if left := time - delays[family]; from == family {
				highest = max(highest, c.values[time*len(c.delays)+family])
			} else if left == 0 || left > 0 && from < c.families() {
				highest = max(highest, changes[left*len(c.delays)+from])
			}
		}
		for _, i := range order.jobs {
			lower(i, highest)
			highest = max(highest, c.onwardAt(i, time).value())
		}
	}
	for _, arc := range c.backArcsAt(time) {
		lower(arc.to, c.onwardAt(arc.from, time).value())
	}
}
