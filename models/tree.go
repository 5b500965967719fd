package models

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/remote"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/picture"
)

// A Tree is the simple kind of model: states of any type S, and how they branch.
// [Minimise] or [Maximise] makes it an [Instance], and a [Definition] adds data files, a lesson and
// exercises.
//
// Many threads call its methods at once, so they must change neither the tree nor the
// state that they are given, and must give the same answer each time. Values lie within
// ±10¹⁸.
//
// A Tree may also have any of these methods:
//
//	// Statement is the problem in a few plain sentences.
//	Statement() string
//	// Size says how large the instance is: "20 cities".
//	Size() string
//	// Table is the instance's data, for the dashboard to show and to edit.
//	Table() Table
//	// Working is the arithmetic behind Bound, for the dashboard to show.
//	Working(state S) []engine.WorkingLine
//
//	// Rules are named bounds, branchings and heuristics. If there is a bound among them, Bound
//	// is asked only about the root, and may be math.MinInt64 or math.MaxInt64 for "unknown". A
//	// solution whose value equals its own bound is then a leaf.
//	Rules() []TreeRule[S]
//	// Infeasible returns a sentence that says why no solution lies under a state, or "". Such a
//	// state is shown as pruned, and is passed to no other method but Label and Picture.
//	Infeasible(state S) string
//	// GiveUp is asked before a state is branched on. An error ends the search with nothing
//	// proved, as it must where the tree may be infinite.
//	GiveUp(state S) error
//
//	// Denominator is d if every solution's value is a multiple of 1/d. Value and Bound then count
//	// those multiples, and every bound is rounded to one. It is 0 if there is no such d. The
//	// default is 1, or 0 for a tree with ExactValue.
//	Denominator() int64
//	// ExactValue is a solution's value, in place of the number that Value returns. However
//	// little two values differ, the better one wins. A float64 converts without loss.
//	ExactValue(state S) *big.Rat
//
//	// Picture draws a node, or returns nil. bound names the rule that gave its bound, if any did.
//	Picture(state S, bound string) *picture.Picture
//	// Answer describes a solution.
//	Answer(state S) Answer
//	// Check returns an answer's value, or why it is no solution, using none of the search's
//	// code. Every incumbent must pass it, and so must a result given to the command check.
//	Check(answer Answer) (*big.Rat, error)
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

// An Answer describes a solution of a [Tree].
type Answer struct {
	// Steps are its decisions. If they are nil, they are the labels on the path to it.
	Steps   []string
	Values  []Variable
	Picture *picture.Picture // or nil
}

// A Variable is a named number in an [Answer].
type Variable struct {
	Name  string
	Value *big.Rat
}

// Minimise returns the instance that asks for a tree's solution of minimum value.
func Minimise[S any](name string, tree Tree[S]) Instance { return newTreeInstance(name, tree, false) }

// Maximise returns the instance that asks for a tree's solution of greatest value.
func Maximise[S any](name string, tree Tree[S]) Instance { return newTreeInstance(name, tree, true) }

// A treeInstance is a [Tree] as an [Instance].
type treeInstance[S any] struct {
	treeHeader
	tree        Tree[S]
	rules       []TreeRule[S]   // by RuleID; a bound without a function is the tree's own Bound
	bounds      []engine.RuleID // those of the rules that are bounds
	branchings  []func(S) []S
	namedBounds bool
	rootFloor   score // the weakest bound on the root

	// These are the tree's optional methods, or nil.
	infeasible func(S) string
	giveUp     func(S) error
	exactValue func(S) *big.Rat
	remote     remote.Tree[S]

	labels  labelTable
	sampled func() string // samples the tree once, and returns its fingerprint
}

// A treeHeader is the part of a treeInstance that does not depend on the type of its states.
type treeHeader struct {
	name    string
	account Account
	problem Problem
	scale   valueScale
	// These are nil unless [Definition.Load] made the instance.
	definition *Definition
	data       *Data
}

func (h *treeHeader) header() *treeHeader { return h }

func newTreeInstance[S any](name string, tree Tree[S], maximise bool) *treeInstance[S] {
	in := &treeInstance[S]{tree: tree}
	in.name, in.problem = name, Problem{Name: name, Title: "least value"}
	summary := "No solution under a node costs less than its bound."
	if maximise {
		in.problem.Title, summary = "greatest value", "No solution under a node is worth more than its bound."
	}
	in.listRules(TreeRule[S]{Name: "bound", Summary: summary, Methods: AllMethods})
	if stated, ok := tree.(interface{ Statement() string }); ok {
		in.problem.Statement = stated.Statement()
	}
	if checked, ok := tree.(interface{ Infeasible(S) string }); ok {
		in.infeasible = checked.Infeasible
	}
	if limited, ok := tree.(interface{ GiveUp(S) error }); ok {
		in.giveUp = limited.GiveUp
	}
	in.remote, _ = tree.(remote.Tree[S])
	denominator := int64(1)
	if exact, ok := tree.(interface{ ExactValue(S) *big.Rat }); ok {
		in.exactValue, denominator = exact.ExactValue, 0
	}
	if granular, ok := tree.(interface{ Denominator() int64 }); ok {
		denominator = max(0, granular.Denominator())
	}
	in.setScale(maximise, denominator)
	var data any = tree
	if in.remote != nil {
		data = in.remote.Identity()
	}
	in.sampled = sync.OnceValue(func() string { return fingerprint.OfData(data, in.scale.Scale, in.sample()) })
	if !in.namedBounds {
		in.sampled() // before the caller can change the tree
	}
	return in
}

