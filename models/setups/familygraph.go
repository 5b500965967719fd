package setups

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// A familyGraph is a relaxed instance on a grid of times, with the arcs that an optimal sequence of it
// may use. Its setups are those of a grouping, its lengths are rounded down, and it omits the jobs that
// then have no length or no weight. So its optimum is a lower bound, from any time and for any jobs.
//
// Two successive jobs of one family can swap places without moving any other job. The optimal sequence
// that is lexicographically first by due date therefore has no pair that a swap makes cheaper, or as
// cheap and in order of due date (Pessoa, Uchoa, Poggi de Aragão and Rodrigues 2010, without setups).
// What is left is almost a linear order at each time: first the jobs that are past their due dates, by
// weight for length, and then the others by due date. The graph has every arc forwards in that order,
// and lists the few that go backwards.
type familyGraph struct {
	*grouping
	origin, unit int64 // time t of the grid is origin + t × unit
	horizon      int   // the last time of the grid

	gridJobs []gridJob // by family, and then by due date
	byRatio  [][]int16 // each family's indices in gridJobs, by weight for length
	firstJob []int     // of each family in gridJobs, and last their number
	delays   [][]int   // the changeovers on the grid

	backArcs     []backArc
	firstBackArc []int32 // of each time in backArcs, and last their number
}

// A gridJob is a job of the relaxed instance. It ends when its teardown does.
type gridJob struct {
	job, family int32
	length      int
	lateFrom    int   // the first time of the grid that is not before its due date
	due, weight int64 // the due date is counted from the origin
}

// A backArc leads from one job of a family to another that is earlier in the order of its time.
type backArc struct{ from, to int16 }

// newFamilyGraph returns a graph whose grid reaches the time end, without its backward arcs.
func newFamilyGraph(families *grouping, unit, end int64) *familyGraph {
	omitted := func(job int32) bool { return families.jobs[job].Weight == 0 || families.length(job) < unit }
	changeovers := families.bypassing(omitted)
	g := &familyGraph{grouping: families, unit: unit, origin: slices.Min(changeovers[families.families()])}
	g.horizon = int(max(0, end-g.origin) / unit)
	onGrid := func(length int64) int { return int(min(length/unit, int64(g.horizon+1))) }
	for from, row := range changeovers {
		delays := make([]int, len(row))
		for to, changeover := range row {
			if from == g.families() {
				changeover -= g.origin
			}
			delays[to] = onGrid(changeover)
		}
		g.delays = append(g.delays, delays)
	}
	for job, data := range g.jobs {
		if job := int32(job); !omitted(job) {
			due := g.due(job) - g.origin
			lateFrom := int((max(0, due) + unit - 1) / unit)
			length := onGrid(g.length(job))
			g.gridJobs = append(g.gridJobs, gridJob{job, g.family[job], length, lateFrom, due, data.Weight})
		}
	}
	g.sortJobs()
	return g
}

func (g *familyGraph) sortJobs() {
	slices.SortStableFunc(g.gridJobs, func(a, b gridJob) int {
		return cmp.Or(cmp.Compare(a.family, b.family), cmp.Compare(a.due, b.due), compareRatios(&a, &b))
	})
	g.byRatio, g.firstJob = make([][]int16, g.families()), []int{0}
	for i, job := range g.gridJobs {
		g.byRatio[job.family] = append(g.byRatio[job.family], int16(i))
	}
	for family, members := range g.byRatio {
		slices.SortStableFunc(members, func(a, b int16) int { return compareRatios(&g.gridJobs[a], &g.gridJobs[b]) })
		g.firstJob = append(g.firstJob, g.firstJob[family]+len(members))
	}
}

// compareRatios puts the job with the higher weight for its length first.
func compareRatios(a, b *gridJob) int {
	return fixedpoint.CompareRatios(b.weight, int64(b.length), a.weight, int64(a.length))
}

// orderAt appends a family's jobs in their order at a time. It also returns the earliest time with that order.
func (g *familyGraph) orderAt(order []int16, family, time int) (_ []int16, since int) {
	for _, i := range g.byRatio[family] {
		if lateFrom := g.gridJobs[i].lateFrom; lateFrom <= time {
			order, since = append(order, i), max(since, lateFrom)
		}
	}
	for i := g.firstJob[family] + len(order); i < g.firstJob[family+1]; i++ {
		order = append(order, int16(i))
	}
	return order, since
}

// cost returns what a job costs if it ends at a time of the grid.
func (g *familyGraph) cost(job *gridJob, end int) int64 {
	return job.weight * max(0, int64(end)*g.unit-job.due)
}

// survivesSwap reports whether the job from, ending at a time, may be followed by the job to.
func (g *familyGraph) survivesSwap(from, to int16, time int) bool {
	first, second := &g.gridJobs[from], &g.gridJobs[to]
	end := time + second.length
	kept, swapped := g.cost(first, time)+g.cost(second, end), g.cost(second, end-first.length)+g.cost(first, end)
	return kept < swapped || kept == swapped && from < to
}

// eachBackArc calls visit for the backward arcs that survive a swap. It reports false if keepGoing does.
func (g *familyGraph) eachBackArc(keepGoing func() bool, visit func(arc backArc, time int)) bool {
	try := func(arc backArc, first, end int) {
		for time := max(first, g.gridJobs[arc.from].length); time < min(end, g.horizon+1); time++ {
			if g.survivesSwap(arc.from, arc.to, time) {
				visit(arc, time)
			}
		}
	}
	for _, members := range g.byRatio {
		for place, from := range members {
			if !keepGoing() {
				return false
			}
			first := &g.gridJobs[from]
			for other, to := range members {
				second := &g.gridJobs[to]
				if to < from { // The first is not late yet, but would be after the second.
					try(backArc{from, to}, first.lateFrom-second.length, first.lateFrom)
				}
				if other < place { // Both are late, but the second would not be in the first's place.
					bothLate := max(first.lateFrom, second.lateFrom)
					try(backArc{from, to}, bothLate, second.lateFrom+first.length-second.length)
				}
			}
		}
	}
	return true
}

func (g *familyGraph) backArcsAt(time int) []backArc {
	return g.backArcs[g.firstBackArc[time]:g.firstBackArc[time+1]]
}

// countBackArcs sets firstBackArc to where each time's arcs will end, and returns their number.
func (g *familyGraph) countBackArcs(keepGoing func() bool) (count int, finished bool) {
	g.firstBackArc = make([]int32, g.horizon+2)
	finished = g.eachBackArc(keepGoing, func(_ backArc, time int) { g.firstBackArc[time]++ })
	for time, arcs := range g.firstBackArc {
		count += int(arcs)
		g.firstBackArc[time] = int32(count)
	}
	return count, finished
}

// listBackArcs completes the graph, after [familyGraph.countBackArcs].
func (g *familyGraph) listBackArcs(keepGoing func() bool) (finished bool) {
	g.backArcs = make([]backArc, g.firstBackArc[g.horizon+1])
	return g.eachBackArc(keepGoing, func(arc backArc, time int) {
		g.firstBackArc[time]--
		g.backArcs[g.firstBackArc[time]] = arc
	})
}
