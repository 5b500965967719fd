package treelog

import (
	"slices"

	"github.com/fathom/fathom/engine"
)

// An ID is a node's index, which is greater than its parent's. The root's is 0, which in a link means
// no node. Only those below [Tree.Recorded] are stable from one copy to the next.
type ID int32

// A State says whether a node is open, expanded or pruned.
type State uint8

// The states.
const (
	Open     State = iota
	Expanded       // its children were listed; a leaf has none
	Pruned         // when its parent listed it, or when it was visited
)

// A Node is one node of the search.
type Node struct {
	Parent, FirstChild, NextSibling ID
	Move                            engine.Move
	State                           State

	Bound int64
	Rule  engine.RuleID // that pruned it, or gave its bound
	// Own is the bound that OwnRule gave this very node. Bound is higher if it inherits its parent's.
	OwnRule engine.RuleID
	Own     int64
	// Working is how OwnRule computed Own, or why it pruned the node. It is nil if none was recorded.
	Working *engine.Working

	Incumbent int64   // the incumbent's objective when the node was expanded or pruned
	Found     int64   // the better one that it gave, or engine.Infinity
	Thread    int     // that expanded or pruned it, or else its parent's
	Turn      int     // 1 for the first node visited; 0 for one whose visit is not recorded
	Visits    float64 // to it and all below
	// Visitor is the thread that was last seen at it or below, if it has visits and is not the root.
	Visitor int
}

// A Tree is a log as it was at one moment.
type Tree struct {
	Nodes []Node
	// Whole is false once the tree is sampled. States are then out of date, and counts estimates.
	Whole    bool
	Recorded int       // how many of the nodes were generated while it was whole
	Latest   ID        // visited last, while it is whole
	Pruned   []float64 // by depth
	// MaxOpen is the maximum number of nodes that were open at once, and FirstFound the Turn of the
	// first node to give a solution, or 0.
	MaxOpen, FirstFound int

	open, workingBytes int
}

func newTree() Tree { return Tree{Nodes: []Node{Unseen(0)}, Recorded: 1, open: 1} }

// Unseen returns a node of which only the move is known.
func Unseen(move engine.Move) Node {
	return Node{
		Move: move, Rule: engine.NoRule, OwnRule: engine.NoRule, Incumbent: engine.Infinity, Found: engine.Infinity,
	}
}

func (t *Tree) add(parent ID, child Node) ID {
	id, link := ID(len(t.Nodes)), &t.Nodes[parent].FirstChild
	for *link != 0 {
		link = &t.Nodes[*link].NextSibling
	}
	*link, child.Parent = id, parent
	t.Nodes = append(t.Nodes, child)
	return id
}

// Child returns the node that a move leads to, or 0.
func (t *Tree) Child(parent ID, move engine.Move) ID {
	id := t.Nodes[parent].FirstChild
	for id != 0 && t.Nodes[id].Move != move {
		id = t.Nodes[id].NextSibling
	}
	return id
}

// Children lists a node's children.
func (t *Tree) Children(parent ID) (children []ID) {
	for id := t.Nodes[parent].FirstChild; id != 0; id = t.Nodes[id].NextSibling {
		children = append(children, id)
	}
	return children
}

// Find follows a path for as far as the tree has it.
func (t *Tree) Find(path []engine.Move) ID {
	id, _ := t.Lookup(path)
	return id
}

// Lookup is Find, and reports whether the tree has all of the path.
func (t *Tree) Lookup(path []engine.Move) (id ID, found bool) {
	for _, move := range path {
		child := t.Child(id, move)
		if child == 0 {
			return id, false
		}
		id = child
	}
	return id, true
}

// Reach is Find, but adds what the tree lacks of the path. It is for a copy of a sampled tree.
func (t *Tree) Reach(path []engine.Move) (id ID) {
	for _, move := range path {
		child := t.Child(id, move)
		if child == 0 {
			child = t.add(id, Unseen(move))
		}
		id = child
	}
	return id
}

// Path returns the moves from the root to a node.
func (t *Tree) Path(id ID) (path []engine.Move) {
	for ; id != 0; id = t.Nodes[id].Parent {
		path = append(path, t.Nodes[id].Move)
	}
	slices.Reverse(path)
	return path
}
