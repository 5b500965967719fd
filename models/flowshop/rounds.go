package flowshop

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
)

// rounds is the state of the work beside the tree: ever wider beams, and ever
// more careful bounds at the root.
type rounds struct {
	width     int
	rootSteps int
	fruitless int // rounds since the last that found a better sequence
	random    *rand.Rand
}

const (
	// The first round does about this many operations, a few milliseconds' worth.
	firstRoundWork = 2e7
	firstWidth     = 32
	// A wider beam would take too long between two pause points.
	widestBeam                     = 1 << 19
	fewestRootSteps, mostRootSteps = 16, 512
)

// firstRound runs all that comes before the tree.
func (m *model[T]) firstRound(host *engine.Host) {
	if m.uses[ruleShortestFirst] {
		host.Offer(m.shortestFirst(), ruleShortestFirst)
	}
	if m.uses[ruleNEH] {
		host.Charge(ruleNEH)
		host.SetPhase("inserting jobs")
		host.Offer(m.neh(host), ruleNEH)
	}
	m.rounds.width = min(max(int(firstRoundWork/m.beamWork(1)), 1), firstWidth)
	if m.uses[ruleBeam] {
		m.beamRound(host)
	} else if best, ok := host.Best().(sequence); ok {
		m.polish(host, best)
	}
	m.boundRoot(host)
}

// Improve implements [engine.Improver].
func (m *model[T]) Improve(host *engine.Host) (nodes int64, again bool) {
	r := &m.rounds
	if r.width *= 2; r.width <= 1024 {
		r.width *= 2
	}
	r.width = min(r.width, widestBeam)
	if m.uses[ruleBeam] {
		m.beamRound(host)
	}
	m.boundRoot(host)
	// Up to some 25 jobs the tree can be finished and deserves most of the time;
	// far beyond, it gets a share only as the beams stop paying.
	treeShare := max(8*math.Pow(20/float64(m.jobs), 6), 1.0/64) * math.Exp2(float64(r.fruitless))
	return int64(min(treeShare*float64(r.width*m.jobs), 1e15)), m.uses[ruleBeam] || m.tariffs != nil && r.width < widestBeam
}

func (m *model[T]) beamWork(width int) float64 {
	return float64(width) * float64(m.jobs) * float64(m.jobs*m.machines+4000)
}

func (m *model[T]) beamRound(host *engine.Host) {
	// Leave half of the free memory to the tree, and keep origins within 32 bits.
	free, _ := host.Memory()
	bytes := beamBytes(m.jobs, m.machines)
	width := max(1, min(int64(m.rounds.width), free/2/bytes, math.MaxUint32/int64(m.jobs)))
	if host.Reserve(width * bytes) {
		defer host.Release(width * bytes)
	} else {
		width = 1
	}
	m.rounds.width = int(width)
	before := host.Cutoff()
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	if order := newBeam(newGuide(m.shop, m.rounds.random), int(width)).run(host); order != nil {
		host.Offer(order, ruleBeam)
		m.polish(host, order)
	}
	if m.rounds.fruitless++; host.Cutoff() < before {
		m.rounds.fruitless = 0
	}
}

func (m *model[T]) polish(host *engine.Host, order sequence) {
	if host.Enabled(ruleLocalSearch) {
		host.Charge(ruleLocalSearch)
		host.SetPhase("local search")
		host.Offer(m.localSearch(host, order), ruleLocalSearch)
	}
}

// boundRoot solves the root's relaxation, if a small part of this round's effort
// buys several times the steps that it has had so far.
func (m *model[T]) boundRoot(host *engine.Host) {
	steps := int(min(m.beamWork(m.rounds.width)/m.stepWork(m.jobs)/8, mostRootSteps))
	if m.tariffs == nil || steps < max(fewestRootSteps, 3*m.rounds.rootSteps) || !host.Reserve(m.relaxationBytes(m.jobs)) {
		return
	}
	defer host.Release(m.relaxationBytes(m.jobs))
	m.rounds.rootSteps = steps
	host.Charge(rulePositionBound)
	host.SetPhase("bounding the root")
	front, jobs := make([]T, m.machines), m.shortestFirst()
	if t := newRelaxation(m.shop, m.jobs).solve(front, jobs, steps, host.Continue); t != nil {
		host.RaiseBound(positionBound(t, front, jobs), rulePositionBound)
	}
}
