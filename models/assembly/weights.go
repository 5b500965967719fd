package assembly

import (
	"math"
	"slices"
)

// The subgradient steps that fit the weights, tuned empirically. Each changes a weight by at most a
// fraction that falls geometrically from firstWeightStep to lastWeightStep.
const (
	minWeightSteps, maxWeightSteps, weightWork = 20, 400, 1 << 22 // the work is steps × tasks × workers
	firstWeightStep, lastWeightStep            = 0.05, 2e-4
	maxWeight                                  = 1 << 20
)

// workerWeights returns a multiplier for each worker that makes the bound of [lagrangian.bound] high at
// the root. Where workers differ mostly by their speed, the weights are their speeds and that bound is
// within a fraction of a percent, but only if they are fitted that closely. Equal workers get equal weights.
func workerWeights(l *line, keepGoing func() bool) []int64 {
	if l.allEqual() {
		return slices.Repeat([]int64{1}, int(l.workers))
	}
	weights := speeds(l)
	best, highest := slices.Clone(weights), 0.0
	steps := min(max(weightWork/int(l.tasks*l.workers), minWeightSteps), maxWeightSteps)
	for step := 0; step < steps && keepGoing(); step++ {
		loads, cost, total := cheapestLoads(l, weights), 0.0, 0.0
		for worker, weight := range weights {
			cost, total = cost+weight*loads[worker], total+weight
		}
		if cost/total > highest {
			highest = cost / total
			copy(best, weights)
		}
		length := firstWeightStep * math.Pow(lastWeightStep/firstWeightStep, float64(step)/float64(steps))
		for worker := range weights {
			weights[worker] *= 1 + length*min(1, loads[worker]/(cost/total+epsilon)-1)
		}
	}
	// No sum of weighted times, nor the cycle time times all the weights, may overflow.
	scale := float64(min(maxWeight, math.MaxInt64/4/(l.longest+1)/int64(l.workers))) / slices.Max(best)
	rounded := make([]int64, l.workers)
	for worker, weight := range best {
		rounded[worker] = max(1, int64(weight*scale))
	}
	return rounded
}

// speeds compares each worker's times with the minimum times of the same tasks.
func speeds(l *line) []float64 {
	least, speeds := l.minTimes(), make([]float64, l.workers)
	for worker, times := range l.times {
		own, best := epsilon, epsilon
		for task, time := range times {
			if time != never {
				own, best = own+float64(time), best+float64(least[task])
			}
		}
		speeds[worker] = best / own
	}
	return speeds
}

// cheapestLoads gives each task to the worker for whom weight × time is least. Equal workers share
// their tasks evenly.
func cheapestLoads(l *line, weights []float64) []float64 {
	costs, cheapest := slices.Repeat([]float64{math.Inf(1)}, int(l.tasks)), make([]int, l.tasks)
	for worker, times := range l.times {
		for task, time := range times {
			if cost := weights[worker] * float64(time); cost < costs[task] && time != never {
				costs[task], cheapest[task] = cost, worker
			}
		}
	}
	loads, equals := make([]float64, l.workers), make([]float64, l.workers)
	for task, worker := range cheapest {
		loads[worker] += float64(l.times[worker][task])
	}
	for _, first := range l.firstEqual {
		equals[first]++
	}
	for worker, first := range slices.Backward(l.firstEqual) {
		loads[worker] = loads[first] / equals[first]
	}
	return loads
}

// weightedTimes returns each task's minimum of weight × time.
func (l *line) weightedTimes(weights []int64) []int64 {
	least := slices.Repeat([]int64{math.MaxInt64}, int(l.tasks))
	for worker, times := range l.times {
		for task, time := range times {
			if time != never {
				least[task] = min(least[task], weights[worker]*time)
			}
		}
	}
	return least
}

// weightedBound returns the bound of [lagrangian.bound] for the given weights. Every task must have a worker.
func (l *line) weightedBound(weights []int64) int64 {
	return ceilDiv(sum(l.weightedTimes(weights)), sum(weights))
}

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}
