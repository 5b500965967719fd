package stations

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/models"
)

// Check implements [models.Instance]. The objective is the last station's number. Workers are equal, so a
// row's worker does not matter.
func (in *Instance) Check(schedule models.Schedule) (int64, error) {
	rows, stations := make([]models.Row, len(in.times)), 0
	for _, row := range schedule {
		switch {
		case row.Job < 1 || row.Job > len(in.times):
			return 0, fmt.Errorf("there is no task %d", row.Job)
		case row.Machine < 1 || row.Machine > in.Machines():
			return 0, fmt.Errorf("there is no station %d", row.Machine)
		case rows[row.Job-1].Job != 0:
			return 0, fmt.Errorf("task %d is done twice", row.Job)
		case row.Start < 0 || row.End < row.Start || row.End-row.Start != in.times[row.Job-1]:
			return 0, fmt.Errorf("task %d takes %d, but runs from %d to %d",
				row.Job, in.times[row.Job-1], row.Start, row.End)
		case row.End > in.cycle:
			return 0, fmt.Errorf("task %d ends at %d, after the cycle time of %d", row.Job, row.End, in.cycle)
		}
		rows[row.Job-1], stations = row, max(stations, row.Machine)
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
	return int64(stations), models.Schedule(rows).CheckOverlaps()
}
