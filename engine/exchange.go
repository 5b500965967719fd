package engine

import (
	"slices"
	"time"
)

const (
	// Fast nodes leave the pool in batches, sized so that a thread comes back
	// for the lock about this often.
	fetchInterval = 50 * time.Microsecond
	maxBatch      = 64
	// A master that has set this many nodes aside dives instead. That happens
	// only when the depth is raised under a full pool.
	maxSetAside = 1 << 14
)

// deliver moves the outbox to the pool.
func (w *worker) deliver() {
	w.search.mu.Lock()
	defer w.search.mu.Unlock()
	w.flush()
	w.showCounts()
}

// flush moves the outbox to the pool, and keeps in hand what does not fit. The
// caller holds Search.mu.
func (w *worker) flush() {
	if len(w.outbox) == 0 {
		return
	}
	s := w.search
	if w.policy.poolsEveryChild() {
		// Should the pool fill, it is the best children that the thread dives on.
		slices.Reverse(w.outbox)
	}
	sent := 0
	for ; sent < len(w.outbox) && s.pool.room(s.policy.capacity) > 0; sent++ {
		s.pool.push(w.outbox[sent])
	}
	if sent > 0 && s.starving > 0 {
		s.changed.Broadcast()
	}
	if left := w.outbox[sent:]; len(left) > 0 {
		w.overflow(left)
	}
	clear(w.outbox)
	w.outbox = w.outbox[:0]
	w.showActivity(w.searchActivity())
}

// overflow deals with the nodes that a full pool refused.
func (w *worker) overflow(left []entry) {
	s := w.search
	s.notePoolFull()
	w.setStackAside()
	if !w.policy.poolsEveryChild() {
		slices.Reverse(left)
	}
	w.hand = append(w.hand, left...)
	if w.policy.strategy != Pool || len(w.hand) > maxSetAside || s.pool.size == 0 {
		w.diving = true
		return
	}
	// The master makes room by exploring the pool's best node itself, and goes
	// back to generating afterwards (Chung, Flynn and Sang 2012).
	best := s.pool.take(Pool, s.cutoff.Load())
	if s.pool.room(s.policy.capacity) > 0 {
		s.pool.push(w.popHand())
	}
	w.hand = append(w.hand, best)
	w.shown.floor = min(w.shown.floor, best.bound)
}

// setStackAside moves the stack into the hand, keeping its order.
func (w *worker) setStackAside() {
	for _, b := range w.stack {
		w.hand = append(w.hand, w.detach(b))
	}
	w.stack = w.stack[:0]
}

// fetch finds work for a thread that has none. It also returns, with none, when
// the thread has been signalled or has helped with a loop.
func (w *worker) fetch() {
	if l := w.fetchOrWait(); l != nil {
		w.help(l)
	}
}

func (w *worker) fetchOrWait() *loop {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	defer w.show()
	if w.flush(); len(w.hand) > 0 {
		return nil
	}
	for w.signals.Load() == 0 {
		if !w.onStandby() && w.takeWork() {
			return nil
		}
		w.letGo()
		if s.prepared && s.holders == 0 && s.pool.size == 0 && len(s.loose) == 0 {
			s.stop(Finished)
			break
		}
		if w.onStandby() {
			w.showActivity(Waiting)
			w.rest()
			continue
		}
		if l := w.joinLoop(false); l != nil {
			return l
		}
		w.starve()
	}
	return nil
}

