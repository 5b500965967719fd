package engine

import (
	"slices"
	"sync/atomic"
)

// A loop is a model's parallel loop, open for other threads to join.
type loop struct {
	body    func(*Host, int)
	count   int64
	next    atomic.Int64
	urgent  bool   // threads leave their nodes for it
	rule    RuleID // that its time goes to
	owner   *worker
	helpers int // guarded by Search.mu
}

// Parallel calls body for each index below count, here and on borrowed threads,
// each with the host of the thread that runs it. Indices start in increasing
// order. A loop inside a node borrows idle threads; one in [Model.Prepare] or
// [Improver.Improve] also borrows those between two nodes.
//
// It returns false if the search is stopping, when calls may have been left out.
// A body that waits for another must call [Host.Continue] as it waits.
func (h *Host) Parallel(count int, body func(host *Host, index int)) bool {
	w := h.worker
	l := &loop{body: body, count: int64(count), urgent: !w.expanding, rule: w.meter.rule, owner: w}
	w.openLoop(l)
	for h.Continue() && l.runNext(h) {
	}
	w.closeLoop(l)
	return h.Continue()
}

func (l *loop) runNext(host *Host) bool {
	index := l.next.Add(1) - 1
	if index < l.count {
		l.body(host, int(index))
	}
	return index < l.count
}

func (w *worker) openLoop(l *loop) {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	if l.count < 2 {
		return
	}
	s.loops = append(s.loops, l)
	if l.urgent {
		s.signalAll(signalHelp)
	} else if s.starving > 0 {
		s.changed.Broadcast()
	}
}

// closeLoop waits for the helpers to finish the calls that they have begun.
func (w *worker) closeLoop(l *loop) {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	s.loops = slices.DeleteFunc(s.loops, func(open *loop) bool { return open == l })
	for l.helpers > 0 {
		w.rest()
	}
}

// joinLoop signs the thread up for the open loop with the fewest helpers, if
// there is one. The caller holds Search.mu.
func (w *worker) joinLoop(urgentOnly bool) *loop {
	var best *loop
	for _, l := range w.search.loops {
		if (l.urgent || !urgentOnly) && l.next.Load() < l.count && (best == nil || l.helpers < best.helpers) {
			best = l
		}
	}
	if best != nil {
		best.helpers++
		w.showActivity(Helping)
		w.showUse(best.owner.shown.use)
		w.shown.phase, w.shown.phaseNode = best.owner.shown.phase, w.counts.expanded
	}
	return best
}

func (w *worker) help(l *loop) {
	defer w.leaveLoop(l)
	// Stop the search before leaving, or the owner would take the loop for done.
	defer w.failOnPanic()
	w.startOutside(l.rule)
	for w.host.Continue() && !w.excused && l.runNext(&w.host) {
	}
	w.meter.start(NoRule, 0)
}

func (w *worker) leaveLoop(l *loop) {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	w.shown.phase = ""
	w.showActivity(w.searchActivity())
	if l.helpers--; l.helpers == 0 {
		s.changed.Broadcast()
	}
}
