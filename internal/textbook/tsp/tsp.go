// Package tsp is the travelling salesman problem: find the shortest round trip that visits every city
// once. The distances may be symmetric or not, and some may be missing.
package tsp

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// missing is the distance where there is no road.
const missing = models.NoValue

// A salesman's distances count multiples of 1/unit.
type salesman struct {
	names     []string
	distances [][]int64 // from one city, to another
	unit      int64
	symmetric bool
	places    []picture.Point // nil if only the distances are known
}

func (t *salesman) Denominator() int64 { return t.unit }
func (t *salesman) Size() string       { return fmt.Sprintf("%d cities", len(t.names)) }

// Bound leaves the bounds to the rules.
func (t *salesman) Bound(*node) int64 { return math.MinInt64 }

func (t *salesman) Statement() string {
	return "The distance from each city to each other is given. Visit every city once, and return to the first. " +
		"The tour should be as short as possible."
}

// Rules gives the tuned method Held and Karp's 1-tree, and the paper's method Little's matrix.
func (t *salesman) Rules() []models.TreeRule[*node] {
	textbook, trees, matrices := []models.Method{models.Textbook}, models.TunedOnly, models.PaperOnly
	return []models.TreeRule[*node]{
		{Name: "cheapest-edges", Bound: t.cheapestEdges, Methods: textbook,
			Summary: "At best, each city is visited by its own cheapest edges, whether or not they make a tour."},
		{Name: "reduced-matrix", Bound: t.reducedMatrix, Methods: matrices,
			Summary: "Subtract a minimum from each row and column. The bound is all that was subtracted (Little)."},
		{Name: "one-tree", Bound: t.plainOneTree,
			Summary: "A tour is a spanning tree of the other cities plus two edges at the first. Take the cheapest."},
		{Name: "held-karp", Bound: t.heldKarp, Methods: trees,
			Summary: "The 1-tree, with a penalty at each city that pushes its degree towards 2 (Held and Karp)."},
		{Name: "next-city", Children: t.Children, Methods: textbook,
			Summary: "Extend the path from the first city to each city that it has not visited."},
		{Name: "matrix-edge", Children: t.byMatrixEdge, Methods: matrices,
			Summary: "Use or forbid the zero of the reduced matrix that would cost most to avoid."},
		{Name: "tree-edge", Children: t.byTreeEdge, Methods: trees,
			Summary: "Use or forbid an edge at a city whose degree in Held and Karp's 1-tree is above 2."},
		{Name: "two-opt", Solution: t.firstTour, Methods: models.TunedOnly,
			Summary: "Always go to the nearest new city, and then reverse or move parts of the tour while that helps."},
	}
}

func (t *salesman) Label(n *node) string { return n.label }

func (t *salesman) Value(n *node) (int64, bool) {
	tour := n.tour()
	return t.length(tour), tour != nil
}

// length adds up a tour whose roads all exist.
func (t *salesman) length(tour []int) (total int64) {
	for i, city := range tour {
		total += t.distances[city][tour[(i+1)%len(tour)]]
	}
	return total
}

func (t *salesman) Infeasible(n *node) string {
	var reachable set
	for _, next := range n.allowed {
		reachable |= next
	}
	for city, name := range t.names {
		switch {
		case n.allowed[city] == 0:
			return "No edge is left by which to leave " + name + "."
		case !reachable.has(city):
			return "No edge is left by which to reach " + name + "."
		case n.neighbours(city).size() < 2:
			return "Only one edge is left at " + name + ", and a tour needs two."
		}
	}
	return ""
}

// Answer lists the cities in the order of the tour, from the first.
func (t *salesman) Answer(n *node) models.Answer {
	answer := models.Answer{Picture: t.Picture(n, "")}
	for _, city := range n.tour() {
		answer.Steps = append(answer.Steps, t.names[city])
	}
	return answer
}

// Check adds up the distances between the cities of an answer.
func (t *salesman) Check(answer models.Answer) (*big.Rat, error) {
	var total int64
	for i, name := range answer.Steps {
		next := answer.Steps[(i+1)%len(answer.Steps)]
		from, to := slices.Index(t.names, name), slices.Index(t.names, next)
		switch {
		case from < 0:
			return nil, fmt.Errorf("no city is called %q", name)
		case slices.Contains(answer.Steps[:i], name):
			return nil, errors.New("it visits " + name + " twice")
		case to >= 0 && t.distances[from][to] == missing:
			return nil, errors.New("there is no road from " + name + " to " + next)
		case to >= 0:
			total += t.distances[from][to]
		}
	}
	if len(answer.Steps) != len(t.names) {
		return nil, fmt.Errorf("it visits %d of the %s", len(answer.Steps), t.Size())
	}
	return t.amount(total), nil
}

// amount converts a length to the user's units.
func (t *salesman) amount(length int64) *big.Rat { return big.NewRat(length, t.unit) }
