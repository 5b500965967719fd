package setups

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/ascent"
	"github.com/fathom/fathom/internal/opt/lattice"
)

// A basis is what the path bound knows at one node. It does not change once a
// node has left it to its children.
type basis struct {
	*grid
	lattice *lattice.Lattice
	prices  []float64 // the best found, scaled
	value   int64     // the bound at those, scaled
	climb   *ascent.Climb
	once    []bool // the jobs that no path repeats
}

func (b *basis) bound() int64 { return b.Unscaled(b.value) }

// A relaxation improves a basis, on one thread. Its methods report whether the
// node is still open: false if the bound reaches the goal or the search stops.
type relaxation struct {
	*machine
	basis
	host   *engine.Host
	table  *lattice.Table // nil until the lattice is next evaluated
	recent [][]int32      // the latest cheapest paths
	passes int
	slope  []float64
}

const (
	// mostArcs keeps a pass over the first lattice to some tens of milliseconds.
	mostArcs    = 24 << 20
	recentPaths = 80
)

// latticeGrid returns the grid of a lattice of at most the given size, or nil.
func latticeGrid(m *machine, bytes int64) *grid {
	n := len(m.jobs)
	slots := min(bytes/lattice.Bytes(n, n*n), mostArcs/int64(n*n), mostArcs/64/int64(n))
	return newGrid(m, (slots-2)*lattice.Width)
}

// newRootRelaxation returns nil if no useful lattice fits in memory.
func newRootRelaxation(host *engine.Host, m *machine, known sequence) *relaxation {
	n := len(m.jobs)
	free, _ := host.Memory()
	g := latticeGrid(m, free/int64(4+2*min(host.Threads(), sureThreads)))
	if g == nil || !host.Reserve(g.costBytes()) {
		return nil
	}
	r := &relaxation{machine: m, host: host, slope: make([]float64, n)}
	prices := m.marginalCosts(known)
	g.scaleFor(m, r.goal(), prices)
	for job := range prices {
		prices[job] = g.Price(prices[job])
	}
	climb := ascent.New(prices, 0.1*slices.Max(prices)+g.Price(1))
	r.basis = basis{grid: g, prices: prices, value: math.MinInt64 / 2, climb: climb, once: make([]bool, n)}
	r.lattice = lattice.New(r.shape())
	return r
}

// resume returns a relaxation that goes on from a basis, in another lattice.
func (b *basis) resume(host *engine.Host, m *machine, l *lattice.Lattice) *relaxation {
	r := &relaxation{machine: m, basis: *b, host: host, slope: make([]float64, len(m.jobs))}
	r.lattice, r.prices, r.once = l, slices.Clone(b.prices), slices.Clone(b.once)
	r.climb = b.climb.Restart(b.prices, 0.1*float64(max(1, r.gap())))
	return r
}

// goal is the cost that a sequence must stay under to be of interest.
func (r *relaxation) goal() int64 { return min(r.cutoff(r.host), r.ceiling) }

// gap is how far the scaled bound is from closing the node.
func (r *relaxation) gap() int64 { return r.Limit(r.goal()) - r.value }

func (r *relaxation) shape() lattice.Shape {
	shape := lattice.Shape{Steps: r.grid.steps, Costs: r.costs, Stride: r.stride}
	for job, shortest := range r.grid.shortest {
		tooLate, _ := slices.BinarySearch(r.costs[job*r.stride:][:r.grid.horizon+1], int32(r.Limit(r.goal())))
		shape.Latest = append(shape.Latest, max(0, tooLate-1))
		if shape.Optional = append(shape.Optional, r.jobs[job].Weight == 0); !shape.Optional[job] {
			shape.EarliestEnd += shortest
		}
	}
	return shape
}

