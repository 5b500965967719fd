package instances

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/multiproc"
	"github.com/fathom/fathom/models/setups"
	"github.com/fathom/fathom/models/tardiness"
)

func readFlowshopSheet(s *sheet) (models.Instance, error) {
	times, err := s.grid("machine", func(row table.Row, column int) (int64, error) {
		if table.MeansCannot(row.Cell(column)) {
			return 0, s.Errorf(row.Line, "there is no time under %s; write 0 if the job skips that machine, or pass --problem assembly if these are workers",
				textfile.Quote(s.Header.Cell(column)))
		}
		return s.cell(row, column, duration)
	})
	if err := cmp.Or(err, s.refuse("flowshop", table.Release, table.Weight, table.Predecessors)); err != nil {
		return nil, err
	}
	return flowshop.New(times, s.labels)
}

func readAssemblySheet(s *sheet) (models.Instance, error) {
	times, err := s.grid("worker", func(row table.Row, column int) (int64, error) {
		if table.MeansCannot(row.Cell(column)) {
			return assembly.Cannot, nil
		}
		return s.cell(row, column, duration)
	})
	if err != nil {
		return nil, err
	}
	var arcs []assembly.Arc
	tasks := s.jobs()
	for task, row := range s.Rows {
		if len(row.Cells) == 1 && s.roles[0] == table.Name {
			return nil, s.Errorf(row.Line, "%s has no times; remove the row if it is a note, or write x under each worker if nobody can do it", textfile.Quote(row.Cells[0]))
		}
		before, err := s.predecessors(row, tasks)
		if err != nil {
			return nil, err
		}
		for _, other := range before {
			arcs = append(arcs, assembly.Arc{Before: other, After: task})
		}
	}
	instance, err := assembly.New(times, arcs, s.labels)
	if cycle, ok := errors.AsType[*assembly.CycleError](err); ok {
		return nil, s.Errorf(s.Rows[arcs[cycle.Arc].After].Line, "%v", err)
	}
	return instance, err
}

// predecessors cuts a cell at punctuation, and then at spaces, until each part names a task.
func (s *sheet) predecessors(row table.Row, tasks map[string]int) (found []int, err error) {
	var read func(text string, separators ...string)
	read = func(text string, separators ...string) {
		task, named := tasks[strings.ToLower(strings.Join(strings.Fields(text), " "))]
		switch {
		case named && task >= 0:
			found = append(found, task)
		case named:
			err = s.Errorf(row.Line, "the predecessor %s could be either of two tasks", textfile.Quote(text))
		case table.MeansCannot(text) || text == "0":
		case len(separators) == 0:
			err = s.Errorf(row.Line, "the predecessor %s is no task in this table", textfile.Quote(text))
		default:
			for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(separators[0], r) }) {
				read(strings.TrimSpace(part), separators[1:]...)
			}
		}
	}
	read(row.Cell(s.column(table.Predecessors)), ",;|\n", " \t\u00a0/+&")
	return found, err
}

// dueJobs reads the columns that the two problems with due dates share.
func (s *sheet) dueJobs() ([]tardiness.Job, error) {
	var columns [4][]int64
	var errs [4]error
	columns[0], errs[0] = s.required(table.Processing, duration)
	columns[1], errs[1] = s.optional(table.Release, duration, 0)
	columns[2], errs[2] = s.required(table.Due, date)
	columns[3], errs[3] = s.optional(table.Weight, weight, s.oneWeight())
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	jobs := make([]tardiness.Job, len(s.Rows))
	for j := range jobs {
		jobs[j] = tardiness.Job{Processing: columns[0][j], Release: columns[1][j], Due: columns[2][j], Weight: columns[3][j]}
	}
	return jobs, nil
}

func readTardinessSheet(s *sheet) (models.Instance, error) {
	jobs, err := s.dueJobs()
	if err := cmp.Or(err, s.refuse("tardiness", table.Size, table.Predecessors)); err != nil {
		return nil, err
	}
	if column := slices.IndexFunc(s.Header.Cells, func(header string) bool { return strings.Contains(table.Key(header), "setup") }); column >= 0 && s.Problem == "" {
		return nil, s.Errorf(s.Header.Line, "%s speaks of setups, but there is no column named after each job; add those, or pass --problem tardiness",
			textfile.Quote(s.Header.Cells[column]))
	}
	machines, err := s.machines()
	if err != nil {
		return nil, err
	}
	return tardiness.New(jobs, machines, s.labels)
}

// readSetupsSheet takes a job's row for the setups after it. Those before the first
// job are a column of their own, or a row called start.
func readSetupsSheet(s *sheet) (models.Instance, error) {
	if s.matrix == nil {
		return nil, s.Errorf(s.Header.Line, "the setups need a column named after each job")
	}
	readRow := func(row table.Row, own int) (times []int64, err error) {
		times = make([]int64, len(s.matrix))
		for job := 0; job < len(times) && err == nil; job++ {
			if job != own || !table.MeansCannot(row.Cell(s.matrix[job])) {
				times[job], err = s.cell(row, s.matrix[job], duration)
			}
		}
		return times, err
	}
	start := s.takeStartRow()
	if job := slices.Index(s.matrix, -1); job >= 0 {
		return nil, s.Errorf(s.Header.Line, "there is no column of setups for the job %s", textfile.Quote(s.names[job]))
	}
	due, err := s.dueJobs()
	initial, initialErr := s.optional(table.InitialSetup, duration, 0)
	if start != nil {
		initial, initialErr = readRow(*start, -1)
	}
	if err := cmp.Or(err, initialErr, s.refuse("setups", table.Release, table.Size, table.Predecessors)); err != nil {
		return nil, err
	}
	jobs, between := make([]setups.Job, len(due)), make([][]int64, len(due))
	for j, job := range due {
		jobs[j] = setups.Job{Processing: job.Processing, Due: job.Due, Weight: job.Weight}
		if between[j], err = readRow(s.Rows[j], j); err != nil {
			return nil, err
		}
	}
	return setups.New(jobs, initial, between, s.labels)
}

// takeStartRow removes from the jobs a row that stands for the machine's first state.
func (s *sheet) takeStartRow() *table.Row {
	at := slices.IndexFunc(s.names, func(name string) bool { return slices.Contains([]string{"start", "initial", "0"}, table.Key(name)) })
	if at < 0 || s.matrix[at] >= 0 || s.has(table.InitialSetup) || !table.MeansCannot(s.Rows[at].Cell(s.column(table.Processing))) {
		return nil
	}
	row := s.Rows[at]
	s.Rows, s.names, s.matrix = slices.Delete(s.Rows, at, at+1), slices.Delete(s.names, at, at+1), slices.Delete(s.matrix, at, at+1)
	s.labels.Jobs = s.names
	return &row
}

func readMultiprocSheet(s *sheet) (models.Instance, error) {
	times, timesErr := s.required(table.Processing, duration)
	sizes, sizesErr := s.required(table.Size, count)
	machines, machinesErr := s.machines()
	if err := cmp.Or(timesErr, sizesErr, s.refuse("multiproc", table.Release, table.Predecessors), machinesErr); err != nil {
		return nil, err
	}
	tasks := make([]multiproc.Task, len(times))
	for i := range tasks {
		tasks[i] = multiproc.Task{Processing: times[i], Size: int(sizes[i])}
	}
	instance, err := multiproc.New(tasks, machines, s.labels)
	if size, ok := errors.AsType[*multiproc.SizeError](err); ok {
		return nil, s.Errorf(s.Rows[size.Task].Line, "%v", err)
	}
	return instance, err
}
