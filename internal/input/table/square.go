package table

import (
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fathom/fathom/internal/input/heading"
)

// A Square is a table with the same names across and down, such as the changeovers between families.
type Square struct {
	Sheet   string // its name, in a workbook
	Caption string // the lines of text above it
	Corner  string
	Names   []string // along the top
	Line    int      // of the names
	// Rows are in the order of Names. Each has a cell for each name, after its own name.
	Rows  []Row
	Start *Row // a further row that is called start, or nil

	index map[string]int
}

// NameKey is the same for two ways to type one name.
func NameKey(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(name)), " "))
}

// IsStart reports whether a row's name stands for the machine's initial state.
func IsStart(name string) bool {
	return slices.Contains([]string{"start", "initial", "0"}, heading.Key(name))
}

// Find returns the index of a name, or -1.
func (s *Square) Find(name string) int {
	if at, found := s.index[NameKey(name)]; found {
		return at
	}
	return -1
}

// Matches counts the rows whose cell in a column is one of the square's names.
func (s *Square) Matches(rows []Row, column int) (count int) {
	for _, row := range rows {
		if cell := row.Cell(column); cell != "" && s.Find(cell) >= 0 {
			count++
		}
	}
	return count
}

// describes reports whether some column of a table mostly holds the square's names. Numbers match by
// chance, so they count only under a name such as "family".
func (s *Square) describes(t *Table) bool {
	for column, header := range t.Header.Cells {
		if (KindOf(s.Names[0]) != Number || heading.IsFamily(header) || heading.IsFamily(s.Corner)) &&
			2*s.Matches(t.Rows, column) > len(t.Rows) {
			return true
		}
	}
	return false
}

// cutSquare removes the first square from the rows, with its caption. It returns nil if there is none.
func cutSquare(rows []Row) (*Square, []Row) {
	for top := range rows {
		square, end := squareAt(rows, top)
		if square == nil {
			continue
		}
		const maxCaption = 2
		first := top
		for first > max(0, top-maxCaption) && len(rows[first-1].Filled()) == 1 && !rows[first-1].Holds(Figures) {
			first--
			square.Caption = rows[first].Filled()[0] + " " + square.Caption
		}
		return square, slices.Concat(rows[:first], rows[end:])
	}
	return nil, rows
}

// squareAt returns the square whose names are in the row top, and the index of the row after it.
func squareAt(rows []Row, top int) (square *Square, end int) {
	if top+2 >= len(rows) {
		return nil, 0
	}
	header := rows[top].Cells
	left := rows[top+1].indent()
	if rows[top].indent() < left || len(header) < left+3 {
		return nil, 0
	}
	names, first := header[left+1:], rows[top+1].Cells[left]
	if len(names) > 2*(len(rows)-top) {
		return nil, 0
	}
	isFirst := func(name string) bool { return strings.EqualFold(name, first) }
	if !IsStart(first) && !slices.ContainsFunc(names, isFirst) {
		return nil, 0
	}
	square = &Square{
		Corner: header[left], Names: names, Line: rows[top].Line, Rows: make([]Row, len(names)),
		index: map[string]int{},
	}
	for i, name := range names {
		square.index[NameKey(name)] = i
	}
	end = top + 1
	for end < len(rows) && rows[end].indent() == left && len(rows[end].Cells) <= len(header) &&
		square.add(rows[end].from(left)) {
		end++
	}
	if !square.finish() {
		return nil, 0
	}
	return square, end
}

// add reports whether a row is one that the square still lacks.
func (s *Square) add(row Row) bool {
	switch at := s.Find(row.Cell(0)); {
	case at >= 0 && s.Rows[at].Cells == nil:
		s.Rows[at] = row
	case at < 0 && s.Start == nil && IsStart(row.Cell(0)):
		s.Start = &row
	default:
		return false
	}
	return true
}

// finish drops any last columns of remarks, and reports whether every other name has its row.
func (s *Square) finish() bool {
	size := len(s.Rows)
	for size > 0 && s.Rows[size-1].Cells == nil {
		size--
	}
	s.Names, s.Rows = s.Names[:size], s.Rows[:size]
	maps.DeleteFunc(s.index, func(_ string, at int) bool { return at >= size })
	return size > 1 && slices.ContainsFunc(s.Rows, func(row Row) bool { return row.from(1).Holds(Figures) }) &&
		!slices.ContainsFunc(s.Rows, func(row Row) bool { return row.Cells == nil || row.from(1+size).Holds(Figures) })
}

// indent is the number of empty cells that a row begins with.
func (r Row) indent() int {
	return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
}

// from returns the row without its cells before a column.
func (r Row) from(column int) Row {
	r.Cells, r.Doubts = r.Cells[min(column, len(r.Cells)):], r.Doubts[min(column, len(r.Doubts)):]
	return r
}

// findWithSquare is find for rows that may have a square of changeovers above or below the jobs.
func (t *Table) findWithSquare(hints Hints) bool {
	if square, rest := cutSquare(t.Rows); square != nil {
		jobs := *t
		jobs.Rows, jobs.Changeovers, square.Sheet = rest, square, t.Sheet
		if jobs.find(hints) && (square.describes(&jobs) ||
			KindOf(square.Names[0]) == Text && known(jobs.Header, hints) > 1) {
			*t = jobs
			return true
		}
		if !slices.ContainsFunc(rest, func(row Row) bool { return len(row.Filled()) > 1 }) {
			t.square = square
		}
	}
	return t.find(hints)
}
