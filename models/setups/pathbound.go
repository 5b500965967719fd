package setups

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// The path bound is the time-indexed relaxation of Tanaka and Araki (2013). A path is a sequence in
// which jobs may repeat or be missing, and earns a job's price (its Lagrange multiplier) at each
// visit:
//
//	cost ≥ Σ prices + min over paths of (weighted tardiness − prices along the path).
//
// It is valid at any prices, because every sequence is a path, and earns each price once. A sequence
// is truncated after its last weighted job, which changes no cost. So the zero-weight jobs are
// optional, and their prices are never positive.
type (
	relaxation = timeindexed.Relaxation[*dense.Graph, *dense.Table]
	dual       = timeindexed.Dual[*dense.Graph]
)

const (
	// maxArcs keeps a pass over the first graph to some tens of milliseconds.
	maxArcs = 24 << 20
	// recentPaths approximate the fractional solution. They are about two rounds' worth.
	recentPaths = 80
	// A grid that rounds has at least minCoarseTimesPerJob, memory allowing. An exact one may be exactGridWorth
	// times as large, since it allows windows.
	minCoarseTimesPerJob, exactGridWorth = 192, 3
)

// roundForPaths returns the machine on the grid of a graph of at most the given size, or nil.
func roundForPaths(m *machine, bytes int64) *roundedMachine {
	const minArcsPerSlot = 64 // so that few jobs do not get a huge horizon
	n := len(m.jobs)
	slots := min(bytes/dense.Bytes(n, n*n), maxArcs/int64(n*max(n, minArcsPerSlot)))
	size := timeindexed.Size{Max: (slots - 2) * dense.Width, Coarse: coarseTimes}
	if !m.keepsWindows {
		// The more jobs there are, the more a closer bound is worth. The unit of time has no say in that.
		enough := int64(n * max(minCoarseTimesPerJob, n*n/4))
		size.Max, size.Coarse = min(size.Max, exactGridWorth*enough), min(size.Coarse, enough)
		if n <= maxLevelJobs { // the level search then has to close what rounding loses
			size.Coarse = min(2*coarseTimes, enough)
		}
	}
	return round(m, size)
}

// workingBytes returns the memory for work on a graph: its table, and a reduction or a split.
func workingBytes(graph *dense.Graph) int64 { return 3 * graph.Bytes() }

// graphBytes returns the memory for one graph. There are several at the root, and in each thread.
func graphBytes(host *engine.Host) int64 {
	free, _ := host.Memory()
	return free / int64(4+2*min(host.Threads(), guaranteedThreads))
}

// newRelaxation returns the root's relaxation, and the bytes that it has reserved for its costs. It
// returns nil if no useful graph fits in memory, or the search stops.
func newRelaxation(host *engine.Host, m *machine, known sequence) (r *relaxation, reserved int64) {
	rounded := roundForPaths(m, graphBytes(host))
	if rounded == nil {
		return nil, 0
	}
	if !host.Reserve(rounded.bytes(len(m.jobs))) {
		return nil, 0
	}
	prices := m.marginalCosts(known)
	if !rounded.fill(m, m.cutoff(host), prices, host.Continue) {
		return nil, 0
	}
	problem := &timeindexed.Problem{
		Grid: rounded.Grid, Rule: rulePathBound, Machines: 1, Cutoff: m.cutoff, RecentPaths: recentPaths,
		Offer: func(host *engine.Host, path timeindexed.Path) {
			if whole := m.completed(path.Jobs()); m.cost(whole) < m.cutoff(host) {
				m.offer(host, whole, rulePathBound)
			}
		},
	}
	shape := dense.Shape{Steps: rounded.steps, Costs: rounded.costs, Stride: rounded.stride}
	limit := int32(rounded.Limit(m.cutoff(host)))
	for job := range m.start {
		prices[job] = rounded.Price(prices[job])
		// A job cannot end where it alone would cost the cutoff.
		tooLate, _ := slices.BinarySearch(rounded.costsOf(job)[:rounded.Horizon+1], limit)
		shape.Latest = append(shape.Latest, max(0, tooLate-1))
		shape.Optional = append(shape.Optional, m.jobs[job].Weight == 0)
		if m.jobs[job].Weight > 0 {
			shape.EarliestEnd += rounded.shortest[job]
		}
	}
	problem.Optional = shape.Optional
	const guessError = 0.1 // of the highest price; on the benchmark suites it is seldom much more
	step := guessError*slices.Max(prices) + rounded.Price(1)
	return timeindexed.New(host, problem, dense.New(shape), prices, step), rounded.bytes(len(m.jobs))
}

