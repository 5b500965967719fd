package flowshop_test

import (
	"fmt"
	"math/rand/v2"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/modeltest"
)

func TestConformance(t *testing.T) {
	modeltest.Run(t, 160, func(random *rand.Rand) modeltest.Case {
		times := flowshop.RandomTimes(random, 1+random.IntN(7), 1+random.IntN(4))
		return modeltest.Case{
			Instance:        mustNew(t, times),
			Data:            times,
			RequireWorkings: true,
			BestCompletion: func(path []engine.Move) int64 {
				prefix := make([]int32, len(path))
				for i, move := range path {
					prefix[i] = int32(move)
				}
				return flowshop.BruteForce(times, prefix)
			},
		}
	})
}

func mustNew(t *testing.T, times [][]int64) *flowshop.Instance {
	t.Helper()
	instance, err := flowshop.New(times, models.Labels{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func load(t testing.TB, name string) models.Instance {
	t.Helper()
	instance, err := instances.Load(name, nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func onThreads(threads int) engine.Config {
	return engine.Config{Settings: engine.Settings{Threads: threads}}
}

func TestKnownOptima(t *testing.T) {
	for name, optimum := range map[string]int64{"ta001": 14033, "ta002": 15151, "ta010": 12943, "ta017": 18363} {
		last := modeltest.Solve(t, load(t, name), models.Options{}, onThreads(2))
		if last.Status() != engine.Optimal || last.Objective != optimum {
			t.Errorf("%s: %s %d, want optimal %d", name, last.Status(), last.Objective, optimum)
		}
	}
}

// These are too large for brute force, and large enough for the position bound at many depths.
// Without heuristics, only the tree can find the optimum.
func TestMethodsAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 30 {
		instance := mustNew(t, flowshop.RandomTimes(random, 9+random.IntN(3), 1+random.IntN(8)))
		config, heuristics := onThreads(3), []string{"beam", "local-search", "shortest-first", "annealing"}
		paper := modeltest.Solve(t, instance, models.Options{Method: models.Paper}, config)
		tuned := modeltest.Solve(t, instance, models.Options{Disable: heuristics}, config)
		if paper.Objective != tuned.Objective || tuned.Status() != engine.Optimal {
			t.Fatalf("paper %d, tuned %d: %v", paper.Objective, tuned.Objective, instance.Times())
		}
	}
}

func TestLargeInstancesRepeat(t *testing.T) {
	if testing.Short() {
		t.Skip("slow with the plain kernels")
	}
	for _, name := range []string{"ta041", "ta111"} {
		config := engine.Config{Limits: engine.Limits{Nodes: 1000}, Memory: 32 << 20}
		first := modeltest.Solve(t, load(t, name), models.Options{Seed: 5}, config)
		second := modeltest.Solve(t, load(t, name), models.Options{Seed: 5}, config)
		if first.Best == nil || first.Made != second.Made ||
			first.Objective != second.Objective || first.Bound != second.Bound {
			t.Errorf("%s: %d..%d from %d nodes, then %d..%d from %d", name,
				first.Bound, first.Objective, first.Made, second.Bound, second.Objective, second.Made)
		}
	}
}

func TestNoAllocationPerNode(t *testing.T) {
	if testing.Short() {
		t.Skip("slow with the plain kernels")
	}
	instance := load(t, "ta025")
	allocations := func(nodes int64) float64 {
		return testing.AllocsPerRun(1, func() {
			modeltest.Solve(t, instance, models.Options{}, engine.Config{Limits: engine.Limits{Nodes: nodes}})
		})
	}
	if perNode := (allocations(300_000) - allocations(100_000)) / 200_000; perNode > 0.02 {
		t.Errorf("%.3f allocations a node", perNode)
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	instance := mustNew(t, [][]int64{{2, 3}, {1, 1}})
	valid := models.Schedule{{Job: 2, Machine: 1, End: 1}, {Job: 2, Machine: 2, Start: 1, End: 2},
		{Job: 1, Machine: 1, Start: 1, End: 3}, {Job: 1, Machine: 2, Start: 3, End: 6}}
	if flow, err := instance.Check(valid); flow != 8 || err != nil {
		t.Fatalf("got %d, %v", flow, err)
	}
	for fault, row := range map[string]models.Row{
		"there is no job 3":                   {Job: 3, Machine: 2, Start: 1, End: 2},
		"there is no machine 0":               {Job: 2, Start: 1, End: 2},
		"job 2 is on machine 1 twice":         {Job: 2, Machine: 1, Start: 1, End: 2},
		"job 2 starts on machine 2 before ti": {Job: 2, Machine: 2, Start: -1},
		"job 2 takes 1 on machine 2":          {Job: 2, Machine: 2, Start: 1, End: 3},
		"job 2 starts on machine 2 before it": {Job: 2, Machine: 2, End: 1},
		"on machine 2, job 1 starts before":   {Job: 2, Machine: 2, Start: 6, End: 7},
	} {
		schedule := slices.Clone(valid)
		schedule[1] = row
		if _, err := instance.Check(schedule); err == nil || !strings.HasPrefix(err.Error(), fault) {
			t.Errorf("got %v, want %s", err, fault)
		}
	}
	if _, err := instance.Check(valid[1:]); err == nil {
		t.Error("a missing operation passes")
	}
	for i := range valid {
		valid[i].Start += 1 << 62
		valid[i].End += 1 << 62
	}
	if flow, err := instance.Check(valid); err == nil {
		t.Errorf("a total that overflows passes, as %d", flow)
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, name := range []string{"ta001", "ta012"} {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("%s/threads=%d", name, threads), func(b *testing.B) {
				instance, nodes := load(b, name), int64(0)
				for b.Loop() {
					nodes += modeltest.Solve(b, instance, models.Options{}, onThreads(threads)).Nodes
				}
				b.ReportMetric(float64(nodes)/b.Elapsed().Seconds(), "nodes/s")
			})
		}
	}
}

// BenchmarkWaiting gives the shares of the threads' time spent waiting for a lock and for work.
func BenchmarkWaiting(b *testing.B) {
	lockWait := func() float64 {
		sample := []metrics.Sample{{Name: "/sync/mutex/wait/total:seconds"}}
		metrics.Read(sample)
		return sample[0].Value.Float64()
	}
	instance := load(b, "ta013")
	for _, strategy := range []engine.Strategy{engine.Pool, engine.Steal, engine.Best} {
		for _, threads := range []int{2, 8, 64} {
			b.Run(fmt.Sprintf("%s/threads=%d", strategy, threads), func(b *testing.B) {
				before, idle := lockWait(), 0.0
				config := engine.Config{Settings: engine.Settings{Threads: threads, Strategy: strategy}}
				for b.Loop() {
					idle += modeltest.Solve(b, instance, models.Options{}, config).Idle()
				}
				b.ReportMetric(100*(lockWait()-before)/b.Elapsed().Seconds()/float64(threads), "%lock")
				b.ReportMetric(100*idle/float64(b.N), "%idle")
			})
		}
	}
}
