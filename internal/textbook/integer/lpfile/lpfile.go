// Package lpfile reads an integer program from a file in CPLEX LP format, or in fixed or free MPS format, and
// writes one in LP format. Numbers are read exactly: 0.1 is one tenth.
//
// A feature that is not supported is refused by name. Where solvers read the same file differently, there is a
// warning that says which reading was taken.
package lpfile

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

// The limits of a program. Exact arithmetic on a dense tableau is too slow for more.
const (
	MaxVariables   = 100
	MaxConstraints = 200
)

// RealSolvers ends a message about something that is beyond this solver.
const RealSolvers = "use a solver such as HiGHS, SCIP or CBC"

// A Remark is an error or a warning about one line of a file.
type Remark struct {
	Line int // from 1
	Text string
}

func (r *Remark) Error() string { return fmt.Sprintf("line %d: %s", r.Line, r.Text) }

// Recognise reports whether a text begins as an LP or an MPS file does.
func Recognise(text string) bool { return isLP(text) || isMPS(text) }

// Read returns the program in a text of either format, and its warnings. An error is a [*Remark].
func Read(text string) (*linear.Program, []Remark, error) {
	read := readLP
	if isMPS(text) {
		read = readMPS
	}
	b, err := read(text)
	if err != nil {
		return nil, nil, err
	}
	if len(b.program.Variables) == 0 {
		return nil, nil, b.errorf("the program has no variables")
	}
	return b.finish(), b.warnings, nil
}

// firstWords returns the words of the first line that is neither blank nor a comment of either format.
func firstWords(text string) []string {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '*' && line[0] != '\\' {
			return strings.Fields(line)
		}
	}
	return nil
}

// A builder collects a program as either reader finds it.
type builder struct {
	line     int // the line being read
	program  linear.Program
	columns  []*column
	byName   map[string]*column
	sums     []sum // one for each constraint
	costs    sum
	warnings []Remark
	warned   map[string]bool
}

// A sum has the coefficients that a file gives, by the index of their variable.
type sum map[int]*big.Rat

// A column is what the file has said of a variable so far.
type column struct {
	index int
	line  int // where it first appears
	// The lines that gave its bounds, or 0.
	lowerLine, upperLine int
}

func newBuilder() *builder {
	return &builder{
		program: linear.Program{Constant: new(big.Rat)},
		byName:  map[string]*column{}, costs: sum{}, warned: map[string]bool{},
	}
}

func (b *builder) errorf(format string, args ...any) error {
	return &Remark{max(1, b.line), fmt.Sprintf(format, args...)}
}

func (b *builder) unsupported(feature string) error {
	return b.errorf("%s are not supported; %s", feature, RealSolvers)
}

// warnf adds a warning, unless there is one of that format already.
func (b *builder) warnf(line int, format string, args ...any) {
	if !b.warned[format] {
		b.warned[format] = true
		b.warnings = append(b.warnings, Remark{line, fmt.Sprintf(format, args...)})
	}
}

func (b *builder) tooMany(limit int, things string) error {
	return b.errorf("there are more than %d %s, which is the limit of this solver for teaching; %s",
		limit, things, RealSolvers)
}

// column returns the variable of that name. A new one is continuous and not negative.
func (b *builder) column(name string) (*column, error) {
	if c, known := b.byName[name]; known {
		return c, nil
	}
	if len(b.columns) == MaxVariables {
		return nil, b.tooMany(MaxVariables, "variables")
	}
	c := &column{index: len(b.columns), line: b.line}
	b.columns, b.byName[name] = append(b.columns, c), c
	v := linear.Variable{Name: name, Interval: linear.Interval{Lower: new(big.Rat)}}
	b.program.Variables = append(b.program.Variables, v)
	return c, nil
}

func (b *builder) variable(c *column) *linear.Variable { return &b.program.Variables[c.index] }

// addConstraint accepts an empty name, for which finish makes one up.
func (b *builder) addConstraint(name string, terms sum, in linear.Interval) error {
	if len(b.sums) == MaxConstraints {
		return b.tooMany(MaxConstraints, "constraints")
	}
	if name != "" && b.hasConstraint(name) {
		return b.errorf("there are two constraints named %s", quote(name))
	}
	b.program.Constraints = append(b.program.Constraints, linear.Constraint{Name: name, Interval: in})
	b.sums = append(b.sums, terms)
	return nil
}

func (b *builder) hasConstraint(name string) bool {
	return slices.ContainsFunc(b.program.Constraints, func(c linear.Constraint) bool { return c.Name == name })
}

// setBound sets a variable's upper or lower bound, which may be infinite.
func (b *builder) setBound(c *column, upper bool, x number) error {
	v := b.variable(c)
	side, end, line, wrongInfinity := "lower", &v.Lower, &c.lowerLine, 1
	if upper {
		side, end, line, wrongInfinity = "upper", &v.Upper, &c.upperLine, -1
	}
	if x.infinite == wrongInfinity {
		return b.errorf("the %s bound of %s is infinite in the wrong direction", side, quote(v.Name))
	}
	if *line != 0 && (number{value: *end}).differs(x) {
		return b.errorf("%s already has another %s bound, on line %d", quote(v.Name), side, *line)
	}
	*end, *line = x.value, b.line
	return nil
}

func (b *builder) setBounds(c *column, lower, upper number) error {
	if err := b.setBound(c, false, lower); err != nil {
		return err
	}
	return b.setBound(c, true, upper)
}

// negativeByDefault reports whether a variable's upper bound lies below a lower bound of 0 that nobody gave.
func (b *builder) negativeByDefault(c *column) bool { return c.lowerLine == 0 && b.variable(c).Empty() }

func (b *builder) finish() *linear.Program {
	p := &b.program
	p.Objective = b.dense(b.costs)
	for i, terms := range b.sums {
		c := &p.Constraints[i]
		c.Coefficients = b.dense(terms)
		for n := i + 1; c.Name == ""; n++ {
			if name := "c" + strconv.Itoa(n); !b.hasConstraint(name) {
				c.Name = name
			}
		}
	}
	slices.SortStableFunc(b.warnings, func(x, y Remark) int { return x.Line - y.Line })
	return p
}

func (b *builder) dense(terms sum) []*big.Rat {
	coefficients := slices.Repeat([]*big.Rat{new(big.Rat)}, len(b.columns))
	for j, x := range terms {
		coefficients[j] = x
	}
	return coefficients
}

// quote makes a piece of the file short and safe enough for a message.
func quote(text string) string {
	const maxRunes = 40
	if short := fmt.Sprintf("%.*s", maxRunes, text); short != text {
		text = short + "…"
	}
	return strconv.Quote(text)
}
