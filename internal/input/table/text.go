package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A separation is one way to split lines into cells.
type separation struct {
	mark rune
	// prepare, if set, rewrites the text so that mark separates its cells.
	prepare func(text string) string
	// convincing, if set, distinguishes a table from a caption whose words happen to be split.
	convincing func(t *Table, hints Hints) bool
}

var (
	gap      = pattern.New(`[^\S\n]{2,}`)
	indent   = pattern.New(`(?m)^[^\S\n]+`)
	labelled = pattern.New(`^[^:=]*\pL[^:=]*[:=]`)
	comment  = pattern.New(`^\s*(# |#\D*$|//)`)
	listGaps = pattern.New(`,\s+|[\s;]+`)
)

var separations = []separation{
	{mark: ','}, {mark: ';'}, {mark: '\t'},
	{mark: '|', prepare: strings.NewReplacer(`\|`, "¦", "**", "", "`", "", "│", "|", "┃", "|").Replace},
	// Columns lined up with spaces, whose names may have several words.
	{
		mark:       '\t',
		prepare:    func(text string) string { return gap.ReplaceAllString(indent.ReplaceAllString(text, ""), "\t") },
		convincing: func(t *Table, hints Hints) bool { return t.isEven() && known(t.Header, hints) > 0 },
	},
	// Single spaces also separate the words of a caption.
	{mark: ' ', convincing: func(t *Table, hints Hints) bool {
		role, _ := heading.RoleOf(t.Header.Cell(0))
		if t.Header.Cell(0) == "#" && !t.isEven() {
			return false // a comment
		}
		// Rows that all begin with one word have labels of two, as in "Machine 1".
		named := slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cell(0) != t.Rows[0].Cell(0) })
		return known(t.Header, hints) == len(t.Header.Cells) ||
			t.isEven() && role == heading.Name && named && len(t.Above) == 0
	}},
	// Lists such as "Due dates: 18 13 12".
	{
		mark:       '\t',
		prepare:    tabulateLists,
		convincing: func(t *Table, _ Hints) bool { return t.Across && t.isEven() && len(t.Rows) > 1 },
	},
}

func tabulateList(line string) string {
	at := strings.IndexAny(line, ":=")
	items := strings.Trim(line[at+1:], " \t[](){};")
	return strings.Join(strings.Fields(line[:at]), " ") + "\t" + listGaps.ReplaceAllString(items, "\t")
}

// tabulateLists keeps a comment whole, even with a colon in it, and drops those among the lists.
func tabulateLists(text string) string {
	var out strings.Builder
	begun := false
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		switch isComment := comment.MatchString(line); {
		case isComment && begun:
			line = ""
		case !isComment && labelled.MatchString(line):
			line, begun = tabulateList(line), true
		}
		out.WriteString(line + "\n")
	}
	return out.String()
}

// surelySplit is a number of columns that no wrong separator gives. The others are slow to try on so many.
const surelySplit = 1000

// InText returns the table that a text holds, or nil if it has no header. It takes the
// separator that gives the most convincing one. The error is a fault in that table's quotes or size; the
// table then has only its first rows, if any.
func InText(file *textfile.File, hints Hints) (*Table, error) {
	var best *Table
	var chosen separation
	opening := openingOf(file)
	for _, s := range separations {
		if err := s.checkShape(opening, textfile.MaxLines); err != nil {
			if !strings.ContainsFunc(opening.Text, unicode.IsLetter) {
				return nil, nil // a benchmark file may have all of its numbers on one line
			}
			return nil, err
		}
	}
	for _, s := range separations {
		t, _ := s.table(opening, hints, headerWithin)
		if t == nil || t.isMissplitList() {
			continue
		}
		if byPosition := hints.Positional && t.isEven(); s.convincing != nil && !s.convincing(t, hints) && !byPosition {
			continue
		}
		if best == nil || cmp.Or(cmp.Compare(known(t.Header, hints), known(best.Header, hints)),
			cmp.Compare(len(t.Header.Cells), len(best.Header.Cells))) > 0 {
			best, chosen = t, s
		}
		if len(best.Header.Cells) > surelySplit {
			break
		}
	}
	if best == nil || hints.Positional && best.Header.isMissplitData() {
		return nil, nil
	}
	if err := chosen.checkShape(file, best.maxRows(hints)); err != nil {
		return best, err
	}
	t, err := chosen.table(file, hints, -1)
	if t != nil && chosen.mark == ',' {
		t.Marks = "." // where commas separate cells, the decimal mark is a point
	}
	if t != nil && chosen.convincing != nil {
		t.noteShortRow()
	}
	return t, err
}

// listStart matches the first cell of a list such as "M1: 3, 5, 7" that was split at its commas.
var listStart = pattern.New(`\pL.*[:=](\s+[\[({]?|[\[({])\d|\pL=\d`)

