package flowshop

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/models"
)

// A sequence is a solution: the index of each job, in the order that they run.
type sequence []int32

// A model is one search of an instance, computing in T.
type model[T simd.Int] struct {
	*shop[T]
	instance   *Instance
	paper      bool
	rules      []engine.Rule
	uses       [ruleCount]bool
	states     *engine.States[T] // nil without remembered states
	leastSlack int64             // of a node that is to be remembered
	tariffs    *tariffBook[T]    // nil without the position bound
	rounds     rounds
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	if in.ceiling < math.MaxInt32 {
		return newModel[int32](in, rules, options), nil
	}
	return newModel[int64](in, rules, options), nil
}

func newModel[T simd.Int](in *Instance, rules []engine.Rule, options models.Options) *model[T] {
	m := &model[T]{shop: newShop[T](in), instance: in, paper: options.Method == models.Paper, rules: rules}
	m.rounds.random = rand.New(rand.NewPCG(options.Seed, 0))
	m.uses = [ruleCount]bool(models.Switches(rules))
	return m
}

// Rules implements [engine.Model].
func (m *model[T]) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model[T]) Preset() models.Preset {
	depth := 4
	if m.paper {
		depth = 5 // the best in the paper's tables
	}
	preset := models.Preset{Strategy: engine.Pool, StartDepth: max(1, min(depth, m.jobs/3)), Kernel: "plain"}
	if m.uses[ruleMachineBound] || m.uses[rulePositionBound] {
		preset.Kernel = simd.Name[T]()
	}
	return preset
}

// Prepare implements [engine.Model].
func (m *model[T]) Prepare(host *engine.Host) {
	if m.uses[ruleMachineBound] {
		host.RaiseBound(m.rootBound(), ruleMachineBound)
	}
	if m.uses[ruleChungBound] {
		bound := newChungBounder(m.shop).chungBound(make([]T, m.machines), bitset.New(m.jobs), m.shortestFirst())
		host.RaiseBound(int64(bound), ruleChungBound)
	}
	if m.uses[ruleRemembered] {
		m.states = engine.NewStates[T](host, bitset.Words(m.jobs), m.machines+1, statesPerSet)
		m.leastSlack = m.slackWorthRemembering()
	}
	if m.uses[rulePositionBound] && m.tariffsFit() {
		m.tariffs = newTariffBook(m.shop, min(m.jobs-1, mostPositions))
	}
	m.firstRound(host)
}

// rootBound is the machine bound before any job is placed.
func (m *model[T]) rootBound() int64 {
	rests := m.newGrid()
	m.countRests(rests, bitset.New(m.jobs).Has, m.jobs)
	return int64(rests[m.noJob()]) // each later machine's front is left at 0
}

// Describe implements [engine.Model].
func (m *model[T]) Describe(move engine.Move) string { return m.instance.labels.Job(int(move)) }

// Evaluate implements [engine.Model].
func (m *model[T]) Evaluate(solution engine.Solution) (int64, error) {
	order, _ := solution.(sequence)
	if err := models.CheckOrder(order, m.jobs); err != nil {
		return 0, err
	}
	front := make([]int64, m.machines)
	var flow int64
	for _, job := range order {
		flow += place(front, front, m.instance.times[job])
	}
	return flow, nil
}

// Schedule implements [models.Model].
func (m *model[T]) Schedule(solution engine.Solution) models.Schedule {
	schedule, front := slices.Grow(models.Schedule{}, m.jobs*m.machines), make([]int64, m.machines)
	for _, job := range solution.(sequence) {
		times := m.instance.times[job]
		place(front, front, times)
		for k, end := range front {
			schedule = append(schedule, models.Row{Job: int(job) + 1, Machine: k + 1, Start: end - times[k], End: end})
		}
	}
	return schedule
}

// Pack implements [models.Model].
func (*model[T]) Pack(solution engine.Solution) []int32 { return solution.(sequence) }

// Unpack implements [models.Model].
func (*model[T]) Unpack(packed []int32) engine.Solution { return sequence(packed) }
