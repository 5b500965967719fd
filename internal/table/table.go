// Package table finds the table in a spreadsheet, as CSV, TSV or xlsx, and knows
// what its columns are usually called.
package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/textfile"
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

// split reads that many rows into a table that has no header yet, or all rows if most is negative.
func split(file *textfile.File, separator rune, most int) *Table {
	t := &Table{File: file}
	reader := csv.NewReader(strings.NewReader(file.Text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, true, separator != '\t'
	for len(t.Rows) != most {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.fault = file.Errorf(0, "%v", err)
			break
		}
		line, _ := reader.FieldPos(0)
		if row := newRow(line, cells); len(row.Cells) > 0 {
			t.Rows = append(t.Rows, row)
		}
		// A quote that is never closed would swallow the rows after it.
		if slices.ContainsFunc(cells, func(cell string) bool {
			return strings.Count(cell, "\n") > 0 && strings.Count(cell, string(separator)) > 2
		}) && t.fault == nil {
			t.fault = file.Errorf(line, "a quote that opens here seems never to be closed")
		}
	}
	return t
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

// MeansCannot reports whether a cell says that a worker cannot do a task.
func MeansCannot(cell string) bool {
	return slices.Contains([]string{"", "inf", "+inf", "infinity", "∞", "-", "–", "—", "x", "×", "n/a", "na", "null", "none", "no"}, strings.ToLower(cell))
}
