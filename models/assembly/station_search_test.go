package assembly

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/hosttest"
	"github.com/fathom/fathom/models/modeltest"
)

// randomEqualLine has ties and zeros, or else times so alike that their number decides.
func randomEqualLine(random *rand.Rand, tasks, workers int) *Instance {
	shortest, spread := []int64{0, 0, 20}[random.IntN(3)], []int64{3, 10, 5000}[random.IntN(3)]
	in := RandomInstance(random, tasks, workers)
	for task := range in.times {
		in.times[task] = slices.Repeat([]int64{shortest + random.Int64N(spread)}, workers)
	}
	return in
}

// randomLine has equal workers, or some equal ones, or workers who differ by their speed, or unlike ones.
// Some of its tasks are equal.
func randomLine(random *rand.Rand, tasks, workers int) *Instance {
	in := randomEqualLine(random, tasks, workers)
	switch random.IntN(4) {
	case 0:
		in = RandomInstance(random, tasks, workers)
	case 1:
		in = RandomInstance(random, tasks, workers).WithEqualWorkers(random)
	case 2:
		for worker := range workers {
			speed := 2 + random.Int64N(3)
			for _, row := range in.times {
				row[worker] = row[worker]*speed + random.Int64N(2)
			}
		}
	}
	for range tasks / 3 {
		copy(in.times[random.IntN(tasks)], in.times[random.IntN(tasks)])
	}
	return in
}

func stationSearchOf(l *line, backwards bool) *stationSearch {
	return newStationSearch(l, workerWeights(l, func() bool { return true }), backwards)
}

func withHost(t *testing.T, memory int64, run func(*engine.Host)) {
	hosttest.With(t, Figure(), 1, memory, run)
}

// One search serves all cycle times, and is often cut short, so that stale dead ends would show.
func TestStationSearchDecidesEachCycleTimeAsBruteForceDoes(t *testing.T) {
	withHost(t, 1<<30, func(host *engine.Host) {
		for seed := range uint64(modeltest.Cases(1200)) {
			random := rand.New(rand.NewPCG(seed, 5))
			in := randomLine(random, 1+random.IntN(10), 2+random.IntN(3))
			optimum, m := in.BestCompletion(nil), &model{line: newLine(in), instance: in}
			if optimum == engine.Infinity {
				continue
			}
			if bound := m.weightedBound(workerWeights(m.line, host.Continue)); bound > optimum {
				t.Errorf("seed %d: the weighted bound is %d, and the optimum %d", seed, bound, optimum)
			}
			for _, search := range []*stationSearch{stationSearchOf(m.line, false), stationSearchOf(m.line, true)} {
				for cycle := optimum + 1; cycle >= optimum-1; cycle-- {
					result, workers := dfs.OutOfBudget, assignment(nil)
					for result == dfs.OutOfBudget {
						result, workers = search.search(host, cycle, 1+random.Int64N(3))
					}
					got, err := m.Evaluate(workers)
					found := err == nil && got <= cycle
					if found != (cycle >= optimum) || found != (result == dfs.Found) {
						t.Errorf("seed %d: at %d, got %d, %v; the optimum is %d", seed, cycle, got, err, optimum)
					}
				}
			}
		}
	})
}

func TestEveryDeadEndIsOne(t *testing.T) {
	checked := 0
	withHost(t, 1<<30, func(host *engine.Host) {
		for seed := range uint64(modeltest.Cases(200)) {
			in := randomEqualLine(rand.New(rand.NewPCG(seed, 7)), 8, 3)
			search, cycle := stationSearchOf(newLine(in), false), in.BestCompletion(nil)-1
			search.search(host, cycle, 1<<20)
			for done, stations := range search.deadEnds {
				rest := &Instance{arcs: in.arcs, sorted: in.sorted}
				for task, time := range search.minTime {
					if done[0]>>task&1 == 1 {
						time = 0
					}
					rest.times = append(rest.times, slices.Repeat([]int64{time}, int(stations)))
				}
				checked++
				if got := rest.BestCompletion(nil); got <= cycle {
					t.Errorf("seed %d: after %08b, %d stations reach %d", seed, done[0], stations, got)
				}
			}
		}
	})
	if checked == 0 {
		t.Error("no dead end was remembered")
	}
}

func TestStationSearchAloneProvesTheOptimum(t *testing.T) {
	options := models.Options{Disable: []string{"beam", "mean-beam", "large-neighbourhood", "destructive-bound"}}
	for seed := range uint64(modeltest.Cases(30)) {
		in := randomEqualLine(rand.New(rand.NewPCG(seed, 6)), 13, 3)
		for _, row := range in.times {
			for worker := range row {
				row[worker] *= 1 + int64(seed%3) // for a common unit
			}
		}
		last, want := modeltest.Solve(t, in, options, engine.Config{}), in.BestCompletion(nil)
		if last.Objective != want || last.Bound != want || last.TreeNodes != 0 {
			t.Errorf("seed %d: %d..%d in %d nodes, want %d", seed, last.Bound, last.Objective, last.TreeNodes, want)
		}
	}
}

func TestStationSearchIsAsQuickInSecondsAsInWholeMinutes(t *testing.T) {
	random, minutes, seconds := rand.New(rand.NewPCG(1, 11)), make([]int64, 40), make([]int64, 40)
	for task := range minutes {
		minutes[task] = 1 + random.Int64N(60)
		seconds[task] = 60 * minutes[task]
	}
	config := engine.Config{Limits: engine.Limits{Nodes: 20_000}}
	want := 60 * modeltest.Solve(t, EqualWorkers(8, minutes), models.Options{}, config).Bound
	last := modeltest.Solve(t, EqualWorkers(8, seconds), models.Options{}, config)
	if last.Bound != want || last.Objective != want {
		t.Errorf("%d..%d, want %d", last.Bound, last.Objective, want)
	}
}

func TestCrowdedHasItsWorkedValue(t *testing.T) {
	// Two of three stations have six of the eight long tasks, which is 60. LC1 is 28, and LC2 is 27.
	s := stationSearchOf(newLine(EqualWorkers(3, []int64{11, 11, 11, 11, 11, 9, 9, 9})), false)
	for cycle, want := range map[int64]bool{29: true, 30: false} {
		s.cycle = cycle
		if got := s.crowded(3); got != want {
			t.Errorf("at a trial cycle time of %d: %v", cycle, got)
		}
	}
}

func TestStationSearchNeedsNoMemory(t *testing.T) {
	// The middle task of the chain shares a station, which only the search itself can tell.
	chain := newLine(EqualWorkers(2, []int64{3, 6, 3}, 0, 1, 1, 2))
	for memory, remembers := range map[int64]bool{1 << 30: true, 1 << 10: false} {
		search, result := stationSearchOf(chain, false), dfs.OutOfBudget
		withHost(t, memory, func(host *engine.Host) { result, _ = search.search(host, 8, 100) })
		if result != dfs.Exhausted || len(search.deadEnds) > 0 != remembers {
			t.Errorf("in %d bytes: outcome %d, with %d dead ends", memory, result, len(search.deadEnds))
		}
	}
}
