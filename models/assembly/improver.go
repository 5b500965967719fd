package assembly

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/internal/opt/pacing"
)

// smallLine is the number of tasks up to which the heuristics are skipped, so that there is a tree to
// watch.
const smallLine = 12

// probabilisticWidth is the width of the paper method's beam.
const probabilisticWidth = 125

// The effort of the rounds, tuned on the Tonge and Wee-Mag lines. All efforts are proportional to the
// beam's width, which grows from round to round.
const (
	maxBeamWidth = 2048
	// Before the tree, the width stops where width × tasks × workers², a beam's cost, reaches this.
	firstRoundsWork = 1 << 24
	// treeNodesPerWidth gives the tree about half of the time. It is doubled after each of
	// two rounds that find no better line.
	treeNodesPerWidth = 40
	// The neighbourhood searches wait for this width, since narrower beams improve faster.
	neighbourhoodWidth         = 16
	neighbourhoodNodesPerWidth = 30
	// This value gives the station search about as much time as the beam.
	// On fewer than stationTasks it is likelier to finish, and gets more. For the others see
	// [improver.stationsSuit].
	stationStepsPerWidth, stationTasks, stationsGap, anyStationTasks = 20_000, 85, 8, 32
	// priced-stations starts at pricedWidth, with a tenth of the time. While it promises a proof it gets ten
	// times as much, and the tree, the beams and the like less by pricedHandicap.
	pricedWidth, pricedWorkPerWidth, pricedHandicap = 16, 30_000, 4
	// The searches that fill fail-first's history, on lines with more than trainingTasks.
	trainingTasks    = 3 * smallLine
	trainingSearches = 30
	trainingNodes    = 300
	// On a line with more pairs of a task and a worker than this, only mean-beam makes quick progress. The
	// effort of the rest is divided by the line's multiple of it, and there is no training.
	largeLinePairs = 4096
	// On up to longLine tasks, destructive-bound and beam do better than convex-loads and urgency-beam.
	longLine = 80
	// With up to fewWorkers, beam does as well as urgency-beam and annealing.
	fewWorkers = 12
	// A round has firstConvexSteps steps of convex-loads, and one more for each widthPerConvexStep.
	firstConvexSteps, widthPerConvexStep = 8, 6
	// Beside urgency-beam, mean-beam is narrower by this factor.
	meanBeamHandicap = 8
)

// An improver does the work before and alongside the tree search, in rounds. It is paced by counts
// and never by the clock, so that one thread is reproducible.
type improver struct {
	*line
	uses    *ruleSet
	random  *rand.Rand
	history history // what every walker starts from; fixed once prepare has returned
	trained int     // how many training searches that comes from
	warnf   func(format string, args ...any)

	weights        []int64 // by worker; see [workerWeights]
	best           knownLine
	destructive    *destructiveBound
	convex         *convexBound // or nil
	neighbourhoods []*neighbourhoodSearch
	long           longLineSearch
	stations       []*stationSearch // from each end of the line, or none
	priced         *pricedStations  // or nil

	width     int
	turns     pacing.Turns
	treeFirst bool // the tree has its turn before the next round
}

func newImprover(l *line, uses *ruleSet, seed uint64, warnf func(string, ...any)) *improver {
	return &improver{
		line: l, uses: uses, random: rand.New(rand.NewPCG(seed, 0)), history: newHistory(l), width: 1,
		best: knownLine{cycle: engine.Infinity}, long: longLineSearch{beamCycle: engine.Infinity},
		turns: pacing.NewTurns(turnsName), warnf: warnf,
	}
}

