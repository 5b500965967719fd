package tardiness

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A bounder computes the bounds of Kacem, Souayah and Haouari (2012) for one thread. They bound the
// cost of the jobs that remain at a node.
type bounder struct {
	uses   [paperBounds]bool
	charge func(engine.RuleID)

	remainder  remainder
	matcher    matcher
	lagrangian lagrangian
	adjustment adjustment
	splitting  splitting
}

func (b *bounder) inUse() bool { return slices.Contains(b.uses[:], true) }

// load takes the jobs that are not placed, and when the machines are free, in order.
func (b *bounder) load(s *shop, placed bitset.Set, free []int64) { b.remainder.load(s, placed, free) }

// best returns the highest of the bounds in use, or the first to reach the cutoff.
func (b *bounder) best(cutoff int64) (highest int64, by engine.RuleID) {
	by = engine.NoRule
	for rule := range paperBounds {
		if b.uses[rule] && highest < cutoff && b.matcher.keepGoing() {
			b.charge(rule)
			if bound := b.bound(rule); bound > highest {
				highest, by = bound, rule
			}
		}
	}
	return highest, by
}

// withoutMatching returns the highest of the bounds that take about as long as some sorts of the jobs.
func (b *bounder) withoutMatching() int64 {
	if len(b.remainder.jobs) == 0 {
		return 0
	}
	return max(b.bound(ruleLB1), b.adjustment.lb5(&b.remainder, nil), b.bound(ruleLB4))
}

// matchingMayExceed reports false if lb5 cannot exceed the bound, because an assignment
// in order of due dates or of weights shows that it would not. Finding the best takes O(n³) time.
func (b *bounder) matchingMayExceed(bound int64) bool {
	r, a := &b.remainder, &b.adjustment
	if len(r.jobs) == 0 {
		return false
	}
	bound = max(bound, a.lb5(r, nil))
	weights, jobs := a.second.lateness, countUp(nil, len(r.jobs))
	for _, key := range []func(j int) int64{
		func(j int) int64 { return r.jobs[j].Due }, func(j int) int64 { return -weights[j] },
	} {
		slices.SortStableFunc(jobs, func(i, j int) int { return cmp.Compare(key(i), key(j)) })
		var assigned int64
		for k, end := range r.ends() {
			assigned += weights[jobs[k]] * max(0, end-r.jobs[jobs[k]].Due)
		}
		if unscaled(a.first.best()+assigned) <= bound {
			return false
		}
	}
	return true
}

// bound computes one of the paper's bounds, whether or not it is in use. lb1 and lb3 are for unit
// weights, and hold for any weights when each job counts at the minimum weight.
func (b *bounder) bound(rule engine.RuleID) int64 {
	r := &b.remainder
	if len(r.jobs) == 0 {
		return 0
	}
	switch rule {
	case ruleLB1:
		return r.minWeight() * lb1(r)
	case ruleLB2:
		return lb2(r, &b.matcher, func(j int) int64 { return r.jobs[j].Weight })
	case ruleLB3:
		return b.lagrangian.lb4(r, r.minWeight(), b.matcher.keepGoing)
	case ruleLB4:
		return b.lagrangian.lb4(r, ownWeights, b.matcher.keepGoing)
	case ruleLB5:
		return b.adjustment.lb5(r, &b.matcher)
	}
	return b.splitting.bound(r, &b.matcher)
}
