package lpfile

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

// An mpsReader parses MPS format, a line at a time.
type mpsReader struct {
	*builder
	fixed     bool
	section   string
	rows      map[string]*mpsRow
	objective *mpsRow
	current   *column           // the column whose entries are being read
	integers  bool              // between the markers INTORG and INTEND
	sets      map[string]string // the name of each section's set of values
	senseLine int
}

type mpsRow struct {
	kind       string // N, L, G or E
	index      int    // of its constraint, unless the kind is N
	terms      sum
	rhs, width *big.Rat // nil unless given
}

// A record has the six fields of a line: a type, a name, and two pairs of a name and a number.
type record [6]string

var unsupportedSections = map[string]string{
	"SOS": "special ordered sets (SOS)", "SETS": "special ordered sets (SOS)",
	"QUADOBJ": "quadratic terms", "QMATRIX": "quadratic terms", "QSECTION": "quadratic terms",
	"QCMATRIX": "quadratic constraints", "CSECTION": "conic constraints", "INDICATORS": "indicator constraints",
	"LAZYCONS": "lazy constraints", "USERCUTS": "user cuts", "GENCONS": "general constraints",
	"PWLOBJ": "piecewise-linear functions", "OBJNAME": "objectives chosen by OBJNAME",
}

func isMPS(text string) bool {
	words := firstWords(text)
	if len(words) == 0 {
		return false
	}
	// A table may begin with the heading "name" too, so the line ROWS must follow.
	isRows := func(line string) bool { return strings.EqualFold(strings.TrimSpace(line), "ROWS") }
	const headLines = 1000
	lines := strings.SplitN(text, "\n", headLines)
	return slices.Contains([]string{"NAME", "OBJSENSE", "ROWS"}, strings.ToUpper(words[0])) &&
		slices.ContainsFunc(lines, isRows)
}

// readMPS tries fixed columns first. A file in free format seldom fits them, and then does not make sense in them.
func readMPS(text string) (*builder, error) {
	b, fixedErr := readMPSAs(text, true)
	if fixedErr == nil {
		return b, nil
	}
	b, freeErr := readMPSAs(text, false)
	// The format that got further is the more likely one.
	var fixed, free *Remark
	if errors.As(fixedErr, &fixed) && errors.As(freeErr, &free) && fixed.Line > free.Line {
		return nil, fixedErr
	}
	return b, freeErr
}

func readMPSAs(text string, fixed bool) (*builder, error) {
	r := &mpsReader{builder: newBuilder(), fixed: fixed, rows: map[string]*mpsRow{}, sets: map[string]string{}}
	for line := range strings.Lines(text) {
		r.line++
		if err := r.readLine(strings.TrimRightFunc(line, unicode.IsSpace)); err != nil {
			return nil, err
		}
	}
	if r.section != "ENDATA" {
		return nil, r.errorf("the file ends without ENDATA, so it may have been cut short")
	}
	r.settleRows()
	r.settleBounds()
	return r.builder, nil
}

func (r *mpsReader) readLine(line string) error {
	words := strings.Fields(line)
	switch {
	case strings.EqualFold(line, "*SENSE:Maximize"):
		r.program.Maximise = true
		r.warnf(r.line,
			"the objective is maximised, as this comment of PuLP's says; CBC and GLPK ignore it and minimise")
		return nil
	case line == "" || line[0] == '*':
		return nil
	case r.section == "ENDATA":
		return r.errorf("expected nothing after ENDATA, but found %s", quote(words[0]))
	case r.section == "OBJSENSE" && r.senseLine == 0:
		return r.sense(words)
	case strings.HasPrefix(line, words[0]):
		return r.heading(words)
	}
	read := map[string]func(record) error{
		"ROWS": r.row, "COLUMNS": r.entries, "RHS": r.limits, "RANGES": r.limits, "BOUNDS": r.bound,
	}[r.section]
	if feature := unsupportedSections[r.section]; feature != "" {
		return r.unsupported(feature + " (" + r.section + ")")
	} else if read == nil {
		return r.errorf("expected a section's name at the start of the line, but found %s", quote(words[0]))
	}
	fields, err := r.split(line, words)
	if err != nil {
		return err
	}
	return read(fields)
}