// prepare bounds the root, and finds the first lines.
func (im *improver) prepare(host *engine.Host) {
	if slices.Max(im.minTimes()) == never {
		host.RaiseBound(engine.Infinity, engine.NoRule)
		return
	}
	if im.uses[ruleRootBounds] || im.uses[ruleStationSearch] || im.uses[ruleConvexLoads] ||
		im.uses[rulePricedStations] || im.isLong() {
		im.weights = workerWeights(im.line, host.Continue)
	}
	im.destructive = newDestructiveBound(im.line, im.uses, im.history)
	im.destructive.boundRoot(host, im.weights)
	if im.usesConvexLoads() {
		im.convex = newConvexBound(im.line, im.weights)
	}
	if im.uses[ruleProbabilisticBeam] {
		im.best.catchUp(host, im.line)
		im.best.runAll(host, im.beamRuns(host, im.line, ruleProbabilisticBeam, probabilisticWidth, 2))
	}
	if im.uses[ruleStationSearch] && im.tasks > smallLine && im.tasks <= maxStationTasks {
		im.stations = []*stationSearch{
			newStationSearch(im.line, im.weights, false), newStationSearch(im.line, im.weights, true),
		}
	}
	if im.uses[rulePricedStations] && im.tasks > smallLine && im.isShort() {
		im.priced = newPricedStations(im.line)
	}
	resumed := im.resume(host)
	if resumed {
		im.random = rand.New(rand.NewPCG(im.random.Uint64(), im.turns.Rounds)) // or it would repeat its earlier runs
	} else {
		im.round(host, false)
	}
	n, workers := int(im.tasks), int(im.workers)
	widest := min(n*n/16, firstRoundsWork/(n*workers*workers))
	trains := im.uses[ruleFailFirst] && n > trainingTasks && im.sizeFactor() == 1
	for !resumed && n > smallLine && 4*im.width <= widest {
		im.width *= 4
		im.round(host, trains && 4*im.width > widest)
	}
	if trains && (resumed || im.width == 1) { // it needs a line, so it could not share the first round
		im.best.catchUp(host, im.line)
		im.train(host, &im.best)
	}
	im.treeFirst = !resumed || im.turns.SkipsRound()
}

// sizeFactor is 1, except on a large line; see largeLinePairs.
func (im *improver) sizeFactor() int {
	if !im.uses[ruleMeanBeam] {
		return 1
	}
	return max(1, int(im.tasks*im.workers)/largeLinePairs)
}

func (im *improver) usesConvexLoads() bool {
	return im.uses[ruleConvexLoads] && (im.tasks > longLine || !im.uses[ruleDestructiveBound])
}

// isLong reports whether the line gets a [longLineSearch].
func (im *improver) isLong() bool {
	return im.tasks > longLine && (im.workers > fewWorkers || !im.uses[ruleBeam]) &&
		(im.uses[ruleUrgencyBeam] || im.uses[ruleAnnealing])
}

func (im *improver) hasRounds() bool {
	return im.tasks > smallLine &&
		(im.uses[ruleBeam] || im.uses[ruleNeighbourhood] || im.uses[ruleMeanBeam] || im.uses[ruleDestructiveBound] ||
			im.isLong() || im.convex != nil || im.stations != nil || im.priced != nil)
}

// improve runs a round, and returns how many nodes the tree gets before the next.
func (im *improver) improve(host *engine.Host) (nodes int64, again bool) {
	if !im.hasRounds() {
		return 0, false
	}
	if !im.treeFirst {
		im.turns.BeginRound(host, int64(im.width))
		im.width = min(im.width+im.width/2+1, maxBeamWidth)
		im.round(host, false)
	}
	im.treeFirst = false
	nodes = pacing.ScaleToRuns(int64(im.width*treeNodesPerWidth/im.sizeFactor()+1), runsOfEach(host), 2)
	if im.pricedPromises() {
		return nodes/pricedHandicap + 1, true
	}
	return im.turns.Exponential(nodes, 2), true
}

// runsOfEach returns how many beams, and how many neighbourhood searches, a round has. Threads beyond
// four add to both.
func runsOfEach(host *engine.Host) int { return max(2, (host.Threads()+1)/2) }

