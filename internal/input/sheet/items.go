package sheet

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Items is a table of named rows of plain numbers, for a problem that is not about jobs.
type Items struct {
	*Sheet
	numbers *number.Reader
	used    []int // the lines outside the table that have been read
}

// NewItems takes a table's closing rows that open with one of the titles, such as "capacity", for notes
// below it.
func NewItems(t *table.Table, options Options, titles []string) (*Items, error) {
	own := *t
	own.File, own.Below = t.Fork(), slices.Clone(t.Below)
	for len(own.Rows) > 0 {
		last := own.Rows[len(own.Rows)-1]
		if words := last.Filled(); len(words) > 2 || !slices.Contains(titles, firstWord(words[0])) {
			break
		}
		own.Rows, own.Below = own.Rows[:len(own.Rows)-1], append(own.Below, last)
	}
	if len(own.Rows) > 1 && own.Rows[0].Cell(0) == "" && !own.Rows[0].Holds(table.Figures) {
		own.Notef("%s has no name and no number, and was taken for units", place(&own, own.Rows[0]))
		own.Rows = own.Rows[1:]
	}
	dropNonJobRows(&own)
	s := &Items{Sheet: &Sheet{Table: &own, Options: options, Columns: profile(&own)}, numbers: number.NewReader()}
	if err := s.checkRows(); err != nil {
		return nil, err
	}
	for i := range s.Columns {
		s.Columns[i].Role, s.Columns[i].Fit = heading.Unknown, heading.None
	}
	s.numbers.Marks = t.Marks
	for _, row := range s.Rows {
		for _, cell := range row.Cells {
			s.numbers.NoteMark(cell)
		}
	}
	return s, s.Columns.applyOptions(s.Table, s.Options)
}

func firstWord(text string) string {
	word, _, _ := strings.Cut(heading.Words(text), " ")
	return word
}

// Find returns the column that the user gave the role headings[0], or else the one with the earliest of
// the headings, or else the one with such a word in its heading. It returns -1 if there is none.
func (s *Items) Find(headings []string) (int, error) {
	if column := s.Columns.Find(heading.Role(headings[0])); column >= 0 {
		return column, nil
	}
	for _, matches := range []func(header, wanted string) bool{
		func(header, wanted string) bool { return heading.Bare(header) == heading.Key(wanted) },
		func(header, wanted string) bool {
			return len(wanted) > 1 && strings.Contains(" "+heading.Words(header)+" ", " "+wanted+" ")
		},
	} {
		for _, wanted := range headings {
			var found []int
			for i, c := range s.Columns {
				if c.Role == heading.Unknown && c.Use == "" && !c.Ignored && matches(c.Header, wanted) {
					found = append(found, i)
				}
			}
			if len(found) > 1 {
				return -1, s.Errorf(s.Header.Line, "both %s and %s could be the %s; say which with --column %[3]s=NAME",
					s.Columns[found[0]].Title(), s.Columns[found[1]].Title(), headings[0])
			} else if len(found) == 1 {
				return found[0], nil
			}
		}
	}
	return -1, nil
}

// Names returns a distinct name for each row. They are in the unused column that is called a name, or
// else the first with words in it; without one, the rows are numbered.
func (s *Items) Names(noun string) []string {
	column := s.Columns.Find(heading.Name)
	for _, fits := range []func(Column) bool{
		func(c Column) bool {
			role, fit := heading.RoleOf(c.Header)
			return role == heading.Name && fit >= heading.Worded && c.Holds.Has(table.Text)
		},
		func(c Column) bool { return heading.Bare(c.Header) == noun },
		func(c Column) bool { role, _ := heading.RoleOf(c.Header); return role == heading.Name },
		func(c Column) bool { return c.Holds.Has(table.Text) || c.counting },
	} {
		if column < 0 {
			column = slices.IndexFunc(s.Columns, func(c Column) bool { return c.Use == "" && !c.Ignored && fits(c) })
		}
	}
	return s.NamesIn(column)
}

