package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/timeindexed/sparse"
)

// A beamSearch keeps, of the orders of each length, those with the lowest bounds, and offers the
// best that it completes. It implements [beam.Levels].
type beamSearch struct {
	*beamTable
	*beam.Search
	goal       beam.Goal
	closesRoot bool // so checkpoints hold its levels
	now, next  *beamLevel

	childMachines []beamMachine
	childSet      bitset.Set
	scratch       sparse.Start

	shards *beamShards // nil unless threads share the work
	lists  []beamLevel // in a copy that the shards have made, the children for each shard
}

// newBeamSearch uses further threads only if its goal is to close. The caller must release the bytes of
// any shards.
func newBeamSearch(host *engine.Host, t *beamTable, width int, goal beam.Goal, threads int) *beamSearch {
	b := &beamSearch{
		beamTable: t, goal: goal, now: newBeamLevel(t.shop, width), next: newBeamLevel(t.shop, width),
		childSet: bitset.New(len(t.jobs)),
	}
	b.Search = beam.NewSearch(b, ruleBeam, len(t.jobs))
	if goal == beam.ToClose {
		b.shards = newBeamShards(host, b, threads)
	}
	return b
}

// Start implements [beam.Levels].
func (b *beamSearch) Start(host *engine.Host) bool {
	b.gap = min(b.gap, b.Limit(b.cutoff(host))-b.nodeBound)
	b.childMachines = slices.Repeat([]beamMachine{{last: noJob, rest: b.minValue}}, b.machines)
	clear(b.childSet)
	b.now.reset()
	b.next.reset()
	b.now.append(new(beamState), b.childMachines, b.childSet)
	return !b.closesRoot || b.restoreLevels(host)
}

// Advance implements [beam.Levels].
func (b *beamSearch) Advance(host *engine.Host) bool {
	b.next.reset()
	if !b.expandAll(host) || len(b.next.states) == 0 {
		return false
	}
	b.next.truncate()
	b.push()
	if b.Depth() == len(b.jobs) {
		host.Offer(b.cheapest(), ruleBeam)
		return false
	}
	if b.closesRoot {
		b.saveLevels(host)
	}
	return true
}

// push makes the next level the current one.
func (b *beamSearch) push() {
	b.now, b.next = b.next, b.now
	origins := make([]uint32, len(b.now.states))
	for i := range origins {
		origins[i] = b.now.states[i].origin
	}
	b.Push(origins)
}

// Truncated implements [beam.Levels].
func (b *beamSearch) Truncated() bool { return b.now.truncated || b.next.truncated }

// Children implements [beam.Levels].
func (b *beamSearch) Children() int {
	if b.sharesLevel() {
		return b.shards.states()
	}
	return len(b.next.states)
}

// Bound implements [beam.Levels].
func (b *beamSearch) Bound(state int) int64 {
	return b.Unscaled(b.nodeBound + b.now.states[state].excess)
}

func (b *beamSearch) sharesLevel() bool {
	return b.shards != nil && len(b.now.states) >= shardSizes.minParents
}

// expandAll fills the next level. It reports false if it is interrupted, or can no longer meet its goal.
func (b *beamSearch) expandAll(host *engine.Host) bool {
	if b.sharesLevel() {
		return b.shards.expandAll(host)
	}
	counter := host.Counter()
	for parent := range b.now.states {
		if !b.expand(counter, parent) {
			return false
		}
		if b.goal == beam.ToClose && (b.next.truncated || len(b.next.states) > b.next.width) {
			b.next.truncated = true
			return false
		}
	}
	return true
}

// expand gives each remaining job to the machine that is free first. It reports false if it is interrupted.
func (b *beamSearch) expand(counter *engine.SubsearchCounter, parent int) bool {
	if !b.Expand(counter, parent) {
		return false
	}
	n, depth := len(b.jobs), b.Depth()
	state, machine, placed := &b.now.states[parent], b.now.machinesOf(parent)[0], b.now.setOf(parent)
	now := machine.free / b.Unit
	overdue := b.overdue[int(now)*n:][:n]
	var allOverdue float32
	for word, members := range placed {
		for left := ^members; left != 0; left &= left - 1 {
			if job := int(bitset.Lowest(word, left)); job < n {
				allOverdue += overdue[job]
			}
		}
	}
	if allOverdue > math.MaxFloat32 { // some job can no longer start
		counter.PruneByBound(depth+1, ruleTimeIndexed, n-depth)
		return true
	}
	filled, pruned := engine.Infinity, n-depth
	if b.uses[ruleIdleFits] {
		_, filled = b.soonestEnd(placed, machine.free)
	}
	// A start that is worth less than the machine's cheapest onward path has no arc from its last job.
	least, limit := machine.rest, b.gap-state.excess+machine.rest
	consider := func(start *sparse.Start) {
		time := max(machine.free, b.jobs[start.Job].Release)
		if !b.Exact {
			if start = b.atTrueTime(start, time); start.Value >= limit {
				return
			}
		}
		pruned--
		score := float32(state.excess+start.Value-least) + (allOverdue - overdue[start.Job])
		if score >= b.next.worst {
			return
		}
		if rule := b.dominatedBy(start.Job, machine, placed, filled); rule != engine.NoRule {
			counter.PruneDominated(depth+1, rule, 1)
			return
		}
		child := b.child(parent, start, time, b.idleUntil(time))
		child.score = score
		b.addChild(counter, &child)
	}
	for i, starts := 0, b.starts[now]; i < len(starts); i++ {
		if start := &starts[i]; !placed.Has(start.Job) && start.Value >= least && start.Value < limit {
			consider(start)
		}
	}
	for i := 0; i < len(b.released) && b.released[i].time > now; i++ {
		if start := &b.released[i]; !placed.Has(start.Job) && start.Value >= least && start.Value < limit {
			consider(&start.Start)
		}
	}
	for _, job := range b.short {
		if !placed.Has(job) {
			b.scratch = shortStart(job, machine)
			consider(&b.scratch)
		}
	}
	counter.PruneByBound(depth+1, ruleTimeIndexed, pruned)
	return true
}

