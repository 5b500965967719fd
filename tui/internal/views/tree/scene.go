package tree

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/tui/internal/view"
)

// A secret is how much of a node is kept from a student who is to predict it.
type secret int

const (
	noSecret secret = iota
	secretFate
	secretBound // and the fate, which would give it away
)

// A scene is the tree of one frame, with all that its forms need to know of each node.
type scene struct {
	*treelog.Tree
	state *view.State

	chosen      treelog.ID
	dominator   treelog.ID // of the chosen node; 0 unless the tree has one
	best        treelog.ID // gave the incumbent; 0 unless a node below the root did
	secrets     map[treelog.ID]secret
	hiddenTerms map[treelog.ID][]int // of the workings whose bound is secret

	sizes         []int                // of each subtree
	closed        []int                // the turn in which each subtree was finished, or stillOpen
	depths        []int                // of each node
	threadsAt     map[treelog.ID][]int // the threads, from 0, whose path ends at a node
	highlightedBy map[treelog.ID]int   // a thread whose path passes through a node
	holders       map[treelog.ID]int   // where an open node is not with the thread that generated it
	inPool        map[treelog.ID]bool
}

const stillOpen = -1

// newScene adds the threads' paths to a sampled tree, which must be the caller's own copy.
func newScene(state *view.State, tree *treelog.Tree, pooled []engine.PoolEntry) *scene {
	s := &scene{
		Tree: tree, state: state,
		threadsAt: map[treelog.ID][]int{}, highlightedBy: map[treelog.ID]int{},
		holders: map[treelog.ID]int{}, inPool: map[treelog.ID]bool{},
	}
	s.placeThreads()
	s.measure()
	for _, entry := range pooled {
		if id, found := s.Lookup(entry.Path); found {
			s.inPool[id] = true
		}
	}
	return s
}

// placeThreads trusts a whole tree more than the snapshot, which is a little older.
func (s *scene) placeThreads() {
	if s.state.Ended() {
		return
	}
	latest := map[int]treelog.ID{}
	for id, n := range s.Nodes[:s.Recorded] {
		if last, seen := latest[n.Thread]; n.Turn > 0 && (!seen || n.Turn > s.Nodes[last].Turn) {
			latest[n.Thread] = treelog.ID(id)
		}
	}
	for thread, now := range s.state.Now.Threads {
		for _, path := range now.Queued {
			if id, found := s.Lookup(path); found {
				s.holders[id] = thread
			}
		}
		id, placed := latest[thread]
		if !s.Whole {
			id, placed = s.Reach(now.Path), len(now.Path) > 0
		}
		if !placed || now.Activity == engine.Waiting && (!s.Whole || id != s.Latest) {
			continue
		}
		s.threadsAt[id] = append(s.threadsAt[id], thread)
		for ; id != 0; id = s.Nodes[id].Parent {
			if _, lit := s.highlightedBy[id]; !lit {
				s.highlightedBy[id] = thread
			}
		}
	}
}

func (s *scene) measure() {
	count, now := len(s.Nodes), s.state.Now
	s.sizes, s.closed, s.depths = make([]int, count), make([]int, count), make([]int, count)
	for id := treelog.ID(count - 1); id >= 0; id-- {
		n := &s.Nodes[id]
		s.sizes[id]++
		if _, lit := s.highlightedBy[id]; lit || s.Whole && n.Fate(now) == treelog.Waiting {
			s.closed[id] = stillOpen
		} else if s.closed[id] != stillOpen {
			s.closed[id] = max(s.closed[id], n.Turn)
		}
		if id == 0 {
			break
		}
		if n.Found == now.Objective && n.Found != engine.Infinity {
			s.best = id
		}
		s.sizes[n.Parent] += s.sizes[id]
		if s.closed[id] == stillOpen || s.closed[n.Parent] == stillOpen {
			s.closed[n.Parent] = stillOpen
		} else {
			s.closed[n.Parent] = max(s.closed[n.Parent], s.closed[id])
		}
	}
	for id := 1; id < count; id++ {
		s.depths[id] = s.depths[s.Nodes[id].Parent] + 1
	}
}

// choose also finds the node that dominates the chosen one.
func (s *scene) choose(id treelog.ID) { s.chosen, s.dominator = id, s.dominatorOf(id) }

func (s *scene) dominatorOf(id treelog.ID) treelog.ID {
	if w := s.Nodes[id].Working; w != nil && s.secrets[id] == noSecret {
		if dominator, found := s.Lookup(w.Dominator); found {
			return dominator
		}
	}
	return 0
}

