package tsp_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/textbook/tsp"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// draw returns distances with ties, negative values and missing roads, symmetric or not.
func draw(random *rand.Rand, cities int) models.Data {
	data := models.Data{Name: "drawn", Matrix: true}
	symmetric, gaps, longest := random.IntN(3) > 0, random.IntN(3) == 0, 3+random.Int64N(30)
	for from := range cities {
		data.Rows, data.Cells = append(data.Rows, fmt.Sprint(from)), append(data.Cells, make([]*big.Rat, cities))
	}
	for from, row := range data.Cells {
		for to := range from {
			for _, cell := range []**big.Rat{&row[to], &data.Cells[to][from]} {
				if to == 0 && from == 1 {
					*cell = big.NewRat(longest, 1) // so that neither side of the diagonal is empty
				} else if !gaps || random.IntN(4) > 0 {
					*cell = big.NewRat(random.Int64N(longest)-1, 1)
				}
			}
			if symmetric {
				data.Cells[to][from] = row[to]
			}
		}
	}
	data.Columns = data.Rows
	return data
}

func bruteForce(distances [][]*big.Rat, path []int) int64 {
	best := engine.Infinity
	for next, distance := range distances[path[len(path)-1]] {
		switch {
		case distance == nil:
		case next == 0 && len(path) == len(distances):
			return distance.Num().Int64()
		case !slices.Contains(path, next):
			if rest := bruteForce(distances, append(path, next)); rest != engine.Infinity {
				best = min(best, distance.Num().Int64()+rest)
			}
		}
	}
	return best
}

func load(t *testing.T, data models.Data) models.Instance {
	t.Helper()
	instance, err := tsp.Definition().Load(data)
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func TestConformance(t *testing.T) {
	modeltest.Run(t, 32, func(random *rand.Rand) modeltest.Case {
		data := draw(random, 3+random.IntN(4))
		return modeltest.Case{
			Instance: load(t, data), Data: data.Cells, Optimum: new(bruteForce(data.Cells, []int{0})),
			RequireWorkings: true,
		}
	})
}

func TestEveryBoundWithEveryBranching(t *testing.T) {
	for round := range modeltest.Cases(40) {
		data := draw(rand.New(rand.NewPCG(1, uint64(round))), 4+round%4)
		instance, optimum := load(t, data), bruteForce(data.Cells, []int{0})
		for _, bound := range []string{"cheapest-edges", "reduced-matrix", "one-tree", "held-karp"} {
			for _, branching := range []string{"next-city", "matrix-edge", "tree-edge"} {
				options, _ := instance.Problem().OnlyRules([]string{bound, branching})
				result, err := models.Solve(t.Context(), instance, models.Config{Options: options, Threads: 1})
				if err != nil || result.Value != optimum || result.Bound != optimum {
					t.Fatalf("%s, %s: %v (%v), not %d, on %v", bound, branching, result, err, optimum, data.Cells)
				}
			}
		}
	}
}

// Four groups of six cities, which are 0 apart within a group, defeat the reduced matrix.
func TestAsymmetricClustersAreProvedNearTheRoot(t *testing.T) {
	between := [][]int64{{0, 5, 40, 31}, {27, 0, 7, 50}, {44, 30, 0, 11}, {13, 60, 35, 0}}
	data := models.Data{Name: "clusters", Matrix: true, Cells: make([][]*big.Rat, 24)}
	for from := range data.Cells {
		data.Rows = append(data.Rows, fmt.Sprint(from))
		for to := range data.Cells {
			data.Cells[from] = append(data.Cells[from], big.NewRat(between[from%4][to%4], 1))
		}
	}
	data.Columns = data.Rows
	config := models.Config{Threads: 1, Limits: engine.Limits{Nodes: 100}}
	result, err := models.Solve(t.Context(), load(t, data), config)
	if err != nil || result.Value != 36 || result.Bound != 36 {
		t.Errorf("got %v, %v", result, err)
	}
}

const explicit = "NAME: kite\nTYPE : TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: "

func coordinates(metric, cities string) string {
	return "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: " + metric + "\nNODE_COORD_SECTION\n" + cities + "\nEOF\n"
}

func TestFiles(t *testing.T) {
	const triangle = "1 0 0\n3 1.0e1 1\n2 0 10"
	for text, want := range map[string]string{
		",a,b,c,d\na,0,1,20,4\nb,1,0,2,30\nc,20,2,0,3\nd,4,30,3,0\n":                    "optimal 10: a, b, c, d",
		",a,b,c,d\na,-,1,20,4\nb,,-,2,30\nc,,,-,3\nd,,,,-\n":                            "both directions",
		",c,a,b\na,1,999,9\nb,9,1.5,999\nc,999,9,1\n":                                   "optimal 3.5: a, c, b",
		",a,b,c\na,-,1,-\nb,1,-,1\nc,-,1,-\n":                                           "infeasible",
		",A,B,C\na\nb,1\nc,2,4\n":                                                       "optimal 7",
		"0 1 9\n9 0 1\n1 9 0\n":                                                         "optimal 3: 1, 2, 3",
		",X,Y,Z\nX,0,1,2\nY,1,0,1\nZ,2,1,0\n":                                           "optimal 4",
		",a,b,x\na,0,1,2\nb,1,0,1\nc,2,1,0\n":                                           `:4: no column is called "c"`,
		"name,x,y\na,0,0\nb,3,0\nc,3,4\n":                                               "optimal 12",
		"name,x,y\na,0,0\nb,100,0\nc,0,100\n":                                           "optimal 341.4214",
		"name,x,y\na,0,0\nb,3,0\n":                                                      "at least 3 cities",
		explicit + "UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 20 4\n2 30 3\n":                   "optimal 10",
		explicit + "LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 1 0 20 2 0 4 30 3 0\nEOF\n":  "optimal 10",
		explicit + "UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 20 4\n2 30\n":                     ":6: EDGE_WEIGHT_SECTION ends",
		explicit + "UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 20 4\n2 30 3\n7\n":                ":9: EDGE_WEIGHT_SECTION has",
		explicit + "UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 4 2 3 3\nFIXED_EDGES_SECTION\n": `:8: "FIXED_EDGES_SECTION"`,
		coordinates("EUC_2D", triangle):                                                 "optimal 33",
		coordinates("CEIL_2D", triangle):                                                "optimal 35",
		coordinates("MAN_2D", triangle):                                                 "optimal 40",
		coordinates("ATT", triangle):                                                    "optimal 13",
		coordinates("GEO", "1 0 0\n2 0 1.30\n3 0 3"):                                    "optimal 668",
		coordinates("EUC_3D", triangle):                                                 `TYPE "EUC_3D" is not`,
		coordinates("EUC_2D", "1 0 0\n1 5 5\n2 0 10"):                                   ":6: expected a new city",
		"TYPE: CVRP\nEDGE_WEIGHT_TYPE: EUC_2D\n":                                        `:1: the type "CVRP"`,
		"DIMENSION: 280\nEDGE_WEIGHT_TYPE: EUC_2D\n":                                    "use Concorde",
	} {
		instance, err := instances.Load("-", strings.NewReader(text), instances.Options{Problem: "tsp"})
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
