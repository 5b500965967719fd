package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A propagator draws the consequences of giving tasks to workers. Its methods
// return false when the state has failed.
type propagator struct {
	*line
	*state
	uses   *[ruleCount]bool
	charge func(engine.RuleID) // does nothing in a heuristic's search, whose time is the heuristic's
	cycle  int64               // the trial cycle time

	// checked has each worker's open tasks as distance last left them, if fresh says so.
	checked     bitset.Matrix
	fresh       []bool
	once, twice bitset.Set
}

func newPropagator(l *line, uses *[ruleCount]bool) propagator {
	n, m := int(l.tasks), int(l.workers)
	return propagator{line: l, uses: uses, charge: func(engine.RuleID) {}, checked: bitset.NewMatrix(m, n), fresh: make([]bool, m), once: bitset.New(n), twice: bitset.New(n)}
}

// give has a worker do a task, for the reason given.
func (p *propagator) give(task, worker int32, cause engine.RuleID) bool {
	if p.failed || p.own.Row(worker).Has(task) {
		return !p.failed
	}
	if p.loads[worker] += p.times[worker][task]; !p.open.Row(worker).Has(task) || p.loads[worker] > p.cycle {
		return p.fail(cause)
	}
	p.free.Remove(task)
	p.own.Row(worker).Add(task)
	p.upstream.Row(worker).AddAll(p.earlier.Row(task))
	p.downstream.Row(worker).AddAll(p.later.Row(task))
	p.fresh[worker] = false
	for other := range p.workers {
		p.open.Row(other).Remove(task)
		if other == worker {
			continue
		}
		if p.downstream.Row(other).Has(task) && !p.order(other, worker) || p.upstream.Row(other).Has(task) && !p.order(worker, other) {
			return p.fail(cause)
		}
		if p.uses[ruleWorkerOrder] {
			if p.follows.Row(other).Has(worker) {
				p.close(other, p.later.Row(task), ruleWorkerOrder)
			} else if p.follows.Row(worker).Has(other) {
				p.close(other, p.earlier.Row(task), ruleWorkerOrder)
			}
		} else if p.uses[ruleContinuity] {
			p.closeBeyond(task, worker, other)
		}
	}
	return true
}

// order puts one worker before another, and reports false if that closes a cycle.
func (p *propagator) order(first, second int32) bool {
	if p.follows.Row(first).Has(second) || p.follows.Row(second).Has(first) {
		return p.follows.Row(first).Has(second)
	}
	for ahead := range p.workers {
		row := p.follows.Row(ahead)
		if ahead != first && !row.Has(first) || row.Has(second) {
			continue
		}
		p.relate(ahead, second)
		for i, word := range p.follows.Row(second) {
			for word &^= row[i]; word != 0; word &= word - 1 {
				p.relate(ahead, bitset.Lowest(i, word))
			}
		}
	}
	return true
}

func (p *propagator) relate(first, second int32) {
	p.follows.Row(first).Add(second)
	if p.uses[ruleWorkerOrder] {
		p.close(first, p.downstream.Row(second), ruleWorkerOrder)
		p.close(second, p.upstream.Row(first), ruleWorkerOrder)
	}
}

// closeBeyond is the second half of the paper's continuity, which worker-order
// takes in: a worker cannot reach past a task of another's.
func (p *propagator) closeBeyond(task, worker, other int32) {
	if p.downstream.Row(other).Has(task) {
		p.close(other, p.later.Row(task), ruleContinuity)
	} else if p.upstream.Row(other).Has(task) {
		p.close(other, p.earlier.Row(task), ruleContinuity)
	}
	for theirs := range p.own.Row(other).Members {
		if p.later.Row(task).Has(theirs) {
			p.close(worker, p.later.Row(theirs), ruleContinuity)
		} else if p.earlier.Row(task).Has(theirs) {
			p.close(worker, p.earlier.Row(theirs), ruleContinuity)
		}
	}
}

// propagate applies the reduction rules until they change nothing.
func (p *propagator) propagate() bool {
	for again := true; again && !p.failed; {
		again = false
		for worker := range p.workers {
			if p.fresh[worker] && slices.Equal(p.open.Row(worker), p.checked.Row(worker)) {
				continue
			}
			if p.uses[ruleContinuity] && p.fillGaps(worker) {
				again = true
			}
			if p.uses[ruleDistance] {
				p.charge(ruleDistance)
				p.closeDistant(worker)
			}
			p.fresh[worker] = true
			copy(p.checked.Row(worker), p.open.Row(worker))
		}
		again = p.giveToLastWorkers() || again
	}
	return !p.failed
}

// fillGaps gives a worker the tasks between two of their own, and reports whether there were any.
func (p *propagator) fillGaps(worker int32) (gave bool) {
	p.charge(ruleContinuity)
	up, down, own := p.upstream.Row(worker), p.downstream.Row(worker), p.own.Row(worker)
	for i := range own {
		for between := up[i] & down[i] &^ own[i]; between != 0; between &= between - 1 {
			p.give(bitset.Lowest(i, between), worker, ruleContinuity)
			gave = true
		}
	}
	return gave
}

// closeDistant closes to a worker each task that does not fit, together with the
// tasks that lie between it and the worker's own.
func (p *propagator) closeDistant(worker int32) {
	open, times, room := p.open.Row(worker), p.times[worker], p.cycle-p.loads[worker]
	up, down := p.upstream.Row(worker), p.downstream.Row(worker)
	for i := range open {
		related := up[i] | down[i]
		for tasks := open[i]; tasks != 0; tasks &= tasks - 1 {
			task := bitset.Lowest(i, tasks)
			if times[task] > room || related&tasks&-tasks != 0 && !p.reaches(worker, task, room) {
				open[i] &^= tasks & -tasks
				p.cause = ruleDistance
			}
		}
	}
}

func (p *propagator) reaches(worker, task int32, room int64) bool {
	open, own, times := p.open.Row(worker), p.own.Row(worker), p.times[worker]
	up, down, earlier, later := p.upstream.Row(worker), p.downstream.Row(worker), p.earlier.Row(task), p.later.Row(task)
	for i := range open {
		dragged := (down[i]&earlier[i] | up[i]&later[i]) &^ own[i]
		if dragged&^open[i] != 0 {
			return false
		}
		for ; dragged != 0; dragged &= dragged - 1 {
			room -= times[bitset.Lowest(i, dragged)]
		}
	}
	return room >= 0
}

// giveToLastWorkers fails on a task with no worker, and reports whether it gave any.
func (p *propagator) giveToLastWorkers() (gave bool) {
	p.charge(ruleLastWorker)
	clear(p.once)
	clear(p.twice)
	for worker := range p.workers {
		for i, word := range p.open.Row(worker) {
			p.twice[i] |= p.once[i] & word
			p.once[i] |= word
		}
	}
	if !p.once.Contains(p.free) {
		return p.fail(p.cause)
	}
	if !p.uses[ruleLastWorker] || p.twice.Contains(p.free) {
		return false
	}
	for worker := range p.workers {
		open := p.open.Row(worker)
		for i := range open {
			for last := open[i] &^ p.twice[i]; last != 0; last &= last - 1 {
				p.give(bitset.Lowest(i, last), worker, ruleLastWorker)
			}
		}
	}
	return true
}
