package tsp

import (
	"iter"
	"math/bits"
	"slices"
	"sync"
)

// A set has a bit for each city.
type set uint64

func (s set) has(city int) bool { return s>>city&1 != 0 }
func (s set) size() int         { return bits.OnesCount64(uint64(s)) }
func (s set) first() int        { return bits.TrailingZeros64(uint64(s)) }

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; s != 0 && yield(s.first()); s &= s - 1 {
		}
	}
}

// An edge joins two cities. Whether its direction matters depends on the branching.
type edge struct{ from, to int }

// A node has fixed some edges and forbidden others. Every branching and every bound works on this one
// description, so they can be combined freely.
type node struct {
	allowed   []set  // by city: those that may come directly after it
	fixed     []set  // by city: those that must be next to it, on either side
	forbidden []edge // by a branch, and not merely as a consequence
	last      int    // the end of the path, when branching on the next city
	label     string

	// These start from the parent's results. Each is computed when a rule first asks for it.
	reduction func() reduction
	penalised func() oneTree
}

func (t *salesman) Root() *node {
	root := &node{allowed: make([]set, len(t.names)), fixed: make([]set, len(t.names))}
	for from, row := range t.distances {
		for to, distance := range row {
			if distance != missing {
				root.allowed[from] |= 1 << to
			}
		}
	}
	root.reduction = sync.OnceValue(func() reduction { return t.reduce(root, nil) })
	root.penalised = sync.OnceValue(func() oneTree { return t.ascend(root, nil) })
	return root
}

// child copies a node, for a branching to change.
func (t *salesman) child(parent *node, label string) *node {
	n := &node{
		allowed: slices.Clone(parent.allowed), fixed: slices.Clone(parent.fixed),
		forbidden: slices.Clip(parent.forbidden), last: parent.last, label: label,
	}
	n.reduction = sync.OnceValue(func() reduction { return t.reduce(n, new(parent.reduction())) })
	n.penalised = sync.OnceValue(func() oneTree { return t.ascend(n, parent.penalised().penalties) })
	return n
}

// neighbours returns the cities that may be next to one, on either side.
func (n *node) neighbours(city int) set {
	cities := n.allowed[city]
	for other, next := range n.allowed {
		cities |= next >> city & 1 << other
	}
	return cities
}

func (n *node) remove(a, b int) {
	n.allowed[a] &^= 1 << b
	n.allowed[b] &^= 1 << a
}

// fix requires an edge, in either direction. It removes the edges that would then give a city a third,
// or close a cycle that leaves some cities out.
func (n *node) fix(e edge) {
	n.fixed[e.from] |= 1 << e.to
	n.fixed[e.to] |= 1 << e.from
	for _, city := range []int{e.from, e.to} {
		for other := range n.fixed {
			if n.fixed[city].size() == 2 && !n.fixed[city].has(other) {
				n.remove(city, other)
			}
		}
	}
	left, right := n.walk(e.to, e.from), n.walk(e.from, e.to)
	a, b := left[len(left)-1], right[len(right)-1]
	switch cities := len(left) + len(right); {
	case cities == 2, cities > len(n.fixed): // a single edge, or the whole tour
	case cities < len(n.fixed):
		n.remove(a, b)
	case n.allowed[a].has(b) || n.allowed[b].has(a):
		n.fix(edge{a, b})
	}
}

// fixDirected requires that e.to comes directly after e.from.
func (n *node) fixDirected(e edge) {
	for city := range n.allowed {
		n.allowed[city] &^= 1 << e.to
	}
	n.allowed[e.from] = 1 << e.to
	n.allowed[e.to] &^= 1 << e.from
	n.fix(e)
}

// walk follows the fixed edges from start, away from its neighbour behind, to the end of the path or
// until it has been to every city.
func (n *node) walk(behind, start int) []int {
	path := []int{start}
	for city := start; len(path) < len(n.fixed); {
		ahead := n.fixed[city] &^ (1 << behind)
		if ahead == 0 {
			break
		}
		behind, city = city, ahead.first()
		path = append(path, city)
	}
	return path
}

// tour returns the cities in order from the first, or nil unless the fixed edges make a tour.
func (n *node) tour() []int {
	if slices.ContainsFunc(n.fixed, func(s set) bool { return s.size() != 2 }) {
		return nil
	}
	second := (n.fixed[0] & n.allowed[0]).first()
	return n.walk((n.fixed[0] &^ (1 << second)).first(), 0)
}
