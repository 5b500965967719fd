package assembly

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
)

// rounds is the state of the work before and beside the tree. It is paced by counts
// and never by the clock, so that one thread is reproducible.
type rounds struct {
	random      *rand.Rand
	width       int
	fruitless   int   // rounds since the last that found a better line
	floor       int64 // no line has a shorter cycle
	rebalancers []*rebalancer
	refuter     *solver
	waited      bool  // the tree has had its first turn
	budget      int64 // nodes for the refuter's next round
}

// steppable is the most tasks of a line that is left to the tree, for someone to watch.
const steppable = 12

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	if slices.Max(m.leastTimes()) == never {
		host.RaiseBound(engine.Infinity, engine.NoRule)
		return
	}
	m.refuter = newSolver(m.line, &m.uses, m.trained)
	if m.refuter.restart(m.longest); m.refuter.settle() {
		m.floor = m.refuter.bound
		host.RaiseBound(m.floor, m.refuter.boundBy)
	}
	if m.uses[ruleRandomBeam] {
		m.descend(host, ruleRandomBeam, 125)
	}
	n, workers := int(m.tasks), int(m.workers)
	m.width, m.budget = 1, int64(min(n*n/8, 1000))
	for m.round(host); n > steppable && 4*m.width <= min(n*n/16, 1<<24/(n*workers*workers)); m.round(host) {
		m.width *= 4
	}
	if m.uses[ruleFailures] && n > 3*steppable {
		m.train(host)
	}
}

// Improve implements [engine.Improver]. The work beside the tree takes about half
// of the time while it finds better lines, and a fifth when it does not.
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	if m.tasks <= steppable || !m.uses[ruleBeam] && !m.uses[ruleRebalance] && !m.uses[ruleRefute] {
		return 0, false
	}
	if m.waited {
		m.width = min(m.width+m.width/2+1, 2048)
		m.round(host)
	}
	m.waited = true
	return int64(m.width) * 40 << min(m.fruitless, 2), true
}

// round gives each heuristic, and the refuter, an effort in proportion to the width.
func (m *model) round(host *engine.Host) {
	before := host.Cutoff()
	if m.uses[ruleBeam] {
		m.descend(host, ruleBeam, m.width)
	}
	if m.uses[ruleRefute] && m.tasks > steppable {
		m.refute(host)
	}
	if m.uses[ruleRebalance] && host.Best() != nil && m.width >= 16 && host.Continue() {
		host.Charge(ruleRebalance)
		host.SetPhase("rebalancing")
		for len(m.rebalancers) < 2 {
			m.rebalancers = append(m.rebalancers, newRebalancer(m, m.random.Uint64()))
		}
		host.Parallel(2, func(host *engine.Host, i int) { m.rebalancers[i].run(host, int64(m.width)*int64(30+30*i), i == 1) })
	}
	if m.fruitless++; host.Cutoff() < before {
		m.fruitless = 0
	}
}

// descend asks for ever shorter cycles, in leaps that grow while it succeeds.
func (m *model) descend(host *engine.Host, rule engine.RuleID, width int) {
	free, _ := host.Memory()
	width = int(max(1, min(int64(width), free/4/beamBytes(m.line))))
	if bytes := 2 * int64(width) * beamBytes(m.line); host.Reserve(bytes) {
		defer host.Release(bytes)
	}
	host.Charge(rule)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	seed := m.random.Uint64()
	host.Parallel(2, func(host *engine.Host, end int) {
		random := rand.New(rand.NewPCG(seed, uint64(end)))
		for leap := int64(1); leap > 0 && host.Cutoff() > m.floor && host.Continue(); {
			b := newBeam(m.line, end == 1, rule, max(m.floor, m.trialCycle(host.Cutoff())+1-leap), width, random)
			if workers := b.run(host); workers == nil {
				leap /= 4
			} else if host.Offer(workers, rule); width < 8 || b.cycle > 500 || rule == ruleRandomBeam {
				leap = max(1, min(leap*2+b.cycle/16, b.cycle/2))
			}
		}
	})
}

// refute raises the floor for as long as the budget lasts, in leaps that grow while
// they come cheap.
func (m *model) refute(host *engine.Host) {
	m.budget = min(m.budget+m.budget/2+1, 1000+40*int64(m.width))
	for budget, leap := m.budget, int64(1); budget > 0 && m.floor <= m.trialCycle(host.Cutoff()) && host.Continue(); {
		cycle := min(m.floor+leap-1, m.trialCycle(host.Cutoff()))
		host.Charge(ruleRefute)
		host.SetPhase(fmt.Sprintf("ruling out a cycle time of %d", cycle))
		allowed := budget
		if leap > 1 {
			allowed = budget/4 + 1
		}
		left := allowed
		result := m.refuter.try(host, cycle, &left)
		if budget -= allowed - left; result == refuted {
			m.floor = cycle + 1
			host.RaiseBound(m.floor, engine.NoRule)
		}
		if result == refuted && allowed-left < m.budget/32+2 {
			leap *= 2
		} else if result != refuted {
			leap = max(1, leap/4)
		}
	}
}

// train makes short searches at the trial cycle time, so that the top of the tree,
// where choices matter most, is not chosen in ignorance.
func (m *model) train(host *engine.Host) {
	host.Charge(ruleFailures)
	host.SetPhase("learning which tasks fail")
	const searches, nodes = 30, 300
	for range searches {
		budget, cycle := int64(nodes), m.trialCycle(host.Cutoff())
		if m.refuter.try(host, cycle, &budget) == refuted {
			host.RaiseBound(engine.Infinity, engine.NoRule) // nothing beats the best
			return
		}
	}
	m.trained = m.refuter.record.clone()
}
