package textfile

import (
	"errors"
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

// Integer reads a whole number, which may be written 12, +12, 12.0, 12,0 or 1.2e1.
func Integer(text string) (int64, error) {
	value, err := strconv.ParseInt(text, 10, 64)
	if err == nil {
		return value, nil
	}
	if !IsNumber(text) {
		return 0, fmt.Errorf("%s is not a number", Quote(text))
	}
	tooLarge := fmt.Errorf("%s is too large", Quote(text))
	if errors.Is(err, strconv.ErrRange) && !strings.ContainsAny(text, ".,") || len(text) > 100 {
		return 0, tooLarge
	}
	exact, _ := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	switch {
	case exact == nil || !exact.IsInt():
		return 0, fmt.Errorf("%s is not a whole number; give times in a smaller unit", Quote(text))
	case !exact.Num().IsInt64():
		return 0, tooLarge
	}
	return exact.Num().Int64(), nil
}

// Quote puts a piece of a user's file into a message, cut short if it is long.
func Quote(text string) string {
	const longest = 40
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}
