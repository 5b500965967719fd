package tardiness

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/ascent"
)

const (
	// mostNodes keeps a pass over the first network to some tens of milliseconds.
	mostNodes = 4 << 20
	// mostPriced is where the n² of a step of the prices begins to outweigh a pass.
	mostPriced = 1500
	// mostMastered is the most rows that suit a dense simplex.
	mostMastered = 300
)

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	known := m.firstOrders(host)
	free, _ := host.Memory()
	g := m.gridWithin(free)
	if g != nil && !host.Reserve(int64(g.horizon)*8) {
		g = nil
	}
	m.standIn = m.uses[ruleTimeIndexed] && g == nil
	host.RaiseBound(m.boundRest(newBounder(host), m.uses, bitset.New(len(m.jobs)), make([]int64, m.machines), host.Cutoff()))
	if g != nil && host.Continue() {
		m.boundRoot(host, g, known)
	}
	if m.uses[ruleRemembered] {
		m.states = engine.NewStates[int64](host, bitset.Words(len(m.jobs)), m.machines+1, 64)
	}
}

// firstOrders runs the heuristics, and returns the best order or else any.
func (m *model) firstOrders(host *engine.Host) order {
	keys := []func(job *Job) int64{
		func(job *Job) int64 { return job.Due },
		func(job *Job) int64 { return job.Release + job.Processing },
		func(job *Job) int64 { return job.Due - job.Processing },
	}
	var orders []order
	for i, key := range keys {
		orders = append(orders, orderBy(m.shop, func(job int32) int64 { return key(&m.jobs[job]) }))
		if rule := ruleEDD + engine.RuleID(i); m.uses[rule] {
			host.Offer(orders[i], rule)
		}
	}
	best := func() order {
		if best, ok := host.Best().(order); ok {
			return best
		}
		return orders[0]
	}
	if m.uses[ruleGenetic] {
		host.Charge(ruleGenetic)
		host.SetPhase("breeding orders")
		host.Offer(m.breed(orders, m.random, host.Continue), ruleGenetic)
	}
	if n := len(m.jobs); m.uses[ruleAnneal] {
		m.moves = min(40*n*n, 200_000)
		m.annealTwice(host, best())
	}
	return best()
}

// annealTwice makes a mild run that mends the order, beside a hot one that can leave it.
func (m *model) annealTwice(host *engine.Host, from order) {
	host.Charge(ruleAnneal)
	host.SetPhase("annealing")
	seed := m.random.Uint64()
	host.Parallel(2, func(host *engine.Host, i int) {
		host.Offer(m.anneal(from, m.moves, []float64{0.1, 1}[i], seed+uint64(i), host.Continue), ruleAnneal)
	})
}

// gridWithin returns nil if the time-indexed bound is not in use, or has no room.
func (m *model) gridWithin(bytes int64) *grid {
	const nodeBytes = 300 // in the lists and networks that exist at one time
	if !m.uses[ruleTimeIndexed] || len(m.jobs) > mostPriced {
		return nil
	}
	return newGrid(m.shop, min(mostNodes, bytes/nodeBytes)/int64(len(m.jobs)+1))
}

// suitsWindows needs true times: windows do nothing against a gap that comes from rounding.
func (m *model) suitsWindows(g *grid) bool {
	return m.uses[ruleWindows] && g != nil && g.exact && len(m.jobs) <= mostMastered
}

// boundRoot finds prices in the plain network, which is small, and then in what is
// left of it without the swaps.
func (m *model) boundRoot(host *engine.Host, g *grid, known order) {
	host.Charge(ruleTimeIndexed)
	prices := m.marginalCosts(known)
	for job := range prices {
		prices[job] = g.Price(prices[job])
	}
	r := (&basis{grid: g, prices: prices, value: -unreachable}).resume(host)
	r.network = g.timeIndexed(g.starters(r.goal()))
	step := 0.05*slices.Max(prices) + g.Price(float64(g.unit))
	climb := ascent.New(prices, step)
	open := m.settle(r, climb)
	if free, _ := host.Memory(); open && m.suitsWindows(g) {
		if arcs := int64(len(r.network.nodes) * len(m.jobs)); m.uses[ruleAdjacentSwap] && arcs < min(free/32, 8*mostNodes) {
			r.network = g.withoutSwaps(g.startersIn(r.network))
			open = r.thin() && m.settle(r, climb.Restart(r.prices, 0.1*float64(r.gap())))
		}
		m.root = &r.basis
		host.Reserve(r.network.bytes())
	} else if open {
		m.guide = r.guide()
	}
	if !open && host.Continue() {
		host.RaiseBound(engine.Infinity, ruleTimeIndexed) // nothing beats the best
	}
}

// settle climbs until the bound stops closing the gap.
func (m *model) settle(r *relaxation, climb *ascent.Climb) (open bool) {
	n, first := len(m.jobs), r.passes
	for stalled := 0; stalled < 3; {
		before := r.value
		open = r.ascend(climb, max(10, min(n, 40))) && r.thin()
		if r.host.RaiseBound(r.bound(), ruleTimeIndexed); !open {
			return false
		}
		if stalled++; r.value > before+r.gap()/50 || r.passes-first < 4*n {
			stalled = 0
		}
	}
	return true
}

// guide reads a time-indexed network at the best prices, or returns nil if the node is not open.
func (r *relaxation) guide() *guide {
	r.network = r.timeIndexed(r.startersIn(r.network)) // thinning may have taken hubs
	if _, open := r.evaluate(r.prices); !open {
		return nil
	}
	g := &guide{grid: r.grid, prices: r.rounded, from: make([]int64, r.horizon+1)}
	for job, length := range r.lengths {
		if length == 0 {
			g.prices[job] = r.jobs[job].costFrom(0) << r.Scale
		}
	}
	for index, here := range r.network.nodes[:len(r.values)-1] {
		if here.job == r.hub() {
			g.from[here.start] = min(r.values[index], unreachable/int64(r.machines))
		}
	}
	return g
}

// Improve implements [engine.Improver]. Annealing gets ever longer runs, and a
// share of the effort that halves each time that they find nothing.
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	if !m.uses[ruleAnneal] {
		return 0, false
	}
	before := host.Cutoff()
	m.moves = min(2*m.moves, 4_000_000)
	m.annealTwice(host, host.Best().(order))
	if m.fruitless++; host.Cutoff() < before {
		m.fruitless = 0
	}
	movesPerNode := 4
	if m.root != nil {
		movesPerNode = 1000 * len(m.jobs)
	} else if m.guide == nil {
		movesPerNode = 100 * len(m.jobs)
	}
	return int64(m.moves/movesPerNode+1) << min(m.fruitless, 5), true
}
