package models

import (
	"math/big"

	"github.com/fathom/fathom/engine"
)

// A choice is a child's index times the number of branchings, plus the number of the branching. A path
// thus says which tree it is in.
type choice = int32

func (in *treeInstance[S]) choice(branching, index int) choice {
	return choice(index*len(in.branchings) + branching)
}

func (in *treeInstance[S]) split(c choice) (branching, index int) {
	return int(c) % len(in.branchings), int(c) / len(in.branchings)
}

// MoveRank orders the moves from a state as its children are ordered.
func (*treeInstance[S]) MoveRank(move engine.Move) engine.Move { return engine.Move(choiceOf(move)) }

// follow returns the state at the end of a path that the search has generated, unless the tree has failed
// or changed since.
func (in *treeInstance[S]) follow(path []engine.Move) (state S, reached bool) {
	state = in.tree.Root()
	for _, move := range path {
		branching, index := in.split(choiceOf(move))
		children := in.branchings[branching](state)
		if index >= len(children) {
			return state, false
		}
		state = children[index]
	}
	return state, true
}

func (in *treeInstance[S]) whyInfeasible(state S) string {
	if in.infeasible == nil {
		return ""
	}
	return in.infeasible(state)
}

// value returns the score of a feasible state, if it is a solution.
func (in *treeInstance[S]) value(state S) (value score, solution bool) {
	whole, solution := in.tree.Value(state)
	if !solution {
		return infeasible, false
	}
	if in.remote != nil {
		_, float := in.remote.Floats(state)
		if value, ok := in.scale.ofFloat(float); ok {
			return value, true
		}
	}
	if in.exactValue != nil {
		return in.scale.ofValue(in.exactValue(state)), true
	}
	return in.scale.ofWhole(whole), true
}

// valueOf returns the value of a solution, for which [Tree.Value] gave whole.
func (in *treeInstance[S]) valueOf(state S, whole int64) *big.Rat {
	if in.exactValue != nil {
		return in.exactValue(state)
	}
	return big.NewRat(whole, max(1, in.scale.denominator))
}

// bound returns one rule's bound on a feasible state.
func (in *treeInstance[S]) bound(rule engine.RuleID, state S, working *Working) score {
	if in.remote != nil && working == nil {
		float, _ := in.remote.Floats(state)
		if bound, ok := in.scale.ofFloat(float); ok {
			return bound
		}
	}
	if named := in.rules[rule].Bound; named != nil {
		return in.scale.ofBound(named(state, working))
	}
	whole := in.tree.Bound(state)
	if in.scale.Maximise && whole < -maxValue || !in.scale.Maximise && whole > maxValue {
		return infeasible
	}
	return in.scale.ofWhole(whole)
}

// working returns the calculation of a rule's bound, which the search used as objective, or nil.
func (in *treeInstance[S]) working(rule engine.RuleID, state S, objective int64) *engine.Working {
	if named := in.rules[rule].Bound; named != nil {
		working := new(Working)
		return in.scale.working(working, named(state, working), objective)
	}
	worked, ok := in.tree.(interface{ Working(S) []engine.WorkingLine })
	if !ok {
		return nil
	}
	lines := worked.Working(state)
	if in.scale.steps == in.scale.denominator {
		return &engine.Working{Lines: lines}
	}
	// The lines count multiples of 1/denominator, and the scale has finer steps.
	working, given := new(Working), engine.Working{Lines: lines}
	for i, line := range lines {
		if line.Operation == engine.Remark {
			working.Note("%s", line.Text)
			continue
		}
		working.Add(in.scale.fromWhole(given.Subtotal(i+1)-given.Subtotal(i)), "%s", line.Text)
	}
	return in.scale.working(working, in.scale.fromWhole(in.tree.Bound(state)), objective)
}

// BestCompletion is the brute force for modeltest: the best value below a node, or [engine.Infinity],
// found with no bound.
func (in *treeInstance[S]) BestCompletion(path []engine.Move) int64 {
	state, _ := in.follow(path)
	return in.scale.Value(in.minBelow(state, path))
}

// minBelow branches as path did.
func (in *treeInstance[S]) minBelow(state S, path []engine.Move) int64 {
	if in.whyInfeasible(state) != "" {
		return engine.Infinity
	}
	branching := 0
	if len(path) > 0 {
		branching, _ = in.split(choiceOf(path[0]))
	}
	value, _ := in.value(state)
	least := value.high
	for _, child := range in.branchings[branching](state) {
		least = min(least, in.minBelow(child, path))
	}
	return least
}
