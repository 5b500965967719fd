package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFloatsRoundAsTheirTwinsDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for length := range 70 {
		a, b := Floats(length), Floats(length)
		var product, squares float64
		for i := range length {
			a[i], b[i] = random.NormFloat64(), random.NormFloat64()
			product, squares = product+a[i]*b[i], squares+(a[i]+0.3*b[i])*(a[i]+0.3*b[i])
		}
		if got := Dot(a, b); got != dotPlain(a, b) || math.Abs(got-product) > 1e-9 {
			t.Errorf("length %d: the product is %v, its twin %v, and by hand %v", length, got, dotPlain(a, b), product)
		}
		twin := slices.Clone(a)
		got, want := AddScaled(a, b, 0.3), addScaledPlain(twin, b, 0.3)
		if got != want || !slices.Equal(a, twin) || math.Abs(got-squares) > 1e-9 {
			t.Errorf("length %d: the squares are %v, their twin %v, and by hand %v", length, got, want, squares)
		}
	}
}
