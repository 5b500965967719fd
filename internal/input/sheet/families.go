package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/workbook"
)

// changeoversPlace says where the table's changeovers are, for a message.
func (s *Sheet) changeoversPlace() string {
	if square := s.Changeovers; square.Sheet != s.Sheet {
		return "on the sheet " + textfile.Quote(square.Sheet)
	}
	return fmt.Sprint("on line ", s.Changeovers.Line)
}

// findFamily finds the column that holds the names of the table's changeovers. That may be the jobs' own
// names. If the user has ignored the column, there are no changeovers.
func (s *Sheet) findFamily() error {
	square := s.Changeovers
	if square == nil {
		return nil
	}
	best, rival := 0, -1
	for i, c := range s.Columns {
		isData := slices.Contains(singleRoles, c.Role) && c.Holds.Has(table.Figures) || c.isNamedResource()
		matches := square.Matches(s.Rows, i)
		if isData || matches == 0 {
			continue
		}
		// The number of matches counts most, then not being ignored, then a fitting name.
		score := 4 * matches
		if !c.Ignored {
			score += 2
		}
		if heading.IsFamily(c.Header) {
			score++
		}
		if score > best {
			s.Family, best, rival = i, score, -1
		} else if score == best && !c.Ignored {
			rival = i
		}
	}
	switch {
	case s.Family < 0:
		return s.Errorf(s.Header.Line, "the square table %s reads as changeovers, but no column gives the jobs' "+
			"families, such as %s; add one, or remove that table",
			s.changeoversPlace(), textfile.Quote(square.Names[0]))
	case rival >= 0:
		return s.Errorf(s.Header.Line, "both %s and %s could be the family; leave one out, as with %s",
			s.Columns[s.Family].Title(), s.Columns[rival].Title(), s.Columns[rival].IgnoreFlag())
	case s.Columns[s.Family].Ignored:
		s.Family, s.Changeovers = -1, nil
	case s.Columns[s.Family].Role != heading.Name:
		s.Columns[s.Family].Role = heading.Note
	}
	return nil
}

// The corner or the caption may say that each row is the family changed to.
var (
	toDownCorner = pattern.New(`^(to|next|new|after|following) (\w+ )?` +
		`(from|prev|previous|old|before|preceding|last)\b`)
	toDownCaption = pattern.New(`(^|[^o] )(columns? ((are|is|gives?|shows?|the) )*(from|previous|old|preceding)\b|` +
		`from (the )?columns? (\w+ )?to (the )?rows?\b)|\brows to columns from\b`)
)

// noteChangeoverUnit warns of changeovers without a unit beside jobs in hours or days, since most plants
// keep them in minutes.
func (s *Sheet) noteChangeoverUnit() {
	for _, column := range s.Matrix {
		c := s.Columns[column]
		unnamed := c.bareTimes && c.Format.Unit.Name == "" && s.Options.Unit.Name == ""
		if unnamed && (c.Unit == "hours" || c.Unit == "days") {
			s.Notef("the changeovers %s name no unit, and were taken to be in %s; put their unit in the corner, "+
				`as in "from/to (min)"`, s.changeoversPlace(), c.Unit)
			return
		}
	}
}

// ExpandChangeovers adds a column for each family, which holds the changeover to it from the row's job,
// and one of initial setups if the square has a row for the start.
func (s *Sheet) ExpandChangeovers() error {
	square := s.Changeovers
	families := make([]int, len(s.Rows))
	for job, row := range s.Rows {
		name, err := s.Filled(row, s.Family)
		if err != nil {
			return err
		}
		if families[job] = square.Find(name); families[job] < 0 {
			return s.CellErrorf(row, s.Family, "%s has no row in the changeovers %s",
				textfile.Quote(name), s.changeoversPlace())
		}
	}
	if square.Start != nil && s.Columns.Has(heading.InitialSetup) {
		return s.Errorf(square.Start.Line, "both this row and a column give the initial setups; remove one")
	}
	s.Columns[s.Family].Use, s.expanded = "family", true
	s.Columns, s.Rows = slices.Clone(s.Columns), slices.Clone(s.Rows)
	for job, row := range s.Rows {
		s.Rows[job] = padded(row, len(s.Columns))
	}
	toDown := toDownCorner.MatchString(heading.Words(square.Corner)) ||
		toDownCaption.MatchString(heading.Words(square.Caption))
	columnOf := map[int]int{}
	s.Matrix = make([]int, len(s.Rows))
	for job, to := range families {
		if _, added := columnOf[to]; !added {
			columnOf[to] = s.addColumn(square.Names[to], heading.Note, func(job int) (table.Row, int) {
				switch from := families[job]; {
				case from == to && table.MeansCannot(square.Rows[from].Cell(1+to)):
					return table.Row{Line: square.Rows[from].Line, Cells: []string{"0"}}, 0
				case toDown:
					return square.Rows[to], 1 + from
				default:
					return square.Rows[from], 1 + to
				}
			})
		}
		s.Matrix[job] = columnOf[to]
	}
	if start := square.Start; start != nil {
		s.addColumn(start.Cell(0), heading.InitialSetup, func(job int) (table.Row, int) {
			return *start, 1 + families[job]
		})
	}
	return nil
}

// padded returns a copy of a row that has a cell, a line and a doubt for each of width columns.
func padded(row table.Row, width int) table.Row {
	full := table.Row{Line: row.Line, Hidden: row.Hidden}
	for column := range width {
		appendCell(&full, row, column)
	}
	return full
}

func appendCell(to *table.Row, from table.Row, column int) {
	if doubt := from.Doubt(column); doubt != (workbook.Doubt{}) {
		to.Doubts = append(append(to.Doubts, make([]workbook.Doubt, len(to.Cells)-len(to.Doubts))...), doubt)
	}
	to.Cells, to.Lines = append(to.Cells, from.Cell(column)), append(to.Lines, from.LineOf(column))
}

// addColumn appends a column of changeovers and returns its index. source gives the place of each job's cell.
func (s *Sheet) addColumn(header string, role heading.Role, source func(job int) (table.Row, int)) int {
	for job := range s.Rows {
		row, column := source(job)
		appendCell(&s.Rows[job], row, column)
	}
	c, square := Column{Header: header, Reference: header, Role: role, Fit: heading.Specified}, s.Changeovers
	if square.Sheet != s.Sheet {
		c.sheet = square.Sheet
	}
	for _, label := range []string{square.Corner, square.Caption, c.sheet} {
		format := heading.FormatOf(label, heading.Setup)
		format.Remark = ""
		c.Format = cmp.Or(c.Format, format)
	}
	c.scan(s.Rows, len(s.Columns))
	s.Columns = append(s.Columns, c)
	return len(s.Columns) - 1
}
