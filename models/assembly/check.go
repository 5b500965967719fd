package assembly

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/models"
)

// Check implements [models.Instance].
func (in *Instance) Check(schedule models.Schedule) (int64, error) {
	rows := make([]models.Row, len(in.times))
	workerAt, stationOf := map[int]int{}, map[int]int{}
	var cycle int64
	for _, row := range schedule {
		if err := in.checkRow(row); err != nil {
			return 0, err
		}
		switch {
		case rows[row.Job-1].Job != 0:
			return 0, fmt.Errorf("task %d is done twice", row.Job)
		case cmp.Or(workerAt[row.Machine], row.Worker) != row.Worker:
			return 0, fmt.Errorf("station %d has two workers", row.Machine)
		case cmp.Or(stationOf[row.Worker], row.Machine) != row.Machine:
			return 0, fmt.Errorf("worker %d is at two stations", row.Worker)
		}
		rows[row.Job-1] = row
		workerAt[row.Machine], stationOf[row.Worker] = row.Worker, row.Machine
		cycle = max(cycle, row.End)
	}
	if missing := slices.Index(rows, models.Row{}); missing >= 0 {
		return 0, fmt.Errorf("task %d is never done", missing+1)
	}
	for _, arc := range in.arcs {
		a, b := rows[arc.Before], rows[arc.After]
		if a.Machine > b.Machine || a.Machine == b.Machine && a.End > b.Start {
			return 0, fmt.Errorf("task %d must be done before task %d", a.Job, b.Job)
		}
	}
	return cycle, models.Schedule(rows).CheckOverlaps()
}

func (in *Instance) checkRow(row models.Row) error {
	switch workers := in.Machines(); {
	case row.Job < 1 || row.Job > len(in.times):
		return fmt.Errorf("there is no task %d", row.Job)
	case row.Machine < 1 || row.Machine > workers:
		return fmt.Errorf("there is no station %d", row.Machine)
	case row.Worker < 1 || row.Worker > workers:
		return fmt.Errorf("task %d needs a worker from 1 to %d", row.Job, workers)
	}
	switch time := in.times[row.Job-1][row.Worker-1]; {
	case time == Cannot:
		return fmt.Errorf("worker %d cannot do task %d", row.Worker, row.Job)
	case row.Start < 0 || row.End < row.Start || row.End-row.Start != time:
		return fmt.Errorf("task %d takes worker %d a time of %d, but runs from %d to %d",
			row.Job, row.Worker, time, row.Start, row.End)
	}
	return nil
}
