package assembly

import (
	"errors"
	"slices"

	"github.com/fathom/fathom/models"
)

// Table implements [models.Tabulated].
func (in *Instance) Table() models.Table {
	columns := make([]models.TableColumn, in.Machines())
	for worker := range columns {
		columns[worker] = models.TableColumn{
			Title: in.labels.Machine("worker ", worker), Kind: models.TimeCell, Empty: "cannot do it",
		}
	}
	predecessors := make([][]int, len(in.times))
	for _, arc := range in.arcs {
		predecessors[arc.After] = append(predecessors[arc.After], arc.Before)
	}
	for task, before := range predecessors {
		slices.Sort(before)
		predecessors[task] = slices.Compact(before)
	}
	return models.Table{
		Caption: "each task's time for each worker", Noun: "task", Rows: len(in.times), Columns: columns,
		Cell: in.cell, Predecessors: predecessors, With: in.withCells,
	}
}

func (in *Instance) cell(task, worker int) int64 {
	if in.times[task][worker] == Cannot {
		return models.NoValue
	}
	return in.times[task][worker]
}

func (in *Instance) withCells(cell func(task, worker int) int64, labels models.Labels) (models.Instance, error) {
	times := make([][]int64, len(in.times))
	for task := range times {
		for worker := range in.Machines() {
			time := cell(task, worker)
			if time == models.NoValue {
				time = Cannot
			} else if time < 0 {
				return nil, errors.New("a time cannot be negative")
			}
			times[task] = append(times[task], time)
		}
	}
	changed, err := New(times, in.arcs, labels)
	if err != nil {
		return nil, err
	}
	return changed, nil
}
