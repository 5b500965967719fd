package textfile

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

var decimalPattern = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?$`)

// IsNumber reports whether text is written as a number, whole or not.
func IsNumber(text string) bool {
	return text != "" && strings.Trim(text, "0123456789") == "" || decimalPattern.MatchString(text)
}

// MostPlaces is the most decimal places that a time or a weight may have.
const MostPlaces = 6

// Integer reads a whole number, which may be written 12, +12, 12.0, 12,0 or 1.2e1.
func Integer(text string) (int64, error) { return Scaled(text, 0) }

// Scaled reads a number of at most that many decimal places, times ten to that power.
func Scaled(text string, places int) (int64, error) {
	value, needed, err := Decimal(text, places, places)
	if err == nil && needed > places {
		err = fmt.Errorf("%s has more than %d decimal places", Quote(text), places)
		if places == 0 {
			err = fmt.Errorf("%s is not a whole number", Quote(text))
		}
	}
	return value, err
}

// Decimal reads a number times ten to the power of places. If that is not whole it
// returns instead how many places it needs, or most+1 if more than most.
func Decimal(text string, places, most int) (value int64, needed int, err error) {
	if value, err := strconv.ParseInt(text, 10, 64); err == nil && places == 0 {
		return value, 0, nil
	}
	if !IsNumber(text) {
		return 0, 0, fmt.Errorf("%s is not a number", Quote(text))
	}
	if len(text) > 100 {
		return 0, 0, fmt.Errorf("%s is too large", Quote(text))
	}
	// Rat would read leading zeros as a base only in a fraction, which the pattern rules out.
	exact, _ := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	for ten := big.NewRat(10, 1); needed <= most && (needed < places || !exact.IsInt()); needed++ {
		exact.Mul(exact, ten)
	}
	switch {
	case needed > places:
		return 0, needed, nil
	case !exact.Num().IsInt64():
		return 0, 0, fmt.Errorf("%s is too large", Quote(text))
	}
	return exact.Num().Int64(), needed, nil
}

// Quote puts a piece of a user's file into a message, cut short if it is long.
func Quote(text string) string {
	const longest = 40
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}
