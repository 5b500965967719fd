package setups

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// needs lists the rules that do nothing without another.
var needs = map[engine.RuleID]engine.RuleID{
	ruleWindows: rulePathBound, ruleRefine: ruleWindows, ruleBeam: rulePathBound, ruleSurrogate: ruleAnneal,
	ruleEarliestArc: ruleColumns, ruleFollowArcs: ruleColumns, ruleGrowingHorizon: ruleColumns,
	ruleNoTwoCycles: ruleColumns, ruleFourColumns: ruleColumns, ruleEarlyBounds: ruleColumns,
	ruleDecreasingCosts: ruleColumns, ruleBidirectional: ruleColumns, ruleParallelNodes: ruleColumns,
	ruleCrossover: ruleAnneal,
}

// warnOfIneffectiveOptions warns of the options that the user asked for but that have no effect.
func (m *model) warnOfIneffectiveOptions() {
	enabled := Problem.CurrentNames(m.options.Enable)
	for id, rule := range m.rules {
		if needed, ok := needs[engine.RuleID(id)]; ok && !m.uses[needed] && slices.Contains(enabled, rule.Name) {
			m.Warnf("%s does nothing without %s", rule.Name, m.rules[needed].Name)
		}
	}
	if m.options.Seed != 0 && !m.uses[ruleAnneal] {
		m.Warnf("--seed does nothing, as no rule in use is random")
	}
}

// warnOfTable warns if a rule has no table, or one of rounded times. round is how the rule makes its
// grid within a number of bytes.
func (m *model) warnOfTable(rule engine.RuleID, grid *timeindexed.Grid, round func(*machine, int64) *roundedMachine) {
	if grid != nil && grid.Exact {
		return
	}
	name, limit := m.rules[rule].Name, "is practical"
	if ample := round(m.machine, math.MaxInt64/2); ample != nil && (grid == nil || ample.Exact) {
		limit = "--memory allows"
	}
	if grid == nil {
		m.Warnf("%s needs a larger table than %s, so %s", name, limit, m.fallback(rule))
		return
	}
	m.Warnf("%s needs a larger table than %s, so it rounds times and is weaker", name, limit)
	if rule == rulePathBound && m.uses[ruleWindows] && !m.uses[ruleColumns] {
		m.Warnf("windows needs exact times, so the tree branches on the next job")
	}
}

func (m *model) fallback(missing engine.RuleID) string {
	switch {
	case missing == ruleColumns && m.root != nil:
		return "path-bound is used instead"
	case m.uses[ruleLinearBound]:
		return "linear-bound is used instead"
	}
	return "the search runs without it"
}
