package treelog

import (
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format/pattern"
)

// A Blank is how much of a working's line a student must supply.
type Blank uint8

// The blanks.
const (
	NoBlank     Blank = iota
	BlankFigure       // the words stay
	BlankTerm         // the words go too
)

var arithmetic = pattern.New(`\d.* [+−×-] .*\d`)

// ShowsArithmetic reports whether a term's words have the whole calculation of its figure: "4 + 6".
func ShowsArithmetic(line engine.WorkingLine) bool {
	return arithmetic.MatchString(line.Text) && !strings.Contains(line.Text, "...")
}

// Blanks returns the blank of each line, while the working's total is asked for. terms lists those to
// hide wholly, counting from 1 and skipping remarks. If it is empty, the student computes every figure
// whose arithmetic is shown. A figure that equals the total is always hidden.
func Blanks(w *engine.Working, terms []int) []Blank {
	blanks, term, total := make([]Blank, len(w.Lines)), 0, w.Total()
	for i, line := range w.Lines {
		if line.Operation == engine.Remark {
			continue
		}
		switch term++; {
		case slices.Contains(terms, term):
			blanks[i] = BlankTerm
		case line.Operation == engine.DivideBy:
		case line.Value == total, len(terms) == 0 && ShowsArithmetic(line):
			blanks[i] = BlankFigure
		}
	}
	if last := len(blanks) - 1; ExactTotal(w) != nil && w.Lines[last].Operation == engine.Remark {
		blanks[last] = BlankTerm // it gives the total, and rounds it
	}
	return blanks
}

// Terms returns the lines of a working, which may be nil, that are not remarks.
func Terms(w *engine.Working) []engine.WorkingLine {
	if w == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(w.Lines), func(l engine.WorkingLine) bool {
		return l.Operation == engine.Remark
	})
}

// ExactTotal returns a working's total before it is rounded, or nil if its terms are not exact fractions.
func ExactTotal(w *engine.Working) (total *big.Rat) {
	for _, line := range Terms(w) {
		switch {
		case line.Exact == nil:
			return nil
		case total != nil && line.Operation == engine.Plus:
			total = new(big.Rat).Add(total, line.Exact)
		case total == nil || line.Exact.Cmp(total) > 0:
			total = line.Exact
		}
	}
	return total
}
