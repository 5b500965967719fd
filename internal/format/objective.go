package format

import (
	"encoding/json"
	"math/big"

	"github.com/fathom/fathom/engine"
)

// An Objective formats the engine's objectives and bounds as the user's own values: in their unit,
// with their sign, and from their zero.
type Objective struct {
	Places Places
	Scale  engine.Scale
}

// Show formats an objective for display: 1 234.5, or a dash for [engine.Infinity].
func (o Objective) Show(objective int64) string { return o.Amount(o.Scale.Value(objective)) }

// Number returns the user's value of a finite objective, as Show gives it.
func (o Objective) Number(objective int64) *big.Rat {
	if o.Scale.Rounded {
		return o.Places.nearestFraction(o.Scale.Value(objective))
	}
	return big.NewRat(o.Scale.Value(objective), o.Places.Scale())
}

// Plain formats an objective for files: 1234.5.
func (o Objective) Plain(objective int64) string { return o.Places.Plain(o.Scale.Value(objective)) }

// JSON returns the objective as a JSON number.
func (o Objective) JSON(objective int64) json.Number { return o.Places.JSON(o.Scale.Value(objective)) }

// NullableJSON returns the objective as a JSON number, or nil if it is infinite.
func (o Objective) NullableJSON(objective int64) *json.Number {
	return o.Places.NullableJSON(o.Scale.Value(objective))
}

// Amount is Show for a number that needs only its unit: the difference of two
// objectives, or a line or the total of an [engine.Working].
func (o Objective) Amount(amount int64) string {
	if o.Scale.Rounded && amount != engine.Infinity {
		return Fraction(o.Places.nearestFraction(amount))
	}
	return o.Places.Show(amount)
}

// Term formats the magnitude of a working's line, and reports whether the line is negative.
func (o Objective) Term(line engine.WorkingLine) (magnitude string, negative bool) {
	if line.Exact == nil {
		return o.Amount(max(line.Value, -line.Value)), line.Value < 0
	}
	size := new(big.Rat).Abs(line.Exact)
	steps := new(big.Rat).Mul(size, big.NewRat(o.Places.Scale(), 1))
	if !o.Scale.Rounded && steps.IsInt() && steps.Num().IsInt64() {
		return o.Amount(steps.Num().Int64()), line.Exact.Sign() < 0
	}
	return Fraction(size), line.Exact.Sign() < 0
}

// Either picks the wording that suits the direction: Either("≥", "≤"), Either("below", "above").
func (o Objective) Either(minimising, maximising string) string {
	if o.Scale.Maximise {
		return maximising
	}
	return minimising
}
