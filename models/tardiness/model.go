package tardiness

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*shop
	models.WarningLog
	instance   *Instance
	options    models.Options
	rules      []engine.Rule
	uses       [ruleCount]bool
	improver   *improver
	precedence precedence

	// Prepare sets these, each only if its rule is in use and there is room for it.
	tariffs    *tariffSearch // which Improve continues
	tariff     *tariff       // the best before the tree, for its nodes
	beams      *beams
	root       *warmStart              // if the tree is one of windows
	nodePrices *timeindexed.NodePrices // likewise
	costToGo   *costToGo               // if it is not
	dominance  *dominanceTable
	// lb5Pending is set while root-bounds has yet to consider the assignment problem of lb5.
	lb5Pending bool
	// maxMatched is the size of the largest assignment problem that a thread has room for.
	maxMatched int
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
	m := &model{shop: newShop(in), instance: in, options: options, rules: rules}
	m.uses = [ruleCount]bool(models.Switches(rules))
	m.precedence = newPrecedence(m.shop)
	m.improver = &improver{shop: m.shop, random: rand.New(rand.NewPCG(options.Seed, 0))}
	m.warnOfIneffectiveOptions()
	return m, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model]. The paper goes depth first; expensive nodes are searched best first.
func (m *model) Preset() models.Preset {
	preset := models.Preset{Strategy: engine.Steal, StartDepth: max(1, min(4, len(m.jobs)/3)), Kernel: "plain"}
	if m.uses[ruleTimeIndexed] {
		preset.Kernel = simd.Widest()
	}
	if m.suitsWindows(m.roundWithin(engine.DefaultMemory)) {
		preset.Strategy = engine.Best
	}
	return preset
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	if m.root != nil {
		return &windowWalker{model: m, host: host}
	}
	return newOrderWalker(m, host)
}

// newBounder returns a bounder for one thread.
func (m *model) newBounder(host *engine.Host) *bounder {
	return &bounder{
		uses: [paperBounds]bool(m.uses[:]), charge: host.Charge,
		matcher: matcher{maxRows: m.maxMatched, keepGoing: host.Continue, reserve: host.Reserve},
	}
}

// Improve implements [engine.Improver].
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	// About how many moves of the annealing take as long as a node, for each job.
	const lookUpNode, paperNode, windowNode = 1, 200, 2000
	// Compared with the beam of each node, annealing seldom finds anything.
	const beamAdvantage = 8
	beamed, n := m.beams != nil && m.uses[ruleBeam], len(m.jobs)
	switch {
	case beamed && m.options.HeuristicOnly:
		m.beams.widen(host)
	case beamed && m.root == nil:
		m.beams.escalate(host)
	}
	if beamed {
		m.beams.closeRoot(host)
	}
	refining := m.root == nil && m.refineRoot(host)
	switch {
	case !m.uses[ruleAnneal] && refining:
		return int64(n), true
	case !m.uses[ruleAnneal] && beamed && !m.beams.ClosingTried:
		return engine.Infinity, true // a round is due as soon as the subsearch may run
	case !m.uses[ruleAnneal]:
		return 0, beamed && m.options.HeuristicOnly
	case m.root != nil && beamed:
		return beamAdvantage * m.improver.round(host, windowNode*n), true
	case m.root != nil:
		return m.improver.round(host, windowNode*n), true
	case slices.Contains(m.uses[:paperBounds], true):
		return m.improver.round(host, paperNode*n), true
	}
	return m.improver.round(host, lookUpNode*n), true
}

// refineRoot runs the next stage of the capacity bound, or else the rest of lb5. It reports whether it may
// have more to do.
func (m *model) refineRoot(host *engine.Host) (again bool) {
	switch ts := m.tariffs; {
	case ts == nil:
		m.finishLB5(host, 0)
	case !ts.hasNext(maxTariffWork):
		m.finishLB5(host, ts.bound())
	default:
		m.improver.alongside(host, func() { ts.runNext(host) })
		m.improver.offerRelaxed(host, ts)
		m.improver.annealRelaxed(host, ts)
		return true
	}
	return false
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
	for machine, sequence := range m.sequences(solution.(order)) {
		free := []int64{0}
		for _, job := range sequence {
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

// Dialect implements [engine.Dialected]. Which tree is used depends on the memory.
func (m *model) Dialect() string {
	if m.root != nil {
		return fmt.Sprintf("windows of %d", m.root.Unit)
	}
	return "orders"
}

// OffersOutsideNodes reports whether a node may offer a schedule that breaks its own branching decisions.
// Branching on start times does, since a schedule's jobs are moved as early as they can go.
func (m *model) OffersOutsideNodes() bool { return m.root != nil }
