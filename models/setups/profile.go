package setups

import "slices"

// A profile is a sequence with running totals, which judge a move without making it.
// Places count from 1, after the start at place 0.
type profile struct {
	*machine
	order []int32
	ends  []int64
	costs []int64 // up to and with each place
	rates []int64 // the weight of the late jobs, likewise
	place []int32 // of each job, and of the start
}

// A block is the places from one up to but not including another.
type block struct{ from, to int32 }

func newProfile(m *machine, order sequence) *profile {
	size := len(order) + 1
	p := &profile{
		machine: m, order: append([]int32{m.start}, order...), place: make([]int32, size),
		ends: make([]int64, size), costs: make([]int64, size), rates: make([]int64, size),
	}
	p.update(1)
	return p
}

func (p *profile) total() int64 { return p.costs[p.start] }

func (p *profile) sequence() sequence { return append(sequence(nil), p.order[1:]...) }

// update brings the totals into line with the order, from a place on.
func (p *profile) update(from int32) {
	time, cost, rate := p.ends[from-1], p.costs[from-1], p.rates[from-1]
	for at := from; at <= p.start; at++ {
		job := &p.jobs[p.order[at]]
		if time += p.steps[p.order[at-1]][p.order[at]]; time > job.Due {
			cost, rate = cost+job.Weight*(time-job.Due), rate+job.Weight
		}
		p.ends[at], p.costs[at], p.rates[at], p.place[p.order[at]] = time, cost, rate, at
	}
}

// change returns what the cost changes by if the blocks follow the place kept, in
// the order given, or any value of at least limit if it is that high. The blocks
// must cover all later places; some may be empty.
//
// Most moves fail in O(1): a block's cost is convex in its shift, so it changes by
// no less than the shift times the weight of its late jobs.
func (p *profile) change(kept int32, blocks []block, limit int64) int64 {
	var shifts [6]int64
	var change int64
	last, time := p.order[kept], p.ends[kept]
	for i, b := range blocks {
		if b.from < b.to {
			shifts[i] = time + p.steps[last][p.order[b.from]] - p.ends[b.from]
			change += max(shifts[i]*(p.rates[b.to-1]-p.rates[b.from-1]), p.costs[b.from-1]-p.costs[b.to-1])
			last, time = p.order[b.to-1], p.ends[b.to-1]+shifts[i]
		}
	}
	for i := 0; i < len(blocks) && change < limit; i++ {
		b, shift := blocks[i], shifts[i]
		if shift == 0 {
			continue
		}
		before := p.costs[b.to-1] - p.costs[b.from-1]
		change -= max(shift*(p.rates[b.to-1]-p.rates[b.from-1]), -before) + before
		for at := b.from; at < b.to; at++ {
			change += p.jobs[p.order[at]].lateCost(p.ends[at] + shift)
		}
	}
	return change
}

// apply makes the move that change judges.
func (p *profile) apply(kept int32, blocks []block) {
	// update rewrites the places, so they can serve as scratch until then.
	moved := p.place[:0]
	for _, b := range blocks {
		moved = append(moved, p.order[b.from:b.to]...)
	}
	copy(p.order[kept+1:], moved)
	for at, job := range p.order[:kept+1] {
		p.place[job] = int32(at)
	}
	p.update(kept + 1)
}

// repaired makes a sequence of a path: it drops the repeats, and puts each job that
// is missing where it costs least.
func (m *machine) repaired(path []int32) sequence {
	var once []int32
	for _, job := range path {
		if !slices.Contains(once, job) {
			once = append(once, job)
		}
	}
	p := newProfile(m, m.completed(once))
	for from := int32(len(once)) + 1; from <= m.start; from++ {
		best, gain := from, int64(0)
		blocks := func(to int32) []block { return []block{{from, from + 1}, {to, from}, {from + 1, m.start + 1}} }
		for to := int32(1); to < from; to++ {
			if change := p.change(to-1, blocks(to), gain); change < gain {
				best, gain = to, change
			}
		}
		p.apply(best-1, blocks(best))
	}
	return p.sequence()
}
