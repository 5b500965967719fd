package setups

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
)

// randomNeighbourTable has random neighbourhoods, a random grid and end, and prices near the marginal costs. Those
// of some tables are so far beyond its scale that the values reach the end of their range.
func randomNeighbourTable(random *rand.Rand, m *machine) *neighbourTable {
	neighbours := make(neighbourhoods, len(m.steps))
	for job := range m.jobs {
		neighbours[job] = m.remaining(1<<job) & random.Uint64() & (random.Uint64() | -random.Uint64N(2))
	}
	grid := newNeighbourGrid(m, m.horizon>>random.IntN(3), 4<<random.IntN(7), roundDown)
	prices := m.marginalCosts(m.atcs(always))
	t := newNeighbourTable(newNeighbourGraph(grid, neighbours), m.ceiling, prices)
	factor := []float64{1, 1, 1, 1e6}[random.IntN(4)]
	for job := range prices {
		prices[job] *= factor * (1.3 - 1.4*random.Float64()*random.Float64())
	}
	t.setPrices(prices)
	return t
}

func TestNeighbourBoundHoldsForEveryPrefix(t *testing.T) {
	var reached, shared int
	for seed := range uint64(modeltest.Cases(1500)) {
		random := rand.New(rand.NewPCG(seed, 10))
		m := newMachine(AnyInstance(random, 1+random.IntN(6)))
		toGo := newNeighbourCostToGo(randomNeighbourTable(random, m), always)
		shared += toGo.rowCount - toGo.states
		eachPrefix(m, bitset.New(len(m.jobs)), m.emptyPrefix(), func(placed bitset.Set, here prefix, best []int64) {
			remaining, state := m.remaining(placed[0]), []int64{here.time, here.cost, int64(here.job)}
			bound, optimum := toGo.bound(remaining, here.job, here.time), engine.Infinity
			for job := range (bitset.Set{remaining}).Members {
				optimum = min(optimum, best[job])
				if (neighbourLevels{toGo}).promising(state, remaining, 1<<job, best[job]+1) == 0 {
					t.Fatalf("seed %d: after %+v job %d is pruned, and the best costs are %v", seed, here, job, best)
				}
			}
			if here.cost+bound > optimum {
				t.Fatalf("seed %d: after %+v the bound is %d, and the best costs are %v", seed, here, bound, best)
			} else if bound > 0 && here.cost+bound == optimum {
				reached++
			}
		})
	}
	if reached == 0 || shared == 0 {
		t.Errorf("%d bounds are exact, and %d rows are shared", reached, shared)
	}
}

// Shared rows, slabs and repeated sweeps must give what the recurrence does, cell by cell.
func TestANeighbourTableObeysItsRecurrence(t *testing.T) {
	for seed := range uint64(modeltest.Cases(30)) {
		m := newMachine(AnyInstance(rand.New(rand.NewPCG(seed, 11)), 10))
		var toGo *neighbourCostToGo
		inBothKernels(t, func() any {
			toGo = newNeighbourCostToGo(randomNeighbourTable(rand.New(rand.NewPCG(seed, 12)), m), always)
			return []any{toGo.values, toGo.charges}
		})
		for job := range m.start + 1 {
			for remembered := range subsets(toGo.neighbours[job]) {
				for time := range toGo.times {
					var want int32
					for next := range (bitset.Set{m.remaining(remembered | 1<<job)}).Members {
						want = min(want, toGo.values[int(toGo.head(job, remembered, next))+time])
					}
					got := toGo.onward(job, toGo.state(job, remembered), time)
					if got != max(int64(want), -neighbourRange) {
						t.Fatalf("seed %d: job %d, %b, time %d: %d, want %d", seed, job, remembered, time, got, want)
					}
				}
			}
		}
	}
}

func TestNeighbourhoodsGrowToForbidCycles(t *testing.T) {
	var path timeindexed.Path
	for _, job := range []int32{0, 1, 0, 2, 3, 4, 2} {
		path = append(path, timeindexed.Visit{Job: job})
	}
	for limit, want := range map[int][6]uint64{6: {}, 7: {1: 1}, 100: {1: 1, 3: 1 << 2, 4: 1 << 2}} {
		if got := make(neighbourhoods, 6).grown([]timeindexed.Path{path}, 100, limit); [6]uint64(got) != want {
			t.Errorf("within %d states: %v, want %v", limit, got, want)
		}
	}
}

// kiln has setups that are differences of temperature, and no families.
func kiln(n int, seed uint64) *Instance {
	shape := shaped.Shape{
		Seed: seed, Unit: 50, Skew: 0.4, Horizon: 0.8, Weights: shaped.Classes, Severity: 2, Setups: shaped.Distance,
	}
	orders, initial, between := shape.Changeovers(n)
	jobs := make([]Job, n)
	for j, order := range orders {
		jobs[j] = Job{order.Processing, order.Due, order.Weight}
	}
	in, _ := New(jobs, initial, between, models.Labels{})
	return in
}

func TestDistancesAreNearlyMetric(t *testing.T) {
	random, rows := rand.New(rand.NewPCG(1, 1)), byArc[int64](24)
	for _, row := range rows {
		for j := range row {
			row[j] = 100 + random.Int64N(50)
		}
	}
	uniform, _ := New(make([]Job, 24), rows[24], rows[:24], models.Labels{})
	if newMachine(uniform).nearlyMetric() || !newMachine(kiln(24, 1)).nearlyMetric() {
		t.Error("uniform setups are nearly metric, or distances are not")
	}
}

func TestNeighbourBoundBeatsPathBoundOnDistances(t *testing.T) {
	in := kiln(18, 1)
	gap := func(disable ...string) int64 {
		options := models.Options{HeuristicOnly: true, Disable: append(disable, "family-bound", "beam", "windows")}
		root := modeltest.Solve(t, in, options, engine.Config{HeuristicOnly: true})
		return root.Objective - root.Bound
	}
	if with, without := gap(), gap("neighbour-bound"); with > without/3 {
		t.Errorf("the root's gap is %d, and %d by path-bound", with, without)
	}
}

var neighboursAlone = models.Options{Disable: []string{"path-bound", "family-bound", "atcs", "anneal"}}

// The allowance is so small that the level search waits, and starts again with a stronger table.
func TestLevelsAndNeighboursTakeTurns(t *testing.T) {
	work, least, jobs := levelWorkPerWidth, minLevelAllowance, maxJobsWithoutWaiting
	defer func() { levelWorkPerWidth, minLevelAllowance, maxJobsWithoutWaiting = work, least, jobs }()
	levelWorkPerWidth, minLevelAllowance, maxJobsWithoutWaiting = 1<<40, 3, 0
	judge := models.Options{Disable: []string{"path-bound", "family-bound", "neighbour-bound", "twin-first"}}
	withFamilies := models.Options{Disable: []string{"path-bound", "atcs", "anneal"}}
	for seed := range uint64(modeltest.Cases(40)) {
		in := AnyInstance(rand.New(rand.NewPCG(seed, 13)), 5+int(seed%5))
		want := modeltest.Solve(t, in, judge, engine.Config{}).Objective
		config := engine.Config{Settings: engine.Settings{Threads: 1 + int(seed%2)}}
		for _, options := range []models.Options{neighboursAlone, withFamilies} {
			if last := modeltest.Solve(t, in, options, config); last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
		if seed%10 == 0 {
			interrupttest.Case{Instance: in, Options: neighboursAlone, Threads: 1, Optimum: want}.AtEveryNode(t)
		}
	}
}
