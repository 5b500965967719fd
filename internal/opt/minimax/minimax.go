// Package minimax bounds the problem of putting each item into one bin so that the largest of many
// linear functions, the rows, is smallest. It solves the linear relaxation, in which an item may be
// divided among bins, and asks an oracle for rows as it needs them.
//
// The bound is the dual of that relaxation. For any weights that add up to 1, the largest row is at least
//
//	Σ over rows, weight × constant + Σ over items, min over bins of (Σ over rows, weight × cost)
//
// The weights are found in floating point, and the bound is then computed from them in integers.
package minimax

import (
	"math"
	"math/bits"
)

// A Problem says which bins each item may go into. Its tables are indexed by bin×Items + item.
type Problem struct {
	Items, Bins int
	Allowed     []bool // at least one bin for each item
	// Ceiling is at least the value of any row at any assignment, and at most [MaxCeiling].
	Ceiling int64
}

// MaxCeiling keeps the rows' numbers exact in floating point, and leaves enough bits for the weights.
const MaxCeiling = 1 << 44

// A Share is a fraction of an item in a bin.
type Share struct {
	Item, Bin int
	Fraction  float64
}

// An Oracle finds rows. Their constants and costs must be whole numbers, and not negative.
type Oracle interface {
	// Largest returns the value of the largest row at a fractional assignment. It may settle for any
	// row whose value is above enough.
	Largest(assignment []Share, enough float64) float64
	// WriteRow writes the costs of the row that Largest found, and returns its constant.
	WriteRow(costs []float64) (constant float64)
}

// Bytes estimates the memory of a [Solver] for problems of up to that many items × bins.
func Bytes(cells int) int64 { return int64(8 * (maxRows + 3) * (cells + maxRows)) }

// Bound returns a lower bound on the largest row at any whole assignment. It stops as soon as the bound
// reaches the cutoff, or is unlikely to, or keepGoing returns false.
func (s *Solver) Bound(p Problem, oracle Oracle, cutoff int64, keepGoing func() bool) int64 {
	s.begin(p, oracle, cutoff)
	for i := 0; i < maxPivots && s.pivot() && keepGoing(); i++ {
	}
	return s.exactBound()
}

// exactBound rounds the weights, and evaluates the package's formula. It holds for any weights, so the
// rounding can only weaken it.
func (s *Solver) exactBound() int64 {
	const headroom = 61 - 6 // the weights of 2⁶ rows may each be as large as the scale
	scale := math.Ldexp(1, headroom-bits.Len64(uint64(s.Ceiling)))
	var weights [maxRows]int64
	var total, sum int64
	for i, r := range s.rows {
		if r.weight > 0 { // which a NaN is not
			weights[i] = int64(min(r.weight, 1) * scale)
		}
		total, sum = total+weights[i], sum+weights[i]*int64(r.constant)
	}
	for item := range s.Items {
		least := int64(math.MaxInt64)
		for at := item; at < len(s.Allowed); at += s.Items {
			if s.Allowed[at] {
				var cost int64
				for i := range s.rows {
					cost += weights[i] * int64(s.rows[i].costs[at])
				}
				least = min(least, cost)
			}
		}
		sum += least
	}
	if total == 0 {
		return 0
	}
	return (sum + total - 1) / total
}
