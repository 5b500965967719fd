package tardiness

import "github.com/fathom/fathom/models"

// JobCount implements [models.Starter].
func (in *Instance) JobCount() int { return len(in.Jobs()) }

// RowCount implements [models.Starter].
func (in *Instance) RowCount() int { return in.JobCount() }

// PackOrder implements [models.Starter]. Each job in turn goes to the machine that is free first.
func (*Instance) PackOrder(order []int32) ([]int32, error) { return order, nil }

// PackSchedule implements [models.Starter]. By induction on the order of starts, no job starts
// later than it did: those before it end no later, so some machine is free by then.
func (*Instance) PackSchedule(schedule models.Schedule) []int32 { return schedule.StartOrder() }

// Assign implements [models.Assigner].
func (in *Instance) Assign(order, machineOf []int32) (models.Schedule, error) {
	jobs, free := in.Jobs(), make([]int64, in.Machines())
	schedule := make(models.Schedule, len(order))
	for place, job := range order {
		machine := machineOf[job]
		start := max(free[machine], jobs[job].Release)
		free[machine] = start + jobs[job].Processing
		schedule[place] = models.Row{Job: int(job) + 1, Machine: int(machine) + 1, Start: start, End: free[machine]}
	}
	return schedule, nil
}
