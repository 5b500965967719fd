package engine

// A signal asks a thread to look up from its work. It checks for one before
// each node and at each pause point, at the cost of one load.
type signal = uint32

const (
	signalShow     signal = 1 << iota // bring what snapshots see up to date
	signalSettings                    // the settings have changed, or the search stops
	signalHunger                      // another thread has no work
	signalHelp                        // a loop wants every thread
	signalSpent                       // its own credit has run out
	signalLater                       // a pause point has left some of its answer for the end of the node
)

func (w *worker) raise(signals signal) { w.signals.Or(signals) }

// signalAll reaches sleeping threads too. The caller holds s.mu.
func (s *Search) signalAll(signals signal) {
	for _, w := range s.workers {
		if w.alive {
			w.raise(signals)
		}
	}
	s.changed.Broadcast()
}

// attend answers the signals between two nodes. It reports whether the thread
// goes on.
func (w *worker) attend() bool {
	l, goOn := w.attendLocked()
	if l != nil {
		w.help(l)
	}
	return goOn
}

func (w *worker) attendLocked() (*loop, bool) {
	s := w.search
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.freezing > 0 {
		w.rest()
	}
	signals := w.signals.Swap(0)
	w.answer(signals)
	w.shown.pausable = false
	if signals&signalSpent != 0 || s.settings != w.ticket.terms || s.stopped != "" {
		w.returnCredit()
	}
	if signals&signalSpent != 0 {
		w.checkGap()
	}
	switch {
	case s.stopped != "":
		w.show()
		w.showActivity(Waiting)
		w.resting = true // for good
		return nil, false
	case w.id >= s.settings.Threads:
		w.retire()
		return nil, false
	case w.onStandby():
		w.handOver()
		return nil, true
	}
	return w.joinLoop(true), true
}

// answer does what can be done in the middle of a node as well as between two.
// The caller holds Search.mu.
func (w *worker) answer(signals signal) {
	s := w.search
	w.excused = w.onStandby()
	if w.policy != s.policy {
		w.flush()
		w.policy, w.diving = s.policy, false
		if w.policy.poolsEveryChild() {
			w.poolEverything()
		}
	}
	w.flush()
	if signals&(signalHunger|signalSettings) != 0 && w.holding {
		w.donate()
	}
	if signals&(signalShow|signalSettings) != 0 {
		w.show()
	} else {
		w.showCounts()
	}
}

// onStandby is true of as many threads as have yet to retire. Those may be in a
// long node or a heuristic; standing by for them makes the count hold at once.
func (w *worker) onStandby() bool {
	s := w.search
	return w.id >= s.settings.Threads-s.retiring
}

func (w *worker) retire() {
	w.handOver()
	w.showActivity(Waiting)
	w.shown.times = w.timeUpTo(w.search.clock.read())
	w.showUse(WaitingForWork)
	w.alive = false
	w.search.retiring--
	w.search.signalAll(signalShow)
}
