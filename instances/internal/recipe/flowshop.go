package recipe

import (
	"fmt"

	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/makespan"
)

// Flowshop is the exercise on the flow shop with total flow time.
var Flowshop = &registry.Exercise{
	Rules: []string{"machine-bound"},
	Draw: func(random registry.Dice, nodes int) (models.Instance, error) {
		machines := []string{"M1", "M2"}
		if nodes > 20 { // on two machines the bound is too good for a large tree
			machines = append(machines, "M3")
		}
		times := make([][]int64, jobsToOrder(nodes))
		for job := range times {
			times[job] = random.Rolls(len(machines), 1, 9)
		}
		return flowshop.New(times, lettered(len(times), machines...))
	},
	Objective: "total flow time",
	Notation:  "Fm | prmu | ΣCⱼ",
	Statement: flowShopStatement + `Find the order with the minimum <b>total flow time</b>: ` +
		`the sum of the times at which the jobs leave the last machine.`,
	Branching: appending,
	Bound: `Schedule the placed jobs, and note when each machine is free. Then compute a total for each ` +
		`machine <i>k</i>; the bound is the highest.<ol type="a">` +
		`<li>Run the remaining jobs on <i>k</i> back to back from when it is free, shortest on <i>k</i> first. ` +
		`Pretend that they need no earlier machine.</li>` +
		`<li>Each then ends at its start on <i>k</i>, plus its times on <i>k</i> and on all later machines.</li>` +
		`<li>The total is the sum of those ends, and of the placed jobs’ ends on the last machine.</li></ol>`,
	Ties:  fmt.Sprintf(orderTies, "job"),
	State: flowShopState,
}

// Makespan is the exercise on the flow shop with makespan.
var Makespan = &registry.Exercise{
	Rules: []string{"machine-bound"},
	Draw: func(random registry.Dice, nodes int) (models.Instance, error) {
		times := make([][]int64, jobsToOrder(nodes))
		for job := range times {
			times[job] = random.Rolls(3, 1, 9) // on two machines, Johnson's rule needs no search
		}
		return makespan.New(times, lettered(len(times), "M1", "M2", "M3"))
	},

	Objective: "makespan",
	Notation:  "Fm | prmu | Cₘₐₓ",
	Statement: flowShopStatement + `Find the order with the minimum <b>makespan</b>: ` +
		`the time at which the last job leaves the last machine.`,
	Branching: appending,
	Bound: `Schedule the placed jobs. Then add up three times for each machine <i>k</i>; ` +
		`the bound is the highest total.<ol type="a">` +
		`<li>When <i>k</i> is free. At the root, take instead the shortest time that any job needs on the ` +
		`machines before <i>k</i>.</li>` +
		`<li>The times of all remaining jobs on <i>k</i>.</li>` +
		`<li>The shortest time that any remaining job needs on the machines after <i>k</i>, ` +
		`or 0 if none remains.</li></ol>`,
	Ties:  fmt.Sprintf(orderTies, "job"),
	State: flowShopState,
}

const flowShopStatement = `Every job visits the machines from left to right in the table. A machine does one job ` +
	`at a time, and all machines take the jobs in the same order. A job starts on a machine as soon as that is free ` +
	`and the job has left the one before. `

func flowShopState(instance models.Instance, schedule models.Schedule) []string {
	return []string{"The machines are free at " + numbers(freeTimes(instance, schedule)) + "."}
}
