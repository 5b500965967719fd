package engine

import (
	"cmp"
	"slices"
	"time"
)

// Under [Donate], work passes as in the parallel task-oriented search for assembly lines:
// when a thread is idle, each busy one offers the branch that it would have visited next,
// and goes on with its others. Once all have answered, the least bound goes to the idle
// thread by way of the pool, and the other offers go back to where they came from.

// An offerState is a thread's part in a round of offers.
type offerState int

const (
	noOffer      offerState = iota
	offerAwaited            // it has been asked, and the round waits for it
	offerMade               // its node waits for the round to end
)

// A grain keeps fast nodes from being handed over one by one, which would hold the lock more than it
// would search. It limits the depth of an offer, so that about half of the gifts last for leastGift.
// Gifts of slow nodes only lift the limit.
type grain struct {
	deepest int32
	fixed   bool // someone follows the search node by node
}

// A gift is the last node that a thread was given.
type gift struct {
	depth    int32
	at       time.Time // zero once it is done
	expanded int64     // the thread's count then
}

const leastGift, fastNode, handOverTime = 400 * time.Microsecond, 2 * time.Microsecond, 10 * time.Microsecond

// learn takes the depth of a gift that is done, and the nodes and the time that it took.
func (g *grain) learn(depth int32, nodes int64, took time.Duration) {
	switch {
	case nodes == 0 || g.fixed:
	case took < min(leastGift, handOverTime+time.Duration(nodes)*fastNode):
		g.deepest = max(1, min(g.deepest, depth)-1)
	default:
		g.deepest = min(g.deepest+1, Unlimited)
	}
}

// finishGift is for a thread that has run out of nodes.
func (b *balancer) finishGift(t *thread) {
	if last := t.load.gift; !last.at.IsZero() {
		b.grain.learn(last.depth, t.counts.expanded-last.expanded, time.Since(last.at))
		t.load.gift = gift{}
	}
}

// take removes the newest node that is not too deep, or else the nearest to that.
func (g *grain) take(local *localNodes, cutoff int64) (entry, bool) {
	e, found := local.takeNewest(min(g.deepest, local.policy.splitDepth), cutoff)
	if !found && g.deepest < local.policy.splitDepth {
		return local.takeShallowest(local.policy.splitDepth)
	}
	return e, found
}

// offerNewest answers a round. A thread with no branch to spare passes, so that a long
// node holds up no one, and offers as soon as it has one.
func (b *balancer) offerNewest(t *thread) {
	if t.load.offer == offerMade {
		return
	}
	takeBackOffer(t)
	t.load.owesWork = b.team.idle() > b.shared.pool.size
	if t.load.owesWork && t.local.count() >= 2 {
		if e, found := b.grain.take(&t.local, b.incumbent.cutoff()); found {
			t.local.offered = append(t.local.offered, e)
			t.load.offer, t.load.owesWork = offerMade, false
		}
	}
	t.publishCounts() // a winner is subtracted from these
	b.compareOffers()
}

// withdraw takes a thread out of any round, and gives it back its node.
func (b *balancer) withdraw(t *thread) {
	awaited := t.load.offer == offerAwaited
	takeBackOffer(t)
	if awaited {
		b.compareOffers()
	}
}

// enoughOffers is all that the paper's eight threads can make. With more threads, waiting for the slowest
// would take longer than searching the small branch that wins.
const enoughOffers = 7

// compareOffers ends the round if no answer is awaited, or there are enough. It costs O(threads).
func (b *balancer) compareOffers() {
	var offering []*thread
	awaited := false
	for _, t := range b.team.threads {
		switch t.load.offer {
		case offerAwaited:
			awaited = true
		case offerMade:
			offering = append(offering, t)
		}
	}
	if awaited && len(offering) < enoughOffers {
		return
	}
	slices.SortStableFunc(offering, func(x, y *thread) int {
		return cmp.Compare(x.local.offered[0].bound, y.local.offered[0].bound)
	})
	for _, t := range offering {
		t.load.offer = noOffer
		if b.team.idle() > b.shared.pool.size && b.room() > 0 {
			b.shared.pool.push(t.local.offered[0])
			t.local.offered = slices.Delete(t.local.offered, 0, 1)
			t.report.held--
			b.team.wakeIdle(1)
		} else {
			t.raise(signalIdle) // to take its node back
			b.team.wakeThread(t)
		}
	}
}

func takeBackOffer(t *thread) {
	t.load.offer = noOffer
	if local := &t.local; len(local.offered) > 0 {
		local.putBack(local.offered[0])
		local.offered = slices.Delete(local.offered, 0, 1)
	}
}
