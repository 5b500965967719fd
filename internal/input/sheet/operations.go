package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A routing is a table with a row for each operation: a job, a machine and a time.
type routing struct {
	*Sheet
	job, machine, time int
	step               int          // the column that numbers a job's operations, or -1
	role               heading.Role // Machine, or Worker

	jobs, machines []string
	operations     [][]table.Row // by job
}

// gatherOperations turns a table with a row for each operation into one with a row for each
// job, and leaves any other as it is.
func gatherOperations(s *Sheet) error {
	r := findRouting(s)
	if r == nil {
		return nil
	}
	r.group()
	if len(r.jobs) == len(s.Rows) {
		return nil // no job comes twice
	}
	if err := r.orderMachines(); err != nil {
		return err
	}
	return r.gather()
}

func findRouting(s *Sheet) *routing {
	r := &routing{Sheet: s, job: -1, machine: -1, step: -1, time: s.Columns.Find(heading.Processing)}
	rank := 0
	for i, c := range s.Columns {
		role, own := heading.Resource(c.Header), 0
		switch {
		case c.Fit == heading.Specified && (c.Role == heading.Machine || c.Role == heading.Worker):
			role, own = c.Role, 4
		case c.Fit == heading.Specified:
		case role == heading.Machine:
			own = 3
		case role == heading.Worker:
			own = 2
		case heading.IsStep(c.Header) && i > 0:
			role, own = heading.Machine, 1
		}
		if own > rank {
			r.machine, r.role, rank = i, role, own
		}
	}
	for i, c := range s.Columns {
		better := r.job < 0 || c.Fit == heading.Specified || heading.IsStep(s.Columns[r.job].Header)
		if i != r.machine && c.Role == heading.Name && better {
			r.job = i
		}
	}
	for i, c := range s.Columns {
		if i != r.job && !c.Ignored && heading.IsStep(c.Header) && c.Holds == table.Number &&
			(r.step < 0 || i != r.machine) {
			r.step = i
		}
	}
	if r.job < 0 || r.machine < 0 || r.time < 0 || s.Matrix != nil {
		return nil
	}
	return r
}

// group sorts the rows by job. A job's name may be written on its first row only.
func (r *routing) group() {
	index, job := map[string]int{}, -1
	for _, row := range r.Rows {
		name := row.Cell(r.job)
		known, seen := index[table.NameKey(name)]
		switch {
		case seen:
			job = known
		case name != "" || job < 0:
			job = len(r.jobs)
			r.jobs, r.operations = append(r.jobs, name), append(r.operations, nil)
			if name != "" {
				index[table.NameKey(name)] = job
			}
		}
		r.operations[job] = append(r.operations[job], row)
	}
	for _, rows := range r.operations {
		slices.SortStableFunc(rows, func(a, b table.Row) int {
			first, _ := approximately(a.Cell(r.step))
			second, _ := approximately(b.Cell(r.step))
			return cmp.Compare(first, second)
		})
	}
}

// orderMachines takes the order of the job with the most operations. Workers need no order.
func (r *routing) orderMachines() error {
	longest := slices.MaxFunc(r.operations, func(a, b []table.Row) int { return cmp.Compare(len(a), len(b)) })
	place := map[string]int{}
	for _, row := range slices.Concat(longest, r.Rows) {
		name, err := r.Filled(row, r.machine)
		if err != nil {
			return err
		}
		if _, seen := place[table.NameKey(name)]; !seen {
			place[table.NameKey(name)], r.machines = len(r.machines), append(r.machines, name)
		}
	}
	const maxCells = 8_000_000
	if len(r.jobs)*len(r.machines) > maxCells {
		return r.Errorf(r.Header.Line, "%d jobs on %d machines are too many", len(r.jobs), len(r.machines))
	}
	for job, rows := range r.operations {
		placed, last := make([]table.Row, len(r.machines)), -1
		for _, row := range rows {
			at, line := place[table.NameKey(row.Cell(r.machine))], row.LineOf(r.machine)
			name, machine := textfile.Quote(r.jobs[job]), textfile.Quote(r.machines[at])
			switch {
			case placed[at].Cells != nil:
				return r.Errorf(line, "%s has a second row for %s; if each row is a job of its own, pass %s",
					name, machine, r.Columns[r.machine].IgnoreFlag())
			case at < last && r.role == heading.Machine:
				return r.Errorf(line, "%s visits %s after %s, and another job the other way round; "+
					"that is a job shop, and fathom solves flow shops, where all jobs visit the machines in one order",
					name, machine, textfile.Quote(r.machines[last]))
			}
			placed[at], last = row, at
		}
		missing := slices.IndexFunc(placed, func(row table.Row) bool { return row.Cells == nil })
		if missing >= 0 && r.role == heading.Machine {
			return r.Errorf(rows[0].Line, "%s has no row for %s; in a flow shop every job visits every machine, "+
				"and fathom does not solve a shop whose jobs skip machines",
				textfile.Quote(r.jobs[job]), textfile.Quote(r.machines[missing]))
		}
		r.operations[job] = placed
	}
	return nil
}

// gather rewrites the sheet: the job's name, a column for each machine, and then the other
// columns, each with the one value that it has for the job.
func (r *routing) gather() error {
	columns := Columns{r.Columns[r.job]}
	for _, name := range r.machines {
		column := r.Columns[r.time]
		column.Header, column.Role, column.Fit = name, r.role, heading.Specified
		columns = append(columns, column)
	}
	var others []int
	for i, c := range r.Columns {
		if !slices.Contains([]int{r.job, r.machine, r.time, r.step}, i) {
			if !slices.Contains(singleRoles, c.Role) {
				c.Role = heading.Note // so that it is never treated as a machine
			}
			others, columns = append(others, i), append(columns, c)
		}
	}
	rows := make([]table.Row, len(r.jobs))
	for job, operations := range r.operations {
		row := &rows[job]
		row.Line = operations[slices.IndexFunc(operations, func(row table.Row) bool { return row.Cells != nil })].Line
		row.Cells, row.Lines = []string{r.jobs[job]}, []int{row.Line}
		for _, operation := range operations {
			row.Cells = append(row.Cells, operation.Cell(r.time))
			row.Lines = append(row.Lines, cmp.Or(operation.LineOf(r.time), row.Line))
		}
		for _, column := range others {
			cell, err := r.sharedCell(job, column)
			if err != nil {
				return err
			}
			row.Cells = append(row.Cells, cell)
		}
	}
	r.Operations = fmt.Sprintf("%s says which %s, and %s the time",
		r.Columns[r.machine].Title(), r.role, r.Columns[r.time].Title())
	r.Columns, r.Rows, r.Jobs = columns, rows, newJobs(columns, rows)
	return nil
}

// sharedCell returns the value that a job's rows have in a column. Where it will be read, they must agree.
func (r *routing) sharedCell(job, column int) (value string, err error) {
	role := r.Columns[column].Role
	for _, row := range r.operations[job] {
		cell := row.Cell(column)
		if cell != "" && value != "" && cell != value && slices.Contains(singleRoles, role) && role != heading.Due {
			return "", r.CellErrorf(row, column, "%s has %s here and %s in another row; make them agree, or pass %s",
				textfile.Quote(r.jobs[job]), textfile.Quote(cell), textfile.Quote(value),
				r.Columns[column].IgnoreFlag())
		}
		value = cmp.Or(value, cell)
	}
	return value, nil
}
