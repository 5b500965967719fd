package setups

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/levels"
)

// The level search waits before a level with more states than neighbour-bound's last round took cycles, divided
// by levelWorkPerWidth. Its remaining levels would take longer than the next round, which will make them narrower.
// Tests change these.
var levelWorkPerWidth, minLevelAllowance int64 = 10_000, 10_000

// With so few jobs it never waits, since it ends soon whatever its bound. Tests change this too.
var maxJobsWithoutWaiting = 16

// hasLevelBound reports whether the level search has a bound other than neighbour-bound. The tree of windows is
// quicker than a level search by the same bound.
func (m *model) hasLevelBound() bool {
	return m.families != nil || m.costToGo != nil && m.tree() == sequenceTree
}

// otherBound returns the root's bound by family-bound or else path-bound, or 0 if there is neither.
func (m *model) otherBound() int64 {
	switch {
	case m.families != nil:
		return m.families.bound(bitset.New(len(m.jobs)), m.start, 0)
	case m.costToGo != nil:
		return m.costToGo.Unscaled(m.costToGo.atStart())
	}
	return 0
}

// strongestLevelBound returns the bound that is highest at the root, or nil if there is none. It combines
// family-bound and neighbour-bound, as each prunes much that the other does not.
func (m *model) strongestLevelBound() levelBound {
	toGo := m.neighbours.table()
	leads := toGo != nil && (m.neighbours.bound >= m.otherBound() || !m.hasLevelBound())
	switch {
	case m.families != nil && leads:
		return bothLevels{neighbourLevels{toGo}, familyLevels{m.families}}
	case m.families != nil && toGo != nil:
		return bothLevels{familyLevels{m.families}, neighbourLevels{toGo}}
	case m.families != nil:
		return familyLevels{m.families}
	case leads:
		return neighbourLevels{toGo}
	case m.hasLevelBound():
		return newPathLevels(m.machine, m.costToGo)
	}
	return nil
}

// prepareLevels prepares the level search, if there is a table for it.
func (m *model) prepareLevels(host *engine.Host) {
	bound := m.strongestLevelBound()
	if bound == nil {
		return
	}
	m.byLevels = newLevelProblem(m, bound)
	var err error
	m.levels, err = levels.NewAttempts(host, m.byLevels.config(), func() levels.Problem[int64] { return m.byLevels })
	if err != nil {
		m.Warnf("%v", err)
	}
}

// takeTurns runs the level search. While neighbour-bound can still be strengthened, the two alternate, and the
// level search starts again with each new table: the levels that it has are too wide to be worth continuing from.
// It returns the least number of nodes that the tree should have next.
func (m *model) takeTurns(host *engine.Host) (nodes int64) {
	byLevels := m.levels != nil && host.Enabled(ruleLevelSearch)
	if byLevels {
		if err := m.runLevels(host); err != nil {
			m.Warnf("%v", err)
		}
	}
	if !m.neighboursGrow() || !host.Continue() {
		return 0
	}
	m.strengthenNeighbours(host)
	if m.levels != nil && host.Continue() {
		m.byLevels.bound = m.strongestLevelBound()
		m.levels.Restart(host, m.byLevels.bound.rule())
	}
	nodeWork, share := m.sequenceNodeWork(), int64(16)
	if m.tree() == windowTree {
		const passesPerNode = 300
		nodeWork, share = 1+passesPerNode*m.root.Graph.Work(), 4 // that tree may well be first
	}
	if !byLevels {
		share = 1
	}
	return m.neighbours.work / nodeWork / share
}

func (m *model) runLevels(host *engine.Host) error {
	host.Charge(ruleLevelSearch)
	if !m.neighboursGrow() || len(m.jobs) <= maxJobsWithoutWaiting {
		_, root := m.byLevels.Root()
		return m.levels.Run(host, m.byLevels.bound.onward(root, m.remaining(0)))
	}
	allowance := max(minLevelAllowance, m.neighbours.work/levelWorkPerWidth)
	if m.byLevels.bound.rule() != ruleNeighbourBound {
		allowance *= 3 // it would take several rounds to lead
	}
	return m.levels.RunWithin(host, int(allowance))
}

func (m *model) neighboursGrow() bool { return m.neighbours != nil && !m.neighbours.Done }

// strengthenNeighbours runs a round of neighbour-bound, with heuristics alongside it or after it.
func (m *model) strengthenNeighbours(host *engine.Host) {
	a := m.neighbours
	m.improver.alongside(host, 1, func() { a.runRound(host, m.otherBound()) })
	if p := m.improver.population; p != nil && host.Threads() == 1 {
		const share = 4 // of the round's work
		p.breed(host, int(a.work/moveWork/share), m.improver.random.Uint64(), host.Continue)
	}
}
