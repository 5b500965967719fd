package setups

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/saved"
	"github.com/fathom/fathom/internal/opt/subgradient"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// The effort at the root, tuned empirically on instances with families.
const (
	// Each grid is finer than the one before by a factor. Rounding loses half a unit for each job.
	firstTimesPerJob, maxTimesPerJob, gridRefinement = 16, 256, 4
	// maxFamilyWork keeps a pass to about a tenth of a second, and a grid's times to few bits.
	maxFamilyWork, maxFamilyTimes = 400 << 20, 1 << 17
	familyStageSteps              = 20
	// A stage stalls if the gap is still this many times its gain.
	familyStallRatio = 30
	// The first step on the first grid, and on a finer one, as fractions of the mean price.
	firstFamilyStep, finerFamilyStep = 0.1, 0.03
)

// finestGrid returns the times for each job on the last grid. With few jobs, the level search is quicker
// than a finer grid.
func finestGrid(jobs int) int {
	const fewJobs, someJobs = 12, 18
	switch {
	case jobs <= fewJobs:
		return firstTimesPerJob
	case jobs <= someJobs:
		return firstTimesPerJob * gridRefinement
	}
	return maxTimesPerJob
}

// familyProgress is what a checkpoint holds of family-bound. The bound is computed again from it, so no value
// in it can make a proof wrong.
type familyProgress struct {
	Families    int       `json:"families"`
	End         int64     `json:"end"` // of the grid
	TimesPerJob int       `json:"times_per_job"`
	Prices      []float64 `json:"prices"` // the best, in the instance's units
	Done        bool      `json:"done"`
}

var familyPiece = saved.Piece[familyProgress]{Name: "setups/families/1"}

// A familyAscent finds the prices of family-bound, on finer and finer grids.
type familyAscent struct {
	*grouping
	familyProgress
	host   *engine.Host
	onPath func(timeindexed.Path) // is called with the cheapest path of each step

	table    *familyTable
	reserved int64 // bytes
	value    int64 // the table's scaled bound at the best prices
	stalled  int   // stages in a row
	passes   int
	path     timeindexed.Path // the cheapest in the last pass

	// The ascent's coordinates are the prices divided by these. A long job's price varies more.
	scales []float64
	ascent *subgradient.Ascent
}

// newFamilyAscent returns nil if there is no memory for a table, or the search stops.
func newFamilyAscent(host *engine.Host, parts *setupParts, from familyProgress) *familyAscent {
	a := &familyAscent{grouping: parts.group(from.Families), familyProgress: from, host: host}
	a.onPath = func(timeindexed.Path) {}
	for job := range a.start {
		a.scales = append(a.scales, math.Sqrt((1+float64(a.length(job)))/(1+a.meanProcessing)))
	}
	if !a.useGrid(from.TimesPerJob) {
		return nil
	}
	a.ascent = subgradient.New(a.startingPoint(firstFamilyStep))
	return a
}

// startingPoint returns the coordinates of the best prices, and a fraction of their mean as the step.
func (a *familyAscent) startingPoint(fraction float64) (point []float64, step float64) {
	for job, price := range a.Prices {
		point, step = append(point, price/a.scales[job]), step+math.Abs(price)
	}
	return point, fraction * (step/float64(len(point)) + a.meanWeight)
}

// unitFor returns the unit of a grid with about that many times for each job, within the limits on a pass.
func (a *familyAscent) unitFor(timesPerJob int) int64 {
	n := len(a.jobs)
	times := min(int64(timesPerJob*n), maxFamilyTimes, maxFamilyWork/workPerTime(n, a.families()))
	unit := (a.End + slices.Max(a.teardown) + slices.Max(a.preparation)) / times
	divisor := max(1, a.divisor)
	if unit < divisor {
		return divisor
	}
	return unit - unit%divisor
}

// useGrid replaces the table, and fills it at the best prices. It reports false, and keeps the table, if
// there is no memory for another or the search stops.
func (a *familyAscent) useGrid(timesPerJob int) bool {
	a.host.SetPhase("building the table of families and times")
	graph := newFamilyGraph(a.grouping, a.unitFor(timesPerJob), a.End)
	backArcs, finished := graph.countBackArcs(a.host.Continue)
	bytes := graph.tableBytes(backArcs) + graph.costToGoBytes()
	if !finished || !a.host.Reserve(bytes) {
		return false
	}
	if !graph.listBackArcs(a.host.Continue) {
		a.host.Release(bytes)
		return false
	}
	a.release()
	a.table, a.reserved, a.TimesPerJob = newFamilyTable(graph), bytes, timesPerJob
	a.value, a.stalled = math.MinInt64, 0
	return a.evaluate(a.Prices)
}

func (a *familyAscent) release() {
	a.host.Release(a.reserved)
	a.table, a.reserved = nil, 0
}

func (a *familyAscent) bound() int64 { return a.table.Unscaled(a.value) }

