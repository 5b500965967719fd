package instances

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// lines is a benchmark file split into words, without blank lines and comments.
type lines struct {
	*textfile.File
	*reading
	rows  []row
	marks string // the decimal marks that the file uses
}

// A row is one line's words.
type row struct {
	line    int
	words   []string
	numeric bool // mostly numbers: data, perhaps with a typo, and not a caption
}

func (r row) String() string { return strings.Join(r.words, " ") }

// plainSeparator finds two numbers with only spaces, a tab or a semicolon between them.
var plainSeparator = pattern.New(`(?m)^[\s"]*[\d.,]*\d"?(?:[\t\pZ]+|\pZ*;\pZ*)"?\d[^\pL\n]*$`)

// splitLines treats a comma as a separator only if numbers are separated in no other way; otherwise
// it is a decimal comma.
func splitLines(file *textfile.File) *lines {
	commas := strings.Contains(file.Text, ",") && !plainSeparator.MatchString(file.Text)
	isSeparator := func(c rune) bool {
		return unicode.IsSpace(c) || c == ';' || c == '|' || c == '\u200b' || commas && c == ','
	}
	text, marks, lineNumber := &lines{File: file}, number.NewReader(), 0
	text.rows = make([]row, 0, min(1+strings.Count(file.Text, "\n"), textfile.MaxLines))
	for line := range strings.Lines(file.Text) {
		lineNumber++
		line, _, _ = strings.Cut(line, "#")
		r, numbers := row{line: lineNumber}, 0
		for word := range strings.FieldsFuncSeq(line, isSeparator) {
			word = strings.Trim(strings.TrimSuffix(word, ","), `"'[]`)
			if word != "" {
				r.words = append(r.words, word)
			}
			if number.Is(word) {
				numbers++
				marks.NoteMark(word)
			}
		}
		r.numeric = 2*numbers > len(r.words)
		if len(r.words) > 0 {
			text.rows = append(text.rows, r)
		}
	}
	text.marks = marks.Marks
	return text
}

// labels ends the reading, so it comes after all numbers have been read.
func (t *lines) labels(name string) models.Labels {
	return t.finish(models.Labels{Name: name, Timeline: t.applyTableOptions(models.Timeline{})})
}

// useTranspose suppresses the warning that --transpose does nothing.
func (t *lines) useTranspose() {
	options := t.table()
	options.Transpose = nil
	t.Table = &options
}

// ask returns an error that an option would resolve.
func (t *lines) ask(topic table.Topic, format string, args ...any) error {
	const rowsShown = 50
	cause := &textfile.Error{File: t.Name, Line: t.firstLine(), Cause: fmt.Sprintf(format, args...)}
	question := &table.Question{Cause: cause, Asks: topic}
	for _, r := range t.rows[:min(rowsShown, len(t.rows))] {
		question.Rows = append(question.Rows, r.words)
	}
	return question
}

// noteCaption warns of a line of words that is ignored, if it has a number that might have mattered.
func (t *lines) noteCaption(r row) {
	if slices.ContainsFunc(r.words, number.Is) {
		t.Notef("line %d was taken for a caption, and ignored: %s; begin it with # if it is one",
			r.line, textfile.Quote(r.String()))
	}
}

func (t *lines) noteCaptions(rows []row) {
	for _, r := range rows {
		if !r.numeric {
			t.noteCaption(r)
		}
	}
}

// fromFirstNumber omits the captions above the first row of numbers.
func (t *lines) fromFirstNumber() []row {
	first := slices.IndexFunc(t.rows, func(r row) bool { return r.numeric })
	if first < 0 {
		return nil
	}
	return t.rows[first:]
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
	start := 0
	for i, r := range t.rows {
		if !r.numeric {
			start = i + 1
		} else if i+1 == len(t.rows) || !t.rows[i+1].numeric {
			blocks = append(blocks, t.rows[start:i+1:i+1])
		}
	}
	return blocks
}

// numericRows returns the rows without the captions.
func (t *lines) numericRows() []row {
	blocks := t.blocks()
	if len(blocks) == 1 {
		return blocks[0] // a large file is not copied
	}
	return slices.Concat(blocks...)
}

// endsEarly reports numbers that stop at a line. If a row follows that was taken for a caption, its
// first word that is not a number is the likelier cause.
func (t *lines) endsEarly(line int, details string, args ...any) error {
	for _, r := range t.rows {
		if r.line > line && !r.numeric {
			word := r.words[slices.IndexFunc(r.words, func(w string) bool { return !number.Is(w) })]
			return t.Errorf(r.line, "%s is not a number", textfile.Quote(word))
		}
	}
	return t.Errorf(line, "the times end early: "+details, args...)
}

// read reads one word of a row.
func (t *lines) read(r row, word string, kind number.Kind) (int64, error) {
	value, err := t.numbers.Typed(word, kind)
	if err != nil {
		return 0, t.Errorf(r.line, "%v", err)
	}
	return value, nil
}

// readEach reads all words of the rows. kindOf is given each one's index among them.
func (t *lines) readEach(kindOf func(index int) number.Kind, rows ...row) (values []int64, err error) {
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

func (t *lines) readAll(kind number.Kind, rows ...row) ([]int64, error) {
	return t.readEach(func(int) number.Kind { return kind }, rows...)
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
