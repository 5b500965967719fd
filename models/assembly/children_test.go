package assembly_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/modeltest"
)

func TestAChildIsListedWithItsOwnBound(t *testing.T) {
	bounds := func(options models.Options) (raised int) {
		config := engine.Config{Observe: func(e engine.Expansion) int {
			for _, child := range e.Children {
				byOther := child.Rule != engine.NoRule && assembly.Problem.Rules[child.Rule].Name != "lc1"
				if len(e.Path) == 0 && child.Bound > e.Bound && byOther {
					raised++
				}
			}
			return 0
		}}
		for seed := range uint64(30) {
			modeltest.Solve(t, assembly.RandomInstance(rand.New(rand.NewPCG(seed, 6)), 8, 3), options, config)
		}
		return raised
	}
	options := models.Options{Method: models.Paper, Disable: []string{"probabilistic-beam"}}
	if bounds(options) == 0 {
		t.Error("no child has a bound above its parent's, by a rule other than LC1")
	}
	options.Disable = append(options.Disable, "child-bounds")
	if got := bounds(options); got != 0 {
		t.Errorf("%d children have such a bound without child-bounds", got)
	}
}

func TestParallelBoundsKeepTheSequentialTree(t *testing.T) {
	options := models.Options{
		Method: models.Paper, Enable: []string{"parallel-bounds"}, Disable: []string{"probabilistic-beam"},
	}
	for seed := range uint64(modeltest.Cases(16)) {
		instance := assembly.RandomInstance(rand.New(rand.NewPCG(seed, 7)), 18, 5)
		model, _ := instance.NewModel(options)
		solve := func(threads int) *engine.Snapshot {
			settings := engine.Settings{Threads: threads, Depth: model.Preset().Depth}
			return modeltest.Solve(t, instance, options, engine.Config{Settings: settings})
		}
		one, four := solve(1), solve(4)
		if one.Nodes != four.Nodes || one.Made != four.Made || one.Objective != four.Objective {
			t.Errorf("seed %d: %d in %d nodes on one thread, and %d in %d on four",
				seed, one.Objective, one.Nodes, four.Objective, four.Nodes)
		}
	}
}
