package predict

import (
	"math/big"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fathom/fathom/internal/format/pattern"
)

var (
	decimal       = pattern.New(`^(\d+\.?\d*|\.\d+)$`)
	mixedFraction = pattern.New(`^(?:([\d\s]*\d)\s+)?(\d+)\s*/\s*(\d+)$`)
	vulgar        = pattern.New(`[¼-¾⅐-⅞]`)
	// numberInText has its thousands in groups, as the screen writes them.
	numberInText = pattern.New(`\d+(?:[ \x{202f}]\d{3}\b)*(?:\.\d+|[¼-¾⅐-⅞]| \d+/\d+|/\d+)?`)
)

// ParseNumber reads a number as the screen shows one or a student types it: "1 234.5", "12 %", "41¼",
// "41 1/4" or "165/4".
func ParseNumber(text string) (*big.Rat, bool) {
	if at := vulgar.FindStringIndex(text); at != nil {
		text = text[:at[0]] + " " + text[at[0]:]
	}
	text = strings.NewReplacer("⁄", "/", "−", "-").Replace(norm.NFKC.String(text))
	text, negative := strings.CutPrefix(strings.TrimSpace(strings.TrimSuffix(text, "%")), "-")
	number, part := new(big.Rat), new(big.Rat)
	if parts := mixedFraction.FindStringSubmatch(strings.TrimSpace(text)); parts != nil {
		numerator, _ := new(big.Int).SetString(parts[2], 10)
		denominator, _ := new(big.Int).SetString(parts[3], 10)
		if denominator.Sign() == 0 {
			return nil, false
		}
		part.SetFrac(numerator, denominator)
		text = "0" + parts[1]
	}
	if text = strings.Join(strings.Fields(text), ""); !decimal.MatchString(text) {
		return nil, false
	}
	number.SetString(text)
	if number.Add(number, part); negative {
		number.Neg(number)
	}
	return number, true
}

// Mentions reports whether a text has a number, or its negative, among its words.
func Mentions(text, number string) bool {
	sought, ok := ParseNumber(number)
	return ok && slices.ContainsFunc(numberInText.FindAllString(text, -1), func(word string) bool {
		found, ok := ParseNumber(word)
		return ok && found.Cmp(sought.Abs(sought)) == 0
	})
}
