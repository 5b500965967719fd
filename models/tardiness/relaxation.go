package tardiness

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/ascent"
)

// A basis is what the time-indexed bound knows at one node:
//
//	cost ≥ Σ prices + machines × the cheapest path, less the prices along it.
//
// It does not change once a node has left it to its children.
type basis struct {
	*grid
	network *network
	prices  []float64 // the best found, scaled
	value   int64     // the bound at those, scaled
	paths   [][]node  // to start a master from
}

// A relaxation improves a basis, on one thread. Its methods report whether the
// node is still open: false if the bound reaches the goal or the search stops.
type relaxation struct {
	basis
	host    *engine.Host
	rounded []int64 // the prices last evaluated, and a zero for the hubs
	values  []int64 // by node, at those
	passes  int
}

func (b *basis) resume(host *engine.Host) *relaxation {
	r := &relaxation{basis: *b, host: host, rounded: make([]int64, len(b.prices)+1)}
	r.prices = slices.Clone(b.prices)
	return r
}

func (b *basis) bound() int64 { return b.Unscaled(b.value) }

func (r *relaxation) goal() int64 { return min(r.host.Cutoff(), r.ceiling) }

// gap is how far the scaled bound is from closing the node.
func (r *relaxation) gap() int64 { return r.Limit(r.goal()) - r.value }

// evaluate fills in the values at some prices, and returns the bound that they give.
func (r *relaxation) evaluate(prices []float64) (value int64, open bool) {
	value = r.outside << r.Scale
	for job, price := range prices {
		if r.lengths[job] > 0 && !math.IsNaN(price) {
			r.rounded[job] = int64(math.Round(min(max(price, -r.dearest), r.dearest)))
		}
		value += r.rounded[job]
	}
	r.values = slices.Grow(r.values[:0], len(r.network.nodes))[:len(r.network.nodes)]
	r.network.fill(r.values, r.rounded)
	r.passes++
	// Deleted paths cost at least the goal, so no more than that is proved.
	if value += int64(r.machines) * min(r.values[0], unreachable/int64(r.machines)); value > r.value {
		r.value = min(value, r.Limit(r.goal()))
		copy(r.prices, prices)
	}
	return value, r.gap() > 0 && r.host.Continue()
}

// thin deletes what cannot beat the goal at the best prices, even if the other
// machines all take the cheapest path.
func (r *relaxation) thin() (open bool) {
	value, open := r.evaluate(r.prices)
	if open {
		r.network = r.network.thin(r.values, r.rounded, r.values[0]+r.Limit(r.goal())-value)
	}
	return open
}

// ascend takes steps towards better prices, and keeps the latest paths.
func (r *relaxation) ascend(climb *ascent.Climb, steps int) (open bool) {
	r.host.SetPhase(fmt.Sprintf("pricing jobs, pass %d, %s arcs", r.passes+1, format.Short(len(r.network.arcs))))
	slope := make([]float64, len(r.prices))
	for range steps {
		if _, open := r.evaluate(climb.Point); !open {
			return false
		}
		path := r.network.trace(r.values, r.hub())
		r.paths = append(r.paths[max(0, len(r.paths)-4*len(slope)):], path)
		for job, length := range r.lengths {
			slope[job] = float64(min(length, 1))
		}
		for _, here := range path {
			slope[here.job] -= float64(r.machines)
		}
		climb.Step(slope)
	}
	return true
}

// marginalCosts guesses each job's price from a good order: its own cost, and the
// delay that it causes the late jobs after it.
func (s *shop) marginalCosts(jobs order) []float64 {
	prices := make([]float64, len(jobs))
	for _, lane := range s.lanes(jobs) {
		starts, free := make([]int64, len(lane)), []int64{0}
		for i, job := range lane {
			starts[i] = place(free, &s.jobs[job])
		}
		var behind int64
		for i, index := range slices.Backward(lane) {
			job := &s.jobs[index]
			cost := job.costFrom(starts[i])
			prices[index] = float64(cost) + float64(behind)*float64(job.Processing)
			if behind += job.Weight * min(cost, 1); starts[i] == job.Release {
				behind = 0
			}
		}
	}
	return prices
}
