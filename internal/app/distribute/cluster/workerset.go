package cluster

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// A workerSet holds the workers of one search, and their loans. Only the coordinator's goroutine uses
// it. Its methods treat a nil workerSet as having no search.
type workerSet struct {
	Search
	coordinator *Coordinator
	invitation  joinReply   // the reply that every joining worker gets
	instance    []byte      // as JSON, once a worker has asked
	state       stateUpdate // the latest, with the best solution

	members        []*member
	lastMembership int64
	dispatcher
	unshared unsharedWork
	// clock is the time that the coordinator has been listening. It stops while the coordinator is
	// stalled, so that no worker times out because of that.
	clock    time.Duration
	lastTick time.Time
}

// A member is what the coordinator knows of one worker.
type member struct {
	roster.Machine
	id, nonce  string // from its join request
	membership int64
	loan       *engine.Loan // or nil
	lastHeard  time.Duration
	asked      time.Duration // when it was last asked for nodes, or else when its loan began
	// askedSinceGrant is true if it has been asked since its loan began.
	askedSinceGrant bool
	offered         bool // it has been offered a loan since its last report

	reported int64       // its count of nodes
	number   int64       // the sequence number of its last report
	reply    reportReply // to that report

	rateSince time.Duration
	rateNodes int64
}

func newWorkerSet(c *Coordinator, search Search) *workerSet {
	problem := search.Instance.Problem()
	native := fingerprint.IsBuiltin(search.Instance) || models.DataOf(search.Instance) != nil
	w := &workerSet{Search: search, coordinator: c, lastTick: time.Now(), invitation: joinReply{
		Session: rand.Text(), Problem: problem.Name, Instance: search.Instance.Labels().Name,
		Fingerprint: fingerprint.Of(search.Instance), Native: native, Options: search.Options,
		Rules: rulesInUse(search.Model), Threads: search.Config.Settings.Threads, Memory: search.Config.Memory,
		Heartbeat: min(250*time.Millisecond, c.config.Timeout/8),
	}}
	w.state.Session = w.invitation.Session
	w.broadcast()
	return w
}

func rulesInUse(model models.Model) (names []string) {
	for _, rule := range model.Rules() {
		if rule.Enabled {
			names = append(names, rule.Name)
		}
	}
	return names
}

func (w *workerSet) logf(format string, args ...any) {
	w.coordinator.events.add(fmt.Sprintf(format, args...), false)
}

func (w *workerSet) warnf(format string, args ...any) { w.coordinator.events.warnf(format, args...) }

func (w *workerSet) objective() int64 {
	if w.state.Best == nil {
		return engine.Infinity
	}
	return w.state.Best.Objective
}

// broadcast sends any change in the search's state to all workers. A search that is slowed for
// watching counts as paused.
func (w *workerSet) broadcast() {
	now := w.Search.Search.Snapshot()
	if w.unshared.update(now) {
		w.logf("%s. To share all of the work, add --strategy %s; or give this machine more threads",
			w.unshared.current.Why(), now.Settings.Strategy)
	}
	next := w.state
	next.Paused, next.Over = now.Settings.Paused || now.Settings.Speed != engine.FullSpeed, now.StoppedBy != ""
	if now.Objective < w.objective() {
		next.Best = &solution{now.Objective, w.Model.Pack(now.Best)}
	}
	if next != w.state {
		next.Number++
		w.state = next
		w.coordinator.link.notify(w.coordinator.link.subject(updateKind), next)
	}
}

var workerID = pattern.New(`^[A-Z2-7]+$`)

// admit handles a join request, and returns the reply or the reason for refusing.
func (w *workerSet) admit(a joinRequest, version string) (_ joinReply, refusal string) {
	const maxNameLength = 64
	name := a.Name[:min(len(a.Name), maxNameLength)]
	switch {
	case a.Version != version:
		refusal = fmt.Sprintf("it is version %s, and the coordinator is %s", textfile.Quote(a.Version), version)
	case a.Protocol != protocolVersion: // builds without a version stamp
		refusal = fmt.Sprintf("it is another version of fathom, with protocol %d where the coordinator has %d",
			a.Protocol, protocolVersion)
	case w == nil || w.state.Over:
		return joinReply{Wait: true}, ""
	case len(a.Worker) > maxNameLength || !workerID.MatchString(a.Worker) || a.Threads < 1 ||
		a.Threads > engine.MaxThreads:
		refusal = "its join request is malformed"
	case a.Fingerprint == "" && !w.invitation.Native:
		refusal = fmt.Sprintf("the search is of %s, which only its own program knows; run that with work",
			w.invitation.Instance)
	case a.Fingerprint != "" && a.Fingerprint != w.invitation.Fingerprint:
		refusal = fmt.Sprintf("its instance differs from the coordinator's %s", w.invitation.Instance)
	}
	if refusal != "" {
		if w != nil {
			w.warnf("%s was refused: %s", name, refusal)
		}
		return joinReply{}, refusal
	}
	m := w.find(a.Worker)
	if m == nil || m.nonce != a.Nonce {
		m = w.enrol(a, name)
	}
	offer := w.invitation
	offer.Membership, offer.News = m.membership, w.state
	return offer, ""
}

// enrol adds a member, in place of the same worker's earlier membership if it has one.
func (w *workerSet) enrol(a joinRequest, name string) *member {
	w.lastMembership++
	m := &member{id: a.Worker, nonce: a.Nonce, membership: w.lastMembership, lastHeard: w.clock, rateSince: w.clock}
	m.Machine = roster.Machine{Name: name, Threads: a.Threads, State: roster.Preparing}
	if before := w.find(a.Worker); before != nil {
		m.Nodes, m.Parts, m.rateNodes = before.Nodes, before.Parts, before.Nodes
		w.drop(before)
	} else {
		w.logf("%s joined, with %s", name, models.Count(a.Threads, "thread"))
	}
	w.members = append(w.members, m)
	return m
}

