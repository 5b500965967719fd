package tardiness

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/models"
)

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string {
	if move&windowBit == 0 {
		return m.instance.labels.Job(int(move))
	}
	return m.describeBranch("job", move)
}

func (m *model) describeBranch(noun string, move engine.Move) string {
	branch, labels := decodeBranch(move), m.instance.labels
	edge := "a set time" // for a resumed node, where the search was stopped before it was prepared
	if m.root != nil {
		edge = labels.When(m.root.TrueTime(int(branch.Time)))
	}
	if branch.Later {
		return labels.Title(noun, int(branch.Job)) + " starts after " + edge
	}
	return labels.Title(noun, int(branch.Job)) + " starts by " + edge
}

// Explain implements [models.Model]. The paper's bounds know nothing of windows, so
// a node of those has none.
func (m *model) Explain(path []engine.Move) models.Explanation {
	if len(path) > 0 && path[0]&windowBit != 0 {
		return models.Explanation{Step: m.describeBranch("Job", path[len(path)-1])}
	}
	jobs, placed, free := order(models.Order(path)), bitset.New(len(m.jobs)), make([]int64, m.machines)
	for _, job := range jobs {
		placed.Add(job)
		place(free, &m.jobs[job])
	}
	explanation := models.Explanation{Step: m.instance.labels.Appended("Job", path), Schedule: m.Schedule(jobs)}
	b := &bounder{goOn: func() bool { return true }, charge: func(engine.RuleID) {}}
	b.load(m.shop, placed, free)
	for rule := range paperBounds {
		b.uses = [paperBounds]bool(models.Alone(rule, paperBounds))
		bound, _ := b.best(engine.Infinity)
		explanation.Bounds = append(explanation.Bounds, models.BoundValue{Rule: rule, Value: m.cost(jobs) + bound})
	}
	return explanation
}

// Dates implements [models.Dated].
func (in *Instance) Dates(schedule models.Schedule) []models.Dates {
	dates := make([]models.Dates, len(schedule))
	for i, row := range schedule {
		dates[i] = models.Dates{Release: in.jobs[row.Job-1].Release, Due: in.jobs[row.Job-1].Due}
	}
	return dates
}
