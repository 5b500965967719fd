package stations

import (
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// weightRemarks say what each bin-packing bound but LB1 counts.
var weightRemarks = [packingRules]string{
	ruleLB2: "A task counts 2 if it takes over half the cycle time, and 1 if just half.",
	ruleLB3: "A task counts 6 if it takes over two thirds of the cycle time, 4 if just that, " +
		"3 if over a third, and 2 if just a third.",
	ruleBinPacking: "A task counts at its price in the linear program of bin packing.",
}

func (w *walker) name(task int32) string {
	return w.model.instance.labels.Title("task", int(w.original[task]))
}

// boundWorking explains the result of [state.bound]. Its values are counts, so times are only in its text.
func (w *walker) boundWorking(bound int64, rule engine.RuleID) *engine.Working {
	var b working.Builder
	stations := int64(w.last().stations)
	b.Plus(stations, "stations so far")
	switch more := bound - stations; rule {
	case engine.NoRule:
	case ruleTails:
		task := w.waiterWithTailAbove(more - 1)
		b.Remark("No station so far can take %s, and %s must follow it.",
			w.name(task), models.Count(w.later.Row(task).Count(), "task"))
		b.Plus(more, "stations that they need, even with no precedences")
	default:
		show, noun := w.model.instance.labels.Time.Show, "work"
		if rule != ruleLB1 {
			show, noun = func(weight int64) string { return strconv.FormatInt(weight, 10) }, "count"
			b.Remark("%s No station holds more than %d.", weightRemarks[rule], w.capacity[rule])
		}
		amount := show(w.last().remaining[rule])
		if !w.full {
			amount = "(" + amount + " − room " + show(w.last().room[rule]) + ")"
		}
		b.Plus(more, "remaining %s %s ÷ %s, rounded up", noun, amount, show(w.capacity[rule]))
	}
	return b.Done()
}

// repricedWorking explains a node that its own prices prune.
func (w *walker) repricedWorking(p prices) *engine.Working {
	var b working.Builder
	b.Plus(int64(w.last().stations), "stations so far")
	b.Remark("%s No station holds more than %d.", weightRemarks[ruleBinPacking], p.capacity)
	b.Plus(ceilDiv(p.total, p.capacity), "remaining count %d ÷ %d, rounded up", p.total, p.capacity)
	return b.Done()
}

// dominanceWorking says why a rule prunes the current state.
func (w *walker) dominanceWorking(rule engine.RuleID) *engine.Working {
	var b working.Builder
	stations := w.last().stations
	switch rule {
	case ruleLoadOrder:
		for task := range w.ready.Members {
			if w.times[task] <= w.last().room[ruleLB1] {
				b.Remark("The station still has room for %s, which was skipped.", w.name(task))
				break
			}
		}
		b.Remark("The loads that have it are under another node.")
	case ruleJackson:
		task, dominator := w.swap()
		b.Remark("The station could take %s in place of %s.", w.name(dominator), w.name(task))
		b.Remark("It is no shorter and has all the same successors, so that leaves less to do.")
	default:
		b.Dominator = w.model.dominators.Find(w.done, []int64{int64(stations)})
		b.Remark("Another node has done the same %s in at most %s.",
			models.Count(w.done.Count(), "task"), models.Count(int(stations), "station"))
	}
	return b.Done()
}
