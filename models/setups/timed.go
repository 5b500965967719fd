package setups

import "slices"

// A timedSequence is a sequence with running totals, which evaluate a move without making it.
// Positions count from 1, after the start at 0.
type timedSequence struct {
	*machine
	order []int32
	ends  []int64
	costs []int64 // up to and including each position
	rates []int64 // the weight of the late jobs, likewise
	place []int32 // of each job, and of the start
}

// A block is the half-open range of positions [from, to).
type block struct{ from, to int32 }

// maxBlocks is enough for a swap of three jobs.
const maxBlocks = 6

func newTimedSequence(m *machine, order sequence) *timedSequence {
	size := len(order) + 1
	s := &timedSequence{
		machine: m, order: append([]int32{m.start}, order...), place: make([]int32, size),
		ends: make([]int64, size), costs: make([]int64, size), rates: make([]int64, size),
	}
	s.update(1)
	return s
}

func (s *timedSequence) total() int64 { return s.costs[s.start] }

func (s *timedSequence) sequence() sequence { return append(sequence(nil), s.order[1:]...) }

// update recomputes the totals from position from onwards.
func (s *timedSequence) update(from int32) {
	time, cost, rate := s.ends[from-1], s.costs[from-1], s.rates[from-1]
	for at := from; at <= s.start; at++ {
		job := &s.jobs[s.order[at]]
		time += s.steps[s.order[at-1]][s.order[at]]
		if time > job.Due {
			cost, rate = cost+job.Weight*(time-job.Due), rate+job.Weight
		}
		s.ends[at], s.costs[at], s.rates[at], s.place[s.order[at]] = time, cost, rate, at
	}
}

// change returns the change in cost if the blocks follow position kept, in the order given, or any
// value of at least limit if it is that high. The blocks must cover all later positions; some may be
// empty.
//
// Most moves fail in O(1): a block's cost is convex in its shift, so it changes by no less than the
// shift times the weight of its late jobs.
func (s *timedSequence) change(kept int32, blocks []block, limit int64) int64 {
	var shifts [maxBlocks]int64
	var change int64
	last, time := s.order[kept], s.ends[kept]
	for i, b := range blocks {
		if b.from < b.to {
			shifts[i] = time + s.steps[last][s.order[b.from]] - s.ends[b.from]
			change += max(shifts[i]*(s.rates[b.to-1]-s.rates[b.from-1]), s.costs[b.from-1]-s.costs[b.to-1])
			last, time = s.order[b.to-1], s.ends[b.to-1]+shifts[i]
		}
	}
	for i := 0; i < len(blocks) && change < limit; i++ {
		b, shift := blocks[i], shifts[i]
		if shift == 0 {
			continue
		}
		before := s.costs[b.to-1] - s.costs[b.from-1]
		change -= max(shift*(s.rates[b.to-1]-s.rates[b.from-1]), -before) + before
		for at := b.from; at < b.to; at++ {
			change += s.jobs[s.order[at]].lateCost(s.ends[at] + shift)
		}
	}
	return change
}

// apply makes the move that change evaluates.
func (s *timedSequence) apply(kept int32, blocks []block) {
	// update rewrites the positions, so they can serve as scratch until then.
	moved := s.place[:0]
	for _, b := range blocks {
		moved = append(moved, s.order[b.from:b.to]...)
	}
	copy(s.order[kept+1:], moved)
	for at, job := range s.order[:kept+1] {
		s.place[job] = int32(at)
	}
	s.update(kept + 1)
}

// repaired turns a path into a sequence: it drops the repeats, and puts each job that is missing
// where it costs least.
func (m *machine) repaired(path []int32) sequence {
	var once []int32
	for _, job := range path {
		if !slices.Contains(once, job) {
			once = append(once, job)
		}
	}
	s := newTimedSequence(m, m.completed(once))
	for from := int32(len(once)) + 1; from <= m.start; from++ {
		best, gain := from, int64(0)
		blocks := func(to int32) []block { return []block{{from, from + 1}, {to, from}, {from + 1, m.start + 1}} }
		for to := int32(1); to < from; to++ {
			if change := s.change(to-1, blocks(to), gain); change < gain {
				best, gain = to, change
			}
		}
		s.apply(best-1, blocks(best))
	}
	return s.sequence()
}

// weightedEnd returns when the last weighted job of a sequence ends.
func (m *machine) weightedEnd(order sequence) int64 {
	here := m.emptyPrefix()
	for i := 0; here.waiting > 0; i++ {
		here = m.extend(&here, order[i])
	}
	return here.time
}

// marginalCosts estimates each job's price from a good sequence: its own cost, and the delay that it
// causes the late jobs after it.
func (m *machine) marginalCosts(order sequence) []float64 {
	s, prices := newTimedSequence(m, order), make([]float64, len(order))
	for job, at := range s.place[:m.start] {
		behind := float64(s.rates[m.start]) - float64(s.rates[at]+s.rates[at-1])/2
		prices[job] = float64(s.costs[at]-s.costs[at-1]) + behind*float64(s.ends[at]-s.ends[at-1])
	}
	return prices
}
