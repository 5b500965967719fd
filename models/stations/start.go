package stations

import (
	"errors"
	"fmt"

	"github.com/fathom/fathom/models"
)

// JobCount implements [models.Starter].
func (in *Instance) JobCount() int { return len(in.times) }

// RowCount implements [models.Starter].
func (in *Instance) RowCount() int { return in.JobCount() }

// PackSchedule implements [models.Starter].
func (*Instance) PackSchedule(schedule models.Schedule) []int32 {
	stationOf := make([]int32, len(schedule))
	for _, row := range schedule {
		stationOf[row.Job-1] = int32(row.Machine - 1)
	}
	return stationOf
}

// PackOrder implements [models.Starter]. A task opens a station if it does not fit in the last one, which
// is optimal for that order.
func (in *Instance) PackOrder(order []int32) ([]int32, error) {
	stationOf, placeOf := make([]int32, len(order)), make([]int, len(order))
	station, room := int32(0), in.cycle
	for place, task := range order {
		if in.times[task] > in.cycle {
			return nil, errors.New(in.WhyInfeasible())
		}
		if in.times[task] > room {
			station, room = station+1, in.cycle
		}
		stationOf[task], placeOf[task], room = station, place, room-in.times[task]
	}
	for _, arc := range in.arcs {
		if placeOf[arc.After] < placeOf[arc.Before] {
			return nil, fmt.Errorf("task %d comes before task %d, which it must follow", arc.After+1, arc.Before+1)
		}
	}
	return stationOf, nil
}

// Assign implements [models.Assigner]. The precedences determine the order, so only the stations count.
func (in *Instance) Assign(_, stationOf []int32) (models.Schedule, error) {
	if _, err := in.evaluate(stationOf); err != nil {
		return nil, err
	}
	return newLine(in, false).schedule(stationOf), nil
}
