package setups

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
)

// A surrogate is a changed copy of the problem, whose sequences are tried on the real one. It proves nothing.
type surrogate struct {
	finder engine.RuleID // that its sequences are credited to

	mu   sync.Mutex
	best sequence // for the copy
	cost int64
}

func (s *surrogate) cutoff() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.cost
}

func (s *surrogate) offer(order sequence, cost int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if cost < s.cost {
		s.best, s.cost = order, cost
	}
}

// These were tuned on the benchmark instances whose due dates are slack.
const (
	weakBound = 4 // a root bound below 1/weakBound of the incumbent is too weak to guide a beam
	// From an eighth of the dates to all of them move, by this many mean processing times. Short setups leave less
	// to gain, so the unit is then setupsPerAdvance mean setups, but smaller by no more than that factor.
	minAdvance, advanceRange = 0.3, 0.9
	setupsPerAdvance         = 4
	unmovedWeight            = 10 // against 1 for a date that has moved

	surrogateStages, surrogateSteps = 12, 30
	stagesPerBeam, surrogateWidth   = 3, 300 // the width for each stage so far
	surrogateMoves                  = 500_000
	repairHeat                      = 0.1 // for annealing its best sequence on the real problem
)

// needsSurrogate reports whether the root's bound is weak and a surrogate's costs cannot overflow.
// root may be nil.
func needsSurrogate(m *machine, root *dual, cutoff int64) bool {
	return root != nil && root.Bound() <= (cutoff-1)/weakBound && m.horizon < 1<<40 && m.ceiling < 1<<55
}

// withEarlierDues brings some of the last due dates forward. Those jobs get the minimum weight, since
// missing the earlier date need not be missing the real one.
func withEarlierDues(m *machine, known sequence, random *rand.Rand) *machine {
	var dues []int64
	for _, job := range m.jobs {
		if job.Weight > 0 {
			dues = append(dues, job.Due)
		}
	}
	slices.Sort(dues)
	moved := int(float64(len(dues)-1) * math.Exp2(-3*random.Float64()))
	firstMoved := dues[len(dues)-1-moved]
	usual := min(m.meanProcessing, max(setupsPerAdvance*m.meanSetup, m.meanProcessing/setupsPerAdvance))
	advance := int64(usual * (minAdvance + advanceRange*random.Float64()))
	tight := *m
	tight.jobs, tight.ceiling, tight.meanWeight = slices.Clone(m.jobs), 1, 0
	for j := range tight.jobs {
		job := &tight.jobs[j]
		job.Weight = unmovedWeight * min(1, job.Weight)
		if job.Weight > 0 && job.Due >= firstMoved {
			job.Due, job.Weight = job.Due-advance, 1
		}
		tight.ceiling += job.lateCost(m.horizon)
		tight.meanWeight += float64(job.Weight) / float64(len(m.jobs))
	}
	tight.surrogate = &surrogate{best: known, cost: tight.cost(known), finder: ruleSurrogate}
	return &tight
}

// Where nearly every job can be on time, the path bound is near zero whatever the prices, so they cannot guide a
// beam. Those of earlier due dates can. solveSurrogate draws such a surrogate for the annealer's machine and prices
// it, with progressively wider beams on the way.
func solveSurrogate(host *engine.Host, original *annealer, random *rand.Rand, dominance bool) {
	host.Charge(ruleSurrogate)
	tight := withEarlierDues(original.machine, host.Best().(sequence), random)
	s := tight.surrogate
	r, reserved := newRelaxation(host, tight, s.best)
	if r == nil {
		return
	}
	defer host.Release(reserved)
	bytes := workingBytes(r.Graph)
	if !host.Reserve(bytes) {
		return
	}
	defer host.Release(bytes)
	annealer := *original
	annealer.machine = tight
	for stage := 1; stage <= surrogateStages && host.Cutoff() > 0; stage++ {
		host.SetPhase("trying earlier due dates")
		if !r.AscendAndReduce(surrogateSteps) {
			return
		}
		if stage%stagesPerBeam != 0 {
			continue
		}
		toGo := newCostToGo(r)
		if toGo == nil {
			return
		}
		if b := newBeamSearch(host, tight, toGo, surrogateWidth*stage, beam.ToImprove, dominance); b != nil {
			exhaustive := b.Improve(host)
			host.Release(b.bytes)
			if exhaustive {
				return
			}
		}
		tight.offer(host, annealer.run(s.best, surrogateMoves, mildHeat, random.Uint64(), host.Continue), ruleSurrogate)
		host.Offer(original.run(s.best, surrogateMoves, repairHeat, random.Uint64(), host.Continue), ruleSurrogate)
	}
}
