package pool

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/tui/internal/view"
)

// Listing every open node halts the threads and copies the pool. So it is done for at most
// maxWhilePaused nodes in a paused search, and maxWhileSlowed in a slowed one.
const maxWhilePaused, maxWhileSlowed = 250_000, 2000

func canListAll(now *engine.Snapshot) bool {
	if now.StoppedBy != "" || now.Settings.Paused {
		return now.Open <= maxWhilePaused
	}
	return now.Settings.Speed != engine.FullSpeed && now.Open <= maxWhileSlowed
}

// openNodes are all of a search's open nodes, in the pool or on a stack, in order of increasing bound.
type openNodes struct {
	asOf   progress
	steps  []engine.Step
	nodes  []engine.OpenNode
	sample []int64 // of their bounds
}

// progress changes whenever the open nodes do.
type progress struct{ made, open, objective, bound int64 }

// listAll returns the last list if that is still valid, and nil if the nodes cannot be listed.
func listAll(source view.Source, now *engine.Snapshot, last *openNodes) *openNodes {
	const sampleSize = 1024
	if !canListAll(now) {
		return nil
	}
	asOf := progress{now.TreeMade, now.Open, now.Objective, now.Bound}
	if last != nil && last.asOf == asOf {
		return last
	}
	frontier := source.Frontier()
	if frontier == nil {
		return nil
	}
	all := &openNodes{asOf: asOf, steps: frontier.Steps, nodes: slices.Clone(frontier.Nodes)}
	slices.SortFunc(all.nodes, func(a, b engine.OpenNode) int {
		return cmp.Or(cmp.Compare(a.Bound, b.Bound), cmp.Compare(a.Path, b.Path))
	})
	for i, node := range all.nodes {
		if node.Path == 0 { // the root's bound is the problem's
			all.nodes[i].Bound = max(node.Bound, frontier.Bound)
		}
		if i%(len(all.nodes)/sampleSize+1) == 0 {
			all.sample = append(all.sample, all.nodes[i].Bound)
		}
	}
	return all
}

func (o *openNodes) entries(wanted page) (entries []engine.PoolEntry) {
	for _, node := range o.nodes[wanted.offset:min(wanted.offset+max(wanted.count, 0), len(o.nodes))] {
		var path []engine.Move
		for number := node.Path; number != 0; number = o.steps[number-1].Parent {
			path = append(path, o.steps[number-1].Move)
		}
		slices.Reverse(path)
		entries = append(entries, engine.PoolEntry{Bound: node.Bound, Path: path})
	}
	return entries
}
