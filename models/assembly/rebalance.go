package assembly

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A rebalancer frees the tasks of a few workers and has a short exact search deal
// them out again. Many workers may be at the cycle time, so it asks only that no
// more of them are, and that a chosen one is not.
type rebalancer struct {
	*model
	solver  *solver
	random  *rand.Rand
	crew    crew
	loads   []int64
	stalled int64   // nodes since the cycle time last fell
	freed   float64 // how many workers a search can manage
}

func newRebalancer(m *model, seed uint64) *rebalancer {
	return &rebalancer{model: m, solver: newSolver(m.line, &tunedRules, m.trained), random: rand.New(rand.NewPCG(seed, 0)), freed: 4}
}

// tunedRules are what a heuristic's own searches use, whatever the tree does.
var tunedRules = [ruleCount]bool{
	ruleKnapsacks: true, ruleLastWorker: true, ruleContinuity: true, ruleDistance: true, ruleWorkerOrder: true, ruleFailures: true,
}

func (r *rebalancer) adopt(workers crew) {
	r.crew, r.loads = workers, make([]int64, r.workers)
	for task, worker := range workers {
		r.loads[worker] += r.times[worker][task]
	}
}

// run spends a budget of nodes. A follower works on the best line. An explorer keeps
// to its own, and starts again from a narrow beam when that has long stood still.
func (r *rebalancer) run(host *engine.Host, budget int64, explore bool) {
	const nodesPerSearch, patience = 300, 12_000
	for budget > 0 && host.Cutoff() > 0 && host.Continue() {
		if explore && (r.crew == nil || r.stalled > patience) {
			r.startAfresh(host)
		} else if !explore && (r.crew == nil || slices.Max(r.loads) > host.Cutoff()) {
			r.adopt(host.Best().(crew))
		}
		left, before := int64(nodesPerSearch), slices.Max(r.loads)
		switch r.step(host, &left) {
		case found:
			r.adopt(r.solver.found)
			host.Offer(r.crew, ruleRebalance)
		case refuted:
			r.freed = min(r.freed+0.05, float64(r.workers))
		case abandoned:
			r.freed = max(r.freed-0.3, 2)
		}
		spent := nodesPerSearch - left + 10
		if budget, r.stalled = budget-spent, r.stalled+spent; slices.Max(r.loads) < before {
			r.stalled = 0
		}
	}
}

func (r *rebalancer) startAfresh(host *engine.Host) {
	r.stalled, r.freed = 0, 4
	for cycle := host.Cutoff(); cycle <= 2*host.Cutoff(); cycle += cycle/16 + 1 {
		if workers := newBeam(r.line, r.random.IntN(2) == 0, ruleBeam, cycle, 4<<r.random.IntN(4), r.random).run(host); workers != nil {
			r.adopt(workers)
			return
		}
	}
	r.adopt(host.Best().(crew))
}

func (r *rebalancer) step(host *engine.Host, budget *int64) outcome {
	cycle, stations := slices.Max(r.loads), r.stations(r.crew)
	chosen := r.random.IntN(len(stations))
	for r.loads[stations[chosen]] < cycle {
		chosen = r.random.IntN(len(stations))
	}
	// Stations are freed by their distance from the chosen one, blurred more or less.
	blur, places, distances := float64(len(stations))*r.random.Float64(), make([]int, len(stations)), make([]float64, len(stations))
	for place := range places {
		if places[place] = place; place != chosen {
			distances[place] = float64(max(place-chosen, chosen-place)) + blur*r.random.Float64()
		}
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	places = places[:min(len(places), int(r.freed+r.random.Float64()))]

	s := r.solver
	s.restart(cycle)
	isFree := make([]bool, r.workers)
	for worker, load := range r.loads {
		s.loads[worker] = min(1, cycle-load) // one unit of time is out of bounds
	}
	for _, place := range places {
		isFree[stations[place]] = true
	}
	// Half the time another worker may take over the chosen one's full load, which moves across a plateau.
	if s.loads[stations[chosen]] = 1; len(places) > 1 && r.random.IntN(2) == 0 {
		s.loads[stations[places[1+r.random.IntN(len(places)-1)]]] = 0
	}
	for task, worker := range r.crew {
		if !isFree[worker] {
			s.give(int32(task), worker, engine.NoRule)
		}
	}
	return s.dive(host, budget)
}
