package instances

import (
	"cmp"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/models"
)

// A tableReading is a table of jobs on its way to an instance.
type tableReading struct {
	*sheet.Sheet
	// readAs reads the same table again, as another problem.
	readAs func(problem string) (models.Instance, error)

	reading   *reading
	problem   string
	clock     *sheet.Clock
	machines  []string // their names, in a grid
	titleLine int      // that gave the number of machines, or 0
}

// readTable reads a table, detecting the problem from the columns unless the options name it.
func readTable(found *table.Table, options Options) (models.Instance, error) {
	if found.Fault != nil {
		return nil, found.Fault
	}
	return readExactly(found.File, options, func(r *reading) (models.Instance, error) {
		own := *found // a sheet rewrites its table, and the next pass must start over
		own.File = r.file
		s, err := sheet.New(&own, options.sheet())
		if err != nil {
			return nil, err
		}
		t := &tableReading{Sheet: s, reading: r, problem: options.Problem}
		t.readAs = func(problem string) (models.Instance, error) {
			other := options
			other.Problem = problem
			if d := findDefined(problem); d != nil {
				data, err := d.readTable(func(table.Hints) (*table.Table, error) { return found, nil }, other)
				return d.loadFile(found.File, data, err, other)
			}
			return readTable(found, other)
		}
		instance, err := t.read()
		if err != nil {
			return nil, s.Question(err)
		}
		return instance, nil
	})
}

func (t *tableReading) read() (instance models.Instance, err error) {
	t.noteMarks()
	if t.problem == "" {
		t.problem, err = t.detectProblem()
		if err != nil {
			return nil, err
		}
	}
	k, err := findKind(t.problem)
	if err != nil {
		return nil, err
	}
	t.reading.noteTitles(k, t.titles())
	t.noteInstructions()
	instance, err = k.readTable(t)
	if err != nil {
		return nil, err
	}
	if err := sheet.Verify(t.Sheet, instance.Machines(), t.machines); err != nil {
		return nil, err
	}
	return t.reading.accept(t.File, t.Header.Line, instance)
}

// noteMarks omits the columns of names, where 1,2 is a list and 1.2 a label.
func (t *tableReading) noteMarks() {
	t.reading.numbers.Marks = t.Marks
	for column, c := range t.Columns {
		if c.Role != heading.Name && c.Role != heading.Predecessors && c.Role != heading.Successors {
			for _, row := range t.Rows {
				t.reading.numbers.NoteMark(strings.TrimRight(row.Cell(column), " abcdefghijklmnopqrstuvwxyz"))
			}
		}
	}
}

// startClock must be called before any time is read.
func (t *tableReading) startClock(work []int, others ...int) (err error) {
	t.clock, err = sheet.NewClock(t.Sheet, t.reading.numbers, work, others...)
	return err
}

// values reads the column with a role. An empty cell takes the fallback, if there is one.
func (t *tableReading) values(role heading.Role, fallback *int64) ([]int64, error) {
	column := t.Columns.Find(role)
	if column >= 0 {
		t.Columns[column].Use = role.Flag()
	}
	values := make([]int64, len(t.Rows))
	for i, row := range t.Rows {
		if fallback != nil && row.Cell(column) == "" {
			values[i] = *fallback
			continue
		}
		value, err := t.value(row, column)
		if err != nil {
			return nil, err
		}
		values[i] = value
	}
	return values, nil
}

func (t *tableReading) value(row table.Row, column int) (int64, error) {
	kind := number.Weight
	switch t.Columns[column].Role {
	case heading.Weight:
	case heading.Size:
		kind = number.Count
	default:
		return t.clock.Read(row, column)
	}
	cell, err := t.Filled(row, column)
	if err != nil {
		return 0, err
	}
	if weight := t.WeightOf(cell); weight != "" && kind == number.Weight {
		return t.reading.numbers.Plain(weight, kind)
	}
	value, err := t.reading.numbers.Typed(table.WithoutCurrency(cell), kind)
	if err != nil && kind == number.Weight && table.KindOf(cell).Has(table.Text|table.Boolean|table.Cannot) &&
		(t.Options.Weights != nil || !t.Columns[column].Holds.Has(table.Number)) {
		return 0, t.AskWeight(row, column)
	}
	if err != nil {
		return 0, t.NotANumber(row, column, err)
	}
	return value, nil
}

