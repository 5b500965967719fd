package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A Grid is the columns of times in a table that has one for each machine or worker.
type Grid struct {
	Columns []int
	Names   []string
}

func (c Column) isNamedResource() bool { return c.Role == heading.Machine || c.Role == heading.Worker }

// couldHoldTimes is true for a column that has times, or only marks for "cannot", and no other use.
func (c Column) couldHoldTimes() bool {
	open := c.isFree() || slices.Contains([]heading.Role{heading.Processing, heading.Setup, heading.Size}, c.Role)
	return open && (c.Holds.Has(table.Number|table.Span|table.Clock|table.Broken) || c.Holds == table.Cannot)
}

// readsAsStage is true for a name that suits a machine: Saw, or "cutting time".
func (c Column) readsAsStage() bool {
	return c.isNamedResource() || !heading.IsFigure(c.Header) && (c.timeLike || heading.IsStage(c.Header))
}

// CountTimes counts the columns that could be machines or workers, and those of them that are named like a stage.
func (all Columns) CountTimes() (count, stages int) {
	for _, c := range all {
		if c.isNamedResource() || c.couldHoldTimes() {
			count++
			if c.readsAsStage() {
				stages++
			}
		}
	}
	return count, stages
}

// FindGrid takes the columns of the machines or of the workers, as role says.
func FindGrid(s *Sheet, role heading.Role) (Grid, error) {
	var grid Grid
	for i, c := range s.Columns {
		if c.isNamedResource() || c.couldHoldTimes() && !c.Hidden {
			grid.Columns = append(grid.Columns, i)
		}
	}
	if err := cmp.Or(grid.keepToSeries(s, role), grid.dropSum(s, role), grid.refuseFigures(s, role)); err != nil {
		return grid, err
	}
	if len(grid.Columns) == 0 {
		return grid, s.Errorf(s.Header.Line, "there is no column of times; each %s needs one", role)
	}
	for k, column := range grid.Columns {
		c := &s.Columns[column]
		c.Use, grid.Names = fmt.Sprint(role, " ", k+1), append(grid.Names, cmp.Or(c.Header, fmt.Sprint(k+1)))
		if c.Header == "" && c.Fit != heading.Specified {
			s.Notef("%s has no name, and was taken for a %s; pass %s if it is not one", c.Title(), role, c.IgnoreFlag())
		}
		c.Role, c.Fit = role, max(c.Fit, heading.Usual)
	}
	if s.Orientation == table.Assumed {
		s.Notef("nothing shows which way the jobs run, so each row was taken for one; " +
			"pass --transpose if each column is a job, or --transpose=false if not")
	}
	return grid, nil
}

func askAbout(s *Sheet, c Column, role heading.Role, doubt string) error {
	return s.Errorf(s.Header.Line, "%s %s; pass %s if it is not a %s, or %s if it is one",
		c.Title(), doubt, c.IgnoreFlag(), role, c.RoleFlag(role))
}

// keepToSeries drops the columns before and after a numbered series such as M1, M2.
func (g *Grid) keepToSeries(s *Sheet, role heading.Role) error {
	var series []int
	for _, column := range g.Columns {
		if c := s.Columns[column]; c.isNamedResource() && c.Fit != heading.Specified {
			series = append(series, column)
		}
	}
	if len(series) < 2 {
		return nil
	}
	var err error
	g.Columns = slices.DeleteFunc(g.Columns, func(column int) bool {
		c := s.Columns[column]
		outside := (column < series[0] || column > series[len(series)-1]) && !c.isNamedResource()
		if outside && heading.IsStage(c.Header) && !heading.IsFigure(c.Header) && c.Role == heading.Unknown {
			err = cmp.Or(err, askAbout(s, c, role, "is not numbered as the others are"))
		}
		return outside
	})
	return err
}

// dropSum omits a last column that adds up the others, or asks if its name does not say so.
func (g *Grid) dropSum(s *Sheet, role heading.Role) error {
	last := len(g.Columns) - 1
	if last < 0 || s.Columns[g.Columns[last]].isNamedResource() ||
		!sumsColumns(s.Rows, g.Columns[last], g.Columns[:last]) {
		return nil
	}
	switch c := s.Columns[g.Columns[last]]; {
	case c.Header == "" || heading.IsTotal(c.Header) || heading.IsFigure(c.Header) ||
		c.Role == heading.Processing && c.Fit > heading.Possible:
		g.Columns = g.Columns[:last]
	case len(s.Rows) >= minTerms && !heading.IsStage(c.Header):
		return askAbout(s, c, role, "is the sum of the columns before it")
	}
	return nil
}

// refuseFigures asks the user about a column whose name says that it holds something else.
func (g *Grid) refuseFigures(s *Sheet, role heading.Role) error {
	for _, column := range g.Columns {
		switch c := s.Columns[column]; {
		case c.isNamedResource():
		case heading.IsFigure(c.Header):
			return askAbout(s, c, role, "is named like a count, a price or a date")
		case c.isFree() && !heading.IsStage(c.Header) && !s.Columns.Has(heading.Predecessors, heading.Successors) &&
			s.Jobs.listsOthers(s.Rows, column):
			return s.askAboutPrecedences(c, c.RoleFlag(role)+" if it holds times")
		case heading.IsForeignRole(c.Header) && !heading.IsStage(c.Header):
			return s.Errorf(s.Header.Line, "%s is named like a due date, a weight or a precedence; give the columns "+
				"their roles, as with --column %s, or pass %s if it is a %s",
				c.Title(), textfile.ShellWord("ROLE="+c.Reference), c.RoleFlag(role), role)
		case c.Role == heading.Setup && role == heading.Machine:
			return askAbout(s, c, role, "is named like a setup, and fathom does not solve a flow shop with setups")
		case c.Role == heading.Setup || c.Role == heading.Size:
			return askAbout(s, c, role, "is named like a "+string(c.Role))
		case c.Role == heading.Processing && c.Fit >= heading.Usual && len(g.Columns) > 1:
			return askAbout(s, c, role, "is named like a whole job's time")
		}
	}
	return nil
}

// Titles lists the grid's columns for a message.
func (g Grid) Titles(s *Sheet) string {
	var titles []string
	for _, column := range g.Columns {
		titles = append(titles, s.Columns[column].Title())
	}
	return textfile.List(titles)
}
