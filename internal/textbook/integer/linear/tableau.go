package linear

import (
	"math/big"
	"slices"
)

// A tableau gives each basic variable in terms of the nonbasic ones:
//
//	basic[i] = Σ rows[i][c] / denominator × nonbasic[c]
//
// Its last row does the same for a positive multiple of the cost to be minimised. It does not change.
type tableau struct {
	basic, nonbasic []int
	rows            [][]big.Int
	denominator     *big.Int // positive
}

// integerRow returns the coefficients times a scale that makes them integers.
func integerRow(coefficients []*big.Rat, scale *big.Rat) []big.Int {
	row := make([]big.Int, len(coefficients))
	for c, x := range coefficients {
		row[c].Set(Mul(x, scale).Num())
	}
	return row
}

// rate returns the change in a row's variable for each unit of a column's.
func (t tableau) rate(row, column int) *big.Rat {
	return new(big.Rat).SetFrac(&t.rows[row][column], t.denominator)
}

// reducedCost returns a positive multiple of a column's reduced cost.
func (t tableau) reducedCost(column int) *big.Int { return &t.rows[len(t.basic)][column] }

// compareDualRatios compares columns a and b by |reduced cost / entry in the row|.
func (t tableau) compareDualRatios(row, a, b int) int {
	var left, right big.Int
	return left.Mul(t.reducedCost(a), &t.rows[row][b]).CmpAbs(right.Mul(t.reducedCost(b), &t.rows[row][a]))
}

// pivot exchanges a row's variable with a column's. Every entry is a minor of the first tableau, so the
// divisions are exact and no fraction needs reducing (Edmonds, 1967).
func (t tableau) pivot(row, column int) tableau {
	pivot, pivotRow := &t.rows[row][column], t.rows[row]
	next := tableau{
		basic: slices.Clone(t.basic), nonbasic: slices.Clone(t.nonbasic),
		rows: make([][]big.Int, len(t.rows)), denominator: new(big.Int).Abs(pivot),
	}
	next.basic[row], next.nonbasic[column] = t.nonbasic[column], t.basic[row]
	var left, right, remainder big.Int
	for i, old := range t.rows {
		next.rows[i] = make([]big.Int, len(old))
		for c := range old {
			entry := &next.rows[i][c]
			switch {
			case i == row && c == column:
				entry.Set(t.denominator)
			case i == row:
				entry.Neg(&old[c])
			case c == column:
				entry.Set(&old[c])
			default:
				left.Sub(left.Mul(&old[c], pivot), right.Mul(&old[column], &pivotRow[c]))
				entry.QuoRem(&left, t.denominator, &remainder)
			}
			if pivot.Sign() < 0 {
				entry.Neg(entry)
			}
		}
	}
	return next
}
