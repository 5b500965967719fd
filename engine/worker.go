package engine

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"
)

// cacheLines keeps one thread's hot fields off the lines of another's.
type cacheLines [128]byte

// A worker is one thread of the search. Only its own goroutine touches it,
// except for signals and for the fields that Search.mu guards.
type worker struct {
	_       cacheLines
	signals atomic.Uint32
	credit  int64 // nodes that it may expand before it asks again
	node    Node
	counts  counts
	trail
	stack  []branch // the next node is last
	hand   []entry  // served when the stack is empty; the next node is last
	outbox []entry  // on their way to the pool
	visits []int64  // by depth

	unseen, skipped int64 // nodes before the observer's next, and since its last
	meter           meter

	policy      policy
	expanding   bool // node is open and in neither stack nor hand
	interrupted bool // the model has been told to stop
	diving      bool // the pool was full, so keep children until the next fetch
	owesWork    bool // a thread starves, and there was nothing to give it
	excused     bool // the thread count has no room for it in a loop
	batch       int  // nodes to take from the pool at once
	lastFetch   time.Time

	id     int
	search *Search
	host   Host

	// Guarded by Search.mu.
	alive    bool
	resting  bool // it waits, or has ended
	holding  bool // it has open nodes
	starving bool
	chosen   bool
	ticket   ticket
	shown    shown
	_        cacheLines
}

// counts are one thread's share of the totals.
type counts struct {
	made     int64
	expanded int64
	pruned   []int64 // by RuleID+1
}

func newWorker(s *Search, id int) *worker {
	w := &worker{id: id, search: s, batch: 1}
	w.host.worker = w
	w.store = &s.paths
	// Small slices get spare capacity, so that no two threads' share a line.
	w.counts.pruned = make([]int64, len(s.rules), len(s.rules)+32)
	w.stack, w.moves = make([]branch, 0, 256), make([]Move, 0, 64)
	w.visits = make([]int64, 0, 64)
	w.node = Node{
		worker:   w,
		pruned:   w.counts.pruned,
		children: make([]branch, 0, 64),
	}
	if w.meter.spent = make([]atomic.Int64, len(s.rules)); s.config.Observe == nil {
		w.unseen = math.MaxInt64
	}
	w.shown = shown{use: WaitingForWork, floor: Infinity, counts: counts{pruned: make([]int64, len(s.rules))}}
	return w
}

// run is a thread's whole life. The first thread of a search also prepares it.
func (w *worker) run(prepare bool) {
	defer w.search.goroutines.Done()
	// Left free, a goroutine changes its system thread at each preemption, and often lands
	// on the busy core. Threads beyond the cores take turns anyway, and do so faster free.
	if w.id < runtime.NumCPU() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	defer w.failOnPanic()
	if prepare {
		w.prepare()
	}
	for {
		switch {
		case w.chosen:
			w.chosen = false
			w.expandNext()
			w.raise(signalSpent)
		case w.signals.Load() != 0:
			if !w.attend() {
				return
			}
		case !w.advance():
			w.fetch()
		case w.credit == 0:
			w.askForCredit()
		default:
			w.expandNext()
		}
	}
}

// failOnPanic is deferred. What the thread held stays open, under the floor
// that it last showed.
func (w *worker) failOnPanic() {
	if cause := recover(); cause != nil {
		w.search.fail(fmt.Errorf("thread %d panicked: %v\n%s", w.id+1, cause, debug.Stack()))
	}
}

// advance prunes stale nodes and sends to the pool those that belong there,
// until the next node is one to expand. It reports whether there is such a node.
func (w *worker) advance() bool {
	cutoff := w.search.cutoff.Load()
	for {
		if top := len(w.stack) - 1; top >= 0 {
			switch b := &w.stack[top]; {
			case b.bound >= cutoff:
				w.counts.pruned[b.rule+1]++
			case w.policy.admits(b.depth) && !w.diving:
				w.outbox = append(w.outbox, w.detach(*b))
			case len(w.outbox) > 0:
				w.deliver()
				continue
			default:
				return true
			}
			w.stack = w.stack[:top]
			continue
		}
		top := len(w.hand) - 1
		if top < 0 {
			return false
		}
		switch e := &w.hand[top]; {
		case e.bound >= cutoff:
			w.counts.pruned[e.rule+1]++
			w.release(e.link)
		case !e.pooled && w.policy.admits(e.depth) && !w.diving:
			w.outbox = append(w.outbox, *e)
		case !e.pooled && len(w.outbox) > 0:
			w.deliver()
			continue
		default:
			return true
		}
		w.popHand()
	}
}

