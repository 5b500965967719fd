package tardiness

import "slices"

// A timedSequence is one machine's jobs, with totals from which most moves can be rejected in constant time.
type timedSequence struct {
	jobs   []int32
	before []totals // each job, and after the last
}

// totals are those of the jobs before a position.
type totals struct {
	end, cost  int64
	lateWeight int64
	// nextRelease is the first position from here whose job waits for its release, or else the last.
	nextRelease int
}

// A block is the jobs at the positions [from, to) of a sequence.
type block struct {
	*timedSequence
	from, to int
}

func (l *timedSequence) tail(from int) block { return block{l, from, len(l.jobs)} }

// positionAt returns the first position at which the machine is busy until the given time, or else the last.
func (l *timedSequence) positionAt(time int64) (at int) {
	for count := len(l.before); count > 1; count -= count / 2 { // a binary search without a branch
		at += count / 2 & int((l.before[at+count/2-1].end-time)>>63)
	}
	return at
}

// tangent returns lower bounds on the cost and the end of a block, on a machine that is free at the given
// time. Both are convex in that time, so they lie above their tangents at the block's present time.
func (b block) tangent(free int64) (cost, end int64) {
	first, last := &b.before[b.from], &b.before[b.to]
	delay, delayed := free-first.end, min(first.nextRelease, b.to)
	if end = last.end; delayed == b.to {
		end += delay
	}
	return last.cost - first.cost + delay*(b.before[delayed].lateWeight-first.lateWeight), end
}

// minChange is a lower bound on [timedSequence.change], in constant time for each block.
func (l *timedSequence) minChange(s *shop, from int, blocks []block) int64 {
	const shortBlock = 2 // is quicker to run than to estimate badly
	time, change := l.before[from].end, l.before[from].cost-l.before[len(l.jobs)].cost
	for _, b := range blocks {
		if b.to-b.from > shortBlock {
			cost, end := b.tangent(time)
			time, change = end, change+cost
			continue
		}
		for _, index := range b.jobs[b.from:b.to] {
			job := &s.jobs[index]
			time = max(time, job.Release) + job.Processing
			change += job.Weight * max(0, time-job.Due)
		}
	}
	return change
}

// change returns the change in the machine's cost if it runs the blocks from a position on, or any value
// above limit if the change is that high.
func (l *timedSequence) change(s *shop, from int, blocks []block, limit int64) int64 {
	const jobsPerCheck = 8
	time, change := l.before[from].end, l.before[from].cost-l.before[len(l.jobs)].cost
	for i, b := range blocks {
		for b.from < b.to {
			if cost, end := b.tangent(time); time == b.before[b.from].end {
				time, change = end, change+cost // the rest of the block is as it was
				break
			} else if i+1 == len(blocks) && change+cost > limit {
				return change + cost
			}
			next := min(b.from+jobsPerCheck, b.to)
			for _, index := range b.jobs[b.from:next] {
				job := &s.jobs[index]
				time = max(time, job.Release) + job.Processing
				change += job.Weight * max(0, time-job.Due)
			}
			b.from = next
		}
	}
	return change
}

// replaceFrom has the machine run jobs from a position on, and returns the change in its cost.
func (l *timedSequence) replaceFrom(s *shop, from int, jobs []int32) int64 {
	if l.before == nil {
		l.before = make([]totals, 1)
	}
	was, count := l.before[len(l.jobs)].cost, from+len(jobs)
	l.jobs, l.before = append(l.jobs[:from], jobs...), slices.Grow(l.before[:from+1], len(jobs))[:count+1]
	waiting := from // the first position that has no nextRelease yet
	for waiting > 0 && l.before[waiting-1].nextRelease >= from {
		waiting--
	}
	settle := func(position int) {
		for ; waiting <= position; waiting++ {
			l.before[waiting].nextRelease = position
		}
	}
	end, cost, lateWeight := l.before[from].end, l.before[from].cost, l.before[from].lateWeight
	for i, index := range jobs {
		job := &s.jobs[index]
		if job.Release > end {
			end = job.Release
			settle(from + i)
		}
		end += job.Processing
		late := max(0, end-job.Due)
		cost, lateWeight = cost+job.Weight*late, lateWeight+job.Weight*min(late, 1)
		l.before[from+i+1] = totals{end: end, cost: cost, lateWeight: lateWeight}
	}
	settle(count)
	return cost - was
}
