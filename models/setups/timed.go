package setups

import "github.com/fathom/fathom/internal/cpu/bitset"

// A timedSequence is a sequence with running totals, which evaluate a move without making it.
// Positions count from 1, after the start at 0.
type timedSequence struct {
	*machine
	order []int32
	ends  []int64
	costs []int64 // up to and including each position
	rates []int64 // the weight of the late jobs, likewise
	place []int32 // of each job, and of the start
	// terms repeats what the costs need of the job at each position, so that a scan reads memory in order.
	terms []costTerm
	moved []int32 // scratch
}

type costTerm struct{ due, weight int64 }

// A block is the half-open range of positions [from, to).
type block struct{ from, to int32 }

func (b block) empty() bool { return b.from == b.to }

// maxBlocks is enough for a swap of three jobs.
const maxBlocks = 6

func newTimedSequence(m *machine, order sequence) *timedSequence {
	size := len(order) + 1
	s := &timedSequence{
		machine: m, order: append([]int32{m.start}, order...), place: make([]int32, size),
		ends: make([]int64, size), costs: make([]int64, size), rates: make([]int64, size),
		terms: make([]costTerm, size),
	}
	s.update(1, m.start+1)
	return s
}

func (s *timedSequence) total() int64 { return s.costs[s.start] }

func (s *timedSequence) sequence() sequence { return append(sequence(nil), s.order[1:]...) }

// update recomputes the totals after the jobs at the positions [from, to) have changed.
func (s *timedSequence) update(from, to int32) {
	to = min(to+1, s.start+1) // the job after them has another setup
	oldEnd, oldCost, oldRate := s.ends[to-1], s.costs[to-1], s.rates[to-1]
	for at := from; at < to; at++ {
		job := s.order[at]
		s.ends[at] = s.ends[at-1] + s.steps[s.order[at-1]][job]
		s.terms[at], s.place[job] = costTerm{s.jobs[job].Due, s.jobs[job].Weight}, at
	}
	s.addUp(from, to, 0)
	if shift := s.ends[to-1] - oldEnd; shift != 0 {
		s.addUp(to, s.start+1, shift)
	} else if cost, rate := s.costs[to-1]-oldCost, s.rates[to-1]-oldRate; cost != 0 || rate != 0 {
		for at := to; at <= s.start; at++ {
			s.costs[at], s.rates[at] = s.costs[at]+cost, s.rates[at]+rate
		}
	}
}

// addUp shifts the ends at the positions [from, to), and recomputes their costs and rates.
func (s *timedSequence) addUp(from, to int32, shift int64) {
	cost, rate, terms := s.costs[from-1], s.rates[from-1], s.terms[from:to]
	ends, costs, rates := s.ends[from:][:len(terms)], s.costs[from:][:len(terms)], s.rates[from:][:len(terms)]
	for i, term := range terms {
		end := ends[i] + shift
		weight := term.weight & ((term.due - end) >> 63) // 0 unless late
		cost, rate = cost+weight*(end-term.due), rate+weight
		ends[i], costs[i], rates[i] = end, cost, rate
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
		linear := shift * (s.rates[b.to-1] - s.rates[b.from-1])
		change = s.addCrossings(change+linear-max(linear, s.costs[b.from-1]-s.costs[b.to-1]), b, shift, limit)
	}
	return change
}

// addCrossings adds to change what a shifted block costs beyond the linear estimate, until that reaches limit.
// Only the jobs that cross their due dates add anything.
func (s *timedSequence) addCrossings(change int64, b block, shift, limit int64) int64 {
	terms := s.terms[b.from:b.to]
	ends := s.ends[b.from:][:len(terms)]
	for i, term := range terms {
		slack := term.due - ends[i]
		if after := slack - shift; slack^after < 0 {
			if change += term.weight * max(after, -after); change >= limit {
				break
			}
		}
	}
	return change
}

// apply makes the move that change evaluates.
func (s *timedSequence) apply(kept int32, blocks []block) {
	end := s.start + 1
	for len(blocks) > 0 && (blocks[len(blocks)-1].to == end || blocks[len(blocks)-1].empty()) {
		if last := blocks[len(blocks)-1]; !last.empty() {
			end = last.from // it stays where it is
		}
		blocks = blocks[:len(blocks)-1]
	}
	s.moved = s.moved[:0]
	for _, b := range blocks {
		s.moved = append(s.moved, s.order[b.from:b.to]...)
	}
	copy(s.order[kept+1:], s.moved)
	s.update(kept+1, end)
}

// repaired turns a path into a sequence: it drops the repeats, and puts each job that is missing
// where it costs least.
func (m *machine) repaired(path []int32) sequence {
	once, seen := make([]int32, 0, len(m.jobs)), bitset.New(len(m.jobs))
	for _, job := range path {
		if !seen.Has(job) {
			once = append(once, job)
			seen.Add(job)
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
