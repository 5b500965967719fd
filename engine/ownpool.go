package engine

import (
	"sync"
	"sync/atomic"
)

// Under a strategy that pools every child, fast nodes would spend their time at the one pool's lock.
// So each thread then has a pool of its own, and now and then takes a few nodes from another's that
// is ahead of it (Rihani, Sanders and Dementiev 2015). The order is only roughly the strategy's; on one
// thread, which has all the nodes, it is exact. Whoever looks at the pool sees all of them as one.

// An ownPool has a lock that others seldom want. It is taken after Search.mu, and only the holder of
// that takes two at once.
type ownPool struct {
	mu    sync.Mutex
	pool  pool
	taken int64 // nodes that other threads have taken so far; with pool.size, they leave it unchanged

	// takenFloor is the least bound that its thread has taken from others since it last published. It
	// falls before those nodes leave their pool, so that the global bound misses none.
	takenFloor atomic.Int64

	// Only its thread uses these.
	active bool  // the thread's children go here
	gained int64 // nodes that it has taken from others
	turns  int   // nodes that it has taken from here
	other  int   // the last thread that it compared with
}

const (
	// A thread compares its pool with another's after so many nodes, and takes up to so many.
	turnsPerLook, takenAtOnce = 64, 16
	// Nodes count as fast once a thread fetches them in batches of this size.
	fastBatch = 8
)

// ownPools lists every thread's, for use without Search.mu.
type ownPools struct{ list atomic.Pointer[[]*ownPool] }

func (o *ownPools) all() []*ownPool {
	if list := o.list.Load(); list != nil {
		return *list
	}
	return nil
}

func (o *ownPools) add(own *ownPool) {
	list := o.all()
	o.list.Store(new(append(list[:len(list):len(list)], own)))
}

// held is the pool's part in the count of its thread's open nodes. Each thread publishes its own at
// another moment, so a node that has moved still counts for the thread that it came from.
func (o *ownPool) held() int64 {
	o.mu.Lock()
	defer o.mu.Unlock()
	return int64(o.pool.size) + o.taken - o.gained
}

func (o *ownPool) sizeAndFloor() (size int, floor int64) {
	o.mu.Lock()
	defer o.mu.Unlock()
	_, floor = o.pool.leastLevel()
	return o.pool.size, floor
}

// cycle moves a thread's outgoing nodes to its own pool, and queues the next. It reports false, and
// leaves the rest to the shared pool, if there is no room or no node to be had.
func (l *localNodes) cycle(others *ownPools, cutoff int64) bool {
	own := &l.own
	front, fits := l.poolOutgoing(cutoff)
	if !fits {
		return false
	}
	own.turns++
	all := others.all()
	// An empty thread tries a few more, before it goes to the lock to wait.
	due := own.turns%turnsPerLook == 0
	for tries := 0; len(all) > 1 && (tries == 0 && due || len(l.queue) == 0 && tries < 4); tries++ {
		if own.other = (own.other + 1) % len(all); all[own.other] != own {
			l.takeFrom(all[own.other], front, cutoff)
		}
	}
	return len(l.queue) > 0
}

// poolOutgoing returns the rank of the node that it queues, or Infinity.
func (l *localNodes) poolOutgoing(cutoff int64) (front int64, fits bool) {
	own, p := &l.own, &l.own.pool
	own.mu.Lock()
	defer own.mu.Unlock()
	p.liftMemoryCap()
	if p.room(Unlimited) < len(l.outgoing) {
		return 0, false
	}
	for i := len(l.outgoing) - 1; i >= 0; i-- { // in the order of balancer.flush
		p.push(l.outgoing[i])
		l.outgoing[i].warm = nil
	}
	l.outgoing, l.diving = l.outgoing[:0], false
	if p.size == 0 {
		return Infinity, true
	}
	l.queue = append(l.queue, p.take(l.policy.strategy, cutoff))
	next := &l.queue[len(l.queue)-1]
	return rank(l.policy.strategy, int(next.depth), next.bound), true
}

// rank says how far ahead a node is in a strategy's order; less is sooner. Only two strategies have
// an order that threads must keep together. Under the others, any thread that has nodes is ahead of
// one that has none, and of no other.
func rank(strategy Strategy, depth int, bound int64) int64 {
	switch strategy {
	case Best:
		return bound
	case Breadth:
		return int64(depth)
	}
	return 0
}

// takeFrom queues up to half of another thread's pool, as far as it is ahead of the given rank. It
// takes the largest subtrees that the strategy allows.
func (l *localNodes) takeFrom(other *ownPool, front, cutoff int64) {
	other.mu.Lock()
	defer other.mu.Unlock()
	p, order := &other.pool, Best
	if l.policy.strategy == Breadth || l.policy.strategy == Deepest {
		order = Breadth
	}
	for most := min(takenAtOnce, (p.size+1)/2); most > 0; most-- {
		depth := p.pickLevel(order)
		if rank(l.policy.strategy, depth, p.levels[depth].least()) >= front {
			return
		}
		e := p.takeFromLevel(depth, cutoff)
		l.own.takenFloor.Store(min(l.own.takenFloor.Load(), e.bound))
		l.queue = append(l.queue, e)
		other.taken++
		l.own.gained++
	}
}

// adoptShared makes the shared pool's nodes a thread's own, in O(1). Its own pool is empty.
func (b *balancer) adoptShared(t *thread) {
	own := &t.local.own
	own.mu.Lock()
	defer own.mu.Unlock()
	own.active = true
	if own.pool.size == 0 && b.shared.pool.size > 0 {
		own.pool, b.shared.pool = b.shared.pool, own.pool
	}
}

// shareOwn moves the nodes of a thread's own pool to the shared one, whatever its capacity. The
// smaller of the two is the one that is taken apart. The thread must then publish.
func (b *balancer) shareOwn(t *thread) {
	own, shared := &t.local.own, &b.shared.pool
	own.mu.Lock()
	defer own.mu.Unlock()
	own.active = false
	if own.pool.size == 0 {
		return
	}
	if own.pool.size > shared.size {
		own.pool, *shared = *shared, own.pool
	}
	for own.pool.size > 0 {
		depth := own.pool.deepestLevel()
		shared.push(own.pool.takeFromLevel(depth, anyOrder))
	}
	b.team.wake()
}

// takeOwned gives a thread that has no node some from any own pool, its own first.
func (b *balancer) takeOwned(t *thread, cutoff int64) bool {
	all := b.team.pools.all()
	for i := 0; i < len(all) && len(t.local.queue) == 0 && b.ownPoolsUsed; i++ {
		t.local.takeFrom(all[(t.id+i)%len(all)], Infinity, cutoff)
	}
	return len(t.local.queue) > 0
}

// unattendedNodes counts those in the own pools of threads that are not busy. With what the busy ones have
// published, its floor covers every own pool, and no one waits for a lock that a thread takes at each node.
func (b *balancer) unattendedNodes() (count int, floor int64) {
	floor = Infinity
	if !b.ownPoolsUsed {
		return 0, floor
	}
	for _, t := range b.team.threads {
		if !t.load.busy {
			size, least := t.local.own.sizeAndFloor()
			count, floor = count+size, min(floor, least)
		}
	}
	// Only now, or a node could leave a pool that is yet to be read for a thread that has been.
	for _, own := range b.team.pools.all() {
		floor = min(floor, own.takenFloor.Load())
	}
	return count, floor
}
