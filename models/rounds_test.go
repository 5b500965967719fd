package models_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

// A oneRound follows its model's preparation with a round, and keeps the nodes that this gives the tree.
type oneRound struct {
	engine.Model
	nodes int64
}

func (r *oneRound) Prepare(host *engine.Host) {
	r.Model.Prepare(host)
	r.nodes, _ = r.Model.(engine.Improver).Improve(host)
}

func nodesAfterRound(t *testing.T, instance models.Instance, options models.Options, threads int) int64 {
	model, err := instance.NewModel(options)
	if err != nil {
		t.Fatal(err)
	}
	round, settings := &oneRound{Model: model}, engine.Settings{Threads: threads, Strategy: engine.Steal}
	if _, err := engine.Solve(round, engine.Config{Settings: settings, HeuristicOnly: true}); err != nil {
		t.Fatal(err)
	}
	return round.nodes
}

// These rounds give every thread a run of its own. Were the tree's turn no longer for that, 64 threads
// would spend nearly all their time on heuristics. A round's luck changes the turn by a factor of two.
func TestTheTreesTurnGrowsWithTheRound(t *testing.T) {
	for problem, without := range map[string][]string{
		"assembly": nil, "multiproc": nil, "setups": {"windows"}, "tardiness": nil,
	} {
		instance, err := instances.Generate(problem, instances.Scheme{Jobs: 14, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		options := models.Options{Disable: without}
		few, many := nodesAfterRound(t, instance, options, 2), nodesAfterRound(t, instance, options, 40)
		if few == 0 || many < 3*few {
			t.Errorf("%s: %d nodes on 2 threads, and %d on 40", problem, few, many)
		}
	}
}