// isMissplitList is true for lists whose comment or title was taken for a row of the table.
func (t *Table) isMissplitList() bool {
	labels, commented := t.Header.Cells[1:], strings.HasPrefix(t.Header.Cell(0), "#")
	if !t.Across {
		labels = []string{t.Rows[0].Cell(0)}
	}
	return slices.ContainsFunc(labels, func(label string) bool {
		return listStart.MatchString(label) && (t.Across || commented && t.Header.Cell(0) != "#") ||
			strings.HasSuffix(label, ":") && commented
	})
}

// isMissplitData is true for a row such as "A 4,5 18" that was split at its decimal commas.
func (r Row) isMissplitData() bool {
	return known(r, Hints{}) == 0 && !isSeries(r) && len(r.Cells) > 1 &&
		!slices.ContainsFunc(r.Cells[1:], func(cell string) bool { return !number.IsDigits(cell[:min(1, len(cell))]) })
}

// noteShortRow warns of a short row where spaces separate the cells, since nothing shows which cell
// it lacks. Predecessors in the last column are the exception: a first task has none.
func (t *Table) noteShortRow() {
	last, _ := heading.RoleOf(t.Header.Cell(len(t.Header.Cells) - 1))
	for _, row := range t.Rows {
		missing := len(t.Header.Cells) - len(row.Cells)
		if missing > 0 && len(row.Cells) > 1 && (missing > 1 || last != heading.Predecessors) &&
			!heading.IsTotal(row.Cells[0]) {
			t.Notef("line %d has fewer cells than the header, and the last were taken to be empty; "+
				"write - for an empty cell", row.Line)
			return
		}
	}
}

// openingOf returns enough of a file to find a header in.
func openingOf(file *textfile.File) *textfile.File {
	const minLines, maxLines, maxBytes = 5, 10 * headerWithin, 1 << 20
	end, lines := 0, 0
	for line := range strings.Lines(file.Text) {
		end += len(line)
		if !isBlank(line) {
			lines++
		}
		if lines == maxLines || lines >= minLines && end > maxBytes {
			break
		}
	}
	return &textfile.File{Name: file.Name, Text: file.Text[:end]}
}

// table reads maxRows rows, or all if maxRows is negative, and finds the header among them.
func (s separation) table(file *textfile.File, hints Hints, maxRows int) (*Table, error) {
	rows, fault := s.read(file, maxRows)
	t := &Table{File: file.Fork(), Rows: rows}
	if !t.findWithSquare(hints) {
		return nil, nil
	}
	return t, fault
}

// read splits a file into rows. It tolerates stray quotes, as in 5" pipe, only if no cell then runs over
// a line end: one that does has swallowed the rows after it.
func (s separation) read(file *textfile.File, maxRows int) (rows []Row, fault error) {
	text := file.Text
	if s.prepare != nil {
		text = s.prepare(text)
	}
	if s.mark != ' ' && strings.Contains(text, `"`) {
		padding := `[\t\pZ]+`
		if s.mark == '\t' {
			padding = `\pZ+`
		}
		text = regexp.MustCompile(`"`+padding+`([\n`+string(s.mark)+`]|$)`).ReplaceAllString(text, `"$1`)
	}
	rows, longCell, clean := s.rows(text, maxRows, false)
	if !clean {
		rows, longCell, _ = s.rows(text, maxRows, true)
		spansLines := func(row Row) bool { return strings.Contains(strings.Join(row.Cells, ""), "\n") }
		if at := slices.IndexFunc(rows, spansLines); at >= 0 {
			return rows, file.Errorf(rows[at].Line, "a quote that opens here seems never to be closed")
		}
	}
	if longCell > 0 {
		return rows, file.Errorf(longCell, "%s", textfile.LongCell)
	}
	return rows, nil
}

// rows also returns the first line with a cell that is too long, or 0.
func (s separation) rows(text string, maxRows int, strayQuotes bool) (rows []Row, longCell int, clean bool) {
	clean = split(text, s.mark, strayQuotes, func(record Record) bool {
		if shortenLongCells(record.Cells) {
			longCell = cmp.Or(longCell, record.Line)
		}
		row := record.Row()
		underHeader := s.mark == '|' && len(rows) > 0 && rows[len(rows)-1].Line == row.Line-1 &&
			!rows[len(rows)-1].Holds(data)
		if len(row.Cells) > 0 && !isRule(row, underHeader) {
			rows = append(rows, row)
		}
		return len(rows) != maxRows
	})
	return rows, longCell, clean
}

// isRule is true for a line that is drawn under a header or around a table, as in Markdown. A dash or
// two in each cell is rather a task that nobody can do, unless it comes under a header.
func isRule(row Row, underHeader bool) bool {
	long := false
	for _, cell := range row.Cells {
		if strings.Trim(cell, "-=:+|─━┌┬┐├┼┤└┴┘ \t") != "" {
			return false
		}
		long = long || len(cell) > 2
	}
	return long || underHeader
}
