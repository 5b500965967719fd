// Package linear holds a mixed integer program, and solves its linear relaxation in exact fractions.
//
// No function changes a number that it is given or has returned, so numbers may be shared freely.
package linear

import (
	"fmt"
	"math/big"
)

// A Program asks for the values of its variables that satisfy the constraints with the best objective.
type Program struct {
	Maximise bool
	// The objective is Constant plus the sum of Objective[j] times variable j.
	Objective   []*big.Rat
	Constant    *big.Rat
	Variables   []Variable
	Constraints []Constraint
}

// A Variable takes a value in its interval.
type Variable struct {
	Name string
	Interval
	Integer bool
}

// A Constraint keeps a weighted sum of the variables within its interval.
type Constraint struct {
	Name         string
	Coefficients []*big.Rat // one for each variable
	Interval
}

// An Interval is closed. An end that is nil is infinite.
type Interval struct{ Lower, Upper *big.Rat }

// Contains reports whether x lies in the interval.
func (in Interval) Contains(x *big.Rat) bool { return in.Nearest(x) == x }

// Nearest returns x itself if it lies in the interval, and otherwise the end that it has passed.
func (in Interval) Nearest(x *big.Rat) *big.Rat {
	switch {
	case in.Lower != nil && x.Cmp(in.Lower) < 0:
		return in.Lower
	case in.Upper != nil && x.Cmp(in.Upper) > 0:
		return in.Upper
	}
	return x
}

// Empty reports whether no number lies in the interval.
func (in Interval) Empty() bool {
	return in.Lower != nil && in.Upper != nil && in.Lower.Cmp(in.Upper) > 0
}

// Fixed reports whether exactly one number lies in the interval.
func (in Interval) Fixed() bool {
	return in.Lower != nil && in.Upper != nil && in.Lower.Cmp(in.Upper) == 0
}

// Intersect returns the numbers that lie in both intervals.
func (in Interval) Intersect(other Interval) Interval {
	if in.Lower == nil || other.Lower != nil && other.Lower.Cmp(in.Lower) > 0 {
		in.Lower = other.Lower
	}
	if in.Upper == nil || other.Upper != nil && other.Upper.Cmp(in.Upper) < 0 {
		in.Upper = other.Upper
	}
	return in
}

// Value returns the objective at a point.
func (p *Program) Value(point []*big.Rat) *big.Rat { return Add(p.Constant, Dot(p.Objective, point)) }

// Check returns the first requirement that a point violates, or nil if it is a solution. It shares no
// code with the simplex method.
func (p *Program) Check(point []*big.Rat) error {
	for j, v := range p.Variables {
		if v.Integer && !point[j].IsInt() {
			return fmt.Errorf("%s is %s, and must be an integer", v.Name, point[j].RatString())
		}
		if err := v.check(v.Name, point[j]); err != nil {
			return err
		}
	}
	for _, c := range p.Constraints {
		if err := c.check("the left side of "+c.Name, Dot(c.Coefficients, point)); err != nil {
			return err
		}
	}
	return nil
}

func (in Interval) check(subject string, x *big.Rat) error {
	switch {
	case in.Lower != nil && x.Cmp(in.Lower) < 0:
		return fmt.Errorf("%s is %s, and must be at least %s", subject, x.RatString(), in.Lower.RatString())
	case in.Upper != nil && x.Cmp(in.Upper) > 0:
		return fmt.Errorf("%s is %s, and must be at most %s", subject, x.RatString(), in.Upper.RatString())
	}
	return nil
}