// NamesIn is [Items.Names] for a known column, or -1.
func (s *Items) NamesIn(column int) []string {
	if column >= 0 {
		s.Columns[column].Use, s.Columns[column].Role, s.Jobs.Column = "name", heading.Name, column
	}
	names := make([]string, len(s.Rows))
	for i, row := range s.Rows {
		names[i] = row.Cell(column)
	}
	return s.Distinct(names)
}

// Distinct numbers the names that are empty or repeated, in place.
func (s *Items) Distinct(names []string) []string {
	seen := map[string]bool{}
	for i, name := range names {
		if name == "" {
			names[i] = strconv.Itoa(i + 1)
		}
		if seen[names[i]] && name != "" {
			s.Notef("%s is the name of more than one, so the others are numbered", textfile.Quote(name))
		}
		for base := names[i]; seen[names[i]]; base = names[i] {
			names[i] = fmt.Sprintf("%s (%d)", base, i+1)
		}
		seen[names[i]] = true
	}
	return names
}

// Number reads a cell exactly.
func (s *Items) Number(row table.Row, column int) (*big.Rat, error) {
	cell, err := s.Filled(row, column)
	if err != nil {
		return nil, err
	}
	value, err := s.numbers.Exact(table.WithoutCurrency(cell))
	if err != nil {
		return nil, s.NotANumber(row, column, err)
	}
	return value, nil
}

// Titled finds a line outside the table such as "capacity: 50", and returns its number and the line.
// It returns nil if there is none.
func (s *Items) Titled(word string) (value *big.Rat, line int, err error) {
	// A suffix that changes the number is taken with it, and so is rejected.
	const figure = `([−+-]?[\d.][\d.,'’\pZ]*(?:e[+-]?\d+|/\d+|%|k\b)?)`
	form := regexp.MustCompile(`(?i)\b` + regexp.QuoteMeta(word) + `\b[^\d−+.-]*` + figure)
	for _, row := range slices.Concat(s.Above, s.Below) {
		text := strings.Join(row.Filled(), " ")
		found := form.FindStringSubmatch(text)
		if found == nil {
			continue
		}
		if line != 0 {
			return nil, 0, s.Errorf(row.Line, "line %d has given the %s already", line, word)
		}
		if value, err = s.numbers.Exact(strings.TrimRight(found[1], "., \u00a0")); err != nil {
			return nil, 0, s.Errorf(row.Line, "in the %s, %v", word, err)
		}
		if strings.ContainsAny(strings.Replace(text, found[0], "", 1), "0123456789") {
			s.Notef("line %d has several numbers, and the %s was taken to be %s", row.Line, word, format.Exact(value))
		}
		line, s.used = row.Line, append(s.used, row.Line)
	}
	return value, line, nil
}

// HasTitle reports whether a line outside the table begins with that word, which may end in -ise or -ize.
// It warns of a line that has the word further on, since that may be "do not maximise".
func (s *Items) HasTitle(word string) bool {
	spelt := func(text string) string { return strings.ReplaceAll(" "+heading.Words(text)+" ", "ize ", "ise ") }
	for _, row := range slices.Concat(s.Above, s.Below) {
		switch at := strings.Index(spelt(strings.Join(row.Filled(), " ")), spelt(word)); {
		case at == 0:
			s.used = append(s.used, row.Line)
			return true
		case at > 0:
			s.Notef("line %d does not begin with %q, so it does not count; pass --%[2]s if you mean it", row.Line, word)
		}
	}
	return false
}

// Close is [Close] for items.
func (s *Items) Close(problem string) {
	isUsed := func(row table.Row) bool { return slices.Contains(s.used, row.Line) }
	rest, outside := *s.Sheet, *s.Table
	outside.Above = slices.DeleteFunc(slices.Clone(s.Above), isUsed)
	outside.Below = slices.DeleteFunc(slices.Clone(s.Below), isUsed)
	rest.Table = &outside
	Close(&rest, problem, 0)
	s.numbers.AddNotes(s.File)
}