// evaluate makes a pass at some prices, and keeps them if they are the best. It reports false if the search stops.
func (a *familyAscent) evaluate(prices []float64) bool {
	t := a.table
	if t.setPrices(prices); !t.fill(a.host.Continue, func(int) {}) {
		return false
	}
	a.passes++
	a.path = t.pathAfter(a.path[:0], t.families(), 0)
	if value := t.allPrices + t.after(t.families(), 0).value(); value > a.value {
		a.value, a.Prices = value, slices.Clone(prices)
	}
	return true
}

// ascend takes the steps of one stage. The subgradient is 1 minus a job's visits by the cheapest path.
func (a *familyAscent) ascend() {
	const stepsPerReport = 5
	prices, slope := make([]float64, len(a.jobs)), make([]float64, len(a.jobs))
	for step := 0; step < familyStageSteps && a.bound() < a.cutoff(a.host); step++ {
		a.host.Charge(ruleFamilyBound)
		a.host.SetPhase(fmt.Sprintf("pricing jobs by family, pass %d", a.passes+1))
		for job, x := range a.ascent.Point {
			prices[job] = x * a.scales[job]
		}
		if !a.evaluate(prices) {
			return
		}
		for _, job := range a.table.gridJobs {
			slope[job.job] = a.scales[job.job]
		}
		for _, visit := range a.path {
			slope[visit.Job] -= a.scales[visit.Job]
		}
		a.ascent.Step(slope)
		a.onPath(a.path)
		if step%stepsPerReport == 0 {
			a.host.RaiseBound(a.bound(), ruleFamilyBound)
		}
	}
	a.host.RaiseBound(a.bound(), ruleFamilyBound)
}

// stageWork returns about how many processor cycles a stage takes.
func (a *familyAscent) stageWork() int64 {
	return familyStageSteps * int64(a.table.horizon) * workPerTime(len(a.jobs), a.families())
}

// runStage ascends, and moves on to a finer grid or ends the ascent if the stages have stalled.
func (a *familyAscent) runStage() {
	maxStalled := min(1+len(a.jobs)/16, 3) // on the last grid; the ascent is not monotone
	before := a.value
	a.ascend()
	gap := a.table.Limit(a.cutoff(a.host)) - a.value
	if a.stalled++; a.value-before > gap/familyStallRatio {
		a.stalled = 0
	}
	finer := a.TimesPerJob * gridRefinement
	switch {
	case gap <= 0 || !a.host.Continue():
		a.Done = gap <= 0
	case a.stalled > 0 && finer <= finestGrid(len(a.jobs)) && a.unitFor(finer) < a.table.unit && a.useGrid(finer):
		a.ascent = a.ascent.Restart(a.startingPoint(finerFamilyStep))
	default:
		a.Done = a.stalled >= maxStalled
	}
	familyPiece.Save(a.host, a.familyProgress)
}

// finish returns the table at the best prices, or nil if the search stops.
func (a *familyAscent) finish() *familyCostToGo {
	if !a.evaluate(a.Prices) {
		return nil
	}
	toGo := newFamilyCostToGo(a.table, a.host.Continue)
	if toGo != nil {
		a.host.RaiseBound(toGo.bound(bitset.New(len(a.jobs)), a.start, 0), ruleFamilyBound)
	}
	return toGo
}

// startFamilyAscent continues from a checkpoint. Otherwise it gives each of the numbers of families a few
// stages, and continues with the one whose bound is highest. known is a good sequence. It may return nil.
func startFamilyAscent(
	host *engine.Host, parts *setupParts, counts []int, known sequence, warnf func(string, ...any),
) (best *familyAscent) {
	const trialStages, margin = 3, 16 // the grid ends 1/margin after the known sequence
	var from familyProgress
	resumed := familyPiece.Load(host, warnf, func(p familyProgress) bool {
		from = p
		return slices.Contains(counts, p.Families) && len(p.Prices) == len(parts.jobs) && p.End >= 0 &&
			p.End <= parts.horizon && p.TimesPerJob >= firstTimesPerJob && p.TimesPerJob <= maxTimesPerJob
	})
	if resumed {
		if best = newFamilyAscent(host, parts, from); best != nil {
			return best
		}
	}
	host.SetPhase("estimating the prices")
	end := parts.weightedEnd(known)
	from = familyProgress{End: min(end+end/margin, parts.horizon), TimesPerJob: firstTimesPerJob}
	from.Prices = parts.estimatePrices(end, host.Continue)
	for _, from.Families = range counts {
		trial := newFamilyAscent(host, parts, from)
		for stage := 0; trial != nil && len(counts) > 1 && stage < trialStages; stage++ {
			trial.ascend()
		}
		if best == nil || trial != nil && trial.bound() > best.bound() {
			best, trial = trial, best
		}
		if trial != nil {
			trial.release()
		}
	}
	return best
}
