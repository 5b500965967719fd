package flowshop

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// A sequence is a solution: the index of each job, in the order that they run.
type sequence []int32

// A model is one search of an instance, computing in T.
type model[T simd.Int] struct {
	*shop[T]
	*improver[T]
	models.WarningLog
	instance *Instance
	paper    bool
	rules    []engine.Rule
	uses     [ruleCount]bool

	// All threads share these.
	dominance  *dominanceTable[T] // nil without remembered states
	dominators working.Dominators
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
	m := &model[T]{
		shop: newShop[T](in), instance: in, paper: options.Method == models.Paper,
		rules: rules, uses: [ruleCount]bool(models.Switches(rules)),
	}
	if m.uses[ruleEqualJobs] {
		m.equal = classes.Equal(in.times)
	}
	if m.uses[rulePositionBound] && !dualsFit(m.shop) {
		m.uses[rulePositionBound] = false
		m.Warnf("position-bound is disabled, as times this large could overflow it; a larger unit would allow it")
	}
	if options.Seed != 0 && !m.uses[ruleBeam] && !m.uses[ruleAnnealing] {
		m.Warnf("--seed has no effect, as only beam and annealing are random and they are off")
	}
	random := rand.New(rand.NewPCG(options.Seed, 0))
	m.improver = &improver[T]{shop: m.shop, uses: m.uses, random: random}
	if m.uses[ruleBeam] || m.uses[ruleLevelSearch] {
		m.similar = classes.Similar(in.times, classes.Nearly)
	}
	return m
}

// Rules implements [engine.Model].
func (m *model[T]) Rules() []engine.Rule { return m.rules }

const (
	// tunedDepth is the initial automatic depth: enough subtrees for any number of threads.
	tunedDepth = 4
	// Chung, Flynn and Sang fix both for the whole search. These are the best of their table 1.
	paperDepth, paperPool = 5, 32 << 10
)

// Preset implements [models.Model].
func (m *model[T]) Preset() models.Preset {
	// On a small instance, two thirds of the tree's depth are still left to the threads.
	deepest := max(1, m.jobs/3)
	preset := models.Preset{Strategy: engine.Pool, StartDepth: min(tunedDepth, deepest), Kernel: "plain"}
	if m.paper {
		preset.Depth, preset.Pool = min(paperDepth, deepest), paperPool
		preset.StartDepth = preset.Depth
	}
	if m.uses[ruleMachineBound] || m.uses[rulePositionBound] {
		preset.Kernel = simd.Name[T]()
	}
	return preset
}

// Prepare implements [engine.Model].
func (m *model[T]) Prepare(host *engine.Host) {
	reserveForDives(host, m.jobs)
	front, placed := make([]T, m.machines), bitset.New(m.jobs)
	chungBoundRoot := func(rule engine.RuleID) {
		host.Charge(rule)
		host.RaiseBound(int64(newChungBounder(m.shop, host.Continue).chungBound(0, front, placed)), rule)
	}
	if m.uses[ruleMachineBound] {
		host.RaiseBound(int64(m.machineBound(0, front, placed)), ruleMachineBound)
	}
	if m.uses[ruleChungBound] {
		chungBoundRoot(ruleChungBound)
	}
	if m.uses[ruleRemembered] {
		m.dominance = newDominanceTable(host, m.shop)
	}
	if m.uses[rulePositionBound] {
		m.position = newPositionShared(host, m.shop)
	}
	if m.uses[ruleLevelSearch] && m.position != nil && m.jobs <= maxLevelJobs {
		m.levels = newLevelTurns(host, m.position, m.random, &m.WarningLog)
		if m.uses[ruleEqualJobs] && worthRounding(m.shop, m.similar) {
			m.levels.addRounded(host, m.instance, m.similar, m.random)
		}
	}
	m.firstRound(host)
	// On a hundred jobs the first rounds of the position bound can be weaker than the paper's bound.
	// That bound is slow on many machines, so it waits until there is a schedule.
	if m.uses[ruleRootBounds] && !m.uses[ruleChungBound] {
		chungBoundRoot(ruleRootBounds)
	}
}

// NewWalker implements [engine.Model].
func (m *model[T]) NewWalker(host *engine.Host) engine.Walker { return newWalker(m, host) }

// Explain implements [models.Model].
func (m *model[T]) Explain(path []engine.Move) models.Explanation { return explain(m, path) }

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

// reserveForDives keeps the tables from filling the memory that the first dives need. A dive leaves
// jobs²/2 nodes open, which are never discarded.
func reserveForDives(host *engine.Host, jobs int) {
	const negligible, maxBytes = 1 << 20, 64 << 20
	if bytes := 32 * int64(jobs) * int64(jobs); bytes > negligible {
		free, _ := host.Memory()
		host.Reserve(min(bytes, maxBytes, free/2))
	}
}
