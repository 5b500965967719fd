package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// Explain implements [models.Model]. It shows what the moves have given, and the
// bounds before any reduction, which would depend on the best line.
func (m *model) Explain(path []engine.Move) (explanation models.Explanation) {
	s, workers := newSolver(m.line, new([ruleCount]bool), m.blankRecord()), slices.Repeat(crew{nobody}, int(m.tasks))
	s.restart(m.longest)
	for _, move := range path {
		task, worker := decode(move)
		explanation.Step = m.instance.labels.Title("Task", int(task)) + " to " + m.instance.labels.Machine("worker ", int(worker))
		s.give(task, worker, engine.NoRule)
		workers[task] = worker
	}
	if explanation.Schedule = m.Schedule(workers); s.propagate() {
		s.bounder.measure()
		for rule := range ruleKnapsacks {
			s.uses = (*[ruleCount]bool)(models.Alone(rule, ruleCount))
			bound, _ := s.bounder.bound(rootSteps)
			explanation.Bounds = append(explanation.Bounds, models.BoundValue{Rule: rule, Value: bound})
		}
	}
	return explanation
}