// round runs each heuristic, and the destructive bound, once. They run in parallel, the longest first
// so that the threads finish together.
func (im *improver) round(host *engine.Host, trains bool) {
	im.best.catchUp(host, im.line)
	before, each, effort := im.best.cycle, runsOfEach(host), im.width
	if im.pricedPromises() {
		effort /= pricedHandicap
	}
	width := effort / im.sizeFactor()
	pricedLeads := im.pricedLeads()
	if pricedLeads {
		im.priceStations(host)
	}
	var first, last []roundTask
	if im.uses[ruleNeighbourhood] && im.best.workers != nil && width >= neighbourhoodWidth {
		first, last = im.neighbourhoodRuns(each, width)
	}
	// Only the beam makes sure that somebody is left for each task, so it may be needed for a first line.
	if im.uses[ruleBeam] && (width > 0 || im.best.workers == nil && im.width > 1) {
		first = append(first, im.beamRuns(host, im.line, ruleBeam, width, each)...)
	}
	meanWidth := effort
	if im.isLong() && im.width > 1 && !im.differBySpeed() {
		runs, finish := im.longLineRuns(host, each)
		defer finish()
		if first = append(first, runs...); im.uses[ruleUrgencyBeam] {
			meanWidth /= meanBeamHandicap
		}
	}
	if im.uses[ruleMeanBeam] && meanWidth > 0 && (im.tasks > smallLine && im.width > 1 || im.sizeFactor() > 1) {
		first = append(first, im.beamRuns(host, im.line, ruleMeanBeam, meanWidth, each)...)
	}
	if im.convex != nil && !im.differBySpeed() && im.convex.worthwhile(im.destructive.lowerBound) {
		steps := firstConvexSteps + im.width/widthPerConvexStep
		first = append(first, func(host *engine.Host, _ *knownLine) { im.convex.raise(host, steps) })
	}
	for _, search := range im.stations {
		if im.stationsSuit() {
			first = append(first, func(host *engine.Host, best *knownLine) { im.searchStations(host, best, search) })
		}
	}
	if trains {
		first = append(first, im.train)
	}
	if im.uses[ruleDestructiveBound] && im.tasks > smallLine {
		first = append(first, func(host *engine.Host, best *knownLine) {
			im.destructive.raise(host, best, effort, int64(im.sizeFactor()))
		})
	}
	im.best.runAll(host, append(first, last...))
	if !pricedLeads && im.pricedSuits() {
		im.priceStations(host)
	}
	if im.turns.Record(im.best.cycle < before); im.hasRounds() {
		im.turns.EndRound(host, int64(im.width))
	}
}

// differBySpeed reports whether the workers differ in little but their speed, in which case the bound of
// their weights is near the incumbent.
func (im *improver) differBySpeed() bool {
	return im.allEqual() || im.best.cycle-im.weightedBound(im.weights) <= im.best.cycle/stationsGap
}

// stationsSuit reports whether the station search is worth its time: if its bound is near the incumbent, or
// if the line is so short that it has few states, and the tree has not finished in its first turn.
func (im *improver) stationsSuit() bool {
	return im.tasks <= anyStationTasks && im.turns.Rounds > 0 || im.differBySpeed()
}

// pricedSuits reports whether priced-stations ends this round. It needs a good line to start from. Where the
// workers differ only by speed, prices seldom say more than the weights do.
func (im *improver) pricedSuits() bool {
	return im.priced != nil && im.best.workers != nil && im.width >= pricedWidth && !im.differBySpeed()
}

func (im *improver) pricedPromises() bool { return im.pricedSuits() && im.priced.promising() }

// pricedLeads reports whether priced-stations begins this round instead. Its prices tell how many tasks fit,
// which can decide a line of few tasks long before the station search would.
func (im *improver) pricedLeads() bool {
	return im.priced != nil && im.best.workers != nil && im.tasks <= anyStationTasks && !im.allEqual() &&
		im.stationsSuit()
}

// priceStations runs alone, since it shares its own nodes among the threads.
func (im *improver) priceStations(host *engine.Host) {
	work := pacing.ScaleToRuns(int64(im.width)*pricedWorkPerWidth, runsOfEach(host), 2)
	im.destructive.skipTo(im.priced.improve(host, &im.best, im.destructive.lowerBound, work))
}

