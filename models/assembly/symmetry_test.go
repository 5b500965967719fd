package assembly_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/modeltest"
)

// These are large enough for strong branching and the searches alongside the tree search.
func TestEqualWorkersAgainstBruteForce(t *testing.T) {
	heuristics := []string{"beam", "mean-beam", "station-search", "large-neighbourhood", "destructive-bound"}
	for seed := range uint64(modeltest.Cases(30)) {
		random := rand.New(rand.NewPCG(seed, 3))
		instance := assembly.RandomInstance(random, 13, 4).WithEqualWorkers(random)
		want := instance.BestCompletion(nil)
		for _, options := range []models.Options{
			{},
			{Disable: heuristics[:3]},
			{Disable: heuristics},
			{Method: models.Paper, Enable: []string{"equal-workers"}, Disable: []string{"probabilistic-beam"}},
		} {
			last := modeltest.Solve(t, instance, options, engine.Config{})
			if last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
	}
}

func TestTheFirstTaskOfEqualWorkersHasOneChild(t *testing.T) {
	var cut []bool
	config := engine.Config{Limits: engine.Limits{Nodes: 1}, Observe: func(e engine.Expansion) int {
		for _, child := range e.Children {
			cut = append(cut, child.Cut)
		}
		return 0
	}}
	instance := assembly.EqualWorkers(3, []int64{5, 4, 3, 3, 2})
	modeltest.Solve(t, instance, models.Options{Disable: []string{"beam"}}, config)
	if !slices.Equal(cut, []bool{true, true, false}) {
		t.Errorf("the children's cuts are %v", cut)
	}
}

// rootBound is that of the root once it is expanded, with no heuristic to hide a weak one.
func rootBound(t *testing.T, instance *assembly.Instance, method models.Method) int64 {
	var bound int64
	config := engine.Config{Limits: engine.Limits{Nodes: 1}, Observe: func(e engine.Expansion) int {
		if len(e.Path) == 0 {
			bound = e.Bound
		}
		if len(e.Path) == 0 && e.Dropped {
			bound = engine.Infinity
		}
		return 0
	}}
	heuristics := []string{"beam", "mean-beam", "probabilistic-beam", "destructive-bound", "station-search"}
	options := models.Options{Method: method, Disable: heuristics}
	modeltest.Solve(t, instance, options, config)
	return bound
}

func TestTheTunedRootBoundIsNeverBelowThePapers(t *testing.T) {
	for seed := range uint64(modeltest.Cases(300)) {
		random := rand.New(rand.NewPCG(seed, 4))
		instance := assembly.RandomInstance(random, 1+random.IntN(30), 1+random.IntN(8))
		if seed%2 == 0 {
			instance = instance.WithEqualWorkers(random)
		}
		tuned, paper := rootBound(t, instance, models.Tuned), rootBound(t, instance, models.Paper)
		if tuned < paper {
			t.Errorf("seed %d: tuned %d, paper %d", seed, tuned, paper)
		}
	}
}

// The knapsacks round times this long, and so alone would stay under the mean load.
func TestTheTunedBoundIsTheMeanLoadBeforeAnyNode(t *testing.T) {
	instance := assembly.EqualWorkers(10, slices.Repeat([]int64{1001, 1007}, 20))
	options := models.Options{HeuristicOnly: true, Disable: []string{"station-search"}}
	last := modeltest.Solve(t, instance, options, engine.Config{HeuristicOnly: true})
	if last.Bound != 4016 {
		t.Errorf("got %d, want 4016", last.Bound)
	}
}
