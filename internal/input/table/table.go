// Package table finds the table in a text file or a workbook: its separator, its header, and
// which way its jobs run.
package table

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/workbook"
)

// A Table is a header and the rows under it, without empty rows and columns. One whose jobs ran
// across has been transposed, so that they run down.
type Table struct {
	*textfile.File
	Above  []Row // titles and notes
	Header Row
	Units  Row // the row of units under the header, if there is one
	Rows   []Row
	Below  []Row // notes after it, beside its columns

	// Counted is set if a line above rows without a header gave their number.
	Counted bool
	// Changeovers is a square table below the jobs or on another sheet, or nil.
	Changeovers *Square
	square      *Square // that this table itself is
	// Fault is why the table cannot be read, though its header was found.
	Fault error

	Sheet  string // its name, in a workbook
	Hidden []bool // by column, in a workbook
	// Marks has the decimal marks that the file is known to use.
	Marks string

	Across      bool // the file has a column for each job
	Orientation Certainty
}

// Hints are what the user has specified about a table.
type Hints struct {
	Across *bool    // whether its jobs run across, or nil
	Names  []string // of some of its columns
	// Positional is set if columns are named by position, and none by name: there may be no header.
	Positional bool
	TimesAlone bool // processing times are enough to make a problem
	Operations bool // a column was given the role of a machine or a worker
	Matrix     bool // it may be a triangle
}

func (h Hints) names(label string) bool {
	key := heading.Bare(label)
	return key != "" && slices.ContainsFunc(h.Names, func(name string) bool { return heading.Bare(name) == key })
}

// A Row is one line's cells, trimmed, and without the empty ones at its end.
type Row struct {
	Line   int
	Cells  []string
	Hidden bool
	// Lines has each cell's own line, where the row was gathered from several.
	Lines []int
	// Doubts has an entry for each cell of a workbook's row, or is nil if there are none.
	Doubts []workbook.Doubt
}

// Doubt returns what may keep a cell from meaning what it says.
func (r Row) Doubt(column int) workbook.Doubt {
	if column < 0 || column >= len(r.Doubts) {
		return workbook.Doubt{}
	}
	return r.Doubts[column]
}

// Cell is empty past the end of the row.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// LineOf returns the line on which a cell stands in the file.
func (r Row) LineOf(column int) int {
	if column < 0 || column >= len(r.Lines) {
		return r.Line
	}
	return r.Lines[column]
}

// Filled returns the cells that are not empty.
func (r Row) Filled() []string {
	return slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return cell == "" })
}

// Holds reports whether some cell is of one of those kinds.
func (r Row) Holds(kinds Kind) bool {
	return slices.ContainsFunc(r.Cells, func(cell string) bool { return KindOf(cell).Has(kinds) })
}

// Row trims the cells and gives their digits the usual width, in place.
func (r Record) Row() Row {
	cells := r.Cells
	for i, cell := range cells {
		if number.IsDigits(cell) {
			continue
		}
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
		if narrow := width.Fold.String(cells[i]); narrow != cells[i] && KindOf(narrow).Has(Number|Clock|Date) {
			cells[i] = narrow // as an East Asian keyboard types digits
		}
	}
	return Row{Line: r.Line, Cells: withoutEmptyEnd(cells)}
}

func withoutEmptyEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Doubtful reports whether this may not be a table, but a caption or a comment over a benchmark
// file's numbers: its first rows are not as wide as the header, whose words do not name a job's data.
func (t *Table) Doubtful() bool {
	first, columns := t.Rows[:min(3, len(t.Rows))], len(t.Header.Cells)
	uneven := slices.ContainsFunc(first, func(row Row) bool { return len(row.Cells) != columns })
	roles, _ := heading.Roles(t.Header.Cells)
	isSizes := slices.Contains(roles, heading.Size) && !slices.Contains(roles, heading.Processing)
	underNumbers := slices.ContainsFunc(t.Above, func(row Row) bool { return KindOf(row.Cell(0)) == Number })
	isComment := underNumbers && strings.HasPrefix(t.Header.Cell(0), "#")
	return isComment || isSizes && columns == 2 || uneven && (isSizes || 2*known(t.Header, Hints{}) <= columns)
}

// isEven reports whether each row is just as wide as the header.
func (t *Table) isEven() bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool { return len(row.Cells) != len(t.Header.Cells) })
}

// dropEmptyColumns removes the empty columns of a table that is away from the corner, or between
// Markdown's bars. Notes after it that are outside its columns go to Below.
func (t *Table) dropEmptyColumns() {
	end := len(t.Rows)
	for end > 1 && len(t.Rows[end-1].Filled()) == 1 {
		end--
	}
	var filled []bool
	mark := func(rows ...Row) {
		for _, row := range rows {
			filled = append(filled, make([]bool, max(0, len(row.Cells)-len(filled)))...)
			for column, cell := range row.Cells {
				filled[column] = filled[column] || cell != ""
			}
		}
	}
	mark(t.Header, t.Units)
	mark(t.Rows[:end]...)
	for len(t.Rows) > end {
		last := t.Rows[len(t.Rows)-1]
		if column := len(last.Cells) - 1; column < len(filled) && filled[column] {
			break
		}
		t.Rows, t.Below = t.Rows[:len(t.Rows)-1], append([]Row{last}, t.Below...)
	}
	mark(t.Rows[end:]...)
	if !slices.Contains(filled, false) {
		return
	}
	t.Header.Cells, t.Header.Lines = kept(t.Header.Cells, filled), kept(t.Header.Lines, filled)
	t.Units.Cells, t.Hidden = kept(t.Units.Cells, filled), kept(t.Hidden, filled)
	t.Rows = slices.Clone(t.Rows)
	for i := range t.Rows {
		t.Rows[i].Cells, t.Rows[i].Lines = kept(t.Rows[i].Cells, filled), kept(t.Rows[i].Lines, filled)
		t.Rows[i].Doubts = kept(t.Rows[i].Doubts, filled)
	}
}

func kept[T any](byColumn []T, filled []bool) (left []T) {
	for column, item := range byColumn {
		if column < len(filled) && filled[column] {
			left = append(left, item)
		}
	}
	return left
}
