package engine

import "testing"

func TestAFrontierHoldsEveryOpenNodeOnce(t *testing.T) {
	forEachStrategy(t, func(t *testing.T, strategy Strategy) {
		model := &tree{fanOut: 3, height: 10}
		config := Config{Settings: Settings{Threads: 4, Strategy: strategy, Pool: 50}}
		s := start(t, model, config)
		// With every bound zero nothing is pruned, so a node is either expanded or below an open one.
		for range 5 {
			before := s.Snapshot().Nodes
			f := s.Frontier()
			after := nodesAfterPause(t, s)
			if done := int64(model.size()) - nodesBelow(model, f); done < before || done > after {
				t.Fatalf("the frontier leaves out %d nodes, with %d to %d expanded", done, before, after)
			}
			nap()
		}
	})
}

// nodesAfterPause is an exact count, taken no earlier than now.
func nodesAfterPause(t *testing.T, s *Search) int64 {
	settings := s.Snapshot().Settings
	defer set(t, s, settings)
	settings.Paused = true
	set(t, s, settings)
	s.Settle()
	return s.Snapshot().Nodes
}

// nodesBelow adds up the sizes of the open nodes' subtrees.
func nodesBelow(model *tree, f *Frontier) (nodes int64) {
	depths := make([]int, len(f.Steps)+1)
	for i, step := range f.Steps {
		depths[i+1] = depths[step.Parent] + 1
	}
	for _, node := range f.Nodes {
		subtree := tree{fanOut: model.fanOut, height: model.height - depths[node.Path]}
		nodes += int64(subtree.size())
	}
	return nodes
}

func TestAResumedSearchVisitsTheRest(t *testing.T) {
	forEachStrategy(t, func(t *testing.T, strategy Strategy) {
		model := (&tree{fanOut: 3, height: 7}).counted()
		config := Config{Settings: Settings{Threads: 4, Strategy: strategy, Pool: 50}, Limits: Limits{Nodes: 200}}
		for config.Resume == nil || len(config.Resume.Nodes) > 0 {
			s := start(t, model, config)
			finish(t, s)
			config.Resume = s.Frontier()
		}
		for id := range model.visits {
			if visits := model.visits[id].Load(); visits != 1 {
				t.Fatalf("node %d was visited %d times", id, visits)
			}
		}
		if config.Resume.Bound != model.optimum() {
			t.Errorf("the bound is %d, want %d", config.Resume.Bound, model.optimum())
		}
	})
}
