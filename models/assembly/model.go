package assembly

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/models"
)

// A model is one search of an instance.
type model struct {
	*line
	instance *Instance
	rules    []engine.Rule
	uses     [ruleCount]bool
	trained  record // what every walker starts from
	rounds
}

// NewModel implements [models.Instance].
func (in *Instance) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	m := &model{line: newLine(in), instance: in, rules: rules, uses: [ruleCount]bool(models.Switches(rules))}
	m.trained, m.random = m.blankRecord(), rand.New(rand.NewPCG(options.Seed, 0))
	return m, nil
}

// Rules implements [engine.Model].
func (m *model) Rules() []engine.Rule { return m.rules }

// Preset implements [models.Model].
func (m *model) Preset() models.Preset {
	preset := models.Preset{Strategy: engine.Donate, StartDepth: int(max(1, min(4, m.tasks/3))), Kernel: "plain"}
	if m.uses[ruleKnapsacks] {
		preset.Kernel = simd.Name[int32]()
	}
	return preset
}

// NewWalker implements [engine.Model].
func (m *model) NewWalker(host *engine.Host) engine.Walker {
	uses := m.uses // its own, as some can be switched
	s := newSolver(m.line, &uses, m.trained)
	s.charge = host.Charge
	return &walker{solver: s, host: host}
}

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string {
	task, worker := decode(move)
	return m.instance.labels.Job(int(task)) + "→" + m.instance.labels.Machine("w", int(worker))
}

// stations orders the workers so that the arcs between their tasks lead down the
// line. It leaves some out if there is no such order.
func (m *model) stations(workers crew) []int32 {
	var arcs []Arc
	for _, arc := range m.instance.arcs {
		if first, second := workers[arc.Before], workers[arc.After]; first != second && min(first, second) != nobody {
			arcs = append(arcs, Arc{int(first), int(second)})
		}
	}
	return sortByArcs(int(m.workers), arcs)
}

// Evaluate implements [engine.Model].
func (m *model) Evaluate(solution engine.Solution) (int64, error) {
	workers, _ := solution.(crew)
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
		return 0, errors.New("the workers can stand in no order")
	}
	return slices.Max(loads), nil
}

// Schedule implements [models.Model]. Workers with no task get no station.
func (m *model) Schedule(solution engine.Solution) (schedule models.Schedule) {
	workers, station := solution.(crew), 0
	for _, worker := range m.stations(workers) {
		if slices.Contains(workers, worker) {
			station++
		}
		var time int64
		for _, task := range m.sorted {
			if workers[task] == worker {
				end := time + m.times[worker][task]
				schedule, time = append(schedule, models.Row{Job: int(task) + 1, Machine: station, Worker: int(worker) + 1, Start: time, End: end}), end
			}
		}
	}
	return schedule
}

// Pack implements [models.Model].
func (*model) Pack(solution engine.Solution) []int32 { return solution.(crew) }

// Unpack implements [models.Model].
func (*model) Unpack(packed []int32) engine.Solution { return crew(packed) }
