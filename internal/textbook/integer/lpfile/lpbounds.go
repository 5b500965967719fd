package lpfile

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

// knownVariable reads a name in a section that says more about the variables.
func (r *lpReader) knownVariable() (*column, error) {
	if r.token.kind != nameToken {
		return nil, r.unexpected("a variable")
	}
	name := r.advance().text
	if r.byName[name] != nil {
		return r.byName[name], nil
	}
	// Programs do write unused variables, so only what is plainly a slip is an error.
	similar := func(v linear.Variable) bool {
		return strings.EqualFold(v.Name, name) || strings.HasPrefix(name, v.Name+",")
	}
	if j := slices.IndexFunc(r.program.Variables, similar); j >= 0 {
		return nil, r.errorf("there is no variable %s, though there is %s; case matters, and a list has no commas",
			quote(name), quote(r.program.Variables[j].Name))
	}
	r.warnf(r.builder.line, "%s is in neither the objective nor a constraint; is it misspelt?", quote(name))
	return r.column(name)
}

func (r *lpReader) bound() error {
	var c *column
	comparisons, err := r.compared(func(coefficient string) (err error) {
		if coefficient != "" {
			return r.errorf("a bound is on one variable without a coefficient; put this under Subject To")
		}
		c, err = r.knownVariable()
		return err
	})
	if err != nil {
		return err
	}
	if len(comparisons) == 0 {
		if !strings.EqualFold(r.token.text, "free") {
			return r.unexpected(`"<=", ">=", "=" or "free"`)
		}
		r.advance()
		comparisons = []comparison{{">=", number{infinite: -1}}, {"<=", number{infinite: 1}}}
	}
	for _, comparison := range comparisons {
		if comparison.relation == "=" {
			err = r.setBounds(c, comparison.number, comparison.number)
		} else {
			err = r.setBound(c, comparison.relation == "<=", comparison.number)
		}
		if err != nil {
			return err
		}
	}
	return r.endStatement()
}

func (r *lpReader) declare(binary bool) error {
	c, err := r.knownVariable()
	if err != nil {
		return err
	}
	r.variable(c).Integer = true
	if binary {
		r.binaries[c] = r.builder.line
	}
	return nil
}

// settleBounds applies what depends on more than one section.
func (r *lpReader) settleBounds() {
	zeroToOne := linear.Interval{Lower: linear.Int(0), Upper: linear.Int(1)}
	for _, c := range r.columns {
		v := r.variable(c)
		if r.negativeByDefault(c) {
			r.warnf(c.upperLine, "%s has a negative upper bound, but its lower bound is still 0; "+
				"write -inf <= before it", quote(v.Name))
		}
		if line, binary := r.binaries[c]; binary {
			within := zeroToOne.Intersect(v.Interval)
			if v.Lower == nil || v.Lower.Sign() < 0 ||
				c.upperLine != 0 && (v.Upper == nil || v.Upper.Cmp(within.Upper) > 0) {
				r.warnf(line, "%s is binary, so its wider bounds are narrowed to 0 and 1, as in CBC; GLPK keeps them",
					quote(v.Name))
			}
			v.Interval = within
		}
	}
}
