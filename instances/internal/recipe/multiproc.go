package recipe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/multiproc"
)

// Multiproc is the exercise on multiprocessor tasks.
var Multiproc = &registry.Exercise{
	Rules: []string{"lb1"},
	Draw: func(random registry.Dice, nodes int) (models.Instance, error) {
		const machines = 4
		tasks, held := make([]multiproc.Task, jobsToOrder(nodes)), 0
		for i := range tasks {
			tasks[i] = multiproc.Task{Processing: random.Roll(1, 9), Size: int(random.Roll(1, machines-1))}
			held += tasks[i].Size
		}
		return multiproc.New(tasks, min(machines, held), lettered(len(tasks)))
	},
	Refuse: func(instance models.Instance) error {
		held := 0
		for _, task := range instance.(*multiproc.Instance).Tasks() {
			if task.Processing == 0 {
				return errors.New("an exercise needs every task to take some time")
			}
			held += task.Size
		}
		if held < instance.Machines() {
			return errors.New("all the tasks fit side by side, so there is nothing to search")
		}
		return nil
	},
	Objective: "makespan",
	Notation:  "Pm | sizeⱼ | Cₘₐₓ",
	Statement: `The machines are identical, and free from time 0. A task needs several of them at once, as many as ` +
		`its size, for all of its processing time; any of them will do. ` +
		`Find the schedule with the minimum <b>makespan</b>: the time at which the last task ends.`,
	Branching: `A node is an order of some of the tasks, which come first. The root has none. A node has one child ` +
		`for each task that remains, in which that task comes next. A task of size <i>s</i> takes the <i>s</i> ` +
		`machines that are free first, and starts when the last of those is free. It never goes into an earlier gap. ` +
		`Two orders may give the same schedule: treat them as different nodes anyway.`,
	Bound: `Schedule the placed tasks, and note when each machine is free. The bound is the higher of:<ol type="a">` +
		`<li>the sum of all those free times, plus size × processing time for each remaining task, ` +
		`all divided by the number of machines and rounded up;</li><li>the latest free time.</li></ol>`,
	Ties: fmt.Sprintf(orderTies, "task"),
	State: func(instance models.Instance, schedule models.Schedule) []string {
		free := slices.Sorted(slices.Values(freeTimes(instance, schedule)))
		return []string{"The machines are free at " + numbers(free) + "."}
	},
	Remark: func([]string) string { return "" }, // it would repeat the state
}
