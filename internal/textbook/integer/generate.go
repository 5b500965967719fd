package integer

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/models"
)

// generate returns a product mix: each product uses some of every resource. Its profit is close to what it uses,
// which makes such programs hard (Chu and Beasley, 1998).
func generate(random *rand.Rand, variables int) (string, error) {
	const defaultVariables = 10
	variables = cmp.Or(variables, defaultVariables)
	if variables < 1 || variables > lpfile.MaxVariables {
		return "", fmt.Errorf("an integer program has from 1 to %d variables; for more, %s",
			lpfile.MaxVariables, lpfile.RealSolvers)
	}
	p := &linear.Program{Maximise: true, Constant: new(big.Rat)}
	resources := max(2, variables/4)
	profits := make([]int64, variables)
	for i := range resources {
		uses, total := make([]int64, variables), int64(0)
		for j := range uses {
			uses[j] = 10 + random.Int64N(90)
			profits[j], total = profits[j]+uses[j], total+uses[j]
		}
		p.Constraints = append(p.Constraints, atMost(fmt.Sprint("r", i+1), 200+total/2, uses...))
	}
	for j, profit := range profits {
		p.Objective = append(p.Objective, linear.Int(profit+random.Int64N(10*int64(resources))))
		p.Variables = append(p.Variables, natural(fmt.Sprint("x", j+1)))
	}
	return lpfile.Write(p), nil
}

func natural(name string) linear.Variable {
	return linear.Variable{Name: name, Interval: linear.Interval{Lower: new(big.Rat)}, Integer: true}
}

func atMost(name string, limit int64, coefficients ...int64) linear.Constraint {
	return linear.Constraint{
		Name: name, Coefficients: linear.Ints(coefficients...), Interval: linear.Interval{Upper: linear.Int(limit)},
	}
}

var exercise = &models.Exercise{
	Draw:      drawExercise,
	Objective: "objective value",
	Statement: "Find integer values of the variables that satisfy every constraint, with the best objective value.",
	Branching: "If every integer variable is whole at the optimum of a node's relaxation, the node is a solution. " +
		"Otherwise take the first variable x that has a fractional value v. The node has two children: one adds " +
		"x ≤ ⌊v⌋, and the other x ≥ ⌈v⌉.",
	Bound: "Solve the node's linear relaxation: the program with the branches on the node's path, but without " +
		"integrality. With two variables, draw its region and find the best vertex. The bound is the objective there. " +
		"If every solution's value is whole, round it: down when maximising, and up when minimising.",
	Infeasible: "A node is infeasible if its relaxation has no point.",
	Ties:       "the child with ≤ comes before the one with ≥",
}

// drawExercise returns a program that can be solved on squared paper: two variables, two constraints with small
// coefficients, and an objective whose slope lies strictly between theirs, so that every optimum is unique.
func drawExercise(random *rand.Rand, nodes int) string {
	const maxDenominator = 12 // of the root's optimum
	for {
		small := func() int64 { return 1 + random.Int64N(9) }
		a, b, c, d, u, v := small(), small(), small(), small(), small(), small()
		if a*d-b*c <= 0 || a*v <= b*u || c*v >= d*u {
			continue
		}
		// The two lines cross near a point that is further out for a larger tree.
		x, y := 1+random.Int64N(int64(3+nodes/4)), 1+random.Int64N(int64(3+nodes/4))
		p := &linear.Program{
			Maximise: true, Objective: linear.Ints(u, v), Constant: new(big.Rat),
			Variables: []linear.Variable{natural("x"), natural("y")},
			Constraints: []linear.Constraint{
				atMost("A", a*x+b*y+random.Int64N(a+b), a, b), atMost("B", c*x+d*y+random.Int64N(c+d), c, d),
			},
		}
		root, _ := p.Relax() // the region is bounded, and holds the origin
		if linear.CommonDenominator(root.Point()...).Cmp(linear.Int(maxDenominator)) <= 0 {
			return lpfile.Write(p)
		}
	}
}
