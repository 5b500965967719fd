package tardiness_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
	"github.com/fathom/fathom/models/tardiness"
)

func TestConformance(t *testing.T) {
	tardiness.RoundCoarsely(t)
	tardiness.NarrowBeams(t)
	modeltest.Run(t, 120, func(random *rand.Rand) modeltest.Case {
		instance := tardiness.RandomInstance(random, 1+random.IntN(6), 1+random.IntN(3))
		return modeltest.Case{
			Instance: instance, BestCompletion: instance.BestCompletion,
			BestUndominated: instance.BestUndominated, RequireWorkings: true,
		}
	})
}

// Tiny instances mostly end at the root, so these are large enough for real trees.
// The search of orders by the paper's bound, which shares nothing with windows, is the judge.
func TestTreesAgree(t *testing.T) {
	tardiness.RoundCoarsely(t)
	tardiness.NarrowBeams(t)
	noHeuristic, branched := []string{"edd", "ect", "least-slack", "wmdd", "anneal"}, 0
	judge := models.Options{Enable: []string{"lb2"}, Disable: []string{
		"time-indexed", "capacity", "adjacent-swap", "idle-fits", "equal-length", "anneal",
	}}
	for seed := range uint64(modeltest.Cases(160)) {
		instance := tardiness.RandomInstance(rand.New(rand.NewPCG(seed, 5)), 9+int(seed%3), 1+int(seed%4))
		want := modeltest.Solve(t, instance, judge, engine.Config{}).Objective
		for _, also := range []string{"edd", "beam", "adjacent-swap", "windows"} {
			options := models.Options{Disable: append(noHeuristic, also)}
			last := modeltest.Solve(t, instance, options, engine.Config{})
			if last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, without %s: %d..%d, want %d", seed, also, last.Bound, last.Objective, want)
			}
			if also == "beam" && last.Nodes > 0 && last.Settings.Strategy == engine.Best {
				branched++
			}
		}
	}
	if branched < 5 && !testing.Short() {
		t.Errorf("only %d instances grew a tree of windows", branched)
	}
}

func TestThePaperChoosesItsBoundByTheWeights(t *testing.T) {
	for name, want := range map[string]string{"kacem": "splitting", "laundry": "lb5"} {
		instance, _ := instances.Load(name, nil, instances.Options{})
		model, _ := instance.NewModel(models.Options{Method: models.Paper})
		for _, rule := range model.Rules() {
			if rule.Kind == engine.Bound && rule.Enabled != (rule.Name == want) {
				t.Errorf("%s: %+v", name, rule)
			}
		}
	}
	example, _ := instances.Load("kacem", nil, instances.Options{})
	last := modeltest.Solve(t, example, models.Options{Method: models.Paper}, engine.Config{})
	if last.Objective != 32 {
		t.Errorf("the example's optimum is %d", last.Objective)
	}
}

func TestLargeTimesKeepABoundWithinMemory(t *testing.T) {
	small, _ := instances.Generate("tardiness", instances.Scheme{Jobs: 30, Weighted: true, Seed: 2})
	optimum := modeltest.Solve(t, small, models.Options{}, engine.Config{}).Objective
	// Scaled up and then lengthened a little, it has no common divisor and costs no less.
	const scale = 1_000_000
	jobs := small.(*tardiness.Instance).Jobs()
	for j := range jobs {
		jobs[j].Processing, jobs[j].Due = jobs[j].Processing*scale+int64(j), jobs[j].Due*scale
	}
	large, _ := tardiness.New(jobs, 2, models.Labels{})
	for memory, percent := range map[int64]int64{16 << 20: 95, 64 << 10: 50} {
		config := engine.Config{Memory: memory, Limits: engine.Limits{Nodes: 1}}
		last := modeltest.Solve(t, large, models.Options{}, config)
		if last.Bound < optimum*scale*percent/100 || last.Bound > optimum*scale+scale || last.Memory > memory {
			t.Errorf("the bound %d for about %d, in %d bytes of %d", last.Bound, optimum*scale, last.Memory, memory)
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	instance, _ := tardiness.New([]tardiness.Job{
		{Processing: 5, Release: 2, Due: 6, Weight: 3}, {Processing: 2, Release: 1, Due: 9, Weight: 1},
	}, 2, models.Labels{})
	first := models.Row{Job: 1, Machine: 1, Start: 2, End: 7}
	cost, err := instance.Check(models.Schedule{first, {Job: 2, Machine: 2, Start: 1, End: 3}})
	if cost != 3 || err != nil {
		t.Errorf("%d, %v", cost, err)
	}
	for want, second := range map[string]models.Row{
		"before its release": {Job: 2, Machine: 2, End: 2},
		"starts before":      {Job: 2, Machine: 1, Start: 6, End: 8},
		"no machine 3":       {Job: 2, Machine: 3, Start: 1, End: 3},
		"but runs":           {Job: 2, Machine: 2, Start: 1, End: 2},
		"twice":              first,
	} {
		_, err := instance.Check(models.Schedule{first, second})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

// The first release wrote these before it had found the optimum: one with its lb5, and one with splitting.
func TestOldCheckpointsResume(t *testing.T) {
	for _, c := range []struct {
		instance, checkpoint string
		optimum              int64
	}{{"old", "old-paper", 3482}, {"old-unweighted", "old-splitting", 29}} {
		instance, err := instances.Load("testdata/"+c.instance+".json", nil, instances.Options{})
		if err != nil {
			t.Fatal(err)
		}
		config := models.Config{Threads: 1, Resume: "testdata/" + c.checkpoint + ".checkpoint"}
		result, err := models.Solve(t.Context(), instance, config)
		if err != nil || result.Status != engine.Optimal || result.Value != c.optimum {
			t.Errorf("%s: %+v, %v", c.checkpoint, result, err)
		}
	}
}

func TestCheckpointsHoldPricesAndLevels(t *testing.T) {
	tardiness.OnlyTheClosingBeam(t)
	instance, _ := instances.Load("testdata/small.json", nil, instances.Options{})
	c := interrupttest.Case{Instance: instance, Threads: 2, Optimum: 1845}
	const prices, levels = "testdata/prices.checkpoint", "testdata/levels.checkpoint"
	c.ResumesSample(t, prices, 3)
	if beam := c.ResumesSample(t, levels, 3).Subsearches[0]; beam.Levels[0].Expanded > 0 || beam.Nodes == 0 {
		t.Errorf("the beam has not continued from its saved level: %+v", beam.Levels)
	}
	c.ReplacesPiece(t, prices, "tardiness/root-without-swaps/1", 1, "[", `{"stages":1,"prices":[1]}`)
	c.ReplacesPiece(t, prices, "tardiness/nodes/1", 1, `{"":{"prices":[1]}}`)
	c.ReplacesPiece(t, levels, "tardiness/beams/1", 1, `{"width":0}`,
		`{"width":1,"levels":[[]]}`, `{"width":1,"levels":[[12]]}`, `{"width":1,"levels":[[3],[3]]}`)
	// These levels were pruned by a better incumbent than the checkpoint has, so they must be ignored.
	last := c.ReplacesPiece(t, levels, "tardiness/beams/1", 0, `{"width":1,"levels":[[3]],"target":1}`)
	if last.Subsearches[0].Levels[0].Expanded != 1 {
		t.Errorf("the beam has not started from the root: %+v", last.Subsearches)
	}
}
