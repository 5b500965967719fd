// Package multiproc is tasks that need several identical machines at once, any of
// them, with the makespan to be least (P|size|Cmax).
//
// A solution is an order of the tasks, in which each takes the machines that are
// free first. A node is such an order of some tasks, and a move appends one. Its
// skyline is the machines' free times, in increasing order.
package multiproc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/models"
)

// A Task is one task's data.
type Task struct {
	Processing int64
	Size       int // how many machines it holds
}

// An Instance gives the tasks and the number of machines.
type Instance struct {
	labels   models.Labels
	tasks    []Task
	machines int
}

const (
	// mostTime leaves room to multiply the sum of all times by a weight.
	mostTime = 1 << 40
)

// A SizeError is a task that needs no machine, or more than there are.
type SizeError struct {
	Task int // its index
	text string
}

func (e *SizeError) Error() string { return e.text }

// New makes an instance, which keeps its arguments.
func New(tasks []Task, machines int, labels models.Labels) (*Instance, error) {
	if len(tasks) == 0 || machines < 1 {
		return nil, errors.New("there must be at least one task and one machine")
	}
	if err := cmp.Or(Problem.Limits.Check(len(tasks), machines), labels.Fit(len(tasks))); err != nil {
		return nil, err
	}
	var time float64
	for i, task := range tasks {
		if task.Size < 1 || task.Size > machines {
			return nil, &SizeError{i, fmt.Sprintf("task %s needs %s, but a task can have from 1 to the %d that there are",
				labels.Job(i), models.Count(task.Size, "machine"), machines)}
		}
		if time += float64(task.Processing); task.Processing < 0 {
			return nil, fmt.Errorf("task %s has a negative time", labels.Job(i))
		}
	}
	if time >= mostTime {
		return nil, errors.New("the times are so large that a bound could overflow; use a larger unit")
	}
	return &Instance{labels, tasks, machines}, nil
}

// Tasks returns what was given to [New]. The caller must not change them.
func (in *Instance) Tasks() []Task { return in.tasks }

// Problem implements [models.Instance].
func (in *Instance) Problem() *models.Problem { return Problem }

// Labels implements [models.Instance].
func (in *Instance) Labels() models.Labels { return in.labels }

// Machines implements [models.Instance].
func (in *Instance) Machines() int { return in.machines }

// Size implements [models.Instance].
func (in *Instance) Size() string {
	return models.Count(len(in.tasks), "task") + " × " + models.Count(in.machines, "machine")
}

// Check implements [models.Instance].
func (in *Instance) Check(schedule models.Schedule) (makespan int64, err error) {
	held, starts := make([][]int, len(in.tasks)), make([]int64, len(in.tasks))
	for _, row := range schedule {
		switch task := row.Job - 1; {
		case task < 0 || task >= len(in.tasks):
			return 0, fmt.Errorf("there is no task %d", row.Job)
		case row.Machine < 1 || row.Machine > in.machines:
			return 0, fmt.Errorf("there is no machine %d", row.Machine)
		case held[task] != nil && starts[task] != row.Start:
			return 0, fmt.Errorf("the machines of task %d are not in step", row.Job)
		default:
			if err := row.CheckLength(in.tasks[task].Processing); err != nil {
				return 0, err
			}
			held[task], starts[task], makespan = append(held[task], row.Machine), row.Start, max(makespan, row.End)
		}
	}
	for task, machines := range held {
		slices.Sort(machines)
		if size := in.tasks[task].Size; len(machines) != size || len(slices.Compact(machines)) != size {
			return 0, fmt.Errorf("task %d needs one row for each of %s", task+1, models.Count(size, "machine"))
		}
	}
	return makespan, schedule.CheckOverlaps()
}
