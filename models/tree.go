package models

import (
	"errors"
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/fingerprint"
)

// A Tree is the simple kind of model: states of any type S, and how they branch.
// [Minimise] or [Maximise] makes it an [Instance].
//
// Many threads call its methods at once, so they must change neither the tree nor the
// state that they are given, and must give the same answer each time. Values lie within
// ±10¹⁸.
//
// A Tree may also have any of these methods:
//
//	// Working is the arithmetic behind a state's bound, for the dashboard to show.
//	Working(state S) []engine.WorkingLine
//	// Statement is the problem in a few plain sentences.
//	Statement() string
//	// Size says how large the instance is: "20 cities".
//	Size() string
//	// Table is the instance's data, for the dashboard to show and to edit.
//	Table() Table
type Tree[S any] interface {
	// Root is the state in which nothing is decided yet.
	Root() S
	// Children are the states that one more decision leads to. They are searched best
	// bound first, and ties in this order.
	Children(state S) []S
	// Bound is a value that no solution beats, among the state and all its descendants.
	Bound(state S) int64
	// Value is what the state is worth, if it is a solution. It may still have children.
	Value(state S) (value int64, solution bool)
	// Label names the decision that led to the state, in a word or two: "take tent".
	Label(state S) string
}

// Minimise returns the instance that asks for a tree's solution of minimum value.
func Minimise[S any](name string, tree Tree[S]) Instance { return newTreeInstance(name, tree, false) }

// Maximise returns the instance that asks for a tree's solution of greatest value.
func Maximise[S any](name string, tree Tree[S]) Instance { return newTreeInstance(name, tree, true) }

// maxValue leaves room for the difference of two values in an int64.
const maxValue = 1e18

// treeBound is the one rule of a tree.
const treeBound engine.RuleID = 0

// A treeInstance is a [Tree] as an [Instance].
type treeInstance[S any] struct {
	tree        Tree[S]
	name        string
	notes       []string
	problem     Problem
	scale       engine.Scale
	labels      labelTable
	fingerprint string
}

func newTreeInstance[S any](name string, tree Tree[S], maximise bool) *treeInstance[S] {
	in := &treeInstance[S]{tree: tree, name: name, problem: Problem{Name: name, Title: "least value"}}
	rule := Rule{Name: "bound", Kind: engine.Bound, Methods: AllMethods, Live: true}
	// No solution beats the root's bound, so to measure from there makes no objective negative.
	// It lies at 1 or more, since a bound of 0 is the engine's own and counts for no rule.
	root := withinRange(tree.Bound(tree.Root()))
	if maximise {
		in.problem.Title, in.scale = "greatest value", engine.Scale{Zero: root + 1, Maximise: true}
		rule.Summary = "No solution under a node is worth more than its bound."
	} else {
		in.scale = engine.Scale{Zero: max(0, 1-root)}
		rule.Summary = "No solution under a node costs less than its bound."
	}
	in.problem.Rules = []Rule{rule}
	if stated, ok := tree.(interface{ Statement() string }); ok {
		in.problem.Statement = stated.Statement()
	}
	in.fingerprint = fingerprint.OfData(tree, in.scale, in.sample())
	return in
}

// withinRange lets a model give math.MinInt64 or math.MaxInt64 for a bound. The result
// lies beyond every value, so such a bound means what it did.
func withinRange(bound int64) int64 { return min(max(bound, -maxValue-1), maxValue+1) }

// sample records the states along a few paths, and the tree's answers for them. It distinguishes
// trees with equal fields, whose data is in a global or a closure, or whose code has changed. It also
// learns the labels that a resumed search will want before it has walked to them.
func (in *treeInstance[S]) sample() (answers []any) {
	const paths, maxDepth = 3, 1000
	for path := range paths {
		state := in.tree.Root()
		for range maxDepth {
			value, solution := in.tree.Value(state)
			children := in.tree.Children(state)
			answers = append(answers, state, value, solution, in.tree.Bound(state), len(children))
			if len(children) == 0 {
				break
			}
			for _, child := range children {
				answers = append(answers, in.labels.add(in.tree.Label(child)))
			}
			state = children[(len(children)-1)*path/(paths-1)] // the first, the middle or the last
		}
	}
	return answers
}

// Problem implements [Instance].
func (in *treeInstance[S]) Problem() *Problem { return &in.problem }

// Labels implements [Instance].
func (in *treeInstance[S]) Labels() Labels {
	return Labels{Name: in.name, Account: Account{Notes: in.notes}, Scale: in.scale}
}

// Size implements [Instance].
func (in *treeInstance[S]) Size() string {
	if sized, ok := in.tree.(interface{ Size() string }); ok {
		return sized.Size()
	}
	return Count(len(in.tree.Children(in.tree.Root())), "first choice")
}

// Machines implements [Instance].
func (*treeInstance[S]) Machines() int { return 0 }

// Check implements [Instance].
func (in *treeInstance[S]) Check(Schedule) (int64, error) {
	return 0, errors.New(in.problem.Name + " has no schedules")
}

// NewModel implements [Instance].
func (in *treeInstance[S]) NewModel(options Options) (Model, error) {
	rules, err := in.problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	return &treeModel[S]{treeInstance: in, rules: rules}, nil
}

// Fingerprint identifies the instance in a checkpoint.
func (in *treeInstance[S]) Fingerprint() string { return in.fingerprint }

// String prints the tree's data, for a test that fails.
func (in *treeInstance[S]) String() string { return fmt.Sprintf("%+v", in.tree) }

// BestCompletion is the brute force for modeltest: the best value below a node, or [engine.Infinity],
// found with no bound.
func (in *treeInstance[S]) BestCompletion(path []engine.Move) int64 {
	return in.scale.Value(in.minBelow(in.follow(path)))
}

func (in *treeInstance[S]) minBelow(state S) int64 {
	least := engine.Infinity
	if value, solution := in.tree.Value(state); solution {
		least = in.scale.Objective(withinRange(value))
	}
	for _, child := range in.tree.Children(state) {
		least = min(least, in.minBelow(child))
	}
	return least
}

// follow returns the state at the end of a path that the search has generated.
func (in *treeInstance[S]) follow(path []engine.Move) S {
	state := in.tree.Root()
	for _, move := range path {
		state = in.tree.Children(state)[childIndex(move)]
	}
	return state
}

// bound returns a state's bound on the engine's scale.
func (in *treeInstance[S]) bound(state S) int64 {
	bound := in.scale.Objective(withinRange(in.tree.Bound(state)))
	if bound > in.scale.Objective(in.worstValue()) {
		return engine.Infinity
	}
	return bound
}

func (in *treeInstance[S]) worstValue() int64 {
	if in.scale.Maximise {
		return -maxValue
	}
	return maxValue
}
