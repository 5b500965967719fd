package setups

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/saved"
	"github.com/fathom/fathom/internal/opt/subgradient"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// The effort, tuned empirically on setups that are distances.
const (
	// The times for each job on the grid of the bound. That of the ascent is coarser by a factor.
	firstNeighbourTimes, maxNeighbourTimes, coarserForPrices = 256, 4096, 8
	firstStatesPerJob                                        = 8
	// Each round has more states than the last by a factor, which it reaches in stages.
	roundGrowth, stageGrowth = 3, 1.5
	neighbourStageSteps      = 36
)

// neighbourProgress is what a checkpoint holds of neighbour-bound. The bound is computed again from it, so no value
// in it can make a proof wrong.
type neighbourProgress struct {
	Neighbours  neighbourhoods `json:"neighbours"`
	End         int64          `json:"end"` // of the grid
	TimesPerJob int            `json:"times_per_job"`
	Prices      []float64      `json:"prices"` // the best, in the instance's units
	Done        bool           `json:"done"`   // no further round is worth making
}

var neighbourPiece = saved.Piece[neighbourProgress]{Name: "setups/neighbours/1"}

// A neighbourAscent strengthens neighbour-bound in rounds. A round finds prices on a coarse grid, while it enlarges the
// neighbourhoods to forbid the cycles of the cheapest paths. It ends with the bound's table, on a fine grid.
type neighbourAscent struct {
	*machine
	neighbourProgress
	onPath func(timeindexed.Path) // is called with some of the cheapest paths
	// toGo is the latest table, or nil. All threads read it.
	toGo     atomic.Pointer[neighbourCostToGo]
	reserved int64 // for toGo
	bound    int64 // the highest of any table, at the root

	ascent *subgradient.Ascent
	// The bound that true times would give, by the last stage, and how much less the coarse grid made of it.
	estimate, coarseError float64
	recent                []timeindexed.Path // of the last stage
	passes                int
	work                  int64 // rough processor cycles of the last round
}

// newNeighbourAscent continues from a checkpoint, or else starts from a good sequence and some prices.
func newNeighbourAscent(
	host *engine.Host, m *machine, known sequence, prices []float64, warnf func(string, ...any),
) *neighbourAscent {
	const margin = 8 // the grid ends 1/margin after the known sequence
	a := &neighbourAscent{machine: m, onPath: func(timeindexed.Path) {}}
	resumed := neighbourPiece.Load(host, warnf, func(p neighbourProgress) bool {
		a.neighbourProgress = p
		return p.Neighbours.fit(len(m.jobs)) && len(p.Prices) == len(m.jobs) && p.End >= 0 && p.End <= m.horizon &&
			p.TimesPerJob >= 1 && p.TimesPerJob <= maxNeighbourTimes
	})
	if resumed && a.publish(host) {
		return a
	}
	end := newTimedSequence(m, known).ends[m.start]
	a.neighbourProgress = neighbourProgress{
		Neighbours: make(neighbourhoods, len(m.steps)), End: min(end+end/margin, m.horizon),
		TimesPerJob: firstNeighbourTimes, Prices: prices,
	}
	return a
}

// table returns the latest table, or nil if there is none or a is nil.
func (a *neighbourAscent) table() *neighbourCostToGo {
	if a == nil {
		return nil
	}
	return a.toGo.Load()
}

func (a *neighbourAscent) fineGrid(timesPerJob int) *neighbourGrid {
	return newNeighbourGrid(a.machine, a.End, timesPerJob*len(a.jobs), roundDown)
}

func (a *neighbourAscent) coarseGrid() *neighbourGrid {
	return newNeighbourGrid(a.machine, a.End, max(1, a.TimesPerJob*len(a.jobs)/coarserForPrices), roundToNearest)
}