// shortStart stands for a job that is not in the graph, and so leaves the machine's path as it is.
func shortStart(job int32, m beamMachine) sparse.Start {
	return sparse.Start{Job: job, Value: m.rest, Rest: m.rest}
}

// atTrueTime adds to a start's value what the job costs beyond its cost in the table. The result is valid
// until the next call.
func (b *beamSearch) atTrueTime(start *sparse.Start, time int64) *sparse.Start {
	job, counted := &b.jobs[start.Job], int64(0)
	if b.lengths[start.Job] > 0 {
		counted = time - time%b.Unit
	}
	b.scratch = *start
	b.scratch.Value += b.Scaled(job.costFrom(time)) - b.Scaled(job.costFrom(counted))
	return &b.scratch
}

// dominatedBy returns a rule by which the job is not the next to start in any canonical schedule, or
// [engine.NoRule]. filled is from [shop.soonestEnd].
func (b *beamSearch) dominatedBy(job int32, m beamMachine, placed bitset.Set, filled int64) engine.RuleID {
	data := &b.jobs[job]
	switch {
	case data.Release >= filled, m.last == waited && data.Release < m.free && data.Processing > 0:
		return ruleIdleFits
	case b.uses[ruleEqualLength] && b.precedence.blocker(placed, job) >= 0:
		return ruleEqualLength
	case b.uses[ruleAdjacentSwap] && m.last >= 0 && !b.inOrder(m.last, job, m.free-b.jobs[m.last].Processing):
		return ruleAdjacentSwap
	}
	return engine.NoRule
}

// idleUntil returns the time before which no job starts, after one that starts at the given time. Under
// idle-fits, the beam builds each schedule only in the order of its starts.
func (b *beamSearch) idleUntil(start int64) int64 {
	if b.uses[ruleIdleFits] {
		return start
	}
	return 0
}

func (b *beamSearch) addChild(counter *engine.SubsearchCounter, child *beamState) {
	if b.lists != nil {
		b.lists[shardOf(child.hash, len(b.lists))].append(child, b.childMachines, b.childSet)
	} else if merged := b.next.add(child, b.childMachines, b.childSet); merged {
		counter.PruneDominated(b.Depth()+1, ruleBeam, 1)
	}
}

// child returns the state that adds a start to parent. Its machines and its jobs are left in childMachines
// and childSet. The other machines stay idle until idleUntil.
func (b *beamSearch) child(parent int, start *sparse.Start, time, idleUntil int64) beamState {
	job, child, machines := start.Job, b.now.states[parent], b.childMachines
	copy(machines, b.now.machinesOf(parent))
	end := time + b.jobs[job].Processing
	child.cost += b.jobs[job].costFrom(time)
	child.tieBreak = child.tieBreak.plusProduct(b.ranks[job]*b.jobs[job].Processing, end)
	child.excess += start.Value - machines[0].rest
	child.origin = b.Origin(parent, job)
	at := 0
	for ; at+1 < len(machines) && machines[at+1].free < end; at++ {
		if machines[at] = machines[at+1]; machines[at].free < idleUntil {
			machines[at].free, machines[at].last = idleUntil, waited
		}
	}
	machines[at] = beamMachine{free: end, last: job, rest: start.Rest}
	child.setHash += beam.Scramble(^uint64(job))
	times := child.setHash
	for _, m := range machines {
		times = times*1_000_003 + uint64(m.free)
	}
	child.hash = beam.Scramble(times)
	copy(b.childSet, b.now.setOf(parent))
	b.childSet.Add(job)
	return child
}

// cheapest returns the order of minimum cost in the current level.
func (b *beamSearch) cheapest() order {
	state := 0
	for i := range b.now.states {
		if b.now.states[i].cost < b.now.states[state].cost {
			state = i
		}
	}
	return b.Sequence(state)
}
