package format

import (
	"encoding/json"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// VulgarFractions are the fractions that are shown as one character.
var VulgarFractions = map[string]string{"1/2": "½", "1/3": "⅓", "2/3": "⅔", "1/4": "¼", "3/4": "¾"}

// Fraction formats a number for display, exactly where that is readable: 41¼, 12.3, 5 2/7 or ≈3.141593.
func Fraction(x *big.Rat) string {
	const maxDenominator = 1_000_000
	sign := ""
	if x.Sign() < 0 {
		sign, x = "-", new(big.Rat).Neg(x)
	}
	quotient, remainder := new(big.Int).QuoRem(x.Num(), x.Denom(), new(big.Int))
	whole, part := group(quotient.String()), remainder.String()+"/"+x.Denom().String()
	decimals, finite := x.FloatPrec()
	switch {
	case x.IsInt():
		return sign + whole
	case VulgarFractions[part] != "" && quotient.Sign() == 0:
		return sign + VulgarFractions[part]
	case VulgarFractions[part] != "":
		return sign + whole + VulgarFractions[part]
	case finite && decimals <= MaxDecimals:
		_, digits, _ := strings.Cut(x.FloatString(decimals), ".")
		return sign + whole + "." + digits
	case x.Denom().Cmp(big.NewInt(maxDenominator)) > 0:
		return "≈" + sign + x.FloatString(MaxDecimals)
	case quotient.Sign() == 0:
		return sign + part
	}
	return sign + whole + " " + part
}

// Exact formats a number for files, with no loss: as a decimal if it has one, and otherwise as 124/3.
func Exact(x *big.Rat) string {
	if decimals, finite := x.FloatPrec(); finite {
		return x.FloatString(decimals)
	}
	return x.RatString()
}

// ShortestDecimal returns the number that a finite float64 is written as: 1/10 for 0.1. An integer is
// taken exactly. The mapping preserves order.
func ShortestDecimal(x float64) *big.Rat {
	if x == math.Trunc(x) {
		return new(big.Rat).SetFloat64(x)
	}
	decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return decimal
}

// RoundingHint explains a bound that a value beats only in its last digits. Otherwise it is empty.
func RoundingHint(bound, value *big.Rat) string {
	a, _ := bound.Float64()
	b, _ := value.Float64()
	if bound.IsInt() && value.IsInt() || math.Abs(a-b) > 1e-12*math.Abs(b) {
		return ""
	}
	return "\nThat looks like floating-point error: compute in integers or fractions, or loosen the bound slightly."
}

// FractionJSON returns a JSON number, and whether it is exact. If it is not, it has more digits than a
// float64 holds.
func FractionJSON(x *big.Rat) (number json.Number, exact bool) {
	const significantDigits = 20
	decimals, finite := x.FloatPrec()
	if !finite {
		decimals = significantDigits + max(0, len(x.Denom().String())-len(x.Num().String()))
	}
	return json.Number(x.FloatString(decimals)), finite
}

// nearestFraction returns the simple fraction from which a value may have been rounded to p, or else the
// value itself. The denominator is small enough that a match is seldom chance.
func (p Places) nearestFraction(value int64) *big.Rat {
	scale := p.Scale()
	whole, rest := value/scale, value%scale
	for d := int64(1); d <= 10_000 && 20*d*d <= scale; d++ {
		n := (2*max(rest, -rest)*d + scale) / (2 * scale)
		if rest < 0 {
			n = -n
		}
		if miss := n*scale - rest*d; max(miss, -miss) < d {
			return new(big.Rat).Add(big.NewRat(whole, 1), big.NewRat(n, d))
		}
	}
	return big.NewRat(value, scale)
}

// ExactJSON returns what to write for a number in JSON, with no loss: the number if it has a decimal
// form, a string such as "1/3" if not, and nil for nil.
func ExactJSON(x *big.Rat) any {
	if x == nil {
		return nil
	}
	if decimal, exact := FractionJSON(x); exact {
		return decimal
	}
	return x.RatString()
}
