package engine

import "slices"

// An entry is an open node that carries its own path, so any thread can take it.
// It owns one reference to its link.
type entry struct {
	slot
	depth  int32
	pooled bool // it has been through the pool, and is now to be expanded
	warm   *warmStart
}

// The pool keeps a heap for each depth. Every strategy can pick from that, so a
// change of strategy moves nothing. Search.mu guards the shared one; see also [ownPool].
type pool struct {
	levels []heap
	leasts []int64 // of each level, side by side for a quick scan
	size   int
	// No node has a bound under floor, and none of that bound is deeper than floorLevel. Bounds often
	// tie, so the next node is mostly found there with no scan.
	floor      int64
	floorLevel int

	warm   map[linkID]*warmStart // apart from the slots, to keep those pointer-free
	supply chunkSupply
	paths  *pathStore

	cursor   int  // the level that cyclic served last
	wentDeep bool // alternate served the deepest level last

	memoryCap int   // the size at which memory ran out, or Unlimited
	footprint int64 // chunks of slots and of links at the last look
}

func newPool(paths *pathStore) pool {
	return pool{
		warm:      map[linkID]*warmStart{},
		supply:    chunkSupply{budget: paths.budget},
		paths:     paths,
		memoryCap: Unlimited,
	}
}

// room is how many more nodes fit, under the given capacity and the memory cap.
func (p *pool) room(capacity int) int { return min(capacity, p.memoryCap) - p.size }

// push costs O(log size). It drops the node's warm start once seven eighths of the memory
// are in use, which leaves the rest to the nodes themselves.
func (p *pool) push(e entry) {
	for int(e.depth) >= len(p.levels) {
		p.levels, p.leasts = append(p.levels, heap{}), append(p.leasts, Infinity)
	}
	p.levels[e.depth].push(e.slot, &p.supply)
	p.size++
	p.leasts[e.depth] = min(p.leasts[e.depth], e.bound)
	if e.bound < p.floor || e.bound == p.floor && int(e.depth) > p.floorLevel {
		p.floor, p.floorLevel = e.bound, int(e.depth)
	}
	memory := p.paths.budget
	if e.warm != nil && memory.reserve(e.warm.bytes, memory.limit/8*7) {
		p.warm[e.link] = e.warm
	}
	// Chunks are recycled, so the pool needs no more memory to stay at the size
	// that it had when memory ran out. Should it still grow, as its nodes come to
	// share less of their paths, it gives up as many nodes as a chunk has links.
	if footprint := p.supply.made + p.paths.chunks.Load(); footprint > p.footprint {
		p.footprint = footprint
		if memory.exhausted() && p.memoryCap == Unlimited {
			p.memoryCap = p.size
		} else if memory.exhausted() {
			p.memoryCap = max(1, p.size-linkChunk)
		}
	}
}

// liftMemoryCap lets the pool grow again if the model has released memory.
func (p *pool) liftMemoryCap() {
	if memory := p.paths.budget; p.memoryCap != Unlimited && memory.used.Load() < memory.limit/16*15 {
		p.memoryCap = Unlimited
	}
}

// anyOrder is a cutoff that has overtaken every node, so that a level gives up whichever is quickest to remove.
const anyOrder = 0

// take removes the node that the strategy wants next. The pool is not empty. It costs
// O(depths + log size).
func (p *pool) take(strategy Strategy, cutoff int64) entry {
	return p.takeFromLevel(p.pickLevel(strategy), cutoff)
}

func (p *pool) takeFromLevel(depth int, cutoff int64) entry {
	level := &p.levels[depth]
	e := entry{depth: int32(depth), pooled: true}
	if level.least() >= cutoff {
		e.slot = level.popLast(&p.supply) // all are stale, so order no longer matters
	} else {
		e.slot = level.popLeast(&p.supply)
	}
	return p.leave(e)
}

// takeIf removes a node of the given depth that passes the test, in O(nodes of that depth).
func (p *pool) takeIf(depth int, test func(slot) bool) (entry, bool) {
	if depth >= len(p.levels) {
		return entry{}, false
	}
	level := &p.levels[depth]
	for i := range level.size {
		if test(*level.at(i)) {
			return p.leave(entry{slot: level.remove(i, &p.supply), depth: int32(depth), pooled: true}), true
		}
	}
	return entry{}, false
}

// leave counts a node out of the pool, and gives it back its warm start.
func (p *pool) leave(e entry) entry {
	p.size--
	p.leasts[e.depth] = p.levels[e.depth].least()
	if len(p.warm) > 0 {
		e.warm = p.warm[e.link]
		if e.warm != nil {
			delete(p.warm, e.link)
			p.paths.budget.charge(-e.warm.bytes)
		}
	}
	return e
}

func (p *pool) pickLevel(strategy Strategy) int {
	switch strategy {
	case Breadth:
		return p.nextLevel(0)
	case Deepest:
		return p.deepestLevel()
	case Cyclic:
		p.cursor = p.nextLevel(p.cursor + 1)
		return p.cursor
	case Alternate:
		p.wentDeep = !p.wentDeep
		if p.wentDeep {
			return p.deepestLevel()
		}
	}
	level, _ := p.leastLevel()
	return level
}

func (p *pool) deepestLevel() int {
	level := len(p.levels) - 1
	for p.levels[level].size == 0 {
		level--
	}
	return level
}

// nextLevel steps round the levels, starting at from, to one that holds a node.
func (p *pool) nextLevel(from int) int {
	level := from % len(p.levels)
	for p.levels[level].size == 0 {
		level = (level + 1) % len(p.levels)
	}
	return level
}

// leastLevel finds the least bound, or Infinity. The deeper of two equal nodes
// wins, being nearer to a solution.
func (p *pool) leastLevel() (level int, bound int64) {
	if p.size == 0 {
		return 0, Infinity
	}
	for {
		for level = p.floorLevel; level >= 0; level-- {
			if p.leasts[level] == p.floor && p.levels[level].size > 0 {
				p.floorLevel = level
				return level, p.floor
			}
		}
		p.floor, p.floorLevel = slices.Min(p.leasts), len(p.leasts)-1
	}
}
