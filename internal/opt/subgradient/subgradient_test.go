package subgradient

import (
	"math"
	"testing"
)

// The ridge is so narrow that plain subgradient steps would take millions.
func TestClimbsANarrowRidge(t *testing.T) {
	ascent := New(make([]float64, 10), 1)
	for _, top := range []float64{3, 3.5} {
		slope, best := make([]float64, 10), math.Inf(-1)
		for range 1000 {
			value := 0.0
			for i, x := range ascent.Point {
				steepness := math.Pow(3, float64(i))
				value, slope[i] = value-steepness*math.Abs(x-top), math.Copysign(steepness, top-x)
			}
			best = max(best, value)
			ascent.Step(slope)
		}
		if best < -1e-3 {
			t.Errorf("%g below the top at %g", -best, top)
		}
		ascent = ascent.Restart(ascent.Point, 0.1)
	}
}
