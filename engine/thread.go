package engine

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// A thread expands nodes on a goroutine of its own. Other goroutines send it signals, and
// use the fields that the lock guards. They touch its nodes only while it rests.
type thread struct {
	_           cacheLines
	signals     atomic.Uint32
	quota       quota
	local       localNodes
	counts      counts
	observer    observer
	timer       ruleTimer
	sampler     nodeSampler
	interrupted bool // the model has been told to stop

	id     int
	name   string // for an error
	search *Search
	host   Host

	// Guarded by Search.mu. Only the thread itself writes load.owesWork, so it may read that freely.
	alive   bool
	resting restReason
	woken   atomic.Bool // it rests, but not for long
	wakeUp  sync.Cond
	load    load
	report  report
	_       cacheLines
}

func newThread(s *Search, id int) *thread {
	rules := len(s.rules.list)
	t := &thread{id: id, search: s, observer: newObserver(s.config.Observe), load: load{batch: 1}}
	t.host.thread, t.name = t, fmt.Sprintf("thread %d", id+1)
	// Small slices get spare capacity, so that no two threads' share a cache line.
	t.counts.pruned = make([]int64, rules, rules+32)
	t.local.stack, t.local.moves = make([]branch, 0, 256), make([]Move, 0, 64)
	t.local.store, t.local.observePruning = &s.paths, s.config.ObservePruning
	t.local.node = Node{thread: t, pruned: t.counts.pruned, children: make([]branch, 0, 64)}
	t.sampler = nodeSampler{visits: make([]int64, 0, 64), sample: &s.stats.tree.sample}
	t.timer.spent = make([]atomic.Int64, rules)
	t.report.floor, t.report.pruned = Infinity, make([]int64, rules)
	t.report.times.clock = &s.pause.clock
	t.wakeUp.L, t.local.own.pool, t.local.own.other = &s.mu, newPool(&s.paths), id
	t.local.own.takenFloor.Store(Infinity)
	return t
}

// run is a thread's whole life. The first thread of a search also prepares it. After a
// panic, what the thread held stays open, under the least bound that it last published.
func (t *thread) run(prepare bool) {
	// Left free, a goroutine changes its system thread at each preemption, and often lands
	// on the busy core. Threads beyond the cores take turns anyway, and do so faster free.
	if t.id < runtime.NumCPU() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	defer t.search.failOnPanic(t.name)
	if prepare {
		t.host.prepare()
	}
	for {
		if t.signals.Load() != 0 {
			if !t.attend() {
				return
			}
			continue
		}
		cutoff := t.search.incumbent.cutoff()
		next := t.local.advance(cutoff, t.counts.pruned)
		switch {
		case next == mustFetch && t.local.own.active && t.local.cycle(&t.search.team.pools, cutoff):
		case next == mustFetch:
			t.host.help(t.fetch())
		case next == mustDeliver:
			t.deliver()
		case t.quota.left > 0:
			t.expand()
		default:
			if roundIsDue := t.waitForQuota(); roundIsDue {
				t.host.improve()
			}
		}
	}
}

// expand walks to the next node and expands it. This is the hot path: it takes no lock
// and allocates nothing.
func (t *thread) expand() {
	local, n := &t.local, &t.local.node
	local.expanding = true
	if t.observer.wantsNext() {
		n.observed, n.worked, n.found = true, t.search.workings.Load(), Infinity
		t.timer.start(NoRule, t.observer.stands())
	}
	local.arrive(&t.host)
	n.cutoff = t.search.incumbent.cutoff()
	n.dropped, n.ordered, n.children = false, false, n.children[:0]
	local.walker.Expand(n)
	if n.observed {
		t.timer.stop()
	}
	if t.interrupted {
		if local.observePruning != nil { // no observer will hear of them
			n.takeBackCuts()
		}
		return // the list of children may be incomplete, so the node stays open for good
	}
	local.expanding = false
	t.counts.made += n.cuts
	n.cuts = 0
	t.sampler.visit(n, len(local.moves))
	if n.observed {
		t.observer.tell(t.id, local.moves, n)
	}
	if n.attached != nil || len(local.warm) > 0 {
		local.keepWarm(n.attached)
		n.attached = nil
	}
	if n.dropped {
		t.counts.pruned[n.rule+1]++
		return
	}
	t.counts.expanded++
	if len(n.children) > 0 {
		t.counts.made += int64(len(n.children))
		local.pushChildren()
		if t.load.owesWork && local.childrenCanLeave() {
			t.raise(signalIdle)
		}
	}
	t.quota.left--
	if t.quota.left == 0 {
		t.raise(signalSpent)
	}
}

// deliver takes the lock, and moves the outgoing nodes to the pool.
func (t *thread) deliver() {
	t.lock()
	defer t.unlock()
	t.search.balancer.flush(t)
	t.publishCounts()
}

