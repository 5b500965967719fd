package assembly_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/modeltest"
)

// pairedLine draws a chain of pairs of tasks, and returns it with its optimum. Such a line has few sets of tasks
// that can come first, so all can be tried, with every set of workers.
func pairedLine(random *rand.Rand, pairs, workers int, longest int64) (*assembly.Instance, int64) {
	times, prefixes := make([][]int64, 2*pairs), [][]int{nil}
	var arcs, done []int
	for task := range times {
		for range workers {
			times[task] = append(times[task], random.Int64N(longest))
		}
		if task >= 2 {
			arcs = append(arcs, task&^1-2, task, task&^1-1, task)
		}
		if prefixes = append(prefixes, append(slices.Clone(done), task)); task%2 == 1 {
			done = append(done, task-1, task)
			prefixes = append(prefixes, slices.Clone(done))
		}
	}
	totals := make([][]int64, len(prefixes)) // by prefix, then worker
	for i, prefix := range prefixes {
		totals[i] = make([]int64, workers)
		for _, task := range prefix {
			for worker, time := range times[task] {
				totals[i][worker] += time
			}
		}
	}
	best := make([][]int64, 1<<workers) // by the set of workers, then prefix
	for used := range best {
		best[used] = append([]int64{0}, slices.Repeat([]int64{engine.Infinity}, len(prefixes)-1)...)
		for worker := range workers {
			for i := 0; i < len(prefixes) && used>>worker&1 == 1; i++ {
				for j, before := range best[used&^(1<<worker)] {
					if i == j || len(prefixes[j]) < len(prefixes[i]) {
						best[used][i] = min(best[used][i], max(before, totals[i][worker]-totals[j][worker]))
					}
				}
			}
		}
	}
	return assembly.MustNew(times, arcs...), best[len(best)-1][len(prefixes)-1]
}

func TestLongLinesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(modeltest.Cases(6)) {
		longest := []int64{4, 30, 5000}[seed%3]
		instance, want := pairedLine(rand.New(rand.NewPCG(seed, 9)), 41, 3+int(seed%2), longest)
		for _, options := range []models.Options{
			{},
			{Disable: []string{"beam"}},
			{Disable: []string{"beam", "mean-beam", "annealing", "large-neighbourhood", "destructive-bound"}},
			{Disable: []string{"beam", "urgency-beam", "large-neighbourhood", "root-bounds"}},
		} {
			last := modeltest.Solve(t, instance, options, engine.Config{})
			if last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
	}
}

// unlikeLine draws 300 tasks for 32 unlike workers, with arcs between tasks that are near each other.
func unlikeLine() *assembly.Instance {
	random, times := rand.New(rand.NewPCG(1, 10)), make([][]int64, 300)
	var arcs []int
	for task := range times {
		longest := 1 + random.Int64N(100)
		for range 32 {
			times[task] = append(times[task], 1+random.Int64N(longest))
		}
		times[task][random.IntN(32)] = assembly.Cannot
		for _, other := range []int{task + 1 + random.IntN(15), task + 16 + random.IntN(15)} {
			if other < len(times) {
				arcs = append(arcs, task, other)
			}
		}
	}
	return assembly.MustNew(times, arcs...)
}

// firstRounds stops after the root, and returns its working too.
func firstRounds(t *testing.T, disable ...string) (last *engine.Snapshot, root *engine.Working) {
	config := engine.Config{Workings: true, Limits: engine.Limits{Nodes: 1}}
	config.Observe = func(e engine.Expansion) int {
		root = cmp.Or(root, e.Working)
		return 0
	}
	disable = append(disable, "beam", "knapsacks", "strong-branching", "destructive-bound")
	last = modeltest.Solve(t, unlikeLine(), models.Options{Disable: disable}, config)
	return last, root
}

func TestEachRuleForLongLinesHelps(t *testing.T) {
	none, _ := firstRounds(t, "convex-loads", "urgency-beam", "annealing")
	beamed, _ := firstRounds(t, "convex-loads", "annealing")
	all, root := firstRounds(t)
	if beamed.Objective >= none.Objective || all.Objective >= beamed.Objective {
		t.Errorf("%d, with urgency-beam %d, with annealing %d", none.Objective, beamed.Objective, all.Objective)
	}
	if all.Bound < none.Bound*5/4 {
		t.Errorf("the bound is %d with convex-loads, and %d without", all.Bound, none.Bound)
	}
	profit := func(line engine.WorkingLine) bool { return strings.Contains(line.Text, "largest profit of worker 1") }
	if !slices.ContainsFunc(root.Lines, profit) || root.Total() != all.Bound {
		t.Errorf("the bound is %d, and the root's working %v", all.Bound, root.Lines)
	}
}
