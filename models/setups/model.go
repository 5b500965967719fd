package setups

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/levels"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*machine
	models.WarningLog
	instance *Instance
	options  models.Options
	rules    []engine.Rule
	uses     [ruleCount]bool
	improver *improver
	// structure is computed on first use, since that reads the whole matrix several times.
	structure func() *structure
	gate      memoryGate

	// Prepare sets these, each only if its rule is in use and there is room for it.
	linear     *linearBound
	root       *dual                   // of the path bound
	nodePrices *timeindexed.NodePrices // in the tree of windows
	costToGo   *costToGo               // at the root's prices
	dominance  *dominanceTable
	pricers    *pricerPool
	families   *familyCostToGo
	neighbours *neighbourAscent
	twins      *twins // for twin-first
	levels     *levels.Attempts[int64]
	byLevels   *levelProblem // what the level search reads

	presetOnce sync.Once
	preset     models.Preset
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{machine: newMachine(in), instance: in, options: options, rules: rules}
	m.uses = [ruleCount]bool(models.Switches(rules))
	m.improver = newImprover(m.machine, options.Seed, m.uses[ruleRemembered])
	m.structure = sync.OnceValue(func() *structure { return newStructure(m.machine) })
	m.warnOfIneffectiveOptions()
	return m, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model]. Its first call comes before Prepare, which changes what it reads.
func (m *model) Preset() models.Preset {
	m.presetOnce.Do(func() { m.preset = m.choosePreset() })
	return m.preset
}

// choosePreset searches expensive nodes best first, and cheap ones depth first.
func (m *model) choosePreset() models.Preset {
	preset := models.Preset{Strategy: engine.Pool, StartDepth: max(1, min(4, len(m.jobs)/3))}
	preset.Kernel = simd.Name[int32]()
	if m.uses[ruleColumns] {
		preset.Strategy = engine.Best
	} else if m.uses[ruleWindows] && m.usesPaths() {
		if rounded := roundForPaths(m.machine, engine.DefaultMemory); rounded != nil && rounded.Exact {
			preset.Strategy = engine.Best
		}
	}
	return preset
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	switch m.tree() {
	case arcTree:
		return newArcWalker(m, host)
	case windowTree:
		return &windowWalker{model: m, host: host}
	}
	return newSequenceWalker(m, host)
}

// Improve implements [engine.Improver].
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	if m.levels == nil && !m.neighboursGrow() || m.options.HeuristicOnly {
		return m.improver.round(host, m.root, m.tree(), m.options.HeuristicOnly)
	}
	if m.neighboursGrow() || !m.levels.UnderWay() {
		root := m.root
		if m.neighbours != nil && m.neighbours.bound > host.Cutoff()/weakBound {
			root = nil // the paths of neighbour-bound guide the heuristics, so they need no surrogate
		}
		nodes, _ = m.improver.round(host, root, m.tree(), false)
	}
	nodes = max(nodes, m.takeTurns(host))
	const minNodes = 1000 // between rounds, if there are no heuristics to set the pace
	return cmp.Or(nodes, minNodes), true
}

// usesPaths reports whether path-bound is computed. Its paths would stay within clear families, and
// family-bound takes its place there.
func (m *model) usesPaths() bool {
	return m.uses[rulePathBound] &&
		(!m.uses[ruleFamilyBound] || m.keepsWindows || m.structure().clearFamilies == 0)
}

// A tree is one of the three ways to branch.
type tree int

const (
	sequenceTree tree = iota
	windowTree
	arcTree
)

// tree is known once the model is prepared. Windows need true times: they do nothing against
// a gap that comes from rounding, whereas a sequence's cost so far is always the true one.
func (m *model) tree() tree {
	switch {
	case m.pricers != nil:
		return arcTree
	case m.uses[ruleWindows] && m.root != nil && m.root.Exact:
		return windowTree
	}
	return sequenceTree
}

// Evaluate implements [engine.Model].
func (m *model) Evaluate(solution engine.Solution) (int64, error) {
	order, _ := solution.(sequence)
	if err := models.CheckOrder(order, len(m.jobs)); err != nil {
		return 0, err
	}
	return m.cost(order), nil
}

// Schedule implements [models.Model].
func (m *model) Schedule(solution engine.Solution) models.Schedule {
	var schedule models.Schedule
	here := m.emptyPrefix()
	for _, job := range solution.(sequence) {
		here = m.extend(&here, job)
		start := here.time - m.jobs[job].Processing
		schedule = append(schedule, models.Row{Job: int(job) + 1, Machine: 1, Start: start, End: here.time})
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(sequence) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return sequence(packed) }

// exactWindows begins the dialect of the tree of windows.
const exactWindows = "windows of "

// Dialect implements [engine.Dialected]. Which tree is used depends on the memory.
func (m *model) Dialect() string {
	switch m.tree() {
	case arcTree:
		return "arcs"
	case windowTree:
		return fmt.Sprintf("%s%d/%d", exactWindows, m.root.Unit, m.root.Ticks)
	}
	return "sequences"
}
