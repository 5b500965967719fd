package setups

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/lp"
	"github.com/fathom/fathom/models"
)

// A column is a sequence in which jobs may repeat or be missing. The master's
// penalties are columns with no jobs.
type column = lp.Column[[]int32]

// A master is one node's linear program: mix columns, at most one in all, so that
// each job runs once. Costs are on the grid's scale.
//
// A job may also run too often or too rarely, at a high penalty. That keeps the
// program feasible under any branching, and its duals within what pricing can hold.
type master struct {
	*lp.Program[[]int32]
	*pricer
	host    *engine.Host
	horizon int // up to which pricing looks first
	round   int
	loose   bool
}

const (
	columnsPerRound = 4
	// Only a strict pass over the whole horizon gives a bound. One in this many is
	// such a pass, so that a long node shows a rising bound and can end early.
	boundEvery = 8
)

// newColumnGrid returns nil if no useful table fits in memory.
func newColumnGrid(host *engine.Host, m *machine, known sequence) *grid {
	free, _ := host.Memory()
	n := len(m.jobs)
	free = free/int64(2*min(host.Threads(), sureThreads)) - 16*int64(n*n) // the master's inverse, and the flows
	g := newGrid(m, min(free/pricerBytes(n, 1000)*1000, math.MaxInt32/8/int64(n+1), 1<<18))
	if g == nil || !host.Reserve(g.costBytes()) {
		return nil
	}
	g.scaleFor(m, min(host.Cutoff(), m.ceiling), m.marginalCosts(known))
	return g
}

func newMaster(host *engine.Host, p *pricer, inherited []column, horizon int, pricing models.Pricing) *master {
	m := &master{
		Program: lp.New[[]int32](slices.Repeat([]float64{1}, len(p.dearest)+1), append(slices.Clone(p.dearest), 0)),
		pricer:  p, host: host, horizon: horizon, loose: pricing == models.Hybrid && host.Threads() > 1,
	}
	for job, penalty := range p.dearest {
		m.Add(column{Cost: penalty, Entries: []lp.Entry{{Row: int32(job), Value: -1}}})
	}
	for _, c := range inherited {
		m.Add(c)
	}
	return m
}

func (p *pricer) newColumn(jobs []int32) column {
	c := column{Tag: jobs, Entries: append(make([]lp.Entry, 0, len(jobs)+1), lp.Entry{Row: p.start, Value: 1})}
	time, last := 0, p.start
	for _, job := range jobs {
		time, last = time+p.steps[last][job], job
		c.Cost += float64(p.costs[int(job)*p.stride+time])
		c.Entries = append(c.Entries, lp.Entry{Row: job, Value: 1})
	}
	return c
}

func isPenalty(c *column) bool { return c.Tag == nil }

// A bounded is a node, or the whole problem where there is no tree.
type bounded interface {
	Bound() int64
	Raise(bound int64, rule engine.RuleID)
}

type wholeProblem struct {
	host  *engine.Host
	bound int64
}

func (p *wholeProblem) Bound() int64 { return p.bound }

func (p *wholeProblem) Raise(bound int64, rule engine.RuleID) {
	p.bound = max(p.bound, bound)
	p.host.RaiseBound(bound, rule)
}

// generate adds columns until none improves, or more could not change the node's
// bound. It reports false if the search stops or the bound reaches the cutoff.
//
// Pricing starts at a short horizon, which grows when it finds nothing. After two
// fruitless horizons in a row, a strict pass over the whole one has the last word.
func (m *master) generate(node bounded, ceiling int64) bool {
	m.host.Charge(ruleColumns)
	whole := m.grid.horizon
	for fruitless := 0; ; m.round++ {
		status := m.Solve(m.host.Continue)
		if node.Bound() > 0 && status == lp.Optimal && m.round > 0 && m.Unscaled(int64(m.Objective()-1e-3)+1) <= node.Bound() {
			return true
		}
		if m.Len() > 20*len(m.prices) {
			m.Trim(10*len(m.prices), isPenalty)
		}
		m.host.SetPhase(fmt.Sprintf("pricing, round %d, %s", m.round+1, models.Count(m.Len()-len(m.prices), "column")))
		horizon, loose := m.horizon, m.loose
		if fruitless >= 2 || m.round%boundEvery == boundEvery-1 || status != lp.Optimal {
			horizon, loose = whole, false
		}
		sum := m.roundPrices(m.prices, slices.Clone(m.Duals()))
		if !m.fill(m.host, horizon, loose) {
			return false
		}
		candidates, exact := m.candidates(), horizon == whole && !loose
		if exact {
			// Every sequence is a column, so this holds at any prices, in exact integers.
			goal := min(m.host.Cutoff(), ceiling)
			if node.Raise(min(goal, m.Unscaled(sum+int64(candidates[0].value))), ruleColumns); node.Bound() >= goal {
				return false
			}
		}
		switch {
		case status == lp.Optimal && m.addColumns(candidates):
			fruitless = 0
		case exact:
			return true
		case loose:
			m.loose = false
		default:
			fruitless++
			m.horizon = min(whole, m.horizon+whole/32+1)
		}
	}
}

// addColumns reports whether it found any that improve.
func (m *master) addColumns(candidates []candidate) (found bool) {
	var tried [][]int32
	for _, best := range candidates {
		if best.value == dead || len(tried) == columnsPerRound {
			break
		}
		jobs := m.trace(best)
		if slices.ContainsFunc(tried, func(other []int32) bool { return slices.Equal(other, jobs) }) {
			continue // it has several jobs where the tables meet
		}
		tried = append(tried, jobs)
		if c := m.newColumn(jobs); m.Improves(&c) {
			m.Add(c)
			found = true
		}
	}
	return found
}
