package setups

import (
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/subgradient"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	m.keepsWindows = strings.HasPrefix(host.RequiredDialect(), exactWindows)
	if valid := m.improver.load(host); !valid {
		m.Warnf("the checkpoint's count of nodes is invalid, so the heuristics start at their first pace")
	}
	if m.uses[ruleATCS] {
		host.Charge(ruleATCS)
	}
	known := m.atcs(host.Continue)
	if m.uses[ruleATCS] {
		host.Offer(known, ruleATCS)
	}
	if m.uses[ruleLinearBound] {
		host.Charge(ruleLinearBound)
		m.linear = newLinearBound(m.machine, host.Continue)
		host.RaiseBound(m.linear.bound(bitset.New(len(m.jobs)), 0), ruleLinearBound)
	}
	if m.uses[ruleEarliestEnd] {
		host.Charge(ruleEarliestEnd)
		host.RaiseBound(m.earliestEndBound(bitset.New(len(m.jobs)), 0), ruleEarliestEnd)
	}
	localSearch(host, m.machine, known)
	if m.uses[ruleAnneal] {
		m.improver.start(host, known, m.structure())
	}
	if best, ok := host.Best().(sequence); ok {
		known = best
	}
	if m.weighted == 0 || !host.Continue() {
		return
	}
	if m.uses[ruleFamilyBound] && (!m.usesPaths() || len(m.jobs) >= manyJobs) {
		m.boundByFamilies(host, known)
	}
	if m.usesPaths() && host.Continue() {
		m.boundRoot(host, known)
	}
	if m.uses[ruleColumns] {
		m.prepareColumns(host, known)
	}
	if m.uses[ruleNeighbourBound] && len(m.jobs) <= maxLevelJobs && host.Continue() && m.needsNeighbours(host) {
		m.prepareNeighbours(host, known)
	}
	if m.uses[ruleRemembered] {
		host.Charge(ruleRemembered)
		m.dominance = newDominanceTable(host, m.machine)
	}
	if m.uses[ruleTwinFirst] && m.tree() == sequenceTree && host.Continue() {
		host.Charge(ruleTwinFirst)
		m.twins = newTwins(m.structure().setupParts)
	}
	if len(m.jobs) <= maxLevelJobs && host.Continue() && !m.options.HeuristicOnly {
		m.prepareLevels(host)
	}
}

// With fewJobs, the level search is likely to end even from a wide gap.
const fewJobs = 32

// needsNeighbours reports false if path-bound is likely to make the quicker proof.
func (m *model) needsNeighbours(host *engine.Host) bool {
	if m.tree() == arcTree || m.root == nil {
		return m.tree() == sequenceTree
	}
	if m.tree() == windowTree && !m.uses[ruleLevelSearch] {
		return false // that tree has no use for it
	}
	const wideGap, narrowGap = 12, 50 // the gaps are the cutoff divided by these
	cutoff := m.cutoff(host)
	gap := cutoff - m.root.Bound()
	return len(m.jobs) <= fewJobs && gap > cutoff/wideGap || m.structure().metric && gap > cutoff/narrowGap
}

// prepareNeighbours starts neighbour-bound from the best prices so far. Its first round waits for the level search
// if that has another bound to start with.
func (m *model) prepareNeighbours(host *engine.Host, known sequence) {
	if best, ok := host.Best().(sequence); ok {
		known = best
	}
	prices := m.marginalCosts(known)
	if m.root != nil {
		prices = subgradient.Scaled(m.root.Prices, 1/m.root.Price(1))
	}
	m.neighbours = newNeighbourAscent(host, m.machine, known, prices, m.Warnf)
	if m.uses[ruleCrossover] && m.improver.annealer != nil {
		if m.improver.population == nil {
			m.improver.population = &population{annealer: m.improver.annealer}
		}
		m.neighbours.onPath = func(path timeindexed.Path) { m.improver.population.addPath(path.Jobs()) }
	}
	if (!m.hasLevelBound() || m.options.HeuristicOnly) && m.neighbours.table() == nil {
		m.strengthenNeighbours(host)
		if m.neighbours.table() == nil && host.Continue() {
			m.Warnf("neighbour-bound needs a larger table than --memory allows, so the search runs without it")
		}
	}
}

// With manyJobs, path-bound takes seconds to rise, so the cheaper family-bound comes first on any matrix.
const manyJobs = 150

