package tsp

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
)

// fine is how many steps of a penalty make one step of a distance. Penalties are integers, so that the
// bound is exact whatever they are.
const fine = 100

// A oneTree is a spanning tree of all cities but the first, and two edges at the first.
type oneTree struct {
	edges     []edge // nil if the node has none
	degrees   []int
	penalties []int64 // by city
	value     int64   // in steps of a penalty
}

// These weights make an edge certain to be chosen, or never.
const mustUse, cannotUse = math.MinInt64 / 2, math.MaxInt64 / 2

// weights returns the length of each allowed edge, in steps of a penalty.
func (t *salesman) weights(n *node) [][]int64 {
	weights := make([][]int64, len(t.names))
	for city := range weights {
		weights[city] = slices.Repeat([]int64{cannotUse}, len(t.names))
	}
	for from, next := range n.allowed {
		for to := range next.all() {
			if weights[from][to] = fine * t.distances[from][to]; t.symmetric {
				weights[to][from] = weights[from][to]
			}
		}
	}
	return weights
}

func (t *salesman) cheapestTree(n *node, weights [][]int64, penalties []int64) oneTree {
	if t.symmetric {
		return minimumOneTree(n, weights, penalties)
	}
	return minimumArborescence(weights, penalties)
}

// minimumOneTree runs Prim's algorithm on the weights wᵢⱼ + πᵢ + πⱼ, taking the fixed edges first. Its
// value is L(π) = Σ wᵢⱼ + Σ πᵢ (degreeᵢ − 2), which for a tour is its length, whatever the penalties π.
func minimumOneTree(n *node, weights [][]int64, penalties []int64) oneTree {
	tree := oneTree{degrees: make([]int, len(weights)), penalties: penalties, edges: make([]edge, 0, len(weights))}
	key := func(from, to int) int64 {
		if n.fixed[from].has(to) {
			return mustUse
		}
		return weights[from][to] + penalties[from] + penalties[to]
	}
	add := func(from, to int) bool {
		tree.edges, tree.value = append(tree.edges, edge{from, to}), tree.value+weights[from][to]
		tree.degrees[from], tree.degrees[to] = tree.degrees[from]+1, tree.degrees[to]+1
		return weights[from][to] != cannotUse
	}
	others := set(1)<<len(weights) - 2
	nearest, distance := make([]int, len(weights)), slices.Repeat([]int64{math.MaxInt64}, len(weights))
	for newest, outside := 1, others&^2; outside != 0; outside &^= 1 << newest {
		next := outside.first()
		for city := range outside.all() {
			if k := key(newest, city); k < distance[city] {
				nearest[city], distance[city] = newest, k
			}
			if distance[city] < distance[next] {
				next = city
			}
		}
		if newest = next; !add(nearest[next], next) {
			return oneTree{penalties: penalties}
		}
	}
	for range 2 { // a feasible node has two edges at the first city
		best := others.first()
		for city := range others.all() {
			if key(0, city) < key(0, best) {
				best = city
			}
		}
		others &^= 1 << best
		add(0, best)
	}
	for city, degree := range tree.degrees {
		tree.value += penalties[city] * int64(degree-2)
	}
	return tree
}

// ascend maximises L(π) by subgradient steps from the parent's penalties (Held and Karp, 1971): it raises
// the penalty of a city with more than two edges, and lowers that of a leaf. The step shrinks to nothing.
func (t *salesman) ascend(n *node, inherited []int64) oneTree {
	cities, weights := len(t.names), t.weights(n)
	rounds, firstStep := 20+cities/2, 0.03 // as a fraction of an average edge
	if inherited == nil {
		rounds, firstStep, inherited = 100+20*cities, 0.2, make([]int64, cities)
	}
	tree := t.cheapestTree(n, weights, inherited)
	best, average := tree, 0.0
	for _, e := range tree.edges {
		average += math.Abs(float64(weights[e.from][e.to])) / float64(cities)
	}
	for round := rounds; round > 0 && tree.edges != nil && slices.Max(tree.degrees) > 2; round-- {
		step, penalties := max(1, int64(average*firstStep*float64(round)/float64(rounds))), slices.Clone(tree.penalties)
		for city, degree := range tree.degrees {
			penalties[city] += step * int64(degree-2)
		}
		if tree = t.cheapestTree(n, weights, penalties); tree.value >= best.value {
			best = tree
		}
	}
	return best
}

func (t *salesman) plainTree(n *node) oneTree {
	return t.cheapestTree(n, t.weights(n), make([]int64, len(t.names)))
}

// plainOneTree is L(0): the cheapest 1-tree.
func (t *salesman) plainOneTree(n *node, w *models.Working) *big.Rat {
	w.Note("Relaxation: a 1-tree, in which a city may have any number of edges.")
	return t.treeBound(n, t.plainTree(n), w)
}

// heldKarp is the greatest L(π) that ascend finds.
func (t *salesman) heldKarp(n *node, w *models.Working) *big.Rat {
	w.Note("Relaxation: a 1-tree, chosen with a penalty on each edge at a city. A tour would pay none.")
	return t.treeBound(n, n.penalised(), w)
}

func (t *salesman) treeBound(n *node, tree oneTree, w *models.Working) *big.Rat {
	amount := func(steps int64) *big.Rat { return big.NewRat(steps, fine*t.unit) }
	if tree.edges == nil {
		w.Note("The edges that are left do not connect the cities.")
		return nil
	}
	if w == nil {
		return amount(tree.value)
	}
	const maxListed = 8
	weights, length := t.weights(n), int64(0)
	for _, e := range tree.edges {
		if length += weights[e.from][e.to]; len(tree.edges) <= maxListed {
			w.Add(amount(weights[e.from][e.to]), "%s", t.edgeName(e))
		}
	}
	if len(tree.edges) > maxListed {
		w.Add(amount(length), "the 1-tree's %d edges", len(tree.edges))
	}
	for city, degree := range tree.degrees {
		if penalty := tree.penalties[city]; degree != 2 && penalty != 0 {
			text := fmt.Sprintf("%s has %s", t.names[city], models.Count(degree, "edge"))
			w.Add(amount(penalty*int64(degree-2)), "%s: (%d − 2) × %v", text, degree, amount(penalty))
		}
	}
	return amount(tree.value)
}
