package timeindexed

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/subgradient"
)

// A Problem is what the relaxations at all nodes of a tree have in common.
type Problem struct {
	*Grid
	Rule     engine.RuleID // that the bounds and the time are attributed to
	Machines int
	// Optional marks the jobs that a schedule's paths may leave out. Such a price is not
	// always earned back, so it must not be positive.
	Optional []bool
	Offset   int64 // a scaled cost that every schedule has, in addition to that of its paths
	// Cutoff is the cost that a schedule must stay under to be of interest. It never rises.
	Cutoff func(*engine.Host) int64
	// Offer, unless nil, is given each path of the ascent that repeats no job.
	Offer       func(*engine.Host, Path)
	RecentPaths int // how many a relaxation keeps
}

// A Dual is the best dual solution that a relaxation has found. A node passes it to its children as
// their warm start, and it does not change from then on.
type Dual[G any] struct {
	*Problem
	Graph  G
	Prices []float64 // scaled
	Value  int64     // the bound at those prices, scaled

	ascent *subgradient.Ascent
	// The path that gave the bound, unless there was none.
	cheapest Path
	noPath   bool
}

// Bound is the lower bound, in the instance's units.
func (d *Dual[G]) Bound() int64 { return d.Unscaled(d.Value) }

// A Relaxation improves a [Dual], on one thread. Its methods report whether the node
// is still open: false if the bound reaches the cutoff or the search stops.
type Relaxation[G Graph[G, T], T Table[G]] struct {
	Dual[G]
	Passes int    // of the dynamic program so far
	Path   Path   // the cheapest in the last pass
	Recent []Path // the cheapest in the last steps of the ascent, oldest first

	host     *engine.Host
	table    T
	hasTable bool
	rounded  []int64 // the prices of the last pass
	minValue int64   // the value of its cheapest path
}

// New starts a relaxation from an estimate of the scaled prices, which it keeps, and the length of
// the first step.
func New[G Graph[G, T], T Table[G]](
	host *engine.Host, problem *Problem, graph G, prices []float64, step float64,
) *Relaxation[G, T] {
	dual := Dual[G]{
		Problem: problem, Graph: graph, Prices: prices, Value: -Unreachable, ascent: subgradient.New(prices, step),
	}
	return &Relaxation[G, T]{Dual: dual, host: host, rounded: make([]int64, len(prices))}
}

// Resume continues from a dual, with additional branches. Those only remove paths, so its bound still
// holds. Call [Relaxation.RestartAscent] before any ascent.
func Resume[G Graph[G, T], T Table[G]](host *engine.Host, from *Dual[G], branches ...Branch) *Relaxation[G, T] {
	r := &Relaxation[G, T]{Dual: *from, host: host, rounded: make([]int64, len(from.Prices))}
	r.Prices = slices.Clone(from.Prices)
	for _, branch := range branches {
		if !host.Continue() {
			break // the first pass will detect it
		}
		r.Graph = r.Graph.Restrict(branch.Job, branch.Window())
	}
	return r
}

// StartFrom takes the prices of a similar problem, and what its ascent has learnt, and reduces the graph by them. If
// that closes the node, so will the next pass.
func (r *Relaxation[G, T]) StartFrom(similar *Dual[G]) {
	r.ascent = similar.ascent
	r.restorePrices(subgradient.Scaled(similar.Prices, 1/similar.Price(1)))
	r.RestartAscent()
}

// RestartAscent readies the ascent for a graph that has changed.
func (r *Relaxation[G, T]) RestartAscent() {
	const firstStep = 0.1 // of the gap, which is the most that the prices can still gain
	r.ascent = r.ascent.Restart(r.Prices, firstStep*float64(max(1, r.Gap())))
}

// SetGraph replaces the graph by one that still has a best schedule, if any beats the cutoff.
func (r *Relaxation[G, T]) SetGraph(graph G) {
	var none T
	r.Graph, r.table, r.hasTable = graph, none, false
}

// Gap returns how far the scaled bound is from pruning the node.
func (r *Relaxation[G, T]) Gap() int64 { return r.pruningBound() - r.Value }

