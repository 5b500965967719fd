package engine

import (
	"fmt"
	"time"
)

// A Host is a model's line to the search from one thread. Use it only on the
// thread that it was given to.
type Host struct{ worker *worker }

// Thread numbers this thread, from 0 to below [MaxThreads].
func (h *Host) Thread() int { return h.worker.id }

// Threads is the present number of threads.
func (h *Host) Threads() int { return int(h.worker.search.threads.Load()) }

// Cutoff is the objective of the best solution, or [Infinity].
func (h *Host) Cutoff() int64 { return h.worker.search.cutoff.Load() }

// Best returns the best solution, or nil.
func (h *Host) Best() Solution {
	s := h.worker.search
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.best.solution
}

// Offer proposes a solution found by the given heuristic, or by [NoRule]. The
// search keeps it if [Model.Evaluate] finds it better than the best, and fails
// if that finds it invalid.
func (h *Host) Offer(solution Solution, by RuleID) {
	w, s := h.worker, h.worker.search
	objective, err := s.model.Evaluate(solution)
	if err != nil {
		w.interrupted = true
		s.fail(fmt.Errorf("the model offered an invalid solution: %w", err))
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if objective >= s.cutoff.Load() {
		return
	}
	s.best = incumbent{solution: solution, foundAt: s.clock.read(), foundBy: "search"}
	if by != NoRule {
		s.best.foundBy = s.rules[by+1].Name
	}
	s.cutoff.Store(objective)
	w.node.found = objective
	s.record(Event{Kind: NewBest, Value: objective, Text: s.best.foundBy})
	w.checkGap()
}

// RaiseBound reports a lower bound on the whole problem, proved by the rule.
// It need only hold for solutions better than the best. [Infinity] proves that
// there are none.
func (h *Host) RaiseBound(bound int64, rule RuleID) {
	w, s := h.worker, h.worker.search
	s.mu.Lock()
	defer s.mu.Unlock()
	if bound > s.proved.bound {
		s.proved = proof{bound, rule}
		w.checkGap()
	}
}

// CountAuxiliaryNodes reports nodes of a search that the model runs by itself, outside
// the tree. All threads share the count, so call it for a batch of nodes and not for each.
func (h *Host) CountAuxiliaryNodes(nodes int64) { h.worker.search.auxiliary.Add(nodes) }

// SetPhase names what this thread is doing, such as "pricing, round 212". The
// name lasts until the next, or until the engine's call into the model returns.
func (h *Host) SetPhase(phase string) {
	w := h.worker
	w.search.mu.Lock()
	defer w.search.mu.Unlock()
	w.shown.phase, w.shown.phaseNode = phase, w.counts.expanded
}

// Continue is a pause point, cheap enough for an inner loop. Work that can take
// more than a few milliseconds must call it. It blocks during a pause, and
// returns false once the search stops: the model should then return at once,
// and a node that it was expanding stays open.
func (h *Host) Continue() bool {
	w := h.worker
	if w.signals.Load()&^signalLater != 0 {
		w.pausePoint()
	}
	return !w.interrupted
}

// Reserve counts bytes that the model is about to allocate against the memory
// cap. If they do not fit it counts nothing and returns false.
func (h *Host) Reserve(bytes int64) bool {
	memory := &h.worker.search.memory
	return memory.reserve(bytes, memory.limit)
}

// Release gives back bytes that were reserved.
func (h *Host) Release(bytes int64) { h.worker.search.memory.charge(-bytes) }

// Memory returns the bytes that can still be reserved, and the cap.
func (h *Host) Memory() (free, limit int64) {
	memory := &h.worker.search.memory
	return max(0, memory.limit-memory.used.Load()), memory.limit
}

func (w *worker) pausePoint() {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	for {
		signals := w.signals.Swap(signalLater)
		w.answer(signals)
		w.host.Charge(w.meter.rule) // so that long work shows before it ends
		w.shown.pausable = true
		if s.stopped != "" {
			w.interrupted = true
			return
		}
		if !s.halted() && s.freezing == 0 {
			return
		}
		w.rest()
		w.meter.since = time.Now() // a pause is no rule's time
	}
}

func (w *worker) announceBound() {
	w.search.mu.Lock()
	defer w.search.mu.Unlock()
	w.show()
	w.checkGap()
}

// prepare runs the model's preparation and then opens the root.
func (w *worker) prepare() {
	s := w.search
	w.startOutside(NoRule)
	s.model.Prepare(&w.host)
	const roundsWithoutLimit = 3
	improver, again := s.model.(Improver)
	for round := 0; s.config.HeuristicOnly && again && (round < roundsWithoutLimit || s.config.Limits.Time > 0) && w.host.Continue(); round++ {
		_, again = improver.Improve(&w.host)
	}
	w.meter.start(NoRule, 0)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.config.HeuristicOnly {
		s.stop(NodeLimit)
	}
	s.prepared = true
	w.openFirstNodes()
	w.checkGap()
	w.shown.phase = ""
	w.showCounts()
}

// improve runs one round of the model's side work, and books the next.
func (w *worker) improve() {
	s := w.search
	w.startOutside(NoRule)
	nodes, again := s.model.(Improver).Improve(&w.host)
	w.meter.start(NoRule, 0)
	s.mu.Lock()
	defer s.mu.Unlock()
	w.shown.phase = ""
	if again {
		s.ledger.nextRound = s.ledger.spent + min(max(1, nodes), Infinity-s.ledger.spent)
	}
}
