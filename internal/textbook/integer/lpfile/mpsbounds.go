package lpfile

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

func boundTakesValue(kind string) bool {
	return !slices.Contains([]string{"FR", "MI", "PL", "BV"}, strings.ToUpper(kind))
}

// bound reads a line of BOUNDS.
func (r *mpsReader) bound(fields record) error {
	kind, c := strings.ToUpper(fields[0]), r.byName[fields[2]]
	switch {
	case kind == "SC" || kind == "SI":
		return r.unsupported("semi-continuous variables (" + kind + ")")
	case !slices.Contains([]string{"UP", "LO", "FX", "FR", "MI", "PL", "BV", "UI", "LI"}, kind):
		return r.errorf("%s is not a type of bound: UP, LO, FX, FR, MI, PL, BV, UI or LI", quote(fields[0]))
	case c == nil:
		return r.errorf("%s is not listed under COLUMNS", quote(fields[2]))
	case fields[3] == "" && boundTakesValue(kind):
		return r.errorf("a bound of type %s needs a number", kind)
	}
	if err := r.surplus(fields[4:]...); err != nil {
		return err
	}
	if err := r.oneSet(fields[1]); err != nil {
		return err
	}
	var x number
	if fields[3] != "" { // programs write one even where the format gives it no meaning
		var err error
		if x, err = r.parseBound(fields[3]); err != nil {
			return err
		}
	}
	if kind == "BV" || kind == "UI" || kind == "LI" {
		r.variable(c).Integer = true
	}
	return r.applyBound(c, kind, x)
}

func (r *mpsReader) applyBound(c *column, kind string, x number) error {
	switch kind {
	case "UP", "UI":
		return r.setBound(c, true, x)
	case "LO", "LI":
		return r.setBound(c, false, x)
	case "FX":
		return r.setBounds(c, x, x)
	case "MI":
		return r.setBound(c, false, number{infinite: -1})
	case "PL":
		return r.setBound(c, true, number{infinite: 1})
	case "BV":
		return r.setBounds(c, finite(0), finite(1))
	}
	return r.setBounds(c, number{infinite: -1}, number{infinite: 1})
}

// settleBounds applies the conventions for a bound that is not given.
func (r *mpsReader) settleBounds() {
	for _, c := range r.columns {
		v := r.variable(c)
		switch {
		case r.negativeByDefault(c):
			v.Lower = nil
			r.warnf(c.upperLine, "%s has a negative upper bound, so it gets no lower bound, as in CBC; GLPK keeps 0",
				quote(v.Name))
		case !v.Integer || c.upperLine != 0:
		case c.lowerLine == 0:
			v.Upper = linear.Int(1)
			r.warnf(c.line, "an integer variable without bounds, such as %s, is 0 or 1, as in CBC and GLPK; "+
				"a bound of type PL lifts that", quote(v.Name))
		default:
			r.warnf(c.lowerLine, "an integer variable with only a lower bound, such as %s, has no upper bound, "+
				"as in CBC; GLPK may take it to be 1", quote(v.Name))
		}
	}
}
