package lpfile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endOfFile    tokenKind = iota
	keywordToken           // opens a section
	labelToken             // a name and its colon
	nameToken
	numberToken // without a sign
	signToken
	relationToken
	strayToken // a character that has no place in the format
)

type token struct {
	kind tokenKind
	text string // signs and relations in one spelling each: + - <= >= = < >
	line int
	// startsLine is true of the first token on a line.
	startsLine bool
}

// A section is what a keyword opens. Those that are not listed here name an unsupported feature.
type section string

const (
	minimiseSection    section = "Minimize"
	maximiseSection    section = "Maximize"
	constraintsSection section = "Subject To"
	boundsSection      section = "Bounds"
	generalSection     section = "General"
	binarySection      section = "Binary"
	endSection         section = "End"
)

// keywords lists each section's spellings. A longer one comes before any that it begins with.
var keywords = []struct {
	section   section
	spellings []string
}{
	{"multiple objectives", []string{"minimize multi-objectives", "maximize multi-objectives"}},
	{"general constraints", []string{"general constraints", "general constraint", "gencons"}},
	{"semi-continuous variables", []string{"semi-continuous", "semis", "semi"}},
	{"special ordered sets (SOS)", []string{"sos"}},
	{"lazy constraints", []string{"lazy constraints"}},
	{"user cuts", []string{"user cuts"}},
	{"piecewise-linear functions", []string{"pwlobj", "pwl"}},
	{minimiseSection, []string{"minimize", "minimise", "minimum", "min"}},
	{maximiseSection, []string{"maximize", "maximise", "maximum", "max"}},
	{constraintsSection, []string{"subject to", "such that", "s.t.", "st.", "st"}},
	{boundsSection, []string{"bounds", "bound"}},
	{generalSection, []string{"generals", "general", "gen", "integers", "integer", "int"}},
	{binarySection, []string{"binaries", "binary", "bin"}},
	{endSection, []string{"end"}},
}

// operators lists each spelling with its token. A longer one comes before any that it begins with.
var operators = []struct {
	spelling string
	kind     tokenKind
	text     string
}{
	{"<->", strayToken, "->"}, {"->", strayToken, "->"}, {"/*", strayToken, "//"}, {"//", strayToken, "//"},
	{"<=", relationToken, "<="}, {"=<", relationToken, "<="}, {"≤", relationToken, "<="}, {"<", relationToken, "<"},
	{">=", relationToken, ">="}, {"=>", relationToken, ">="}, {"≥", relationToken, ">="}, {">", relationToken, ">"},
	{"==", relationToken, "="}, {"=", relationToken, "="},
	{"+", signToken, "+"}, {"-", signToken, "-"}, {"−", signToken, "-"},
}

// A scanner splits an LP file into tokens, one at a time, so that a huge file is refused at its limit.
type scanner struct {
	rest       string // the lines that follow
	line       string // what remains of this one
	lineNumber int
}

func (s *scanner) scan() token {
	startsLine := false
	for s.line = strings.TrimLeftFunc(s.line, unicode.IsSpace); s.line == ""; startsLine = true {
		if s.rest == "" {
			return token{kind: endOfFile, line: max(1, s.lineNumber), startsLine: true}
		}
		s.line, s.rest, _ = strings.Cut(s.rest, "\n")
		s.line, _, _ = strings.Cut(s.line, `\`)
		s.line = strings.TrimSpace(s.line)
		s.lineNumber++
	}
	t := token{line: s.lineNumber, startsLine: startsLine}
	if _, length := keyword(s.line); startsLine && length > 0 {
		t.kind, t.text = keywordToken, s.take(length)
	} else {
		t.kind, t.text = s.word()
	}
	return t
}

func (s *scanner) take(length int) (text string) {
	text, s.line = s.line[:length], s.line[length:]
	return text
}

func (s *scanner) word() (tokenKind, string) {
	for _, o := range operators {
		if strings.HasPrefix(s.line, o.spelling) {
			s.take(len(o.spelling))
			return o.kind, o.text
		}
	}
	if length := numberLength(s.line); length > 0 {
		return numberToken, s.take(length)
	}
	length := nameLength(s.line)
	if length == 0 {
		_, length = utf8.DecodeRuneInString(s.line)
		return strayToken, s.take(length)
	}
	name := s.take(length)
	if rest, isLabel := strings.CutPrefix(strings.TrimLeft(s.line, " \t"), ":"); isLabel {
		s.line = rest
		return labelToken, name
	}
	return nameToken, name
}

// keyword returns the section that a line opens, and the length of its keyword, or 0. A word before a colon or a
// relation is a name, however it is spelt.
func keyword(line string) (section, int) {
	for _, k := range keywords {
		for _, spelling := range k.spellings {
			rest, found := cutWords(line, spelling)
			if !found {
				continue
			}
			if rest == ":" && k.section == constraintsSection {
				return k.section, len(line)
			}
			if next, _ := utf8.DecodeRuneInString(strings.TrimSpace(rest)); !strings.ContainsRune(":<>=≤≥", next) {
				return k.section, len(line) - len(rest)
			}
		}
	}
	return "", 0
}

// cutWords returns what follows some whole words at the start of a line, in any case and with any spacing.
func cutWords(line, words string) (rest string, found bool) {
	for word := range strings.SplitSeq(words, " ") {
		line = strings.TrimLeftFunc(line, unicode.IsSpace)
		if len(line) < len(word) || !strings.EqualFold(line[:len(word)], word) {
			return "", false
		}
		line = line[len(word):]
		if next, _ := utf8.DecodeRuneInString(line); line != "" && (inName(next) || next == '[') {
			return "", false
		}
	}
	return line, true
}

// nameLength returns the length of the name that begins a text, or 0. The format lets a name begin with more
// kinds of punctuation, but then "1/2 x", "2,5 x" and "2(x + y)" would be misread. A name may have subscripts in
// square brackets, as Gurobi writes them.
func nameLength(text string) int {
	depth := 0
	for i, r := range text {
		switch {
		case i == 0 && strings.ContainsRune(`.,/()"'#`, r):
			return 0
		case r == '[' && i > 0:
			depth++
		case r == ']' && depth > 0:
			depth--
		case !inName(r):
			return i
		}
	}
	return len(text)
}

func inName(r rune) bool {
	return unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) || r >= '₀' && r <= '₉' ||
		strings.ContainsRune("!\"#$%&()/,.?@_`'{}|~∞", r)
}
