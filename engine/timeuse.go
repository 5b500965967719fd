package engine

import "time"

// A TimeUse is a kind of work, or of waiting. Where an [Activity] tells a thread's part
// in the search, a TimeUse tells where its time goes.
type TimeUse int

// The uses of time.
const (
	Searching      TimeUse = iota // expanding nodes
	Heuristics                    // the model's work before and beside the tree, but for pricing
	Pricing                       // what the model marks so, with [Host.CountTimeAs]
	WaitingForWork                // the thread has no open node
	WaitingForLock                // another thread, or a snapshot, holds the lock on the pool
)

// TimeByUse holds a duration for each [TimeUse]. Together they are all of a thread's time.
type TimeByUse [WaitingForLock + 1]time.Duration

func (u TimeUse) String() string {
	return [...]string{"searching", "heuristics", "pricing", "waiting for work", "waiting for a lock"}[u]
}

// use is where an activity's time goes, unless the model says otherwise.
func (a Activity) use() TimeUse {
	switch a {
	case Waiting:
		return WaitingForWork
	case Preparing, Improving:
		return Heuristics
	}
	return Searching
}

// CountTimeAs counts this thread's time as the given use, until the next call or the end
// of the engine's call into the model. Threads that join its parallel loops count theirs
// likewise. It returns the use before, so that one line marks a whole function:
//
//	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
//
// It takes a lock and reads the clock, so it is for work of tens of microseconds or more.
func (h *Host) CountTimeAs(use TimeUse) (before TimeUse) {
	w := h.worker
	w.search.mu.Lock()
	defer w.search.mu.Unlock()
	before = w.shown.use
	w.showUse(use)
	return before
}

func (w *worker) showUse(use TimeUse) {
	now := w.search.clock.read()
	w.shown.uses, w.shown.useSince, w.shown.use = w.usesUpTo(now), now, use
}

func (w *worker) usesUpTo(now time.Duration) TimeByUse {
	uses := w.shown.uses
	if w.alive {
		uses[w.shown.use] += now - w.shown.useSince
	}
	return uses
}
