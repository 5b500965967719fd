package setups

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A roundedMachine is a machine's steps and costs on a grid, as the path bound and the
// pricing of columns read them.
type roundedMachine struct {
	*timeindexed.Grid
	steps    [][]int
	shortest []int
	costs    []int32 // by end: a row of stride for each job, and one of zeros
	stride   int
}

// coarseTimes is enough for a grid that has to round anyway. Tests lower it.
var coarseTimes int64 = 1 << 15

const (
	// With fewer times for each job, rounding loses so much that the bound is useless.
	minTimesPerJob = 12
	// finestScale gives prices about three decimals, so that rounding them costs next to nothing.
	finestScale = 10
)

// round returns the machine on a grid of at most the given size, or nil if that has too few
// times. It has no steps or costs until [roundedMachine.fill] is called.
func round(m *machine, size timeindexed.Size) *roundedMachine {
	size.Spare = int64(len(m.jobs))
	g := timeindexed.NewGrid(m.divisor, m.horizon, size)
	if !g.Exact && min(size.Max, size.Coarse) < minTimesPerJob*size.Spare {
		return nil
	}
	short := 0
	for _, shortest := range m.shortest {
		if shortest < g.Unit {
			short++
		}
	}
	g.AllowShortJobs(short, size.Max)
	return &roundedMachine{Grid: g, stride: (g.Horizon/dense.Width + 1) * dense.Width}
}

func (r *roundedMachine) durations(lengths []int64) []int {
	rounded := make([]int, len(lengths))
	for job, length := range lengths {
		rounded[job] = r.Duration(length)
	}
	return rounded
}

// bytes is the memory that fill takes.
func (r *roundedMachine) bytes(jobs int) int64 { return 4 * int64(r.stride) * int64(jobs+1) }

// fill computes the steps and costs, at the finest scale that has room for the cutoff and for several
// times each job's likely price. It reports false if keepGoing returns false.
func (r *roundedMachine) fill(m *machine, cutoff int64, prices []float64, keepGoing func() bool) bool {
	for _, row := range m.steps {
		r.steps = append(r.steps, r.durations(row))
	}
	r.shortest = r.durations(m.shortest)
	room := dense.Range / float64(cutoff+1)
	highest, longest := slices.Max(prices), float64(slices.Max(r.shortest))
	for job, shortest := range r.shortest {
		// No path can then earn more than the range, however it repeats jobs.
		r.MaxPrice = append(r.MaxPrice, math.Floor(dense.Range*float64(shortest)/float64(r.stride)))
		likely := prices[job] + highest*float64(shortest)/longest
		room = min(room, max(1, r.MaxPrice[job])/(2*likely+1))
	}
	r.Scale = fixedpoint.Scale(min(finestScale, math.Ilogb(room)))
	r.costs = make([]int32, r.stride*len(r.steps))
	for job := range m.start {
		if !keepGoing() {
			return false
		}
		row := r.costsOf(job)
		for time := range row {
			cost := m.jobs[job].lateCost(min(r.TrueTime(time), m.horizon))
			row[time] = int32(min(r.Scaled(cost), 2*dense.Range))
		}
	}
	return true
}

// costsOf returns a job's scaled cost for each time at which it may end.
func (r *roundedMachine) costsOf(job int32) []int32 { return r.costs[int(job)*r.stride:][:r.stride] }

// path gives the times and costs of jobs that run in order from the start.
func (r *roundedMachine) path(jobs []int32) timeindexed.Path {
	path := make(timeindexed.Path, len(jobs))
	time, last := 0, int32(len(r.shortest))
	for i, job := range jobs {
		time, last = time+r.steps[last][job], job
		path[i] = timeindexed.Visit{Job: job, Time: int32(time), Cost: int64(r.costsOf(job)[time])}
	}
	return path
}
