package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/sparse"
)

// A roundedShop is a shop on a grid. Starts and lengths round down, so jobs that fit on a machine
// still fit. A zero-length job on the grid stays out of the graph, and counts as if it ran on its
// release.
type roundedShop struct {
	*shop
	*timeindexed.Grid
	lengths []int32
	short   []int32 // the jobs of length zero
}

// coarseTimes is enough for a grid that has to round anyway. Tests lower it.
var coarseTimes int64 = 1 << 15

// firstTimesPerJob is the size of the first grid, for each job on a machine. Tests lower it.
var firstTimesPerJob int64 = 200

// Each grid has gridRatio times the size of the one before, except that the finest has at least minGridRatio.
const gridRatio, minGridRatio = 4, 3

// finestScale gives prices about three decimals, so that rounding them costs next to nothing.
const finestScale = 10

// round returns the shop on a grid of at most the given number of times, or nil if that would leave
// most jobs out.
func round(s *shop, times int64) *roundedShop {
	var divisor, horizon int64
	for j := range s.jobs {
		job := &s.jobs[j]
		divisor = fixedpoint.Divisor(divisor, job.Processing, job.Release)
		horizon = max(horizon, s.latestStart(job)+job.Processing)
	}
	grid := timeindexed.NewGrid(divisor, horizon, timeindexed.Size{Max: times, Coarse: coarseTimes})
	if !grid.Exact && grid.Unit > s.work/int64(len(s.jobs)) {
		return nil
	}
	r := &roundedShop{shop: s, Grid: grid}
	for j, job := range s.jobs {
		if r.lengths = append(r.lengths, int32(job.Processing/r.Unit)); job.Processing < r.Unit {
			r.short, r.Exact = append(r.short, int32(j)), false
		}
	}
	// At such prices, all machines' paths together earn less than a quarter of Unreachable.
	maxPrice := timeindexed.Unreachable / 4 / float64((r.Horizon+1)*s.machines+len(s.jobs))
	r.MaxPrice = slices.Repeat([]float64{maxPrice}, len(s.jobs))
	r.Scale = fixedpoint.Scale(min(finestScale, max(0, math.Ilogb(maxPrice/float64(s.ceiling)))))
	return r
}

// coarserGrids returns the grids to try before this one, coarsest first. Each costs a small part of the next.
func (r *roundedShop) coarserGrids() (grids []*roundedShop) {
	times := firstTimesPerJob * int64(len(r.jobs)) / int64(r.machines)
	for ; minGridRatio*times <= int64(r.Horizon); times *= gridRatio {
		if grid := round(r.shop, times); grid != nil {
			grids = append(grids, grid)
		}
	}
	return grids
}

// A span is the true times from first to last.
type span struct{ first, last int64 }

// allStarts returns, for each job, the times at which it starts in any order.
func (s *shop) allStarts() [][]span {
	spans := make([][]span, len(s.jobs))
	for j := range spans {
		spans[j] = []span{{s.jobs[j].Release, s.latestStart(&s.jobs[j])}}
	}
	return spans
}

// remainingStarts returns, for each job, the true times that round to its starts in a graph.
func (r *roundedShop) remainingStarts(graph *sparse.Graph) [][]span {
	all, spans := r.allStarts(), make([][]span, len(r.jobs))
	for _, visits := range graph.Starts() {
		for _, v := range visits {
			list, whole, time := spans[v.Job], all[v.Job][0], int64(v.Time)*r.Unit
			if len(list) == 0 || list[len(list)-1].last+1 < time {
				list = append(list, span{first: max(time, whole.first)})
			}
			list[len(list)-1].last, spans[v.Job] = min(time+r.Unit-1, whole.last), list
		}
	}
	for _, job := range r.short {
		spans[job] = all[job]
	}
	return spans
}

// starts lists, by time, the starts within each job's spans at which it alone costs less than the cutoff. It
// returns nil if keepGoing returns false.
func (r *roundedShop) starts(spans [][]span, cutoff int64, keepGoing func() bool) [][]timeindexed.Visit {
	byTime := make([][]timeindexed.Visit, r.Horizon+1)
	for j := range r.jobs {
		if !keepGoing() {
			return nil
		}
		var start int64
		for _, s := range spans[j] {
			last := s.last / r.Unit
			for start = max(start, s.first/r.Unit); start <= last && r.lengths[j] > 0; start++ {
				if cost := r.jobs[j].costFrom(start * r.Unit); cost < cutoff {
					visit := timeindexed.Visit{Job: int32(j), Time: int32(start), Cost: r.Scaled(cost)}
					byTime[start] = append(byTime[start], visit)
				}
			}
		}
	}
	return byTime
}

// shape describes a graph with those starts.
func (r *roundedShop) shape(starts [][]timeindexed.Visit) sparse.Shape {
	return sparse.Shape{Starts: starts, Lengths: r.lengths}
}
