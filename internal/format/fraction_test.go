package format

import (
	"math/big"
	"testing"

	"github.com/fathom/fathom/engine"
)

func TestFraction(t *testing.T) {
	for exact, want := range map[string]string{
		"12345": "12 345", "165/4": "41¼", "-2/3": "-⅔", "123/10": "12.3", "-37/7": "-5 2/7", "2/7": "2/7",
		"3.14159265358979": "≈3.141593",
	} {
		x, _ := new(big.Rat).SetString(exact)
		if got := Fraction(x); got != want {
			t.Errorf("%s shows as %s, want %s", exact, got, want)
		}
	}
}

func TestARoundedObjectiveShowsAsItsFraction(t *testing.T) {
	objective := Objective{Places: 9, Scale: engine.Scale{Rounded: true}}
	for steps, want := range map[int64]string{
		41_333_333_333: "41⅓", 41_333_333_334: "41⅓", -5_285_714_286: "-5 2/7", 3_141_592_653: "≈3.141593",
		2_000_000_000: "2", 2_000_000_001: "≈2.000000",
	} {
		if got := objective.Amount(steps); got != want {
			t.Errorf("%d shows as %s, want %s", steps, got, want)
		}
	}
}
