package setups

import (
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/levels"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A levelProblem is the machine for the level search. A key is the set of placed jobs.
type levelProblem struct {
	*machine
	bound      levelBound
	twins      *twins
	precedence bool // whether the rule twin-first is in use

	weights      []int64
	weightedJobs uint64 // the set of those whose weight is not 0
}

// newLevelProblem returns the model's level search. Its twins may be nil.
func newLevelProblem(m *model, bound levelBound) *levelProblem {
	p := &levelProblem{machine: m.machine, bound: bound, twins: m.twins, precedence: m.twins != nil}
	if p.twins == nil {
		p.twins = newTwins(m.structure().setupParts)
	}
	for j, job := range m.jobs {
		p.weights, p.weightedJobs = append(p.weights, job.Weight), p.weightedJobs|uint64(min(job.Weight, 1))<<j
	}
	return p
}

// The fields of a state.
const (
	stateTime = iota
	stateCost
	stateLast // the last job, or the start
	stateCell // in the table of the bound
	stateSize
)

// maxLevelJobs makes a set of jobs one word.
const maxLevelJobs = 64

func (p *levelProblem) config() levels.Config {
	return levels.Config{
		Name: "setups/levels/1", Rule: ruleLevelSearch, BoundRule: p.bound.rule(),
		Reason: "many orders of the same jobs dominate each other",
		Height: len(p.jobs), StateSize: stateSize, PointSize: 1 + len(p.twins.members),
	}
}

// Root implements [levels.Problem].
func (p *levelProblem) Root() (key uint64, state []int64) {
	return 0, []int64{stateLast: int64(p.start), stateCell: int64(dense.Start)}
}

// NextKey implements [levels.Problem].
func (p *levelProblem) NextKey(placed uint64, job levels.Move) (next uint64, allowed bool) {
	return placed | 1<<job, p.remaining(placed)&(1<<job) != 0
}

// Apply implements [levels.Problem].
func (p *levelProblem) Apply(child []int64, _ uint64, state []int64, job levels.Move) {
	end := state[stateTime] + p.steps[state[stateLast]][job]
	child[stateTime], child[stateCost] = end, state[stateCost]+p.jobs[job].lateCost(end)
	child[stateLast], child[stateCell] = int64(job), p.bound.follow(state[stateCell], int32(job))
}

// PrepareLevel implements [levels.Problem]. The root's prices serve all levels.
func (*levelProblem) PrepareLevel(*engine.Host, levels.Sample[int64]) {}

// NewExpander implements [levels.Problem].
func (p *levelProblem) NewExpander() levels.Expander[int64] { return &levelExpander{levelProblem: p} }

// Solution implements [levels.Problem].
func (*levelProblem) Solution(path []levels.Move) engine.Solution {
	order := make(sequence, len(path))
	for i, job := range path {
		order[i] = int32(job)
	}
	return order
}

// A levelExpander holds one thread's scratch memory.
type levelExpander struct {
	*levelProblem
	moves    []int32
	children levels.Children[int64]
}

// Moves implements [levels.Expander]. A job that twin-first rules out is not an allowed move.
func (e *levelExpander) Moves(group levels.Group[int64]) (promising []int32, allowed int) {
	remaining := e.remaining(group.Key)
	if remaining&e.weightedJobs == 0 { // any order will do
		return append(e.moves[:0], int32(bits.TrailingZeros64(remaining))), 1
	}
	var found, ruledOut uint64
	for state := range slices.Chunk(group.States, stateSize) {
		for jobs := e.bound.promising(state, remaining, remaining&^found, group.Target); jobs != 0; jobs &= jobs - 1 {
			if job := int32(bits.TrailingZeros64(jobs)); e.hasBetterTwin(group, state, job) {
				ruledOut |= 1 << job
			} else {
				found |= 1 << job
			}
		}
	}
	e.moves = slices.AppendSeq(e.moves[:0], bitset.Set{found}.Members)
	return e.moves, bits.OnesCount64(found | remaining&^ruledOut)
}

func (p *levelProblem) hasBetterTwin(group levels.Group[int64], state []int64, job int32) (found bool) {
	if p.precedence {
		end := state[stateTime] + p.steps[state[stateLast]][job]
		_, found = p.twins.betterTwin(bitset.Set{group.Key}, job, end, group.Depth == 0)
	}
	return found
}

// Follow implements [levels.Expander].
func (e *levelExpander) Follow(group levels.Group[int64], job levels.Move) levels.Children[int64] {
	c, size, remaining := &e.children, len(group.States), e.remaining(group.Key|1<<job)
	c.States, c.Bounds, c.Survivors = slices.Grow(c.States[:0], size)[:size], c.Bounds[:0], c.Survivors[:0]
	for i := range size / stateSize {
		child := c.States[i*stateSize:]
		e.Apply(child, group.Key, group.States[i*stateSize:], job)
		bound := child[stateCost]
		if remaining&e.weightedJobs != 0 {
			bound += e.bound.onward(child, remaining)
		}
		if c.Bounds = append(c.Bounds, bound); bound < group.Target {
			c.Survivors = append(c.Survivors, int32(i))
		}
	}
	return *c
}

// Points implements [levels.Expander]. If the next job ends later by some delay after one state than after
// another, so do all the remaining jobs, and each costs at most its weight times the delay more. So a state
// dominates if it costs no more, and for each next job has no greater
//
//	cost + remaining weight × the end of that job.
//
// Twins have the same delay, so one remaining job of each class is enough.
func (e *levelExpander) Points(points []int64, group levels.Group[int64]) {
	clear(points)
	size, remaining := 1+len(e.twins.members), e.remaining(group.Key)
	if len(points) == size {
		return // there is nothing to compare
	}
	weight := sumOver(e.weights, remaining)
	for states := group.States; len(states) > 0; states, points = states[stateSize:], points[size:] {
		points[0] = states[stateCost]
		steps, base := e.steps[states[stateLast]], states[stateCost]+weight*states[stateTime]
		for left := remaining; left != 0; left &= left - 1 {
			job := bits.TrailingZeros64(left)
			points[1+e.twins.class[job]] = base + weight*steps[job]
		}
	}
}
