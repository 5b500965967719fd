package makespan

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
	"github.com/fathom/fathom/internal/opt/levels"
)

// A levelProblem is the shop for the level search, which only appends jobs. A key is the set of remaining
// jobs, and a state is the heads. It is for the small shops on which no bound is tight, but few
// orders of a set of jobs are undominated.
type levelProblem[T simd.Int] struct {
	*shop[T]
	pairs []*machinePair[T] // nil without the two-machine bound
	// table gives that of subset-bound, once it is filled.
	table *atomic.Pointer[subsetTable[T]]
}

// A set of jobs is one word, and with more than maxSubsets sets the levels would seldom fit.
const maxLevelJobs, maxSubsets = 64, 1 << 24

// subsets returns the number of keys that the level search can meet.
func (s *shop[T]) subsets() float64 { return classes.Subsets(s.jobs, s.equal) }

// newLevelAttempts is given a shop whose times are rounded down, or else the instance's own.
func newLevelAttempts[T simd.Int](
	host *engine.Host, p levelProblem[T], rounded bool,
) (*levels.Attempts[T], error) {
	config := levels.Config{
		Name: "makespan/levels/1", Rule: ruleLevelSearch, BoundRule: ruleLevelSearch,
		Reason: "many orders of the same jobs dominate each other",
		Height: p.jobs, StateSize: p.machines, PointSize: p.machines,
	}
	if rounded {
		config.Name, config.Reason = "makespan/rounded-levels/1", "nearly equal jobs can be rounded down to equal ones"
	}
	return levels.NewAttempts(host, config, func() levels.Problem[T] { return p })
}

// prepareLevels sets up the level search, if there are few enough sets of jobs. If that is so only with
// nearly equal jobs rounded down to equal ones, it searches that relaxation, for a bound and a sequence.
func (m *model[T]) prepareLevels(host *engine.Host) {
	p, rounded := levelProblem[T]{m.shop, m.pairs, &m.subsetPlan.table}, false
	if times := m.instance.Times(); p.subsets() > maxSubsets && m.uses[ruleEqualJobs] {
		if similar := classes.Similar(times, classes.Nearly); similar != nil {
			p.shop, rounded = newShop[T](similar.RoundDown(times)), true
			p.table = new(atomic.Pointer[subsetTable[T]]) // the shop's own is not a bound on this one
			if p.equal = similar; p.pairs != nil {
				p.pairs = p.machinePairs()
			}
		}
	}
	if m.levelSubsets = p.subsets(); m.levelSubsets <= maxSubsets {
		var err error
		m.levels, err = newLevelAttempts(host, p, rounded)
		m.warn(err)
	}
}

// Root implements [levels.Problem].
func (p levelProblem[T]) Root() (key uint64, state []T) { return 1<<p.jobs - 1, make([]T, p.machines) }

// NextKey implements [levels.Problem].
func (levelProblem[T]) NextKey(remaining uint64, job levels.Move) (next uint64, allowed bool) {
	return remaining &^ (1 << job), remaining&(1<<job) != 0
}

// Apply implements [levels.Problem].
func (p levelProblem[T]) Apply(child []T, _ uint64, state []T, job levels.Move) {
	place(front, child, state, p.times[job])
}

// PrepareLevel implements [levels.Problem].
func (levelProblem[T]) PrepareLevel(*engine.Host, levels.Sample[T]) {}

// Solution implements [levels.Problem].
func (levelProblem[T]) Solution(path []levels.Move) engine.Solution {
	order := make(sequence, len(path))
	for i, job := range path {
		order[i] = int32(job)
	}
	return order
}

// NewExpander implements [levels.Problem].
func (p levelProblem[T]) NewExpander() levels.Expander[T] {
	rows := newRows[T](4, p.machines)
	return &levelExpander[T]{levelProblem: p, shortest: rows[0], tails: rows[1], toGo: rows[2], ideal: rows[3]}
}

