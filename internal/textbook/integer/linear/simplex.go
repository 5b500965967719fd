package linear

import (
	"cmp"
	"errors"
	"math/big"
	"slices"
)

// The reasons that a relaxation has no optimum.
var (
	ErrInfeasible = errors.New("the linear relaxation is infeasible")
	ErrUnbounded  = errors.New("the linear relaxation is unbounded")
)

// A Relaxation is a program without its integrality, solved to optimality. It does not change.
//
// The simplex method here treats each constraint's left side as one more variable, with the constraint's
// interval. Equalities, ranges and free variables then need no special case, and no artificial variable.
//
// Of several optima, the pivoting rules choose one, and a checkpoint's paths depend on that. They must not change.
type Relaxation struct {
	program *Program
	tableau
	// These are indexed by variable: first the program's own, and then the left sides.
	intervals []Interval
	values    []*big.Rat
	pivots    int // in the present phase
}

// Relax solves the linear relaxation. Its error is [ErrInfeasible] or [ErrUnbounded].
func (p *Program) Relax() (*Relaxation, error) {
	r := newRelaxation(p)
	if slices.ContainsFunc(r.intervals, Interval.Empty) || !r.dualSimplex(r.enteringColumn() < 0) {
		return nil, ErrInfeasible
	}
	if !r.primalSimplex() {
		return nil, ErrUnbounded
	}
	return r, nil
}

// Restrict returns the relaxation in which variable j must also lie in the interval, or nil if that is
// infeasible. It starts from r's optimum, and usually needs only a few pivots.
func (r *Relaxation) Restrict(j int, interval Interval) *Relaxation {
	child := &Relaxation{
		program: r.program, tableau: r.tableau, intervals: slices.Clone(r.intervals), values: slices.Clone(r.values),
	}
	child.intervals[j] = r.intervals[j].Intersect(interval)
	if child.intervals[j].Empty() {
		return nil
	}
	if column := slices.Index(r.nonbasic, j); column >= 0 {
		child.move(column, Sub(child.intervals[j].Nearest(r.values[j]), r.values[j]))
	}
	if !child.dualSimplex(true) {
		return nil
	}
	return child
}

// Point returns the value of each variable at the optimum.
func (r *Relaxation) Point() []*big.Rat { return r.values[:len(r.program.Variables)] }

// Value returns the objective at the optimum.
func (r *Relaxation) Value() *big.Rat { return r.program.Value(r.Point()) }

// Unique reports whether the optimum is certainly the only one: no reduced cost is zero.
func (r *Relaxation) Unique() bool {
	for column, j := range r.nonbasic {
		if r.reducedCost(column).Sign() == 0 && !r.intervals[j].Fixed() {
			return false
		}
	}
	return true
}

// newRelaxation starts with the left sides basic, and each variable at an end of its interval: the one that the
// objective prefers, if it has both.
func newRelaxation(p *Program) *Relaxation {
	r := &Relaxation{program: p, tableau: tableau{denominator: big.NewInt(1)}}
	for j, v := range p.Variables {
		start := cmp.Or(v.Lower, v.Upper, new(big.Rat))
		if v.Upper != nil && p.Objective[j].Sign() != 0 && p.Objective[j].Sign() > 0 == p.Maximise {
			start = v.Upper
		}
		r.nonbasic = append(r.nonbasic, j)
		r.intervals, r.values = append(r.intervals, v.Interval), append(r.values, start)
	}
	for _, c := range p.Constraints {
		scale := CommonDenominator(c.Coefficients...)
		r.basic = append(r.basic, len(r.values))
		r.rows = append(r.rows, integerRow(c.Coefficients, scale))
		r.intervals = append(r.intervals, c.times(scale))
		r.values = append(r.values, Mul(scale, Dot(c.Coefficients, r.values)))
	}
	scale := CommonDenominator(p.Objective...)
	if p.Maximise {
		scale = Neg(scale)
	}
	r.rows = append(r.rows, integerRow(p.Objective, scale))
	return r
}

// times returns the interval scaled by a positive factor.
func (in Interval) times(factor *big.Rat) (scaled Interval) {
	if in.Lower != nil {
		scaled.Lower = Mul(in.Lower, factor)
	}
	if in.Upper != nil {
		scaled.Upper = Mul(in.Upper, factor)
	}
	return scaled
}

