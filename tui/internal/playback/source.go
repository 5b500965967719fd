package playback

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// recorded is the [view.Source] of one moment of a recorded run.
type recorded struct {
	run    *recording.Run
	moment *recording.Moment
}

func (r recorded) Snapshot() *engine.Snapshot      { return r.moment.Snapshot }
func (r recorded) Roster() *roster.Roster          { return r.moment.Roster }
func (r recorded) Warnings() []string              { return r.moment.Warnings }
func (r recorded) Result() (*report.Result, error) { return r.run.ResultAt(r.moment), nil }
func (r recorded) MaxPoolEntries() int             { return len(r.moment.Pool) }
func (recorded) RecordWorkings()                   {}
func (recorded) RecoverWorkings()                  {}

func (r recorded) Tree() *treelog.Tree {
	tree := *r.moment.Tree
	tree.Nodes = slices.Clone(tree.Nodes)
	return &tree
}

func (r recorded) PoolEntries(offset, count int) []engine.PoolEntry {
	entries := r.moment.Pool[min(offset, len(r.moment.Pool)):]
	return entries[:min(max(count, 0), len(entries))]
}

// Frontier lists the open nodes of a whole tree, whose IDs serve as the numbers of their paths.
func (r recorded) Frontier() *engine.Frontier {
	tree := r.moment.Tree
	if !tree.Whole {
		return nil
	}
	frontier := &engine.Frontier{Bound: r.moment.Snapshot.Bound}
	for id, node := range tree.Nodes {
		if id > 0 {
			frontier.Steps = append(frontier.Steps, engine.Step{Parent: uint32(node.Parent), Move: node.Move})
		}
		if node.State == treelog.Open {
			frontier.Nodes = append(frontier.Nodes, engine.OpenNode{Path: uint32(id), Bound: node.Bound})
		}
	}
	return frontier
}
