package lpfile

import (
	"fmt"
	"strings"
	"testing"
)

// oneLine writes what a text holds, on one line.
func oneLine(t *testing.T, text string) (program, warnings string) {
	t.Helper()
	p, remarks, err := Read(text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	for _, remark := range remarks {
		warnings += remark.Error() + "\n"
	}
	return strings.Join(strings.Fields(Write(p)), " "), warnings
}

const shed = "Maximize objective: 3 x - 0.1 y Subject To wood: 2 x + y <= 7.5 c2: x - y = -1 " +
	"Bounds 0 <= x <= 4 y free General x End"

const fixedShed = `* A comment.
NAME          SHED
OBJSENSE
    MAX
ROWS
 N  PRO FIT
 L  wood
 E  c2
COLUMNS
    MARKER                 'MARKER'                 'INTORG'
    x         PRO FIT            3.0   wood                2.
              c2                   1   $ a remark
    MARKER                 'MARKER'                 'INTEND'
    y         PRO FIT           -.10   wood                 1
    y         c2                  -1
RHS
              wood             75E-1   c2                  -1
BOUNDS
 UP BND       x                    4
 FR           y
ENDATA
`

var spellingsOfShed = []string{
	"Maximize\n p: 3 x - 0.1 y\nSubject To\n wood: 2 x + y <= 7.5\n x - y = -1\n" +
		"Bounds\n x <= 4\n y free\nGeneral\n x\nEnd",
	"\\ c\r\nMAX 3x+-.1y \\ c\r\nst\r\nwood :2x\r\n+y=<75e-1 c2: x - y == -1\r\nbound\r\n4>=x>=0\r\n-Inf<=y<=1e30\r\n" +
		"int x\r\nsemi\r\nend\r\n",
	"maximise\n3 x − 0.1 y\nsubject\tto:\nwood: 2 x + y ≤ 7.5\nx − y = − 1\nintegers\nx\nbounds\nx ≤ 4\ny ≥ −∞\nend",
	fixedShed,
	"NAME\nOBJSENSE MAXIMIZE\nROWS\n N p\n L wood\n E c2\nCOLUMNS\n\tx p 3 wood 2\n x c2 1\n" +
		" y p -0.1 wood 1\n y c2 -1\nRHS\n wood 7.5\n B c2 -1\nBOUNDS\n UI x 4\n MI B y\nENDATA",
}

func TestEverySpellingGivesTheSameProgram(t *testing.T) {
	for _, text := range spellingsOfShed {
		got, warnings := oneLine(t, text)
		if got != shed || warnings != "" && !strings.Contains(warnings, "OBJSENSE") || !Recognise(text) {
			t.Errorf("got %s\n%s\nfrom %s", got, warnings, text)
		}
	}
	for _, table := range []string{
		"name,weight\nROWS,3\n", "NAME weight\na 3\n", "Minimise the makespan\njob,time\nend,4\n",
		"max: 5;;\na;b\n", "",
	} {
		if Recognise(table) {
			t.Errorf("%q is taken for a program", table)
		}
	}
}

func TestTheFormatOfLPSolveIsRefusedByName(t *testing.T) {
	for _, text := range []string{"max: 3x + 2y;\nint x;\n", "/* A shed. */\nmin: x;\n"} {
		if _, _, err := Read(text); !Recognise(text) || !strings.Contains(fmt.Sprint(err), "lp_solve") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func lp(constraints string) string { return "Min\n x + y\nst\n" + constraints + "\nEnd\n" }

// mps has the row c of the type, on line 4, and an integer x. The tail begins on line 11.
func mps(kind, tail string) string {
	return "NAME\nROWS\n N cost\n " + kind + " c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x cost 1 c 2\n" +
		" m 'MARKER' 'INTEND'\nRHS\n B c 5\n" + tail + "\nENDATA\n"
}

func TestConventions(t *testing.T) {
	const bounded = "\nBOUNDS\n UP B x 9"
	for _, c := range []struct{ text, want, warning string }{
		{lp("2 <= x + y <= 3"), "2 <= x + y <= 3", "line 4: a limit on the left"},
		{lp("end: x[1,2] + e1 + 2e1 z(a,b) >= 0"), "x[1,2] + e1 + 20 z(a,b) >= 0", ""},
		{lp("x < 3"), "x <= 3", "line 4: < and > are read as <= and >="},
		{lp("x + 2 x >= 3"), "3 x >= 3", `line 4: "x" appears twice`},
		{lp("x/2 >= 3"), "x/2 >= 3", `"x/2" is read as the name of one variable`},
		{lp("Bounds\nx <= -2"), "0 <= x <= -2", "line 5: \"x\" has a negative upper bound, but its lower"},
		{lp("Bounds\nx <= 5\nBinary\nx"), "0 <= x <= 1 General x", "line 7: \"x\" is binary"},
		{lp("Binary\nx\nBounds\nx = 1"), "x = 1 General x", ""},
		{lp("General\nz"), "General z", `line 5: "z" is in neither`},
		{"Min\n x - 7\n", "objective: x - 7", "line 2: the file has no End"},
		{"Min\n x + 2e1\nEnd", "objective: x + 20", "is read as one number"},
		{mps("L", "RANGES\n R c -3"+bounded), "2 <= 2 x <= 5", ""},
		{mps("G", "RANGES\n R c -3"+bounded), "5 <= 2 x <= 8", ""},
		{mps("E", "RANGES\n R c -3"+bounded), "2 <= 2 x <= 5", ""},
		{mps("E", "RANGES\n R c 3"+bounded), "5 <= 2 x <= 8", ""},
		{mps("G", " B cost 4"+bounded), "objective: x - 4", "line 11: the objective's right side is subtracted"},
		{mps("N", bounded), "c: 2 x >= -inf", "line 4: only the first row of type N"},
		{mps("G", ""), "0 <= x <= 1", "line 7: an integer variable without bounds"},
		{mps("G", "BOUNDS\n PL B x"), "c: 2 x >= 5 General", ""},
		{mps("G", "BOUNDS\n BV B x"), "0 <= x <= 1", ""},
		{mps("G", "BOUNDS\n FX B x 3"), "x = 3", ""},
		{mps("G", "BOUNDS\n LO B x 2"), "Bounds x >= 2", "GLPK may take it to be 1"},
		{mps("G", "BOUNDS\n UP B x -2"), "-inf <= x <= -2", "line 12: \"x\" has a negative upper bound, so it gets no"},
		{"*SENSE:Maximize\n" + mps("L", bounded), "Maximize", "line 1: the objective is maximised"},
	} {
		got, warnings := oneLine(t, c.text)
		if !strings.Contains(got, c.want) || !strings.Contains(warnings, c.warning) ||
			c.warning == "" && warnings != "" {
			t.Errorf("got %s\n%s\nwant %s\n%s\nfrom %s", got, warnings, c.want, c.warning, c.text)
		}
	}
}

func TestAPortableFileHasNoRanges(t *testing.T) {
	p, _, _ := Read(lp("a: 2 <= x + y <= 3\na_low: x = 1\nb: y >= -inf"))
	got := WritePortable(p)
	if !strings.HasSuffix(got, "To\n a_low_low: x + y >= 2\n a: x + y <= 3\n a_low: x = 1\nEnd\n") {
		t.Errorf("got %s", got)
	}
}

func numbered(format string, count int) (text string) {
	for i := range count {
		text += fmt.Sprintf(format, i)
	}
	return text
}

var refusals = []struct{ text, want string }{
	{"", "line 1: expected Maximize or Minimize"},
	{"Max\n 3 x;\n", "line 2: a statement that ends with a semicolon"},
	{"Max\nEnd", "no variables"},
	{"Max\n x + [ x^2 ] / 2\nEnd", "line 2: quadratic terms are not supported"},
	{"Max\n z = 3 x\nEnd", `line 2: expected "+", "-" or Subject To, but found "="`},
	{"Maximize multi-objectives\n a: x\nEnd", "line 1: multiple objectives are not supported"},
	{"Max\n x + bin\nGeneral\n bin\n x\nEnd", `line 4: "bin" is both a keyword and a variable's name`},
	{lp("x = 1 -> y >= 2"), "line 4: indicator constraints are not supported"},
	{lp("SOS\n s1: S1:: x:1 y:2"), "line 4: special ordered sets (SOS) are not supported"},
	{lp("Semi-Continuous\n x"), "line 4: semi-continuous variables are not supported"},
	{lp("Lazy Constraints\n x <= 1"), "lazy constraints are not supported"},
	{lp("General Constraints\n x = MAX ( y )"), "general constraints are not supported"},
	{lp("3*x <= 1"), "write a product"},
	{lp("1/2 x <= 1"), "write a fraction as a decimal"},
	{lp("x <= 1,5"), "decimal point"},
	{lp("x <= 1 000"), `expected the end of the line, but found "000"`},
	{lp("2(x + y) <= 1"), "multiply out"},
	{lp("x + 3 <= 5"), "line 4: the number 3 has no variable"},
	{lp("x <= y"), "move every variable to the left"},
	{lp("x <= 2 y"), "move every variable to the left"},
	{lp("x <= 3 + y >= 2"), "expected the end of the line"},
	{lp("x y <= 3"), `but found "y"`},
	{lp("1 <= x >= 3"), "the two relations of a range"},
	{lp("x >= inf"), "infinite in the wrong direction"},
	{lp("1e999999999 x >= 1"), "stands for infinity"},
	{lp("1e-999999999 x >= 1"), "out of range"},
	{lp("a: x >= 1\na: y >= 1"), `line 5: there are two constraints named "a"`},
	{lp("Bounds\nx <= 1\nx <= 2"), `line 6: "x" already has another upper bound, on line 5`},
	{lp("Bounds\n2 x <= 1"), "put this under Subject To"},
	{lp("General\nX"), `line 5: there is no variable "X", though there is "x"`},
	{lp("General\nx, y"), "a list has no commas"},
	{lp("End\nx >= 1"), "line 5: expected nothing after End"},
	{lp("x\x1b[2J >= 1"), `"\x1b"`},
	{lp(numbered("x%d >= 1\n", 300)), "line 102: there are more than 100 variables"},
	{lp(numbered("x >= %d\n", 300)), "line 204: there are more than 200 constraints"},
	{mps("X", ""), "line 4: a row has the type"},
	{mps("L", "QUADOBJ\n x x 2"), "line 12: quadratic terms (QUADOBJ) are not supported"},
	{mps("L", "SOS\n S1 SOS s 1"), "special ordered sets"},
	{mps("L", "BOUNDS\n SC B x 4"), "line 12: semi-continuous variables (SC) are not supported"},
	{mps("L", "BOUNDS\n UP B z 4"), `"z" is not listed under COLUMNS`},
	{mps("L", "BOUNDS\n UP B x"), "needs a number"},
	{mps("L", "BOUNDS\n UP B x 4 5"), `"5" has no place`},
	{mps("L", " B d 1"), `line 11: "d" is not listed under ROWS`},
	{mps("L", " B c 1"), "in RHS twice"},
	{mps("L", " B2 cost 0"), "several sets of RHS are not supported"},
	{mps("L", "RANGE"), `"RANGE" is not a section`},
	{mps("L", "COLUMNS\n y c 1,5"), `line 12: "1,5" is not a number`},
	{mps("L", "COLUMNS\n y c 1\n x c 1"), "must be together"},
	{mps("L", "COLUMNS\n y c 1 c 1"), "two entries"},
	{mps("L", "COLUMNS\n m 'MARKER' 'INTORG'"), "has no INTEND"},
	{mps("L", "OBJSENSE\n UP"), "MIN or MAX"},
	{strings.Replace(fixedShed, "75E-1", "seven", 1), `line 17: "seven" is not a number`},
	{strings.TrimSuffix(fixedShed, "ENDATA\n"), "line 20: the file ends without ENDATA"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, _, err := Read(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s, from\n%.200s", err, c.want, c.text)
		}
	}
}

// FuzzRead checks that whatever is read can be written and read again unchanged.
func FuzzRead(f *testing.F) {
	for _, text := range spellingsOfShed {
		f.Add(text)
	}
	for _, c := range refusals {
		f.Add(c.text[:min(len(c.text), 200)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := Read(text)
		if err != nil {
			return
		}
		written := Write(p)
		again, _, err := Read(written)
		if err != nil && (strings.Contains(err.Error(), "out of range") || strings.Contains(err.Error(), "too long")) {
			return // a sum of two numbers may pass the limits of one
		}
		if err != nil || Write(again) != written {
			t.Fatalf("%v\n%s", err, written)
		}
	})
}
