package setups

import (
	"math"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/states"
)

// rounds is the state of the annealing beside the tree. It is paced by counts and
// never by the clock, so that one thread is reproducible.
type rounds struct {
	treeWork  atomic.Int64 // in rough processor cycles, since the last round
	moves     int          // of the last round
	fruitless int          // rounds since the last that found a better sequence
}

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	known := m.atcs()
	if m.uses[ruleATCS] {
		host.Offer(known, ruleATCS)
	}
	if m.uses[ruleLinearBound] {
		m.linear = newCharges(m.machine, host.Continue)
		root := newLinearBounder(m.linear)
		root.measure(bitset.New(len(m.jobs)), 0)
		host.RaiseBound(root.all(), ruleLinearBound)
	}
	m.polish(host, known)
	if n := len(m.jobs); m.uses[ruleAnneal] && host.Continue() {
		m.annealer, m.moves = newAnnealer(m.machine), min(n*n*n, 200_000+1000*n)
		m.anneal(host, known)
	}
	if best, ok := host.Best().(sequence); ok {
		known = best
	}
	if m.weighted == 0 || !host.Continue() {
		return
	}
	if m.uses[rulePathBound] {
		m.boundRoot(host, known)
	}
	if m.uses[ruleColumns] {
		if m.columnGrid = newColumnGrid(host, m.machine, known); m.columnGrid != nil && m.options.HeuristicOnly {
			m.newArcWalker(host).solveRoot()
		}
	}
	if m.uses[ruleRemembered] {
		m.states = states.New(host, m.keyWords(), 2, statesPerKey, max(m.horizon, m.ceiling))
	}
}

// boundRoot finds the prices from a standing start. Beams and annealing on the way
// lower the goal, which thins the lattice and so speeds up all that follows.
func (m *model) boundRoot(host *engine.Host, known sequence) {
	r, n := newRootRelaxation(host, m.machine, known), len(m.jobs)
	if r == nil {
		return
	}
	if bytes := 3 * r.lattice.Bytes(); host.Reserve(bytes) {
		defer host.Release(bytes)
	}
	open := true
	for stage, stalled := 1, 0; open && stalled < 3; stage++ {
		r.announce()
		before := r.value
		open = r.ascend(max(10, min(n/2, 30))) && r.thin()
		host.RaiseBound(r.bound(), rulePathBound)
		if stalled++; r.value > before+r.gap()/100 || r.passes < 5*n {
			stalled = 0
		}
		if open && (stage > 1 && stage&(stage-1) == 0 || stalled == 3) {
			m.guide = r.guide()
			open = m.guide != nil && !m.hunt(host, min(stage*200, 2000))
		}
	}
	if !open && host.Continue() {
		host.RaiseBound(engine.Infinity, rulePathBound) // nothing beats the best
	}
	m.root = &r.basis
	host.Reserve(r.lattice.Bytes())
}

// hunt runs a beam from the root, and anneals beside it. It reports whether the
// beam has left nothing out.
func (m *model) hunt(host *engine.Host, width int) (whole bool) {
	host.Parallel(2, func(host *engine.Host, task int) {
		if task == 0 {
			whole = m.beam(host, m.guide, width)
		} else if m.annealer != nil {
			m.anneal(host, host.Best().(sequence))
		}
	})
	return whole
}

// Improve implements [engine.Improver]. Annealing gets ever longer runs, and a
// share of the effort that falls while they find nothing.
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	const longest = 8_000_000
	if m.annealer == nil {
		return 0, false
	}
	due := int64(m.moves) * moveWork << min(m.fruitless, 3)
	if m.root != nil && m.root.bound() < host.Cutoff()-host.Cutoff()/6 {
		due = int64(m.moves) * moveWork / 2 // a proof is far off, and a better sequence is the likelier gain
	}
	if nodes = 2; !m.branchesOnWindows() {
		nodes = 1 + due/int64(len(m.jobs))/40
	} else if m.treeWork.Load() < due && !m.options.HeuristicOnly {
		return nodes, true
	}
	m.treeWork.Store(0)
	m.moves = min(m.moves+m.moves/2+1, longest)
	before := host.Cutoff()
	m.anneal(host, host.Best().(sequence))
	if host.Enabled(ruleRehearse) && m.needsRehearsal(host.Cutoff()) {
		m.rehearse(host)
	}
	if m.fruitless++; host.Cutoff() < before {
		m.fruitless = 0
	}
	if m.columnGrid != nil {
		nodes = 4 << min(m.fruitless, 3)
	}
	return nodes, true
}

// anneal makes two runs side by side: a mild one that mends the sequence, and a hot
// one that can leave it.
func (m *model) anneal(host *engine.Host, from sequence) {
	host.Charge(ruleAnneal)
	host.SetPhase("annealing")
	seed, heats := m.random.Uint64(), []float64{math.Exp2(-2 * m.random.Float64()), math.Exp2(3 * m.random.Float64())}
	host.Parallel(len(heats), func(host *engine.Host, i int) {
		host.Offer(m.annealer.run(from, m.moves/2, heats[i], seed+uint64(i), host.Continue), ruleAnneal)
	})
}
