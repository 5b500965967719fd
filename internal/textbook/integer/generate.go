package integer

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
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
