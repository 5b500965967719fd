package assembly_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/conformance"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

func TestConformance(t *testing.T) {
	conformance.Run(t, 240, func(random *rand.Rand) conformance.Case {
		instance := assembly.RandomInstance(random, 1+random.IntN(8), 1+random.IntN(4))
		return conformance.Case{Instance: instance, BestCompletion: instance.BestCompletion}
	})
}

// These are large enough for the searches beside the tree, which tiny ones skip.
func TestLargerLinesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(conformance.Cases(80)) {
		instance := assembly.RandomInstance(rand.New(rand.NewPCG(seed, 1)), 13+int(seed%3), 4)
		want := instance.BestCompletion(nil)
		for _, options := range []models.Options{{}, {Disable: []string{"beam"}}, {Disable: []string{"beam", "rebalance", "refute"}}, {Method: models.Paper}} {
			if last := conformance.Solve(t, instance, options, engine.Config{}); last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
	}
}

// A chain of 210 tasks, of which worker w is quick at the w-th three, needs sets of several words.
func TestMoreThan64TasksAndWorkers(t *testing.T) {
	const tasks, workers = 210, 70
	times := make([][]int64, tasks)
	var arcs []assembly.Arc
	for task := range times {
		for worker := range workers {
			times[task] = append(times[task], 1000+4000*int64(min(1, task/3^worker)))
		}
		arcs = append(arcs, assembly.Arc{Before: task, After: task - 1})
	}
	instance, _ := assembly.New(times, arcs[1:], models.Labels{})
	for _, options := range []models.Options{{}, {Disable: []string{"beam", "rebalance"}}, {Method: models.Paper, Disable: []string{"random-beam"}}} {
		last := conformance.Solve(t, instance, options, engine.Config{Limits: engine.Limits{Nodes: 250}})
		if last.Bound != 3000 || last.Objective < 3000 || options.Disable == nil && last.Objective != 3000 {
			t.Errorf("%+v: %d..%d", options, last.Bound, last.Objective)
		}
	}
}

// The times are those of the paper's figure 1, and the arcs one way to read it.
func figure(t *testing.T) *assembly.Instance {
	const no = assembly.Cannot
	times := [][]int64{{4, no, 3}, {4, 5, 4}, {3, 6, 2}, {1, 5, no}, {1, 2, 3}, {6, 4, no}}
	instance, err := assembly.New(times, arcs(0, 1, 0, 2, 2, 3, 1, 4, 3, 4, 4, 5), models.Labels{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func TestThePapersExample(t *testing.T) {
	for _, method := range models.BothMethods {
		if last := conformance.Solve(t, figure(t), models.Options{Method: method}, engine.Config{}); last.Objective != 6 {
			t.Errorf("%s: %d", method, last.Objective)
		}
	}
}

func TestLinesThatCannotBeStaffed(t *testing.T) {
	const no = assembly.Cannot
	for want, times := range map[string][][]int64{
		"nobody can do task 2":    {{1, 1}, {no, no}, {1, 1}},
		"no order of the workers": {{1, no}, {no, 1}, {1, no}},
	} {
		instance, _ := assembly.New(times, arcs(0, 1, 1, 2), models.Labels{})
		last := conformance.Solve(t, instance, models.Options{}, engine.Config{})
		if last.Status() != engine.Infeasible || !strings.Contains(instance.WhyInfeasible(), want) {
			t.Errorf("%s: %s, %s", want, last.Status(), instance.WhyInfeasible())
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	row := func(task, station, worker int, start, end int64) models.Row {
		return models.Row{Job: task, Machine: station, Worker: worker, Start: start, End: end}
	}
	others := models.Schedule{row(1, 1, 3, 0, 3), row(3, 1, 3, 3, 5), row(2, 2, 1, 0, 4), row(5, 3, 2, 0, 2), row(6, 3, 2, 2, 6)}
	if cycle, err := figure(t).Check(append(others, row(4, 2, 1, 4, 5))); cycle != 6 || err != nil {
		t.Errorf("%d, %v", cycle, err)
	}
	for want, last := range map[string]models.Row{
		"done twice": row(2, 2, 1, 4, 8), "two workers": row(4, 2, 2, 4, 9), "cannot do": row(4, 1, 3, 5, 6),
		"before task 5": row(4, 3, 2, 6, 11), "starts before": row(4, 2, 1, 3, 4), "but runs": row(4, 2, 1, 4, 6), "needs a worker": row(4, 2, 0, 4, 5),
	} {
		if _, err := figure(t).Check(append(others, last)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

func arcs(ends ...int) (list []assembly.Arc) {
	for pair := range slices.Chunk(ends, 2) {
		list = append(list, assembly.Arc{Before: pair[0], After: pair[1]})
	}
	return list
}
