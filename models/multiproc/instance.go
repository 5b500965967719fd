package multiproc

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/fathom/fathom/models"
)

// A Task is one task's data.
type Task struct {
	Processing int64
	Size       int // how many machines it holds
}

func (t Task) area() int64 { return int64(t.Size) * t.Processing }

// An Instance gives the tasks and the number of machines.
type Instance struct {
	labels   models.Labels
	tasks    []Task
	machines int
}

// maxTotalTime leaves room to multiply the sum of all times by a weight.
const maxTotalTime = 1 << 40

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
			text := fmt.Sprintf("task %s needs %s, but a task can have from 1 to the %d that there are",
				labels.Job(i), models.Count(task.Size, "machine"), machines)
			return nil, &SizeError{i, text}
		}
		if task.Processing < 0 {
			return nil, fmt.Errorf("task %s has a negative time", labels.Job(i))
		}
		time += float64(task.Processing) // exact up to the limit, and it cannot overflow
	}
	if time >= maxTotalTime {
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
