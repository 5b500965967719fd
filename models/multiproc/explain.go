package multiproc

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// Explain implements [models.Model].
func (m *model) Explain(path []engine.Move) models.Explanation {
	c := newCursor(m.shop, new([ruleCount]bool), nil, nil, func() bool { return true }, func(engine.RuleID) {})
	for _, task := range models.Order(path) {
		if slices.Contains(m.ranked, task) {
			c.down(task)
		}
	}
	explanation := models.Explanation{Step: m.instance.labels.Appended("Task", path), Schedule: m.Schedule(m.whole(c.path))}
	for rule := range rulePreemptive {
		c.uses = (*[ruleCount]bool)(models.Alone(rule, ruleCount))
		bound, _ := c.boundAsPaper(c.skyline(), -1, engine.Infinity)
		explanation.Bounds = append(explanation.Bounds, models.BoundValue{Rule: rule, Value: bound})
	}
	c.rack.learn(c, c.goOn)
	bound := c.rack.bound(c.skyline(), 0, 0, engine.Infinity)
	explanation.Bounds = append(explanation.Bounds, models.BoundValue{Rule: rulePreemptive, Value: bound})
	return explanation
}