// evaluate fills the table at the given prices, which it may clamp, and returns
// their sum. The bound is that sum plus the cheapest path.
func (r *relaxation) evaluate(prices []float64) (sum int64, open bool) {
	if r.table == nil {
		r.table = lattice.NewTable(r.lattice)
	}
	for job := range prices {
		if r.jobs[job].Weight == 0 {
			prices[job] = min(prices[job], 0)
		}
	}
	sum = r.roundPrices(r.table.Prices, prices)
	if !r.table.Fill(r.host) {
		return 0, false
	}
	r.passes++
	// Deleted paths cost at least the goal, so no more than that is proved.
	if value := min(sum+int64(r.table.Least()), r.Limit(r.goal())); value > r.value {
		r.value = value
		copy(r.prices, prices)
	}
	return sum, r.gap() > 0
}

// ascend takes steps towards better prices: up for a job that the cheapest path
// leaves out, and down for one that it repeats.
func (r *relaxation) ascend(steps int) (open bool) {
	for range steps {
		if _, open := r.evaluate(r.climb.Point); !open {
			return false
		}
		var spare []int32
		if len(r.recent) == recentPaths {
			spare, r.recent = r.recent[0], r.recent[1:]
		}
		path := r.table.Path(spare[:0])
		r.recent = append(r.recent, path)
		r.countMissing(path)
		if slices.Min(r.slope) >= 0 {
			if whole := r.completed(path); r.cost(whole) < r.cutoff(r.host) {
				r.offer(r.host, whole, rulePathBound)
			}
		}
		for job, slope := range r.slope {
			if r.jobs[job].Weight == 0 && slope > 0 && r.climb.Point[job] == 0 {
				r.slope[job] = 0 // its price can go no higher
			}
		}
		r.climb.Step(r.slope)
	}
	return r.gap() > 0
}

// countMissing sets each job's slope to 1 less its visits.
func (r *relaxation) countMissing(path []int32) {
	for job := range r.slope {
		r.slope[job] = 1
	}
	for _, job := range path {
		r.slope[job]--
	}
}

// thin deletes what cannot beat the goal at the best prices.
func (r *relaxation) thin() (open bool) {
	sum, open := r.evaluate(r.prices)
	limit := r.Limit(r.goal()) - sum
	if open && int64(r.table.Least()) >= limit {
		r.value, open = limit+sum, false // another thread has just lowered the goal
	}
	return open && r.adopt(r.table.Thin(r.host, int32(limit)))
}

func (r *relaxation) adopt(l *lattice.Lattice) (open bool) {
	if l != nil {
		r.lattice, r.table = l, nil
	}
	return l != nil
}

// refine has paths remember a few jobs that they often repeat or leave out, if
// those can run only in so short a stretch that the lattice hardly grows.
func (r *relaxation) refine() (open bool) {
	const mostJobs, mostGrowth, leastStraying, mostWork = 3, 0.25, 0.15, 600_000
	r.host.Charge(ruleRefine)
	straying, refined := make([]float64, len(r.jobs)), 0
	for _, path := range r.recent {
		r.countMissing(path)
		for job, missing := range r.slope {
			if missing < 0 || missing > 0 && r.jobs[job].Weight > 0 {
				straying[job] += 1 / float64(len(r.recent))
			}
		}
	}
	for job, growth := range r.lattice.Growth() {
		if !r.once[job] && growth < mostGrowth && straying[job] > leastStraying && refined < mostJobs && r.lattice.Work() < mostWork {
			r.once[job], refined = true, refined+1
			if !r.adopt(r.lattice.Split(r.host, job, r.jobs[job].Weight > 0)) || !r.thin() {
				return false
			}
		}
	}
	return true
}

// A guide is a table at the best prices, which bounds the completions of any sequence.
type guide struct {
	*lattice.Table
	*grid
	allPrices int64
}

// guide returns nil if the node is not open. The table is the guide's from then on.
func (r *relaxation) guide() *guide {
	sum, open := r.evaluate(r.prices)
	if !open {
		return nil
	}
	g := &guide{r.table, r.grid, sum}
	r.table = nil
	return g
}

// value is the scaled bound at the start.
func (g *guide) value() int64 { return g.allPrices + int64(g.Least()) }
