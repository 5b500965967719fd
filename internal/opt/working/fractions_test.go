package working

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFractionsComeToTheExactSumRoundedUp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 500 {
		var b Builder
		f, sum := Fractions{Denominator: 1 + random.Int64N(9)}, int64(0)
		for range random.IntN(6) {
			term := random.Int64N(60) - 30
			sum += term
			b.Plus(f.Whole(term), "a term")
		}
		f.RoundUp(&b)
		if want := math.Ceil(float64(sum) / float64(f.Denominator)); float64(b.Total()) != want {
			t.Fatalf("%d/%d is written as %+v", sum, f.Denominator, b.Lines)
		}
	}
}
