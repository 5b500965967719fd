package lpfile

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

// The limits of a number, which keep exact arithmetic quick.
const (
	maxMagnitude = 1e15
	minMagnitude = 1e-15
	maxLength    = 40
	// Programs write a magnitude of this or more to mean no bound.
	infinity = 1e20
)

// A number is a fraction, or is infinite with a sign.
type number struct {
	value    *big.Rat
	infinite int
}

func finite(n int64) number { return number{value: linear.Int(n)} }

func (x number) differs(y number) bool {
	if x.value == nil || y.value == nil {
		return x.value != y.value
	}
	return x.value.Cmp(y.value) != 0
}

func isInfinity(word string) bool {
	return strings.EqualFold(word, "inf") || strings.EqualFold(word, "infinity") || word == "∞"
}

// numberLength returns the length of the unsigned decimal number that begins a text, or 0.
func numberLength(text string) int {
	skipDigits := func(from int) int { return len(text) - len(strings.TrimLeft(text[from:], "0123456789")) }
	end := skipDigits(0)
	if strings.HasPrefix(text[end:], ".") {
		end = skipDigits(end + 1)
	}
	if end == 0 || text[:end] == "." {
		return 0
	}
	if end+1 < len(text) && (text[end] == 'e' || text[end] == 'E') {
		digits := end + 1
		if text[digits] == '+' || text[digits] == '-' {
			digits++
		}
		if skipDigits(digits) > digits {
			return skipDigits(digits)
		}
	}
	return end
}

// parseBound reads a number that may be infinite.
func (b *builder) parseBound(text string) (number, error) {
	unsigned, sign := strings.TrimPrefix(text, "+"), 1
	if strings.HasPrefix(text, "-") {
		unsigned, sign = text[1:], -1
	}
	if isInfinity(unsigned) {
		return number{infinite: sign}, nil
	}
	if unsigned == "" || numberLength(unsigned) != len(unsigned) {
		return number{}, b.errorf("%s is not a number", quote(text))
	}
	if len(text) > maxLength {
		return number{}, b.errorf("%s is too long: a number has at most %d characters", quote(text), maxLength)
	}
	// The magnitude comes first, since the exact value of 1e999999999 would fill the memory.
	magnitude, _ := strconv.ParseFloat(unsigned, 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(unsigned), "e")
	switch {
	case strings.Trim(mantissa, "0.") == "":
		return finite(0), nil
	case magnitude >= infinity:
		return number{infinite: sign}, nil
	case magnitude > maxMagnitude || magnitude < minMagnitude:
		return number{}, b.errorf("%s is out of range: a number is 0, or from 1e-15 to 1e15 in size", quote(text))
	}
	value, _ := new(big.Rat).SetString(text)
	return number{value: value}, nil
}

// parseNumber reads a finite number.
func (b *builder) parseNumber(text string) (*big.Rat, error) {
	x, err := b.parseBound(text)
	if err == nil && x.value == nil {
		err = b.errorf("%s stands for infinity, which only a bound may be", quote(text))
	}
	return x.value, err
}
