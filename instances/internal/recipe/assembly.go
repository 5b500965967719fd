package recipe

import (
	"fmt"
	"strings"

	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// Assembly is the exercise on the assembly line.
var Assembly = &registry.Exercise{
	Rules:     []string{"lc1", "in-order", "child-bounds"},
	Draw:      drawLine,
	Objective: "cycle time",
	Notation:  "ALWABP-2", // α|β|γ has no field for the order of stations
	Statement: `The workers stand in a line, in an order that you may choose. Each task goes to one worker, ` +
		`and takes that worker’s own time; a worker may be left with none. If an arrow leads from one task to ` +
		`another, the first must be done by the same worker as the second, or by one who stands earlier. ` +
		`A worker’s load is the sum of their tasks’ times. ` +
		`Find the assignment with the minimum <b>cycle time</b>, which is the highest load.`,
	Branching: `A node gives the first few tasks of the table to workers. The root gives none. A node has one child ` +
		`for each worker who can do the next task in the table, in which that worker gets it.`,
	Bound: `Count each task that has a worker at that worker’s time, and each other task at the shortest time in its ` +
		`row. The bound is the highest of:<ol type="a">` +
		`<li>the sum of those times, divided by the number of workers and rounded up;</li>` +
		`<li>the longest of those times;</li><li>the highest load so far.</li></ol>`,
	Infeasible: `Test only a child that its bound has not pruned. Look at each two tasks that have different ` +
		`workers: if an arrow, or a chain of arrows, leads from one to the other, the first one’s worker must stand ` +
		`earlier. If no order of the workers meets all those demands, prune the child as infeasible.`,
	Ties: "the one whose worker is further left in the table, at the first task where they differ",
	State: func(instance models.Instance, schedule models.Schedule) []string {
		loads := make([]int64, instance.Machines())
		for _, row := range schedule {
			loads[row.Worker-1] += row.End - row.Start
		}
		words := make([]string, len(loads))
		for worker, load := range loads {
			words[worker] = fmt.Sprint(instance.Labels().Machine("worker ", worker), " ", load)
		}
		return []string{"Loads: " + strings.Join(words, ", ") + "."}
	},
	Remark: func(clauses []string) string { return strings.Join(clauses, "; ") },
}

func drawLine(random registry.Dice, nodes int) (models.Instance, error) {
	workers, tasks := []string{"Ada", "Ben", "Cleo"}, 7
	switch {
	case nodes <= 9:
		workers, tasks = workers[:2], 3
	case nodes <= 13:
		workers, tasks = workers[:2], 4
	case nodes <= 25:
		tasks = 4
	case nodes <= 50:
		tasks = 5
	case nodes <= 110:
		tasks = 6
	}
	times := make([][]int64, tasks)
	var arcs []assembly.Arc
	for task := range tasks {
		times[task] = random.Rolls(len(workers), 1, 9)
		if len(workers) > 2 && random.Roll(1, 4) == 1 {
			times[task][random.Roll(0, int64(len(workers))-1)] = assembly.Cannot
		}
		// With one arc into a task, none is implied by the others.
		if task > 0 && random.Roll(1, 5) > 1 {
			arcs = append(arcs, assembly.Arc{
				Before: int(random.Roll(int64(max(0, task-2)), int64(task)-1)), After: task,
			})
		}
	}
	return assembly.New(times, arcs, lettered(tasks, workers...))
}
