package engine

import "time"

// A thread needs credit to expand a node. Pause, step, speed, the node limit
// and the pacing of a model's side work are all ways of rationing it, so none
// of them costs the loop over nodes anything more than one counter.

const (
	maxCredit = 4096
	// A step in a heuristic or a long node ends after this long.
	longestStep = 250 * time.Millisecond
)

// A ticket is a thread's standing with the ledger.
type ticket struct {
	granted int64     // its present credit, as it was granted
	terms   Settings  // under which it was granted
	isStep  bool      // that credit is a single step
	queuing bool      // it has a node and waits for credit
	served  int64     // when it last had a step, so that threads take turns
	due     time.Time // its turn under a speed limit, if it has booked one
}

// The ledger is the search's side of the credit.
type ledger struct {
	spent       int64 // nodes expanded on credit that has been settled
	lent        int64 // credit that threads hold
	steps       int   // asked for and not yet begun
	stepping    int   // begun and not yet finished
	stepsServed int64
	settling    int
	stepBegan   time.Time
	nextTurn    time.Time // under a speed limit
	nextRound   int64     // the node count at which side work is due, or Infinity
}

// askForCredit returns with credit, after a round of side work, or on a signal.
func (w *worker) askForCredit() {
	if w.waitForCredit() {
		w.improve()
	}
}

func (w *worker) waitForCredit() (improve bool) {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	defer w.showCounts()
	for w.signals.Load() == 0 {
		// A search that is stepped or slowed is being watched for its tree.
		if s.ledger.spent >= s.ledger.nextRound && !s.settings.Paused && s.settings.Speed == FullSpeed &&
			!s.outOfNodes() {
			s.ledger.nextRound = Infinity
			w.handOver()
			w.showActivity(Improving)
			return true
		}
		if w.credit = w.creditDue(); w.credit > 0 {
			w.ticket.granted, w.ticket.terms = w.credit, s.settings
			s.ledger.lent += w.credit
			w.showActivity(w.searchActivity())
			return false
		}
		if s.stopped == "" {
			w.queue()
		}
	}
	return false
}

func (w *worker) queue() {
	s := w.search
	w.show()
	w.ticket.queuing = true
	s.queuing++
	w.rest()
	s.queuing--
	w.ticket.queuing = false
}

func (s *Search) outOfNodes() bool {
	return s.config.Limits.Nodes > 0 && s.ledger.spent >= s.config.Limits.Nodes
}

// creditDue is how many nodes the thread may expand now.
func (w *worker) creditDue() int64 {
	s, book := w.search, &w.search.ledger
	// Credit grows with the search, so that a gap is noticed soon even when
	// nodes are slow.
	credit := min(maxCredit, 1+book.spent/32)
	if s.outOfNodes() {
		s.stop(NodeLimit)
		return 0
	}
	if limit := s.config.Limits.Nodes; limit > 0 {
		credit = min(credit, limit-book.spent-book.lent)
	}
	switch {
	case credit == 0:
		return 0
	case s.settings.Paused:
		return w.takeStep()
	case s.settings.Speed != FullSpeed:
		return w.takeTurn(credit)
	}
	return credit
}

func (w *worker) takeStep() int64 {
	s, book := w.search, &w.search.ledger
	if book.steps == 0 {
		return 0
	}
	for _, other := range s.workers {
		if other.ticket.queuing && other.ticket.served < w.ticket.served {
			s.changed.Broadcast()
			return 0
		}
	}
	book.steps--
	book.stepping++
	book.stepsServed++
	w.ticket.isStep, w.ticket.served = true, book.stepsServed
	return 1
}

// takeTurn books the next free turn under the speed limit, and grants credit
// once it has come. A turn is worth at most a fiftieth of a second.
func (w *worker) takeTurn(most int64) int64 {
	s, now := w.search, time.Now()
	credit := min(most, int64(max(1, s.settings.Speed/50)))
	if w.ticket.due.IsZero() {
		w.ticket.due = s.ledger.nextTurn
		if w.ticket.due.Before(now) {
			w.ticket.due = now
		}
		s.ledger.nextTurn = w.ticket.due.Add(time.Duration(credit) * time.Second / time.Duration(s.settings.Speed))
		time.AfterFunc(w.ticket.due.Sub(now), s.wakeOnTime)
	}
	if now.Before(w.ticket.due) {
		return 0
	}
	w.ticket.due = time.Time{}
	return credit
}

func (s *Search) cancelTurns() {
	s.ledger.nextTurn = time.Time{}
	for _, w := range s.workers {
		w.ticket.due = time.Time{}
	}
}

// returnCredit settles what the thread has spent and gives back the rest. The
// caller holds Search.mu.
func (w *worker) returnCredit() {
	s, t := w.search, &w.ticket
	if t.granted == 0 {
		return
	}
	s.ledger.lent -= t.granted
	s.ledger.spent += t.granted - w.credit
	if t.isStep {
		s.ledger.stepping--
		if s.settings.Paused {
			s.ledger.steps += int(w.credit) // a step that found no node passes on
		}
		s.syncClock()
		s.signalAll(signalShow) // threads at a pause point halt again
	}
	t.granted, t.isStep, w.credit = 0, false, 0
	if s.queuing > 0 {
		s.changed.Broadcast()
	}
}

// endLongStep stops a step that has reached no node in its time. The caller
// holds s.mu.
func (s *Search) endLongStep() {
	if !s.settings.Paused || s.halted() || s.ledger.settling > 0 || time.Since(s.ledger.stepBegan) < longestStep {
		return
	}
	for _, w := range s.workers {
		if w.shown.pausable {
			s.cancelSteps()
			s.signalAll(signalShow)
			return
		}
	}
}

func (s *Search) cancelSteps() {
	s.ledger.steps, s.ledger.stepping = 0, 0
	for _, w := range s.workers {
		w.ticket.isStep = false
	}
	s.syncClock()
}

// halted is true in a pause, except during a step.
func (s *Search) halted() bool {
	return s.settings.Paused && s.ledger.steps == 0 && s.ledger.stepping == 0 && s.ledger.settling == 0
}
