package cluster

import (
	"crypto/rand"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/fingerprint"
)

// A puppet is a worker that says what the test tells it to.
type puppet struct {
	*link
	lab                 *lab
	id, session         string
	membership, reports int64
}

func (l *lab) join(tree unevenTree) *puppet {
	link, err := connect(l.Address(), access)
	check(l.t, err)
	l.t.Cleanup(link.Close)
	p := &puppet{link: link, lab: l, id: rand.Text()}
	var offer joinReply
	a := joinRequest{protocolVersion, access.Version, p.id, "puppet", 1, fingerprint.Of(tree.instance()), rand.Text()}
	check(l.t, link.ask(l.t.Context(), joinKind, a, &offer, patience))
	p.session, p.membership = offer.Session, offer.Membership
	return p
}

func (p *puppet) report(r report) (a reportReply) {
	p.reports++
	r.Session, r.Worker, r.Membership, r.Number = p.session, p.id, p.membership, p.reports
	if r.Objective == 0 {
		r.Objective = engine.Infinity
	}
	check(p.lab.t, p.ask(p.lab.t.Context(), reportKind, r, &a, patience))
	return a
}

func (p *puppet) takePart() {
	p.lab.await("loan", func() bool { return p.report(report{Ready: true}).Loan != nil })
}

func TestWorkersAreRefusedByName(t *testing.T) {
	tree, l := newTree(30, time.Millisecond), openLab(t, Config{})
	l.spread(tree.instance())
	for want, spoil := range map[string]func(*Worker){
		"refuses the token": func(w *Worker) { w.Token = "a wrong token" },
		`it is version "0.9", and the coordinator is 1.0`: func(w *Worker) { w.Version = "0.9" },
		"differs from the coordinator's uneven":           func(w *Worker) { w.Instance = newTree(3, 0).instance() },
		"uneven, which only its own program knows":        func(w *Worker) { w.Instance = nil },
	} {
		w := l.worker("stranger", tree.instance())
		if spoil(w); !strings.Contains(fmt.Sprint(w.Work(t.Context())), want) {
			t.Errorf("%v, want %s", w.Work(t.Context()), want)
		}
	}
	l.awaitEvent("stranger was refused")
	l.awaitEvent("authentication error")
	if all := fmt.Sprint(l.Roster()); len(l.Roster().Machines) > 0 || strings.Contains(all, access.Token) {
		t.Error(all)
	}
}

// Each bad worker holds a part, so the optimum is found only if that comes back.
func TestBadReportsAreRejectedAndTheSearchGoesOn(t *testing.T) {
	tree, l := newTree(10, 20*time.Millisecond), openLab(t, Config{Timeout: time.Second})
	l.spread(tree.instance())
	strange := &engine.Frontier{Dialect: "strange", Nodes: []engine.OpenNode{{}}}
	for want, bad := range map[string]report{
		"its solution is invalid": {Done: true, Objective: -5, Best: &solution{-5, []int32{7, 7}}},
		"without a solution":      {Done: true, Objective: -5},
		"count of nodes":          {Done: true, Nodes: -1},
		"its nodes are corrupt":   {Done: true, Back: [][]byte{[]byte("nodes")}},
		"of another tree":         {Out: encodeNodes(strange, maxPayload)},
		"but is not done":         {Out: encodeNodes(new(engine.Frontier), maxPayload)},
	} {
		p := l.join(tree)
		if p.takePart(); !p.report(bad).Unknown {
			t.Errorf("a report was accepted though %s", want)
		}
		l.awaitEvent(want)
	}
	silent := l.join(tree)
	silent.takePart()
	l.awaitEvent("has been silent")
	if !silent.report(report{Done: true}).Unknown {
		t.Error("a loan that was taken back could still be reported done")
	}

	check(t, silent.Publish(silent.subject(reportKind), signer{"another"}.sign(reportKind, report{})))
	l.awaitEvent("not signed")
	check(t, silent.Publish(silent.subject(joinKind), silent.sign(joinKind, "no application")))
	l.awaitEvent("malformed: ")
	raw, err := net.Dial("tcp", l.Address().servers[0].Host)
	check(t, err)
	defer func() { _ = raw.Close() }()
	const oversized = "CONNECT {\"auth_token\":%q}\r\nPUB %s 50000000\r\n"
	_, err = fmt.Fprintf(raw, oversized, embeddedLogin(access.Token).Token, silent.subject(reportKind))
	check(t, err)
	l.awaitEvent("maximum payload")

	l.startWorker(l.worker("sound", newTree(10, 0).instance()))
	l.awaitOptimum(tree)
}

func TestABetterSolutionReachesTheOtherWorkers(t *testing.T) {
	tree, l := newTree(30, time.Second), openLab(t, Config{}) // the coordinator finds none
	l.spread(tree.instance())
	finder, other := l.join(tree), l.join(tree)
	heard, err := other.SubscribeSync(other.subject(updateKind))
	check(t, err)
	check(t, other.Flush())
	var moves []int32
	var descend func(n treeNode) int64
	descend = func(n treeNode) int64 {
		if value, solution := tree.Value(n); solution {
			return value
		}
		for move, child := range tree.Children(n) {
			if moves = append(moves[:n.depth], int32(move)); child.depth == tree.height || tree.Children(child) != nil {
				if value := descend(child); value > 0 {
					return value
				}
			}
		}
		return 0
	}
	value := descend(tree.Root())
	finder.report(report{Objective: value, Best: &solution{value, moves}})
	message, err := heard.NextMsg(patience)
	check(t, err)
	var n stateUpdate
	if check(t, other.verify(updateKind, message.Data, &n)); n.Best == nil || n.Best.Objective != value {
		t.Errorf("%+v, want %d", n, value)
	}
}

func TestTLS(t *testing.T) {
	certFile, keyFile := newCertificate(t)
	l := openLab(t, Config{Listen: Listen{CertFile: certFile, KeyFile: keyFile}})
	wantError(t, l.worker("far", nil).Work(t.Context()), "not trusted", "--tls-ca")
	if !strings.HasPrefix(l.Address().String(), "tls://") {
		t.Error(l.Address())
	}
	l.solveWithWorker(func(w *Worker) { w.CAFile = certFile })
}
