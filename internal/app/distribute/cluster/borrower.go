package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A borrower is a worker's single search, which is prepared once and then takes one loan after
// another. It holds one loan at a time, and gets the next only when the coordinator has accepted
// all its reports on the last.
type borrower struct {
	*workerSession
	joined   *joinReply
	model    models.Model
	search   *engine.Search
	settings engine.Settings

	rounded             bool // see [engine.Scale.Rounded]
	hasLoan, asked      bool
	unanswered          bool  // its last report has no reply yet
	reports, lastUpdate int64 // the sequence numbers of the last report sent, and of the last update received
	known               int64 // the objective that the coordinator is known to have
	lastRemainder       time.Time
}

const (
	// The unsearched nodes of a loan are reported once per this many heartbeats, which is all the
	// work that a crash loses.
	heartbeatsPerRemainder = 8
	// They are not reported for a loan with more nodes than this, as copying them would stall the threads.
	maxRemainderNodes = 20_000
	// A worker that is asked for nodes returns up to maxReturned subtrees, or as many batches of
	// returnedFraction of its pool.
	maxReturned, returnedFraction = 2, 0.2
)

// errRejoin ends a search that the coordinator no longer wants.
var errRejoin = errors.New("the search is over")

func newBorrower(s *workerSession, joined *joinReply, model models.Model) (*borrower, error) {
	b := &borrower{workerSession: s, joined: joined, model: model, known: engine.Infinity}
	b.settings = engine.Settings{Threads: s.Threads, Strategy: model.Preset().Strategy}
	if b.settings.Strategy.Traits().HasMaster { // whose depth is for a search from the root
		b.settings.Strategy = engine.Steal
	}
	config := engine.Config{Settings: b.settings, Memory: s.Memory, Borrows: true}
	if s.pinned == joined.Session {
		config.Settings.Threads, config.Memory = joined.Threads, joined.Memory
	}
	if best := joined.News.Best; best != nil {
		config.Start = model.Unpack(best.Packed)
	}
	var err error
	b.search, err = engine.Start(model, config)
	return b, err
}

// run returns nil when the worker should join again.
func (b *borrower) run(ctx context.Context) error {
	err := b.applyUpdate(b.joined.News)
	if err == nil {
		err = b.serve(ctx)
	}
	b.search.Stop()
	_, failure := b.search.Wait()
	if errors.Is(err, errRejoin) {
		return failure
	}
	if !errors.Is(err, errDismissed) {
		b.leave()
	}
	return errors.Join(err, failure)
}

func (b *borrower) serve(ctx context.Context) error {
	heartbeat := time.NewTicker(max(b.joined.Heartbeat, time.Millisecond))
	defer heartbeat.Stop()
	ended, ready := b.search.Done(), false
	for {
		var r report
		idle, becomesIdle := b.isIdle()
		switch {
		case idle && !ready: // the threads that it was prepared with may be the coordinator's
			ready = true
			_ = b.search.Set(b.settings)
		case idle && b.hasLoan:
			r.Done = true
		default:
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-becomesIdle:
				continue
			case <-ended:
				if ended = nil; b.search.Snapshot().StoppedBy != engine.Finished {
					return errors.New("the search of a loan failed")
				}
				continue
			case n := <-b.updates:
				if err := b.applyUpdate(n); err != nil {
					return err
				}
				if prompted := b.asked && b.hasLoan || n.Offered && !b.hasLoan; !prompted {
					continue
				}
			case <-heartbeat.C:
			}
			b.describeLoan(&r)
		}
		r.Ready = ready
		if err := b.send(ctx, &r); err != nil {
			return err
		}
	}
}

// isIdle reports whether the search is idle, or the model has proved that nothing beats the incumbent
// in any loan.
func (b *borrower) isIdle() (bool, <-chan struct{}) {
	select {
	case <-b.search.Done():
		return b.search.Snapshot().StoppedBy == engine.Finished, nil
	default:
		return b.search.Idle()
	}
}

