package multiproc

import (
	"math"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/states"
)

// An uptake says what became of a placed task's machines.
type uptake struct {
	start  int64
	reused int
	idle   int64 // the least that any of them then waited
}

// longerFits is property 5.2, repaired: the longer task must be unplaced or start
// strictly later, or two swaps would undo each other. A task counts once all its
// machines are in use again.
func (c *cursor) longerFits() bool {
	if c.charge(ruleLongerFits); c.floor == nil {
		c.floor, c.uptakes = make(floor, c.machines), make([]uptake, len(c.tasks))
	}
	c.floor.reset(c.offset)
	for depth, task := range c.path {
		c.uptakes[task] = uptake{start: c.starts[depth], idle: mostTime}
		c.floor.run(task, &c.tasks[task], func(taken []bay) {
			for _, b := range taken {
				if b.last >= 0 {
					u := &c.uptakes[b.last]
					u.reused, u.idle = u.reused+1, min(u.idle, c.starts[depth]-b.free)
				}
			}
		})
	}
	for _, index := range c.path {
		short, u := c.tasks[index], c.uptakes[index]
		for i := 0; i < len(c.ranked) && u.reused == short.Size && u.idle > 0; i++ {
			other := c.ranked[i]
			if long := c.tasks[other]; long.Size == short.Size && long.Processing > short.Processing && long.Processing <= short.Processing+u.idle &&
				(!c.placed.Has(other) || c.uptakes[other].start > u.start) {
				return true
			}
		}
	}
	return false
}

// newMemory returns nil if the rule is off, or if its tie-break could overflow.
func newMemory(host *engine.Host, s *shop, uses *[ruleCount]bool) *states.Table {
	const perSet = 64
	size, largest := s.machines, float64(s.offset)
	for _, task := range s.ranked {
		largest += float64(s.tasks[task].Processing)
	}
	if uses[ruleLongerFits] {
		size, largest = size+1, largest*largest
	}
	if !uses[ruleRemembered] || largest >= math.MaxInt64/2 {
		return nil
	}
	return states.New(host, bitset.Words(len(s.tasks)), size, perSet, int64(largest))
}

// seenBetter is property 5.3, first come first served. Machines that are too few for
// any remaining task count as busy. With longer-fits, the earlier node must also have
// no greater Σ processing × start, which is what that rule lowers.
func (c *cursor) seenBetter() bool {
	c.charge(ruleRemembered)
	narrowest := len(c.ranked) - 1
	for c.placed.Has(c.ranked[narrowest]) {
		narrowest--
	}
	skyline := c.skyline()
	c.point = c.point[:0]
	for _, free := range skyline {
		c.point = append(c.point, max(free, skyline[c.tasks[c.ranked[narrowest]].Size-1]))
	}
	if c.uses[ruleLongerFits] {
		var moment int64
		for depth, task := range c.path {
			moment += c.tasks[task].Processing * c.starts[depth]
		}
		c.point = append(c.point, moment)
	}
	return c.memory.Dominated(c.placed, c.point)
}
