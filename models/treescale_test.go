package models

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/internal/format"
)

func TestAFloatIsScoredAsItsDecimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 20_000 {
		s := newValueScale(round%2 == 0, 0, big.NewRat(5, 1), func() float64 { return 1e9 })
		// Steps of the scale and their neighbours are the hard cases.
		x := float64(random.Int64N(2e15)-1e15) / math.Pow10(6+random.IntN(3))
		x = math.Nextafter(x, x+float64(random.IntN(3)-1))
		got, ok := s.ofFloat(x)
		want := s.ofValue(format.ShortestDecimal(x))
		if !ok || got.low != want.low || got.high != want.high || s.exact(got).Cmp(want.exact) != 0 {
			t.Fatalf("%v has the score %v, and want %v", x, got, want)
		}
	}
}
