package instances

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/multiproc"
	"github.com/fathom/fathom/models/setups"
	"github.com/fathom/fathom/models/tardiness"
)

func readFlowshopTable(t *tableReading) (models.Instance, error) {
	times, err := t.grid(heading.Machine, func(row table.Row, column int) (int64, error) {
		if table.MeansCannot(row.Cell(column)) {
			return 0, t.Errorf(row.LineOf(column), "there is no time under %s; write 0 if the job skips that machine, "+
				"or pass --problem assembly if these are workers", t.Columns[column].Title())
		}
		return t.clock.Read(row, column)
	})
	unwanted := t.Refuse("flowshop", heading.Release, heading.Weight, heading.Predecessors, heading.Successors)
	if err := cmp.Or(err, unwanted); err != nil {
		return nil, err
	}
	return flowshop.New(times, t.labels())
}

func readAssemblyTable(t *tableReading) (models.Instance, error) {
	read := readUnlikeWorkers
	if hasOneTime(t.Columns) && !t.Columns.Has(heading.Worker, heading.Machine) {
		read = readEqualWorkers
	}
	times, err := read(t)
	if err != nil {
		return nil, err
	}
	arcs, lines, err := readArcs(t)
	if err != nil {
		return nil, err
	}
	instance, err := assembly.New(times, arcs, t.labels())
	if cycle, ok := errors.AsType[*assembly.CycleError](err); ok {
		return nil, t.Errorf(lines[cycle.Arc], "%v", err)
	}
	return instance, err
}

func readUnlikeWorkers(t *tableReading) ([][]int64, error) {
	for _, row := range t.Rows {
		if len(row.Cells) == 1 && t.Jobs.Column == 0 {
			return nil, t.Errorf(row.Line, "%s has no times; remove the row if it is a note, "+
				"or write x under each worker if nobody can do it", textfile.Quote(row.Cells[0]))
		}
	}
	return t.grid(heading.Worker, func(row table.Row, column int) (int64, error) {
		if table.MeansCannot(row.Cell(column)) {
			return assembly.Cannot, nil
		}
		return t.clock.Read(row, column)
	})
}

func readEqualWorkers(t *tableReading) ([][]int64, error) {
	if err := t.startClock([]int{t.Columns.Find(heading.Processing)}); err != nil {
		return nil, err
	}
	times, timesErr := t.values(heading.Processing, nil)
	workers, workersErr := t.countMachines("worker")
	if err := cmp.Or(timesErr, workersErr); err != nil {
		return nil, err
	}
	return forEqualWorkers(times, workers)
}

// forEqualWorkers gives each worker the same time for a task.
func forEqualWorkers(times []int64, workers int) ([][]int64, error) {
	if err := assembly.Problem.Limits.Check(len(times), workers); err != nil {
		return nil, err
	}
	rows := make([][]int64, len(times))
	for task, time := range times {
		rows[task] = slices.Repeat([]int64{time}, workers)
	}
	return rows, nil
}

// readArcs reads the predecessors and the successors, and returns each arc's line too.
func readArcs(t *tableReading) (arcs []assembly.Arc, lines []int, err error) {
	for _, role := range []heading.Role{heading.Predecessors, heading.Successors} {
		column := t.Columns.Find(role)
		if column < 0 {
			continue
		}
		t.Columns[column].Use = role.Flag()
		for task, row := range t.Rows {
			others, err := t.Jobs.Listed(row.Cell(column), strings.TrimSuffix(string(role), "s"))
			if err != nil {
				return nil, nil, t.Errorf(row.LineOf(column), "%v", err)
			}
			for _, other := range others {
				arc := assembly.Arc{Before: other, After: task}
				if role == heading.Successors {
					arc = assembly.Arc{Before: task, After: other}
				}
				arcs, lines = append(arcs, arc), append(lines, row.LineOf(column))
			}
		}
	}
	return arcs, lines, nil
}

// readDueJobs reads the columns that the two problems with due dates share. otherTimes are
// the columns of any further times.
func readDueJobs(t *tableReading, otherTimes ...int) ([]tardiness.Job, error) {
	work, workErr := t.Require(heading.Processing)
	due, dueErr := t.Require(heading.Due)
	if err := cmp.Or(workErr, dueErr); err != nil {
		return nil, err
	}
	otherTimes = append([]int{due, t.Columns.Find(heading.Release)}, otherTimes...)
	if err := t.startClock([]int{work}, otherTimes...); err != nil {
		return nil, err
	}
	processing, processingErr := t.values(heading.Processing, nil)
	releases, releasesErr := t.values(heading.Release, new(int64(0)))
	dues, duesErr := t.values(heading.Due, nil)
	weights, weightsErr := t.values(heading.Weight, new(t.reading.oneWeight()))
	if err := cmp.Or(processingErr, releasesErr, duesErr, weightsErr); err != nil {
		return nil, err
	}
	jobs := make([]tardiness.Job, len(t.Rows))
	for j := range jobs {
		jobs[j] = tardiness.Job{Processing: processing[j], Release: releases[j], Due: dues[j], Weight: weights[j]}
	}
	return jobs, nil
}

