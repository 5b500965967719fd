package setups

import "github.com/fathom/fathom/models"

// JobCount implements [models.Starter].
func (in *Instance) JobCount() int { return len(in.jobs) }

// RowCount implements [models.Starter].
func (in *Instance) RowCount() int { return in.JobCount() }

// PackOrder implements [models.Starter].
func (*Instance) PackOrder(order []int32) ([]int32, error) { return order, nil }

// PackSchedule implements [models.Starter]. The same sequence without idle time ends no job later.
func (*Instance) PackSchedule(schedule models.Schedule) []int32 { return schedule.StartOrder() }
