package recipe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/tardiness"
)

// Tardiness is the exercise on tardiness on parallel machines.
var Tardiness = &registry.Exercise{
	Rules: []string{"lb1"},
	Draw: func(random registry.Dice, nodes int) (models.Instance, error) {
		jobs := make([]tardiness.Job, jobsToOrder(nodes))
		for j := range jobs {
			processing := random.Roll(1, 9)
			due := processing + random.Roll(0, int64(len(jobs)))
			jobs[j] = tardiness.Job{Processing: processing, Due: due, Weight: 1}
		}
		return tardiness.New(jobs, 2, lettered(len(jobs)))
	},
	Refuse: func(instance models.Instance) error {
		jobs := instance.(*tardiness.Instance).Jobs()
		special := func(job tardiness.Job) bool { return job.Release != 0 || job.Weight != 1 }
		if instance.Machines() != 2 || len(jobs) < 2 || slices.ContainsFunc(jobs, special) {
			return errors.New("an exercise on tardiness needs 2 machines, several jobs, and no releases or weights")
		}
		return nil
	},
	Table: func(whole models.Table, _ models.Labels) models.Table {
		kept, table := []int{0, 2}, whole // processing and due
		table.Columns = []models.TableColumn{whole.Columns[kept[0]], whole.Columns[kept[1]]}
		table.Cell = func(row, column int) int64 { return whole.Cell(row, kept[column]) }
		return table
	},
	Objective: "total tardiness",
	Notation:  "P2 || ΣTⱼ",
	Statement: `Two identical machines are free from time 0. Each job runs on one of them, without a break. ` +
		`A job’s tardiness is max(0, end − due). Find the schedule with the minimum <b>total tardiness</b>.`,
	Branching: appending + ` Each job in turn goes to the machine that is free first. ` +
		`Two orders may give the same schedule: treat them as different nodes anyway.`,
	Bound: `Schedule the placed jobs, which leave the machines free at <i>a</i> and <i>b</i>, ` +
		`with <i>a</i> ≤ <i>b</i>. ` +
		`If their tardiness alone reaches the incumbent’s, take that for the bound. If not:` +
		`<ol type="a"><li>Sort the remaining processing times, shortest first. Let <i>p<sub>k</sub></i> be the ` +
		`<i>k</i>-th, and <i>S<sub>k</sub></i> the sum of the first <i>k</i>.</li>` +
		`<li>Even if the machines shared jobs, the <i>k</i>-th to end would end no sooner than the <i>smaller</i> of ` +
		`<i>a</i> + <i>S<sub>k</sub></i> and (<i>a</i> + <i>b</i> + <i>S<sub>k</sub></i>) ÷ 2, rounded up. ` +
		`If <i>a</i> + <i>p<sub>k</sub></i> is later than that, take it instead.</li>` +
		`<li>Sort the remaining due dates on their own, earliest first, and pair the <i>k</i>-th end with the ` +
		`<i>k</i>-th due date. The bound is the tardiness of those pairs, plus that of the placed jobs.</li></ol>`,
	Ties:   fmt.Sprintf(orderTies, "job"),
	State:  earliestEnds,
	Remark: func([]string) string { return "Those ends, each with the due date of the same rank:" },
}

// earliestEnds is the arithmetic of the ends that the model's working only lists.
func earliestEnds(instance models.Instance, schedule models.Schedule) []string {
	free := freeTimes(instance, schedule)
	a, b := slices.Min(free), slices.Max(free)
	var times, dues []int64
	for j, job := range instance.(*tardiness.Instance).Jobs() {
		if !slices.ContainsFunc(schedule, func(row models.Row) bool { return row.Job == j+1 }) {
			times, dues = append(times, job.Processing), append(dues, job.Due)
		}
	}
	slices.Sort(times)
	slices.Sort(dues)
	lines := []string{fmt.Sprintf("The machines are free at %d and %d.", a, b)}
	var sum int64
	onTime := true
	for k, time := range times {
		sum += time
		end := max(min(a+sum, (a+b+sum+1)/2), a+time)
		lines = append(lines, fmt.Sprintf("End %d: max(min(%d + %d, ⌈%d ÷ 2⌉), %[2]d + %[5]d) = %d",
			k+1, a, sum, a+b+sum, time, end))
		onTime = onTime && end <= dues[k]
	}
	if onTime && len(dues) > 0 { // the model's working then leaves the pairs out
		lines = append(lines, "No end is after the due date of its rank: "+working.Join(dues, ", ", format.Int)+".")
	}
	return lines
}
