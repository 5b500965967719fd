package engine

import (
	"cmp"
	"slices"
)

// PoolState sums up the pool.
type PoolState struct {
	Size     int
	Capacity int   // with Auto and the memory cap applied; may be Unlimited
	Depth    int   // with Auto applied; may be Unlimited
	ByDepth  []int // how many nodes wait at each depth
	// Bounds holds every node's bound, or an even sample of a large pool's.
	Bounds []int64
}

// A PoolEntry is one node that waits in the pool.
type PoolEntry struct {
	Bound int64
	Path  []Move
}

const poolSampleSize = 1024

func (p *pool) state(current policy) PoolState {
	state := PoolState{
		Size:     p.size,
		Capacity: min(current.capacity, p.memoryCap),
		Depth:    int(current.depth),
		ByDepth:  make([]int, len(p.levels)),
		Bounds:   make([]int64, 0, min(p.size, poolSampleSize)),
	}
	for depth := range p.levels {
		state.ByDepth[depth] = p.levels[depth].size
	}
	p.sample(func(_ int, bound int64, _ float64) { state.Bounds = append(state.Bounds, bound) })
	return state
}

// sample visits evenly spaced nodes, each of which stands for weight of them.
func (p *pool) sample(visit func(depth int, bound int64, weight float64)) {
	stride := (p.size + poolSampleSize - 1) / poolSampleSize
	i := stride / 2
	for depth := range p.levels {
		h := &p.levels[depth]
		for ; i < h.size; i += stride {
			visit(depth, h.at(i).bound, float64(stride))
		}
		i -= h.size
	}
}

// PoolEntries returns up to count of the pool's nodes, least bound first, after
// skipping offset of them. It holds the pool for a time in proportion to
// offset+count, so a caller that looks deep into a large pool should do so rarely.
func (s *Search) PoolEntries(offset, count int) []PoolEntry {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.balancer.shared.pool.page(offset, count)
}

func (p *pool) page(offset, count int) []PoolEntry {
	count = min(count, p.size-offset)
	if count <= 0 || offset < 0 {
		return nil
	}
	first, last := p.boundAtRank(offset), p.boundAtRank(offset+count-1)
	// Nodes tied with either end of the page may lie outside it.
	skip := offset - p.countUpTo(first-1, p.size)
	tiedWithLast := min(count, offset+count-p.countUpTo(last-1, p.size))
	page := make([]PoolEntry, 0, count)
	for depth := len(p.levels) - 1; depth >= 0; depth-- {
		p.levels[depth].visitUpTo(0, last, func(node *slot) bool {
			switch {
			case node.bound < first:
			case node.bound == first && skip > 0:
				skip--
			case node.bound < last || tiedWithLast > 0:
				if node.bound == last {
					tiedWithLast--
				}
				page = append(page, PoolEntry{node.bound, p.paths.moves(node.link, int32(depth))})
			}
			return len(page) < count
		})
	}
	slices.SortStableFunc(page, func(a, b PoolEntry) int { return cmp.Compare(a.Bound, b.Bound) })
	return page
}

// countUpTo counts the nodes whose bound is at most limit, and stops at most.
func (p *pool) countUpTo(limit int64, most int) int {
	count := 0
	for depth := 0; depth < len(p.levels) && count < most; depth++ {
		p.levels[depth].visitUpTo(0, limit, func(*slot) bool {
			count++
			return count < most
		})
	}
	return count
}

// boundAtRank gallops and then bisects to the bound that rank nodes come before.
func (p *pool) boundAtRank(rank int) int64 {
	reaches := func(bound int64) bool { return p.countUpTo(bound, rank+1) > rank }
	_, low := p.leastLevel()
	high := low
	for step := int64(1); !reaches(high); step += min(step, Infinity-step) {
		low, high = high+1, high+min(step, Infinity-high)
	}
	for low < high {
		if middle := low + (high-low)/2; reaches(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}
