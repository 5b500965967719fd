// Package integer solves a pure or mixed integer program as a first course does: a node's bound is the optimum
// of its linear relaxation, and a variable that is fractional there splits it in two (Land and Doig, 1960;
// Dakin, 1965).
//
// It has no presolve, cutting planes or heuristics, and is not meant to gain them.
package integer

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/models"
)

// maxDepth ends a search whose tree may be infinite, as that of 2x − 2y = 1 is.
const maxDepth = 1000

// A tree is the search tree of one program.
type tree struct {
	*linear.Program
	root *node
}

// A node is its parent's program with one more bound on a variable.
type node struct {
	parent   *node // nil at the root, which adds no bound
	depth    int
	variable int
	within   linear.Interval
	// relaxation is nil if it is infeasible.
	relaxation *linear.Relaxation
}

func newTree(p *linear.Program) (*tree, error) {
	relaxation, err := p.Relax()
	if errors.Is(err, linear.ErrUnbounded) {
		return nil, fmt.Errorf("%w, so the program is either unbounded or infeasible; "+
			"is a constraint missing, or the objective's sense reversed?", err)
	}
	return &tree{p, &node{relaxation: relaxation}}, nil
}

// Root implements [models.Tree].
func (t *tree) Root() *node { return t.root }

// Rules names the bound and the two ways to branch.
func (t *tree) Rules() []models.TreeRule[*node] {
	return []models.TreeRule[*node]{
		{
			Name: "relaxation", Methods: models.AllMethods, Bound: t.relaxationBound,
			Summary: "The linear relaxation lets every variable be fractional. No solution beats its optimum.",
		},
		t.branching("first-fractional", "Branch on the first integer variable whose value is fractional.",
			[]models.Method{models.Paper, models.Textbook}, t.firstFractional),
		t.branching("most-fractional", "Branch on the integer variable whose value is furthest from an integer.",
			models.TunedOnly, t.mostFractional),
	}
}

// A chooser returns the variable to branch on at the optimum of a relaxation, or −1 if that is a solution.
type chooser func(point []*big.Rat) int

func (t *tree) branching(name, summary string, methods []models.Method, choose chooser) models.TreeRule[*node] {
	return models.TreeRule[*node]{
		Name: name, Summary: summary, Methods: methods,
		Children: func(n *node) []*node { return n.branch(choose) },
		Picture:  t.drawer(choose),
	}
}

// fractional lists the integer variables whose values are not integers.
func (t *tree) fractional(point []*big.Rat) (variables []int) {
	for j, v := range t.Variables {
		if v.Integer && !point[j].IsInt() {
			variables = append(variables, j)
		}
	}
	return variables
}

func (t *tree) firstFractional(point []*big.Rat) int { return append(t.fractional(point), -1)[0] }

// mostFractional takes the first variable whose fractional part is nearest to ½.
func (t *tree) mostFractional(point []*big.Rat) int {
	chosen, nearest := -1, linear.Int(1)
	for _, j := range t.fractional(point) {
		part := linear.Sub(point[j], linear.Floor(point[j]))
		if distance := linear.Abs(linear.Sub(part, big.NewRat(1, 2))); distance.Cmp(nearest) < 0 {
			chosen, nearest = j, distance
		}
	}
	return chosen
}

// Children implements [models.Tree].
func (t *tree) Children(n *node) []*node { return n.branch(t.firstFractional) }

// branch splits a node on a variable x with the fractional value v, into x ≤ ⌊v⌋ and x ≥ ⌈v⌉. No solution lies
// between the two, but the relaxation's optimum does.
func (n *node) branch(choose chooser) (children []*node) {
	point := n.relaxation.Point()
	j := choose(point)
	if j < 0 {
		return nil
	}
	for _, side := range []linear.Interval{{Upper: linear.Floor(point[j])}, {Lower: linear.Ceil(point[j])}} {
		children = append(children, &node{n, n.depth + 1, j, side, n.relaxation.Restrict(j, side)})
	}
	return children
}

