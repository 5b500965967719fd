package flowshop

import (
	"slices"

	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/levels"
)

// A levelExpander bounds the children of a level's states with the position bound, on one thread.
type levelExpander[T simd.Int] struct {
	*levelProblem[T]
	size   int // of a state
	solver nodeSolver[T]

	// The children that are being bounded.
	batch     batch[T] // whose fronts are whole states
	survivors []int32
	largest   []int32
	bounds    []T

	ideal []T
}

func newLevelExpander[T simd.Int](p *levelProblem[T]) *levelExpander[T] {
	size := p.machines + 1
	return &levelExpander[T]{
		levelProblem: p, size: size, solver: nodeSolver[T]{positionShared: p.shared},
		batch: batch[T]{childStep: size, machineStep: 1}, ideal: make([]T, size),
	}
}

// Moves implements [levels.Expander]. It tries each job on one state that is as good as all of the group's.
func (e *levelExpander[T]) Moves(group levels.Group[T]) (promising []int32, allowed int) {
	state := group.States
	if len(state) > e.size {
		state = e.idealState(group.States, T(e.jobs-group.Depth))
	}
	e.beginBatch(group.Key, jobPerChild, e.jobs)
	placed := [1]uint64{^group.Key}
	for _, job := range e.batch.remaining {
		if e.remainingEqual(job, placed[:]) < 0 {
			e.addChild(job, state, job)
		}
	}
	allowed = len(e.survivors)
	e.prune(group.Target)
	return e.survivors, allowed
}

// Follow implements [levels.Expander].
func (e *levelExpander[T]) Follow(group levels.Group[T], job levels.Move) levels.Children[T] {
	count := len(group.States) / e.size
	e.beginBatch(group.Key, int32(job), count)
	for i := range int32(count) {
		e.addChild(i, e.state(group.States, i), int32(job))
	}
	e.prune(group.Target)
	return levels.Children[T]{Survivors: e.survivors, States: e.batch.fronts, Bounds: e.bounds}
}

// Points implements [levels.Expander], with the dominance test of dominance.go. The flow needs no
// coordinate of its own, since the first machine's front depends only on the set of jobs.
func (e *levelExpander[T]) Points(points []T, group levels.Group[T]) {
	machines, remaining := e.machines, T(e.jobs-group.Depth)
	for states := group.States; len(states) > 0; states, points = states[e.size:], points[machines:] {
		flow, point := states[machines], points[:machines]
		for k, free := range states[:machines] {
			point[k] = flow + remaining*free
		}
	}
}

// idealState returns a state that dominates all of the given ones, as dominance.go defines it.
func (e *levelExpander[T]) idealState(states []T, remaining T) []T {
	ideal, flow := e.ideal, e.size-1
	for k := range ideal {
		ideal[k] = simd.Largest[T]()
	}
	for state := range slices.Chunk(states, e.size) {
		for k, free := range state[:flow] {
			ideal[k] = min(ideal[k], state[flow]+remaining*free)
		}
		ideal[flow] = min(ideal[flow], state[flow])
	}
	for k := range flow {
		ideal[k] = (ideal[k] - ideal[flow]) / remaining
	}
	return ideal
}

func (e *levelExpander[T]) state(states []T, i int32) []T { return states[int(i)*e.size:][:e.size] }

// beginBatch makes room for the given number of children, of parents with those jobs remaining.
func (e *levelExpander[T]) beginBatch(remaining uint64, job int32, children int) {
	b := &e.batch
	b.remaining, b.job, e.survivors = appendMembers(b.remaining[:0], remaining), job, e.survivors[:0]
	if children > len(e.bounds) {
		b.fronts, e.largest, e.bounds = make([]T, 2*children*e.size), make([]int32, 2*children), make([]T, 2*children)
	}
}

func (e *levelExpander[T]) addChild(child int32, parent []T, job int32) {
	state, flow := e.state(e.batch.fronts, child), e.size-1
	state[flow] = parent[flow] + place(state, parent, e.times[job])
	e.bounds[child], e.survivors = state[flow], append(e.survivors, child)
}

// prune leaves in survivors the children whose bounds are under the target, by each table in turn.
func (e *levelExpander[T]) prune(target int64) {
	for i, cache := range &e.caches {
		table := cache.table(len(e.batch.remaining) - 1)
		if len(e.survivors) == 0 || table == nil && i > 0 {
			return
		}
		if table != nil {
			cache.apply(e.largest, table, &e.batch, e.survivors)
		}
		kept := 0
		for _, child := range e.survivors {
			if table != nil {
				flow := e.batch.fronts[int(child+1)*e.size-1]
				e.bounds[child] = max(e.bounds[child], flow+cache.remainingFlow(e.largest[child]))
			}
			e.survivors[kept] = child
			kept += int(uint64(int64(e.bounds[child])-target) >> 63) // no branch; see walker.prune
		}
		e.survivors = e.survivors[:kept]
	}
}
