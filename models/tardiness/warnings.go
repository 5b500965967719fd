package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// warnOfIneffectiveOptions warns of the options that the user asked for but that have no effect.
func (m *model) warnOfIneffectiveOptions() {
	if slices.Contains(m.options.Enable, m.rules[ruleWindows].Name) && !m.uses[ruleTimeIndexed] {
		m.Warnf("windows does nothing without time-indexed")
	}
	if m.options.Seed != 0 && !m.uses[ruleAnneal] && !m.uses[ruleGenetic] {
		m.Warnf("--seed does nothing, as no rule in use is random")
	}
}

// warnOfTable warns if the time-indexed bound has no table, or one that does not suit windows.
// rounded may be nil.
func (m *model) warnOfTable(rounded *roundedShop) {
	if !m.uses[ruleTimeIndexed] {
		return
	}
	if len(m.jobs) > m.maxTableJobs() {
		m.Warnf("time-indexed suits at most %d jobs, so it is not used", m.maxTableJobs())
		return
	}
	ample, limit := m.roundWithin(math.MaxInt64), "is practical"
	if ample != nil && (rounded == nil || ample.Unit < rounded.Unit) {
		limit = "--memory allows"
	}
	if rounded == nil {
		m.Warnf("time-indexed needs a larger table than %s, so it is not used", limit)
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
	case len(m.jobs) > maxMasterRows:
		m.Warnf("windows suits at most %d jobs, %s", maxMasterRows, instead)
	case rounds:
		m.Warnf("windows needs exact times, %s", instead)
	default:
		m.Warnf("windows needs every job to take some time, %s", instead)
	}
}

// warnOfMatcher warns if an assignment problem is too large to hold all that it should.
func (m *model) warnOfMatcher() {
	const tooLarge = "needs a larger matrix than --memory allows"
	for _, rule := range []engine.RuleID{ruleLB2, ruleLB5} {
		if m.uses[rule] && len(m.jobs) > m.maxMatched {
			m.Warnf("%s %s, so it assigns only %d jobs and is weaker", m.rules[rule].Name, tooLarge, m.maxMatched)
		}
	}
	if m.uses[ruleSplitting] && m.work > int64(m.maxMatched) {
		m.Warnf("splitting %s, so it uses at most %d pieces and is weaker", tooLarge, m.maxMatched)
	}
}
