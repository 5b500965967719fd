package makespan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance, computing in T.
type model[T simd.Int] struct {
	*shop[T]
	*improver[T]
	models.WarningLog
	instance *Instance
	labels   models.Labels
	paper    bool
	rules    []engine.Rule
	uses     ruleSet

	pairs    []*machinePair[T]        // nil unless the two-machine bound is on
	allPairs func() []*machinePair[T] // computed once, for the search or for an explanation
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	// No sum counts an operation more than once, except in the lanes of placed jobs, which are ignored.
	var total float64
	for _, row := range in.Times() {
		for _, time := range row {
			total += float64(time)
		}
	}
	if total < math.MaxInt32/2 {
		return newModel[int32](in, rules, options), nil
	}
	return newModel[int64](in, rules, options), nil
}

func newModel[T simd.Int](in *Instance, rules []engine.Rule, options models.Options) *model[T] {
	m := &model[T]{
		shop: newShop[T](in.Times()), instance: in, labels: in.Labels(), paper: options.Method == models.Paper,
		rules: rules, uses: ruleSet(models.Switches(rules)),
	}
	if m.uses[ruleEqualJobs] {
		m.equal = classes.Equal(in.Times())
	}
	m.allPairs = sync.OnceValue(m.machinePairs)
	m.improver = &improver[T]{shop: m.shop, uses: m.uses, random: rand.New(rand.NewPCG(options.Seed, 0))}
	m.warnings = &m.WarningLog
	if m.uses[ruleSubsetBound] && !options.HeuristicOnly {
		m.subsetPlan.begin(m.shop)
	}
	if options.Seed != 0 && !m.uses[ruleBeam] && !m.uses[ruleIteratedGreedy] {
		m.Warnf("--seed has no effect, as only beam and iterated-greedy are random and they are off")
	}
	if m.uses[ruleBothEnds] && !m.uses[ruleMachineBound] && !m.subsetPlan.pending {
		m.Warnf("both-ends does nothing without machine-bound, by which it chooses an end")
	}
	return m
}

// Rules implements [engine.Model].
func (m *model[T]) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model]. Ignall and Schrage always branch from the smallest bound.
func (m *model[T]) Preset() models.Preset {
	const startDepth = 4 // for the pool strategy: enough subtrees for any number of threads
	preset := models.Preset{Strategy: engine.Steal, StartDepth: max(1, min(startDepth, m.jobs/3)), Kernel: "plain"}
	if m.paper {
		preset.Strategy = engine.Best
	}
	if m.uses[ruleMachineBound] && m.uses[ruleBothEnds] {
		preset.Kernel = simd.Name[T]()
	}
	return preset
}

// Prepare implements [engine.Model].
func (m *model[T]) Prepare(host *engine.Host) {
	root := newTrail(m.shop, nil)
	machineBound, _ := m.machineBound(&root.partial)
	if m.uses[ruleMachineBound] {
		host.RaiseBound(int64(machineBound), ruleMachineBound)
	}
	rootBound := machineBound
	if m.uses[ruleTwoMachineBound] {
		host.Charge(ruleTwoMachineBound)
		m.pairs = m.allPairs()
		bound, _, _ := newPairBounder(m.shop, m.pairs).bound(&root.partial, engine.Infinity)
		host.RaiseBound(int64(bound), ruleTwoMachineBound)
		rootBound = max(rootBound, bound)
	}
	m.firstRound(host)
	if !m.uses[ruleMachineBound] { // there is no cheaper bound to try first
		m.countWork(host, math.Inf(1))
	}
	if m.jobs > maxJobsWithoutRound {
		m.prepareSearches(host, int64(machineBound), int64(rootBound))
	}
}

// prepareSearches sets up the exact searches that run alongside the tree.
func (m *model[T]) prepareSearches(host *engine.Host, machineBound, rootBound int64) {
	if m.uses[ruleInsertionSearch] {
		m.insertion = newInsertionTurns(host, m.shop)
	}
	if t := m.insertion; t != nil {
		t.machineBound, t.lowerBound = machineBound, rootBound
		t.resume(host, m.Warnf)
		if m.uses[ruleIteratedGreedy] {
			t.complete = m.newCompleter()
		}
	}
	if m.uses[ruleLevelSearch] && m.jobs <= maxLevelJobs {
		m.prepareLevels(host)
	}
}

// NewWalker implements [engine.Model].
func (m *model[T]) NewWalker(host *engine.Host) engine.Walker { return newWalker(m, host) }

// Explain implements [models.Model].
func (m *model[T]) Explain(path []engine.Move) models.Explanation { return explain(m, path) }

// Describe implements [engine.Model].
func (m *model[T]) Describe(move engine.Move) string {
	job, at := decode(move)
	switch {
	case at == back:
		return m.labels.Job(int(job)) + " back"
	case at >= firstGap:
		return fmt.Sprintf("%s at %d", m.labels.Job(int(job)), at-firstGap+1)
	}
	return m.labels.Job(int(job))
}

// Evaluate implements [engine.Model].
func (m *model[T]) Evaluate(solution engine.Solution) (int64, error) {
	order, _ := solution.(sequence)
	if err := models.CheckOrder(order, m.jobs); err != nil {
		return 0, err
	}
	heads := make([]int64, m.machines)
	for _, job := range order {
		place(front, heads, heads, m.instance.Times()[job])
	}
	return heads[m.machines-1], nil
}

// Schedule implements [models.Model].
func (m *model[T]) Schedule(solution engine.Solution) models.Schedule {
	order := solution.(sequence)
	schedule, heads := slices.Grow(models.Schedule{}, len(order)*m.machines), make([]T, m.machines)
	for _, job := range order {
		place(front, heads, heads, m.times[job])
		for k, end := range heads {
			schedule = append(schedule, m.operation(job, k, end))
		}
	}
	return schedule
}

func (s *shop[T]) operation(job int32, k int, end T) models.Row {
	return models.Row{Job: int(job) + 1, Machine: k + 1, Start: int64(end - s.times[job][k]), End: int64(end)}
}

// Pack implements [models.Model].
func (*model[T]) Pack(solution engine.Solution) []int32 { return solution.(sequence) }

// Unpack implements [models.Model].
func (*model[T]) Unpack(packed []int32) engine.Solution { return sequence(packed) }