// listRules takes the tree's rules, with own as the bound if they have none.
func (in *treeInstance[S]) listRules(own TreeRule[S]) {
	if ruled, ok := in.tree.(interface{ Rules() []TreeRule[S] }); ok {
		in.rules = ruled.Rules()
	}
	for _, rule := range in.rules {
		in.namedBounds = in.namedBounds || rule.Bound != nil
	}
	if !in.namedBounds {
		in.rules = append([]TreeRule[S]{own}, in.rules...)
	}
	for id, rule := range in.rules {
		in.problem.Rules = append(in.problem.Rules, rule.rule())
		if rule.Children != nil {
			in.branchings = append(in.branchings, rule.Children)
		} else if rule.Solution == nil {
			in.bounds = append(in.bounds, engine.RuleID(id))
		}
	}
	if len(in.branchings) == 0 {
		in.branchings = append(in.branchings, in.tree.Children)
	}
}

// setScale measures from the weakest bound on the root, so that one scale serves any choice of rules.
func (in *treeInstance[S]) setScale(maximise bool, denominator int64) {
	root := in.tree.Root()
	in.scale = valueScale{Scale: engine.Scale{Maximise: maximise}, denominator: denominator}
	if in.whyInfeasible(root) != "" {
		in.scale = newValueScale(maximise, denominator, new(big.Rat), func() float64 { return 0 })
		in.rootFloor = infeasible
		return
	}
	whole := in.tree.Bound(root)
	best, known := in.scale.fromWhole(whole), max(whole, -maxValue) == min(whole, maxValue)
	for _, rule := range in.rules {
		if rule.Bound == nil {
			continue
		}
		if bound := rule.Bound(root, nil); bound != nil && (!known || in.scale.beats(bound, best)) {
			best, known = bound, true
		}
	}
	in.scale = newValueScale(maximise, denominator, best, in.typicalValue)
	if in.rootFloor = in.scale.ofBound(best); !in.namedBounds {
		in.rootFloor = in.bound(in.bounds[0], root, nil)
	}
}

// typicalValue returns the magnitude of the first solution on a short dive, or 0.
func (in *treeInstance[S]) typicalValue() float64 {
	if in.remote != nil {
		return 1e9 // a dive could fail before the search begins; this gives six decimal places
	}
	const maxDepth = 30
	states := []S{in.tree.Root()}
	for depth := 0; depth < maxDepth && len(states) > 0; depth++ {
		state := states[0]
		if states = states[1:]; in.whyInfeasible(state) != "" {
			continue
		}
		if whole, solution := in.tree.Value(state); solution {
			if value, _ := in.valueOf(state, whole).Float64(); value != 0 {
				return math.Abs(value)
			}
		}
		states = in.branchings[0](state)
	}
	return 0
}

// sample records the states along a few paths, and the tree's answers for them. It distinguishes
// trees with equal fields, whose data is in a global or a closure, or whose code has changed. It also
// learns the labels that a resumed search will want before it has walked to them.
func (in *treeInstance[S]) sample() (answers []any) {
	const paths = 3
	maxDepth := 1000
	if in.namedBounds {
		maxDepth = 40 // their nodes may be expensive
	}
	for path := range paths {
		state := in.tree.Root()
		for depth := 0; depth < maxDepth && in.whyInfeasible(state) == ""; depth++ {
			value, solution := in.tree.Value(state)
			children := in.branchings[0](state)
			if in.remote == nil { // a remote state is a cache entry
				answers = append(answers, state, value, solution)
			}
			if !in.namedBounds {
				answers = append(answers, in.tree.Bound(state), len(children))
			} else {
				answers = append(answers, in.sampleExactly(state), len(children))
			}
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

// sampleExactly lists a state's named bounds and its exact value.
func (in *treeInstance[S]) sampleExactly(state S) (numbers []string) {
	for _, rule := range in.bounds {
		numbers = append(numbers, in.scale.show(in.bound(rule, state, nil)))
	}
	if value, solution := in.value(state); solution {
		numbers = append(numbers, in.scale.show(value))
	}
	return numbers
}

// Problem implements [Instance].
func (in *treeInstance[S]) Problem() *Problem { return &in.problem }

// Labels implements [Instance].
func (in *treeInstance[S]) Labels() Labels {
	return Labels{Name: in.name, Account: in.account, Scale: in.scale.Scale, Units: Units{Weight: in.scale.places}}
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

// WhyInfeasible implements [Explainer].
func (in *treeInstance[S]) WhyInfeasible() string { return in.whyInfeasible(in.tree.Root()) }

// NewModel implements [Instance].
func (in *treeInstance[S]) NewModel(options Options) (Model, error) {
	rules, err := in.problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	return &treeModel[S]{treeInstance: in, switches: rules, branching: chooseBranching(rules, options)}, nil
}

// Fingerprint identifies the instance in a checkpoint.
func (in *treeInstance[S]) Fingerprint() string {
	if in.data != nil {
		return in.dataFingerprint()
	}
	return in.sampled()
}

// String prints the tree's data, for a test that fails.
func (in *treeInstance[S]) String() string { return fmt.Sprintf("%+v", in.tree) }
