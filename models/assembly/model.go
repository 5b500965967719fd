package assembly

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*line
	models.WarningLog
	instance     *Instance
	rules        []engine.Rule
	uses         ruleSet
	method       models.Method
	improver     *improver
	childSolvers childSolvers
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{line: newLine(in), instance: in, rules: rules, uses: ruleSet(models.Switches(rules))}
	m.method = options.Method
	m.improver = newImprover(m.line, &m.uses, options.Seed, m.Warnf)
	m.warnOfIneffectiveRules(options)
	return m, nil
}

// warnOfIneffectiveRules warns of the rules and options that the user asked for but that will have no
// effect.
func (m *model) warnOfIneffectiveRules(options models.Options) {
	asked := func(rule engine.RuleID) bool {
		return slices.Contains(Problem.CurrentNames(options.Enable), m.rules[rule].Name)
	}
	searches := []engine.RuleID{
		ruleStrongBranching, ruleDestructiveBound, ruleNeighbourhood, ruleStationSearch, rulePricedStations,
	}
	for _, rule := range searches {
		if asked(rule) && m.tasks <= smallLine {
			m.Warnf("%s does nothing on a line of up to %d tasks", m.rules[rule].Name, smallLine)
		}
	}
	if asked(ruleStrongBranching) && !m.uses[ruleKnapsacks] {
		m.Warnf("strong-branching does nothing without knapsacks; add --enable knapsacks")
	}
	if asked(ruleStrongBranching) && m.tasks*m.workers > strongPairs {
		m.Warnf("strong-branching does nothing where tasks × workers is above %d", strongPairs)
	}
	if asked(ruleStationSearch) && m.tasks > maxStationTasks {
		m.Warnf("station-search does nothing on a line of more than %d tasks", maxStationTasks)
	}
	if asked(rulePricedStations) && !m.isShort() {
		m.Warnf("priced-stations does nothing on a line of more than %d tasks, %d workers, or %d tasks for each worker",
			maxSetTasks, maxShortWorkers, maxTasksPerWorker)
	}
	for _, rule := range []engine.RuleID{ruleUrgencyBeam, ruleAnnealing} {
		if asked(rule) && !m.improver.isLong() {
			m.Warnf("%s does nothing on a line of up to %d tasks, nor beside beam with up to %d workers",
				m.rules[rule].Name, longLine, fewWorkers)
		}
	}
	if asked(ruleConvexLoads) && !m.improver.usesConvexLoads() {
		m.Warnf("beside destructive-bound, convex-loads does nothing on a line of up to %d tasks", longLine)
	}
	if options.Seed != 0 && !m.uses[ruleProbabilisticBeam] && !m.uses[ruleBeam] && !m.uses[ruleNeighbourhood] &&
		!m.uses[ruleMeanBeam] && !m.improver.isLong() {
		m.Warnf("--seed does nothing, since no rule in use is random")
	}
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	preset := models.Preset{Strategy: engine.Steal, StartDepth: int(max(1, min(4, m.tasks/3))), Kernel: "plain"}
	if m.method == models.Paper {
		preset.Strategy = engine.Donate
	}
	if m.uses[ruleParallelBounds] {
		// No node is this deep, so none goes to the pool, and the order is that of one thread.
		preset.Strategy, preset.Depth = engine.Pool, int(m.tasks)+1
	}
	if m.uses[ruleKnapsacks] && simd.AVX2 {
		preset.Kernel = simd.Name[int32]()
	}
	return preset
}

// Dialect implements [engine.Dialected]. A move always means the same thing, so it only marks the
// checkpoints that [model.Rejects] must distinguish from the first release's.
func (m *model) Dialect() string {
	if m.uses[ruleStrongBranching] && m.uses[ruleKnapsacks] && !m.uses[ruleFailFirst] && m.tasks > smallLine {
		return "sound strong branching"
	}
	return ""
}

// Rejects makes the engine keep only the solution from a checkpoint of the first release, if that had
// strong branching without fail-first: with lc1, it mistook reduced costs for bounds. Whether lc1 is
// on proves nothing, since it can be switched in mid-search.
func (m *model) Rejects(dialect string) bool {
	if dialect == m.Dialect() {
		return false
	}
	m.Warnf("the search starts again from the checkpoint's best line, " +
		"since the release that wrote it could prune the optimum with these rules")
	return true
}

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	if m.uses[ruleParallelBounds] {
		host.ExpandOneAtATime() // or a round of heuristics would pass the tree to a thread without its warm starts
	}
	m.improver.prepare(host)
}

// Improve implements [engine.Improver].
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) { return m.improver.improve(host) }

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	uses := m.uses // a copy, as some rules can be switched
	s := newSolver(m.line, &uses, m.improver.history)
	s.charge, s.keepGoing = host.Charge, host.Continue
	return &walker{
		solver: s, host: host, labels: &m.instance.labels, weights: m.improver.weights, childSolvers: &m.childSolvers,
		convex: m.improver.convex,
	}
}

// Evaluate implements [engine.Model].
func (m *model) Evaluate(solution engine.Solution) (int64, error) {
	workers, _ := solution.(assignment)
	if len(workers) != int(m.tasks) {
		return 0, errors.New("not a worker for each task")
	}
	loads := make([]int64, m.workers)
	for task, worker := range workers {
		if worker < 0 || worker >= m.workers || m.instance.times[task][worker] == Cannot {
			return 0, fmt.Errorf("worker %d cannot do task %d", worker+1, task+1)
		}
		loads[worker] += m.instance.times[task][worker]
	}
	if len(m.stations(workers)) < int(m.workers) {
		return 0, errors.New("no order of the workers satisfies the precedences")
	}
	return slices.Max(loads), nil
}

// Schedule implements [models.Model]. Workers with no task get no station.
func (m *model) Schedule(solution engine.Solution) (schedule models.Schedule) {
	workers, station := solution.(assignment), 0
	order := m.stations(workers)
	for worker := range m.workers {
		if !slices.Contains(order, worker) { // only at a node that is pruned for that reason
			order = append(order, worker)
		}
	}
	for _, worker := range order {
		if slices.Contains(workers, worker) {
			station++
		}
		var start int64
		for _, task := range m.sorted {
			if workers[task] != worker {
				continue
			}
			end := start + m.times[worker][task]
			row := models.Row{Job: int(task) + 1, Machine: station, Worker: int(worker) + 1, Start: start, End: end}
			schedule, start = append(schedule, row), end
		}
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(assignment) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return assignment(packed) }
