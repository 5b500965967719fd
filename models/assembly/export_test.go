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
	longest, unable, dense := []int64{3, 10, 10, 5000}[random.IntN(4)], random.IntN(4), random.IntN(7)
	times, names := make([][]int64, tasks), random.Perm(tasks)
	var arcs []Arc
	for task := range times {
		for range workers {
			if times[task] = append(times[task], random.Int64N(longest)); random.IntN(10) < unable {
				times[task][len(times[task])-1] = Cannot
			}
		}
		for before := range task {
			if random.IntN(10) < dense {
				arcs = append(arcs, Arc{names[before], names[task]})
			}
		}
	}
	in, err := New(times, arcs, models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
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
		for station, worker := range workers {
			time := in.times[task][worker]
			if time == Cannot || loads[station]+time >= best ||
				slices.ContainsFunc(in.arcs, func(a Arc) bool { return a.After == int(task) && stations[a.Before] > station }) ||
				slices.ContainsFunc(moves, func(m engine.Move) bool { t, w := decode(m); return t == task && w != worker }) {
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
