package engine

import (
	"fmt"
	"time"
)

// A Host is a model's interface to the search from one thread. Use it only on the thread that it was
// given to.
type Host struct {
	thread        *thread
	mustLeaveLoop bool // the thread count was lowered, so this thread must leave its parallel loop
}

// Thread returns this thread's index, from 0 to [MaxThreads]-1.
func (h *Host) Thread() int { return h.thread.id }

// Threads returns the current number of threads.
func (h *Host) Threads() int { return int(h.thread.search.team.size.Load()) }

// Cutoff returns the objective of the best solution (the incumbent), or [Infinity].
func (h *Host) Cutoff() int64 { return h.thread.search.incumbent.cutoff() }

// Best returns the best solution, or nil.
func (h *Host) Best() Solution {
	h.thread.lock()
	defer h.thread.unlock()
	return h.thread.search.incumbent.solution
}

// Offer proposes a solution found by the given heuristic, or by [NoRule]. The
// search keeps it if [Model.Evaluate] finds it better than the best, and fails
// if that finds it invalid.
func (h *Host) Offer(solution Solution, by RuleID) {
	t, s := h.thread, h.thread.search
	objective, err := s.model.Evaluate(solution)
	if err != nil {
		h.Fail(fmt.Errorf("the model offered an invalid solution: %w", err))
		return
	}
	t.lock()
	defer t.unlock()
	if s.incumbent.offer(solution, objective, s.rules.finder(by), &s.stats.events) {
		t.local.node.found = objective
		t.checkGap()
	}
}

// Fail ends the search with an error. The node that is being expanded stays open.
func (h *Host) Fail(err error) {
	h.thread.interrupted = true
	h.thread.search.fail(err)
}

// RaiseBound reports a lower bound on the whole problem, proved by the rule.
// It need only hold for solutions better than the best. [Infinity] proves that
// there are none.
func (h *Host) RaiseBound(bound int64, rule RuleID) {
	t := h.thread
	t.lock()
	defer t.unlock()
	if t.counter.subsearch == nil && rule != NoRule && t.search.rules.list[rule+1].Kind == Bound && bound != Infinity {
		t.search.stats.phases.addRootRound(bound, rule, t.search.pause.clock.read())
	}
	if t.search.bound.raise(bound, rule) {
		t.checkGap()
	}
}

// Enabled reports whether a rule is on now. A model calls it for the rules that it has marked as live.
func (h *Host) Enabled(rule RuleID) bool { return h.thread.search.rules.enabled[rule+1].Load() }

// CountAuxiliaryNodes reports nodes of a heuristic, or of a search within one node's bound. They count
// towards no limit. It costs an atomic addition, so call it for a batch of nodes and not for each. A
// search that can prove a bound on the whole problem belongs in [Host.RunSubsearch].
func (h *Host) CountAuxiliaryNodes(nodes int64) { h.thread.report.auxiliary.Add(nodes) }

// Charge counts this thread's time towards a rule, until the next call or the end of the engine's
// call into the model. [NoRule] stands for the tree itself. It is nearly free when the work is not
// being timed.
func (h *Host) Charge(rule RuleID) {
	if timer := &h.thread.timer; timer.weight > 0 {
		timer.start(rule, int(timer.weight))
	} else {
		timer.rule = rule
	}
}

// CountTimeAs counts this thread's time as the given use, until the next call or the end of the
// engine's call into the model. Threads that join its parallel loops count theirs likewise. It
// returns the previous use, so that one line marks a whole function:
//
//	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
//
// It takes a lock and reads the clock, so it is for work of tens of microseconds or more.
func (h *Host) CountTimeAs(use TimeUse) (before TimeUse) {
	t := h.thread
	t.lock()
	defer t.unlock()
	t.raise(signalDeferred) // the override ends with the node
	return t.report.times.mark(use)
}

// SetPhase names what this thread is doing, such as "pricing, round 212". The name lasts until the
// next call, or until the engine's call into the model returns.
func (h *Host) SetPhase(phase string) {
	t := h.thread
	t.lock()
	defer t.unlock()
	t.report.phase, t.report.phaseNode, t.report.rule = phase, t.counts.expanded, t.timer.rule
}

// Continue is a pause point, cheap enough for an inner loop. Work that can take
// more than a few milliseconds must call it. It blocks during a pause, and
// returns false once the search stops: the model should then return at once,
// and a node that it was expanding stays open.
func (h *Host) Continue() bool {
	if h.thread.signals.Load()&^signalDeferred != 0 {
		h.pausePoint()
	}
	return !h.thread.interrupted
}

// Stopping is closed once the search stops, for a model that waits for something else. It must then
// call [Host.Continue] before it returns from a node. Any goroutine may use it.
func (h *Host) Stopping() <-chan struct{} { return h.thread.search.life.stopping }

// Print adds a line of the model's own to the events. Lines beyond the first thousand are dropped, so
// that they do not displace the search's events. Any goroutine may call it.
func (h *Host) Print(line string) {
	const maxLines = 1000
	s := h.thread.search
	s.mu.Lock()
	defer s.mu.Unlock()
	events := &s.stats.events
	switch events.printed++; {
	case events.printed <= maxLines:
		events.add(Event{Kind: Printed, Text: line})
	case events.printed == maxLines+1:
		events.add(Event{Kind: Printed, Text: "(no more output shown)"})
	}
}

