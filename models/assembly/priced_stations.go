package assembly

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
)

// These were tuned on the Tonge and Wee-Mag lines, and on random ones.
const (
	// A search's turn ends after turnWork, or when it has twice as many open nodes as the search from the other
	// end, and headStart more.
	turnWork, headStart = 1 << 20, 1 << 12
	// A search promises to end while it has up to promisingNodes open, or up to openPerVisit for each that it
	// has visited. Its work then counts for only 1/promisingBoost against the budget.
	promisingNodes, openPerVisit, promisingBoost = 400_000, 8, 10
	// After a success the next cycle time is shorter by 1/longStepShare, for sweeps up to longStepWidth. So the
	// number of steps does not depend on the unit of time.
	longStepShare, longStepWidth = 128, 32
	// The lower bound gets 1/lowerBoundShare of the budget, and each of its steps is 1/lowerStepShare of the gap.
	lowerBoundShare, lowerStepShare = 2, 4
	// An end that was abandoned is tried again at a cycle time that is shorter by 1/retryShare.
	retryShare = 32
)

// pricedStations is the rule priced-stations: one attempt to beat the incumbent, and a smaller one to raise
// the lower bound.
type pricedStations struct {
	*line
	upper, lower *pricedAttempt // or nil
	longStep     bool           // the next upper attempt takes one
	prices       []int16        // by task: those of the last root, from which the next starts
	maxCycle     map[bool]int64 // by whether a search goes backwards: the longest that is worth one
}

// A pricedAttempt decides one cycle time, by a [pricedSearch] from each end of the line. One end often has
// a hundred times as many nodes as the other.
type pricedAttempt struct {
	cycle    int64
	searches []*pricedSearch // those that are not abandoned
}

// newPricedStations needs a worker for every task.
func newPricedStations(l *line) *pricedStations {
	p := &pricedStations{line: l, maxCycle: map[bool]int64{false: l.longest, true: l.longest}}
	least := l.minTimes()
	total := float64(sum(least)) + epsilon
	for _, time := range least {
		p.prices = append(p.prices, int16(priceScale*float64(time)/total))
	}
	return p
}

// improve spends a budget of work, and returns the lower bound, which it may have raised.
func (p *pricedStations) improve(host *engine.Host, best *knownLine, lowerBound, budget int64) int64 {
	host.Charge(rulePricedStations)
	defer host.Charge(engine.NoRule)
	lowerBound = p.beatIncumbent(host, best, lowerBound, budget)
	if a := p.upper; a != nil && a.cycle == best.cycle-1 {
		for _, s := range a.searches {
			s.save(host)
		}
	}
	return p.raiseBound(host, best, lowerBound, budget/lowerBoundShare)
}

// promising reports whether the attempt to beat the incumbent is likely to end before the tree would.
func (p *pricedStations) promising() bool {
	if p.upper == nil || len(p.upper.searches) == 0 {
		return false
	}
	s, _ := p.upper.leader()
	return s.openCount() <= max(promisingNodes, openPerVisit*s.visited)
}

func (p *pricedStations) beatIncumbent(host *engine.Host, best *knownLine, lowerBound, budget int64) int64 {
	for budget > 0 && lowerBound < best.cycle {
		trial := best.cycle - 1
		if a := p.upper; a == nil || a.cycle > trial || a.cycle < trial && !a.isNarrow() {
			if p.longStep {
				trial = max(lowerBound, trial-trial/longStepShare)
			}
			p.replace(host, &p.upper, p.newAttempt(trial))
			p.longStep = false
		}
		if len(p.upper.searches) == 0 {
			break
		}
		boost := int64(1)
		if p.promising() {
			boost = promisingBoost
		}
		outcome, work := p.advance(host, p.upper, best, budget*boost)
		budget -= ceilDiv(work, boost)
		switch outcome {
		case dfs.Found:
			p.longStep = true
		case dfs.Exhausted:
			lowerBound = max(lowerBound, p.upper.cycle+1)
			p.replace(host, &p.upper, nil)
		case dfs.Interrupted:
			return lowerBound
		case dfs.OutOfBudget:
		}
	}
	return lowerBound
}

func (p *pricedStations) raiseBound(host *engine.Host, best *knownLine, lowerBound, budget int64) int64 {
	for budget > 0 && lowerBound < best.cycle-1 {
		if a := p.lower; a == nil || a.cycle < lowerBound || a.cycle >= best.cycle-1 {
			p.replace(host, &p.lower, p.newAttempt(lowerBound+(best.cycle-lowerBound-1)/lowerStepShare))
		}
		if len(p.lower.searches) == 0 {
			break
		}
		outcome, work := p.advance(host, p.lower, best, budget)
		if budget -= work; outcome == dfs.Exhausted {
			lowerBound = p.lower.cycle + 1
		} else if outcome == dfs.Interrupted {
			break
		}
	}
	return lowerBound
}

func (p *pricedStations) newAttempt(cycle int64) *pricedAttempt {
	a := &pricedAttempt{cycle: cycle}
	for _, backwards := range []bool{false, true} {
		if cycle <= p.maxCycle[backwards] {
			s := newPricedSearch(p.line, backwards, cycle)
			s.add(s.root())
			a.searches = append(a.searches, s)
		}
	}
	return a
}

// replace releases the memory of an attempt, and puts the next in its place.
func (*pricedStations) replace(host *engine.Host, place **pricedAttempt, next *pricedAttempt) {
	if *place != nil {
		for _, s := range (*place).searches {
			host.Release(s.reserved)
		}
	}
	*place = next
}

// advance gives the attempt's leader one turn, and reports its outcome to the engine.
func (p *pricedStations) advance(
	host *engine.Host, a *pricedAttempt, best *knownLine, budget int64,
) (outcome dfs.Outcome, work int64) {
	s, maxOpen := a.leader()
	s.startFrom(p.prices)
	host.SetPhase(fmt.Sprintf("pricing stations at a cycle time of %d", a.cycle))
	before := s.work
	outcome = s.run(host, before+min(budget, turnWork), maxOpen)
	for place := 0; place < int(p.tasks) && len(s.expanded) > 0; place++ {
		p.prices[s.original.sorted[place]] = s.expanded[0].prices[place]
	}
	switch {
	case outcome == dfs.Found:
		best.offer(host, p.line, s.found, rulePricedStations)
	case outcome == dfs.Exhausted:
		host.RaiseBound(a.cycle+1, rulePricedStations)
	case s.abandoned:
		host.Release(s.reserved)
		p.maxCycle[s.backwards] = min(p.maxCycle[s.backwards], a.cycle-1-a.cycle/retryShare)
		a.searches = slices.DeleteFunc(a.searches, func(other *pricedSearch) bool { return other == s })
	}
	return outcome, s.work - before
}

// leader returns the search with the fewest open nodes, and how many it may get in its turn. There must be one.
func (a *pricedAttempt) leader() (leader *pricedSearch, maxOpen int64) {
	if len(a.searches) == 1 {
		return a.searches[0], math.MaxInt64
	}
	leader, other := a.searches[0], a.searches[1]
	if other.openCount() < leader.openCount() {
		leader, other = other, leader
	}
	return leader, 2*other.openCount() + headStart
}

func (a *pricedAttempt) isNarrow() bool {
	return len(a.searches) > 0 &&
		!slices.ContainsFunc(a.searches, func(s *pricedSearch) bool { return s.width > longStepWidth })
}