// boundByFamilies finds the prices of family-bound, with heuristics between its stages and alongside them.
func (m *model) boundByFamilies(host *engine.Host, known sequence) {
	host.Charge(ruleFamilyBound)
	if m.uses[ruleCrossover] && m.improver.annealer != nil && !m.usesPaths() {
		m.improver.population = &population{annealer: m.improver.annealer}
	}
	m.improver.alongside(host, 1, func() {
		defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
		a := startFamilyAscent(host, m.structure().setupParts, m.structure().familyCounts, known, m.Warnf)
		if a == nil {
			if host.Continue() {
				m.Warnf("family-bound needs a larger table than --memory allows, so the search runs without it")
			}
			return
		}
		if p := m.improver.population; p != nil {
			a.onPath = func(path timeindexed.Path) { p.addPath(path.Jobs()) }
		}
		for !a.Done && host.Continue() {
			a.runStage()
			m.improver.breedAfterStage(host, a.stageWork())
		}
		host.Charge(ruleFamilyBound)
		m.families = a.finish()
	})
}

// The effort at the root, tuned on the benchmark suites.
const (
	// A stage has a step for every two jobs, within these limits.
	minRootSteps, maxRootSteps = 10, 30
	// The ascent needs several passes for each price before it has learnt their scales.
	minPassesPerJob = 5
	rootStallRatio  = 100
	// Beams widen as the prices get good enough to make that worthwhile.
	widthPerStage, maxRootBeamWidth = 100, 1000
)

const rootStateName = "setups/root/1"

// beamIsDue reports whether a stage is the last, or its number a power of two.
func beamIsDue(stage int, last bool) bool { return last || stage > 1 && stage&(stage-1) == 0 }

func rootBeamWidth(stage int) int { return min(stage*widthPerStage, maxRootBeamWidth) }

// boundRoot finds the prices from scratch. Beams and annealing on the way lower the cutoff, which
// reduces the graph and so speeds up all that follows.
func (m *model) boundRoot(host *engine.Host, known sequence) {
	var coarse *dual
	if m.worthCoarsening(host) {
		m.improver.alongside(host, 1, func() { coarse = m.priceCoarsely(host, known) })
	}
	host.Charge(rulePathBound)
	host.SetPhase("building the table of jobs and times")
	r, _ := newRelaxation(host, m.machine, known)
	if r == nil {
		if host.Continue() {
			m.warnOfTable(rulePathBound, nil, roundForPaths)
		}
		return
	}
	m.warnOfTable(rulePathBound, r.Grid, roundForPaths)
	if bytes := workingBytes(r.Graph); host.Reserve(bytes) {
		defer host.Release(bytes)
	}
	effort := m.rootEffort(host, r)
	if coarse != nil {
		r.StartFrom(coarse)
		effort.MinPasses, effort.StallRatio = 0, warmStallRatio
	}
	// As the graph shrinks, its table has work for fewer threads.
	stages := r.RootStages(effort)
	for stages.HasNext() && r.Graph.UsefulThreads() >= host.Threads() {
		stages.RunNext()
	}
	m.improver.alongside(host, r.Graph.UsefulThreads(), func() {
		for stages.HasNext() {
			stages.RunNext()
		}
	})
	if stages.Open && m.costToGo == nil { // a checkpoint had all of the stages
		m.costToGo = newCostToGo(r)
		stages.Open = m.costToGo != nil
	}
	if !stages.Open && host.Continue() {
		host.RaiseBound(engine.Infinity, rulePathBound) // nothing beats the incumbent
	}
	m.root = &r.Dual
	m.nodePrices = timeindexed.NewNodePrices(host, r.Problem, "setups/nodes/1", m.Warnf)
	host.Reserve(r.Graph.Bytes())
}

func (m *model) rootEffort(host *engine.Host, r *relaxation) timeindexed.Effort {
	return timeindexed.Effort{
		Steps:      max(minRootSteps, min(len(m.jobs)/2, maxRootSteps)),
		MinPasses:  minPassesPerJob * len(m.jobs),
		StallRatio: rootStallRatio,
		StateName:  rootStateName,
		Warnf:      m.Warnf,
		AfterStage: func(stage int, last bool) (open bool) {
			if !beamIsDue(stage, last) {
				return true
			}
			m.costToGo = newCostToGo(r)
			if m.costToGo == nil {
				return false
			}
			return !m.improver.beamFromRoot(host, m.costToGo, rootBeamWidth(stage))
		},
	}
}

func (m *model) prepareColumns(host *engine.Host, known sequence) {
	host.Charge(ruleColumns)
	host.SetPhase("building the table of jobs and times")
	m.pricers = newPricerPool(host, m.machine, known)
	if m.pricers == nil {
		if host.Continue() {
			m.warnOfTable(ruleColumns, nil, roundForColumns)
		}
		return
	}
	m.warnOfTable(ruleColumns, m.pricers.rounded.Grid, roundForColumns)
	if !m.uses[ruleParallelNodes] {
		host.ExpandOneAtATime()
	}
	if m.options.HeuristicOnly {
		newArcWalker(m, host).solveRoot()
	}
}