// maxStates returns about how many states a table on a fine grid may have. It leaves most memory to the level search.
func (a *neighbourAscent) maxStates(host *engine.Host, timesPerJob int) int {
	const sample, share = 1 << 10, 4
	free, limit := host.Memory()
	room, grid := min(free, limit/share, maxNeighbourBytes), a.fineGrid(timesPerJob)
	fixed := neighbourBytes(grid, 0)
	return int((room - fixed) * sample / (neighbourBytes(grid, sample) - fixed + sample))
}

// runRound makes the next table, or sets Done. It does neither if the search stops. rival is the root's bound
// by another rule.
func (a *neighbourAscent) runRound(host *engine.Host, rival int64) {
	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
	first, before, bound := a.toGo.Load() == nil, a.neighbourProgress, a.bound
	a.work = 0
	open := a.enlarge(host, a.planRound(host)) && a.runStage(host, neighbourStageSteps) && a.publish(host)
	states := before.Neighbours.states()
	stuck := a.TimesPerJob == before.TimesPerJob && a.Neighbours.states() <= states+states/8
	// With few jobs, a table that is weaker at the root often prunes more further down.
	outrun := len(a.jobs) > fewJobs && a.bound+2*(a.bound-bound) < rival // two more such rounds would not catch up
	a.Done = host.Continue() && (!open || !first && (stuck || outrun))
	if open {
		neighbourPiece.Save(host, a.neighbourProgress)
	}
}

// planRound chooses the next round's grid, and returns the number of states that it should have.
func (a *neighbourAscent) planRound(host *engine.Host) (wanted int) {
	states := a.Neighbours.states()
	if a.roundingDominates(host) && a.maxStates(host, 2*a.TimesPerJob) >= states {
		a.TimesPerJob *= 2
		return states * roundGrowth / 2
	}
	wanted = max(states*roundGrowth, firstStatesPerJob*len(a.jobs))
	for a.toGo.Load() == nil && a.TimesPerJob > coarserForPrices && a.maxStates(host, a.TimesPerJob) < wanted {
		a.TimesPerJob /= 2
	}
	return wanted
}

// enlarge alternates between prices and neighbourhoods until there are the wanted states, no more fit in memory, or no
// cycle is left. It reports what [neighbourAscent.runStage] does.
func (a *neighbourAscent) enlarge(host *engine.Host, wanted int) (open bool) {
	const firstStepsPerJob = 4
	limit := min(a.maxStates(host, a.TimesPerJob), 2*wanted)
	open = a.ascent != nil || a.runStage(host, firstStepsPerJob*len(a.jobs))
	for states := a.Neighbours.states(); open && states < wanted && a.estimate < float64(a.cutoff(host)); {
		next := min(wanted, max(int(float64(states)*stageGrowth), states+2*len(a.jobs)))
		if a.Neighbours = a.Neighbours.grown(a.recent, next, limit); a.Neighbours.states() == states {
			break
		}
		states, open = a.Neighbours.states(), a.runStage(host, neighbourStageSteps)
	}
	return open
}

// roundingDominates reports whether a finer grid is likely to gain more than larger neighbourhoods.
func (a *neighbourAscent) roundingDominates(host *engine.Host) bool {
	loss := max(a.estimate-float64(a.bound), math.Abs(a.coarseError)/2)
	return a.toGo.Load() != nil && a.ascent != nil && 2*a.TimesPerJob <= maxNeighbourTimes &&
		a.coarseGrid().unit > max(1, a.divisor) && 2*loss > float64(a.cutoff(host))-a.estimate
}

// newTable reserves the bytes that it returns. The table is nil if they do not fit.
func (a *neighbourAscent) newTable(host *engine.Host, grid *neighbourGrid) (t *neighbourTable, bytes int64) {
	if bytes = neighbourBytes(grid, a.Neighbours.states()); bytes > maxNeighbourBytes || !host.Reserve(bytes) {
		return nil, 0
	}
	return newNeighbourTable(newNeighbourGraph(grid, a.Neighbours), a.cutoff(host), a.Prices), bytes
}

