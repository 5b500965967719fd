package setups

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/working"
)

// earliestEndBound bounds the cost of the jobs that are not placed, starting at time. It is weak, but
// can be computed by hand:
//
//	Σ weight × max(0, time + minimum setup + processing − due).
//
// It is valid because no job ends sooner than if it ran next, after its minimum setup.
func (m *machine) earliestEndBound(placed bitset.Set, time int64) (sum int64) {
	for job := range m.start {
		if !placed.Has(job) {
			sum += m.jobs[job].lateCost(time + m.shortest[job])
		}
	}
	return sum
}

// earliestEnd is the cost of a prefix, and [machine.earliestEndBound] on the other jobs.
func (n narrator) earliestEnd(order []int32) *engine.Working {
	var b working.Builder
	here, placed := n.costSoFar(&b, order)
	var terms []working.Term
	for job := range n.start {
		if placed.Has(job) {
			continue
		}
		data, end := n.instance.jobs[job], here.time+n.shortest[job]
		text := fmt.Sprintf("%s: %s + %s + %s = %s, due %s: ", n.job(job), n.when(here.time),
			n.length(n.shortest[job]-data.Processing), n.length(data.Processing), n.when(end), n.when(data.Due))
		cost := n.jobs[job].lateCost(end)
		if cost > 0 {
			text += fmt.Sprintf("%s late × weight %s", n.length(end-data.Due), n.weight(job))
		} else {
			text += "no cost"
		}
		terms = append(terms, working.Term{Value: cost, Text: text})
	}
	if len(terms) > 0 {
		b.Remark("At best, each other job runs next, after its shortest setup:")
		b.Terms(terms, "jobs")
	}
	return b.Done()
}