// pruningBound returns the smallest scaled bound that prunes the node.
func (r *Relaxation[G, T]) pruningBound() int64 { return r.Limit(r.Cutoff(r.host)) }

// Evaluate returns the scaled bound at some prices, which it may clamp:
//
//	offset + Σ prices + machines × the minimum value of a path.
//
// The package comment says why it is valid. The best so far becomes the dual's.
func (r *Relaxation[G, T]) Evaluate(prices []float64) (value int64, open bool) {
	if !r.hasTable {
		r.table, r.hasTable = r.Graph.NewTable(), true
	}
	for job, optional := range r.Optional {
		if optional {
			prices[job] = min(prices[job], 0)
		}
	}
	sum := RoundPrices(r.Grid, r.rounded, prices)
	least, finished := r.table.Fill(r.host, r.rounded)
	if !finished {
		return 0, false
	}
	r.Passes++
	r.minValue, r.Path = least, nil
	if least < Unreachable {
		r.Path = r.table.CheapestPath()
	}
	machines := int64(r.Machines)
	value = r.Offset + sum + machines*min(least, Unreachable/machines)
	// A schedule whose path Reduce has deleted may cost exactly the cutoff, so no more is proved.
	if proved := min(value, r.pruningBound()); proved > r.Value {
		r.Value, r.cheapest, r.noPath = proved, r.Path, least == Unreachable
		copy(r.Prices, prices)
	}
	return value, r.Gap() > 0
}

// Reduce is reduced-cost fixing. If one machine takes a path that is worth d more than
// the cheapest, the bound rises by d, even if all the others take the cheapest. So it
// deletes what lies only on paths whose d closes the gap.
func (r *Relaxation[G, T]) Reduce() (open bool) {
	defer r.host.CountTimeAs(r.host.CountTimeAs(engine.Pricing))
	value, open := r.Evaluate(r.Prices)
	if !open {
		return false
	}
	closing := r.pruningBound()
	if value >= closing { // another thread has just lowered the cutoff
		r.Value = closing
		return false
	}
	reduced, finished := r.table.Reduce(r.host, r.minValue+closing-value)
	if finished {
		r.SetGraph(reduced)
	}
	return finished
}

// Ascend takes subgradient steps towards better prices. The subgradient is 1 minus a job's visits by
// all machines: the price rises for a job that the cheapest path omits, and falls for one that it
// repeats.
func (r *Relaxation[G, T]) Ascend(steps int) (open bool) {
	defer r.host.CountTimeAs(r.host.CountTimeAs(engine.Pricing))
	slope := make([]float64, len(r.Prices))
	for range steps {
		if _, open := r.Evaluate(r.ascent.Point); !open {
			return false
		}
		r.Recent = append(r.Recent[max(0, len(r.Recent)+1-r.RecentPaths):], r.Path)
		for job := range slope {
			slope[job] = 1
		}
		for _, visit := range r.Path {
			slope[visit.Job] -= float64(r.Machines)
		}
		if r.Offer != nil && slices.Min(slope) >= 0 {
			r.Offer(r.host, r.Path)
		}
		for job, optional := range r.Optional {
			if optional && slope[job] > 0 && r.ascent.Point[job] == 0 {
				slope[job] = 0 // its price can go no higher
			}
		}
		r.ascent.Step(slope)
	}
	return r.Gap() > 0
}

// AscendAndReduce improves the prices, and then deletes what they rule out.
func (r *Relaxation[G, T]) AscendAndReduce(steps int) (open bool) {
	if !r.Ascend(steps) {
		return false
	}
	return r.Reduce()
}

// Announce charges the thread's time to the rule, and names its phase.
func (r *Relaxation[G, T]) Announce() {
	r.host.Charge(r.Rule)
	r.host.SetPhase(fmt.Sprintf("pricing jobs, pass %d, %s", r.Passes+1, r.Graph.Size()))
}

// TakeTable gives the caller a table that is filled at the best prices, and those
// prices as they were rounded.
func (r *Relaxation[G, T]) TakeTable() (table T, prices []int64, open bool) {
	_, open = r.Evaluate(r.Prices)
	table = r.table
	r.SetGraph(r.Graph)
	return table, slices.Clone(r.rounded), open
}
