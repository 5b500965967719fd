package integer

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/models"
)

var exercise = &models.Exercise{
	Draw: drawExercise, Nodes: 9, Refuse: refuseExercise,
	Formulas: func(data *models.Data) [][]string { return (&tree{Program: programOf(data)}).formulas() },

	Objective: "objective value",
	Statement: "Solve this integer program.",
	Branching: "If every integer variable is whole at the optimum of a node's relaxation, the node is complete. " +
		"Otherwise take the first variable x that has a fractional value v. The node has two children: one adds " +
		"x ≤ ⌊v⌋, and the other x ≥ ⌈v⌉.",
	Bound: "Solve the node's linear relaxation: the program with the branches on the node's path, but without " +
		"integrality. With two variables, draw its region and find the best vertex. The bound is the objective " +
		"there, rounded to an integer: down when maximising, and up when minimising.",
	Infeasible: "A node is infeasible if its relaxation has no point.",
	Ties:       "the child with ≤",
}

// drawExercise returns a program that can be solved on squared paper: two variables, two constraints with small
// coefficients, and an objective whose slope lies strictly between theirs, so that every optimum is unique.
func drawExercise(random *rand.Rand, nodes int) string {
	const maxDenominator = 20 // of the root's optimum
	for {
		small := func() int64 { return 1 + random.Int64N(9) }
		a, b, c, d, u, v := small(), small(), small(), small(), small(), small()
		if a*d-b*c <= 0 || a*v <= b*u || c*v >= d*u || !coprime(a, b) || !coprime(c, d) || !coprime(u, v) {
			continue
		}
		// The two lines cross near a point that is further out for a larger tree.
		x, y := 1+random.Int64N(int64(2+nodes/4)), 1+random.Int64N(int64(2+nodes/4))
		p := &linear.Program{
			Maximise: true, Objective: linear.Ints(u, v), Constant: new(big.Rat),
			Variables: []linear.Variable{natural("x"), natural("y")},
			Constraints: []linear.Constraint{
				atMost("A", a*x+b*y+random.Int64N(a+b), a, b), atMost("B", c*x+d*y+random.Int64N(c+d), c, d),
			},
		}
		root, _ := p.Relax() // the region is bounded, and holds the origin
		at := root.Point()
		if !at[0].IsInt() && !at[1].IsInt() && linear.CommonDenominator(at...).Cmp(linear.Int(maxDenominator)) <= 0 {
			return lpfile.Write(p)
		}
	}
}

func coprime(a, b int64) bool { return big.NewRat(a, b).Denom().Int64() == b }

// refuseExercise requires what the sheet's text assumes: a whole objective, and one right tree.
func refuseExercise(data *models.Data) error {
	const maxNodes = 1000 // more than any sheet has
	t, _ := newTree(programOf(data))
	if t.Denominator() != 1 {
		return errors.New("an exercise needs an objective with whole coefficients")
	}
	for queue, i := []*node{t.root}, 0; i < min(len(queue), maxNodes); i++ {
		if n := queue[i]; n.relaxation != nil {
			if !n.relaxation.Unique() {
				return errors.New("a relaxation may have several optima, and so the sheet several right answers; " +
					"change a coefficient of the objective")
			}
			queue = append(queue, t.Children(n)...)
		}
	}
	return nil
}
