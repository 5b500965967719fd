package cluster

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// pausedBorrower holds a part, and expands none of it.
func pausedBorrower(t *testing.T, part *engine.Frontier) *borrower {
	l, instance := openLab(t, Config{}), newTree(30, 0).instance()
	model, err := instance.NewModel(models.Options{})
	check(t, err)
	s := &workerSession{Worker: l.worker("far", instance), id: testWorker}
	check(t, s.connect(t.Context()))
	t.Cleanup(s.link.Close)
	b, err := newBorrower(s, &joinReply{Session: "present"}, model)
	check(t, err)
	t.Cleanup(b.search.Stop)
	l.await("idle search", func() bool { idle, _ := b.isIdle(); return idle })
	check(t, b.applyUpdate(stateUpdate{Session: "present", Number: 1, Paused: true}))
	b.search.Settle()
	part.Dialect = b.search.Frontier().Dialect
	check(t, b.search.Borrow(part))
	b.hasLoan = true
	return b
}

func wholeTree() *engine.Frontier { return &engine.Frontier{Nodes: []engine.OpenNode{{}}} }

func TestNewsOfAnotherSessionIsIgnored(t *testing.T) {
	b := pausedBorrower(t, wholeTree())
	// The objective of another search's solution would prune this one's optimum.
	err := b.applyUpdate(stateUpdate{Session: "earlier", Number: 2, Over: true, Best: &solution{1, []int32{0}}})
	if err != nil || b.known != engine.Infinity {
		t.Errorf("%v, with the objective %d", err, b.known)
	}
}

// An unanswered report may have carried nodes that the coordinator never received.
func TestALeavingWorkerClosesItsPartOnlyIfItsLastReportWasAnswered(t *testing.T) {
	t.Parallel()
	for _, unanswered := range []bool{false, true} {
		b := pausedBorrower(t, wholeTree())
		reports, err := b.link.SubscribeSync(b.link.subject(reportKind))
		check(t, err)
		b.unanswered = unanswered
		b.leave()
		message, err := reports.NextMsg(patience)
		check(t, err)
		var r report
		if check(t, b.link.verify(reportKind, message.Data, &r)); r.Done == unanswered || (len(r.Back) > 0) != r.Done {
			t.Errorf("with unanswered %t: %+v", unanswered, r)
		}
	}
}

func TestNodesTooLargeForAMessageStayWithTheWorker(t *testing.T) {
	const nodes, depth, longMove = 1000, 200, 1 << 30
	part := new(engine.Frontier)
	for range nodes {
		var path uint32
		for range depth {
			part.Steps = append(part.Steps, engine.Step{Parent: path, Move: longMove})
			path = uint32(len(part.Steps))
		}
		part.Nodes = append(part.Nodes, engine.OpenNode{Path: path})
	}
	b := pausedBorrower(t, part)
	var r report
	b.asked = true
	if b.describeLoan(&r); len(r.Back) > 0 || b.search.Snapshot().Open != nodes {
		t.Errorf("%d loans were given back, and %d of %d nodes kept", len(r.Back), b.search.Snapshot().Open, nodes)
	}
}