func readTardinessTable(t *tableReading) (models.Instance, error) {
	jobs, err := readDueJobs(t)
	if err := cmp.Or(err, t.Refuse("tardiness", heading.Size, heading.Predecessors, heading.Successors)); err != nil {
		return nil, err
	}
	for _, c := range t.Columns {
		speaksOfSetups := c.Role == heading.Setup ||
			!c.Ignored && c.Use == "" && strings.Contains(heading.Key(c.Header), "setup")
		if speaksOfSetups && t.reading.Problem == "" {
			return nil, t.Errorf(t.Header.Line, "%s speaks of setups, but there is no column named after each job; "+
				"add those, or pass %s", c.Title(), c.IgnoreFlag())
		}
	}
	machines, err := t.countMachines("machine")
	if err != nil {
		return nil, err
	}
	return tardiness.New(jobs, machines, t.labels())
}

// readSetupsTable takes a job's row for the setups after it. Those before the first
// job are a column of their own, or a row called start.
func readSetupsTable(t *tableReading) (models.Instance, error) {
	if t.Matrix == nil {
		return nil, t.Errorf(t.Header.Line, "the setups need a column named after each job")
	}
	start := t.TakeStartRow()
	if job := slices.Index(t.Matrix, -1); job >= 0 {
		return nil, t.Errorf(t.Header.Line, "there is no column of setups for the job %s",
			textfile.Quote(t.Jobs.Names[job]))
	}
	due, err := readDueJobs(t, append([]int{t.Columns.Find(heading.InitialSetup)}, t.Matrix...)...)
	if err != nil {
		return nil, err
	}
	initial, err := t.values(heading.InitialSetup, new(int64(0)))
	if start != nil {
		initial, err = readSetupsRow(t, *start, -1)
	}
	unwanted := t.Refuse("setups", heading.Release, heading.Size, heading.Predecessors, heading.Successors)
	if err := cmp.Or(err, unwanted); err != nil {
		return nil, err
	}
	jobs, between := make([]setups.Job, len(due)), make([][]int64, len(due))
	for j, job := range due {
		jobs[j] = setups.Job{Processing: job.Processing, Due: job.Due, Weight: job.Weight}
		t.Columns[t.Matrix[j]].Use = fmt.Sprint("setup before job ", j+1)
		between[j], err = readSetupsRow(t, t.Rows[j], j)
		if err != nil {
			return nil, err
		}
	}
	return setups.New(jobs, initial, between, t.labels())
}

// readSetupsRow allows a blank where a job would follow itself.
func readSetupsRow(t *tableReading, row table.Row, own int) (times []int64, err error) {
	times = make([]int64, len(t.Matrix))
	for job, column := range t.Matrix {
		if job == own && table.MeansCannot(row.Cell(column)) {
			continue
		}
		times[job], err = t.clock.Read(row, column)
		if err != nil {
			return nil, err
		}
	}
	return times, nil
}

func readMultiprocTable(t *tableReading) (models.Instance, error) {
	work, workErr := t.Require(heading.Processing)
	_, sizeErr := t.Require(heading.Size)
	if err := cmp.Or(workErr, sizeErr); err != nil {
		return nil, err
	}
	if err := t.startClock([]int{work}); err != nil {
		return nil, err
	}
	times, timesErr := t.values(heading.Processing, nil)
	sizes, sizesErr := t.values(heading.Size, nil)
	unwanted := t.Refuse("multiproc", heading.Release, heading.Predecessors, heading.Successors)
	machines, machinesErr := t.countMachines("machine")
	if err := cmp.Or(timesErr, sizesErr, unwanted, machinesErr); err != nil {
		return nil, err
	}
	tasks := make([]multiproc.Task, len(times))
	for i := range tasks {
		tasks[i] = multiproc.Task{Processing: times[i], Size: int(sizes[i])}
	}
	instance, err := multiproc.New(tasks, machines, t.labels())
	if size, ok := errors.AsType[*multiproc.SizeError](err); ok {
		return nil, t.Errorf(t.Rows[size.Task].LineOf(t.Columns.Find(heading.Size)), "%v", err)
	}
	return instance, err
}
