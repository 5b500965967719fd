package multiproc

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/opt/states"
)

// A cursor stands at a node of a shop's tree. The engine's walkers and the searches
// of cores each have one.
type cursor struct {
	*shop
	uses   *[ruleCount]bool
	memory *states.Table // nil without remembered states
	goOn   func() bool
	charge func(engine.RuleID) // does nothing for a core, whose time is its own

	path     order
	starts   []int64
	skylines [][]int64 // by depth
	placed   bitset.Set

	rack    rack
	bounder bounder
	next    []int64
	floor   floor
	uptakes []uptake // by task
	point   []int64
}

// A child is one task to append, with its bound or the rule that cuts it.
type child struct {
	task  int32
	bound int64
	rule  engine.RuleID
	cut   bool
}

func newCursor(s *shop, uses *[ruleCount]bool, scales []*scale, memory *states.Table, goOn func() bool, charge func(engine.RuleID)) *cursor {
	return &cursor{
		shop: s, uses: uses, memory: memory, goOn: goOn, charge: charge, rack: newRack(s, scales), skylines: [][]int64{s.firstSkyline()},
		placed: padded.Make[uint64](bitset.Words(len(s.tasks))), next: padded.Make[int64](s.machines),
	}
}

func (c *cursor) skyline() []int64 { return c.skylines[len(c.path)] }

func (c *cursor) down(task int32) {
	if len(c.skylines) == len(c.path)+1 {
		c.skylines = append(c.skylines, padded.Make[int64](c.machines))
	}
	c.starts = append(c.starts, place(c.skylines[len(c.path)+1], c.skyline(), &c.tasks[task]))
	c.path = append(c.path, task)
	c.placed.Flip(task)
	c.rack.shift(task, -c.tasks[task].Processing)
}

func (c *cursor) up() {
	depth := len(c.path) - 1
	c.placed.Flip(c.path[depth])
	c.rack.shift(c.path[depth], c.tasks[c.path[depth]].Processing)
	c.path, c.starts = c.path[:depth], c.starts[:depth]
}

// reject returns the rule that cuts the node on arrival, if any does.
func (c *cursor) reject(goal int64) (rule engine.RuleID, rejected bool) {
	if c.uses[ruleLongerFits] && c.longerFits() {
		return ruleLongerFits, true
	}
	if c.memory != nil && len(c.path) > 1 && c.seenBetter() {
		return ruleRemembered, true
	}
	if c.uses[rulePreemptive] {
		if c.charge(rulePreemptive); c.rack.learn(c, c.goOn) {
			return rulePreemptive, c.rack.bound(c.skyline(), 0, 0, goal) >= goal
		}
	}
	return engine.NoRule, false
}

// children lists each remaining task, narrowest first.
func (c *cursor) children(list []child, goal int64) []child {
	skyline, symmetric := c.skyline(), c.uses[ruleSymmetry] && !c.uses[ruleLongerFits]
	// soonest is the first time by which a narrower task could be done. Those after the
	// last task in the ranking come first here, and only they may start with it.
	soonest, beforeLast := int64(math.MaxInt64), false
	for rank := len(c.ranked) - 1; rank >= 0; rank-- {
		index := c.ranked[rank]
		if c.placed.Has(index) {
			beforeLast = beforeLast || index == c.path[len(c.path)-1]
			continue
		}
		task := &c.tasks[index]
		start := skyline[task.Size-1]
		next := child{task: index, bound: start + task.Processing, cut: true}
		switch twin := c.ranked[max(0, rank-1)]; {
		case c.uses[ruleIdleFits] && soonest <= start:
			next.rule = ruleIdleFits
		case symmetric && (beforeLast && start == c.starts[len(c.path)-1] || rank > 0 && c.tasks[twin] == *task && !c.placed.Has(twin)):
			next.rule = ruleSymmetry
		default:
			next.bound, next.rule = c.boundChild(index, goal)
			next.cut = next.bound >= goal
		}
		list, soonest = append(list, next), min(soonest, start+task.Processing)
	}
	return list
}

func (c *cursor) boundChild(index int32, goal int64) (bound int64, by engine.RuleID) {
	place(c.next, c.skyline(), &c.tasks[index])
	if bound, by = c.next[c.machines-1], engine.NoRule; c.uses[rulePreemptive] && bound < goal {
		bound, by = c.rack.bound(c.next, index, c.tasks[index].Processing, goal), rulePreemptive
	}
	if bound < goal && slices.Contains(c.uses[:rulePreemptive], true) && c.goOn() {
		if value, rule := c.boundAsPaper(c.next, index, goal); value > bound {
			return value, rule
		}
	}
	return bound, by
}

// boundAsPaper is for the remaining tasks but one.
func (c *cursor) boundAsPaper(skyline []int64, but int32, goal int64) (int64, engine.RuleID) {
	b := &c.bounder
	b.skyline, b.tasks = skyline, b.tasks[:0]
	for _, task := range c.ranked {
		if task != but && !c.placed.Has(task) {
			b.tasks = append(b.tasks, c.tasks[task])
		}
	}
	return b.bound(c.uses, goal, c.charge)
}
