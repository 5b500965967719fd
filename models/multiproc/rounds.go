package multiproc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
)

// rounds is the state of the work before and beside the tree. It is paced by counts
// and never by the clock, so that one thread is reproducible.
type rounds struct {
	random    *rand.Rand
	floor     int64 // no schedule ends sooner
	cores     []*core
	effort    int64 // of the last round, in nodes of the tree
	fruitless int   // rounds since the last that narrowed the gap
	lists     [2]order
	spans     [2]int64
}

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	if m.uses[ruleLargestArea] {
		area := func(task int32) int64 { return int64(m.tasks[task].Size) * m.tasks[task].Processing }
		host.Offer(m.whole(slices.SortedStableFunc(slices.Values(m.ranked), func(a, b int32) int { return cmp.Compare(area(b), area(a)) })), ruleLargestArea)
	}
	if m.uses[ruleWidestFirst] {
		host.Offer(m.whole(m.byStart(m.ranked)), ruleWidestFirst)
	}
	m.boundRoot(host)
	if m.uses[ruleTabu] {
		m.searchWithTabu(host)
	}
	if m.uses[ruleCores] {
		m.cores = newCores(m.instance)
	}
	// An instance small enough to step through is left to the tree.
	if m.effort = int64(len(m.ranked) * len(m.ranked)); len(m.ranked) > 10 {
		m.effort = min(20*m.effort, 50_000)
		m.round(host)
	}
	m.memory = newMemory(host, m.shop, &m.uses)
}

func (m *model) boundRoot(host *engine.Host) {
	if m.uses[rulePreemptive] {
		host.Charge(rulePreemptive)
		host.SetPhase("solving the preemptive program")
		m.scales = m.rootScales(host.Continue)
	}
	root := newCursor(m.shop, &m.uses, m.scales, nil, host.Continue, host.Charge)
	bound, by := root.boundAsPaper(root.skyline(), -1, engine.Infinity)
	if value := root.rack.bound(root.skyline(), 0, 0, engine.Infinity); m.uses[rulePreemptive] && value > bound {
		bound, by = value, rulePreemptive
	}
	m.floor = max(bound, m.offset)
	host.RaiseBound(m.floor, by)
}

// searchWithTabu makes the paper's 30 runs when it stands alone, and 2 before a tree.
func (m *model) searchWithTabu(host *engine.Host) {
	runs, seed := 2, m.random.Uint64()
	if m.options.HeuristicOnly {
		runs = 30
	}
	host.Charge(ruleTabu)
	host.SetPhase("tabu search")
	host.Parallel(runs, func(host *engine.Host, run int) {
		host.Offer(m.whole(m.tabu(rand.New(rand.NewPCG(seed, uint64(run))), m.floor, host.Continue)), ruleTabu)
	})
}

// Improve implements [engine.Improver]. Each round has half as much effort again.
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	if !m.uses[ruleAnneal] && !m.uses[ruleCores] || len(m.ranked) == 0 {
		return 0, false
	}
	m.effort = min(m.effort+m.effort/2+1, 1<<23)
	cutoff, floor := host.Cutoff(), m.floor
	m.round(host)
	if m.fruitless++; host.Cutoff() < cutoff || m.floor > floor {
		m.fruitless = 0
	}
	if len(m.ranked) > mostInCore {
		return m.effort / int64(len(m.ranked)), true // such a tree has little hope
	}
	// The fewer the tasks, the likelier the tree is to finish.
	return int64(float64(m.effort*int64(1+min(m.fruitless, 4))) * math.Pow(24/float64(len(m.ranked)), 3)), true
}

// round anneals twice, and searches the cores beside that.
func (m *model) round(host *engine.Host) {
	seed, floor, n := m.random.Uint64(), m.floor, len(m.ranked)
	heats := [2]float64{math.Exp2(-2 * m.random.Float64()), math.Exp2(2*m.random.Float64() - 1)}
	host.Parallel(3, func(host *engine.Host, i int) {
		if i--; i < 0 {
			m.raiseFloor(host, m.effort)
			return
		} else if !m.uses[ruleAnneal] {
			return
		}
		host.Charge(ruleAnneal)
		host.SetPhase("annealing")
		// One run goes on from its best list, and the other starts afresh.
		from := m.lists[i]
		if from == nil || i == 1 {
			from = m.widestFirst()
		}
		list, span := m.anneal(from, floor, int(16*m.effort/int64(n)), heats[i], seed+uint64(i), host.Continue)
		m.lists[i], m.spans[i] = list, span
		host.Offer(m.whole(m.byStart(list)), ruleAnneal)
	})
	if m.spans[1] <= m.spans[0] {
		m.lists[0] = m.lists[1]
	}
}
