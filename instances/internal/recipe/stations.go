package recipe

import (
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/stations"
)

// Stations is the exercise on the fewest stations for a cycle time.
var Stations = &registry.Exercise{
	Rules:     []string{"lb1"},
	Draw:      drawPacedLine,
	Objective: "number of stations",
	Notation:  "SALBP-1",
	Statement: `Each task goes to one station of a line. If an arrow leads from one task to another, the first ` +
		`must be at the same station as the second, or at an earlier one. A station’s load is the sum of its ` +
		`tasks’ times, and may not exceed the cycle time. Find the minimum <b>number of stations</b>.`,
	Branching: `A node is an order of some of the tasks, which fill the stations from the first. The root has none. ` +
		`A task is ready if it is not in the order, and all tasks with an arrow to it are. A node has one child for ` +
		`each ready task that fits in the last station. If none fits, that station is full, and the node has one ` +
		`child for each ready task, which opens the next station.`,
	Bound: `Add up the times of the tasks that remain. Unless the last station is full, subtract its room, which is ` +
		`the cycle time less its load. Divide by the cycle time, and round up. The bound is that number, or 0 if ` +
		`it is negative, plus the stations so far.`,
	Ties: "the one whose order comes first in a dictionary, with the tasks ranked as in the table",
	State: func(instance models.Instance, schedule models.Schedule) []string {
		if len(schedule) == 0 {
			return nil
		}
		return []string{"Loads: " + numbers(freeTimes(instance, schedule)[:schedule[len(schedule)-1].Machine]) + "."}
	},
}

func drawPacedLine(random registry.Dice, nodes int) (models.Instance, error) {
	tasks := min(jobsToOrder(nodes)+2, 8)
	times := make([][]int64, tasks)
	var arcs []assembly.Arc
	for task := range tasks {
		times[task] = random.Rolls(1, 2, 8)
		// With one arc into a task, none is implied by the others.
		if task > 0 && random.Roll(1, 5) > 1 {
			arcs = append(arcs, assembly.Arc{
				Before: int(random.Roll(int64(max(0, task-3)), int64(task)-1)), After: task,
			})
		}
	}
	line, err := assembly.New(times, arcs, lettered(tasks))
	if err != nil {
		return nil, err
	}
	return stations.New(line, 10)
}