func (w *worker) popHand() entry {
	top := len(w.hand) - 1
	e := w.hand[top]
	w.hand[top].warm = nil
	w.hand = w.hand[:top]
	return e
}

// expandNext walks to the node that advance found and expands it.
func (w *worker) expandNext() {
	n := &w.node
	w.expanding = true
	if w.unseen--; w.unseen < 0 {
		n.observed, n.found = true, Infinity
		w.meter.start(NoRule, int(w.skipped+1))
	}
	w.arrive()
	n.cutoff = w.search.cutoff.Load()
	n.dropped, n.ordered = false, false
	n.children = n.children[:0]
	w.walker.Expand(n)
	if n.observed {
		w.meter.start(NoRule, 0)
	}
	if w.interrupted {
		return // the list may be incomplete, so the node stays open for good
	}
	w.expanding = false
	w.counts.made += n.cuts
	n.cuts = 0
	w.sampleNode()
	if n.observed {
		w.tellObserver()
	}
	if n.attached != nil || len(w.warm) > 0 {
		w.keepWarm(n.attached)
		n.attached = nil
	}
	if n.dropped {
		w.counts.pruned[n.rule+1]++
		return
	}
	w.counts.expanded++
	w.credit--
	if len(n.children) > 0 {
		w.pushChildren()
	}
	if w.credit == 0 {
		w.raise(signalSpent)
	}
}

func (w *worker) arrive() {
	n := &w.node
	if top := len(w.stack) - 1; top >= 0 {
		b := w.stack[top]
		w.stack = w.stack[:top]
		n.bound, n.rule, n.warm = b.bound, b.rule, w.warmAt(int(b.depth)-1)
		w.backTo(int(b.depth) - 1)
		w.down(b.move)
		return
	}
	e := w.popHand()
	n.bound, n.rule, n.warm = e.bound, e.rule, e.warm
	if w.walker == nil {
		w.walker = w.search.model.NewWalker(&w.host)
	}
	w.jumpTo(e)
}

func (w *worker) pushChildren() {
	n := &w.node
	if !n.ordered {
		sortByBound(n.children)
	}
	depth := int32(len(w.moves) + 1)
	for i := len(n.children) - 1; i >= 0; i-- {
		b := &n.children[i]
		bound, rule := b.bound, b.rule
		if bound < n.bound {
			bound, rule = n.bound, n.rule
		}
		w.stack = append(w.stack, branch{move: b.move, bound: bound, depth: depth, rule: rule})
	}
	w.counts.made += int64(len(n.children))
	if w.owesWork && depth <= w.policy.splitDepth {
		w.raise(signalHunger)
	}
}

// sortByBound is stable. Most nodes keep a child or two, where a call to the
// library's comparison would cost more than the sort.
func sortByBound(children []branch) {
	if len(children) > 16 {
		slices.SortStableFunc(children, func(a, b branch) int { return cmp.Compare(a.bound, b.bound) })
		return
	}
	for i := 1; i < len(children); i++ {
		for j := i; j > 0 && children[j].bound < children[j-1].bound; j-- {
			children[j], children[j-1] = children[j-1], children[j]
		}
	}
}

func (w *worker) tellObserver() {
	n := &w.node
	if !n.ordered {
		sortByBound(n.children)
	}
	for _, b := range n.children {
		n.cutList = append(n.cutList, Child{Move: b.move, Bound: b.bound, Rule: b.rule})
	}
	if n.workings != nil {
		for i := range n.cutList {
			n.cutList[i].Working = n.workings[n.cutList[i].Move]
		}
	}
	w.skipped = int64(w.search.config.Observe(Expansion{
		Thread: w.id, Path: w.moves, Bound: n.bound, Rule: n.rule, Dropped: n.dropped,
		Cutoff: n.cutoff, Found: n.found, Stands: int(w.skipped + 1), Children: n.cutList,
		Working: n.working,
	}))
	n.working, n.workings = nil, nil
	w.unseen, n.observed, n.cutList = w.skipped, false, n.cutList[:0]
}
