package baseline

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// readTable reads a table with starts and ends as a schedule, and any other as an order.
func (r *reader) readTable(t *planTable) (*report.Baseline, error) {
	if len(t.rows) == 0 {
		return nil, r.file.Errorf(t.header.Line, "the table has no rows")
	}
	jobs, err := r.jobsOf(t)
	if err != nil {
		return nil, err
	}
	start, end := t.column("start"), t.column("end", "finish")
	switch {
	case start != absent && end != absent:
		return r.readTimedTable(t, jobs, start, end)
	case start != absent:
		return nil, r.file.Errorf(t.header.Line, `a column "start" needs a column "end"; without both, `+
			"the rows are taken in order")
	}
	return r.readOrderedTable(t, jobs)
}

// jobsOf prefers names to numbers, since they survive a sorting of the instance's rows.
func (r *reader) jobsOf(t *planTable) ([]int, error) {
	first, second := t.column(r.jobHeaders()...), t.column("job", "task")
	jobs, err := r.lookUpColumn(t, first, r.jobFinder(t.cells(first)))
	if err == nil || second == absent {
		return jobs, err
	}
	jobs, secondErr := r.lookUpColumn(t, second, r.jobs.byNumber)
	if secondErr != nil {
		return nil, err
	}
	for i, name := range t.cells(first) {
		if name != "" && len(r.jobs.names) > 0 && !slices.Contains(r.jobs.matches(name), jobs[i]) {
			return nil, r.file.Errorf(t.rows[i].Line, "job %d is called %s here, but %s in the instance",
				jobs[i]+1, textfile.Quote(name), textfile.Quote(r.labels.Job(jobs[i])))
		}
	}
	return jobs, nil
}

// lookUpColumn gives [anywhere] for each row of an absent column.
func (r *reader) lookUpColumn(t *planTable, column int, find func(string) (int, error)) ([]int, error) {
	found := slices.Repeat([]int{anywhere}, len(t.rows))
	if column == absent {
		return found, nil
	}
	for i, row := range t.rows {
		index, err := find(row.Cell(column))
		if err != nil {
			return nil, r.file.Errorf(row.Line, "%v", err)
		}
		found[i] = index
	}
	return found, nil
}

func (r *reader) machinesOf(t *planTable, names ...string) ([]int, error) {
	column := t.column(names...)
	return r.lookUpColumn(t, column, r.machines.finder(t.cells(column)))
}

func (r *reader) readTimedTable(t *planTable, jobs []int, start, end int) (*report.Baseline, error) {
	// Our CSV numbers machines and workers, whatever they are called, so there numbers come first.
	numbered := func(column int) ([]int, error) {
		if found, err := r.lookUpColumn(t, column, r.machines.byNumber); err == nil {
			return found, nil
		}
		return r.lookUpColumn(t, column, r.machines.finder(t.cells(column)))
	}
	machines, machineErr := numbered(t.column("machine", "station", "machine name"))
	workers, workerErr := numbered(t.column("worker", "worker name"))
	if err := cmp.Or(machineErr, workerErr); err != nil {
		return nil, err
	}
	if machines[0] == anywhere && r.instance.Machines() > 1 {
		return nil, r.file.Errorf(t.header.Line, `a table with times needs a column "machine"`)
	}
	schedule := make(models.Schedule, len(t.rows))
	for i, row := range t.rows {
		from, startErr := r.labels.Time.Parse(row.Cell(start))
		to, endErr := r.labels.Time.Parse(row.Cell(end))
		if err := cmp.Or(startErr, endErr); err != nil {
			return nil, r.file.Errorf(row.Line, "%v; start and end count from time 0, as in a result", err)
		}
		schedule[i] = models.Row{
			Job: jobs[i] + 1, Machine: max(machines[i], 0) + 1, Worker: workers[i] + 1, Start: from, End: to,
		}
	}
	starts := func(row models.Row) string { return r.labels.WhenStarting(row.Start) }
	r.checkClockColumn(t, "start time", schedule, starts)
	r.checkClockColumn(t, "end time", schedule, func(row models.Row) string { return r.labels.When(row.End) })
	return r.fromSchedule(schedule, func(row int) int {
		if row < 0 {
			return t.header.Line
		}
		return t.rows[row].Line
	})
}

// checkClockColumn warns someone who has edited our CSV's dates and not its numbers.
func (r *reader) checkClockColumn(t *planTable, name string, schedule models.Schedule, when func(models.Row) string) {
	column := t.column(name)
	if column == absent {
		return
	}
	for i, row := range t.rows {
		if want := when(schedule[i]); row.Cell(column) != want {
			r.notef("only start and end were read: line %d has %s, where they give %s",
				row.Line, textfile.Quote(row.Cell(column)), textfile.Quote(want))
			return
		}
	}
}

func (r *reader) readOrderedTable(t *planTable, jobs []int) (*report.Baseline, error) {
	machines, err := r.machinesOf(t, "worker", "worker name", "machine", "machine name")
	if err != nil {
		return nil, err
	}
	column := t.column("position", "sequence", "seq", "order", "rank", "step")
	entries, positions := make([]entry, len(t.rows)), map[int]int64{}
	for i, row := range t.rows {
		entries[i] = entry{job: jobs[i], machine: machines[i], line: row.Line}
		if column == absent {
			continue
		}
		positions[row.Line], err = number.Integer(row.Cell(column))
		if err != nil {
			return nil, r.file.Errorf(row.Line, "in the column %s, %v", textfile.Quote(t.header.Cell(column)), err)
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(positions[a.line], positions[b.line]) })
	var unused []string
	for i, name := range t.header.Cells {
		if !t.used[i] && name != "" {
			unused = append(unused, textfile.Quote(name))
		}
	}
	if len(unused) > 0 {
		r.notef("only the order of the jobs was read, and not the columns %s", strings.Join(unused, ", "))
	}
	return r.fromOrder(entries)
}
