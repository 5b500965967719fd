package tardiness

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

const (
	// maxNodes keeps a pass over the first graph to some tens of milliseconds.
	maxNodes = 4 << 20
	// maxPricedJobs is the size at which the O(n²) subgradient step begins to outweigh a pass.
	maxPricedJobs = 1500
	// maxMasterRows is the most rows that suit a dense simplex.
	maxMasterRows = 300
	// maxPromptMatching is the size up to which lb5 takes a few seconds. Beyond it, lb5 follows the capacity bound's
	// last stage.
	maxPromptMatching = 1500
)

// The effort at the root, tuned on the benchmark suites.
const (
	// The work that ends the capacity bound's stages, for [tariffSearch.hasNext]. Before the tree the last takes
	// about 0.1 s, or 0.5 s while the bound rises steeply. The others run alongside the tree.
	rootTariffWork, risingTariffWork, maxTariffWork = 50_000, 300_000, 2_000_000
)

// Prepare implements [engine.Model]. It computes the bounds in order of their cost.
func (m *model) Prepare(host *engine.Host) {
	known := m.improver.start(host, m.uses)
	if !host.Continue() {
		return
	}
	free, _ := host.Memory()
	rounded := m.roundWithin(free)
	if rounded != nil && !host.Reserve(int64(rounded.Horizon)*completionBytes) {
		rounded = nil
	}
	m.warnOfTable(rounded)
	m.maxMatched = maxMatched(free / 2 / int64(host.Threads()))
	m.warnOfMatcher()
	b := m.rootBounder(host)
	bound, by := b.best(host.Cutoff())
	host.RaiseBound(bound, by)
	if m.uses[ruleRootBounds] {
		host.Charge(ruleRootBounds)
		bound = max(bound, b.withoutMatching())
		host.RaiseBound(bound, ruleRootBounds)
	}
	if m.uses[ruleCapacity] {
		bound = max(bound, m.priceTime(host, known))
	}
	host.Release(b.matcher.reserved())
	if m.lb5Pending = m.uses[ruleRootBounds]; len(m.jobs) <= maxPromptMatching {
		m.finishLB5(host, bound)
	}
	if rounded != nil && host.Continue() {
		newRootTables(m, host, known).solve(rounded)
	}
	if m.uses[ruleRemembered] {
		host.Charge(ruleRemembered)
		m.dominance = newDominanceTable(host, m.shop)
	}
}

// finishLB5 solves the assignment problem that root-bounds has put off, if that could raise the given bound.
func (m *model) finishLB5(host *engine.Host, bound int64) {
	if !m.lb5Pending || bound >= host.Cutoff() || !host.Continue() {
		return
	}
	m.lb5Pending = false
	host.Charge(ruleRootBounds)
	host.SetPhase("lb5")
	if b := m.rootBounder(host); b.matchingMayExceed(bound) {
		m.improver.alongside(host, func() { host.RaiseBound(b.bound(ruleLB5), ruleRootBounds) })
		host.Release(b.matcher.reserved())
	}
}

func (m *model) rootBounder(host *engine.Host) *bounder {
	b := m.newBounder(host)
	b.load(m.shop, bitset.New(len(m.jobs)), make([]int64, m.machines))
	return b
}

// priceTime runs the first stages of the capacity bound, and anneals the order that they suggest.
func (m *model) priceTime(host *engine.Host, known order) (bound int64) {
	ts := newTariffSearch(m.shop, known)
	m.improver.alongside(host, func() {
		for (ts.hasNext(rootTariffWork) || ts.rising && ts.hasNext(risingTariffWork)) && host.Continue() {
			ts.runNext(host)
			m.improver.offerRelaxed(host, ts)
		}
	})
	m.tariffs, m.tariff = ts, ts.best
	m.improver.annealRelaxed(host, ts)
	return ts.bound()
}

// roundWithin returns nil if the time-indexed bound is not in use, or has no room.
func (m *model) roundWithin(bytes int64) *roundedShop {
	const nodeBytes = 300 // in the lists and graphs that exist at one time
	if !m.uses[ruleTimeIndexed] || len(m.jobs) > m.maxTableJobs() {
		return nil
	}
	return round(m.shop, min(maxNodes, bytes/nodeBytes)/int64(len(m.jobs)+1))
}

// maxTableJobs is lower with the capacity bound, which is as strong as a table that is too large for the rules
// windows and adjacent-swap.
func (m *model) maxTableJobs() int {
	if m.uses[ruleCapacity] {
		return maxMasterRows
	}
	return maxPricedJobs
}

// suitsWindows needs true times: windows do nothing against a gap that comes from rounding.
func (m *model) suitsWindows(rounded *roundedShop) bool {
	return m.uses[ruleWindows] && rounded != nil && rounded.Exact && len(m.jobs) <= maxMasterRows
}
