package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

// Within a factor of two, none of these matters much.
const (
	lookedAtTasks = 32
	topBreadth    = 500
	sizeExponent  = 5 // a subtree's size goes roughly with its freedom to this power
	// mostPairs is the largest line whose nodes are cheap enough to try hundreds.
	mostPairs = 8192
)

// worthLookingAhead holds near the top of the tree, where a good choice saves most.
// The top grows with the work done, so looking ahead stays a share of it.
func (w *walker) worthLookingAhead() bool {
	return w.uses[ruleLookAhead] && w.uses[ruleKnapsacks] && w.tasks > steppable && w.tasks*w.workers <= mostPairs &&
		w.breadth < topBreadth+float32(w.expanded)/50
}

// lookAhead is strong branching: it settles the children of the most appealing tasks,
// and picks the task whose survivors have the least slack and fewest open pairs left.
// A child that fails is closed for the whole subtree. If all of a task's do, the node fails.
func (w *walker) lookAhead() (chosen int32, options []option) {
	s := w.solver
	s.charge(ruleLookAhead)
	s.chooseByFailures()
	tasks := slices.Collect(s.free.Members)
	slices.SortStableFunc(tasks, func(a, b int32) int { return cmp.Compare(s.appeal(b), s.appeal(a)) })
	tasks = tasks[:min(len(tasks), lookedAtTasks)]
	// The first child to be settled overwrites the regrets.
	candidates := make([][]option, len(tasks))
	for i, task := range tasks {
		s.listByRegret(task)
		candidates[i] = slices.Clone(s.options)
	}
	defer func(bound int64, by engine.RuleID) { s.bound, s.boundBy = bound, by }(s.bound, s.boundBy)
	least, whole := math.Inf(1), s.freedom()
	for i, task := range tasks {
		size := 0.0
		survivors := slices.DeleteFunc(candidates[i], func(o option) bool {
			if size >= least || !w.host.Continue() {
				return false
			}
			s.down(task, o.worker)
			alive, cause := s.settle(), s.cause
			if alive {
				size += math.Pow(s.freedom()/whole, sizeExponent)
			}
			if s.up(); !alive {
				s.open.Row(o.worker).Remove(task)
				s.cause = cause
			}
			return !alive
		})
		if size < least {
			least, chosen, options = size, task, survivors
		}
	}
	slices.SortStableFunc(options, byRank)
	return chosen, options
}

// freedom is a rough measure of how much is left to search below a settled node.
func (s *state) freedom() float64 {
	return float64(s.slack+1) * float64(bitset.Set(s.open.Words).Count()+1)
}
