package setups

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// The graph is reduced by a cutoff above the optimum, so the bound must hold for every completion under that.
func TestPathBoundWithSurchargesHoldsForEveryPrefix(t *testing.T) {
	RoundCoarsely(t)
	raised := 0
	for seed := range uint64(modeltest.Cases(400)) {
		random := rand.New(rand.NewPCG(seed, 14))
		in := AnyInstance(random, 2+random.IntN(5))
		optimum := (&Watched{Instance: in}).BestCompletion(nil)
		withHost(t, in, 1, func(host *engine.Host, m *machine) {
			m.ceiling = min(m.ceiling, 1+optimum<<random.IntN(3))
			r, _ := newRelaxation(host, m, m.allJobs())
			if m.weighted == 0 || r == nil || !r.AscendAndReduce(random.IntN(20)) {
				return
			}
			toGo := newCostToGo(r)
			if toGo == nil {
				return // a path of the ascent was optimal
			}
			raised += checkPathLevels(t, m, newPathLevels(m, toGo), m.cutoff(host))
		})
	}
	if raised == 0 {
		t.Error("no surcharge raised a bound")
	}
}

// checkPathLevels follows every sequence under the cutoff, and returns how many bounds a surcharge has raised.
func checkPathLevels(t *testing.T, m *machine, b *pathLevels, cutoff int64) (raised int) {
	t.Helper()
	var visit func(here prefix, remaining uint64, cell int64) int64
	visit = func(here prefix, remaining uint64, cell int64) int64 {
		if here.waiting == 0 {
			return here.cost
		}
		state, optimum := []int64{here.time, here.cost, int64(here.job), cell}, engine.Infinity
		for job := range (bitset.Set{remaining}).Members {
			best := visit(m.extend(&here, job), remaining&^(1<<job), b.follow(cell, job))
			if optimum = min(optimum, best); best < cutoff && b.promising(state, remaining, 1<<job, best+1) == 0 {
				t.Errorf("after %+v job %d is pruned, though it leads to %d", here, job, best)
			}
		}
		if optimum < cutoff {
			plain := *b
			prices := make([]int64, len(m.jobs))
			for job := range prices {
				prices[job] = int64(b.Prices[job])
			}
			plain.charges = slices.Repeat([][]int64{prices}, len(b.charges))
			if bound := b.onward(state, remaining); here.cost+bound > optimum {
				t.Errorf("after %+v the bound is %d, and the best cost %d", here, bound, optimum)
			} else if bound > plain.onward(state, remaining) {
				raised++
			}
		}
		return optimum
	}
	visit(m.emptyPrefix(), m.remaining(0), int64(dense.Start))
	return raised
}

// A surrogate's bound may exceed the real optimum, and must never be taken for one.
func TestARootThatStartsCoarselyProvesTheOptimum(t *testing.T) {
	before := coarseTimesPerJob
	defer func() { coarseTimesPerJob = before }()
	coarseTimesPerJob = 3
	RoundCoarsely(t)
	judge := models.Options{Disable: []string{"path-bound", "family-bound", "neighbour-bound", "twin-first"}}
	byPaths := models.Options{Disable: []string{"family-bound", "neighbour-bound", "anneal"}}
	coarsened := 0
	for seed := range uint64(modeltest.Cases(80)) {
		in := AnyInstance(rand.New(rand.NewPCG(seed, 15)), 4+int(seed%6))
		want := modeltest.Solve(t, in, judge, engine.Config{}).Objective
		config := engine.Config{Settings: engine.Settings{Threads: 1 + int(seed%2)}}
		if last := modeltest.Solve(t, in, byPaths, config); last.Objective != want || last.Bound != want {
			t.Errorf("seed %d: %d..%d, want %d", seed, last.Bound, last.Objective, want)
		}
		withHost(t, in, 1, func(host *engine.Host, m *machine) {
			if (&model{machine: m}).worthCoarsening(host) {
				coarsened++
			}
		})
	}
	if coarsened == 0 {
		t.Error("no root started on coarse times")
	}
}
