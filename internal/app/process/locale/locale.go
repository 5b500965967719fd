// Package locale finds out whether the terminal takes UTF-8, and spells fathom's symbols in ASCII if not.
package locale

import (
	"cmp"
	"os"
	"runtime"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/models"
)

// IsUTF8 reports whether text may be printed as UTF-8. Only a locale that is set can say no: a container
// has none, and nearly always a UTF-8 terminal. The Windows console takes Unicode whatever its code page.
func IsUTF8() bool {
	name := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	return runtime.GOOS == "windows" || name == "" || strings.Contains(strings.ReplaceAll(name, "-", ""), "utf8")
}

// spellings has what fathom prints of its own, beyond ASCII. Since Gagné is an author, é is not here alone.
var spellings = map[string]string{
	"×": "x", "·": "*", "÷": "/", "−": "-", "–": "-", "—": "-", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~",
	"…": "...", "→": "->", "←": "<-", "∞": "inf", "Σ": "sum ", "µ": "u", "’": "'", "\u00a0": " ",
	"¼": ".25", "½": ".5", "¾": ".75", "⅓": " 1/3", "⅔": " 2/3", "⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")",
	"₀": "0", "₁": "1", "₂": "2", "₃": "3", "₄": "4", "₅": "5", "₆": "6", "₇": "7", "₈": "8", "₉": "9",
	"ⱼ": "_j", "ₖ": "_k", "ₘₐₓ": "_max", "★": "*", "✗": "x", "◆": "D", "○": "o", "▶": ">", "Gagné": "Gagne",
}

// alone has the fractions' spellings where no whole number comes before them.
var alone = map[string]string{"¼": "1/4", "½": "1/2", "¾": "3/4", "⅓": "1/3", "⅔": "2/3"}

var (
	piece     = pattern.New(`Gagné|ₘₐₓ|\d?[^\x00-\x7f]`) // what may have a spelling, and a digit before it
	quotation = pattern.New(`"(?:[^"\\\n]|\\.)*"`)
)

// A Speller spells fathom's symbols in ASCII, and leaves letters and the user's own text as they are.
// The zero value is ready, and safe for concurrent use.
type Speller struct{ kept sync.Map }

// Keep stops the speller from changing any symbol that occurs in these texts of the user's.
func (s *Speller) Keep(texts ...string) {
	for _, text := range texts {
		if utf8.RuneCountInString(text) == len(text) {
			continue
		}
		for symbol := range spellings {
			if strings.Contains(text, symbol) {
				s.kept.Store(symbol, true)
			}
		}
	}
}

// KeepQuoted is [Speller.Keep] for what a message quotes from the user's file.
func (s *Speller) KeepQuoted(message string) { s.Keep(quotation.FindAllString(message, -1)...) }

// KeepLabels is [Speller.Keep] for an instance's names.
func (s *Speller) KeepLabels(labels models.Labels) {
	s.Keep(labels.Name)
	s.Keep(labels.Jobs...)
	s.Keep(labels.Machines...)
	for _, column := range labels.Account.Unused {
		s.Keep(column.Cells...)
	}
}

// Spell returns the text with its symbols in ASCII.
func (s *Speller) Spell(text string) string {
	return piece.ReplaceAllStringFunc(text, func(match string) string {
		symbol := strings.TrimLeft(match, "0123456789")
		if _, kept := s.kept.Load(symbol); kept || spellings[symbol] == "" {
			return match
		}
		if digit := strings.TrimSuffix(match, symbol); digit != "" {
			return digit + spellings[symbol]
		}
		return cmp.Or(alone[symbol], spellings[symbol])
	})
}
