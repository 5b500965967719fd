package setups

import (
	"math"
	"slices"
	"sync"

	"github.com/fathom/fathom/engine"
)

// Where nearly every job can be on time, the path bound is near zero whatever the
// prices, so they tell a beam nothing. A rehearsal prices a stricter problem, whose
// last due dates are earlier, and tries its sequences on the real one. It proves nothing.
type rehearsal struct {
	mu   sync.Mutex
	best sequence // for the stricter problem
	cost int64
}

// cutoff is the cost to beat on this machine, which may be a rehearsal's.
func (m *machine) cutoff(host *engine.Host) int64 {
	if m.rehearsal == nil {
		return host.Cutoff()
	}
	m.rehearsal.mu.Lock()
	defer m.rehearsal.mu.Unlock()
	return m.rehearsal.cost
}

// offer is [engine.Host.Offer] for a machine that may be a rehearsal's.
func (m *machine) offer(host *engine.Host, order sequence, rule engine.RuleID) {
	if r := m.rehearsal; r != nil {
		r.mu.Lock()
		if cost := m.cost(order); cost < r.cost {
			r.best, r.cost = order, cost
		}
		r.mu.Unlock()
		rule = ruleRehearse
	}
	host.Offer(order, rule)
}

// stricter brings some of the last due dates forward. Those jobs get the least
// weight, since missing the earlier date need not be missing the real one.
func (m *model) stricter(known sequence) *model {
	const kept = 10 // the weight of a date that has not moved
	strict, dues := *m.machine, make([]int64, 0, len(m.jobs))
	for _, job := range m.jobs {
		if job.Weight > 0 {
			dues = append(dues, job.Due)
		}
	}
	slices.Sort(dues)
	first := dues[len(dues)-1-int(float64(len(dues)-1)*math.Exp2(-3*m.random.Float64()))]
	earlier := int64(m.meanProcessing * (0.3 + 0.9*m.random.Float64()))
	strict.jobs, strict.ceiling, strict.meanWeight = slices.Clone(m.jobs), 1, 0
	for j := range strict.jobs {
		job := &strict.jobs[j]
		if job.Weight = kept * min(1, job.Weight); job.Weight > 0 && job.Due >= first {
			job.Due, job.Weight = job.Due-earlier, 1
		}
		strict.ceiling += job.lateCost(m.horizon)
		strict.meanWeight += float64(job.Weight) / float64(len(m.jobs))
	}
	strict.rehearsal = &rehearsal{best: known, cost: strict.cost(known)}
	return &model{machine: &strict, uses: m.uses}
}

// needsRehearsal also makes sure that the stricter costs cannot overflow.
func (m *model) needsRehearsal(cutoff int64) bool {
	return m.root != nil && m.root.bound() < cutoff/4 && m.horizon < 1<<40 && m.ceiling < 1<<55
}

// rehearse prices one stricter problem, with ever wider beams on the way.
func (m *model) rehearse(host *engine.Host) {
	const stages, steps, moves = 12, 30, 500_000
	s := m.stricter(host.Best().(sequence))
	r := newRootRelaxation(host, s.machine, s.rehearsal.best)
	if r == nil {
		return
	}
	defer host.Release(r.costBytes())
	bytes := 3 * r.lattice.Bytes()
	if !host.Reserve(bytes) {
		return
	}
	defer host.Release(bytes)
	annealer := *m.annealer
	annealer.machine = s.machine
	for stage := 1; stage <= stages && host.Cutoff() > 0; stage++ {
		host.Charge(ruleRehearse)
		host.SetPhase("rehearsing with earlier due dates")
		if !r.ascend(steps) || !r.thin() {
			return
		}
		if stage%3 == 0 {
			if g := r.guide(); g == nil || s.beam(host, g, 1000*stage) {
				return
			}
			s.offer(host, annealer.run(s.rehearsal.best, moves, 0.3, m.random.Uint64(), host.Continue), ruleRehearse)
			host.Offer(m.annealer.run(s.rehearsal.best, moves, 0.1, m.random.Uint64(), host.Continue), ruleRehearse)
		}
	}
}
