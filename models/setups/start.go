package setups

import "github.com/fathom/fathom/models"

// PackOrder implements [models.Starter].
func (*Instance) PackOrder(order []int32) ([]int32, error) { return order, nil }

// PackSchedule implements [models.Starter]. The same sequence without idle time ends no job later.
func (*Instance) PackSchedule(schedule models.Schedule) []int32 { return schedule.StartOrder() }
