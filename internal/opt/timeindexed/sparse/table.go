package sparse

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

const unreachable = timeindexed.Unreachable

// A Table holds, for each node of a graph, the least value of a path from there on, the
// node's own cost and price included. It is a [timeindexed.Table].
type Table struct {
	graph  *Graph
	prices []int64 // by job, and last a zero for the idle nodes
	values []int64
}

// NewTable implements [timeindexed.Graph].
func (g *Graph) NewTable() *Table {
	return &Table{graph: g, prices: make([]int64, g.idle+1), values: make([]int64, len(g.nodes))}
}

// Fill implements [timeindexed.Table], backwards in time:
//
//	value(node) = cost(node) − price(its job) + min over its arcs of value(next).
func (t *Table) Fill(host *engine.Host, prices []int64) (least int64, finished bool) {
	copy(t.prices, prices)
	t.graph.fill(t.values, t.prices)
	return t.values[0], host.Continue()
}

func (g *Graph) fill(values, prices []int64) {
	for index := len(g.nodes) - 2; index >= 0; index-- {
		best := int64(unreachable)
		for _, next := range g.arcsOf(index) {
			best = min(best, values[next])
		}
		if here := &g.nodes[index]; best < unreachable {
			best = min(unreachable, best+here.Cost-prices[here.Job])
		}
		values[index] = best
	}
}

// cheapestNext returns the node after this one on a cheapest path. It must have an arc.
func (t *Table) cheapestNext(index int) int {
	arcs := t.graph.arcsOf(index)
	best := arcs[0]
	for _, next := range arcs[1:] {
		if t.values[next] < t.values[best] {
			best = next
		}
	}
	return int(best)
}

// CheapestPath implements [timeindexed.Table].
func (t *Table) CheapestPath() (path timeindexed.Path) {
	nodes := t.graph.nodes
	for index := 0; index < len(nodes)-1; index = t.cheapestNext(index) {
		if nodes[index].Job != t.graph.idle {
			path = append(path, nodes[index].Visit)
		}
	}
	return path
}

// Reduce implements [timeindexed.Table]. Going forwards in time it knows the least value
// of a path up to each node, and so that of the cheapest path through each arc.
func (t *Table) Reduce(host *engine.Host, limit int64) (reduced *Graph, finished bool) {
	nodes := t.graph.nodes
	upTo := slices.Repeat([]int64{unreachable}, len(nodes))
	upTo[0] = 0
	reduced = t.graph.keep(func(from int, to int32) bool {
		here := &nodes[from]
		value := upTo[from] + here.Cost - t.prices[here.Job]
		if upTo[from] == unreachable || t.values[to] == unreachable || value+t.values[to] >= limit {
			return false
		}
		upTo[to] = min(upTo[to], value)
		return true
	}, host.Continue)
	return reduced, reduced != nil
}

// A Completion is the cheapest path of a machine that is free from some time on.
type Completion struct {
	Value int64 // or [timeindexed.Unreachable]
	// First is its first visit. If it has none, the job is the number of jobs.
	First timeindexed.Visit
}

// Completions returns one for each time. The graph must be as [New] made it, since a
// reduced one may lack idle nodes.
func (t *Table) Completions() []Completion {
	g := t.graph
	completions := make([]Completion, g.horizon()+1)
	for index, here := range slices.Backward(g.nodes[:len(g.nodes)-1]) {
		if here.Job != g.idle {
			continue
		}
		c := Completion{Value: t.values[index], First: here.Visit}
		if c.Value < unreachable {
			next := t.cheapestNext(index)
			c.First = g.nodes[next].Visit
			if c.First.Job == g.idle && next < len(g.nodes)-1 {
				c.First = completions[c.First.Time].First
			}
		}
		completions[here.Time] = c
	}
	return completions
}
