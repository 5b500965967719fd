package multiproc

import (
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/pacing"
	"github.com/fathom/fathom/internal/opt/states"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*shop
	models.WarningLog
	instance *Instance
	options  models.Options
	rules    []engine.Rule
	uses     ruleSet
	improver improver

	// All threads share these. Prepare sets them.
	weightings []*weighting
	dominance  *states.Table
	log        stateLog // of that table
	table      *nodeTable
	dominators working.Dominators
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := chooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{instance: in, options: options, rules: rules, uses: ruleSet(models.Switches(rules))}
	m.shop = newShop(in, 1, m.uses[ruleWideFirst])
	m.disableUnusableRules()
	m.improver = improver{
		shop: m.shop, labels: &in.labels, uses: m.uses, random: rand.New(rand.NewPCG(options.Seed, 0)),
		turns: pacing.NewTurns(turnsName), warnf: m.Warnf,
	}
	return m, nil
}

// disableUnusableRules turns off, with a warning, each rule that is on but cannot work.
func (m *model) disableUnusableRules() {
	disable := func(rule engine.RuleID, unusable bool, reason string) {
		if m.uses[rule] && unusable {
			m.uses[rule] = false
			m.Warnf("%s is disabled, as %s", m.rules[rule].Name, reason)
		}
	}
	_, tieBreakFits := largestState(m.shop, true)
	disable(ruleSuperseded, !tieBreakFits, "times this large could overflow its tie-break")
	disable(ruleSymmetry, m.uses[ruleLongerFits] || m.uses[ruleSuperseded],
		"it is not proved safe together with longer-fits or superseded")
	disable(ruleRemembered, m.uses[ruleLongerFits] && !tieBreakFits,
		"times this large could overflow its tie-break; --disable longer-fits would allow it")
	disable(ruleTabu, !tabuFits(m.shop), "there are too many tasks and machines for its tables")
	if m.options.Seed != 0 && !m.uses[ruleTabu] && !m.uses.hasRounds() {
		m.Warnf("--seed has no effect, as none of the rules in use is random")
	}
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	const startDepth = 4 // for the pool strategy: enough subtrees for any number of threads
	preset := models.Preset{
		Strategy: engine.Steal, StartDepth: max(1, min(startDepth, len(m.ranked)/3)), Kernel: "plain",
	}
	if m.options.Method == models.Paper {
		preset.Strategy = engine.Alternate
	}
	return preset
}

// Prepare implements [engine.Model].
func (m *model) Prepare(host *engine.Host) {
	m.improver.offerListSchedules(host)
	m.improver.bound = m.boundRoot(host)
	m.improver.weighting = weightingBySize(m.shop)
	if len(m.weightings) > 0 {
		m.improver.weighting = m.weightings[0]
	}
	if m.uses[ruleTabu] {
		runs := 1
		if m.options.HeuristicOnly {
			runs = tabuRuns
		}
		m.improver.runTabu(host, runs)
	}
	if m.uses[ruleSubproblems] {
		m.improver.subproblems = newSubproblems(m.instance)
	}
	m.improver.firstRound(host)
	if m.uses[ruleSuperseded] {
		m.table = newNodeTable()
	} else if m.uses[ruleRemembered] {
		m.dominance = newDominanceTable(host, m.shop, m.uses[ruleLongerFits])
		m.resumeDominanceTable(host)
	}
}

// maxRootWork is the largest tasks × machines², the cost of lb5, at which root-bounds takes
// negligible time.
const maxRootWork = 100_000_000

func (m *model) boundRoot(host *engine.Host) int64 {
	if m.uses[rulePreemptive] {
		host.Charge(rulePreemptive)
		host.SetPhase("solving the preemptive program")
		defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
		m.weightings = rootWeightings(m.shop, host.Continue)
		if len(m.weightings) == 1 && len(m.ranked) > 0 {
			m.Warnf("the linear program of preemptive is too large at the root, so the area bound is used instead")
		}
	}
	host.SetPhase("bounding the root")
	root := newBrancher(m.shop, m.uses, m.weightings, host.Continue)
	root.bounder.load(&root.prefix, root.skyline(), noTask)
	bound, by := root.bounder.highest(&m.uses, engine.Infinity, host.Charge)
	if value := root.preemptive.boundNode(root.skyline(), engine.Infinity); m.uses[rulePreemptive] && value > bound {
		bound, by = value, rulePreemptive
	}
	// The preemptive bound cannot see that of three tasks on two machines, two must share one.
	if m.uses[ruleRootBounds] && len(m.ranked)*m.machines <= maxRootWork/max(1, m.machines) {
		host.Charge(ruleRootBounds)
		for _, paperBound := range paperBounds {
			if value := paperBound(&root.bounder); value > bound {
				bound, by = value, ruleRootBounds
			}
		}
	}
	if m.uses[ruleParity] {
		host.Charge(ruleParity)
		if value := boundByParity(m.shop).makespan; value > bound {
			bound, by = value, ruleParity
		}
	}
	bound = max(bound, m.offset)
	host.RaiseBound(bound, by)
	return bound
}

// Improve implements [engine.Improver].
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	return m.improver.nextRound(host)
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	b := newBrancher(m.shop, m.uses, m.weightings, host.Continue)
	b.dominance, b.charge, b.countTimeAs = m.dominance, host.Charge, host.CountTimeAs
	b.log = logWriter{stateLog: &m.log, host: host}
	if m.table != nil {
		b.table = &tableUser{table: m.table, host: host}
	}
	return &walker{brancher: b, host: host, explainer: explainer{b, &m.instance.labels, &m.dominators}}
}

// Explain implements [models.Model].
func (m *model) Explain(path []engine.Move) models.Explanation { return explain(m, path) }

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string {
	switch omitted := int(move) - len(m.tasks); {
	case omitted == len(m.tasks): // see [nestedSearch.shortenMove]
		return "with shorter similar tasks"
	case omitted >= 0: // see [nestedSearch.omitMove]
		return "without " + m.instance.labels.Job(omitted)
	default:
		return m.instance.labels.Job(int(move))
	}
}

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
	schedule, machines := make(models.Schedule, 0, rows), make(machineList, m.machines)
	machines.reset(0)
	for _, index := range solution.(order) {
		task := &m.tasks[index]
		machines.run(index, task, func(taken []machine) {
			start := taken[len(taken)-1].free
			for _, on := range taken {
				schedule = append(schedule, models.Row{
					Job: int(index) + 1, Machine: int(on.number) + 1, Start: start, End: start + task.Processing,
				})
			}
		})
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(order) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return order(packed) }