// takeWork fills an empty hand, if there is anything to fill it with.
func (w *worker) takeWork() bool {
	s := w.search
	switch {
	case len(s.loose) > 0:
		w.hand, s.loose = s.loose, w.hand
		s.looseFloor = Infinity
	case s.pool.size > 0:
		w.sizeBatch()
		cutoff := s.cutoff.Load()
		for range max(1, min(w.batch, s.pool.size/(4*s.settings.Threads))) {
			w.hand = append(w.hand, s.pool.take(s.policy.strategy, cutoff))
		}
		slices.Reverse(w.hand)
	default:
		return false
	}
	s.pool.liftMemoryCap()
	// A pool that is nearly full would only trade one node for another.
	capacity := min(s.policy.capacity, s.pool.memoryCap)
	w.diving = w.policy.poolsEveryChild() && s.pool.room(capacity) <= capacity/16
	w.owesWork = s.starving > 0
	if !w.holding {
		w.holding = true
		s.holders++
	}
	w.showActivity(w.searchActivity())
	return true
}

// sizeBatch leaves a single thread at one node a time, in the strategy's exact order.
func (w *worker) sizeBatch() {
	if w.search.settings.Threads == 1 {
		w.batch = 1
		return
	}
	now := time.Now()
	if now.Sub(w.lastFetch) < fetchInterval {
		w.batch = min(2*w.batch, maxBatch)
	} else {
		w.batch = max(w.batch/2, 1)
	}
	w.lastFetch = now
}

// letGo records that the thread holds no open node.
func (w *worker) letGo() {
	w.returnCredit()
	if w.holding {
		w.holding = false
		w.search.holders--
	}
	w.show()
}

// starve asks the busy threads for work, and waits for any change.
func (w *worker) starve() {
	s := w.search
	w.showActivity(Waiting)
	s.starving++
	wake := false
	for _, other := range s.workers {
		// A thread that owes work already looks for some after every node.
		if other.holding && !other.owesWork && s.policy.splitDepth > 0 {
			wake = other.signals.Or(signalHunger)&signalHunger == 0 && other.ticket.queuing || wake
		}
	}
	if wake {
		s.changed.Broadcast()
	}
	w.starving = true
	w.rest()
	w.starving = false
	s.starving--
}

// donate gives a starving thread the oldest node that this one holds, which is
// the root of its largest subtree. The caller holds Search.mu.
func (w *worker) donate() {
	s := w.search
	w.owesWork = false
	wanted := s.starving > s.pool.size || s.starving > 0 && w.policy.depthFirst()
	if !wanted {
		return
	}
	switch {
	case w.held() < 2 || s.pool.room(s.policy.capacity) <= 0:
		w.owesWork = true
	case len(w.hand) > 0 && w.hand[0].depth <= w.policy.splitDepth:
		s.pool.push(w.hand[0])
		w.hand = slices.Delete(w.hand, 0, 1)
	case len(w.stack) > 0 && w.stack[0].depth <= w.policy.splitDepth:
		best := 0
		for best+1 < len(w.stack) && w.stack[best+1].depth == w.stack[0].depth {
			best++
		}
		s.pool.push(w.detach(w.stack[best]))
		w.stack = slices.Delete(w.stack, best, best+1)
	default:
		w.owesWork = true
	}
	if !w.owesWork {
		s.changed.Broadcast()
	}
}

// poolEverything applies a strategy that pools every child to the nodes that
// the thread already holds, so that the change shows at once.
func (w *worker) poolEverything() {
	w.setStackAside()
	w.hand = slices.DeleteFunc(w.hand, func(e entry) bool {
		if w.policy.admits(e.depth) {
			w.outbox = append(w.outbox, e)
		}
		return w.policy.admits(e.depth)
	})
	slices.Reverse(w.outbox)
}

// handOver leaves all of the thread's nodes for the next thread that needs
// work. They bypass the pool, whose depth and capacity may not allow them. The
// caller holds Search.mu.
func (w *worker) handOver() {
	s := w.search
	w.flush()
	w.setStackAside()
	for _, e := range w.hand {
		s.looseFloor = min(s.looseFloor, e.bound)
	}
	if len(w.hand) > 0 {
		s.loose = append(s.loose, w.hand...)
		s.changed.Broadcast()
	}
	clear(w.hand)
	w.hand = w.hand[:0]
	w.letGo()
}