// resume continues from a dual, with additional branches.
func resume(host *engine.Host, from *dual, branches ...timeindexed.Branch) *relaxation {
	r := timeindexed.Resume(host, from, branches...)
	r.RestartAscent()
	return r
}

// The limits on the jobs that refine takes, tuned on the benchmark suites. Each job can double the
// graph, and so the time of every pass below the node.
const (
	maxRefined       = 3       // at one node
	maxGrowth        = 0.25    // of the graph, for one job
	minViolationRate = 0.15    // the fraction of recent paths that repeat or miss the job
	maxPassWork      = 600_000 // rough processor cycles
)

// refine makes paths track a few jobs that they often repeat or omit, if those can run only in so
// short a time range that the graph hardly grows. No sequence is lost.
func refine(host *engine.Host, r *relaxation) (open bool) {
	host.Charge(ruleRefine)
	defer host.Charge(rulePathBound)
	violations, refined := violationRates(r), 0
	for job, growth := range r.Graph.Growth() {
		if refined == maxRefined || r.Graph.Work() >= maxPassWork {
			break
		}
		if r.Graph.VisitsOnce(job) || growth >= maxGrowth || violations[job] <= minViolationRate {
			continue
		}
		refined++
		if !visitOnce(host, r, job) {
			return false
		}
	}
	return true
}

// refineAgain repeats the refinements that a node had when it was saved, until one closes it.
func refineAgain(host *engine.Host, r *relaxation, jobs []int) {
	host.Charge(ruleRefine)
	defer host.Charge(rulePathBound)
	for _, job := range jobs {
		if r.Graph.Work() >= 2*maxPassWork || !r.Graph.VisitsOnce(job) && !visitOnce(host, r, job) {
			return
		}
	}
}

func visitOnce(host *engine.Host, r *relaxation, job int) (open bool) {
	graph, finished := r.Graph.VisitOnce(host, job, !r.Optional[job])
	if finished {
		r.SetGraph(graph)
	}
	return finished && r.Reduce()
}

// violationRates returns, for each job, the fraction of the recent paths that visit it more or less
// often than a sequence may.
func violationRates(r *relaxation) []float64 {
	shares, visits := make([]float64, len(r.Prices)), make([]int, len(r.Prices))
	for _, path := range r.Recent {
		clear(visits)
		for _, visit := range path {
			visits[visit.Job]++
		}
		for job, count := range visits {
			if count > 1 || count == 0 && !r.Optional[job] {
				shares[job] += 1 / float64(len(r.Recent))
			}
		}
	}
	return shares
}

// A costToGo is a table at the best prices. It bounds all completions of a prefix that ends in one of
// its cells, by the argument of the path bound on the jobs that remain:
//
//	cost ≥ cost so far + Σ prices of the remaining jobs + the minimum value of a path onward.
type costToGo struct {
	*dense.Table
	*timeindexed.Grid
	allPrices int64
}

// newCostToGo returns nil if the node is not open.
func newCostToGo(r *relaxation) *costToGo {
	table, prices, open := r.TakeTable()
	if !open {
		return nil
	}
	c := &costToGo{Table: table, Grid: r.Grid}
	for _, price := range prices {
		c.allPrices += price
	}
	return c
}

// atStart is the scaled bound of the empty prefix.
func (c *costToGo) atStart() int64 { return c.allPrices + int64(c.Values[dense.Start]) }

// base is the part of a prefix's scaled bound that does not depend on the onward path.
func (c *costToGo) base(p *prefix) int64 { return c.Scaled(p.cost) + c.allPrices - p.earned }

// bound returns the lower bound of a prefix that has its cell.
func (c *costToGo) bound(p *prefix) int64 {
	onward := int64(c.Values[p.cell]) - c.Visit(p.cell).Cost + int64(c.Prices[p.job])
	return c.Unscaled(c.base(p) + onward)
}

// enter places a prefix, which is one job longer than another, in a cell.
func (c *costToGo) enter(p, shorter *prefix, cell dense.Cell) {
	p.cell, p.earned = cell, shorter.earned+int64(c.Prices[p.job])
}
