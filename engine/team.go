package engine

import (
	"sync"
	"sync/atomic"
)

// A signal asks a thread to look up from its work. It checks for one before
// each node and at each pause point, at the cost of one load.
type signal = uint32

const (
	signalPublish  signal = 1 << iota // bring what snapshots see up to date
	signalSettings                    // the settings have changed, or the search stops
	signalIdle                        // another thread has no work
	signalHelp                        // a parallel loop wants every thread
	signalSpent                       // its own quota has run out
	signalChosen                      // its next node was chosen by the user
	signalLater                       // something is left to do at the end of the node
)

// A restReason says what a thread waits for.
type restReason int

const (
	running    restReason = iota
	forWork               // it is idle, between nodes
	forLoop               // it is between nodes, and takes none; see [Host.ExpandOneAtATime]
	forHelpers            // in its own parallel loop
	forQuota              // it has a node that it may not yet expand
	forChange             // anything else, perhaps in the middle of a node
)

// A team is the threads of a search. The threads with the lowest numbers are the ones
// that the settings ask for; a thread above them retires when it is next between nodes.
// It stays in the list, with its counts, and comes back to life if the team grows again.
type team struct {
	_    cacheLines
	size atomic.Int32 // as the settings ask; models read it without the lock
	_    cacheLines

	cores      int // that the threads can run on
	threads    []*thread
	oneAtATime bool               // only the first thread takes nodes
	retiring   int                // threads above the size that still run
	resting    [forChange + 1]int // how many wait, by reason
	pools      ownPools
	goroutines sync.WaitGroup
}

// resize starts the threads that are missing.
func (m *team) resize(size int, s *Search) {
	m.size.Store(int32(size))
	first := len(m.threads) == 0
	for len(m.threads) < size {
		t := newThread(s, len(m.threads))
		m.threads = append(m.threads, t)
		m.pools.add(&t.local.own)
	}
	m.retiring = 0
	for id, t := range m.threads {
		switch {
		case t.alive && id >= size:
			m.retiring++
		case !t.alive && id < size:
			prepare := first && id == 0
			t.alive = true
			t.report.times.start()
			if prepare {
				t.report.times.setActivity(Preparing)
			}
			t.raise(signalSettings)
			m.goroutines.Go(func() { t.run(prepare) })
		}
	}
}

// onStandby is true of as many threads as have yet to retire. Those may be in a
// long node or a heuristic; standing by for them makes the count hold at once.
func (m *team) onStandby(t *thread) bool { return t.id >= int(m.size.Load())-m.retiring }

// onlyHelps is true of a thread that takes no nodes, and is there for parallel loops.
func (m *team) onlyHelps(t *thread) bool { return m.oneAtATime && t.id > 0 }

// retire removes a thread that holds no node.
func (m *team) retire(t *thread) {
	t.report.times.setActivity(Waiting)
	t.report.times.stop()
	t.alive = false
	m.retiring--
	m.signalAll(signalPublish)
}

// rest lets go of the lock until the thread is woken. It then looks again at what it waits for.
// Other threads mostly end a wait sooner than a sleeper could wake, so one with a core to itself spins first.
func (m *team) rest(t *thread, reason restReason) {
	t.resting = reason
	m.resting[reason]++
	t.woken.Store(false)
	if reason != forQuota && reason != forChange && int(m.size.Load()) <= m.cores {
		t.search.mu.spinUntil(&t.woken)
	}
	if !t.woken.Load() {
		t.wakeUp.Wait()
	}
	m.resting[reason]--
	t.resting = running
}

// idle counts the threads that wait for a node, with those that are about to wake.
func (m *team) idle() int { return m.resting[forWork] }

func (m *team) wake() {
	for _, t := range m.threads {
		m.wakeThread(t)
	}
}

func (m *team) wakeThread(t *thread) {
	if t.resting != running && !t.woken.Load() {
		t.woken.Store(true)
		t.wakeUp.Signal()
	}
}

// wakeIf wakes the threads that rest for the given reason.
func (m *team) wakeIf(reason restReason) { m.wakeSome(reason, MaxThreads) }

// wakeIdle wakes one more idle thread for each of so many nodes.
func (m *team) wakeIdle(nodes int) { m.wakeSome(forWork, nodes) }

func (m *team) wakeSome(reason restReason, count int) {
	for i := 0; i < len(m.threads) && count > 0 && m.resting[reason] > 0; i++ {
		if t := m.threads[i]; t.resting == reason && !t.woken.Load() {
			m.wakeThread(t)
			count--
		}
	}
}

// signalAll reaches resting threads too.
func (m *team) signalAll(signals signal) {
	for _, t := range m.threads {
		if t.alive {
			t.raise(signals)
		}
	}
	m.wake()
}

// atRest reports whether no thread can touch its nodes while the caller holds the lock.
func (m *team) atRest() bool {
	for _, t := range m.threads {
		if t.alive && t.resting == running {
			return false
		}
	}
	return true
}

// betweenNodes reports whether every thread rests between two nodes, with nothing to answer.
func (m *team) betweenNodes() bool {
	for _, t := range m.threads {
		between := t.resting == forWork || t.resting == forLoop || t.resting == forQuota
		if t.alive && (!between || t.signals.Load() != 0) {
			return false
		}
	}
	return true
}

// leastBound is a lower bound on every node that a busy thread holds, or Infinity.
func (m *team) leastBound() int64 {
	floor := Infinity
	for _, t := range m.threads {
		if t.load.busy { // or what it published is of its own pool alone, which others may have emptied
			floor = min(floor, t.report.floor)
		}
	}
	return floor
}
