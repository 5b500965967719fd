package tardiness

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/models"
)

// Explain implements [models.Model]. The paper's bounds know nothing of windows, so
// a node of those has none.
func (m *model) Explain(path []engine.Move) (explanation models.Explanation) {
	if len(path) > 0 && path[0]&splitBit != 0 {
		s := decodeSplit(path[len(path)-1])
		explanation.Step = fmt.Sprintf("%s starting %s %s", m.instance.labels.Title("Job", int(s.job)),
			map[bool]string{false: "by", true: "after"}[s.later], m.windowEdge(s))
		return explanation
	}
	jobs, placed, free := order(models.Order(path)), bitset.New(len(m.jobs)), make([]int64, m.machines)
	for _, job := range jobs {
		placed.Add(job)
		place(free, &m.jobs[job])
	}
	explanation.Step, explanation.Schedule = m.instance.labels.Appended("Job", path), m.Schedule(jobs)
	b := &bounder{goOn: func() bool { return true }, charge: func(engine.RuleID) {}}
	b.load(m.shop, placed, free)
	for rule := range ruleSplitting + 1 {
		bound, _ := b.bound((*[ruleCount]bool)(models.Alone(rule, ruleCount)), engine.Infinity)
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
