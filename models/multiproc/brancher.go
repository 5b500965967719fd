package multiproc

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/opt/states"
)

// A brancher is positioned at a node of a shop's tree, and applies the rules to it and to its
// children.
type brancher struct {
	prefix
	uses        ruleSet       // a copy, as some rules can be switched
	dominance   *states.Table // at most one of these two is set
	table       *tableUser
	log         logWriter // of the dominance table
	keepGoing   func() bool
	charge      func(engine.RuleID)
	countTimeAs func(engine.TimeUse) engine.TimeUse

	preemptive preemptiveBounder
	bounder    bounder
	idleTimes  idleTimes
	next       []int64 // a child's skyline
	point      []int64 // the last state that was looked up
}

// A child is one task to append, with its bound or the rule that prunes it.
type child struct {
	task   int32
	bound  int64
	rule   engine.RuleID
	pruned bool
}

// newBrancher returns a brancher at the root, which stores no states and charges its time to no rule.
func newBrancher(s *shop, uses ruleSet, weightings []*weighting, keepGoing func() bool) *brancher {
	return &brancher{
		prefix:      newPrefix(s),
		log:         logWriter{stateLog: new(stateLog)},
		uses:        uses,
		keepGoing:   keepGoing,
		charge:      func(engine.RuleID) {},
		countTimeAs: func(use engine.TimeUse) engine.TimeUse { return use },
		preemptive:  newPreemptiveBounder(s, weightings),
		bounder:     bounder{keepGoing: keepGoing},
		next:        padded.Make[int64](s.machines),
	}
}

func (b *brancher) down(task int32) {
	b.push(task)
	b.log.enter()
	b.preemptive.addTime(task, -b.tasks[task].Processing)
}

func (b *brancher) up() {
	b.log.leave(&b.prefix)
	task := b.pop()
	b.preemptive.addTime(task, b.tasks[task].Processing)
}

// reject returns the rule, if any, that prunes the node when it is visited.
func (b *brancher) reject(cutoff int64) (rule engine.RuleID, rejected bool) {
	if b.table != nil {
		b.charge(ruleSuperseded)
		if b.table.superseded(&b.prefix) {
			return ruleSuperseded, true
		}
	}
	if b.storesState() {
		b.charge(ruleRemembered)
		b.point = appendState(b.point[:0], &b.prefix, len(b.path), b.placed, b.uses[ruleLongerFits])
		if !b.dominance.Dominated(b.placed, b.point) {
			b.log.stored++
		} else if !b.log.wasRestored(b.path) {
			return ruleRemembered, true
		}
	}
	if b.uses[rulePreemptive] {
		b.charge(rulePreemptive)
		if b.preemptive.countVisit() {
			defer b.countTimeAs(b.countTimeAs(engine.Pricing))
			kept := b.preemptive.solve(&b.prefix, b.keepGoing)
			return rulePreemptive, kept && b.preemptive.boundNode(b.skyline(), cutoff) >= cutoff
		}
	}
	return engine.NoRule, false
}

// storesState reports whether the node goes through the dominance table. A single task has only one order.
func (b *brancher) storesState() bool { return b.dominance != nil && len(b.path) > 1 }

// children adds each remaining task to a list, narrowest first.
func (b *brancher) children(list []child, cutoff int64) []child {
	skyline, symmetry := b.skyline(), b.uses[ruleSymmetry]
	testsEach := b.uses[ruleLongerFits] || b.table != nil
	// Both describe the tasks that this loop has passed, which are no wider than the current one.
	soonestEnd, lastIsBehind := int64(math.MaxInt64), false
	for rank := len(b.ranked) - 1; rank >= 0; rank-- {
		index := b.ranked[rank]
		if b.placed.Has(index) {
			lastIsBehind = lastIsBehind || index == b.path[len(b.path)-1]
			continue
		}
		task := &b.tasks[index]
		start := skyline[task.Size-1]
		next := child{task: index, bound: start + task.Processing, rule: engine.NoRule, pruned: true}
		switch {
		case b.uses[ruleIdleFits] && idleFits(start, soonestEnd):
			next.rule = ruleIdleFits
		case symmetry && symmetricTo(&b.prefix, rank, start, lastIsBehind) != noTask:
			next.rule = ruleSymmetry
		case testsEach:
			next.rule = b.dominatedBy(index)
		}
		if next.rule == engine.NoRule {
			next.bound, next.rule = b.boundChild(index, cutoff)
			next.pruned = next.bound >= cutoff
		}
		list = append(list, next)
		soonestEnd = min(soonestEnd, start+task.Processing)
	}
	return list
}

// dominatedBy returns the rule among properties 5.2 and 5.3 that prunes a child, or NoRule. A
// complete order is left to its bound, which is its makespan.
func (b *brancher) dominatedBy(task int32) engine.RuleID {
	if len(b.path)+1 == len(b.ranked) || !b.keepGoing() {
		return engine.NoRule
	}
	b.push(task)
	defer b.pop()
	if b.uses[ruleLongerFits] {
		b.charge(ruleLongerFits)
		if _, _, found := b.idleTimes.longerFits(&b.prefix); found {
			return ruleLongerFits
		}
	}
	if b.table != nil && len(b.path) > 1 {
		b.charge(ruleRemembered)
		if dominated := b.table.add(&b.prefix); dominated && b.uses[ruleRemembered] {
			return ruleRemembered
		}
	}
	return engine.NoRule
}

// boundChild starts from the makespan so far, and tries the bounds in use until one reaches the cutoff.
func (b *brancher) boundChild(index int32, cutoff int64) (bound int64, by engine.RuleID) {
	place(b.next, b.skyline(), &b.tasks[index])
	bound, by = b.next[b.machines-1], engine.NoRule
	if b.uses[rulePartialMakespan] {
		by = rulePartialMakespan
	}
	if b.uses[rulePreemptive] && bound < cutoff {
		bound, by = b.preemptive.bound(b.next, index, b.tasks[index].Processing, cutoff), rulePreemptive
	}
	// The paper's bounds include the makespan so far, and its table 8 counts such a node as theirs.
	unclaimed := by == engine.NoRule
	if !unclaimed && bound >= cutoff {
		return bound, by
	}
	if first := slices.Index(b.uses[:len(paperBounds)], true); first >= 0 && b.keepGoing() {
		b.charge(engine.RuleID(first)) // which pays for what the bounds share
		b.bounder.load(&b.prefix, b.next, index)
		if value, rule := b.bounder.highest(&b.uses, cutoff, b.charge); value > bound || value == bound && unclaimed {
			return value, rule
		}
	}
	return bound, by
}
