package multiproc_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
	"github.com/fathom/fathom/models/multiproc"
)

// leg runs a new model from a checkpoint, and returns the next checkpoint.
func leg(
	t *testing.T, in models.Instance, options models.Options, config engine.Config,
) (last *engine.Snapshot, next *engine.Frontier, warnings []string) {
	t.Helper()
	model, _ := in.NewModel(options)
	config.Settings.Threads, config.Settings.Strategy = max(1, config.Settings.Threads), engine.Steal
	search, err := engine.Start(model, config)
	if err == nil {
		last, err = search.Wait()
	}
	if err != nil {
		t.Fatal(err)
	}
	return last, search.Frontier(), model.(models.Warner).Warnings()
}

// The legs have no tree, so the saved search of a subproblem makes the proof.
func TestResumedSubproblemsReachTheOptimum(t *testing.T) {
	options, resumed := models.Options{Disable: []string{"anneal", "beam"}}, 0
	treeOnly := models.Options{Disable: []string{"subproblems"}}
	for seed := range uint64(modeltest.Cases(20)) {
		random := rand.New(rand.NewPCG(seed, 7))
		tasks := []multiproc.Task{{Processing: 9, Size: 1}} // so that one subproblem is the whole instance
		for range 10 {
			tasks = append(tasks, multiproc.Task{Processing: 1 + random.Int64N(30), Size: 1 + random.IntN(3)})
		}
		in := multiproc.Must(5, tasks...)
		optimum := modeltest.Solve(t, in, treeOnly, engine.Config{}).Objective
		config := engine.Config{HeuristicOnly: true}
		for count := 0; ; count++ {
			config.Limits.Nodes, config.Settings.Threads = 100+random.Int64N(100), 1+random.IntN(3)
			last, next, warnings := leg(t, in, options, config)
			if last.Bound > optimum || count > 5000 || len(warnings) > 0 {
				t.Fatalf("seed %d, leg %d: the bound is %d of %d; %q", seed, count, last.Bound, optimum, warnings)
			}
			if last.Bound == optimum {
				break
			}
			delete(next.ModelState, "multiproc/turns/1") // or the annealing would grow with every leg
			config.Resume, resumed = next, resumed+1
		}
	}
	if resumed == 0 {
		t.Error("nothing was resumed")
	}
}

func TestRestoredStatesSaveNodesAndKeepTheOptimum(t *testing.T) {
	options := models.Options{Disable: []string{
		"preemptive", "subproblems", "anneal", "beam", "largest-area", "widest-first",
	}}
	var with, without int64
	for seed := range uint64(4) {
		in, _ := instances.Generate("multiproc", instances.Scheme{Jobs: 11, Machines: 10, Seed: seed})
		optimum := modeltest.Solve(t, in, models.Options{}, engine.Config{}).Objective
		whole, finished, _ := leg(t, in, options, engine.Config{})
		_, saved, _ := leg(t, in, options, engine.Config{Limits: engine.Limits{Nodes: whole.Nodes * 2 / 3}})
		finish := func(from engine.Frontier) int64 {
			last, _, _ := leg(t, in, options, engine.Config{Resume: &from})
			if last.Objective != optimum {
				t.Errorf("seed %d: %d, want %d", seed, last.Objective, optimum)
			}
			return last.Nodes
		}
		with += finish(*saved)
		finish(engine.Frontier{Nodes: []engine.OpenNode{{}}, ModelState: finished.ModelState}) // all is done again
		saved.ModelState = nil
		without += finish(*saved)
	}
	if with >= without {
		t.Errorf("%d nodes with the states, and %d without", with, without)
	}
}

func TestSavedProgressThatDoesNotFitIsDropped(t *testing.T) {
	in := multiproc.Must(2, multiproc.Sized(1, 3, 1, 3, 1, 2, 1, 2, 1, 2)...)
	for _, piece := range [][2]string{
		{"turns", `{"effort":5,"stalled":-1}`},
		{"states", `["gAAA"]`},     // task 0 twice
		{"states", `["gAABAgME"]`}, // a leaf
		{"subproblems", `{"reached":[7,7]}`},
		{"dead-ends", `{"subproblem":1}`},
		{"dead-ends", `{"lowest":7}`},
		{"dead-ends", `{"dead_ends":[{"tasks":32,"skyline":[[-6,2]]}]}`},
		{"dead-ends", `{"dead_ends":[{"tasks":31,"skyline":[[-6,1]]}]}`},
		{"dead-ends", `{"dead_ends":[{"tasks":31,"skyline":[[-5,1],[-6,1]]}]}`},
	} {
		state := engine.ModelState{"multiproc/" + piece[0] + "/1": func() []byte { return []byte(piece[1]) }}
		config := engine.Config{Resume: &engine.Frontier{Nodes: []engine.OpenNode{{}}, ModelState: state}}
		last, _, warnings := leg(t, in, models.Options{}, config)
		if last.Objective != 6 || len(warnings) != 1 || !strings.Contains(warnings[0], piece[0]) {
			t.Errorf("%q: %d, with the warnings %q", piece, last.Objective, warnings)
		}
	}
}

// Together the samples have every piece of the model's progress. They must never be regenerated.
func TestCheckpointsWithRoundsResume(t *testing.T) {
	in, err := instances.Load("testdata/rounds.json", nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"rounds-format-3", "dead-ends-1"} {
		config := models.Config{Threads: 2, Resume: "testdata/" + name + ".checkpoint"}
		result, err := models.Solve(t.Context(), in, config)
		if err != nil || result.Status != engine.Optimal || result.Value != 377 || len(result.Warnings) > 0 {
			t.Errorf("%s: %+v, %v", name, result, err)
		}
	}
}
