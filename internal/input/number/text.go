// Package number reads numbers as people and spreadsheets write them, and scales a file's times and
// weights to integers.
package number

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
)

var (
	decimal = pattern.New(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?$`)
	// It may be a decimal, or a number in the thousands.
	ambiguous = pattern.New(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// Thousands that cannot be taken for decimals: 1 234, 1'234.5, 1,234,567, 1.234,5.
	spacedThousands = pattern.New(`^[+-]?\d{1,3}([\pZ'’]\d{3})+([.,]\d+)?$`)
	commaThousands  = pattern.New(`^[+-]?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d+)$`)
	pointThousands  = pattern.New(`^[+-]?\d{1,3}((\.\d{3}){2,}|(\.\d{3})+,\d+)$`)
	separators      = pattern.New(`[\pZ'’]`)
)

// IsDigits reports whether text is nothing but digits, as most of a large file's words are.
func IsDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}

// Is reports whether text is written as a plain number, whole or not.
func Is(text string) bool { return IsDigits(text) || decimal.MatchString(text) }

// IsTyped is [Is] for a number that may also have thousands, or a typesetter's minus.
func IsTyped(text string) bool {
	if IsDigits(text) {
		return true
	}
	// The patterns are slow, and most cells that are not numbers fail these two tests.
	return strings.ContainsAny(text, "0123456789") && !strings.ContainsAny(text, ":/") &&
		(Is(text) || Is(withoutThousands(text)))
}

func withoutThousands(text string) string {
	text = strings.Replace(text, "−", "-", 1)
	switch {
	case spacedThousands.MatchString(text):
		return separators.ReplaceAllString(text, "")
	case commaThousands.MatchString(text):
		return strings.ReplaceAll(text, ",", "")
	case pointThousands.MatchString(text):
		return strings.ReplaceAll(text, ".", "")
	}
	return text
}

// Integer reads a whole number, which may be written 12, +12, 12.0, 12,0 or 1.2e1.
func Integer(text string) (int64, error) {
	if value, err := strconv.ParseInt(text, 10, 64); err == nil {
		return value, nil
	}
	value, err := parse(text)
	switch {
	case err != nil:
		return 0, err
	case !value.IsInt():
		return 0, fmt.Errorf("%s is not a whole number", textfile.Quote(text))
	case !value.Num().IsInt64():
		return 0, tooLarge(text)
	}
	return value.Num().Int64(), nil
}

func parse(text string) (*big.Rat, error) {
	const maxLength = 100
	if !Is(text[:min(len(text), 10*maxLength)]) {
		return nil, fmt.Errorf("%s is not a number", textfile.Quote(text))
	}
	if len(text) > maxLength {
		return nil, tooLarge(text)
	}
	// Rat would read leading zeros as a base only in a fraction, which the pattern rules out.
	value, _ := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	return value, nil
}

func tooLarge(text string) error { return fmt.Errorf("%s is too large", textfile.Quote(text)) }

// Fraction reads a plain number, or a fraction such as 1/3, with no rounding.
func Fraction(text string) (*big.Rat, error) {
	top, bottom, isFraction := strings.Cut(text, "/")
	value, err := parse(top)
	if err != nil || !isFraction {
		return value, err
	}
	divisor, err := parse(bottom)
	if err != nil || divisor.Sign() == 0 {
		return nil, fmt.Errorf("%s is not a number", textfile.Quote(text))
	}
	return value.Quo(value, divisor), nil
}
