package lpfile

import (
	"math/big"
	"regexp"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
)

// An lpReader parses CPLEX LP format by recursive descent.
type lpReader struct {
	*builder
	scanner
	token    token // the next one
	binaries map[*column]int
}

// lpSolve matches the objective of lp_solve's format, which is recognised so that it can be refused by name.
var lpSolve = regexp.MustCompile(`(?im)^\s*(max|min)[a-z]*\s*:[^;,]*;\s*$`)

// isLP asks for a second section too, since a table's title may begin with "Minimise".
func isLP(text string) bool {
	words := firstWords(text)
	if len(words) == 0 {
		return false
	}
	if strings.HasPrefix(words[0], "/*") || strings.HasPrefix(words[0], "//") || strings.Contains(words[0], ":") {
		const headBytes = 10_000
		return lpSolve.MatchString(text[:min(len(text), headBytes)])
	}
	if s, _ := keyword(words[0]); s != minimiseSection && s != maximiseSection {
		return false
	}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if s, length := keyword(line); s == constraintsSection || s == endSection && length == len(line) {
			return true
		}
	}
	return false
}

func readLP(text string) (*builder, error) {
	r := &lpReader{builder: newBuilder(), scanner: scanner{rest: text}, binaries: map[*column]int{}}
	r.advance()
	if err := r.objective(); err != nil {
		return nil, err
	}
	for r.token.kind != endOfFile {
		if s, _ := keyword(r.token.text); s == endSection {
			if r.advance(); r.token.kind != endOfFile {
				return nil, r.unexpected("nothing after End")
			}
			r.settleBounds()
			return r.builder, nil
		}
		if err := r.section(); err != nil {
			return nil, err
		}
	}
	r.warnf(r.token.line, "the file has no End, so it may have been cut short")
	r.settleBounds()
	return r.builder, nil
}

// advance returns the next token, whose line becomes that of any error.
func (r *lpReader) advance() token {
	t := r.token
	r.token, r.builder.line = r.scan(), t.line
	return t
}

func (r *lpReader) atSectionEnd() bool {
	return r.token.kind == keywordToken || r.token.kind == endOfFile
}

// unexpected returns the error of finding the next token where something else was wanted.
func (r *lpReader) unexpected(wanted string) error {
	if r.token.kind == endOfFile {
		return r.errorf("expected %s, but the file ends", wanted)
	}
	t := r.advance()
	hint := ""
	switch t.text {
	case "[", "^", "²":
		return r.unsupported("quadratic terms")
	case "->":
		return r.unsupported("indicator constraints")
	case ";":
		return r.errorf("a statement that ends with a semicolon is in lp_solve's format; only CPLEX LP format is read")
	case "*", "×", "·":
		hint = `; write a product as "3 x"`
	case "/":
		hint = "; write a fraction as a decimal, or multiply the constraint by its denominator"
	case ",":
		hint = "; a number has a decimal point and no separators, and a list has only spaces"
	case "(":
		hint = "; multiply out the brackets"
	case "#":
		hint = `; a comment begins with \`
	case "//":
		hint = `; that is a comment in lp_solve's format, and one in CPLEX LP format begins with \`
	}
	return r.errorf("expected %s, but found %s%s", wanted, quote(t.text), hint)
}

func (r *lpReader) objective() error {
	s, _ := keyword(r.token.text)
	switch {
	case r.token.kind == labelToken && (s == minimiseSection || s == maximiseSection):
		label := r.advance().text
		return r.errorf("%s is in lp_solve's format; CPLEX LP format has no colon there", quote(label+":"))
	case r.token.kind == keywordToken && s == "multiple objectives":
		r.advance()
		return r.unsupported(string(s))
	case r.token.kind != keywordToken || s != minimiseSection && s != maximiseSection:
		return r.unexpected("Maximize or Minimize to begin an LP file, or NAME or ROWS to begin an MPS file")
	}
	r.advance()
	r.program.Maximise = s == maximiseSection
	r.label()
	var err error
	if !r.atSectionEnd() {
		r.costs, err = r.sum("", r.program.Constant)
	}
	if err == nil && !r.atSectionEnd() {
		return r.unexpected(`"+", "-" or Subject To`)
	}
	return err
}

func (r *lpReader) label() string {
	if r.token.kind != labelToken {
		return ""
	}
	return r.advance().text
}

func (r *lpReader) section() error {
	word := r.advance().text
	if r.byName[word] != nil {
		return r.errorf("%s is both a keyword and a variable's name; rename the variable", quote(word))
	}
	s, _ := keyword(word)
	var entry func() error
	switch s {
	case minimiseSection, maximiseSection:
		return r.unsupported("multiple objectives")
	case constraintsSection:
		entry = r.constraint
	case boundsSection:
		entry = r.bound
	case generalSection, binarySection:
		entry = func() error { return r.declare(s == binarySection) }
	default:
		// Some programs write the heading even when there is nothing under it.
		entry = func() error { return r.unsupported(string(s)) }
	}
	for !r.atSectionEnd() {
		if err := entry(); err != nil {
			return err
		}
	}
	return nil
}

// sign reads any signs, and returns their product as a number's prefix.
func (r *lpReader) sign() string {
	negative := false
	for r.token.kind == signToken {
		negative = negative != (r.advance().text == "-")
	}
	if negative {
		return "-"
	}
	return "+"
}

