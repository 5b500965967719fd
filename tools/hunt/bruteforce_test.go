//go:build linux || darwin

package main

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/makespan"
	"github.com/fathom/fathom/models/multiproc"
	"github.com/fathom/fathom/models/setups"
	"github.com/fathom/fathom/models/stations"
	"github.com/fathom/fathom/models/tardiness"
)

// bruteForce returns the optimum by enumeration. It shares no code with the models.
func bruteForce(instance models.Instance) int64 {
	switch in := instance.(type) {
	case *flowshop.Instance:
		return minOverPermutations(len(in.Times()), func(sequence []int) int64 {
			total, _ := runShop(in.Times(), sequence)
			return total
		})
	case *makespan.Instance:
		return minOverPermutations(len(in.Times()), func(sequence []int) int64 {
			_, last := runShop(in.Times(), sequence)
			return last
		})
	case *setups.Instance:
		jobs, initial, between := in.Data()
		return minOverPermutations(len(jobs), func(sequence []int) (cost int64) {
			end, setup := int64(0), initial
			for _, j := range sequence {
				end, setup = end+setup[j]+jobs[j].Processing, between[j]
				cost += jobs[j].Weight * max(0, end-jobs[j].Due)
			}
			return cost
		})
	case *tardiness.Instance:
		return minOverPermutations(len(in.Jobs()), func(sequence []int) (cost int64) {
			free := make([]int64, in.Machines())
			for _, j := range sequence {
				job := in.Jobs()[j]
				free[0] = max(free[0], job.Release) + job.Processing
				cost += job.Weight * max(0, free[0]-job.Due)
				slices.Sort(free)
			}
			return cost
		})
	case *multiproc.Instance:
		return minOverPermutations(len(in.Tasks()), func(sequence []int) int64 {
			free := make([]int64, in.Machines())
			for _, j := range sequence {
				task := in.Tasks()[j]
				end := free[task.Size-1] + task.Processing
				for machine := range task.Size {
					free[machine] = end
				}
				slices.Sort(free)
			}
			return slices.Max(free)
		})
	case *stations.Instance:
		return minStations(in)
	}
	line := instance.(*assembly.Instance)
	return minOverPermutations(line.Machines(), func(workers []int) int64 {
		return minCycleTime(line, workers, nil, make([]int64, len(workers)))
	})
}

func minOverPermutations(count int, cost func([]int) int64) int64 {
	var extend func(prefix []int) int64
	extend = func(prefix []int) int64 {
		if len(prefix) == count {
			return cost(prefix)
		}
		best := engine.Infinity
		for item := range count {
			if !slices.Contains(prefix, item) {
				best = min(best, extend(append(prefix, item)))
			}
		}
		return best
	}
	return extend(make([]int, 0, count))
}

func runShop(times [][]int64, sequence []int) (flowTime, end int64) {
	free := make([]int64, len(times[0]))
	for _, job := range sequence {
		end = 0
		for machine, time := range times[job] {
			end = max(end, free[machine]) + time
			free[machine] = end
		}
		flowTime += end
	}
	return flowTime, end
}

// minCycleTime tries every station for each task after those in stations. Arcs lead to later tasks.
func minCycleTime(line *assembly.Instance, workers, stations []int, loads []int64) int64 {
	times, arcs := line.Data()
	task, first, best := len(stations), 0, engine.Infinity
	if task == len(times) {
		return slices.Max(loads)
	}
	for _, arc := range arcs {
		if arc.After == task {
			first = max(first, stations[arc.Before])
		}
	}
	for station := first; station < len(workers); station++ {
		if time := times[task][workers[station]]; time != assembly.Cannot {
			loads[station] += time
			best = min(best, minCycleTime(line, workers, append(stations, station), loads))
			loads[station] -= time
		}
	}
	return best
}

// minStations cuts each sequence that follows the arcs into stations.
func minStations(line *stations.Instance) int64 {
	times, arcs := line.Data()
	return minOverPermutations(len(times), func(sequence []int) int64 {
		for _, arc := range arcs {
			if slices.Index(sequence, arc.After) < slices.Index(sequence, arc.Before) {
				return engine.Infinity
			}
		}
		count, load := int64(1), int64(0)
		for _, task := range sequence {
			if load += times[task]; load > line.CycleTime() {
				count, load = count+1, times[task]
			}
		}
		return count
	})
}