// grid reads a row of times for each job, with a column for each machine or worker.
func (t *tableReading) grid(role heading.Role, read func(table.Row, int) (int64, error)) ([][]int64, error) {
	grid, err := sheet.FindGrid(t.Sheet, role)
	if err != nil {
		return nil, err
	}
	if said := t.reading.Machines; said != 0 && said != len(grid.Columns) {
		return nil, t.Errorf(t.Header.Line, "the table reads as %s (%s), but --machines says %d; "+
			"give the columns their roles with --column, or skip some with --ignore",
			models.Count(len(grid.Columns), string(role)), grid.Titles(t.Sheet), said)
	}
	if machines, line := sheet.MachinesInTitle(t.Table); machines == len(grid.Columns) {
		t.titleLine = line
	}
	if err := t.startClock(grid.Columns); err != nil {
		return nil, err
	}
	t.machines = grid.Names
	times := make([][]int64, len(t.Rows))
	for i, row := range t.Rows {
		times[i] = make([]int64, len(grid.Columns))
		for k, column := range grid.Columns {
			times[i][k], err = read(row, column)
			if err != nil {
				return nil, err
			}
		}
	}
	return times, nil
}

// countMachines takes --machines, or else a title such as "3 machines".
func (t *tableReading) countMachines(noun string) (int, error) {
	said := t.reading.Machines
	titled, line := sheet.MachinesInTitle(t.Table)
	t.titleLine = line
	switch {
	case said == 0 && line == 0:
		return 0, t.Ask(table.AskMachines, t.Header.Line, `the table does not say how many %ss there are; `+
			`pass --machines, or put "3 %[1]ss" on a line above the header`, noun)
	case said == 0:
		return titled, nil
	case line != 0 && titled != said:
		t.Notef("line %d says %s, and --machines %d overrides it", line, models.Count(titled, noun), said)
	}
	return said, nil
}

// labels ends the reading, so it comes after all numbers have been read.
func (t *tableReading) labels() models.Labels {
	sheet.Close(t.Sheet, t.problem, t.titleLine)
	t.reading.layout = sheet.Layout(t.Sheet)
	labels := models.Labels{
		Name: nameOf(t.File), Jobs: t.Jobs.Labels(), Machines: t.machines,
		Timeline: newTimeline(t.clock.Unit(), t.clock.Origin()),
	}
	labels.Timeline.Hours, labels.Account.Unused = t.Options.Hours, t.unusedColumns()
	for _, c := range t.Columns {
		use := models.ColumnUse{Name: c.Header, Role: c.Use, Unit: c.Unit}
		if use.Name == "" {
			use.Name = c.Reference
		}
		labels.Account.Columns = append(labels.Account.Columns, use)
	}
	return t.reading.finish(labels)
}

// unusedColumns returns the visible columns that the problem does not use. A table of operations has
// none, as it may have several cells for each job.
func (t *tableReading) unusedColumns() (columns []models.UnusedColumn) {
	for i, c := range t.Columns {
		unused := c.Use == "unused" || c.Use == "ignored" || c.Use == "name" && i != t.Jobs.Column
		if !unused || c.Hidden || c.Holds&^table.Broken == 0 || t.Operations != "" {
			continue
		}
		column := models.UnusedColumn{Name: cmp.Or(c.Header, c.Reference)}
		for _, row := range t.Rows {
			column.Cells = append(column.Cells, row.Cell(i))
		}
		columns = append(columns, column)
	}
	return columns
}
