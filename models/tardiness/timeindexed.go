package tardiness

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/sparse"
)

// The time-indexed bound lets every machine take the cheapest path through the jobs and their start
// times. Jobs may repeat or be missing, and a path earns a job's price (its Lagrange multiplier) at
// each visit (van den Akker, Hurkens and Savelsbergh 2000):
//
//	cost ≥ Σ prices + machines × min over paths of (weighted tardiness − prices along the path).
//
// It is valid at any prices, because each machine of a schedule takes some path, and together they
// earn each price once.
type (
	relaxation = timeindexed.Relaxation[*sparse.Graph, *sparse.Table]
	dual       = timeindexed.Dual[*sparse.Graph]
)

// newRelaxation returns the root's relaxation, in the graph where any job may follow any other. It
// returns nil if the search stops.
func newRelaxation(host *engine.Host, s *roundedShop, from tableStart) *relaxation {
	starts := s.starts(from.spans, s.cutoff(host), host.Continue)
	if starts == nil {
		return nil
	}
	graph := sparse.New(s.shape(starts), host.Continue)
	if graph == nil {
		return nil
	}
	problem := &timeindexed.Problem{
		Grid: s.Grid, Rule: ruleTimeIndexed, Machines: s.machines, Cutoff: s.cutoff,
		RecentPaths: 4*len(s.jobs) + 1, // the first master has a few columns for each row
	}
	prices := slices.Clone(from.prices)
	for job, length := range s.lengths {
		prices[job] = s.Price(prices[job])
		problem.Optional = append(problem.Optional, length == 0)
		if length == 0 {
			problem.Offset += s.Scaled(s.jobs[job].costFrom(0))
		}
	}
	step := from.error*slices.Max(prices) + s.Price(float64(s.Unit))
	return timeindexed.New(host, problem, graph, prices, step)
}

// A tableStart is what is known before a table is built.
type tableStart struct {
	spans  [][]span  // by job: they hold its start in every order that beats the incumbent
	prices []float64 // an estimate, unscaled
	error  float64   // as a fraction of the highest price; on the benchmark suites it is seldom much more
}

// startFromOrder estimates each job's price from a good order: its own cost, and the delay that it
// causes the late jobs after it.
func (s *shop) startFromOrder(jobs order) tableStart {
	prices := make([]float64, len(jobs))
	for _, sequence := range s.sequences(jobs) {
		starts, free := make([]int64, len(sequence)), []int64{0}
		for i, job := range sequence {
			starts[i] = place(free, &s.jobs[job])
		}
		var behind int64 // the weight of the late jobs that follow without a break
		for i, index := range slices.Backward(sequence) {
			job := &s.jobs[index]
			cost := job.costFrom(starts[i])
			prices[index] = float64(cost) + float64(behind)*float64(job.Processing)
			behind += job.Weight * min(cost, 1)
			if starts[i] == job.Release {
				behind = 0
			}
		}
	}
	return tableStart{spans: s.allStarts(), prices: prices, error: 0.05}
}

// A costToGo is the time-indexed bound at the root's prices, for the tree of orders.
type costToGo struct {
	*roundedShop
	prices      []int64             // for a job that is not in the graph, its minimum cost
	completions []sparse.Completion // by time
}

// completionBytes is the size of a [sparse.Completion].
const completionBytes = 24

// newCostToGo returns nil if the root is not open.
func newCostToGo(host *engine.Host, r *relaxation, s *roundedShop) *costToGo {
	graph := sparse.New(s.shape(r.Graph.Starts()), host.Continue) // with all idle nodes back
	if graph == nil {
		return nil
	}
	r.SetGraph(graph)
	table, prices, open := r.TakeTable()
	if !open {
		return nil
	}
	c := &costToGo{roundedShop: s, prices: prices, completions: table.Completions()}
	for job, length := range s.lengths {
		if length == 0 {
			c.prices[job] = s.Scaled(s.jobs[job].costFrom(0))
		}
	}
	return c
}

// bound applies the argument of the time-indexed bound to the jobs that remain:
//
//	cost so far + Σ their prices + Σ over machines of the cheapest path from when it is free.
func (c *costToGo) bound(cost, prices int64, free []int64) int64 {
	value, most := c.Scaled(cost)+prices, timeindexed.Unreachable/int64(len(free))
	for _, time := range free {
		value += min(c.completions[time/c.Unit].Value, most)
	}
	return c.Unscaled(value)
}
