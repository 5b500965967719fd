// Package treelog records a search's tree, in bounded memory. It has every node of a small tree. Of a
// large one it has the first nodes, and takes a few hundred nodes per second from each thread, to
// estimate how large the subtrees near the root are.
package treelog

import (
	"slices"
	"sync"
	"time"

	"github.com/fathom/fathom/engine"
)

const (
	wholeUpTo = 4000
	maxNodes  = 12_000
	// A sampled subtree is split further only if it is at least 1/finestShare of the tree.
	finestShare = 400
	samplePause = 2 * time.Millisecond
	// maxWorkingBytes leaves 8 KB for each node of a whole tree, several times what our models use.
	maxWorkingBytes = 32 << 20
)

// A Log is safe for concurrent use.
type Log struct {
	mu      sync.Mutex
	tree    Tree
	seen    map[int]time.Time // when each thread last reported
	version int
}

// New returns the log of a search that has yet to begin. One that resumes has no whole tree.
func New(resumes bool) *Log {
	l := &Log{tree: newTree(), seen: map[int]time.Time{}}
	l.tree.Whole = !resumes
	return l
}

// Tree returns a copy. It shares the workings, which never change.
func (l *Log) Tree() *Tree {
	l.mu.Lock()
	defer l.mu.Unlock()
	tree := l.tree
	tree.Nodes, tree.Pruned = slices.Clone(tree.Nodes), slices.Clone(tree.Pruned)
	return &tree
}

// CountStale counts in a snapshot as pruned the open nodes whose bound the incumbent has reached. The
// engine prunes those only when it comes to them, but a whole tree shows them as pruned at once.
func (l *Log) CountStale(now *engine.Snapshot) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.tree.Whole || now.StoppedBy != "" {
		return
	}
	var waiting int64
	var stale []engine.RuleID
	for i := range l.tree.Nodes {
		switch n := &l.tree.Nodes[i]; {
		case n.Stale(now):
			stale = append(stale, n.Rule)
		case n.State == Open:
			waiting++
		}
	}
	// The engine may have pruned some of them already.
	for _, rule := range stale[:min(max(0, now.Open-waiting), int64(len(stale)))] {
		count := &now.Rules[(int(rule)+len(now.Rules))%len(now.Rules)] // the engine's own rule is the last
		now.Open, count.Pruned, count.TreePruned = now.Open-1, count.Pruned+1, count.TreePruned+1
	}
}

// Whole reports whether the log still has every node.
func (l *Log) Whole() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.tree.Whole
}

// Version returns a number that changes whenever the tree does.
func (l *Log) Version() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.version
}

// Size returns the number of nodes that the log has.
func (l *Log) Size() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.tree.Nodes)
}

// Adopt copies the workings that this log lacks from a repeat of its search, wherever the same rule
// gave the same result on the same node.
func (l *Log) Adopt(repeat *Tree) {
	l.mu.Lock()
	defer l.mu.Unlock()
	t := &l.tree
	l.version++
	for id := range ID(t.Recorded) {
		twinID, found := repeat.Lookup(t.Path(id))
		n, twin := &t.Nodes[id], &repeat.Nodes[twinID]
		// Why a node was pruned may depend on the incumbent of the moment.
		sameReason := n.State != Pruned && twin.State != Pruned ||
			n.State == twin.State && n.Incumbent == twin.Incumbent
		if found && n.Working == nil && n.Own == twin.Own && n.OwnRule == twin.OwnRule && sameReason {
			n.Working = t.keep(twin.Working)
		}
	}
}

// Observe is for [engine.Config].
func (l *Log) Observe(e engine.Expansion) (skip int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	t := &l.tree
	l.version++
	t.Whole = t.Whole && len(t.Nodes)+len(e.Children) <= wholeUpTo
	id := t.visit(e)
	t.countPruned(e)
	if t.Whole {
		t.settle(id, e)
		return 0
	}
	now := time.Now()
	pause := now.Sub(l.seen[e.Thread])
	l.seen[e.Thread] = now
	switch {
	case pause < samplePause:
		return 2 * e.Stands // an odd stride is less likely to align with the tree
	case pause > 4*samplePause:
		return e.Stands / 2
	}
	return e.Stands - 1
}