// describeLoan adds to r the nodes to return, if the coordinator asked for some, and periodically the
// nodes that remain.
func (b *borrower) describeLoan(r *report) {
	asked := b.asked
	if b.asked = false; !b.hasLoan {
		return
	}
	if asked {
		for _, loan := range b.search.Lend(maxReturned, returnedFraction) {
			data, kept := encodeNodes(loan.Nodes(), maxPayload/2/maxReturned), loan.Nodes()
			if data != nil {
				r.Back, kept = append(r.Back, data), nil
			}
			_ = b.search.Renew(loan, nil, kept) // the nodes came from this search, so they are valid
		}
	}
	due := len(r.Back) > 0 || time.Since(b.lastRemainder) > heartbeatsPerRemainder*b.joined.Heartbeat
	if due && b.search.Snapshot().Open <= maxRemainderNodes {
		if left := b.search.Frontier(); left != nil && len(left.Nodes) > 0 {
			r.Out, b.lastRemainder = encodeNodes(left, maxPayload/2), time.Now()
		}
	}
}

// addBest adds the best solution to r. It is read last, so that it justifies the pruning of every
// node that the report omits.
func (b *borrower) addBest(r *report) {
	now := b.search.Snapshot()
	b.reports++
	r.Session, r.Worker, r.Membership, r.Number = b.joined.Session, b.id, b.joined.Membership, b.reports
	r.Nodes, r.Objective = now.TreeNodes, now.Objective
	// Where objectives are rounded, an equal one may still be better.
	if now.Objective < b.known || b.rounded && now.Best != nil && now.Objective == b.known {
		r.Best = &solution{now.Objective, b.model.Pack(now.Best)}
	}
}

// send repeats a report until it gets a reply, and starts on any loan in that.
func (b *borrower) send(ctx context.Context, r *report) error {
	b.addBest(r)
	var a reportReply
	b.unanswered = true
	if err := b.ask(ctx, reportKind, r, &a, 4*b.joined.Heartbeat); err != nil {
		return err
	}
	if a.Unknown {
		return errRejoin
	}
	b.unanswered, b.known, b.hasLoan = false, min(b.known, r.Objective), b.hasLoan && !r.Done
	if err := b.applyUpdate(a.News); err != nil || a.Loan == nil {
		return err
	}
	nodes, err := decodeNodes(a.Loan)
	if err == nil {
		err = b.search.Borrow(nodes)
	}
	b.hasLoan, b.asked, b.lastRemainder = err == nil, false, time.Now()
	return err
}

// applyUpdate applies the coordinator's state.
func (b *borrower) applyUpdate(n stateUpdate) error {
	switch {
	case n.Closed:
		return errDismissed
	case n.Session != b.joined.Session:
		return nil
	case n.Over:
		return errRejoin
	}
	if n.Best != nil && n.Best.Objective < b.known {
		if err := b.search.Offer(b.model.Unpack(n.Best.Packed), "coordinator"); err != nil {
			return err
		}
		b.known = n.Best.Objective
	}
	b.asked = b.asked || n.Asked
	if n.Number > b.lastUpdate {
		b.lastUpdate, b.settings.Paused = n.Number, n.Paused
		settings := b.search.Snapshot().Settings
		settings.Paused = n.Paused
		return b.search.Set(settings)
	}
	return nil
}

// leave returns all that is left of the loan, once the search has stopped. If the coordinator does
// not receive that, or may have missed nodes that were returned before, it falls back on the last
// report that it received.
func (b *borrower) leave() {
	r := report{Leaving: true}
	if left := b.search.Frontier(); b.hasLoan && !b.unanswered && left != nil {
		if data := encodeNodes(left, maxPayload); data != nil {
			r.Back, r.Done = [][]byte{data}, true
		}
	}
	b.addBest(&r)
	_ = b.link.ask(context.Background(), reportKind, r, new(reportReply), time.Second)
}