func (w *workerSet) find(id string) *member {
	if at := slices.IndexFunc(w.members, func(m *member) bool { return m.id == id }); at >= 0 {
		return w.members[at]
	}
	return nil
}

// drop removes a member, and takes back its loan as last reported.
func (w *workerSet) drop(m *member) {
	if m.loan != nil {
		w.recall(m.loan)
	}
	w.members = slices.DeleteFunc(w.members, func(other *member) bool { return other == m })
}

func (w *workerSet) chunk(r chunkRequest) chunk {
	if w == nil || r.Session != w.invitation.Session || !w.invitation.Native {
		return chunk{}
	}
	if m := w.find(r.Worker); m != nil { // a large instance may take longer than the timeout
		m.lastHeard = w.clock
	}
	if w.instance == nil {
		var text bytes.Buffer
		_ = instances.WriteJSON(&text, w.Instance) // a built-in instance can always be written
		w.instance = text.Bytes()
	}
	rest := w.instance[min(max(r.Offset, 0), len(w.instance)):]
	return chunk{rest[:min(len(rest), maxPayload)], len(rest) > maxPayload}
}

// handleReport processes a report and returns the reply.
func (w *workerSet) handleReport(r *report) reportReply {
	var m *member
	if w != nil && r.Session == w.invitation.Session {
		m = w.find(r.Worker)
	}
	if m == nil || r.Membership != m.membership {
		return reportReply{Unknown: true}
	}
	m.lastHeard = w.clock
	if r.Number <= m.number {
		return m.reply
	}
	if err := w.applyReport(m, r); err != nil {
		w.warnf("a report of %s was rejected, and its loan taken back: %v", m.Name, err)
		w.drop(m)
		return reportReply{Unknown: true}
	}
	m.number, m.reply, m.offered = r.Number, reportReply{News: w.state}, false
	if r.Ready && !w.state.Over {
		m.reply.Loan = w.grant(m)
	}
	if r.Objective == w.objective() {
		m.reply.News.Best = nil
	}
	switch m.State = roster.Preparing; {
	case r.Leaving:
		w.logf("%s left", m.Name)
		w.drop(m)
	case m.loan != nil:
		m.State, m.Open = roster.Searching, len(m.loan.Nodes().Nodes)
	case r.Ready:
		m.State, m.Open = roster.Waiting, 0
	}
	return m.reply
}

// applyReport applies a report to the search. The solution comes first, since it justifies what the
// worker has pruned.
func (w *workerSet) applyReport(m *member, r *report) error {
	search := w.Search.Search
	if r.Best != nil && r.Best.Objective <= w.objective() {
		if err := search.Offer(w.Model.Unpack(r.Best.Packed), m.Name); err != nil {
			return fmt.Errorf("its solution is invalid: %w", err)
		}
		w.broadcast()
	}
	switch {
	case w.state.Over:
		return nil
	case r.Objective < w.objective() && !w.isStopping():
		return errors.New("it claims an objective without a solution for it")
	case r.Nodes < m.reported || r.Nodes-m.reported > 1<<50:
		return errors.New("its count of nodes is malformed")
	}
	search.CountLentNodes(r.Nodes - m.reported)
	m.Nodes, m.reported = m.Nodes+r.Nodes-m.reported, r.Nodes
	if m.loan == nil {
		return nil
	}
	for _, data := range r.Back {
		back, err := decodeNodes(data)
		if err != nil {
			return err
		}
		if err := search.Renew(m.loan, m.loan.Nodes(), back); err != nil {
			return err
		}
		w.mayHaveNodes = true
	}
	if r.Done {
		loan := m.loan
		m.loan, m.Parts = nil, m.Parts+1
		return search.Renew(loan, nil, nil)
	}
	if r.Out == nil {
		return nil
	}
	out, err := decodeNodes(r.Out)
	if err == nil && len(out.Nodes) == 0 {
		err = errors.New("it has no nodes left, but is not done")
	}
	if err != nil {
		return err
	}
	return search.Renew(m.loan, out, nil)
}

// isStopping waits briefly for the search to end. A search that is stopping accepts no more solutions
// or loan updates.
func (w *workerSet) isStopping() bool {
	select {
	case <-w.Search.Search.Done():
		return true
	case <-time.After(10 * tick):
		return false
	}
}

// tick drops the members that have timed out.
func (w *workerSet) tick() {
	if w == nil || w.state.Over {
		return
	}
	now := time.Now()
	w.clock, w.lastTick, w.mayHaveNodes = w.clock+min(now.Sub(w.lastTick), 2*tick), now, true
	w.broadcast()
	for _, m := range slices.Clone(w.members) {
		if timeout := w.coordinator.config.Timeout; w.clock-m.lastHeard > timeout {
			w.warnf("%s has been silent for %v, so its loan is reassigned", m.Name, timeout)
			w.drop(m)
		}
		if span := w.clock - m.rateSince; span >= time.Second {
			m.Rate, m.rateSince, m.rateNodes = float64(m.Nodes-m.rateNodes)/span.Seconds(), w.clock, m.Nodes
		}
	}
	w.recallUnclaimed()
}

func (w *workerSet) machines() []roster.Machine {
	machines := make([]roster.Machine, len(w.members))
	for i, m := range w.members {
		machines[i] = m.Machine
		if w.state.Paused || w.state.Over { // the measured rate would lag, or never change again
			machines[i].Rate = 0
		}
	}
	slices.SortStableFunc(machines, func(a, b roster.Machine) int { return cmp.Compare(a.Name, b.Name) })
	return machines
}
