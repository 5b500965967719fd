package tsp

import (
	"cmp"
	_ "embed" // for the lesson
	"fmt"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/textbook/tsp/tsplib"
	"github.com/fathom/fathom/models"
)

// maxCities is within the bits of a set.
const maxCities = 60

//go:embed tsp.lesson
var lesson string

const tour = `from,A,B,C,D,E
A,-,4,7,3,8
B,4,-,5,2,9
C,7,5,-,6,5
D,3,2,6,-,10
E,8,9,5,10,-
`

// Definition returns the problem.
func Definition() *models.Definition {
	return &models.Definition{
		Name: "tsp", Title: "travelling salesman", Noun: "city",
		Columns: [][]string{{"x", "east", "easting"}, {"y", "north", "northing"}}, Matrix: true, IsText: tsplib.Is,
		Read: read,
		Samples: []models.Sample{
			{Name: "tour", About: "5 cities, small enough to do by hand", Text: tour},
			{Name: "circuit-board", About: "36 holes in three rows, where the 1-tree is weak", Text: board(12)},
		},
		Generate: generate,
		Lesson:   lesson,
		Exercise: &models.Exercise{
			Draw: drawExercise, Objective: "length",
			Statement: "The table gives the distance between each two cities. Find the shortest tour that starts at " +
				"the first city, visits every other city once, and returns.",
			Branching: "A node is a path from the first city. It has a child for each city that the path has not " +
				"visited, which is added to its end. When only one city is left, add that too and return: the node " +
				"is then complete.",
			Bound: "For each city, add the lengths of two edges: its edges on the path, and then its shortest " +
				"others. No other edge may lead to a city in the middle of the path, or join the two ends of the " +
				"path. Halve the total, and round up. (If the table is not symmetric, add instead the one edge by " +
				"which each city is left, and do not halve.)",
			Ties: "the one whose new city is earlier in the table",
		},
	}
}

func checkSize(cities int) error {
	switch {
	case cities < 3:
		return fmt.Errorf("a tour needs at least 3 cities, and not %d", cities)
	case cities > maxCities:
		return fmt.Errorf("%d cities are more than the limit of %d, since this solver is for teaching; "+
			"use Concorde, or LKH for a good tour without a proof", cities, maxCities)
	}
	return nil
}

// generate scatters cities over a square.
func generate(random *rand.Rand, cities int) (string, error) {
	cities = cmp.Or(cities, 25)
	if err := checkSize(cities); err != nil {
		return "", err
	}
	return asTSPLIB(cities, func(int) (x, y int) { return random.IntN(1000), random.IntN(1000) }), nil
}

// board has three rows of holes, which are further apart than the holes in a row. The ratio of the optimum to
// Held and Karp's bound approaches 4/3 on such instances (Hougardy, 2014).
func board(columns int) string {
	return asTSPLIB(3*columns, func(i int) (x, y int) { return 100*(i%columns) + i*i%17, 300*(i/columns) + i*i%23 })
}

func asTSPLIB(cities int, place func(city int) (x, y int)) string {
	text := fmt.Sprintf("TYPE: TSP\nDIMENSION: %d\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n", cities)
	for city := range cities {
		x, y := place(city)
		text += fmt.Sprintln(city+1, x, y)
	}
	return text + "EOF\n"
}

func drawExercise(random *rand.Rand, nodes int) string {
	cities := min(4+(nodes+random.IntN(8))/12, 7)
	distances, table := map[edge]string{}, "from"
	for city := range cities {
		table += fmt.Sprintf(",%c", 'A'+city)
	}
	for from := range cities {
		table += fmt.Sprintf("\n%c", 'A'+from)
		for to := range cities {
			if to > from {
				distances[edge{from, to}] = fmt.Sprint(2 + random.IntN(18))
			}
			table += "," + cmp.Or(distances[edge{min(from, to), max(from, to)}], "-")
		}
	}
	return table + "\n"
}
