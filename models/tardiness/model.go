package tardiness

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*shop
	instance *Instance
	rules    []engine.Rule
	uses     [ruleCount]bool
	random   *rand.Rand

	// Prepare sets these, each only if its rule is in use and there is room for it.
	root   *basis // if the tree is one of windows
	guide  *guide // if it is not
	states *engine.States[int64]
	// standIn has lb1 and lb4 serve where there is no room for the time-indexed bound.
	standIn bool

	moves, fruitless int // of the annealing beside the tree
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	// Of the paper's two bounds, its method takes the one for these weights.
	unused := ruleLB5
	if slices.ContainsFunc(in.jobs, func(job Job) bool { return job.Weight != 1 }) {
		unused = ruleSplitting
	}
	rules[unused].Enabled = slices.Contains(options.Enable, rules[unused].Name)
	return &model{
		shop: newShop(in), instance: in, rules: rules, uses: [ruleCount]bool(models.Switches(rules)), random: rand.New(rand.NewPCG(options.Seed, 0)),
	}, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	preset := models.Preset{Strategy: engine.Donate, StartDepth: max(1, min(4, len(m.jobs)/3)), Kernel: "plain"}
	if m.suitsWindows(m.gridWithin(engine.DefaultMemory)) {
		preset.Strategy = engine.Best
	}
	return preset
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	if m.root != nil {
		return &windowWalker{model: m, host: host}
	}
	return m.newOrderWalker(host)
}

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string {
	if move&splitBit == 0 {
		return m.instance.labels.Job(int(move))
	}
	s := decodeSplit(move)
	return fmt.Sprintf("%s%s%s", m.instance.labels.Job(int(s.job)), map[bool]string{false: "≤", true: ">"}[s.later], m.windowEdge(s))
}

func (m *model) windowEdge(s split) string {
	if m.root == nil {
		return "?" // a resumed node, where the search was stopped before it was prepared
	}
	return m.instance.labels.Time.Plain(int64(s.time) * m.root.unit)
}

// Evaluate implements [engine.Model].
func (m *model) Evaluate(solution engine.Solution) (int64, error) {
	jobs, _ := solution.(order)
	if err := models.CheckOrder(jobs, len(m.jobs)); err != nil {
		return 0, err
	}
	return m.cost(jobs), nil
}

// Schedule implements [models.Model].
func (m *model) Schedule(solution engine.Solution) (schedule models.Schedule) {
	for machine, lane := range m.lanes(solution.(order)) {
		free := []int64{0}
		for _, job := range lane {
			start := place(free, &m.jobs[job])
			schedule = append(schedule, models.Row{Job: int(job) + 1, Machine: machine + 1, Start: start, End: free[0]})
		}
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(order) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return order(packed) }

// Dialect implements [engine.Dialected]. Which tree there is depends on the memory.
func (m *model) Dialect() string {
	if m.root != nil {
		return fmt.Sprintf("windows of %d", m.root.unit)
	}
	return "orders"
}
