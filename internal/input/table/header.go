package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
)

// headerWithin is how far down a file the header may be.
const headerWithin = 50

// data are the kinds of cell that a row under a header has, and a title has not.
const data = Number | Span | Clock | Date | Broken | Cannot

// find locates the header among a table's rows, and transposes the table if its jobs run across. It
// reports whether there is a table at all.
func (t *Table) find(hints Hints) bool {
	top := t.Rows[:min(len(t.Rows), headerWithin)]
	at := headerAmong(top, hints)
	start := blockStart(top, at)
	if start < 0 {
		return false
	}
	t.Across, t.Orientation = orient(top[start:], at >= 0, hints)
	if t.Across {
		t.Above = t.Rows[:start]
		if !t.transpose(t.Rows[start:]) {
			return false
		}
		at = 0
	} else if at >= 0 {
		t.Above = t.Rows[:at]
	} else {
		return false
	}
	t.Header, t.Rows = t.Rows[at], t.Rows[at+1:]
	if len(t.Rows) > 1 && isUnits(t.Rows[0], t.Header) {
		t.Units, t.Rows = t.Rows[0], t.Rows[1:]
	}
	t.joinUpperHeader()
	t.dropEmptyColumns()
	return true
}

// headerAmong returns the row with the most known names, of those that have data under
// them, or -1.
func headerAmong(rows []Row, hints Hints) int {
	at, most := -1, -1
	for i := 0; i+1 < len(rows); i++ {
		row, next := rows[i], rows[i+1]
		// The first row of a triangle has only its name.
		if (isUnits(next, row) || hints.Matrix && len(next.Cells) == 1) && i+2 < len(rows) {
			next = rows[i+2]
		}
		names := known(row, hints)
		// A first job whose numbers are missing or mistyped must not be mistaken for the header.
		if names > 0 && !next.Holds(data) && known(next, hints) < min(2, names) && i+2 < len(rows) &&
			len(rows[i+2].Cells) == len(row.Cells) {
			next = rows[i+2]
		}
		if len(row.Cells) < 2 || len(row.Filled()) < 2 && len(next.Cells) != 2 || len(next.Cells) < 2 ||
			!next.Holds(data) {
			continue
		}
		// Only a matrix of setups beside named columns, or a series, has numbers for names.
		// Under a header that is as wide, such a row is a job with a name like "due".
		if row.Holds(data&^Span) && !isLettered(row) &&
			(names < 2 && !isSeries(row) || at >= 0 && len(rows[at].Cells) >= len(row.Cells)) {
			continue
		}
		if at >= 0 && at == i-1 && isUnits(row, rows[at]) {
			continue
		}
		if names > most && (known(next, Hints{}) <= max(1, names) || next.Holds(Number) && 2*names > len(row.Cells)) {
			at, most = i, names
		}
	}
	return at
}

// known counts the cells that surely name a column.
func known(row Row, hints Hints) (count int) {
	_, fits := heading.Roles(row.Cells)
	for column, fit := range fits {
		if fit >= heading.Worded || hints.names(row.Cells[column]) {
			count++
		}
	}
	return count
}

// isSeries is true for a header such as "job,1,2,3", whose corner may be empty.
func isSeries(row Row) bool {
	cells := row.Filled()
	if len(cells) > 0 && KindOf(cells[0]) == Text {
		cells = cells[1:]
	} else if row.Cell(0) != "" {
		return false
	}
	if len(cells) < 2 || cells[0] != "0" && cells[0] != "1" {
		return false
	}
	first, _ := strconv.Atoi(cells[0])
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// isLettered reports whether a row's cells after the first are different letters. An X among them is
// then a name, and not the mark for "cannot".
func isLettered(row Row) bool {
	letters := strings.ToLower(strings.Join(row.Cells[1:], ""))
	for i, cell := range row.Cells[1:] {
		if len(cell) != 1 || letters[i] < 'a' || letters[i] > 'z' || strings.IndexByte(letters, letters[i]) < i {
			return false
		}
	}
	return len(letters) > 1
}

// isUnits is true for a row with no figures, in which at least half of the words are units, or any are
// if it begins with a dash or "unit".
func isUnits(row, header Row) bool {
	units, words := 0, 0
	for _, cell := range row.Cells {
		_, isUnit := heading.ParseFormat(cell)
		switch kind := KindOf(cell); {
		case kind.Has(Figures):
			return false
		case isUnit || kind == Text && strings.ContainsAny(cell[:1], "(["):
			units++
		case kind == Text && heading.Key(cell) != "":
			words++
		}
	}
	// "d,x,x" is a task that nobody can do.
	_, firstIsUnit := heading.ParseFormat(row.Cell(0))
	firstRole, _ := heading.RoleOf(header.Cell(0))
	firstIsTime := slices.Contains([]heading.Role{heading.Processing, heading.Due, heading.Release}, firstRole)
	if strings.Trim(strings.Join(row.Cells, ""), "-–—") == "" {
		return firstRole != heading.Worker // no column has a unit
	}
	announced := slices.Contains([]string{"-", "–", "—", "unit", "units"}, strings.ToLower(row.Cell(0)))
	if units == 0 || units < words && !announced || units == 1 && firstIsUnit && !firstIsTime {
		return false
	}
	// "job,time,d,w" is a header, though three of its names could be units.
	roles, _ := heading.Roles(row.Cells)
	namesJobs := slices.Contains(roles, heading.Name) && slices.Contains(roles, heading.Processing)
	return !namesJobs && !slices.ContainsFunc(row.Cells, func(cell string) bool { return heading.Key(cell) == "p" })
}

// joinUpperHeader names a column from the row above, where a header has two rows and this column's
// name is in the upper one.
func (t *Table) joinUpperHeader() {
	if len(t.Above) == 0 || t.Across {
		return
	}
	upper := t.Above[len(t.Above)-1]
	if upper.Line != t.Header.Line-1 || len(upper.Filled()) < 2 || upper.Holds(Figures) {
		return
	}
	cells := slices.Concat(t.Header.Cells, make([]string, max(0, len(upper.Cells)-len(t.Header.Cells))))
	for column, name := range upper.Cells {
		if cells[column] == "" && t.Rows[0].Cell(column) != "" {
			cells[column] = name
		}
	}
	t.Header.Cells = withoutEmptyEnd(cells)
}