// signedNumber reads the beginning of a term: a sign, a number, both or neither.
func (r *lpReader) signedNumber() (text string) {
	if r.token.kind == signToken {
		text = r.sign()
	}
	if r.token.kind == numberToken || r.token.kind == nameToken && isInfinity(r.token.text) {
		text += r.advance().text
	}
	return text
}

func hasDigits(signedNumber string) bool { return strings.Trim(signedNumber, "+-") != "" }

// sum reads terms. Its caller may have read the first one's coefficient. It adds any term without a variable to
// the constant, or refuses it if that is nil.
func (r *lpReader) sum(coefficient string, constant *big.Rat) (sum, error) {
	terms := sum{}
	if coefficient == "" {
		coefficient = r.signedNumber()
	}
	for {
		if err := r.term(terms, coefficient, constant); err != nil {
			return nil, err
		}
		if r.token.kind != signToken {
			return terms, nil
		}
		coefficient = r.signedNumber()
	}
}

func (r *lpReader) term(terms sum, coefficient string, constant *big.Rat) error {
	if !hasDigits(coefficient) {
		if r.token.kind != nameToken {
			return r.unexpected("a number or a variable")
		}
		coefficient += "1"
	}
	x, err := r.parseNumber(coefficient)
	switch {
	case err != nil:
		return err
	case r.token.kind == nameToken:
		return r.addTerm(terms, x, r.advance().text)
	case r.token.kind == strayToken:
		return r.unexpected("a variable")
	case constant == nil:
		return r.errorf("the number %s has no variable; move it to the right side",
			strings.TrimPrefix(coefficient, "+"))
	case strings.ContainsAny(coefficient, "eE"):
		r.warnf(r.builder.line, "%s is read as one number, and not as a multiple of a variable", quote(coefficient))
	}
	constant.Add(constant, x)
	return nil
}

func (r *lpReader) addTerm(terms sum, coefficient *big.Rat, name string) error {
	c, err := r.column(name)
	if err != nil {
		return err
	}
	if strings.ContainsAny(name, "/,") && !strings.ContainsAny(name, "([{") {
		r.warnf(r.builder.line, "%s is read as the name of one variable", quote(name))
	}
	if earlier := terms[c.index]; earlier != nil {
		r.warnf(r.builder.line, "%s appears twice in one sum, and its coefficients are added", quote(name))
		coefficient = linear.Add(earlier, coefficient)
	}
	terms[c.index] = coefficient
	return nil
}

// A comparison is a relation and a number, as they would follow a sum or a variable.
type comparison struct {
	relation string // <=, >= or =
	number
}

func (r *lpReader) relation() string {
	relation := r.advance().text
	if relation == "<" || relation == ">" {
		r.warnf(r.builder.line, "< and > are read as <= and >=, since the format has no strict inequalities")
		relation += "="
	}
	return relation
}

// compared reads a statement of the form "subject <= 5", "2 <= subject" or "2 <= subject <= 5". It passes subject
// whatever it has read of a first coefficient.
func (r *lpReader) compared(subject func(coefficient string) error) (comparisons []comparison, err error) {
	lead := r.signedNumber()
	if hasDigits(lead) && r.token.kind == relationToken {
		x, err := r.parseBound(lead)
		if err != nil {
			return nil, err
		}
		reversed := map[string]string{"<=": ">=", ">=": "<=", "=": "="}[r.relation()]
		comparisons, lead = append(comparisons, comparison{reversed, x}), ""
	}
	if err := subject(lead); err != nil || r.token.kind != relationToken {
		return comparisons, err
	}
	relation, text := r.relation(), r.signedNumber()
	if !hasDigits(text) && r.token.kind != nameToken {
		return nil, r.unexpected("a number")
	}
	if !hasDigits(text) || !r.token.startsLine && r.token.kind == nameToken {
		return nil, r.errorf("the right side must be one number, but has %s; move every variable to the left",
			quote(r.token.text))
	}
	if len(comparisons) > 0 &&
		(relation == "=" || comparisons[0].relation == "=" || comparisons[0].relation == relation) {
		return nil, r.errorf("the two relations of a range must both be <=, or both be >=")
	}
	x, err := r.parseBound(text)
	return append(comparisons, comparison{relation, x}), err
}

// endStatement requires a new line or a label, since "x <= 3 + y >= 2" must not pass for two constraints.
func (r *lpReader) endStatement() error {
	if !r.token.startsLine && r.token.kind != labelToken {
		return r.unexpected("the end of the line")
	}
	return nil
}

func (r *lpReader) constraint() error {
	name := r.label()
	var terms sum
	start := r.token
	comparisons, err := r.compared(func(coefficient string) (err error) {
		if coefficient == "" && r.token != start {
			r.warnf(start.line,
				"a limit on the left of a constraint is read as written; CBC misreads it, and GLPK refuses it")
		}
		terms, err = r.sum(coefficient, nil)
		return err
	})
	if err != nil {
		return err
	}
	if len(comparisons) == 0 {
		return r.unexpected(`"+", "-", "<=", ">=" or "="`)
	}
	var in linear.Interval
	for _, c := range comparisons {
		if c.infinite > 0 && c.relation != "<=" || c.infinite < 0 && c.relation != ">=" {
			return r.errorf("the constraint's limit is infinite in the wrong direction")
		}
		if c.relation != "<=" {
			in.Lower = c.value
		}
		if c.relation != ">=" {
			in.Upper = c.value
		}
	}
	if err := r.addConstraint(name, terms, in); err != nil {
		return err
	}
	return r.endStatement()
}