// interval returns what the branches above a node require of variable j.
func (n *node) interval(j int) (within linear.Interval) {
	for ; n.parent != nil; n = n.parent {
		if n.variable == j {
			within = within.Intersect(n.within)
		}
	}
	return within
}

// relaxationBound is the objective at the optimum of the node's linear relaxation. Every solution under the node is
// a point of that relaxation, so none is better.
func (t *tree) relaxationBound(n *node, w *models.Working) *big.Rat {
	if w != nil {
		t.showWorking(n, w)
	}
	return n.relaxation.Value()
}

// Bound implements [models.Tree]. Nothing is known without the relaxation.
func (t *tree) Bound(*node) int64 {
	if t.Maximise {
		return math.MaxInt64
	}
	return math.MinInt64
}

// Denominator returns d if the objective of every solution is a multiple of 1/d, so that bounds may be rounded. It
// returns 0 if a continuous variable counts in the objective, or if d is too large to be of use.
func (t *tree) Denominator() int64 {
	for j, v := range t.Variables {
		if !v.Integer && t.Objective[j].Sign() != 0 {
			return 0
		}
	}
	d := linear.CommonDenominator(append([]*big.Rat{t.Constant}, t.Objective...)...)
	if d.Cmp(linear.Int(1e6)) > 0 {
		return 0
	}
	return d.Num().Int64()
}

// Value implements [models.Tree]. A node is a solution if the optimum of its relaxation is one.
func (t *tree) Value(n *node) (int64, bool) { return 0, t.firstFractional(n.relaxation.Point()) < 0 }

// ExactValue returns the objective of a solution.
func (t *tree) ExactValue(n *node) *big.Rat { return n.relaxation.Value() }

// Label implements [models.Tree].
func (t *tree) Label(n *node) string {
	if n.parent == nil {
		return ""
	}
	return within(t.Variables[n.variable].Name, n.within)
}

// Infeasible says why a node has no relaxation.
func (t *tree) Infeasible(n *node) string {
	switch {
	case n.relaxation != nil:
		return ""
	case n.parent == nil:
		return "Even the linear relaxation is infeasible: no point satisfies all the constraints and bounds."
	}
	return "No point of the parent's region has " + t.Label(n) + ", so the relaxation is infeasible."
}

// GiveUp ends the search at a node that is too deep.
func (t *tree) GiveUp(n *node) error {
	if n.depth < maxDepth {
		return nil
	}
	remedy := "try --strategy best-first"
	if v := t.Variables[n.variable]; v.Lower == nil || v.Upper == nil {
		remedy = "the tree may never end, since " + v.Name + " has no bound on one side; " +
			"bound every integer variable, try --strategy best-first"
	}
	return fmt.Errorf("gave up after %d branchings on one path, so nothing is proved; %s, or %s",
		maxDepth, remedy, lpfile.RealSolvers)
}

// Answer gives the value of each variable.
func (t *tree) Answer(n *node) models.Answer {
	answer := models.Answer{Picture: t.drawSolution(n.relaxation.Point())}
	for j, x := range n.relaxation.Point() {
		answer.Values = append(answer.Values, models.Variable{Name: t.Variables[j].Name, Value: x})
	}
	return answer
}

// Check holds the values to the program, and returns their objective.
func (t *tree) Check(answer models.Answer) (*big.Rat, error) {
	point := make([]*big.Rat, len(t.Variables))
	for _, given := range answer.Values {
		j := slices.IndexFunc(t.Variables, func(v linear.Variable) bool { return v.Name == given.Name })
		if j < 0 {
			return nil, fmt.Errorf("the program has no variable %q", given.Name)
		}
		if point[j] != nil {
			return nil, fmt.Errorf("%s has two values", given.Name)
		}
		point[j] = given.Value
	}
	if j := slices.Index(point, nil); j >= 0 {
		return nil, fmt.Errorf("%s has no value", t.Variables[j].Name)
	}
	return t.Program.Value(point), t.Program.Check(point)
}