// runStage takes steps of the ascent. The subgradient is 1 minus a job's visits by the cheapest path. It reports
// false if there is no memory, or the search stops.
func (a *neighbourAscent) runStage(host *engine.Host, steps int) bool {
	host.Charge(ruleNeighbourBound)
	t, bytes := a.newTable(host, a.coarseGrid())
	if t == nil {
		return false
	}
	defer host.Release(bytes)
	a.restartAscent(host)
	a.estimate, a.recent = math.Inf(-1), nil
	slope := make([]float64, len(a.jobs))
	for step := range steps {
		a.passes++
		host.SetPhase(fmt.Sprintf("pricing jobs with neighbours, pass %d, %s states", a.passes, format.Short(t.states)))
		if t.setPrices(a.ascent.Point); !t.fill(host.Continue, func(int) {}) {
			return false
		}
		value, path := t.onward(t.start, t.firstState[t.start], 0), t.pathAfter(t.start, 0, 0)
		for job := range t.start {
			// A job may also run past the grid's end, so a price above its cost there gains nothing.
			value, slope[job] = value+min(t.prices[job], t.cost(job, t.times)), 0
			if t.prices[job] < t.cost(job, t.times) {
				slope[job] = 1
			}
		}
		for _, visit := range path {
			slope[visit.Job]--
		}
		if estimate := float64(value) / t.Price(1); estimate > a.estimate {
			a.estimate, a.Prices = estimate, slices.Clone(a.ascent.Point)
		}
		if step >= steps-neighbourStageSteps*3/4 {
			a.recent = append(a.recent, path)
			a.onPath(path)
		}
		a.ascent.Step(slope)
	}
	a.coarseError = t.roundingError(a.recent)
	a.estimate, a.work = a.estimate+a.coarseError, a.work+int64(steps)*t.passWork()
	return true
}

// roundingError returns how much more some paths cost at their true times than on the grid, on average.
func (g *neighbourGrid) roundingError(paths []timeindexed.Path) (mean float64) {
	for _, path := range paths {
		last, time := g.start, int64(0)
		for _, visit := range path {
			last, time = visit.Job, min(time+g.steps[last][visit.Job], g.horizon)
			job := &g.jobs[last]
			mean += float64(job.lateCost(time)-job.lateCost(g.trueTime(int(visit.Time)))) / float64(len(paths))
		}
	}
	return mean
}

// passWork returns about how many processor cycles it takes to fill a table.
func (g *neighbourGraph) passWork() int64 {
	const perArc, perRow, perJob = 3, 16, 16
	return int64(g.times/slab) * int64(perArc*len(g.arcs)+perRow*(len(g.long)+2*len(g.short))+perJob*len(g.jobs))
}

// restartAscent starts from the best prices, with a step in proportion to what they may yet gain.
func (a *neighbourAscent) restartAscent(host *engine.Host) {
	const fraction, minGap = 0.1, 0.01
	if cutoff := float64(a.cutoff(host)); a.ascent != nil {
		a.ascent = a.ascent.Restart(a.Prices, fraction*max(cutoff-a.estimate, minGap*cutoff, 1))
	} else {
		a.ascent = subgradient.New(a.Prices, fraction*max(0, slices.Max(a.Prices))+a.meanWeight)
	}
}

// publish makes the table of the bound. It reports false if there is no memory, or the search stops.
func (a *neighbourAscent) publish(host *engine.Host) bool {
	const passes = 6 // that it takes as long as, with its surcharges and its new memory
	host.Charge(ruleNeighbourBound)
	host.SetPhase("building the table of neighbours and times")
	t, bytes := a.newTable(host, a.fineGrid(a.TimesPerJob))
	if t == nil {
		return false
	}
	t.setPrices(a.Prices)
	toGo := newNeighbourCostToGo(t, host.Continue)
	if toGo == nil {
		host.Release(bytes)
		return false
	}
	a.toGo.Store(toGo)
	host.Release(a.reserved)
	a.reserved, a.work = bytes, a.work+passes*t.passWork()
	a.bound = max(a.bound, toGo.bound(a.remaining(0), a.start, 0))
	host.RaiseBound(a.bound, ruleNeighbourBound)
	return true
}
