package models

import (
	"math"
	"math/big"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// maxValue leaves room for the difference of two values in an int64.
const maxValue = 1e18

// A valueScale maps a tree's exact values to the engine's integer objectives, in steps of the user's unit.
//
// Where no step divides every value, the scale is Rounded: a solution's objective is rounded up and a
// bound's down, so the engine prunes only what exact arithmetic would. The tree settles near ties
// itself, from the exact values.
type valueScale struct {
	engine.Scale
	places      format.Places
	steps       int64 // in one unit
	denominator int64 // every solution's value is a multiple of its inverse; 0 if there is none
}

// A score is a value or a bound, on the engine's scale.
type score struct {
	low, high int64 // rounded down and up; they differ only on a Rounded scale
	// On a Rounded scale every finite score has exact, or else is the shortest decimal form of float.
	exact *big.Rat
	float float64
}

var infeasible = score{low: engine.Infinity, high: engine.Infinity}

// newValueScale returns the scale for values that are no better than best. typical returns the
// magnitude of some other values, and is called only for a Rounded scale.
func newValueScale(maximise bool, denominator int64, best *big.Rat, typical func() float64) valueScale {
	s := valueScale{Scale: engine.Scale{Maximise: maximise}, denominator: denominator}
	magnitude, _ := new(big.Rat).Abs(best).Float64()
	places, ok := format.PlacesFor(denominator)
	if s.places = places; !ok || denominator > 1 && magnitude*float64(places.Scale()) > maxValue/1000 {
		// The steps leave room for values a thousand times as large. Any beyond that all tie.
		magnitude = max(magnitude, typical())
		for s.Rounded, s.places = true, 9; s.places > 0 && magnitude*float64(s.places.Scale()) > maxValue/1000; {
			s.places--
		}
	}
	s.steps = s.places.Scale()
	// No solution beats best, so to measure from there makes no objective negative. It lies at 1 or
	// more, since a bound of 0 is the engine's own and counts for no rule.
	if s.Zero = 1 - s.ofValue(s.tighten(best)).low; !maximise {
		s.Zero = max(0, s.Zero)
	}
	return s
}

// withinRange lets a model give math.MinInt64 or math.MaxInt64 for a bound. The result
// lies beyond every value, so such a bound means what it did.
func withinRange(bound int64) int64 { return min(max(bound, -maxValue-1), maxValue+1) }

// ofValue returns the score of a solution's value.
func (s *valueScale) ofValue(value *big.Rat) score {
	steps, rest := s.cost(value, s.steps)
	low, high := int64(maxValue+1), int64(maxValue+1)
	switch {
	case steps.IsInt64() && max(steps.Int64(), -maxValue) == min(steps.Int64(), maxValue):
		low, high = steps.Int64(), steps.Int64()+int64(rest)
	case steps.Sign() < 0:
		low, high = -maxValue-1, -maxValue
	case s.Rounded:
		low = maxValue
	}
	return score{low: s.Zero + low, high: s.Zero + high, exact: value}
}

// ofFloat returns the score of x's shortest decimal form on a Rounded scale, with no allocation. It
// reports false for NaN, and for a number too large for this method.
//
// A step has at most 15 digits here, so it is the shortest form of the float64 nearest to it. Rounding is
// monotonic, so comparing x with that float64 compares the two decimals.
func (s *valueScale) ofFloat(x float64) (score, bool) {
	cost, steps := x, float64(s.steps)
	if s.Maximise {
		cost = -x
	}
	nearest := math.RoundToEven(cost * steps)
	if !(math.Abs(nearest) < 1e15) {
		return score{}, false
	}
	objective := s.Zero + int64(nearest)
	result := score{low: objective, high: objective, float: x}
	if step := nearest / steps; cost < step {
		result.low--
	} else if cost > step {
		result.high++
	}
	return result, true
}

// ofBound returns the score of a bound, which is nil if there is no solution.
func (s *valueScale) ofBound(bound *big.Rat) score {
	if bound == nil {
		return infeasible
	}
	return s.ofValue(s.tighten(bound))
}

// ofWhole returns the score of a result of [Tree.Value] or [Tree.Bound].
func (s *valueScale) ofWhole(whole int64) score {
	if s.Rounded || s.steps != s.denominator {
		return s.ofValue(s.fromWhole(whole))
	}
	objective := s.Objective(withinRange(whole))
	return score{low: objective, high: objective}
}

func (s *valueScale) fromWhole(whole int64) *big.Rat {
	return big.NewRat(withinRange(whole), max(1, s.denominator))
}

// cost returns ⌊x·factor⌋, with x negated if it is maximised, and 1 if that was rounded or else 0.
func (s *valueScale) cost(x *big.Rat, factor int64) (floor *big.Int, rest int) {
	if s.Maximise {
		factor = -factor
	}
	floor = big.NewInt(factor)
	if floor.Mul(floor, x.Num()); x.IsInt() {
		return floor, 0
	}
	_, remainder := floor.DivMod(floor, x.Denom(), new(big.Int))
	return floor, remainder.Sign()
}

// tighten rounds a bound to the nearest value that a solution can have, and does not beat it.
func (s *valueScale) tighten(bound *big.Rat) *big.Rat {
	if s.denominator == 0 || bound.IsInt() {
		return bound
	}
	multiple, rest := s.cost(bound, s.denominator)
	if rest == 0 {
		return bound
	}
	if multiple.Add(multiple, big.NewInt(1)); s.Maximise {
		multiple.Neg(multiple)
	}
	if s.denominator == 1 {
		return new(big.Rat).SetInt(multiple)
	}
	return new(big.Rat).SetFrac(multiple, big.NewInt(s.denominator))
}

// beats reports whether the value a is strictly better than b.
func (s *valueScale) beats(a, b *big.Rat) bool {
	if s.Maximise {
		return a.Cmp(b) > 0
	}
	return a.Cmp(b) < 0
}

// below reports whether the score a is strictly better than b.
func (s *valueScale) below(a, b score) bool {
	switch {
	case !s.Rounded || a.low != b.low || a.low == engine.Infinity:
		return a.low < b.low
	case a.exact == nil && b.exact == nil:
		return a.float != b.float && a.float > b.float == s.Maximise
	}
	return s.beats(s.exact(a), s.exact(b))
}

// exact returns the user's value of a finite score.
func (s *valueScale) exact(of score) *big.Rat {
	if of.exact != nil {
		return of.exact
	}
	if s.Rounded && of.low != of.high {
		return format.ShortestDecimal(of.float)
	}
	return big.NewRat(s.Value(of.low), s.steps)
}

// show writes a score for an error message.
func (s *valueScale) show(of score) string {
	if of.low == engine.Infinity {
		return "infinite"
	}
	return format.Exact(s.exact(of))
}

// granularity says what every solution's value is.
func (s *valueScale) granularity() string {
	if s.denominator == 1 {
		return "whole"
	}
	return "a multiple of " + Fraction(big.NewRat(1, s.denominator))
}
