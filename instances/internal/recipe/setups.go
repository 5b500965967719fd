package recipe

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/setups"
)

// Setups is the exercise on one machine with setups.
var Setups = &registry.Exercise{
	Rules: []string{"earliest-end"},
	Draw: func(random registry.Dice, nodes int) (models.Instance, error) {
		count := jobsToOrder(nodes)
		jobs, between := make([]setups.Job, count), make([][]int64, count)
		for j := range jobs {
			processing := random.Roll(2, 7)
			due := processing + random.Roll(1, 4*int64(count))
			jobs[j] = setups.Job{Processing: processing, Due: due, Weight: random.Roll(1, 3)}
			between[j] = random.Rolls(count, 1, 5)
			between[j][j] = 0
		}
		return setups.New(jobs, random.Rolls(count, 1, 5), between, lettered(count))
	},
	Table:     setupsIntoEachJob,
	Objective: "total weighted tardiness",
	Notation:  "1 | sⱼₖ | ΣwⱼTⱼ",
	Statement: `One machine does the jobs one after another from time 0, with no idle time. ` +
		`Before each job comes a setup, whose length depends on the job before: it is in the job’s own row, ` +
		`under “if first” or “after …”. A job that ends after its due date costs its weight for each unit of time ` +
		`that it is late. Find the order with the minimum <b>total weighted tardiness</b>: the sum of those costs.`,
	Branching: appending,
	Bound: `The bound is the sum of a cost for each job.<ol type="a">` +
		`<li>A placed job has its true cost, weight × max(0, end − due). ` +
		`Let <i>t</i> be the end of the last of them, or 0 at the root.</li>` +
		`<li>A remaining job has the cost of ending at <i>t</i> + its shortest setup + its processing time. ` +
		`Its shortest setup is the smallest in its row, “if first” included, whichever jobs are placed.</li></ol>`,
	Ties: fmt.Sprintf(orderTies, "job"),
	State: func(instance models.Instance, schedule models.Schedule) []string {
		if len(schedule) == 0 {
			return nil
		}
		last := schedule[len(schedule)-1]
		setup := instance.(models.Dated).Dates(schedule)[len(schedule)-1].Setup
		return []string{fmt.Sprintf("The last job ends at %d + setup %d + processing %d = %d.",
			last.Start-setup, setup, last.End-last.Start, last.End)}
	},
}

// setupsIntoEachJob transposes the matrix, so that all that a job's bound needs is in its own row.
func setupsIntoEachJob(whole models.Table, labels models.Labels) models.Table {
	table, first := whole, len(whole.Columns)-whole.Rows
	table.Caption = "each job, and the setup before it"
	table.Columns = slices.Clone(whole.Columns)
	for before := range whole.Rows {
		table.Columns[first+before].Title = "after " + labels.Job(before)
	}
	table.Cell = func(row, column int) int64 {
		if column < first {
			return whole.Cell(row, column)
		}
		return whole.Cell(column-first, first+row)
	}
	return table
}