// Parallel calls body for each index below count, on this thread and on helper threads, each with the
// host of the thread that runs it. Index 0 runs on this thread, and the others are taken in
// increasing order. A loop inside a node recruits idle threads; one in [Model.Prepare] or
// [Improver.Improve] also recruits busy threads between two nodes.
//
// It returns false if the search is stopping, in which case some calls may have been skipped. A body
// that waits for another must call [Host.Continue] as it waits.
func (h *Host) Parallel(count int, body func(host *Host, index int)) bool {
	t, s := h.thread, h.thread.search
	l := &loop{body: body, count: int64(count), urgency: urgentLoop, rule: t.timer.rule, owner: t}
	l.subsearch, l.inNode = t.counter.subsearch, t.inNode()
	if t.local.expanding {
		l.urgency = anyLoop
	}
	l.next.Store(1)
	s.loops.add(l, &s.team)
	if count > 0 && h.Continue() {
		body(h, 0)
	}
	for more := true; more && h.Continue(); {
		more = l.runNext(h)
	}
	s.loops.remove(l, &s.team)
	return h.Continue()
}

// ExpandOneAtATime makes the first thread expand all nodes, and keeps the other threads for
// [Host.Parallel]. It is for a model that parallelises the work within a node. Call it in
// [Model.Prepare].
func (h *Host) ExpandOneAtATime() {
	h.thread.lock()
	defer h.thread.unlock()
	h.thread.search.team.oneAtATime = true
}

// Reserve counts bytes that the model is about to allocate against the memory
// cap. If they do not fit it counts nothing and returns false.
func (h *Host) Reserve(bytes int64) bool {
	memory := &h.thread.search.memory
	if !memory.reserve(bytes, memory.limit) {
		return false
	}
	memory.collectIfNeeded()
	return true
}

// Release gives back bytes that were reserved.
func (h *Host) Release(bytes int64) {
	h.thread.search.memory.charge(-bytes)
	h.thread.search.memory.garbage.Add(bytes)
}

// Memory returns the bytes that can still be reserved, and the cap.
func (h *Host) Memory() (free, limit int64) {
	memory := &h.thread.search.memory
	return max(0, memory.limit-memory.used.Load()), memory.limit
}

// The methods below are called without the lock.

// pausePoint handles pending signals in the middle of the model's work.
func (h *Host) pausePoint() {
	h.thread.lock()
	defer h.thread.unlock()
	h.waitWhileHalted()
}

// waitWhileHalted is pausePoint for a caller that holds the lock.
func (h *Host) waitWhileHalted() {
	t, s := h.thread, h.thread.search
	t.counter.recheck = true
	for {
		t.handleAnywhere(t.signals.Swap(signalDeferred))
		h.Charge(t.timer.rule) // so that long work shows before it ends
		t.report.inLongWork = true
		if s.life.stopped != "" {
			t.interrupted = true
			return
		}
		if !s.pause.halted() && s.pause.copying == 0 {
			return
		}
		s.team.wait(t, forChange)
		t.timer.since = time.Now() // paused time is not charged to any rule
	}
}

// publishBound updates the global bound from the bound of a node that is being expanded.
func (h *Host) publishBound() {
	t := h.thread
	t.lock()
	defer t.unlock()
	if n := &t.local.node; len(t.local.moves) == 0 && n.bound != Infinity {
		t.search.stats.phases.addRootRound(n.bound, n.rule, t.search.pause.clock.read())
	}
	t.publish()
	t.checkGap()
}

// timeOutsideNode starts the rule timer for work that belongs to no node.
func (h *Host) timeOutsideNode(rule RuleID) {
	if t := h.thread; t.observer.observe != nil {
		t.timer.start(rule, 1)
	} else {
		t.timer.rule = rule
	}
}

// prepare runs the model's preparation and then opens the root.
func (h *Host) prepare() {
	t, s := h.thread, h.thread.search
	h.timeOutsideNode(NoRule)
	s.model.Prepare(h)
	if err := h.replayFrontier(); err != nil {
		s.fail(err)
		return
	}
	if s.config.HeuristicOnly {
		h.improveWithoutTree()
	}
	t.timer.stop()
	t.lock()
	defer t.unlock()
	if s.config.HeuristicOnly {
		s.stop(NodeLimit)
	}
	s.openFirstNodes(t)
	t.checkGap()
	t.report.phase = ""
	t.publishCounts()
}

func (h *Host) improveWithoutTree() {
	const roundsWithoutLimit = 3
	s := h.thread.search
	improver, again := s.model.(Improver)
	for round := 0; again && (round < roundsWithoutLimit || s.config.Limits.Time > 0) && h.Continue(); round++ {
		_, again = improver.Improve(h)
	}
}

// improve runs one round of [Improver.Improve], and schedules the next.
func (h *Host) improve() {
	t, s := h.thread, h.thread.search
	h.timeOutsideNode(NoRule)
	nodes, again := s.model.(Improver).Improve(h)
	t.timer.stop()
	t.lock()
	defer t.unlock()
	t.report.phase = ""
	t.publishCounts()
	if again {
		s.budget.scheduleRound(nodes)
	}
}

// help runs iterations of the parallel loop l, which the thread has joined. l may be nil.
func (h *Host) help(l *loop) {
	if l == nil {
		return
	}
	t := h.thread
	defer l.leave(t)
	// Stop the search before leaving, or the owner would think that the loop had completed.
	defer t.search.failOnPanic(t.name)
	h.timeOutsideNode(l.rule)
	for more := true; more && h.Continue() && !h.mustLeaveLoop; {
		more = l.runNext(h)
	}
	t.timer.stop()
}