func (r *mpsReader) heading(words []string) error {
	if r.integers {
		return r.errorf("the marker INTORG has no INTEND")
	}
	r.section = strings.ToUpper(words[0])
	switch r.section {
	case "OBJSENSE":
		if len(words) > 1 {
			return r.sense(words[1:])
		}
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		if len(words) > 1 {
			return r.errorf("%s follows %s; a line of data must begin with a space", quote(words[1]), r.section)
		}
	case "NAME":
	default:
		if unsupportedSections[r.section] == "" {
			return r.errorf("%s is not a section; a line of data must begin with a space", quote(words[0]))
		}
		if r.section == "OBJNAME" && len(words) > 1 {
			return r.unsupported(unsupportedSections[r.section])
		}
	}
	return nil
}

func (r *mpsReader) sense(words []string) error {
	text := strings.Join(words, " ")
	s, length := keyword(text)
	if length != len(text) || s != minimiseSection && s != maximiseSection {
		return r.errorf("OBJSENSE is MIN or MAX, and not %s", quote(text))
	}
	if r.senseLine != 0 {
		return r.errorf("OBJSENSE is already given, on line %d", r.senseLine)
	}
	r.senseLine, r.program.Maximise = r.line, s == maximiseSection
	if r.program.Maximise {
		r.warnf(r.line, "the objective is maximised, as OBJSENSE says; CBC 2.10 ignores that, and GLPK refuses it")
	}
	return nil
}

// split puts the words of a line into their fields.
func (r *mpsReader) split(line string, words []string) (fields record, err error) {
	if r.fixed && !slices.Contains(words, "'MARKER'") { // programs put a marker's words in any columns
		return r.splitFixed(line)
	}
	if comment := slices.IndexFunc(words, func(w string) bool { return w[0] == '$' }); comment > 1 {
		words = words[:comment]
	}
	// The name of a set may be left out, which only the number of words shows.
	switch r.section {
	case "COLUMNS":
		words = slices.Insert(words, 0, "")
	case "RHS", "RANGES":
		words = append(make([]string, 2-len(words)%2), words...)
	case "BOUNDS":
		if len(words) == 2 || len(words) == 3 && boundTakesValue(words[0]) && r.byName[words[2]] == nil {
			words = slices.Insert(words, 1, "")
		}
	}
	if copy(fields[:], words) < len(words) {
		return fields, r.errorf("there are too many fields, from %s on", quote(words[len(fields)]))
	}
	return fields, nil
}

// splitFixed lets a name hold spaces, and a blank one repeat that of the line before.
func (r *mpsReader) splitFixed(line string) (fields record, err error) {
	misfit := r.errorf("the line does not keep to the columns of fixed MPS, as those before it do")
	end := 0
	for i, span := range [...]struct{ from, to int }{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		from, to := min(span.from, len(line)), min(span.to, len(line))
		if strings.Trim(line[end:from], " ") != "" || strings.Contains(line[from:to], "\t") {
			return fields, misfit
		}
		if (i == 2 || i == 4) && strings.HasPrefix(line[from:], "$") {
			return fields, nil
		}
		fields[i], end = strings.TrimSpace(line[from:to]), to
	}
	if end < len(line) {
		return fields, misfit
	}
	return fields, nil
}

// surplus returns an error if any of the fields, which the line should not have, is filled.
func (r *mpsReader) surplus(fields ...string) error {
	if i := slices.IndexFunc(fields, func(field string) bool { return field != "" }); i >= 0 {
		return r.errorf("%s has no place on a line of %s", quote(fields[i]), r.section)
	}
	return nil
}

func (r *mpsReader) row(fields record) error {
	row, name := &mpsRow{kind: strings.ToUpper(fields[0]), index: len(r.sums), terms: sum{}}, fields[1]
	switch {
	case !slices.Contains([]string{"N", "L", "G", "E"}, row.kind) || name == "":
		return r.errorf("a row has the type N, L, G or E, and then a name")
	case r.rows[name] != nil:
		return r.errorf("there are two rows named %s", quote(name))
	case row.kind == "N" && fields[2] != "":
		return r.unsupported("multiple objectives")
	case row.kind == "N" && r.objective == nil:
		r.objective, r.costs = row, row.terms
	default:
		if row.kind == "N" {
			r.warnf(r.line, "only the first row of type N is the objective; %s has no effect", quote(name))
		}
		if err := r.addConstraint(name, row.terms, linear.Interval{}); err != nil {
			return err
		}
	}
	r.rows[name] = row
	return r.surplus(fields[2:]...)
}

