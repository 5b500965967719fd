package format

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format/pattern"
)

// Places records the factor by which the user's numbers were multiplied to make them integers. Its
// methods undo that.
//
// A small value is a count of decimal places. Thirds and sixtieths of an hour need factors other than
// ten, and the higher bits count those. Either way, the sum of two Places is the Places of a product.
type Places int

// factors are what Places counts, with factorBits for each. A second divides a week into
// powers of these.
var factors = [...]int64{10, 2, 3, 5, 7}

const (
	factorBits = 6
	factorMask = 1<<factorBits - 1

	// MaxDecimals is the maximum number of decimal places that a time or a weight keeps.
	MaxDecimals = 6
	// MaxScale keeps the scale of a time times a weight within an int64.
	MaxScale = 1_000_000_000
	// jsonDecimals are enough to tell apart any two fractions with denominators up to a million.
	jsonDecimals = 13
)

// PlacesFor returns the Places that makes multiples of 1/denominator whole, if there is one.
// Decimals always get a power of ten, since checkpoints hold bounds on that scale.
func PlacesFor(denominator int64) (places Places, ok bool) {
	if denominator < 1 || denominator > MaxScale {
		return 0, false
	}
	for decimals := Places(0); decimals <= MaxDecimals; decimals++ {
		if decimals.Scale()%denominator == 0 {
			return decimals, true
		}
	}
	return PlacesOfScale(denominator)
}

// PlacesOfScale is the inverse of [Places.Scale].
func PlacesOfScale(scale int64) (places Places, ok bool) {
	for i, factor := range factors {
		for ; scale > 0 && scale%factor == 0; scale /= factor {
			places += 1 << (i * factorBits)
		}
	}
	return places, scale == 1
}

// Scale returns how many integer steps make one of the user's units.
func (p Places) Scale() int64 {
	scale := int64(1)
	for i, factor := range factors {
		for range (p >> (i * factorBits)) & factorMask {
			scale *= factor
		}
	}
	return scale
}

// isDecimal reports whether every value can be written exactly with a decimal point.
func (p Places) isDecimal() bool { return p <= factorMask }

// distinguishingDecimals returns the number of decimals at which neighbouring values are sure to look
// different.
func (p Places) distinguishingDecimals() int { return len(strconv.FormatInt(p.Scale(), 10)) + 1 }

// split returns the digits on either side of the point, without trailing zeros. A fraction
// that does not end is rounded to the given number of decimals.
func (p Places) split(value int64, decimals int) (whole, fraction string) {
	if !p.isDecimal() {
		whole, fraction, _ = strings.Cut(big.NewRat(value, p.Scale()).FloatString(decimals), ".")
	} else {
		digits, negative := strings.CutPrefix(strconv.FormatInt(value, 10), "-")
		digits = strings.Repeat("0", max(0, int(p)+1-len(digits))) + digits
		whole, fraction = digits[:len(digits)-int(p)], digits[len(digits)-int(p):]
		if negative {
			whole = "-" + whole
		}
	}
	return whole, strings.TrimSuffix(strings.TrimRight("."+fraction, "0"), ".")
}

// Plain formats a value for files: 1234.5.
func (p Places) Plain(value int64) string {
	whole, fraction := p.split(value, max(MaxDecimals, p.distinguishingDecimals()))
	return whole + fraction
}

// Append adds a JSON number to a buffer.
func (p Places) Append(out []byte, value int64) []byte {
	if p == 0 {
		return strconv.AppendInt(out, value, 10)
	}
	return append(out, p.JSON(value)...)
}

// JSON returns the value as a JSON number, with enough decimals that a third reads back as a third.
func (p Places) JSON(value int64) json.Number {
	whole, fraction := p.split(value, max(jsonDecimals, p.distinguishingDecimals()))
	return json.Number(whole + fraction)
}

// NullableJSON returns the value as a JSON number, or nil if it is [engine.Infinity].
func (p Places) NullableJSON(value int64) *json.Number {
	if value == engine.Infinity {
		return nil
	}
	return new(p.JSON(value))
}

// Show formats a value for display: 1 234.5, or a dash for [engine.Infinity].
func (p Places) Show(value int64) string {
	if value == engine.Infinity {
		return "-"
	}
	whole, fraction := p.split(value, p.distinguishingDecimals())
	return group(whole) + fraction
}

var plainNumber = pattern.New(`^[+-]?(\d{1,40}[.,]?\d{0,40}|[.,]\d{1,40})([eE][+-]?\d{1,2})?$`)

// Parse reads back what Plain or JSON wrote. It fails for a number between two steps.
func (p Places) Parse(text string) (int64, error) {
	if p == 0 {
		if value, err := strconv.ParseInt(text, 10, 64); err == nil {
			return value, nil
		}
	}
	if !plainNumber.MatchString(text) {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	exact, _ := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	steps := exact.Mul(exact, big.NewRat(p.Scale(), 1))
	nearest, err := strconv.ParseInt(steps.FloatString(0), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is too large", text)
	}
	miss, _ := steps.Sub(steps, big.NewRat(nearest, 1)).Abs(steps).Float64()
	// Six decimals are off by under a millionth of a unit, and Plain never by a tenth of a step.
	roundingError := min(0.1, float64(p.Scale())/1e6)
	switch {
	case steps.Sign() == 0 || !p.isDecimal() && miss <= roundingError:
		return nearest, nil
	case p == 0:
		return 0, fmt.Errorf("%.40q is not a whole number", text)
	case p.isDecimal():
		return 0, fmt.Errorf("%.40q has more than %d decimal places", text, int(p))
	}
	return 0, fmt.Errorf("%.40q is not a multiple of 1/%d", text, p.Scale())
}
