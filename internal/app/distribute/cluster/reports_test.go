package cluster

import (
	"cmp"
	"crypto/rand"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// A manualCrew is driven by the test and not by a coordinator's goroutine, and its search is paused. So nothing
// happens between two calls.
type manualCrew struct {
	*workerSet
	t      *testing.T
	search *engine.Search
}

const testWorker = "WORKER"

// newManualCrew has one worker, and a search with several open nodes.
func newManualCrew(t *testing.T) manualCrew {
	instance := newTree(30, time.Millisecond).instance()
	model, err := instance.NewModel(models.Options{})
	check(t, err)
	config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Breadth, Paused: true}}
	search, err := engine.Start(model, config)
	check(t, err)
	t.Cleanup(search.Stop)
	for range 4 {
		search.Step()
		search.Settle()
	}
	spread := Search{Instance: instance, Model: model, Config: config, Search: search}
	c := manualCrew{newWorkerSet(openLab(t, Config{}).Coordinator, spread), t, search}
	c.join()
	return c
}

func (c manualCrew) join() {
	request := joinRequest{
		protocolVersion, access.Version, testWorker, "far", 1, fingerprint.Of(c.Instance), rand.Text(),
	}
	first, refusal := c.admit(request, access.Version)
	if repeat, _ := c.admit(request, access.Version); refusal != "" || repeat.Membership != first.Membership {
		c.t.Fatalf("%s: %+v, and then %+v", refusal, first, repeat)
	}
}

// queueLoan lends some nodes, for the next report of an idle worker to take.
func (c manualCrew) queueLoan() {
	if !c.dispatch(1) {
		c.t.Fatal("there is no node to lend")
	}
}

// takeLoan queues a loan, and sends a report that asks for it.
func (c manualCrew) takeLoan(r report) reportReply {
	c.queueLoan()
	return c.send(r)
}

func (c manualCrew) send(r report) reportReply {
	r.Session, r.Worker, r.Objective, r.Ready = c.invitation.Session, testWorker, engine.Infinity, true
	r.Membership = cmp.Or(r.Membership, c.lastMembership)
	return c.handleReport(&r)
}

// elapse advances the worker set's clock and calls its tick.
func (c manualCrew) elapse(span time.Duration) {
	c.clock += span
	c.tick()
}

// A worker repeats a report whose answer was lost.
func TestARepeatedReportIsAppliedOnce(t *testing.T) {
	c := newManualCrew(t)
	first, repeat := c.takeLoan(report{Number: 1}), c.send(report{Number: 1})
	if first.Loan == nil || repeat.Loan == nil {
		t.Fatal("the replies to a report and to its repeat must both have the loan, or nobody searches it")
	}
	before := c.search.Snapshot()
	back := report{Number: 2, Nodes: 10, Back: [][]byte{encodeNodes(c.members[0].loan.Nodes(), maxPayload)}}
	c.send(back)
	once := c.search.Snapshot()
	c.send(back)
	if twice := c.search.Snapshot(); once.Open <= before.Open || twice.Open != once.Open || twice.Nodes != once.Nodes {
		t.Errorf("%d open nodes, %d after the report and %d after its repeat", before.Open, once.Open, twice.Open)
	}

	done := report{Number: 3, Nodes: 15, Done: true}
	c.send(done)
	c.takeLoan(report{Number: 4, Nodes: 15})
	if c.send(done); len(c.members) != 1 || c.members[0].loan == nil {
		t.Error("a late copy of a report has closed the worker's next part")
	}
	if counted := c.search.Snapshot().Nodes - before.Nodes; counted != 15 {
		t.Errorf("%d of the worker's 15 nodes were counted", counted)
	}
}

func TestAReportOfAnotherSessionIsIgnored(t *testing.T) {
	c := newManualCrew(t)
	c.takeLoan(report{Number: 1})
	stale := report{Session: "earlier", Worker: testWorker, Number: 9, Objective: engine.Infinity, Done: true}
	if !c.handleReport(&stale).Unknown || c.members[0].loan == nil {
		t.Error("a report of an earlier search has closed a part of this one")
	}
}

// After a failover, a report may arrive long after it was sent.
func TestAReportFromBeforeAWorkerRejoinedIsIgnored(t *testing.T) {
	c := newManualCrew(t)
	stale := report{Membership: c.lastMembership, Number: 9, Done: true}
	c.join()
	if c.takeLoan(report{Number: 1}); !c.send(stale).Unknown || c.members[0].loan == nil {
		t.Error("the report has closed a loan that it was not about")
	}
}

func TestAWorkerHoldsOnePartAtATime(t *testing.T) {
	c := newManualCrew(t)
	c.takeLoan(report{Number: 1})
	if c.takeLoan(report{Number: 2}).Loan != nil {
		t.Error("a second part has replaced the first, which nobody would finish")
	}
}

func TestAnAbandonedPartReturnsToTheSearch(t *testing.T) {
	claim := func(c manualCrew) { c.send(report{Number: 1}) }
	for name, abandon := range map[string]func(manualCrew){
		"unclaimed":          func(c manualCrew) { c.elapse(5 * c.invitation.Heartbeat) },
		"worker is silent":   func(c manualCrew) { claim(c); c.elapse(2 * DefaultTimeout) },
		"worker joins again": func(c manualCrew) { claim(c); c.join() },
		"worker leaves":      func(c manualCrew) { claim(c); c.send(report{Number: 2, Leaving: true}) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newManualCrew(t)
			before := c.search.Snapshot().Open
			c.queueLoan()
			loan := c.waiting[0].loan
			abandon(c)
			if after := c.search.Snapshot().Open; after != before {
				t.Errorf("%d of %d open nodes remain", after, before)
			}
			if c.search.Renew(loan, nil, nil) == nil {
				t.Error("the part is still lent")
			}
		})
	}
}

func TestAWorkerHasNoRateOnceTheSearchPausesOrEnds(t *testing.T) {
	c := newManualCrew(t)
	var reports int64
	setPaused := func(paused bool) {
		check(t, c.search.Set(engine.Settings{Threads: 1, Strategy: engine.Breadth, Paused: paused}))
		c.elapse(0)
	}
	for _, halt := range []func(){func() { setPaused(true) }, func() { c.search.Stop(); <-c.search.Done() }} {
		setPaused(false)
		reports++
		c.send(report{Number: reports, Nodes: 1000 * reports})
		if c.elapse(time.Second); c.machines()[0].Rate == 0 {
			t.Fatal("a worker that expands nodes has no rate")
		}
		halt()
		if c.elapse(0); c.machines()[0].Rate != 0 {
			t.Errorf("the rate is %.0f with %+v", c.machines()[0].Rate, c.state)
		}
	}
}
