package assignment_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/textbook/assignment"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// bruteForce returns the least of sign × total, over the ways to choose pairs cells from the rows.
func bruteForce(rows [][]*big.Rat, taken uint, pairs int, sign int64) int64 {
	if pairs == 0 {
		return 0
	} else if len(rows) == 0 {
		return engine.Infinity
	}
	best := bruteForce(rows[1:], taken, pairs, sign)
	for column, cell := range rows[0] {
		if cell != nil && taken>>column&1 == 0 {
			if rest := bruteForce(rows[1:], taken|1<<column, pairs-1, sign); rest != engine.Infinity {
				best = min(best, sign*cell.Num().Int64()+rest)
			}
		}
	}
	return best
}

func TestConformance(t *testing.T) {
	modeltest.Run(t, 40, func(random *rand.Rand) modeltest.Case {
		data, sign := models.Data{Name: "drawn", Matrix: true}, int64(1)
		if random.IntN(2) == 0 {
			data.Parameters, sign = map[string]*big.Rat{"maximise": big.NewRat(1, 1)}, -1
		}
		for column := range 1 + random.IntN(5) {
			data.Columns = append(data.Columns, fmt.Sprint("job ", column))
		}
		for row := range max(1, len(data.Columns)+random.IntN(3)-1) {
			cells := make([]*big.Rat, len(data.Columns))
			for column := range cells {
				if random.IntN(6) > 0 {
					cells[column] = big.NewRat(random.Int64N(12)-2, 1)
				}
			}
			data.Rows, data.Cells = append(data.Rows, fmt.Sprint("person ", row)), append(data.Cells, cells)
		}
		instance, err := assignment.Definition().Load(data)
		if err != nil {
			t.Fatal(err)
		}
		optimum := bruteForce(data.Cells, 0, min(len(data.Rows), len(data.Columns)), sign)
		if optimum != engine.Infinity {
			optimum *= sign
		}
		return modeltest.Case{Instance: instance, Data: data, Optimum: &optimum, RequireWorkings: true}
	})
}

func TestFiles(t *testing.T) {
	for text, want := range map[string]string{
		"who,wash,dry\nIda,1.5,2\nJo,3,9\n":              "optimal 5: Ida: dry, Jo: wash",
		"maximise\nwho,wash,dry\nIda,1.5,2\nJo,3,9\n":    "optimal 10.5: Ida: wash, Jo: dry",
		"who,wash,dry\nIda,1,x\nJo,3,9\nKit,2,-\n":       "optimal 10: Ida: wash, Jo: dry",
		"who,wash,dry\nIda,1,2\nJo,3,9\nKit,2,1\n":       "not square",
		",X,Y,Z\nA,1,2,3\nB,4,1,7\nC,2,2,9\n":            "optimal 6: A: Z, B: Y, C: X",
		"who,wash,dry\nIda,1,x\nJo,3,x\n":                "infeasible",
		"who,wash,dry\nIda,1,4000000000000000\nJo,3,1\n": "too large",
		"Maximize profit\nwho,a,b\nIda,1,2\nJo,3,9\n":    "optimal 10: Ida: a, Jo: b",
		"Do not maximise\nwho,a,b\nIda,1,2\nJo,3,9\n":    "pass --maximise if you mean it",
		"who,a,b,Supply\nIda,1,2,1\nJo,3,9,1\n":          `"Supply" looks like a margin`,
		"1 2\n3 9\n":                                     "optimal 5: 1: 2, 2: 1",
		"1 1 2\n2 3 9\n":                                 "there is no table",
	} {
		instance, err := instances.Load("-", strings.NewReader(text), instances.Options{Problem: "assignment"})
		got := fmt.Sprint(err)
		if err == nil {
			result, err := models.Solve(t.Context(), instance, models.Config{Threads: 1})
			got = fmt.Sprint(result, err, result.Warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %q, without %q", text, got, want)
		}
	}
}
