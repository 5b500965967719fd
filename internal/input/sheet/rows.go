package sheet

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// isComment is true for a line that is marked as not part of the data.
func isComment(row table.Row) bool {
	first := row.Filled()[0]
	return strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "//") ||
		first[0] == '#' && len(row.Filled()) == 1 && table.KindOf(first) != table.Broken &&
			table.KindOf(first[1:]) != table.Number
}

// dropNonJobRows removes comments, a header that is repeated as on a new page, and a closing row of totals.
func dropNonJobRows(t *table.Table) {
	t.Rows = slices.DeleteFunc(slices.Clone(t.Rows), func(row table.Row) bool {
		if len(row.Filled()) == 1 && isComment(row) {
			t.Notef("%s is a comment, and was ignored", place(t, row))
			return true
		}
		return slices.Equal(row.Cells, t.Header.Cells) || slices.Equal(row.Cells, t.Units.Cells)
	})
	for last := len(t.Rows) - 1; last > 0 && !t.Across && isFootnote(t.Rows[last], t.Rows[last-1]); last-- {
		t.Rows, t.Below = t.Rows[:last], append([]table.Row{t.Rows[last]}, t.Below...)
	}
	if last := len(t.Rows) - 1; last > 0 {
		row := t.Rows[last]
		switch sums := isSumOf(row, t.Rows[:last]); {
		case heading.IsTotal(row.Filled()[0]) || sums && row.Cell(0) == "" && t.Rows[0].Cell(0) != "":
			t.Rows = t.Rows[:last]
			t.Notef("%s holds totals, and was ignored; rename it if it is a job", place(t, row))
		case sums:
			t.Notef("%s is the sum of the jobs before it, but was read as a job; call it Total if it is not one",
				place(t, row))
		}
	}
	noteHiddenRows(t)
}

// isFootnote is true for a sentence that an empty line or its full stop sets apart from the jobs. Any
// other text is rather a job without its times.
func isFootnote(row, previous table.Row) bool {
	const minWords = 5
	return len(row.Cells) == 1 && len(strings.Fields(row.Cells[0])) >= minWords &&
		(row.Line > previous.Line+1 || strings.HasSuffix(row.Cells[0], "."))
}

// place names a job's row as the user sees it in the file.
func place(t *table.Table, row table.Row) string {
	switch {
	case t.Across:
		return "the column " + textfile.Quote(row.Cell(0))
	case t.Sheet != "":
		return "row " + strconv.Itoa(row.Line)
	}
	return "line " + strconv.Itoa(row.Line)
}

func noteHiddenRows(t *table.Table) {
	var hidden []string
	for _, row := range t.Rows {
		if row.Hidden {
			hidden = append(hidden, place(t, row))
		}
	}
	if len(hidden) == 1 {
		t.Notef("%s is hidden or filtered out, but was read anyway; delete it to leave its job out", hidden[0])
	} else if len(hidden) > 1 {
		t.Notef("%s are hidden or filtered out, but were read anyway; delete them to leave their jobs out",
			textfile.List(hidden))
	}
}

// approximately reads a cell well enough to notice a sum.
func approximately(cell string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return value, err == nil && !math.IsInf(value, 0)
}

// minTerms keeps a sum from being detected by chance.
const minTerms = 3

// isSumOf reports whether each of a row's numbers adds up the column above it.
func isSumOf(row table.Row, above []table.Row) bool {
	sums := 0
	for column, cell := range row.Cells {
		total, isNumber := approximately(cell)
		if !isNumber || total == 0 {
			continue
		}
		for _, other := range above {
			term, _ := approximately(other.Cell(column))
			total -= term
		}
		if math.Abs(total) > 1e-6 {
			return false
		}
		sums++
	}
	return sums > 1 && len(above) >= minTerms-1 || sums > 0 && len(above) >= minTerms
}

// sumsColumns reports whether a column adds up the others in every row.
func sumsColumns(rows []table.Row, column int, others []int) bool {
	return len(others) > 1 && !slices.ContainsFunc(rows, func(row table.Row) bool {
		total, isNumber := approximately(row.Cell(column))
		for _, other := range others {
			term, _ := approximately(row.Cell(other))
			total -= term
		}
		return !isNumber || math.Abs(total) > 1e-6
	})
}