// searchStations looks for increasingly good lines from one end, until the steps run out or there is none.
func (im *improver) searchStations(host *engine.Host, best *knownLine, search *stationSearch) {
	host.Charge(ruleStationSearch)
	host.SetPhase("searching station by station")
	factor := max(1, stationTasks*stationTasks/int64(im.tasks*im.tasks))
	for steps := int64(im.width) * stationStepsPerWidth * factor; ; steps = search.steps {
		outcome, workers := search.search(host, search.cycleToBeat(best.cycle), steps)
		if outcome == dfs.Exhausted {
			host.RaiseBound(engine.Infinity, ruleStationSearch) // nothing beats the incumbent
		}
		if outcome != dfs.Found {
			return
		}
		best.offer(host, im.line, workers, ruleStationSearch)
	}
}

// neighbourhoodRuns has half of the searches improve their own solutions, and the others, for half as
// long, the incumbent.
func (im *improver) neighbourhoodRuns(count, width int) (long, short []roundTask) {
	for i := len(im.neighbourhoods); i < count; i++ {
		im.neighbourhoods = append(im.neighbourhoods,
			newNeighbourhoodSearch(im.line, im.history, im.random.Uint64(), i%2 == 1))
	}
	nodes := int64(width * neighbourhoodNodesPerWidth)
	for _, search := range im.neighbourhoods[:count] {
		if search.restarts {
			long = append(long, func(host *engine.Host, best *knownLine) { search.run(host, best, 2*nodes) })
		} else {
			short = append(short, func(host *engine.Host, best *knownLine) { search.run(host, best, nodes) })
		}
	}
	return long, short
}

// beamRuns returns beams that start at alternate ends of the line: at least two, and up to count as
// memory allows.
func (im *improver) beamRuns(host *engine.Host, l *line, rule engine.RuleID, width, count int) (runs []roundTask) {
	free, _ := host.Memory()
	width = int(max(1, min(int64(width), free/4/beamBytes(im.line))))
	count = max(2, min(count, int(free/2/(int64(width)*beamBytes(im.line)))))
	seed, lowerBound := im.random.Uint64(), im.destructive.lowerBound
	if l != im.line {
		lowerBound = 0 // the line is discounted, so the bound does not hold
	}
	for i := range count {
		d := descent{l, rule, width, i%2 == 1, lowerBound, rand.New(rand.NewPCG(seed, uint64(i)))}
		runs = append(runs, d.run)
	}
	return runs
}

// train runs short searches at the trial cycle time, so that the top of the tree, where choices
// matter most, is not chosen without a history. It learns the same on any number of threads. The
// first thread then dives as a single thread would, and seldom finds the best line later (Lai and
// Sahni 1984).
//
// The tree needs the history whatever the settings. So a search that the engine interrupts in favour of
// the tree is finished in auxiliary nodes, and then proves nothing.
func (im *improver) train(host *engine.Host, best *knownLine) {
	const reason = "short trial searches show which tasks are best to branch on"
	host.Charge(ruleFailFirst)
	trainer := newDepthFirst(im.line, im.uses, im.history)
	trainer.keepGoing = host.Continue
	for im.trained < trainingSearches && host.Continue() {
		im.trained++
		host.SetPhase(fmt.Sprintf("learning which tasks fail, search %d of %d", im.trained, trainingSearches))
		outcome, spent := trainer.newProof(im.trialCycle(best.cycle), ruleFailFirst, reason).Run(host, trainingNodes)
		if outcome == dfs.Exhausted {
			host.RaiseBound(engine.Infinity, ruleFailFirst) // nothing beats the incumbent
			return
		}
		if outcome == dfs.Interrupted {
			outcome, _ = trainer.search.Run(host.Counter(), trainingNodes-spent)
		}
		if outcome == dfs.Found {
			best.offer(host, im.line, trainer.assignment(), ruleDestructiveBound)
		}
	}
	im.history = trainer.brancher.history
	trainingPiece.Save(host, training{im.trained, im.history})
}