// visit counts a node along its path, and returns the deepest node of that which is kept.
func (t *Tree) visit(e engine.Expansion) (id ID) {
	if len(t.Nodes) == maxNodes {
		t.thin()
	}
	t.Nodes[0].Visits += float64(e.Stands)
	for _, move := range e.Path {
		child := t.Child(id, move)
		if child == 0 {
			if len(t.Nodes) == maxNodes || t.Nodes[id].Visits*finestShare < t.Nodes[0].Visits {
				break
			}
			child = t.add(id, Unseen(move))
		}
		id = child
		t.Nodes[id].Visits += float64(e.Stands)
		t.Nodes[id].Visitor = e.Thread
	}
	return id
}

// thin frees a quarter of the room or more, for the subtrees that the search has yet to reach. The
// sampled nodes with the smallest parents are removed, and the rest move up.
func (t *Tree) thin() {
	var parents []float64
	for _, n := range t.Nodes[t.Recorded:] {
		parents = append(parents, t.Nodes[n.Parent].Visits)
	}
	slices.Sort(parents)
	tooSmall, old := parents[maxNodes/4], t.Nodes
	t.Nodes = make([]Node, 0, maxNodes)
	moved, lastChild := make([]ID, len(old)), make([]ID, len(old)) // a node may have thousands of children
	for id, n := range old {
		n.FirstChild, n.NextSibling = 0, 0
		switch {
		case id == 0:
			t.Nodes = append(t.Nodes, n)
		case id < t.Recorded || old[n.Parent].Visits > tooSmall:
			moved[id], n.Parent = ID(len(t.Nodes)), moved[n.Parent]
			if elder := lastChild[n.Parent]; elder != 0 {
				t.Nodes[elder].NextSibling = moved[id]
			} else {
				t.Nodes[n.Parent].FirstChild = moved[id]
			}
			t.Nodes, lastChild[n.Parent] = append(t.Nodes, n), moved[id]
		}
	}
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

// settle records the outcome of a node, and adds its children.
func (t *Tree) settle(id ID, e engine.Expansion) {
	n := &t.Nodes[id]
	// What was proved on the visit replaces what the parent knew.
	if e.Bound > n.Bound || e.Dropped || e.Working != nil {
		n.Own, n.OwnRule, n.Working = e.Bound, e.Rule, t.keep(e.Working)
	}
	n.State, n.Bound, n.Rule, n.Incumbent, n.Found = Expanded, e.Bound, e.Rule, e.Cutoff, e.Found
	n.Thread, n.Turn = e.Thread, int(t.Nodes[0].Visits)
	if e.Dropped {
		n.State = Pruned
	}
	if e.Found != engine.Infinity && t.FirstFound == 0 {
		t.FirstFound = n.Turn
	}
	t.Latest = id
	t.open--
	// The open children come first, in the order in which they are to be visited.
	for _, pruned := range []bool{false, true} {
		for _, c := range e.Children {
			if c.Cut == pruned {
				t.addListed(id, c, e)
			}
		}
	}
	t.MaxOpen, t.Recorded = max(t.MaxOpen, t.open), len(t.Nodes)
}

func (t *Tree) addListed(parent ID, c engine.Child, e engine.Expansion) {
	child := Node{
		Move: c.Move, State: Pruned, Bound: max(c.Bound, e.Bound), Rule: c.Rule, Own: c.Bound, OwnRule: c.Rule,
		Working: t.keep(c.Working), Incumbent: e.Cutoff, Found: engine.Infinity, Thread: e.Thread,
	}
	if !c.Cut {
		child.State = Open
		t.open++
		if c.Bound < e.Bound {
			child.Rule = e.Rule
		}
	}
	t.add(parent, child)
}

// keep returns the working if there is room for it, and otherwise nil.
func (t *Tree) keep(w *engine.Working) *engine.Working {
	const lineBytes, moveBytes = 32, 8
	if w == nil {
		return nil
	}
	size := moveBytes * len(w.Dominator)
	for _, line := range w.Lines {
		size += lineBytes + len(line.Text)
	}
	if t.workingBytes+size > maxWorkingBytes {
		return nil
	}
	t.workingBytes += size
	return w
}
