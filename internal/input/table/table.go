// Package table finds the table in a spreadsheet, as CSV, TSV or xlsx, and knows
// what its columns are usually called.
package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/fathom/fathom/internal/input/textfile"
)

// A Table is a header and the rows under it, without the empty ones.
type Table struct {
	*textfile.File
	Above  []Row // titles and notes
	Header Row
	Rows   []Row
	// Marks has the decimal marks that the file is known to use.
	Marks string
	// fault is the first row that could not be read as CSV.
	fault error
}

// A Row is one line's cells, trimmed, and without the empty ones at its end.
type Row struct {
	Line  int
	Cells []string
}

// Cell is empty past the end of the row.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

func newRow(line int, cells []string) Row {
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
		if narrow := width.Fold.String(cells[i]); narrow != cells[i] && textfile.IsNumber(narrow) {
			cells[i] = narrow // as an East Asian keyboard types digits
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return Row{line, cells}
}

// headerWithin is how far down a file the header may be.
const headerWithin = 50

// InText returns the table that a text holds, or nil if it has no header. It takes
// the separator that gives the most convincing one.
func InText(file *textfile.File) (*Table, error) {
	var best *Table
	var separator rune
	for _, candidate := range ",;\t| " {
		t := find(split(file, candidate, headerWithin))
		// Spaces also part the words of a caption, so there every word must be a column's name.
		if t != nil && (candidate != ' ' || t.known() == len(t.Header.Cells)) &&
			(best == nil || cmp.Or(cmp.Compare(t.known(), best.known()), cmp.Compare(len(t.Header.Cells), len(best.Header.Cells))) > 0) {
			best, separator = t, candidate
		}
	}
	if best == nil {
		return nil, nil
	}
	t := find(split(file, separator, -1))
	if separator == ',' {
		t.Marks = "." // where commas part cells, the decimal mark is a point
	}
	return t, t.fault
}

// split reads that many rows into a table that has no header yet, or all rows if most
// is negative. It puts up with stray quotes, as in 5" pipe, only if no cell then runs
// over a line end: one that does has swallowed the rows after it.
func split(file *textfile.File, separator rune, most int) *Table {
	text := file.Text
	if separator != ' ' && strings.Contains(text, `"`) {
		padding := map[bool]string{false: `[\t\pZ]+`, true: `\pZ+`}[separator == '\t']
		text = regexp.MustCompile(`"`+padding+`([\n`+string(separator)+`]|$)`).ReplaceAllString(text, `"$1`)
	}
	t := &Table{File: file}
	if !t.readRows(text, separator, most, false) {
		t.Rows = nil
		t.readRows(text, separator, most, true)
	}
	return t
}

func (t *Table) readRows(text string, separator rune, most int, strayQuotes bool) (ok bool) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, strayQuotes, separator != '\t'
	for len(t.Rows) != most {
		cells, err := reader.Read()
		if err != nil {
			return errors.Is(err, io.EOF)
		}
		line, _ := reader.FieldPos(0)
		row := newRow(line, cells)
		if len(row.Cells) > 0 {
			t.Rows = append(t.Rows, row)
		}
		if strayQuotes && t.fault == nil && slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
			t.fault = t.Errorf(line, "a quote that opens here seems never to be closed")
		}
	}
	return true
}

// find takes for the header the row with the most known names, of those that have a
// row of data under them. It returns nil if there is none.
func find(t *Table) *Table {
	at, most := -1, -1
	for i := 0; i+1 < min(len(t.Rows), headerWithin); i++ {
		row, next := t.Rows[i], t.Rows[i+1]
		filled := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
		known := (&Table{Header: row}).known()
		isData := func(cell string) bool { return textfile.IsNumber(cell) || MeansCannot(cell) && cell != "" }
		// Only a matrix of setups, beside named columns, has numbers for names.
		if len(row.Cells) > 1 && (len(filled) > 1 || len(next.Cells) == 2) && known > most && (known > 1 || !slices.ContainsFunc(filled, isData)) &&
			len(next.Cells) > 1 && slices.ContainsFunc(next.Cells, isData) && (&Table{Header: next}).known() <= max(1, known) {
			at, most = i, known
		}
	}
	if at < 0 {
		return nil
	}
	t.Above, t.Header, t.Rows = t.Rows[:at], t.Rows[at], t.Rows[at+1:]
	return t
}

func (t *Table) known() (count int) {
	for _, cell := range t.Header.Cells {
		if RoleOf(cell) != Unknown {
			count++
		}
	}
	return count
}

// Doubtful reports whether this may be no table, but a caption over plain numbers:
// few of its words name a column, and its first rows are not as wide as they.
func (t *Table) Doubtful() bool {
	return 2*t.known() <= len(t.Header.Cells) &&
		slices.ContainsFunc(t.Rows[:min(3, len(t.Rows))], func(row Row) bool { return len(row.Cells) != len(t.Header.Cells) })
}

// MeansCannot reports whether a cell says that a worker cannot do a task.
func MeansCannot(cell string) bool {
	return slices.Contains([]string{"", "inf", "+inf", "infinity", "∞", "-", "–", "—", "x", "×", "n/a", "na", "null", "none", "no"}, strings.ToLower(cell))
}
