package program

import (
	"fmt"
	"math/bits"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/opt/remote"
)

const (
	maxAhead = 8192 // nodes in one look-ahead
	// A look-ahead should take about this long, so that keys and limits act soon.
	aheadTime = 25 * time.Millisecond
	// maxCached nodes take about 16 MB.
	maxCached  = 1 << 17
	auditEvery = 64 // requests
)

// A brancher asks one process for children. It caches what it is told, so that replaying a path asks
// nothing, and so that a look-ahead's nodes are there when the search visits them.
type brancher struct {
	tree *tree
	slot *slot
	call call
	root *node

	asked    []*node // those whose replies are cached
	cached   int     // nodes since the last eviction
	requests uint

	ahead          int // how many nodes to ask for
	supplied, used int // expansions, since ahead was last adjusted
}

func (t *tree) newBrancher(s *slot, c call) *brancher {
	root := *t.root
	return &brancher{tree: t, slot: s, call: c, root: &root, ahead: 1}
}

// Root implements [remote.Brancher].
func (b *brancher) Root() *node { return b.root }

// Children implements [remote.Brancher].
func (b *brancher) Children(n *node, request remote.Request) ([]*node, error) {
	if n.depth >= maxDepth {
		return nil, fmt.Errorf("the tree seems to have no end: %v is at depth %d, which is the limit.\n"+
			"Every path must reach a state with no children", n, maxDepth)
	}
	if n.failure == nil && (n.children == nil || request.Working && !n.worked) {
		if err := b.fetch(n, request); err != nil {
			return nil, err
		}
	}
	if n.failure != nil {
		return nil, n.fault(n.failure)
	}
	if !request.Replay {
		b.used++
	}
	return n.children, nil
}

// fetch asks for the children of n, and caches them.
func (b *brancher) fetch(n *node, request remote.Request) error {
	if b.cached > maxCached {
		b.evict(n)
	}
	b.asked = append(b.asked, n)
	c, ahead := b.call, 1
	if request.Replay {
		c.print = nil // it was shown the first time
	} else if b.tree.about.LookAhead && !request.Working {
		ahead = b.nextAhead()
	}
	began := time.Now()
	answer, err := b.slot.ask(childrenRequest(n, request, ahead), c)
	if err != nil {
		return b.explain(n, answer, err)
	}
	if time.Since(began) > aheadTime {
		b.ahead = max(1, b.ahead/2)
	}
	if answer.Ahead != nil && ahead > 1 {
		_, err = b.tree.graft(answer.Ahead, n)
		b.supplied, b.cached = b.supplied+len(answer.Ahead.Expanded)/4, b.cached+answer.Ahead.Bounds.len()
	} else {
		n.children, err = b.tree.childrenIn(answer, n)
		n.worked, b.cached = request.Working, b.cached+len(n.children)
		if !request.Replay {
			b.supplied++
		}
	}
	switch b.cached++; {
	case err != nil:
		return n.fault(err)
	case request.Replay || n.failure != nil:
		return nil
	}
	return b.audit(n)
}

// explain adds to the error of a request what the program said when it was interrupted, if anything.
func (b *brancher) explain(n *node, answer *reply, err error) error {
	switch {
	case answer == nil:
	case answer.Error != nil:
		err = fmt.Errorf("%w.\n%w", err, programError(*answer.Error))
	case answer.Ahead != nil:
		if failed, _ := b.tree.graft(answer.Ahead, n); failed != nil {
			return failed.fault(fmt.Errorf("%w.\n%w", err, failed.failure))
		}
	}
	return n.fault(err)
}

// nextAhead doubles the look-ahead while the search visits most of it, as a depth-first search does, and
// otherwise halves it.
func (b *brancher) nextAhead() int {
	if b.supplied >= b.ahead {
		if 4*b.used >= 3*b.supplied {
			b.ahead = min(2*b.ahead, maxAhead)
		} else {
			b.ahead = max(1, b.ahead/2)
		}
		b.supplied, b.used = 0, 0
	}
	return b.ahead
}

// evict drops every cached reply but those on the path to n.
func (b *brancher) evict(n *node) {
	path := n.path()
	b.asked, b.cached = slices.DeleteFunc(b.asked, func(asked *node) bool {
		offPath := asked.depth > n.depth || path[asked.depth] != asked
		if offPath {
			asked.children = nil
		}
		return offPath
	}), 0
}

// audit repeats some requests, both to the same process and to another: often at first, and then seldom.
// A path of moves means nothing if the replies can differ.
func (b *brancher) audit(n *node) error {
	if b.requests++; b.requests%auditEvery != 0 && bits.OnesCount(b.requests) != 1 {
		return nil
	}
	if err := b.compare(n, b.slot); err != nil {
		return err
	}
	return b.compare(n, b.tree.spare)
}

// Confirm implements [remote.Brancher].
func (b *brancher) Confirm(n *node) error {
	if n.parent == nil {
		return nil // every process has given the same root
	}
	return b.compare(n.parent, b.tree.spare)
}

// compare asks a process for the children of n, and fails unless they are the cached ones.
func (b *brancher) compare(n *node, s *slot) error {
	answer, err := s.ask(childrenRequest(n, remote.Request{}, 1), call{stop: b.call.stop})
	if err != nil {
		return b.explain(n, answer, err)
	}
	again, err := b.tree.childrenIn(answer, n)
	if err != nil {
		return n.fault(err)
	}
	const message = "the children of %v differ between two calls: first %s, and then %s.\n" + remote.Nondeterminism
	if len(again) != len(n.children) {
		return fmt.Errorf(message, n, fmt.Sprint("there were ", len(n.children)), fmt.Sprint(len(again)))
	}
	for i, child := range n.children {
		if !child.sameAs(again[i]) {
			return fmt.Errorf(message, n, fmt.Sprintf("child %d was %s", i+1, child.describe()), again[i].describe())
		}
	}
	return nil
}
