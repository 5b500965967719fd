package setups

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/models"
)

// Explain implements [models.Model]. The bounds from prices depend on the work done
// at the node, so they are not among the bounds.
func (m *model) Explain(moves []engine.Move) models.Explanation {
	var explanation models.Explanation
	var order sequence
	following := map[int32]int32{}
	for i, move := range moves {
		d := decode(move)
		if explanation.Step = m.phrase(d, moves[:i+1]); d.kind == runNext {
			order = append(order, d.job)
		} else if d.kind == requireArc {
			following[d.other] = d.job
		}
	}
	for job, fixed := following[m.start]; fixed; job, fixed = following[job] {
		order = append(order, job)
	}
	here, placed := m.firstStop(nil), bitset.New(len(m.jobs))
	for _, job := range order {
		here = m.stopAfter(&here, job)
		placed.Add(job)
	}
	linear := newLinearBounder(newCharges(m.machine, func() bool { return true }))
	linear.measure(placed, here.time)
	explanation.Schedule, explanation.Bounds = m.Schedule(order), []models.BoundValue{{Rule: ruleLinearBound, Value: here.cost + linear.all()}}
	return explanation
}

func (m *model) phrase(d decision, moves []engine.Move) string {
	labels := m.instance.labels
	job, place := labels.Title("Job", int(d.job)), "first"
	if d.kind >= requireArc && d.other != m.start {
		place = "straight after " + labels.Title("job", int(d.other))
	}
	switch d.kind {
	case endBy:
		return fmt.Sprintf("%s ending by %s", job, m.windowEdge(d))
	case endAfter:
		return fmt.Sprintf("%s ending after %s", job, m.windowEdge(d))
	case requireArc:
		return job + " " + place
	case forbidArc:
		return job + " not " + place
	}
	return labels.Appended("Job", moves)
}

// Dates implements [models.Dated].
func (in *Instance) Dates(schedule models.Schedule) []models.Dates {
	dates, before := make([]models.Dates, len(schedule)), len(in.jobs)
	for i, row := range schedule {
		dates[i], before = models.Dates{Due: in.jobs[row.Job-1].Due, Setup: in.setups[before][row.Job-1]}, row.Job-1
	}
	return dates
}
