package stations

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// minPriceGain is by how many stations the linear program must beat LB1 to be solved to its end.
const minPriceGain = 0.05

// A model is one search of an instance.
type model struct {
	models.WarningLog
	instance   *Instance
	rules      []engine.Rule
	uses       ruleSet
	method     models.Method
	infeasible bool // a task is longer than the cycle time
	// lines returns the forward line and the backward one, and direction the index of the tree's.
	lines     func() [2]*line
	direction func() int
	// plain is the tree's line with the bounds that need no preparation.
	plain func() *boundedLine

	// Prepare sets these.
	bounded [2]*boundedLine
	stored  *engine.States[int32]
	// repricing says that the root's prices beat LB1, so that a node's own may be worthwhile.
	repricing bool

	dominators    working.Dominators
	round         int          // of the beam search
	turn          int64        // how many nodes the tree got after the last round
	repricingCost atomic.Int64 // since then, in nodes
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{
		instance: in, rules: rules, uses: ruleSet(models.Switches(rules)), method: options.Method,
		infeasible: slices.Max(in.times) > in.cycle,
		lines:      sync.OnceValue(func() [2]*line { return [2]*line{newLine(in, false), newLine(in, true)} }),
	}
	m.direction = sync.OnceValue(func() int {
		if lines := m.lines(); m.uses[ruleDirection] && lines[0].crowding() < lines[1].crowding() {
			return 1
		}
		return 0
	})
	m.plain = sync.OnceValue(func() *boundedLine { return newBoundedLine(m.lines()[m.direction()], prices{}) })
	if options.Seed != 0 {
		m.Warnf("--seed does nothing, since no rule in use is random")
	}
	return m, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	depth := max(1, min(8, len(m.instance.times)/3))
	preset := models.Preset{Strategy: engine.Steal, StartDepth: depth, Kernel: "plain"}
	if m.method == models.Paper {
		preset.Strategy = engine.Cyclic
	}
	return preset
}

// Dialect implements [engine.Dialected]. The open nodes cover the tree only in its direction, and under
// load-order only with the tasks' numbering of [line].
func (m *model) Dialect() string { return []string{"forward", "backward"}[m.direction()] }

// Prepare implements [engine.Model]. The linear program is solved only if the cheaper steps leave a gap.
func (m *model) Prepare(host *engine.Host) {
	m.stored = engine.NewStates[int32](host, bitset.Words(len(m.instance.times)), 1, 1)
	if m.infeasible {
		m.bounded[m.direction()] = m.plain()
		host.RaiseBound(engine.Infinity, engine.NoRule)
		return
	}
	bound := m.setPrices(host, prices{})
	if m.uses[ruleHoffmann] {
		m.hoffmann(host, bound)
	}
	if m.uses[ruleBinPacking] && bound < host.Cutoff() {
		host.Charge(ruleBinPacking)
		host.SetPhase("the linear program of bin packing")
		packing := newPacking(slices.Clone(m.instance.times), m.instance.cycle)
		// Prices that give no more than LB1 would only repeat it.
		byWork := float64(m.instance.work()) / float64(m.instance.cycle)
		prices := packing.findPrices(byWork+minPriceGain, float64(host.Cutoff()-1), host.Continue)
		m.repricing = float64(prices.total) > (byWork+minPriceGain)*float64(prices.capacity)
		m.setPrices(host, prices)
	}
}

// setPrices builds the bounds of both directions. It reports the higher of their root bounds, and returns it.
func (m *model) setPrices(host *engine.Host, prices prices) (highest int64) {
	for i, l := range m.lines() {
		m.bounded[i] = newBoundedLine(l, prices)
		s := newState(m.bounded[i], m.uses)
		s.look()
		if bound, rule := s.bound(); bound > highest {
			highest = bound
			host.RaiseBound(bound, rule)
		}
	}
	return highest
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	return &walker{state: newState(m.bounded[m.direction()], m.uses), model: m, host: host, credit: maxCredit}
}

// Evaluate implements [engine.Model].
func (m *model) Evaluate(solution engine.Solution) (int64, error) {
	stationOf, _ := solution.(assignment)
	return m.instance.evaluate(stationOf)
}

func (in *Instance) evaluate(stationOf assignment) (int64, error) {
	if len(stationOf) != len(in.times) {
		return 0, errors.New("not a station for each task")
	}
	loads := make([]int64, len(in.times))
	for task, station := range stationOf {
		if station < 0 || int(station) >= len(loads) {
			return 0, fmt.Errorf("there is no station %d", station+1)
		}
		if loads[station] += in.times[task]; loads[station] > in.cycle {
			return 0, fmt.Errorf("task %d takes station %d beyond the cycle time of %d", task+1, station+1, in.cycle)
		}
	}
	for _, arc := range in.arcs {
		if stationOf[arc.Before] > stationOf[arc.After] {
			return 0, fmt.Errorf("task %d must be done before task %d", arc.Before+1, arc.After+1)
		}
	}
	return int64(slices.Max(stationOf)) + 1, nil
}

// Schedule implements [models.Model].
func (m *model) Schedule(solution engine.Solution) models.Schedule {
	return m.lines()[0].schedule(solution.(assignment))
}

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string { return m.instance.labels.Title("task", int(move)) }

// Explain implements [models.Model]. Its bounds ignore load-order, and the prices that Prepare finds.
func (m *model) Explain(path []engine.Move) (explanation models.Explanation) {
	if m.infeasible {
		return explanation
	}
	s := newState(m.plain(), ruleSet{})
	for _, move := range path {
		s.take(s.renumbered[move])
	}
	if len(path) > 0 {
		task := m.instance.labels.Title("Task", int(path[len(path)-1]))
		explanation.Step = fmt.Sprintf("%s to station %d", task, s.last().stations)
		if s.backward {
			explanation.Step += " from the end"
		}
	}
	explanation.Schedule = m.Schedule(s.assignment(s.stations()))
	s.look()
	for _, rule := range []engine.RuleID{ruleLB1, ruleLB2, ruleLB3, ruleTails} {
		s.on = ruleSet(models.Alone(rule, ruleCount))
		bound, _ := s.bound()
		explanation.Bounds = append(explanation.Bounds, models.BoundValue{Rule: rule, Value: bound})
	}
	return explanation
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(assignment) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return assignment(packed) }
