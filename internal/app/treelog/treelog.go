// Package treelog records a search's tree, in bounded memory. It has every node of a
// small tree. Of a large one it takes a few hundred nodes a second from each thread,
// which tell how large the subtrees near the root are.
package treelog

import (
	"slices"
	"sync"
	"time"

	"github.com/fathom/fathom/engine"
)

const (
	wholeUpTo = 4000
	mostNodes = 12_000
	// A sampled subtree is split further only if it is at least one part in so many.
	finestShare = 400
	samplePause = 2 * time.Millisecond
)

// An ID is a node's index. The root's is 0, which in a link stands for no node.
type ID int32

// A State says what became of a node.
type State uint8

// The states.
const (
	Open     State = iota
	Expanded       // its children were listed; a leaf has none
	Cut            // when its parent listed it, or on arrival
)

// A Node is one node of the search.
type Node struct {
	Parent, FirstChild, NextSibling ID
	Move                            engine.Move
	State                           State
	Bound                           int64
	Rule                            engine.RuleID // that cut it, or gave its bound
	Held                            int64         // the best objective when its fate was settled
	Found                           int64         // the better one that it gave, or engine.Infinity
	Thread                          int           // that settled it, or else its parent
	Turn                            int           // 1 for the first node visited
	Visits                          float64       // to it and all below
}

// A Tree is a log as it stood at one moment.
type Tree struct {
	Nodes []Node
	// Whole is false once the tree is sampled. States are then out of date, and counts estimates.
	Whole    bool
	Recorded int       // how many of the nodes were made while it was
	Latest   ID        // visited last, while it is whole
	Pruned   []float64 // by depth
	// MostOpen is the most nodes that were open at once, and FirstFound the turn of
	// the first to give a solution, or 0.
	MostOpen, FirstFound int
}

// A Log is safe for concurrent use.
type Log struct {
	mu   sync.Mutex
	tree Tree
	open int
	seen map[int]time.Time // when each thread was last heard from
}

// New returns the log of a search that has yet to begin. One that resumes has no whole tree.
func New(resumes bool) *Log {
	root := Node{Rule: engine.NoRule, Held: engine.Infinity, Found: engine.Infinity}
	return &Log{tree: Tree{Nodes: []Node{root}, Whole: !resumes, Recorded: 1}, open: 1, seen: map[int]time.Time{}}
}

// Tree returns a copy.
func (l *Log) Tree() *Tree {
	l.mu.Lock()
	defer l.mu.Unlock()
	tree := l.tree
	tree.Nodes, tree.Pruned = slices.Clone(tree.Nodes), slices.Clone(tree.Pruned)
	return &tree
}

// Observe is for [engine.Config].
func (l *Log) Observe(e engine.Expansion) (skip int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	t := &l.tree
	t.Whole = t.Whole && len(t.Nodes)+len(e.Children) <= wholeUpTo
	id := t.visit(e)
	if t.countPruned(e); t.Whole {
		l.settle(id, e)
		return 0
	}
	now := time.Now()
	pause := now.Sub(l.seen[e.Thread])
	switch l.seen[e.Thread] = now; {
	case pause < samplePause:
		return 2 * e.Stands // an odd stride is the less likely to keep step with the tree
	case pause > 4*samplePause:
		return e.Stands / 2
	}
	return e.Stands - 1
}

// visit counts a node along its path, and returns the deepest node of that which is kept.
func (t *Tree) visit(e engine.Expansion) (id ID) {
	t.Nodes[0].Visits += float64(e.Stands)
	for _, move := range e.Path {
		child := t.Child(id, move)
		if child == 0 {
			if len(t.Nodes) == mostNodes || t.Nodes[id].Visits*finestShare < t.Nodes[0].Visits {
				break
			}
			child = t.add(id, Node{Move: move})
		}
		id = child
		t.Nodes[id].Visits += float64(e.Stands)
	}
	return id
}

func (t *Tree) countPruned(e engine.Expansion) {
	depth := len(e.Path)
	t.Pruned = append(t.Pruned, make([]float64, max(0, depth+2-len(t.Pruned)))...)
	if e.Dropped {
		t.Pruned[depth] += float64(e.Stands)
	}
	for _, child := range e.Children {
		if child.Cut {
			t.Pruned[depth+1] += float64(e.Stands)
		}
	}
}

func (l *Log) settle(id ID, e engine.Expansion) {
	t := &l.tree
	n := &t.Nodes[id]
	n.State, n.Bound, n.Rule, n.Held, n.Found, n.Thread, n.Turn = Expanded, e.Bound, e.Rule, e.Cutoff, e.Found, e.Thread, int(t.Nodes[0].Visits)
	if e.Dropped {
		n.State = Cut
	}
	if e.Found != engine.Infinity && t.FirstFound == 0 {
		t.FirstFound = n.Turn
	}
	t.Latest, l.open = id, l.open-1
	// The open children come first, in the order in which they are to be visited.
	for _, cut := range []bool{false, true} {
		for _, c := range e.Children {
			if c.Cut != cut {
				continue
			}
			child := Node{Move: c.Move, Bound: max(c.Bound, e.Bound), Rule: c.Rule, Held: e.Cutoff, Found: engine.Infinity, Thread: e.Thread, State: Cut}
			if !cut && c.Bound < e.Bound {
				child.Rule = e.Rule
			}
			if !cut {
				child.State, l.open = Open, l.open+1
			}
			t.add(id, child)
		}
	}
	t.MostOpen, t.Recorded = max(t.MostOpen, l.open), len(t.Nodes)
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

// Children lists a node's.
func (t *Tree) Children(parent ID) (children []ID) {
	for id := t.Nodes[parent].FirstChild; id != 0; id = t.Nodes[id].NextSibling {
		children = append(children, id)
	}
	return children
}

// Find follows a path for as far as the tree has it.
func (t *Tree) Find(path []engine.Move) (id ID) {
	for i := 0; i < len(path) && t.Child(id, path[i]) != 0; i++ {
		id = t.Child(id, path[i])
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
