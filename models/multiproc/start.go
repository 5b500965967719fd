package multiproc

import "github.com/fathom/fathom/models"

// JobCount implements [models.Starter].
func (in *Instance) JobCount() int { return len(in.Tasks()) }

// RowCount implements [models.Starter].
func (in *Instance) RowCount() int {
	rows := 0
	for _, task := range in.Tasks() {
		rows += task.Size
	}
	return rows
}

// PackOrder implements [models.Starter]. Each task in turn takes the machines that are free first.
func (*Instance) PackOrder(order []int32) ([]int32, error) { return order, nil }

// PackSchedule implements [models.Starter]. By induction on the order of starts, no task starts
// later than it did: those before it end no later, so enough machines are free by then.
func (*Instance) PackSchedule(schedule models.Schedule) []int32 { return schedule.StartOrder() }