// fetch takes the lock, and finds nodes for a thread that has none, waiting if it must. It
// also returns without any on a signal, or with a parallel loop that it has joined.
func (t *thread) fetch() *loop {
	s := t.search
	t.lock()
	defer t.unlock()
	defer t.publish()
	s.balancer.flush(t)
	s.balancer.withdraw(t)
	if len(t.local.queue) > 0 {
		return nil
	}
	for t.signals.Load() == 0 {
		standby := s.team.onStandby(t)
		if !standby && !s.team.onlyHelps(t) && s.balancer.assign(t) {
			return nil
		}
		t.letGo()
		if s.life.prepared && s.balancer.exhausted() && s.runOut() {
			s.stop(Finished)
			return nil
		}
		if standby {
			t.report.times.setActivity(Waiting)
			s.team.rest(t, forChange)
			continue
		}
		if l := s.loops.join(t, anyLoop); l != nil {
			return l
		}
		t.report.times.setActivity(Waiting)
		if s.team.onlyHelps(t) {
			s.team.rest(t, forLoop)
			continue
		}
		s.balancer.askForWork()
		s.team.rest(t, forWork)
	}
	return nil
}

// waitForQuota takes the lock, and waits until the thread may expand its next node, or has a
// signal. If a round of the model's Improve is due first, it gives its nodes away for that.
func (t *thread) waitForQuota() (roundIsDue bool) {
	s := t.search
	t.lock()
	defer t.unlock()
	defer t.publishCounts()
	for t.signals.Load() == 0 {
		if s.budget.exhausted() {
			s.stop(NodeLimit)
			return false
		}
		if s.budget.roundIsDue() && !s.settings.watched() {
			s.budget.claimRound()
			t.handOver()
			t.report.times.setActivity(Improving)
			return true
		}
		if granted := s.budget.grant(t, s); granted {
			t.report.times.setActivity(t.activity())
			return false
		}
		t.publish()
		s.team.rest(t, forQuota)
	}
	return false
}

// attend answers the signals between two nodes. It reports whether the thread goes on.
func (t *thread) attend() bool {
	// A chosen node comes before any answer, which might give it away.
	if t.signals.Load()&signalChosen != 0 {
		t.signals.And(^signalChosen)
		t.expand()
		t.raise(signalSpent)
	}
	l, goOn := t.answerBetweenNodes()
	t.host.help(l)
	return goOn
}

// answerBetweenNodes takes the lock. It returns a parallel loop if the thread has joined one.
func (t *thread) answerBetweenNodes() (l *loop, goOn bool) {
	s := t.search
	t.lock()
	defer t.unlock()
	for s.pause.copying > 0 {
		s.team.rest(t, forChange)
	}
	signals := t.signals.Swap(0)
	t.report.times.unmark()
	t.answer(signals)
	t.report.inLongWork = false
	if signals&signalSpent != 0 || s.settings != t.quota.settings || s.life.stopped != "" {
		s.budget.settle(t, s)
	}
	if signals&signalSpent != 0 {
		t.checkGap()
	}
	switch {
	case s.life.stopped != "":
		t.publish()
		t.report.times.setActivity(Waiting)
		t.resting = forChange // for good
		return nil, false
	case t.id >= s.settings.Threads:
		s.balancer.shareOwn(t)
		t.handOver()
		s.team.retire(t)
		return nil, false
	case s.team.onStandby(t):
		t.handOver()
		return nil, true
	}
	return s.loops.join(t, urgentLoop), true
}

// answer does what can be done in the middle of a node as well as between two.
func (t *thread) answer(signals signal) {
	s := t.search
	t.host.excused = s.team.onStandby(t)
	s.balancer.rebalance(t, signals&(signalIdle|signalSettings) != 0)
	if signals&(signalPublish|signalSettings) != 0 {
		t.publish()
	} else {
		t.publishCounts()
	}
}

// handOver leaves all of the thread's nodes to the next thread that needs work.
func (t *thread) handOver() {
	t.search.balancer.unassign(t)
	t.letGo()
}

// letGo records that the thread holds no open node.
func (t *thread) letGo() {
	t.search.budget.settle(t, t.search)
	t.search.balancer.setBusy(t, false)
	t.local.own.active = false // until it has nodes again
	t.publish()
}

// checkGap stops the search if the model's bound has met the incumbent, or the gap is
// small enough. Threads call it at points that do not depend on the clock, so one thread
// always stops at the same node.
func (t *thread) checkGap() {
	s := t.search
	if s.bound.proved >= s.incumbent.cutoff() {
		s.stop(Finished)
	} else if s.config.Limits.Gap > 0 {
		t.publish()
		s.stopWithinGap()
	}
}

// activity is the thread's part in the search, to judge by its next node.
func (t *thread) activity() Activity {
	switch {
	case !t.load.busy:
		return Waiting
	case t.local.generating():
		return Generating
	}
	return Exploring
}

// publishCounts is the cheap part of publish: it costs O(rules).
func (t *thread) publishCounts() { t.report.setCounts(&t.counts, &t.local) }

// publish brings all that snapshots see up to date. It costs O(nodes held).
func (t *thread) publish() {
	t.publishCounts()
	t.report.setNodes(&t.local, &t.search.stats.tree.sizes, t.search.settings.watched())
}

func (t *thread) raise(signals signal) { t.signals.Or(signals) }

// lock takes the search's lock. Only a thread that finds it held reads the clock.
func (t *thread) lock() {
	if !t.search.mu.TryLock() {
		t.report.times.waitFor(&t.search.mu)
	}
}

func (t *thread) unlock() { t.search.mu.Unlock() }
