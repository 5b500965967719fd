package cluster

import (
	"cmp"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
)

// A dispatcher is a workerSet's record of the loans that wait for a worker. It creates them as
// workers become idle, and not in advance: a loan that is created late comes from the subtrees that
// are still large.
type dispatcher struct {
	waiting      []queuedLoan // the oldest first
	mayHaveNodes bool         // the search may have gained nodes to lend since the last attempt
	halvings     int          // of a loan's fraction of the pool, one for each loan that was too large for a message
}

type queuedLoan struct {
	loan  *engine.Loan
	nodes []byte // encoded
	since time.Duration
}

const (
	// One spare loan waits per workersPerSpare workers, in addition to those for the idle ones.
	workersPerSpare = 16
	// A worker is asked for nodes no more often than this.
	askInterval = tick
)

// localIdle returns a channel that signals when the coordinator's own threads run out of nodes.
func (w *workerSet) localIdle() <-chan struct{} {
	if w == nil {
		return nil
	}
	_, signal := w.Search.Search.Idle()
	return signal
}

// balance finds a loan for each idle worker, and nodes for the coordinator's own threads.
func (w *workerSet) balance() {
	if w == nil || w.state.Over || w.state.Paused || len(w.members) == 0 {
		return
	}
	idle := 0
	for _, m := range w.members {
		if m.State == roster.Waiting {
			idle++
		}
	}
	starved, _ := w.Search.Search.Idle()
	if wanted := idle + len(w.members)/workersPerSpare - len(w.waiting); wanted > 0 && !starved && w.mayHaveNodes {
		w.mayHaveNodes = w.dispatch(wanted)
	}
	short := idle - len(w.waiting)
	if starved && short < 0 {
		w.recall(w.waiting[0].loan)
		w.waiting = w.waiting[1:]
	} else if starved {
		short++
	}
	w.offerLoans()
	w.askForNodes(short)
}

// offerLoans prompts an idle worker to report for each waiting loan. If that is lost, the worker gets
// the loan with its next heartbeat.
func (w *workerSet) offerLoans() {
	left := len(w.waiting)
	for _, m := range w.members {
		if m.State != roster.Waiting || left == 0 {
			continue
		}
		if left--; !m.offered {
			m.offered = true
			w.prompt(m, func(u *stateUpdate) { u.Offered = true })
		}
	}
}

// prompt sends one worker the search's state, with the request that mark sets in it.
func (w *workerSet) prompt(m *member, mark func(*stateUpdate)) {
	link, update := w.coordinator.link, w.state
	update.Best = nil
	mark(&update)
	link.notify(link.subjectFor(m.id), update)
}

// dispatch queues up to count loans, and reports whether it found that many.
func (w *workerSet) dispatch(count int) bool {
	if !w.coordinator.link.IsConnected() {
		return false
	}
	loans := w.Search.Search.Lend(count, 1/float64(2*(len(w.members)+1)<<w.halvings))
	for _, loan := range loans {
		nodes := encodeNodes(loan.Nodes(), maxPayload)
		if nodes == nil {
			w.halvings = min(w.halvings+1, 20)
			w.recall(loan)
			count++
			continue
		}
		w.waiting = append(w.waiting, queuedLoan{loan, nodes, w.clock})
	}
	return len(loans) == count
}

// askForNodes asks the workers that have gone longest without returning any, as their loans are
// likely the largest.
func (w *workerSet) askForNodes(count int) {
	if count <= 0 {
		return
	}
	busy := slices.DeleteFunc(slices.Clone(w.members), func(m *member) bool { return m.loan == nil })
	slices.SortFunc(busy, func(a, b *member) int { return cmp.Compare(a.asked, b.asked) })
	for _, m := range busy {
		if w.clock-m.asked < askInterval && m.askedSinceGrant {
			count-- // its reply is on the way, or it has none
		}
	}
	for _, m := range busy[:min(max(count, 0), len(busy))] {
		if w.clock-m.asked >= askInterval {
			m.asked, m.askedSinceGrant = w.clock, true
			w.prompt(m, func(u *stateUpdate) { u.Asked = true }) // if this is lost, it is asked again
		}
	}
}

// grant gives the oldest waiting loan to a worker that has none, and returns its nodes, or nil.
func (w *workerSet) grant(m *member) []byte {
	if len(w.waiting) == 0 || m.loan != nil {
		return nil
	}
	next := w.waiting[0]
	m.loan, m.asked, m.askedSinceGrant = next.loan, w.clock, false
	w.waiting = slices.Delete(w.waiting, 0, 1)
	return next.nodes
}

// recall returns a loan's nodes to the search.
func (w *workerSet) recall(loan *engine.Loan) {
	_ = w.Search.Search.Renew(loan, nil, loan.Nodes()) // the search has accepted these nodes before
	w.mayHaveNodes = true
}

// recallUnclaimed takes back the loans that no worker has taken in time, as when the worker that
// they were meant for has died.
func (w *workerSet) recallUnclaimed() {
	for len(w.waiting) > 0 && w.clock-w.waiting[0].since > 4*w.invitation.Heartbeat {
		w.recall(w.waiting[0].loan)
		w.waiting = w.waiting[1:]
	}
}

func (w *workerSet) recallAll() {
	if w == nil {
		return
	}
	for len(w.members) > 0 {
		w.drop(w.members[0])
	}
	for _, part := range w.waiting {
		w.recall(part.loan)
	}
	w.waiting = nil
}