// A levelExpander bounds the children of a level's states, on one thread.
type levelExpander[T simd.Int] struct {
	levelProblem[T]
	children levels.Children[T]
	ideal    []T

	// These are by machine, for the remaining jobs in key: the shortest time on it, the shortest time after
	// it, and a lower bound on the time from when it starts on them to the end.
	key                   uint64
	shortest, tails, toGo []T
}

// setKey computes the bounds, less the heads. Many states share them.
func (e *levelExpander[T]) setKey(remaining uint64) {
	if remaining == e.key {
		return
	}
	e.key = remaining
	for k := range e.toGo {
		e.shortest[k], e.tails[k], e.toGo[k] = 0, 0, 0
	}
	if remaining == 0 {
		return
	}
	copy(e.shortest, e.times[bits.TrailingZeros64(remaining)])
	copy(e.tails, e.outer[back][bits.TrailingZeros64(remaining)])
	for set := remaining; set != 0; set &= set - 1 {
		job := bits.TrailingZeros64(set)
		for k, time := range e.times[job] {
			e.shortest[k], e.tails[k] = min(e.shortest[k], time), min(e.tails[k], e.outer[back][job][k])
			e.toGo[k] += time
		}
	}
	for k, tail := range e.tails {
		e.toGo[k] += tail
	}
	if table := e.table.Load(); table != nil {
		for k := range e.toGo {
			e.toGo[k] = table.at(remaining, k, e.machines-1)
		}
		return
	}
	for _, pair := range e.pairs {
		var first, second T
		for _, job := range pair.jobs {
			if remaining>>uint(job.index)&1 != 0 {
				first += job.first
				second = max(second, first+job.lag) + job.second
			}
		}
		e.toGo[pair.first] = max(e.toGo[pair.first], second+e.tails[pair.second])
	}
}

// Moves implements [levels.Expander]. It tries each job on one state that is as good as all of the group's.
func (e *levelExpander[T]) Moves(group levels.Group[T]) (promising []int32, allowed int) {
	e.setKey(group.Key)
	copy(e.ideal, group.States)
	for heads := range slices.Chunk(group.States, e.machines) {
		for k, head := range heads {
			e.ideal[k] = min(e.ideal[k], head)
		}
	}
	promising = e.children.Survivors[:0]
	for set := group.Key; set != 0; set &= set - 1 {
		job := int32(bits.TrailingZeros64(set))
		if e.remainingEqual(job, []uint64{group.Key}) >= 0 {
			continue
		}
		var leaves, bound T
		for k, time := range e.times[job] {
			start := max(leaves, e.ideal[k])
			leaves, bound = start+time, max(bound, start+e.toGo[k])
		}
		if allowed++; int64(bound) < group.Target {
			promising = append(promising, job)
		}
	}
	e.children.Survivors = promising
	return promising, allowed
}

// Follow implements [levels.Expander].
func (e *levelExpander[T]) Follow(group levels.Group[T], job levels.Move) levels.Children[T] {
	e.setKey(group.Key &^ (1 << job))
	c, size := &e.children, e.machines
	c.Survivors, c.Bounds = c.Survivors[:0], c.Bounds[:0]
	c.States = slices.Grow(c.States[:0], len(group.States))[:len(group.States)]
	for i := range len(group.States) / size {
		heads := c.States[i*size:][:size]
		place(front, heads, group.States[i*size:], e.times[job])
		var bound T
		for k, head := range heads {
			bound = max(bound, head+e.toGo[k])
		}
		if c.Bounds = append(c.Bounds, bound); int64(bound) < group.Target {
			c.Survivors = append(c.Survivors, int32(i))
		}
	}
	return *c
}

// Points implements [levels.Expander]. No job can reach a machine before it has passed the one before, so
// a head that is earlier than that is no advantage.
func (e *levelExpander[T]) Points(points []T, group levels.Group[T]) {
	e.setKey(group.Key)
	for i := 0; i < len(points); i += e.machines {
		var arrival T
		for k, shortest := range e.shortest {
			points[i+k] = max(arrival, group.States[i+k])
			arrival = points[i+k] + shortest
		}
	}
}
