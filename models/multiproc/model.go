package multiproc

import (
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/states"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*shop
	instance *Instance
	options  models.Options
	rules    []engine.Rule
	uses     [ruleCount]bool

	// Prepare sets these.
	scales []*scale
	memory *states.Table
	rounds
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{instance: in, options: options, rules: rules, uses: [ruleCount]bool(models.Switches(rules))}
	m.shop, m.random = newShop(in, 1, m.uses[ruleWideFirst]), rand.New(rand.NewPCG(options.Seed, 0))
	return m, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	preset := models.Preset{Strategy: engine.Donate, StartDepth: max(1, min(4, len(m.ranked)/3)), Kernel: "plain"}
	if m.options.Method == models.Paper {
		preset.Strategy = engine.Alternate
	}
	return preset
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	uses := m.uses // its own, as some can be switched
	return &walker{cursor: newCursor(m.shop, &uses, m.scales, m.memory, host.Continue, host.Charge), host: host}
}

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string { return m.instance.labels.Job(int(move)) }

// Evaluate implements [engine.Model].
func (m *model) Evaluate(solution engine.Solution) (int64, error) {
	tasks, _ := solution.(order)
	if err := models.CheckOrder(tasks, len(m.tasks)); err != nil {
		return 0, err
	}
	return m.makespan(make([]int64, m.machines), tasks), nil
}

// Schedule implements [models.Model].
func (m *model) Schedule(solution engine.Solution) (schedule models.Schedule) {
	rows := 0
	for _, task := range m.tasks {
		rows += task.Size
	}
	schedule, f := make(models.Schedule, 0, rows), make(floor, m.machines)
	f.reset(0)
	for _, index := range solution.(order) {
		task := &m.tasks[index]
		f.run(index, task, func(taken []bay) {
			start := taken[len(taken)-1].free
			for _, b := range taken {
				schedule = append(schedule, models.Row{Job: int(index) + 1, Machine: int(b.machine) + 1, Start: start, End: start + task.Processing})
			}
		})
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(order) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return order(packed) }
