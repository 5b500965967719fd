package multiproc

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/models"
)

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
			held[task] = append(held[task], row.Machine)
			starts[task], makespan = row.Start, max(makespan, row.End)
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