// pairs calls use with each of a line's one or two rows, and its number.
func (r *mpsReader) pairs(fields record, use func(name string, row *mpsRow, x *big.Rat) error) error {
	for i := 2; i == 2 || i == 4 && fields[4]+fields[5] != ""; i += 2 {
		if fields[i] == "" || fields[i+1] == "" {
			return r.errorf("a line of %s has a name, and then one or two pairs of a row and a number", r.section)
		}
		row := r.rows[fields[i]]
		if row == nil {
			return r.errorf("%s is not listed under ROWS", quote(fields[i]))
		}
		x, err := r.parseNumber(fields[i+1])
		if err != nil {
			return err
		}
		if err := use(fields[i], row, x); err != nil {
			return err
		}
	}
	return r.surplus(fields[0])
}

func (r *mpsReader) entries(fields record) (err error) {
	if marker := slices.Index(fields[:], "'MARKER'"); marker >= 0 {
		return r.marker(strings.Join(fields[marker+1:], ""))
	}
	name := fields[1]
	if name == "" && r.current == nil {
		return r.errorf("the column has no name")
	}
	if name != "" && (r.current == nil || r.byName[name] != r.current) {
		if c := r.byName[name]; c != nil {
			return r.errorf("the entries of %s must be together, but it began on line %d", quote(name), c.line)
		}
		if r.current, err = r.column(name); err != nil {
			return err
		}
		r.variable(r.current).Integer = r.integers
	}
	return r.pairs(fields, func(rowName string, row *mpsRow, x *big.Rat) error {
		if row.terms[r.current.index] != nil {
			return r.errorf("%s has two entries in the row %s", quote(r.variable(r.current).Name), quote(rowName))
		}
		row.terms[r.current.index] = x
		return nil
	})
}

func (r *mpsReader) marker(kind string) error {
	wanted := "'INTORG'"
	if r.integers {
		wanted = "'INTEND'"
	}
	if strings.HasPrefix(kind, "'SOS") {
		return r.unsupported(unsupportedSections["SOS"])
	} else if kind != wanted {
		return r.errorf("expected the marker %s, but found %s", wanted, quote(kind))
	}
	r.integers, r.current = !r.integers, nil
	return nil
}

// oneSet refuses a second set of values in a section, since solvers differ in which they use.
func (r *mpsReader) oneSet(name string) error {
	if first := r.sets[r.section]; first != "" && name != "" && name != first {
		return r.errorf("several sets of %s are not supported, and there are %s and %s",
			r.section, quote(first), quote(name))
	}
	if name != "" {
		r.sets[r.section] = name
	}
	return nil
}

// limits reads a line of RHS or of RANGES.
func (r *mpsReader) limits(fields record) error {
	err := r.pairs(fields, func(name string, row *mpsRow, x *big.Rat) error {
		target := &row.rhs
		if r.section == "RANGES" {
			target = &row.width
		}
		switch {
		case *target != nil:
			return r.errorf("the row %s is in %s twice", quote(name), r.section)
		case row.kind == "N" && r.section == "RANGES":
			return r.errorf("the row %s is of type N, and cannot have a range", quote(name))
		case row == r.objective && x.Sign() != 0:
			r.program.Constant = linear.Neg(x)
			r.warnf(r.line, "the objective's right side is subtracted from it, as in CBC; GLPK adds it")
		}
		*target = x
		return nil
	})
	if err != nil {
		return err
	}
	return r.oneSet(fields[1])
}

// settleRows turns each row's type, right side and range into an interval.
func (r *mpsReader) settleRows() {
	if r.objective == nil {
		r.warnf(r.line, "no row is of type N, so the objective is 0")
	}
	for _, row := range r.rows {
		if row.kind == "N" {
			continue
		}
		rhs := row.rhs
		if rhs == nil {
			rhs = new(big.Rat)
		}
		in := linear.Interval{Lower: rhs, Upper: rhs}
		switch {
		case row.width == nil && row.kind == "L":
			in.Lower = nil
		case row.width == nil && row.kind == "G":
			in.Upper = nil
		case row.width == nil:
		case row.kind == "L" || row.kind == "E" && row.width.Sign() < 0:
			in.Lower = linear.Sub(rhs, linear.Abs(row.width))
		default:
			in.Upper = linear.Add(rhs, linear.Abs(row.width))
		}
		r.program.Constraints[row.index].Interval = in
	}
}
