package setups

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
)

// On a large grid, most of the root's time would go into the first passes, before there are prices and an incumbent
// good enough to reduce the graph. So those come from a surrogate with coarse times. These were tuned on Cicirello's
// instances with their times in seconds.
const (
	minCoarsening = 3 // of the real grid, for the surrogate to be worth its time
	// The stall ratios of the ascent on the surrogate, and of the one that continues from it.
	coarseStallRatio, warmStallRatio = 20, 10
)

// coarseTimesPerJob is the size of the surrogate's grid. Tests lower it.
var coarseTimesPerJob = 128

// withCoarseTimes returns a surrogate whose steps are rounded to the nearest multiple of a unit, but not to 0.
func withCoarseTimes(m *machine, known sequence, unit int64) *machine {
	in := &Instance{jobs: slices.Clone(m.jobs)}
	for job := range in.jobs {
		in.jobs[job].Processing = 0 // each step counts as a setup
	}
	for _, steps := range m.steps {
		row := make([]int64, len(steps))
		for job, step := range steps {
			row[job] = max(1, (step+unit/2)/unit) * unit
		}
		in.setups = append(in.setups, row)
	}
	coarse := newMachine(in)
	coarse.meanProcessing, coarse.meanSetup = m.meanProcessing, m.meanSetup
	coarse.surrogate = &surrogate{best: known, cost: coarse.cost(known), finder: ruleBeam}
	return coarse
}

// worthCoarsening reports whether the root should start on a surrogate. It does not if a checkpoint has its prices.
func (m *model) worthCoarsening(host *engine.Host) bool {
	rounded := roundForPaths(m.machine, graphBytes(host))
	return rounded != nil && rounded.Horizon >= minCoarsening*coarseTimesPerJob*len(m.jobs) &&
		m.horizon >= int64(rounded.Horizon) && host.SavedState(rootStateName) == nil
}

// priceCoarsely returns a surrogate's dual, or nil. It proves nothing, but offers the sequences that it finds.
func (m *model) priceCoarsely(host *engine.Host, known sequence) *dual {
	coarse := withCoarseTimes(m.machine, known, m.horizon/int64(coarseTimesPerJob*len(m.jobs))+1)
	r, reserved := newRelaxation(host, coarse, known)
	if r == nil {
		return nil
	}
	defer host.Release(reserved)
	bytes := workingBytes(r.Graph)
	if !host.Reserve(bytes) {
		return nil
	}
	defer host.Release(bytes)
	for stage, last := 1, false; !last; stage++ {
		host.Charge(rulePathBound)
		host.SetPhase(fmt.Sprintf("pricing jobs on coarse times, pass %d", r.Passes+1))
		before := r.Value
		if !r.AscendAndReduce(maxRootSteps) {
			break
		}
		last = r.Value <= before+r.Gap()/coarseStallRatio && r.Passes >= minPassesPerJob*len(m.jobs)
		if beamIsDue(stage, last) {
			toGo := newCostToGo(r)
			last = toGo == nil || m.improver.improveSurrogate(host, coarse, toGo, rootBeamWidth(stage)) || last
		}
	}
	return &r.Dual
}

// improveSurrogate runs a beam on a surrogate, anneals the real incumbent, and gives the surrogate the result. It
// reports whether the beam has solved the surrogate.
func (im *improver) improveSurrogate(host *engine.Host, coarse *machine, toGo *costToGo, width int) (solved bool) {
	if b := newBeamSearch(host, coarse, toGo, width, beam.ToImprove, im.dominance); b != nil {
		solved = b.Improve(host)
		host.Release(b.bytes)
	}
	if best, ok := host.Best().(sequence); ok && !solved {
		if im.annealer != nil && !im.othersAnneal {
			im.anneal(host, best)
			best = host.Best().(sequence)
		}
		coarse.surrogate.offer(best, coarse.cost(best))
	}
	return solved
}
