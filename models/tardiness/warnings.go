package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// warnOfIdleOptions names what the user has asked for to no effect.
func (m *model) warnOfIdleOptions() {
	if slices.Contains(m.options.Enable, m.rules[ruleWindows].Name) && !m.uses[ruleTimeIndexed] {
		m.Warnf("windows does nothing without time-indexed")
	}
	if m.options.Seed != 0 && !m.uses[ruleAnneal] && !m.uses[ruleGenetic] {
		m.Warnf("--seed does nothing, as no rule in use is random")
	}
}

// warnOfTable says if the time-indexed bound has no table, or one that does not suit windows.
// rounded may be nil.
func (m *model) warnOfTable(rounded *roundedShop) {
	if !m.uses[ruleTimeIndexed] {
		return
	}
	ample, limit := m.roundWithin(math.MaxInt64), "is practical"
	if ample != nil && (rounded == nil || ample.Unit < rounded.Unit) {
		limit = "--memory allows"
	}
	if rounded == nil {
		m.Warnf("time-indexed needs a larger table than %s, so lb1 and lb4 stand in", limit)
		return
	}
	rounds := slices.ContainsFunc(m.jobs, func(job Job) bool {
		return job.Processing%rounded.Unit != 0 || job.Release%rounded.Unit != 0
	})
	if rounds {
		m.Warnf("time-indexed needs a larger table than %s, so it rounds times and is weaker", limit)
	}
	const instead = "so the tree branches on the next job"
	switch {
	case !m.uses[ruleWindows] || m.suitsWindows(rounded):
	case len(m.jobs) > mostMasterRows:
		m.Warnf("windows suits at most %d jobs, %s", mostMasterRows, instead)
	case rounds:
		m.Warnf("windows needs exact times, %s", instead)
	default:
		m.Warnf("windows needs every job to take some time, %s", instead)
	}
}

// warnOfMatcher says if an assignment problem is too large to hold all that it should.
func (m *model) warnOfMatcher() {
	const tooLarge = "needs a larger matrix than --memory allows"
	for _, rule := range []engine.RuleID{ruleLB2, ruleLB5} {
		if m.uses[rule] && len(m.jobs) > m.mostMatched {
			m.Warnf("%s %s, so it assigns only %d jobs and is weaker", m.rules[rule].Name, tooLarge, m.mostMatched)
		}
	}
	if m.uses[ruleSplitting] && m.work > int64(m.mostMatched) {
		m.Warnf("splitting %s, so it cuts at most %d pieces and is weaker", tooLarge, m.mostMatched)
	}
}
