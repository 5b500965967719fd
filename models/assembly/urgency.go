package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
)

// The values of the rule urgency-beam, tuned empirically on lines of 100 to 1000 tasks.
const (
	// A task that is due in wait stations has (1 + wait/horizon)^−urgencyPower of its full value. The horizon is
	// the fraction urgencyHorizon of the line.
	urgencyHorizon, urgencyPower = 0.18, 1.6
	// A worker's aptitude for a task halves at aptitudeOffset mean task times. The task's full value is the
	// remaining workers' mean aptitude to the power of −valuePower.
	aptitudeOffset, valuePower = 1.2, 0.8
	// The remaining workers together cost this fraction of the remaining tasks' full values.
	workerCostFraction = 0.55
	// Values and costs are computed again when the remaining workers have fallen to this fraction.
	repricingFraction = 0.96
	// Fractions of a good load's value per unit of time, for [stationFiller.minRate], [stationFiller.rateMargin]
	// and [urgencies.timePrice]. None of these shortcuts applies to the lastStations.
	minRateFraction, rateMarginFraction, timePriceFraction, lastStations = 0.22, 0.3, 0.5, 5
	// A station tries about trialWork / (ready tasks) workers, and at least minTrials.
	trialWork, minTrials = 400, 10
	urgencySkips         = 3 // see [stationFiller.skips]
)

// urgencies is how the rule urgency-beam judges a partial line. Where workers are good at different tasks, a
// task that can wait will probably meet somebody who is quick at it. So doing it now is worth less than
// doing one that holds up the rest of the line.
type urgencies struct {
	*line
	cycle float32
	due   []float64 // by task: its station, if tasks with more successors come first

	prices   *prices   // of the current station
	full     []float32 // by task: its value once it is due
	pricedAt int32     // how many workers remained when full and the workers' costs were computed

	timePrice float32     // the value that a unit of a worker's time has elsewhere in a load
	surpluses [][]surplus // by task: the workers whose time for it is worth less than the task
	listed    bitset.Set  // the tasks whose surpluses are those of this station
	estimates []float32   // scratch, by worker
}

type surplus struct {
	worker int32
	value  float32
}

func newUrgencies(l *line, cycle int64) *urgencies {
	u := &urgencies{
		line: l, cycle: float32(cycle), due: make([]float64, l.tasks), full: make([]float32, l.tasks),
		prices: &prices{make([]float32, l.tasks), make([]float32, l.workers)}, pricedAt: math.MaxInt32,
		surpluses: make([][]surplus, l.tasks), listed: bitset.New(int(l.tasks)), estimates: make([]float32, l.workers),
	}
	followers, order := make([]int, l.tasks), slices.Clone(l.sorted)
	for task := range l.tasks {
		followers[task] = l.later.Row(task).Count()
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(followers[b], followers[a]) })
	for rank, task := range order {
		u.due[task] = float64(rank) * float64(l.workers) / float64(l.tasks)
	}
	return u
}

// moveTo sets the prices for a station, counted from 0, given the best partial line before it.
func (u *urgencies) moveTo(station int32, best *partialLine) {
	if remaining := u.workers - station; float64(remaining) <= repricingFraction*float64(u.pricedAt) {
		u.pricedAt = remaining
		u.reprice(best)
	}
	horizon := urgencyHorizon * float64(u.workers)
	for task, due := range u.due {
		wait := max(0, due-float64(station))
		u.prices.tasks[task] = u.full[task] * float32(math.Pow(1+wait/horizon, -urgencyPower))
	}
}

// reprice computes the tasks' full values and the workers' costs from what a partial line leaves.
func (u *urgencies) reprice(p *partialLine) {
	tasks, workers := u.tasks, u.workers
	offset := aptitudeOffset*u.cycle*float32(workers)/float32(tasks) + epsilon
	aptitude := func(time int64) float32 {
		if float32(time) > u.cycle {
			return 0
		}
		return offset / (float32(time) + offset)
	}
	totals := slices.Repeat([]float32{0.3 * offset / (u.cycle + offset)}, int(tasks)) // in case nobody is left
	for worker, times := range u.times {
		if !p.used.Has(tasks + int32(worker)) {
			for task, time := range times {
				totals[task] += aptitude(time)
			}
		}
	}
	shares := make([]float32, tasks)
	for task, total := range totals {
		u.full[task] = float32(math.Pow(float64(u.pricedAt)/float64(total), valuePower))
		if !p.used.Has(int32(task)) {
			shares[task] = workerCostFraction * u.full[task] / total
		}
	}
	for worker, times := range u.times {
		var cost float32
		for task, time := range times {
			cost += shares[task] * aptitude(time)
		}
		u.prices.workers[worker] = cost
	}
}

// likeliest keeps the workers who gain most from the ready tasks at timePrice. That ignores the tasks that a
// load makes ready, so the fewer are ready now, the more workers it keeps.
func (u *urgencies) likeliest(workers []beam.Candidate, ready []int32) []beam.Candidate {
	count := max(minTrials, trialWork/(len(ready)+1))
	if len(workers) <= count {
		return workers
	}
	copy(u.estimates, u.prices.workers)
	for _, task := range ready {
		if !u.listed.Has(task) {
			u.listSurpluses(task)
		}
		for _, s := range u.surpluses[task] {
			u.estimates[s.worker] -= s.value
		}
	}
	for i, worker := range workers {
		workers[i] = beam.New(u.estimates[worker.Origin()], worker.Origin())
	}
	return beam.KeepBest(workers, count)
}

func (u *urgencies) listSurpluses(task int32) {
	list := u.surpluses[task][:0]
	for worker, times := range u.times {
		if value := u.prices.tasks[task] - u.timePrice*float32(times[task]); value > 0 {
			list = append(list, surplus{int32(worker), value})
		}
	}
	u.surpluses[task] = list
	u.listed.Add(task)
}

// beginUrgentStation prices a station, and finds from the best partial line what a good load there is worth.
func (f *stationFiller) beginUrgentStation(station int32, best *partialLine) {
	f.urgencies.moveTo(station, best)
	f.minRate, f.rateMargin = 0, noMargin
	f.findAvailable(best)
	if rate := f.extendByPrices(best) / (float32(f.cycle) + epsilon); station < f.workers-lastStations {
		f.minRate, f.rateMargin = minRateFraction*rate, rateMarginFraction*rate
		f.urgencies.timePrice = timePriceFraction * rate
		clear(f.urgencies.listed)
	}
}
