package lpfile

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

// Write returns the program in CPLEX LP format. Its numbers must be decimals, as those that [Read] returns are. A
// name that the format does not allow is replaced.
func Write(p *linear.Program) string {
	var out strings.Builder
	variables, constraints := legalNames(p)
	sense := minimiseSection
	if p.Maximise {
		sense = maximiseSection
	}
	// The objective lists every variable, so that they are read back in the same order.
	fmt.Fprintf(&out, "%s\n objective: %s", sense, writeSum(p.Objective, variables, true))
	if p.Constant.Sign() != 0 {
		fmt.Fprintf(&out, " %s %s", signOf(p.Constant), decimal(linear.Abs(p.Constant)))
	}
	fmt.Fprintf(&out, "\n%s\n", constraintsSection)
	for i, c := range p.Constraints {
		left := writeSum(c.Coefficients, variables, false)
		fmt.Fprintf(&out, " %s: %s\n", constraints[i], writeWithin(left, c.Interval))
	}
	var bounds, integers string
	for j, v := range p.Variables {
		switch {
		case v.Interval == linear.Interval{}:
			bounds += " " + variables[j] + " free\n"
		case v.Lower == nil:
			bounds += fmt.Sprintf(" -inf <= %s <= %s\n", variables[j], decimal(v.Upper))
		case v.Lower.Sign() != 0 || v.Upper != nil:
			bounds += " " + writeWithin(variables[j], v.Interval) + "\n"
		}
		if v.Integer {
			integers += " " + variables[j] + "\n"
		}
	}
	if bounds != "" {
		fmt.Fprintf(&out, "%s\n%s", boundsSection, bounds)
	}
	if integers != "" {
		fmt.Fprintf(&out, "%s\n%s", generalSection, integers)
	}
	return out.String() + string(endSection) + "\n"
}

// WritePortable is [Write] for other solvers, which do not all read a range: that becomes two constraints, and a
// constraint without limits is left out.
func WritePortable(p *linear.Program) string {
	portable := *p
	portable.Constraints = nil
	for _, c := range p.Constraints {
		if c.Lower != nil && c.Upper != nil && !c.Fixed() {
			lower := c
			lower.Upper = nil
			isNamesake := func(c linear.Constraint) bool { return c.Name == lower.Name }
			for slices.ContainsFunc(slices.Concat(p.Constraints, portable.Constraints), isNamesake) {
				lower.Name += "_low"
			}
			portable.Constraints, c.Lower = append(portable.Constraints, lower), nil
		}
		if c.Interval != (linear.Interval{}) {
			portable.Constraints = append(portable.Constraints, c)
		}
	}
	return Write(&portable)
}

func legalNames(p *linear.Program) (variables, constraints []string) {
	for _, v := range p.Variables {
		variables = append(variables, v.Name)
	}
	for _, c := range p.Constraints {
		constraints = append(constraints, c.Name)
	}
	return numberUnlessLegal(variables, "x"), numberUnlessLegal(constraints, "c")
}

// numberUnlessLegal replaces all the names if one is illegal, so that they stay distinct.
func numberUnlessLegal(names []string, prefix string) []string {
	legal := true
	for _, name := range names {
		_, length := keyword(name)
		legal = legal && length == 0 && numberLength(name) == 0 && nameLength(name) == len(name) && !isInfinity(name)
	}
	for i := 0; i < len(names) && !legal; i++ {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}

func writeSum(coefficients []*big.Rat, names []string, withZeros bool) string {
	const termsPerLine = 10 // some readers limit a line's length
	var terms []string
	for j, x := range coefficients {
		if x.Sign() == 0 && !withZeros {
			continue
		}
		term := strings.TrimPrefix(decimal(linear.Abs(x))+" "+names[j], "1 ")
		if len(terms) > 0 || x.Sign() < 0 {
			term = signOf(x) + " " + term
		}
		if len(terms) > 0 && len(terms)%termsPerLine == 0 {
			term = "\n   " + term
		}
		terms = append(terms, term)
	}
	if len(terms) == 0 {
		return "0 " + names[0]
	}
	return strings.ReplaceAll(strings.Join(terms, " "), " \n", "\n")
}

func writeWithin(subject string, in linear.Interval) string {
	switch {
	case in.Fixed():
		return subject + " = " + decimal(in.Lower)
	case in.Lower != nil && in.Upper != nil:
		return decimal(in.Lower) + " <= " + subject + " <= " + decimal(in.Upper)
	case in.Upper != nil:
		return subject + " <= " + decimal(in.Upper)
	case in.Lower != nil:
		return subject + " >= " + decimal(in.Lower)
	}
	return subject + " >= -inf"
}

func signOf(x *big.Rat) string {
	if x.Sign() < 0 {
		return "-"
	}
	return "+"
}

func decimal(x *big.Rat) string {
	places, _ := x.FloatPrec()
	return x.FloatString(places)
}
