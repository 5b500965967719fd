package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Headerless returns a text's rows of data under a header of empty names, for options that name the
// columns by position. A single column keeps its name. It returns nil if there are no such rows.
func Headerless(file *textfile.File) (*Table, error) {
	var chosen separation
	opening, best := openingOf(file), 0
	for _, s := range separations {
		rows, _ := s.read(opening, headerWithin)
		score := 0
		for _, row := range withoutComments(rows) {
			for _, cell := range row.Filled() {
				if KindOf(cell).Has(data) {
					score++
				}
			}
		}
		if score > best {
			chosen, best = s, score
		}
	}
	if best == 0 {
		return nil, nil
	}
	if err := chosen.checkShape(file, MaxRows); err != nil {
		return nil, err
	}
	rows, err := chosen.read(file, -1)
	t := &Table{File: file.Fork(), Rows: withoutComments(rows)}
	if chosen.mark == ',' {
		t.Marks = "."
	}
	if err != nil || !t.addEmptyHeader() {
		return nil, err
	}
	if chosen.convincing != nil {
		t.noteShortRow()
	}
	return t, nil
}

func withoutComments(rows []Row) []Row {
	return slices.DeleteFunc(rows, func(row Row) bool {
		first := row.Filled()[0]
		return first == "#" || strings.HasPrefix(first, "# ")
	})
}

// addEmptyHeader puts a header of empty names over the first row that has a number. It reports false if
// there is none.
func (t *Table) addEmptyHeader() bool {
	rows, width := t.Rows, 0
	for _, row := range rows {
		if row.Holds(Figures) {
			width = max(width, len(row.Cells))
		}
	}
	first := slices.IndexFunc(rows, func(row Row) bool {
		words := Row{Cells: row.Filled()[1:]}.Holds(Text)
		return row.Holds(Figures) && (len(row.Cells) == width || len(row.Cells) > 1 && !words &&
			KindOf(row.Cells[len(row.Cells)-1]) != Text && len(row.Cells) == width-1)
	})
	if first < 0 {
		return false
	}
	isCount := func(at int) bool {
		return at >= 0 && len(rows[at].Cells) < width && rows[at].Cell(0) == strconv.Itoa(len(rows)-at-1)
	}
	if isCount(first) {
		first++ // as in "jobs machines"
	}
	t.Above, t.Rows = rows[:first], rows[first:]
	t.Header = Row{Line: rows[first].Line, Cells: make([]string, width)}
	if above := first - 1; isCount(above) && len(rows[above].Cells) == 1 {
		t.Above, t.Counted = rows[:above], true
	} else if above >= 0 && width == 1 && len(rows[above].Cells) == 1 {
		if role, _ := heading.RoleOf(rows[above].Cell(0)); role == heading.Processing {
			t.Above, t.Header = rows[:above], rows[above]
		}
	}
	t.dropEmptyColumns()
	return true
}
