package setups

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
	"github.com/fathom/fathom/internal/opt/lattice"
)

// A grid is an instance in the small integers that the tables hold. Times count in
// a unit, and costs are scaled by a power of two. Both round down, so whatever is
// a lower bound on the grid is one on the instance.
type grid struct {
	unit     int64
	steps    [][]int // at least 1, or a table's row would depend on itself
	shortest []int
	horizon  int
	// Raising steps of 0 to 1 puts a time ahead of the true one, by 1 for each such
	// job at most. If there is room, a unit is cut into so many ticks that they never
	// add up to one. Otherwise costs are those of a time that much earlier.
	ticks, lead int
	exact       bool // a sequence's times can be read off the grid

	fixedpoint.Scale
	costs  []int32 // a row of stride for each job, and one of zeros
	stride int
	// dearest is the largest price of each job, either way, that cannot overflow.
	dearest []float64
}

// coarseTimes is enough for a grid that has to round anyway.
const coarseTimes = 1 << 15

// newGrid returns an exact grid if one has at most the given number of times, and
// otherwise a coarse one, or nil if rounding would take too much off each job.
func newGrid(m *machine, times int64) *grid {
	n := int64(len(m.jobs))
	var divisor int64
	for _, row := range m.steps {
		divisor = fixedpoint.Divisor(divisor, fixedpoint.Divisor(row...))
	}
	g := &grid{unit: max(1, divisor), ticks: 1, exact: true}
	if m.horizon/g.unit+n >= times {
		if times = min(times, coarseTimes); times < 12*n {
			return nil
		}
		g.unit, g.exact = m.horizon/(times-n)+1, false
	}
	for _, shortest := range m.shortest {
		if shortest < g.unit {
			g.lead++
		}
	}
	if g.exact = g.exact && (m.horizon/g.unit+1)*int64(g.lead+1) <= times; g.exact {
		g.ticks = g.lead + 1
	}
	g.horizon = int(m.horizon/g.unit)*g.ticks + g.lead
	g.stride = (g.horizon/lattice.Width + 1) * lattice.Width
	for _, row := range m.steps {
		g.steps = append(g.steps, g.round(row))
	}
	g.shortest = g.round(m.shortest)
	return g
}

func (g *grid) round(steps []int64) []int {
	rounded := make([]int, len(steps))
	for job, step := range steps {
		rounded[job] = max(1, int(step/g.unit)*g.ticks)
	}
	return rounded
}

// trueTime is the earliest time that one on the grid can stand for.
func (g *grid) trueTime(time int) int64 {
	if g.exact {
		return int64(time/g.ticks) * g.unit
	}
	return int64(max(0, time-g.lead)) * g.unit
}

// costBytes is the memory that scaleFor takes.
func (g *grid) costBytes() int64 { return 4 * int64(g.stride) * int64(len(g.steps)) }

// scaleFor fills in the costs, at the finest scale that has room for the goal and
// for several times each job's likely price.
func (g *grid) scaleFor(m *machine, goal int64, prices []float64) {
	const finest = 10
	room := lattice.Range / float64(goal+1)
	for job, shortest := range g.shortest {
		// No path can then collect more than the range, however it repeats jobs.
		g.dearest = append(g.dearest, math.Floor(lattice.Range*float64(shortest)/float64(g.stride)))
		likely := prices[job] + slices.Max(prices)*float64(shortest)/float64(slices.Max(g.shortest))
		room = min(room, max(1, g.dearest[job])/(2*likely+1))
	}
	g.Scale = fixedpoint.Scale(min(finest, math.Ilogb(room)))
	g.costs = make([]int32, g.stride*len(g.steps))
	for j, row := range slices.Collect(slices.Chunk(g.costs, g.stride))[:len(m.jobs)] {
		for time := range row {
			row[time] = int32(min(g.Scaled(m.jobs[j].lateCost(min(g.trueTime(time), m.horizon))), 2*lattice.Range))
		}
	}
}

// roundPrices clamps scaled prices in place, rounds them, and returns their sum.
func (g *grid) roundPrices(rounded []int32, prices []float64) (sum int64) {
	for job, dearest := range g.dearest {
		if prices[job] = min(max(prices[job], -dearest), dearest); math.IsNaN(prices[job]) {
			prices[job] = 0
		}
		rounded[job] = int32(math.Round(prices[job]))
		sum += int64(rounded[job])
	}
	return sum
}

// marginalCosts guesses each job's price from a good sequence: its own cost, and
// the delay that it causes the late jobs after it.
func (m *machine) marginalCosts(order sequence) []float64 {
	p, prices := newProfile(m, order), make([]float64, len(order))
	for job, at := range p.place[:m.start] {
		behind := float64(p.rates[m.start]) - float64(p.rates[at]+p.rates[at-1])/2
		prices[job] = float64(p.costs[at]-p.costs[at-1]) + behind*float64(p.ends[at]-p.ends[at-1])
	}
	return prices
}
