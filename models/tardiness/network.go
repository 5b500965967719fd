package tardiness

import (
	"math"
	"slices"
)

// A network has a path for whatever one machine can do. A node is a job at one
// start time, or else a hub, which stands for a time. The first node is the hub of
// time 0, arcs lead to later nodes, and the last node is the end of every path.
// A network does not change once it is made.
type network struct {
	nodes []node
	arcs  []int32
}

type node struct {
	cost    int64 // scaled
	job     int32 // the number of jobs for a hub, whose price is zero
	start   int32
	arcsEnd int32 // its arcs begin where those of the node before end
}

// unreachable is above any path's value, and two of it can be added.
const unreachable = math.MaxInt64 / 4

func (n *network) bytes() int64 { return int64(40*len(n.nodes) + 4*len(n.arcs)) }

func (n *network) arcsOf(index int) []int32 {
	if index == 0 {
		return n.arcs[:n.nodes[0].arcsEnd]
	}
	return n.arcs[n.nodes[index-1].arcsEnd:n.nodes[index].arcsEnd]
}

// fill gives each node the least value of a path from it on, its own cost and price included.
func (n *network) fill(values, prices []int64) {
	last := len(n.nodes) - 1
	values[last] = 0
	for index := last - 1; index >= 0; index-- {
		best := int64(unreachable)
		for _, next := range n.arcsOf(index) {
			best = min(best, values[next])
		}
		if here := &n.nodes[index]; best < unreachable {
			best = min(unreachable, best+here.cost-prices[here.job])
		}
		values[index] = best
	}
}

// trace returns the job nodes of a cheapest path. There must be one.
func (n *network) trace(values []int64, hub int32) (path []node) {
	for index := 0; index < len(n.nodes)-1; {
		if n.nodes[index].job != hub {
			path = append(path, n.nodes[index])
		}
		arcs := n.arcsOf(index)
		index = int(arcs[0])
		for _, next := range arcs[1:] {
			if values[next] < values[index] {
				index = int(next)
			}
		}
	}
	return path
}

// thin keeps the arcs that lie on a path with a value below the limit.
func (n *network) thin(values, prices []int64, limit int64) *network {
	reach := slices.Repeat([]int64{unreachable}, len(n.nodes))
	reach[0] = 0
	return n.keep(func(from int, to int32) bool {
		here := &n.nodes[from]
		value := reach[from] + here.cost - prices[here.job]
		if reach[from] == unreachable || values[to] == unreachable || value+values[to] >= limit {
			return false
		}
		reach[to] = min(reach[to], value)
		return true
	})
}

// keep returns the network of the arcs wanted and the nodes that they reach. It
// asks about the arcs in order.
func (n *network) keep(wanted func(from int, to int32) bool) *network {
	kept, places := &network{nodes: make([]node, 0, len(n.nodes)), arcs: make([]int32, 0, len(n.arcs))}, make([]int32, len(n.nodes))
	places[0], places[len(places)-1] = 1, 1 // until a node's turn, 1 marks it as reached
	for index, here := range n.nodes {
		if places[index] == 0 {
			continue
		}
		for _, next := range n.arcsOf(index) {
			if wanted(index, next) {
				kept.arcs, places[next] = append(kept.arcs, next), 1
			}
		}
		places[index], here.arcsEnd = int32(len(kept.nodes)), int32(len(kept.arcs))
		kept.nodes = append(kept.nodes, here)
	}
	for i, next := range kept.arcs {
		kept.arcs[i] = places[next]
	}
	return kept
}

// A window is the first and the last start that is left to a job. first is the
// greater if there is none.
type window struct{ first, last int32 }

func (w window) has(start int32) bool { return start >= w.first && start <= w.last }

// windows has a last entry for the hubs.
func (n *network) windows(jobs int) []window {
	windows := slices.Repeat([]window{{math.MaxInt32, -1}}, jobs+1)
	for _, here := range n.nodes {
		w := &windows[here.job]
		w.first, w.last = min(w.first, here.start), max(w.last, here.start)
	}
	return windows
}
