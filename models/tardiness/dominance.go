package tardiness

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/sparse"
	"github.com/fathom/fathom/internal/opt/working"
)

// swapGain returns what two neighbours on a machine, the first from the given start, would save if
// swapped. It is negative if the second is not released by then.
//
// The rule adjacent-swap prunes a pair whose gain is positive. That is valid because the pair ends no
// later when swapped, so no other job suffers: the schedule is not optimal. In the tree of orders a
// tie prunes nothing, or two equal jobs would prune each other.
func swapGain(first, second *Job, start int64) int64 {
	if second.Release > start {
		return -1
	}
	given := first.costFrom(start) + second.costFrom(start+first.Processing)
	swapped := second.costFrom(start) + first.costFrom(start+second.Processing)
	return given - swapped
}

// The rules that break ties all keep the same schedules, so that they can be combined. Rank the jobs by due
// date and then by number, the first highest. A canonical schedule is an optimal one that has, among those,
// the minimum Σ rank × processing × end. The same definition holds for the best completion of any order.

// withoutSwaps is the graph in which a job waits only for its release, and never follows one that it
// should precede (Pessoa, Uchoa, Poggi and Rodrigues 2010). A canonical schedule lies in it, since a needless
// wait or such a swap would improve it. The grid must have no short jobs. It returns nil if keepGoing returns
// false.
func withoutSwaps(s *roundedShop, starts [][]timeindexed.Visit, keepGoing func() bool) *sparse.Graph {
	neighbours := sparse.Neighbours{
		AfterWait:   func(v timeindexed.Visit) bool { return s.jobs[v.Job].Release/s.Unit == int64(v.Time) },
		Follows:     s.mayBeInOrder,
		Slips:       !s.Exact,
		EarliestEnd: earliestEnd(s),
	}
	if s.Exact {
		neighbours.Follows = func(a, b timeindexed.Visit) bool { return s.inOrder(a.Job, b.Job, int64(a.Time)*s.Unit) }
	}
	return sparse.NewArcIndexed(s.shape(starts), neighbours, keepGoing)
}

// mayBeInOrder reports whether [shop.inOrder] holds at any true start that rounds to both visits. The gain of a
// swap is piecewise linear in the start, so it is least at an end of the range, or where a job becomes late.
func (r *roundedShop) mayBeInOrder(a, b timeindexed.Visit) bool {
	first, second := &r.jobs[a.Job], &r.jobs[b.Job]
	own, implied := int64(a.Time)*r.Unit, int64(b.Time)*r.Unit-first.Processing
	low, high := max(own, implied, first.Release), min(own, implied)+r.Unit-1
	if low > high {
		return false
	}
	inOrder := func(start int64) bool { return r.inOrder(a.Job, b.Job, start) }
	inOrderWithin := func(start int64) bool { return low < start && start < high && inOrder(start) }
	return inOrder(low) || inOrder(high) || inOrderWithin(first.Due-first.Processing) ||
		inOrderWithin(second.Due-second.Processing-first.Processing)
}

// inOrder reports whether two neighbours, the first from the given start, should not be swapped.
func (s *shop) inOrder(a, b int32, start int64) bool {
	if gain := swapGain(&s.jobs[a], &s.jobs[b], start); gain != 0 {
		return gain < 0
	}
	return s.outranks(a, b) || s.jobs[a].Processing == 0 || s.jobs[b].Processing == 0
}

func (s *shop) outranks(a, b int32) bool {
	return s.jobs[a].Due < s.jobs[b].Due || s.jobs[a].Due == s.jobs[b].Due && a < b
}

// earliestEnd returns a time of the grid before which no machine finishes its last job, in a canonical schedule.
//
// Where no job waits for a release, the last job of each machine starts by the time that the first
// machine stops. So that time is at least the mean load, minus a longest job for each of the others.
// A single machine has all the work, whatever the releases.
func earliestEnd(s *roundedShop) int32 {
	if s.lastRelease > 0 && s.machines > 1 {
		return 0
	}
	machines := int64(s.machines)
	longest := slices.MaxFunc(s.jobs, func(a, b Job) int { return cmp.Compare(a.Processing, b.Processing) })
	end := int32((s.work - (machines-1)*longest.Processing) / machines / s.Unit)
	if !s.Exact {
		end-- // the last job's start and its length both round down
	}
	return end
}

// soonestEnd returns the remaining job that can end first on a machine, and that time. It ignores jobs of no
// length, and returns -1 and [engine.Infinity] if there is no other.
//
// The rule idle-fits prunes a job that is released no sooner. That is valid because some job starts before
// then in a canonical schedule, and the order of its starts places that one first.
func (s *shop) soonestEnd(placed bitset.Set, free int64) (job int32, end int64) {
	job, end = -1, engine.Infinity
	if s.lastRelease <= free {
		return job, end // no job waits
	}
	for _, j := range s.byRelease {
		data := &s.jobs[j]
		if data.Release >= end {
			break
		}
		if own := max(free, data.Release) + data.Processing; own < end && data.Processing > 0 && !placed.Has(j) {
			job, end = j, own
		}
	}
	return job, end
}

// A precedence lists for each job some that the rule equal-length places before it: jobs of its length that
// are released no later, weigh no less and outrank it.
//
// In a canonical schedule they start no later. Otherwise the two could exchange their places, which costs no
// more and lowers the sum that breaks ties.
type precedence [][]int32

func newPrecedence(s *shop) precedence {
	const maxCompared = 32 // nearest in rank; the others mostly follow by transitivity
	before, byLength := make(precedence, len(s.jobs)), map[int64][]int32{}
	for _, j := range orderBy(s, func(job int32) int64 { return s.jobs[job].Due }) {
		job := &s.jobs[j]
		equal := byLength[job.Processing]
		for _, i := range slices.Backward(equal[max(0, len(equal)-maxCompared):]) {
			implied := func(later int32) bool { return s.noWorse(i, later) }
			if job.Processing > 0 && s.noWorse(i, j) && !slices.ContainsFunc(before[j], implied) {
				before[j] = append(before[j], i)
			}
		}
		byLength[job.Processing] = append(equal, j)
	}
	return before
}

func (s *shop) noWorse(a, b int32) bool {
	return s.jobs[a].Release <= s.jobs[b].Release && s.jobs[a].Weight >= s.jobs[b].Weight
}

// blocker returns a remaining job that must be placed before the given one, or -1.
func (p precedence) blocker(placed bitset.Set, job int32) int32 {
	for _, before := range p[job] {
		if !placed.Has(before) {
			return before
		}
	}
	return -1
}

// A dominanceTable stores the orders that have been expanded, for the rule remembered.
type dominanceTable struct {
	table *engine.States[int64]
	paths working.Dominators // only while workings are wanted
}

// statesPerSet limits what is kept for one set of jobs, and so the time of a look-up.
const statesPerSet = 64

func newDominanceTable(host *engine.Host, s *shop) *dominanceTable {
	return &dominanceTable{table: engine.NewStates[int64](host, bitset.Words(len(s.jobs)), s.machines+1, statesPerSet)}
}

// dominated takes an order's state: when the machines are free, sorted, and then its cost. It is
// dominated by another order of the same jobs whose state is no higher in any coordinate.
//
// That is valid because the same jobs can follow either, and after the other none of them starts
// later. Of two equal orders the first to be expanded is kept: one that is not dominated is stored,
// and the caller must then search it.
func (m *dominanceTable) dominated(placed bitset.Set, state []int64) bool {
	return m.table.Dominated(placed, state)
}
