package tsp

import (
	"math"
	"slices"
)

// Children extends the path from the first city. The last city has no choice, and is added at once.
func (t *salesman) Children(n *node) (children []*node) {
	if n.tour() != nil {
		return nil
	}
	for city := range n.allowed[n.last].all() {
		child := t.child(n, t.names[city])
		child.fixDirected(edge{n.last, city})
		child.last = city
		rest := slices.Index(child.fixed, 0)
		if len(child.walk(0, 0)) == len(t.names)-1 && child.allowed[city].has(rest) {
			child.fixDirected(edge{city, rest})
		}
		children = append(children, child)
	}
	return children
}

// byMatrixEdge branches as Little et al. (1963) do, on the zero of the reduced matrix with the greatest
// regret: the smallest other entry in its row, plus that in its column.
func (t *salesman) byMatrixEdge(n *node) []*node {
	if n.tour() != nil {
		return nil
	}
	e, regret := t.greatestRegret(n)
	name := t.names[e.from] + "→" + t.names[e.to]
	with := t.child(n, "use "+name)
	with.fixDirected(e)
	if regret >= noEntry {
		return []*node{with}
	}
	without := t.child(n, "not "+name)
	without.allowed[e.from] &^= 1 << e.to
	without.forbidden = append(without.forbidden, e)
	return []*node{with, without}
}

// noEntry is the minimum of no entries. Two can be added.
const noEntry = math.MaxInt64 / 4

func (t *salesman) greatestRegret(n *node) (best edge, regret int64) {
	r, regret := n.reduction(), int64(-1)
	for from, next := range n.allowed {
		for to := range (next &^ n.fixed[from]).all() {
			if r.entry(t, from, to) != 0 {
				continue
			}
			inRow, inColumn := int64(noEntry), int64(noEntry)
			for other := range t.names {
				if other != to && next.has(other) {
					inRow = min(inRow, r.entry(t, from, other))
				}
				if other != from && n.allowed[other].has(to) {
					inColumn = min(inColumn, r.entry(t, other, to))
				}
			}
			if inRow+inColumn > regret {
				best, regret = edge{from, to}, inRow+inColumn
			}
		}
	}
	return best, regret
}

// byTreeEdge branches on the longest free edge of the 1-tree, at the city of greatest degree. A 1-tree
// that is a tour is the node's best. Where the direction matters, the edge is one that leaves the city.
func (t *salesman) byTreeEdge(n *node) []*node {
	fix := (*node).fixDirected
	if t.symmetric {
		fix = (*node).fix
	}
	tree := n.penalised()
	if n.tour() != nil || tree.edges == nil {
		return nil
	}
	city := slices.Index(tree.degrees, slices.Max(tree.degrees))
	if tree.degrees[city] == 2 {
		solved := t.child(n, "the 1-tree")
		for _, e := range tree.edges {
			if !solved.fixed[e.from].has(e.to) {
				fix(solved, e)
			}
		}
		return []*node{solved}
	}
	longest := edge{city, city}
	for _, e := range tree.edges {
		free := (e.from == city || t.symmetric && e.to == city) && !n.fixed[e.from].has(e.to)
		if free && t.distances[e.from][e.to] > t.distances[longest.from][longest.to] {
			longest = e
		}
	}
	with, without := t.child(n, "use "+t.edgeName(longest)), t.child(n, "not "+t.edgeName(longest))
	fix(with, longest)
	if without.allowed[longest.from] &^= 1 << longest.to; t.symmetric {
		without.remove(longest.from, longest.to)
	}
	without.forbidden = append(without.forbidden, longest)
	return []*node{with, without}
}

// edgeName shows an edge's direction only if that matters.
func (t *salesman) edgeName(e edge) string {
	if t.symmetric {
		return t.names[min(e.from, e.to)] + "–" + t.names[max(e.from, e.to)]
	}
	return t.names[e.from] + "→" + t.names[e.to]
}
