package setups

import (
	"math"
	"math/bits"
	"slices"
)

// A neighbourGrid is the machine's steps on a grid of times.
type neighbourGrid struct {
	*machine
	unit      int64
	times     int     // a multiple of slab; a path ends once it is past them
	gridSteps [][]int // at least 1
	lead      int     // by how much those minimum steps can put a sequence ahead of its true time
	// stride is the length of a row: the times, and a margin for the longest step.
	stride int
}

// A rounding says how steps are put on a grid.
type rounding int

const (
	roundDown rounding = iota // which gives a lower bound
	// roundToNearest proves nothing, but on a coarse grid it leads to much better prices for a fine one.
	roundToNearest
)

// newNeighbourGrid returns a grid up to the time end. It has about that many times, or fewer if those are exact.
func newNeighbourGrid(m *machine, end int64, times int, how rounding) *neighbourGrid {
	divisor := max(1, m.divisor)
	g := &neighbourGrid{machine: m, unit: divisor * max(1, (end/divisor+int64(times)*2/3)/int64(times))}
	for _, shortest := range m.shortest {
		if shortest < g.unit && how == roundDown {
			g.lead++
		}
	}
	g.times = (int(end/g.unit)+g.lead)/slab*slab + slab
	longest := 0
	for before, steps := range m.steps {
		row := make([]int, len(steps))
		for job, step := range steps {
			if how == roundToNearest {
				step += (g.unit - int64(before+job)&1) / 2 // halves go up and down in turn
			}
			row[job] = int(min(max(1, step/g.unit), int64(g.times)))
		}
		g.gridSteps, longest = append(g.gridSteps, row), max(longest, slices.Max(row))
	}
	// An odd number of cache lines spreads the rows over the cache's sets.
	g.stride = ((g.times+longest)/slab + 1 | 1) * slab
	return g
}

// trueTime returns the earliest time that a time of the grid can stand for.
func (g *neighbourGrid) trueTime(time int) int64 {
	return min(int64(max(0, time-g.lead))*g.unit, g.horizon)
}

// gridTime rounds a true time down.
func (g *neighbourGrid) gridTime(time int64) int { return int(min(time/g.unit, int64(g.times))) }

// A neighbourGraph has a row of cells for each state of some [neighbourhoods], with a cell for each time at which the
// state's job may end. An arc is the cell that it leads to from time 0, and so it serves all times.
type neighbourGraph struct {
	*neighbourGrid
	neighbours neighbourhoods
	firstState []int // of each job, and of the start
	states     int
	rowCount   int // the states, and then the shared rows of [neighbourGraph.addRows]

	arcs []int32
	// The long arcs leave their slab of times. The short ones may not, so they are relaxed until nothing changes.
	long, short []rowArcs
}

// rowArcs are some of the arcs from one row. The vector kernel knows the layout.
type rowArcs struct {
	cell             int32 // at time 0
	own              int32 // slab times its job, or times the start if it has no cost or price of its own
	firstArc, endArc int32
}

// sharedBits is how many fewer neighbours a shared row tells apart than the rows that use it.
const sharedBits = 3

// neighbourBytes is at least the memory of a graph with its table.
func neighbourBytes(g *neighbourGrid, states int) int64 {
	const perArc, perRow = 4 + 8, 2*16 + 4*slab
	jobs := int64(len(g.steps))
	rows := int64(states) + int64(states)/(1<<sharedBits-1) + jobs
	return (rows+jobs)*4*int64(g.stride) + rows*(jobs*perArc+perRow) + 8*jobs<<maxPeriodBits
}

// maxNeighbourBytes lets cells be numbered in 32 bits.
const maxNeighbourBytes = math.MaxInt32

func newNeighbourGraph(grid *neighbourGrid, neighbours neighbourhoods) *neighbourGraph {
	g := &neighbourGraph{neighbourGrid: grid, neighbours: neighbours}
	for job := range neighbours {
		g.firstState = append(g.firstState, g.states)
		g.states += neighbours.statesOf(job)
	}
	g.rowCount = g.states
	for job := range g.start + 1 {
		var long, short []int32
		for next, step := range g.gridSteps[job] {
			if next := int32(next); next != job && step < slab {
				short = append(short, next)
			} else if next != job {
				long = append(long, next)
			}
		}
		g.addRows(job, neighbours[job], long, g.firstState[job], job)
		for remembered := range subsets(neighbours[job]) {
			if row := g.addArcs(g.state(job, remembered), job, job, remembered, short); row.firstArc < row.endArc {
				g.short = append(g.short, row)
			}
		}
	}
	return g
}

// state returns the row of a job that runs after the jobs in a set, of which only its neighbours count.
func (g *neighbourGraph) state(job int32, before uint64) int {
	return g.firstState[job] + subsetIndex(before, g.neighbours[job])
}

// head returns the arc to next from job, at which a set is remembered.
func (g *neighbourGraph) head(job int32, remembered uint64, next int32) int32 {
	return int32(g.state(next, remembered|1<<job)*g.stride + g.gridSteps[job][next])
}

// matters returns the jobs whose being remembered decides whether there is an arc to a job, and to which state.
func (g *neighbourGraph) matters(next int32) uint64 { return g.neighbours[next] | 1<<next }

func (g *neighbourGraph) addArcs(row int, owner, job int32, remembered uint64, successors []int32) rowArcs {
	first := int32(len(g.arcs))
	for _, next := range successors {
		if remembered>>next&1 == 0 {
			g.arcs = append(g.arcs, g.head(job, remembered, next))
		}
	}
	return rowArcs{int32(row * g.stride), owner * slab, first, int32(len(g.arcs))}
}

// addRows gives the rows from first on, one for each subset of a set, the long arcs from job to its successors. Most
// arcs depend on few of the set. Those go to rows for a smaller set, each of which several of these rows share.
func (g *neighbourGraph) addRows(job int32, set uint64, successors []int32, first int, owner int32) {
	smaller, shared := g.shareable(set, successors)
	firstShared := g.rowCount
	if len(shared) > 0 {
		g.rowCount += 1 << bits.OnesCount64(smaller)
		g.addRows(job, smaller, shared, firstShared, g.start)
		isShared := func(next int32) bool { return slices.Contains(shared, next) }
		successors = slices.DeleteFunc(slices.Clone(successors), isShared)
	}
	for remembered := range subsets(set) {
		row := g.addArcs(first+subsetIndex(remembered, set), owner, job, remembered, successors)
		if len(shared) > 0 {
			g.arcs = append(g.arcs, int32((firstShared+subsetIndex(remembered, smaller))*g.stride))
			row.endArc++
		}
		g.long = append(g.long, row)
	}
}

// shareable takes from a set the jobs that matter to the fewest successors. It returns the rest of the set, and the
// successors to which none of those matter, unless they are too few to be worth rows of their own.
func (g *neighbourGraph) shareable(set uint64, successors []int32) (smaller uint64, shared []int32) {
	const minShared = 3
	if bits.OnesCount64(set) < sharedBits-1 {
		return set, nil
	}
	for range min(sharedBits, bits.OnesCount64(set)) {
		var taken uint64
		for left := set; left != 0; left &= left - 1 {
			bit := left & -left
			rest := slices.DeleteFunc(slices.Clone(successors), func(j int32) bool { return g.matters(j)&bit != 0 })
			if taken == 0 || len(rest) > len(shared) {
				taken, shared = bit, rest
			}
		}
		set, successors = set&^taken, shared
	}
	if len(shared) < minShared {
		return set, nil
	}
	return set, shared
}
