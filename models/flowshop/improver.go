package flowshop

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// An improver does the work before and beside the tree, in rounds: ever wider beams, and ever
// more careful bounds at the root. It is paced by counts and never by the clock, so that one
// thread is reproducible.
type improver[T simd.Int] struct {
	shop       *shop[T]
	uses       [ruleCount]bool
	boundsRoot bool // by the position bound
	random     *rand.Rand

	width     int
	rootSteps int
	rootDual  atomic.Pointer[dual] // the latest, for the root's working
	fruitless int                  // rounds since the last that found a better sequence
}

// These are fitted values, for how soon a good sequence and then a proof arrive.
const (
	// The first round does about this many operations, a few milliseconds' worth.
	firstRoundWork = 2e7
	firstWidth     = 32
	// Up to this width a round is so short that the next may be four times as wide, not twice.
	narrowBeam = 1024
	// A wider beam would take too long between two pause points.
	widestBeam = 1 << 19
	// What selecting and copying a beam's node costs, in operations.
	beamNodeOverhead = 4000

	// The root's relaxation gets one part in rootShare of a round's work. It is solved again
	// only when that buys rootGrowth times the steps, as a few more would not move the bound.
	rootShare, rootGrowth          = 8, 3
	fewestRootSteps, mostRootSteps = 16, 512

	// With usualJobs, the tree gets usualTreeShare nodes for each of the beam's. Up to some
	// 25 jobs it can be finished and deserves most of the time, so the share falls steeply.
	usualJobs, usualTreeShare, treeSharePower = 20, 8, 6
	leastTreeShare                            = 1.0 / 64
)

// firstRound runs all that comes before the tree.
func (r *improver[T]) firstRound(host *engine.Host) {
	if r.uses[ruleShortestFirst] {
		host.Offer(r.shop.shortestFirst(), ruleShortestFirst)
	}
	if r.uses[ruleNEH] {
		host.Charge(ruleNEH)
		host.SetPhase("inserting jobs")
		host.Offer(neh(r.shop, host), ruleNEH)
	}
	r.width = min(max(int(firstRoundWork/r.beamWork(1)), 1), firstWidth)
	if r.uses[ruleBeam] {
		r.runBeam(host)
	} else if best, ok := host.Best().(sequence); ok {
		r.runLocalSearch(host, best)
	}
	r.boundRoot(host)
}

// Improve implements [engine.Improver].
func (r *improver[T]) Improve(host *engine.Host) (nodes int64, again bool) {
	r.width *= 2
	if r.width <= narrowBeam {
		r.width *= 2
	}
	r.width = min(r.width, widestBeam)
	if r.uses[ruleBeam] {
		r.runBeam(host)
	}
	r.boundRoot(host)

	const mostNodes = 1e15 // within an int64
	share := max(usualTreeShare*math.Pow(usualJobs/float64(r.shop.jobs), treeSharePower), leastTreeShare)
	share *= math.Exp2(float64(r.fruitless)) // the tree takes over as the beams stop paying
	nodes = int64(min(share*float64(r.width*r.shop.jobs), mostNodes))
	return nodes, r.uses[ruleBeam] || r.boundsRoot && r.width < widestBeam
}

// beamWork is about the operations in a beam search of that width.
func (r *improver[T]) beamWork(width int) float64 {
	return float64(width) * float64(r.shop.jobs) * float64(r.shop.jobs*r.shop.machines+beamNodeOverhead)
}

func (r *improver[T]) runBeam(host *engine.Host) {
	// Leave half of the free memory to the tree, and keep origins within 32 bits.
	free, _ := host.Memory()
	bytes := beamBytes(r.shop.jobs, r.shop.machines)
	width := max(1, min(int64(r.width), free/2/bytes, math.MaxUint32/int64(r.shop.jobs)))
	if host.Reserve(width * bytes) {
		defer host.Release(width * bytes)
	} else {
		width = 1
	}
	r.width = int(width)
	before := host.Cutoff()
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	if order := newBeamSearch(newEvaluation(r.shop, r.random), r.width).run(host); order != nil {
		host.Offer(order, ruleBeam)
		r.runLocalSearch(host, order)
	}
	r.fruitless++
	if host.Cutoff() < before {
		r.fruitless = 0
	}
}

func (r *improver[T]) runLocalSearch(host *engine.Host, order sequence) {
	if host.Enabled(ruleLocalSearch) {
		host.Charge(ruleLocalSearch)
		host.SetPhase("local search")
		host.Offer(localSearch(r.shop, host, order), ruleLocalSearch)
	}
}

// boundRoot solves the root's relaxation, if this round's work buys enough steps.
func (r *improver[T]) boundRoot(host *engine.Host) {
	s := r.shop
	steps := int(min(r.beamWork(r.width)/stepWork(s.jobs, s.machines)/rootShare, mostRootSteps))
	if !r.boundsRoot || steps < max(fewestRootSteps, rootGrowth*r.rootSteps) {
		return
	}
	bytes := relaxationBytes(s.jobs, s.machines)
	if !host.Reserve(bytes) {
		return
	}
	defer host.Release(bytes)
	r.rootSteps = steps
	host.Charge(rulePositionBound)
	host.SetPhase("bounding the root")
	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
	front, jobs := make([]T, s.machines), s.shortestFirst()
	if d := newRelaxation(s, s.jobs).solve(front, jobs, steps, host.Continue); d != nil {
		r.rootDual.Store(&dual{d.weights, d.prices, d.base}) // a copy, so that the relaxation is freed
		host.RaiseBound(positionBound(d, front, jobs), rulePositionBound)
	}
}