// dualSimplex brings every basic variable into its interval, and reports whether that is possible. With
// keepOptimal it keeps the reduced costs optimal; without, it ignores the objective, as a first phase.
func (r *Relaxation) dualSimplex(keepOptimal bool) bool {
	for r.pivots = 0; ; r.pivots++ {
		row := r.choose(r.basic, func(_, j int) *big.Rat {
			if nearest := r.intervals[j].Nearest(r.values[j]); nearest != r.values[j] {
				return Abs(Sub(nearest, r.values[j]))
			}
			return nil
		})
		if row < 0 {
			return true
		}
		leaving := r.basic[row]
		change := Sub(r.intervals[leaving].Nearest(r.values[leaving]), r.values[leaving])
		column := r.dualRatioTest(row, change.Sign(), keepOptimal)
		if column < 0 {
			return false
		}
		r.move(column, Quo(change, r.rate(row, column)))
		r.tableau = r.pivot(row, column)
	}
}

// dualRatioTest returns the column that enters to move a row's variable in a direction, or −1 if none can.
func (r *Relaxation) dualRatioTest(row, direction int, keepOptimal bool) int {
	column := -1
	for c, j := range r.nonbasic {
		if !r.canMove(j, direction*r.rows[row][c].Sign()) {
			continue
		}
		order := 0
		if column >= 0 && keepOptimal {
			order = r.compareDualRatios(row, c, column)
		}
		if column >= 0 && order == 0 && !r.mayCycle() {
			order = r.rows[row][column].CmpAbs(&r.rows[row][c])
		}
		if column < 0 || cmp.Or(order, j-r.nonbasic[column]) < 0 {
			column = c
		}
	}
	return column
}

// enteringColumn returns a column whose variable can improve the objective, or −1.
func (r *Relaxation) enteringColumn() int {
	return r.choose(r.nonbasic, func(column, j int) *big.Rat {
		if cost := r.reducedCost(column); r.canMove(j, -cost.Sign()) {
			return Abs(new(big.Rat).SetInt(cost))
		}
		return nil
	})
}

// primalSimplex improves a feasible point until it is optimal, and reports whether it has an optimum.
func (r *Relaxation) primalSimplex() bool {
	for r.pivots = 0; ; r.pivots++ {
		column := r.enteringColumn()
		if column < 0 {
			return true
		}
		direction := -r.reducedCost(column).Sign()
		row, step := r.ratioTest(column, direction)
		if step == nil {
			return false
		}
		r.move(column, Mul(step, Int(int64(direction))))
		if row >= 0 {
			r.tableau = r.pivot(row, column)
		}
	}
}

// ratioTest returns how far a nonbasic variable can move, or nil if nothing stops it, and the row of the basic
// variable that stops it, or −1 if its own interval does.
func (r *Relaxation) ratioTest(column, direction int) (row int, step *big.Rat) {
	row, step = -1, r.room(r.nonbasic[column], direction)
	for i, j := range r.basic {
		room := r.room(j, direction*r.rows[i][column].Sign())
		if room == nil {
			continue
		}
		limit := Quo(room, Abs(r.rate(i, column)))
		if step == nil || limit.Cmp(step) < 0 || limit.Cmp(step) == 0 && row >= 0 && j < r.basic[row] {
			row, step = i, limit
		}
	}
	return row, step
}

// end returns the end of variable j's interval that lies in the direction of a sign, or nil.
func (r *Relaxation) end(j, direction int) *big.Rat {
	switch direction {
	case 1:
		return r.intervals[j].Upper
	case -1:
		return r.intervals[j].Lower
	}
	return nil
}

// room returns the distance from variable j to that end, or nil.
func (r *Relaxation) room(j, direction int) *big.Rat {
	if end := r.end(j, direction); end != nil {
		return Abs(Sub(end, r.values[j]))
	}
	return nil
}

func (r *Relaxation) canMove(j, direction int) bool {
	end := r.end(j, direction)
	return direction != 0 && (end == nil || end.Cmp(r.values[j]) != 0)
}

// move changes a nonbasic variable, and the basic ones with it.
func (r *Relaxation) move(column int, change *big.Rat) {
	r.values[r.nonbasic[column]] = Add(r.values[r.nonbasic[column]], change)
	for row, j := range r.basic {
		if r.rows[row][column].Sign() != 0 {
			r.values[j] = Add(r.values[j], Mul(change, r.rate(row, column)))
		}
	}
}

// mayCycle reports whether a phase has taken so many pivots that it may be cycling. From then on every choice
// goes to the variable of smallest index, which is slower but cannot cycle (Bland, 1977).
func (r *Relaxation) mayCycle() bool { return r.pivots > 2*len(r.values) }

// choose returns the position of the variable of greatest merit, or −1 if the merit of each is nil.
func (r *Relaxation) choose(variables []int, merit func(position, j int) *big.Rat) int {
	chosen, greatest := -1, new(big.Rat)
	for position, j := range variables {
		m := merit(position, j)
		if m == nil {
			continue
		}
		order := 0
		if !r.mayCycle() {
			order = greatest.Cmp(m)
		}
		if chosen < 0 || cmp.Or(order, j-variables[chosen]) < 0 {
			chosen, greatest = position, m
		}
	}
	return chosen
}
