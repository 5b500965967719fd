package flowshop

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/models"
)

// Explain implements [models.Model]. The position bound depends on what was learned
// at other nodes, so it is not among the bounds.
func (m *model[T]) Explain(path []engine.Move) models.Explanation {
	order, placed, front := sequence(models.Order(path)), bitset.New(m.jobs), make([]T, m.machines)
	var flow, rest T
	for _, job := range order {
		placed.Add(job)
		flow += place(front, front, m.times[job])
	}
	remaining, rests := slices.DeleteFunc(m.shortestFirst(), placed.Has), m.newGrid()
	m.countRests(rests, placed.Has, len(remaining))
	for k, free := range front {
		rest = max(rest, T(len(remaining))*free+rests[k*m.stride+int(m.noJob())])
	}
	chung := newChungBounder(m.shop).chungBound(front, placed, remaining)
	return models.Explanation{
		Step: m.instance.labels.Appended("Job", path), Schedule: m.Schedule(order),
		Bounds: []models.BoundValue{{Rule: ruleMachineBound, Value: int64(flow + rest)}, {Rule: ruleChungBound, Value: int64(flow + chung)}},
	}
}
