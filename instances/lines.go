package instances

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/input/textfile"
)

// lines is a benchmark file cut into words, without blank lines and comments.
type lines struct {
	*textfile.File
	*reading
	rows []row
}

// A row is one line's words.
type row struct {
	line    int
	words   []string
	numeric bool // mostly numbers: data, perhaps with a typo, and not a caption
}

// plainSeparator finds two numbers with only spaces, a tab or a semicolon between them.
var plainSeparator = regexp.MustCompile(`(?m)^[\s"]*[\d.,]*\d"?(?:[\t\pZ]+|\pZ*;\pZ*)"?\d[^\pL\n]*$`)

// splitLines takes a comma for a separator only if numbers are separated in no
// other way; otherwise it is a decimal comma.
func splitLines(file *textfile.File, options Options) *lines {
	commas := strings.Contains(file.Text, ",") && !plainSeparator.MatchString(file.Text)
	text, number := &lines{File: file, reading: &reading{Options: options}}, 0
	for line := range strings.Lines(file.Text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		r, numbers := row{line: number}, 0
		for word := range strings.FieldsFuncSeq(line, func(c rune) bool {
			return unicode.IsSpace(c) || c == ';' || c == '|' || c == '\u200b' || commas && c == ','
		}) {
			if word = strings.Trim(strings.TrimSuffix(word, ","), `"'`); word == "" {
				continue
			}
			if r.words = append(r.words, word); textfile.IsNumber(word) {
				numbers++
				text.noteMark(word)
			}
		}
		if r.numeric = 2*numbers > len(r.words); len(r.words) > 0 {
			text.rows = append(text.rows, r)
		}
	}
	return text
}

func (t *lines) firstLine() int {
	if len(t.rows) == 0 {
		return 1
	}
	return t.rows[0].line
}

// blocks returns the runs of numeric rows that captions separate.
func (t *lines) blocks() [][]row {
	var blocks [][]row
	for i, r := range t.rows {
		if !r.numeric {
			continue
		}
		if i == 0 || !t.rows[i-1].numeric {
			blocks = append(blocks, nil)
		}
		blocks[len(blocks)-1] = append(blocks[len(blocks)-1], r)
	}
	return blocks
}

// endsEarly reports numbers that stop at a line. If a row follows that was taken
// for a caption, its first word that is no number is the likelier cause.
func (t *lines) endsEarly(line int, details string, args ...any) error {
	for _, r := range t.rows {
		if r.line > line && !r.numeric {
			word := r.words[slices.IndexFunc(r.words, func(w string) bool { return !textfile.IsNumber(w) })]
			return t.Errorf(r.line, "%s is not a number", textfile.Quote(word))
		}
	}
	return t.Errorf(line, "the times end early: "+details, args...)
}

// read reads one word of a row.
func (t *lines) read(r row, word string, kind quantity) (int64, error) {
	value, err := t.typed(word, kind)
	if err != nil {
		return 0, t.Errorf(r.line, "%v", err)
	}
	return value, nil
}

// readEach reads all words of the rows. kindOf is given each one's index among them.
func (t *lines) readEach(kindOf func(index int) quantity, rows ...row) (values []int64, err error) {
	values = make([]int64, 0, wordCount(rows))
	for _, r := range rows {
		for _, word := range r.words {
			value, err := t.read(r, word, kindOf(len(values)))
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
	}
	return values, nil
}

func (t *lines) readAll(kind quantity, rows ...row) ([]int64, error) {
	return t.readEach(func(int) quantity { return kind }, rows...)
}

func wordCount(rows []row) (count int) {
	for _, r := range rows {
		count += len(r.words)
	}
	return count
}

// lineOf returns the line of the rows' word with the given index, or their last line.
func lineOf(rows []row, index int) int {
	for _, r := range rows {
		if index -= len(r.words); index < 0 {
			return r.line
		}
	}
	return rows[len(rows)-1].line
}