// known reports whether a node's outcome is known. A sampled tree has only the outcomes that were
// recorded early.
func (s *scene) known(id treelog.ID) bool { return s.Whole || s.Nodes[id].State != treelog.Open }

// fate returns the outcome of a node, which must be known.
func (s *scene) fate(id treelog.ID) treelog.Fate { return s.Nodes[id].Fate(s.state.Now) }

// waiting reports whether a node is known to be open.
func (s *scene) waiting(id treelog.ID) bool { return s.Whole && s.fate(id) == treelog.Waiting }

// drawn reports whether there is anything to say of a node: in a sampled tree, not of all.
func (s *scene) drawn(id treelog.ID) bool {
	_, lit := s.highlightedBy[id]
	return id == 0 || lit || s.known(id) || s.Nodes[id].Visits > 0 || id == s.chosen
}

// children are those that are drawn.
func (s *scene) children(id treelog.ID) []treelog.ID {
	return slices.DeleteFunc(s.Children(id), func(child treelog.ID) bool { return !s.drawn(child) })
}

// takenFrom returns the thread that generated a node and the other one that has it now, if it was
// handed over.
func (s *scene) takenFrom(id treelog.ID) (from, to int, handed bool) {
	n := &s.Nodes[id]
	from, to = s.Nodes[n.Parent].Thread, n.Thread
	if holder, held := s.holders[id]; held && n.State == treelog.Open {
		to = holder
	}
	return from, to, id != 0 && from != to && s.known(id) && s.secrets[id] == noSecret
}

// parallel reports whether it is worth saying which thread did what.
func (s *scene) parallel() bool { return len(s.state.Now.Threads) > 1 }

// name is a node's last move.
func (s *scene) name(id treelog.ID) string {
	if id == 0 {
		return "root"
	}
	return s.state.Run.Model.Describe(s.Nodes[id].Move)
}

// bound is that of a node, if there is one to show.
func (s *scene) bound(id treelog.ID) (bound int64, shown bool) {
	n, now := &s.Nodes[id], s.state.Now
	switch {
	case id == 0 && n.State == treelog.Open && s.Whole:
		return now.Bound, now.Bound > 0 && now.Bound != engine.Infinity // it is not in the log before its visit
	case int(id) >= s.Recorded || id == 0 && n.State == treelog.Open:
		return 0, false
	case !s.known(id):
		return n.Bound, true
	}
	fate := s.fate(id)
	return n.Proved(now), fate != treelog.Dominated && fate != treelog.Infeasible && fate != treelog.Refuted
}

// across returns a node's neighbour among its siblings, or else among the given nodes of
// its depth, which are in order from left to right. At the end it returns the node itself.
func (s *scene) across(id treelog.ID, direction int, others []treelog.ID) treelog.ID {
	if id == 0 {
		return 0
	}
	others = slices.DeleteFunc(others, func(other treelog.ID) bool { return s.depths[other] != s.depths[id] })
	for _, row := range [][]treelog.ID{s.children(s.Nodes[id].Parent), others} {
		if at := slices.Index(row, id); at >= 0 && at+direction >= 0 && at+direction < len(row) {
			return row[at+direction]
		}
	}
	return id
}

// below returns the child on a thread's path or on the incumbent's, or else the first, or else the node itself.
func (s *scene) below(id treelog.ID) treelog.ID {
	children := s.children(id)
	for _, child := range children {
		if _, lit := s.highlightedBy[child]; lit || s.state.Ended() && s.contains(child, s.best) {
			return child
		}
	}
	if len(children) == 0 {
		return id
	}
	return children[0]
}

// contains reports whether a node is in a subtree.
func (s *scene) contains(subtree, id treelog.ID) bool {
	for id > subtree {
		id = s.Nodes[id].Parent
	}
	return id == subtree
}

// inOrder lists the nodes that are drawn, each before its children, from left to right.
func (s *scene) inOrder() []treelog.ID {
	order := make([]treelog.ID, 0, len(s.Nodes))
	var visit func(treelog.ID)
	visit = func(id treelog.ID) {
		order = append(order, id)
		for child := s.Nodes[id].FirstChild; child != 0; child = s.Nodes[child].NextSibling {
			if s.drawn(child) {
				visit(child)
			}
		}
	}
	visit(0)
	return order
}
