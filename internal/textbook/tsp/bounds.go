package tsp

import (
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
)

// cheapestEdges drops the requirement that the edges fit together. With symmetric distances it is half
// the sum of the two cheapest edges at each city, as each edge has two ends. Otherwise it is the sum of
// the cheapest edge that leaves each city. A fixed edge always counts.
func (t *salesman) cheapestEdges(n *node, w *models.Working) *big.Rat {
	ends, total := int64(1), int64(0)
	if t.symmetric {
		ends = 2
		w.Note("Relaxation: each city picks its own two edges, and pays for half of each.")
	} else {
		w.Note("Relaxation: each city picks its own edge to leave by.")
	}
	for city, name := range t.names {
		picked := t.cheapestAt(n, city)
		var sum int64
		for other := range picked.all() {
			sum += t.distances[city][other]
		}
		switch first, second := picked.first(), (picked & (picked - 1)).first(); {
		case w == nil:
		case t.symmetric:
			w.Add(big.NewRat(sum, 2*t.unit), "%s, to %s and %s: (%v + %v) ÷ 2", name, t.names[first], t.names[second],
				t.amount(t.distances[city][first]), t.amount(t.distances[city][second]))
		default:
			w.Add(t.amount(sum), "from %s, to %s", name, t.names[first])
		}
		total += sum
	}
	return big.NewRat(total, ends*t.unit)
}

// cheapestAt returns the other ends of the edges that a city picks for cheapestEdges.
func (t *salesman) cheapestAt(n *node, city int) (picked set) {
	candidates, count := n.allowed[city], 1
	if t.symmetric {
		candidates, count, picked = n.neighbours(city), 2, n.fixed[city]
	}
	for picked.size() < count {
		best := (candidates &^ picked).first()
		for other := range (candidates &^ picked).all() {
			if t.distances[city][other] < t.distances[city][best] {
				best = other
			}
		}
		picked |= 1 << best
	}
	return picked
}

// A reduction is what has been subtracted from each row and column of the distances, on the way from
// the root to a node.
type reduction struct {
	rows, columns []int64
	parent        *reduction // or nil at the root
}

func (r *reduction) entry(t *salesman, from, to int) int64 {
	return t.distances[from][to] - r.rows[from] - r.columns[to]
}

func (r *reduction) total() (sum int64) {
	for city := range r.rows {
		sum += r.rows[city] + r.columns[city]
	}
	return sum
}

// reduce continues the parent's reduction until every row and column has a zero among the allowed edges.
func (t *salesman) reduce(n *node, parent *reduction) reduction {
	r := reduction{make([]int64, len(t.names)), make([]int64, len(t.names)), parent}
	if parent != nil {
		copy(r.rows, parent.rows)
		copy(r.columns, parent.columns)
	}
	inColumn := slices.Repeat([]int64{noEntry}, len(t.names))
	for from, next := range n.allowed {
		inRow := int64(noEntry)
		for to := range next.all() {
			inRow = min(inRow, r.entry(t, from, to))
		}
		r.rows[from] += inRow
		for to := range next.all() {
			inColumn[to] = min(inColumn[to], r.entry(t, from, to))
		}
	}
	for to, least := range inColumn {
		r.columns[to] += least
	}
	return r
}

// reducedMatrix is the bound of Little et al. (1963): Σᵢ uᵢ + Σⱼ vⱼ, where dᵢⱼ − uᵢ − vⱼ ≥ 0 for every
// allowed edge. A tour uses each row and each column once, so it pays all that was subtracted.
func (t *salesman) reducedMatrix(n *node, w *models.Working) *big.Rat {
	r := n.reduction()
	if w == nil {
		return t.amount(r.total())
	}
	w.Note("Relaxation: leave each city once and reach each once, in any cycles.")
	before := reduction{rows: make([]int64, len(t.names)), columns: make([]int64, len(t.names))}
	if r.parent != nil {
		before = *r.parent
		w.Add(t.amount(before.total()), "subtracted from the parent's matrix")
	}
	for city, name := range t.names {
		if more := r.rows[city] - before.rows[city]; more != 0 && n.allowed[city]&^n.fixed[city] == 0 {
			w.Add(t.amount(more), "row %s: the fixed edge's entry", name)
		} else if more != 0 {
			w.Add(t.amount(more), "row %s: its smallest entry", name)
		}
	}
	for city, name := range t.names {
		if more := r.columns[city] - before.columns[city]; more != 0 {
			w.Add(t.amount(more), "column %s: its smallest entry", name)
		}
	}
	return t.amount(r.total())
}
