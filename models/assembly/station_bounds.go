package assembly

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A taskCost is a task's minimum of weight × time over the workers who have no station yet.
type taskCost struct {
	least  int64
	worker int32 // who has that minimum
	regret int64 // how much more the next cheapest costs; unaffordable if there is none
}

// unaffordable is above any slack, and can be subtracted from one without overflow.
const unaffordable = math.MaxInt64 / 2

// commonUnit returns the greatest common divisor of all times, or 1 if they are all 0.
func (l *line) commonUnit() (unit int64) {
	for _, times := range l.times {
		for _, time := range times {
			for time != never && time != 0 {
				unit, time = time, unit%time
			}
		}
	}
	return max(1, unit)
}

// cycleToBeat is the longest cycle time that beats the incumbent and that a load can have. With whole minutes
// given in seconds, the trial cycle time would leave each station 59 seconds of slack that it cannot use.
func (s *stationSearch) cycleToBeat(incumbent int64) int64 {
	return s.trialCycle(incumbent) / s.unit * s.unit
}

// findSlack finds the remaining tasks' costs, and returns
//
//	cycle × Σ weights of the remaining workers − Σ costs of the remaining tasks.
//
// In any completion that is at least the weighted idle time plus what the tasks cost above their minima,
// so it cannot be negative.
func (s *stationSearch) findSlack(station *openStation) (slack int64) {
	station.workers, station.capacity = station.workers[:0], 0
	for worker := range s.workers {
		if s.staffed.Has(worker) {
			continue
		}
		station.capacity += s.weights[worker] * s.cycle
		if previous := s.previousEqual[worker]; previous == nobody || s.staffed.Has(previous) {
			station.workers = append(station.workers, worker)
		}
	}
	slack = station.capacity
	for task := range s.tasks {
		if s.done.Has(task) {
			continue
		}
		cheapest, first, second := int32(nobody), int64(unaffordable), int64(unaffordable)
		for _, worker := range station.workers {
			if time := s.times[worker][task]; time <= s.cycle {
				cost := s.weights[worker] * time
				if second = min(second, max(first, cost)); cost < first {
					cheapest, first = worker, cost
				}
			}
		}
		if slack -= first; slack < 0 {
			return slack
		}
		if s.hasLaterEqual.Has(cheapest) {
			second = first
		}
		station.costs[task] = taskCost{first, cheapest, second - first}
	}
	return slack
}

// crowded reports whether the tasks that are left cannot be packed into the stations, even with no arcs
// and at their minimum times.
//
// It generalises the argument of LC2. Take the k × stations + r longest, with r from 1 to stations.
// The r stations that have most of them have at least r × (k + 1): otherwise the last of these, and
// so every other station, would have at most k, which is too few in all. Those tasks take no less
// than the r × (k + 1) shortest of them all, and must fit in r cycle times.
func (s *stationSearch) crowded(stations int64) bool {
	s.sums = append(s.sums[:0], 0) // of the 0, 1, 2, ... longest
	for _, task := range s.longestFirst {
		if s.done.Has(task) {
			continue
		}
		count := int64(len(s.sums))
		s.sums = append(s.sums, s.sums[count-1]+s.minTime[task])
		k, r := (count-1)/stations, (count-1)%stations+1
		if s.sums[count]-s.sums[count-r*(k+1)] > r*s.cycle {
			return true
		}
	}
	return false
}

// taskDominators returns, for each task, those that are at least as hard to leave for later (Jackson 1956):
// no worker is quicker at them, and all of its successors follow them too. Of two that are alike in both
// respects, the lower number dominates.
//
// If a load has a task, and has room to exchange it for a ready dominator, the exchange loses no line. The
// task takes the dominator's place, where it fits and still precedes its successors.
func taskDominators(l *line) bitset.Matrix {
	covers := func(a, b int32) bool {
		return !slices.ContainsFunc(l.successors[b], func(next int32) bool { return !l.later.Row(a).Has(next) }) &&
			!slices.ContainsFunc(l.times, func(times []int64) bool { return times[a] < times[b] })
	}
	dominators := bitset.NewMatrix(int(l.tasks), int(l.tasks))
	for task := range l.tasks {
		for other := range l.tasks {
			ordered := l.later.Row(task).Has(other) || l.earlier.Row(task).Has(other)
			if !ordered && covers(other, task) && (other < task || !covers(task, other)) {
				dominators.Row(task).Add(other)
			}
		}
	}
	return dominators
}
