package makespan

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/models"
)

// explain describes the node at the end of a path. Its suffix is drawn so that it ends at the machine
// bound, which leaves just the room that the remaining work needs on the busiest machine.
func explain[T simd.Int](m *model[T], path []engine.Move) models.Explanation {
	node, order := newTrail(m.shop, path), sequenceOf(path)
	bound, _ := m.machineBound(&node.partial)
	explanation := models.Explanation{
		Step:   step(m.labels, path, node.placed),
		Bounds: []models.BoundValue{{Rule: ruleMachineBound, Value: int64(bound)}},
	}
	if m.remainingCount(&node.partial) == 0 {
		explanation.Schedule = m.Schedule(order)
		return explanation
	}
	explanation.Schedule = m.Schedule(order[:node.placed[front]])
	for i, job := range order[node.placed[front]:] {
		for k, tail := range node.allSpans[back][node.placed[back]-i] {
			explanation.Schedule = append(explanation.Schedule, m.operation(job, k, bound-tail+m.times[job][k]))
		}
	}
	if value, pair, _ := newPairBounder(m.shop, m.allPairs()).bound(&node.partial, engine.Infinity); pair != nil {
		twoMachines := models.BoundValue{Rule: ruleTwoMachineBound, Value: int64(value)}
		explanation.Bounds = append(explanation.Bounds, twoMachines)
	}
	if table := m.subsetPlan.table.Load(); table != nil {
		value, _, _ := table.longestPath(&node.partial, node.spans)
		explanation.Bounds = append(explanation.Bounds, models.BoundValue{Rule: ruleSubsetBound, Value: int64(value)})
	}
	return explanation
}

// step describes the last move: "Job 4 third", or "Job 4 third from the end".
func step(labels models.Labels, path []engine.Move, placed [2]int) string {
	if len(path) == 0 {
		return ""
	}
	job, at := decode(path[len(path)-1])
	counted := labels.Appended("Job", slices.Repeat([]engine.Move{encode(job, front)}, placed[at]))
	switch {
	case at == front:
		return counted
	case placed[back] == 1:
		return fmt.Sprint(labels.Title("Job", int(job)), " last")
	}
	return counted + " from the end"
}
