// Package sparse is a time-indexed graph for a machine that may stand idle, as lists of
// arcs. A visit's time is the job's start.
package sparse

import (
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A Graph has a node for each job and start, and an idle node for each time. The first
// node is the idle one of time 0, arcs lead to later nodes, and the last node is the end
// of every path. It is a [timeindexed.Graph].
type Graph struct {
	idle  int32 // the job of the idle nodes: the number of jobs
	nodes []node
	arcs  []int32
}

type node struct {
	timeindexed.Visit
	arcsEnd int32 // its arcs begin where those of the node before end
}

// A Shape describes the nodes of a graph.
type Shape struct {
	Starts      [][]timeindexed.Visit // by time, up to the horizon
	Lengths     []int32               // by job; at least 1 if it has a start
	EarliestEnd int32                 // the first time at which a path may end
}

// New makes the graph in which any job may follow any other, after any wait. It returns nil
// if goOn says no.
func New(shape Shape, goOn func() bool) *Graph {
	return NewArcIndexed(shape, func(timeindexed.Visit) bool { return true }, nil, goOn)
}

// NewArcIndexed makes a graph with an arc for each pair of jobs that may be neighbours.
// afterWait says which visits may come first or after idle time, and follows which may
// come straight after another; if that is nil, no arc leads from job to job. It returns nil
// if goOn says no.
func NewArcIndexed(
	shape Shape, afterWait func(timeindexed.Visit) bool, follows func(first, second timeindexed.Visit) bool,
	goOn func() bool,
) *Graph {
	// The idle node of each time comes before the jobs that start then.
	idleAt := make([]int32, len(shape.Starts)+1)
	for time, starts := range shape.Starts {
		idleAt[time+1] = idleAt[time] + 1 + int32(len(starts))
	}
	g := &Graph{idle: int32(len(shape.Lengths))}
	horizon, end := int32(len(shape.Starts)-1), idleAt[len(shape.Starts)]
	g.nodes = make([]node, 0, end+1)
	// add appends a node that leaves the machine free at a time, and idle up to another.
	add := func(here timeindexed.Visit, free, idleUntil int32) {
		if here.Job == g.idle || follows != nil {
			for k, next := range shape.Starts[free] {
				if here.Job == g.idle && afterWait(next) || here.Job != g.idle && follows(here, next) {
					g.arcs = append(g.arcs, idleAt[free]+1+int32(k))
				}
			}
		}
		if free >= shape.EarliestEnd {
			g.arcs = append(g.arcs, end)
		}
		if idleUntil <= horizon {
			g.arcs = append(g.arcs, idleAt[idleUntil])
		}
		g.nodes = append(g.nodes, node{here, int32(len(g.arcs))})
	}
	for time := range horizon + 1 {
		if !goOn() {
			return nil
		}
		add(timeindexed.Visit{Job: g.idle, Time: time}, time, time+1)
		for _, here := range shape.Starts[time] {
			free := time + shape.Lengths[here.Job]
			add(here, free, free)
		}
	}
	g.nodes = append(g.nodes, node{timeindexed.Visit{Job: g.idle, Time: horizon}, int32(len(g.arcs))})
	return g
}

// Nodes is the number of nodes.
func (g *Graph) Nodes() int { return len(g.nodes) }

// Bytes is the memory that the graph takes, with a table and a reduction of it.
func (g *Graph) Bytes() int64 { return int64(40*len(g.nodes) + 4*len(g.arcs)) }

// Size implements [timeindexed.Graph].
func (g *Graph) Size() string { return format.Short(len(g.arcs)) + " arcs" }

// Starts lists the job nodes as a [Shape] does.
func (g *Graph) Starts() [][]timeindexed.Visit {
	starts := make([][]timeindexed.Visit, g.horizon()+1)
	for _, here := range g.nodes {
		if here.Job != g.idle {
			starts[here.Time] = append(starts[here.Time], here.Visit)
		}
	}
	return starts
}

func (g *Graph) horizon() int32 { return g.nodes[len(g.nodes)-1].Time }

// Windows implements [timeindexed.Graph].
func (g *Graph) Windows() []timeindexed.Window {
	windows := slices.Repeat([]timeindexed.Window{timeindexed.EmptyWindow()}, int(g.idle)+1)
	for _, here := range g.nodes {
		windows[here.Job].Extend(here.Time)
	}
	return windows[:g.idle]
}

// Restrict implements [timeindexed.Graph].
func (g *Graph) Restrict(job int32, window timeindexed.Window) *Graph {
	within := func(_ int, to int32) bool { return g.nodes[to].Job != job || window.Has(g.nodes[to].Time) }
	return g.keep(within, func() bool { return true })
}

func (g *Graph) arcsOf(index int) []int32 {
	if index == 0 {
		return g.arcs[:g.nodes[0].arcsEnd]
	}
	return g.arcs[g.nodes[index-1].arcsEnd:g.nodes[index].arcsEnd]
}

// keep returns the graph of the arcs wanted and the nodes that they reach. It asks about
// the arcs in order. It returns nil if goOn says no.
func (g *Graph) keep(wanted func(from int, to int32) bool, goOn func() bool) *Graph {
	const nodesPerLook = 1 << 12
	kept := &Graph{idle: g.idle, nodes: make([]node, 0, len(g.nodes)), arcs: make([]int32, 0, len(g.arcs))}
	// Until a node's turn its place only says whether it is reached.
	const reached = 1
	places := make([]int32, len(g.nodes))
	places[0], places[len(places)-1] = reached, reached
	for index, here := range g.nodes {
		if index%nodesPerLook == 0 && !goOn() {
			return nil
		}
		if places[index] != reached {
			continue
		}
		for _, next := range g.arcsOf(index) {
			if wanted(index, next) {
				kept.arcs = append(kept.arcs, next)
				places[next] = reached
			}
		}
		places[index] = int32(len(kept.nodes))
		kept.nodes = append(kept.nodes, node{here.Visit, int32(len(kept.arcs))})
	}
	for i, next := range kept.arcs {
		kept.arcs[i] = places[next]
	}
	return kept
}
