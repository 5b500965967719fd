package tardiness

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A bounder is one thread's way to the bounds of Kacem, Souayah and Haouari (2012). They
// bound the cost of the jobs that remain at a node.
type bounder struct {
	uses [paperBounds]bool
	// standIn has lb1 and lb4 serve for the time-indexed bound, and in its name.
	standIn bool
	charge  func(engine.RuleID)

	remainder  remainder
	matcher    matcher
	lagrangian lagrangian
	adjustment adjustment
	splitting  splitting
}

func (b *bounder) inUse() bool { return b.standIn || slices.Contains(b.uses[:], true) }

func (b *bounder) tries(rule engine.RuleID) bool {
	return b.uses[rule] || b.standIn && (rule == ruleLB1 || rule == ruleLB4)
}

// load takes the jobs that are not placed, and when the machines are free, in order.
func (b *bounder) load(s *shop, placed bitset.Set, free []int64) { b.remainder.load(s, placed, free) }

// best returns the highest of the bounds in use, or the first to reach the cutoff.
func (b *bounder) best(cutoff int64) (highest int64, by engine.RuleID) {
	by = engine.NoRule
	for rule := range paperBounds {
		if b.tries(rule) && highest < cutoff && b.matcher.goOn() {
			b.charge(rule)
			if bound := b.bound(rule); bound > highest {
				highest, by = bound, rule
			}
		}
	}
	return highest, by
}

// inNameOf returns the rule that counts the work of one of the paper's bounds.
func (b *bounder) inNameOf(rule engine.RuleID) engine.RuleID {
	if rule != engine.NoRule && !b.uses[rule] {
		return ruleTimeIndexed
	}
	return rule
}

// bound is one of them, in use or not. lb1 and lb3 are for unit weights, and hold for any
// when each job counts at the least weight.
func (b *bounder) bound(rule engine.RuleID) int64 {
	r := &b.remainder
	if len(r.jobs) == 0 {
		return 0
	}
	switch rule {
	case ruleLB1:
		return r.leastWeight() * lb1(r)
	case ruleLB2:
		return lb2(r, &b.matcher, func(j int) int64 { return r.jobs[j].Weight })
	case ruleLB3:
		return b.lagrangian.lb4(r, r.leastWeight(), b.matcher.goOn)
	case ruleLB4:
		return b.lagrangian.lb4(r, ownWeights, b.matcher.goOn)
	case ruleLB5:
		return b.adjustment.lb5(r, &b.matcher)
	}
	return b.splitting.bound(r, &b.matcher)
}
