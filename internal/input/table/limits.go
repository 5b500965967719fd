package table

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/textfile"
)

// The limits on a table are above the most jobs that any problem takes, since jobs may run either way.
// A table with a row for each operation may have [textfile.MaxLines] rows.
const (
	MaxRows    = 100_000
	MaxColumns = 51_000

	// Only the problems with a few numbers for each job take more jobs than maxGridSide. A table that is
	// longer than that either way may have only maxLongCells cells.
	maxGridSide  = 25_000
	maxLongCells = 2_500_000
)

// maxRows returns the limit for a table, of which the header is enough.
func (t *Table) maxRows(hints Hints) int {
	namesMachine := func(header string) bool {
		return heading.Resource(header) != heading.Unknown || heading.IsStep(header)
	}
	if !t.Across && (hints.Operations || slices.ContainsFunc(t.Header.Cells, namesMachine)) {
		return textfile.MaxLines
	}
	return MaxRows
}

// checkShape counts a text's rows and columns without splitting it, which would take many times its memory.
func (s separation) checkShape(file *textfile.File, maxRows int) error {
	number, rows, columns, cells := 0, 0, 0, 0
	for line := range strings.Lines(file.Text) {
		number++
		if !isBlank(line) {
			width := s.width(strings.TrimRight(line, blank))
			rows, columns, cells = rows+1, max(columns, width), cells+width
		}
		switch {
		case rows > maxRows:
			return file.Errorf(number, "%s", textfile.OverLimit("rows", maxRows))
		case len(line) > MaxColumns && s.width(line) > MaxColumns:
			return file.Errorf(number, "%s", textfile.OverLimit("columns", MaxColumns))
		case cells > maxLongCells && (columns > maxGridSide || rows > maxGridSide && maxRows == MaxRows):
			return file.Errorf(number, "%s for a table this long or wide", textfile.OverLimit("cells", maxLongCells))
		}
	}
	return nil
}

// width is at least the number of cells in a line.
func (s separation) width(line string) (cells int) {
	if s.convincing == nil {
		return 1 + strings.Count(line, string(s.mark))
	}
	for range strings.FieldsSeq(line) {
		cells++
	}
	return cells
}

// blank has the characters of an empty row.
const blank = " \t\n,;"

func isBlank(line string) bool { return strings.Trim(line, blank) == "" }

// TrimEmptyRows drops the empty rows at the end of a text, of which a spreadsheet may export a million.
// It also takes undecoded bytes, so that those rows are never copied.
func TrimEmptyRows[Text string | []byte](text Text) Text {
	end := len(text)
	for at := end - 1; at >= 0; at-- {
		switch text[at] {
		case '\n':
			end = at + 1
		case ' ', '\t', '\r', ',', ';':
		default:
			return text[:end]
		}
	}
	return text[:end]
}

// shortenLongCells truncates the cells that exceed the limit, and reports whether there were any.
func shortenLongCells(cells []string) (shortened bool) {
	const keep = 100
	for i, cell := range cells {
		if len(cell) > textfile.MaxCellLength && utf8.RuneCountInString(cell) > textfile.MaxCellLength {
			cells[i], shortened = cell[:keep], true
		}
	}
	return shortened
}
