package assembly

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// RandomInstance is full of ties and zeros, with arcs in any numbering. Some cannot
// be staffed, and some have times that the knapsacks must round.
func RandomInstance(random *rand.Rand, tasks, workers int) *Instance {
	longest, unable, dense := []int64{3, 10, 10, 5000}[random.IntN(4)], random.IntN(5), random.IntN(7)
	times, names := make([][]int64, tasks), random.Perm(tasks)
	var ends []int
	for task := range times {
		for range workers {
			time := random.Int64N(longest)
			if random.IntN(10) < unable {
				time = Cannot
			}
			times[task] = append(times[task], time)
		}
		for before := range task {
			if random.IntN(10) < dense {
				ends = append(ends, names[before], names[task])
			}
		}
	}
	return MustNew(times, ends...)
}

// WithEqualWorkers gives most workers the times of an earlier one.
func (in *Instance) WithEqualWorkers(random *rand.Rand) *Instance {
	for worker := 1; worker < in.Machines(); worker++ {
		if random.IntN(4) > 0 {
			other := random.IntN(worker)
			for _, row := range in.times {
				row[worker] = row[other]
			}
		}
	}
	return in
}

// MustNew takes the arcs as a flat list of pairs.
func MustNew(times [][]int64, ends ...int) *Instance {
	var arcs []Arc
	for pair := range slices.Chunk(ends, 2) {
		arcs = append(arcs, Arc{pair[0], pair[1]})
	}
	in, err := New(times, arcs, models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
}

// EqualWorkers gives them all the same times.
func EqualWorkers(workers int, times []int64, ends ...int) *Instance {
	rows := make([][]int64, len(times))
	for task, time := range times {
		rows[task] = slices.Repeat([]int64{time}, workers)
	}
	return MustNew(rows, ends...)
}

// Figure has the times of the paper's figure 1, and one way to read its arcs.
func Figure() *Instance {
	const no = Cannot
	times := [][]int64{{4, no, 3}, {4, 5, 4}, {3, 6, 2}, {1, 5, no}, {1, 2, 3}, {6, 4, no}}
	return MustNew(times, 0, 1, 0, 2, 2, 3, 1, 4, 3, 4, 4, 5)
}

// BestCompletion tries every order of the workers, and every station for each task.
func (in *Instance) BestCompletion(moves []engine.Move) int64 {
	best, stations, loads := engine.Infinity, make([]int, len(in.times)), make([]int64, in.Machines())
	var workers []int32
	var assign func(placed int)
	assign = func(placed int) {
		if placed == len(stations) {
			best = min(best, slices.Max(loads))
			return
		}
		task := in.sorted[placed]
		earliest := 0
		for _, arc := range in.arcs {
			if arc.After == int(task) {
				earliest = max(earliest, stations[arc.Before])
			}
		}
		for station, worker := range workers {
			time := in.times[task][worker]
			if station < earliest || time == Cannot || loads[station]+time >= best || !agrees(moves, task, worker) {
				continue
			}
			stations[task], loads[station] = station, loads[station]+time
			assign(placed + 1)
			loads[station] -= time
		}
	}
	var staff func()
	staff = func() {
		if len(workers) == len(loads) {
			assign(0)
		}
		for worker := range int32(len(loads)) {
			if !slices.Contains(workers, worker) {
				workers = append(workers, worker)
				staff()
				workers = workers[:len(workers)-1]
			}
		}
	}
	staff()
	return best
}

func agrees(moves []engine.Move, task, worker int32) bool {
	return !slices.ContainsFunc(moves, func(move engine.Move) bool {
		moved, to := decode(move)
		return moved == task && to != worker
	})
}
