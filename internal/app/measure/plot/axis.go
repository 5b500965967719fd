package plot

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/format"
)

// An axis runs from low to high in steps. On a logarithmic one, those are exponents.
type axis struct {
	log             bool
	low, high, step float64
}

// newAxis holds all of a panel's values. Bars start from 0; lines need not.
func newAxis(p Panel) axis {
	const maxSteps = 6
	a := axis{log: p.Log, low: math.Inf(1), high: math.Inf(-1), step: 1}
	for _, series := range p.Series {
		for _, value := range slices.Concat(series.Ours, series.Published) {
			if a.shows(value) {
				a.low, a.high = min(a.low, a.scale(value)), max(a.high, a.scale(value))
			}
		}
	}
	switch {
	case a.low > a.high:
		a.low, a.high = 0, 1
	case a.log:
		a.low -= 0.1 // which leaves the shortest bar some height
	case !p.Lines || a.low < a.high/2 || a.low == a.high:
		a.low = min(0, a.low)
	}
	return a.rounded(maxSteps)
}

// rounded widens the axis to whole steps, of which a linear one gets about maxSteps at most.
func (a axis) rounded(maxSteps float64) axis {
	if a.high == a.low {
		a.high++
	}
	if !a.log {
		a.step = format.RoundStep((a.high - a.low) / maxSteps)
	}
	a.low, a.high = a.step*math.Floor(a.low/a.step), a.step*math.Ceil(a.high/a.step)
	return a
}

func (a axis) scale(value float64) float64 {
	if a.log {
		return math.Log10(value)
	}
	return value
}

func (a axis) shows(value float64) bool {
	return !math.IsNaN(a.scale(value)) && !math.IsInf(a.scale(value), 0)
}

// place returns a value's y coordinate.
func (a axis) place(value float64) float64 { return areaTop + areaHeight*(1-a.fraction(value)) }

// fraction is 0 at the axis's low end, and 1 at its high end.
func (a axis) fraction(value float64) float64 { return (a.scale(value) - a.low) / (a.high - a.low) }

func (a axis) ticks() (values []float64) {
	for i := range int(math.Round((a.high-a.low)/a.step)) + 1 {
		value := a.low + float64(i)*a.step
		if a.log {
			value = math.Pow(10, value)
		}
		values = append(values, value)
	}
	return values
}
