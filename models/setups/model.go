package setups

import (
	"fmt"
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/states"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*machine
	instance *Instance
	options  models.Options
	rules    []engine.Rule
	uses     [ruleCount]bool
	random   *rand.Rand

	// Prepare sets these, each only if its rule is in use and there is room for it.
	linear     *charges
	root       *basis
	guide      *guide // at the root
	states     *states.Table
	columnGrid *grid
	annealer   *annealer

	room    room
	pricers chan *pricer // that no node is using
	rounds
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{machine: newMachine(in), instance: in, options: options, rules: rules, random: rand.New(rand.NewPCG(options.Seed, 0))}
	m.pricers = make(chan *pricer, sureThreads)
	m.uses = [ruleCount]bool(models.Switches(rules))
	return m, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	preset := models.Preset{Strategy: engine.Pool, StartDepth: max(1, min(4, len(m.jobs)/3)), Kernel: simd.Name[int32]()}
	g := latticeGrid(m.machine, engine.DefaultMemory)
	if m.uses[ruleColumns] || m.uses[ruleWindows] && m.uses[rulePathBound] && g != nil && g.exact {
		preset.Strategy = engine.Best
	}
	return preset
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	switch {
	case m.columnGrid != nil:
		return m.newArcWalker(host)
	case m.branchesOnWindows():
		return &windowWalker{model: m, host: host}
	}
	return m.newSequenceWalker(host)
}

// branchesOnWindows needs true times: windows do nothing against a gap that comes
// from rounding, whereas a sequence's cost so far is always the true one.
func (m *model) branchesOnWindows() bool {
	return m.uses[ruleWindows] && m.root != nil && m.root.exact && m.columnGrid == nil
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
	here := m.firstStop(nil)
	for _, job := range solution.(sequence) {
		here = m.stopAfter(&here, job)
		schedule = append(schedule, models.Row{Job: int(job) + 1, Machine: 1, Start: here.time - m.jobs[job].Processing, End: here.time})
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(sequence) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return sequence(packed) }

// Dialect implements [engine.Dialected]. Which tree there is depends on the memory.
func (m *model) Dialect() string {
	switch {
	case m.columnGrid != nil:
		return "arcs"
	case m.branchesOnWindows():
		return fmt.Sprintf("windows of %d/%d", m.root.unit, m.root.ticks)
	}
	return "sequences"
}
