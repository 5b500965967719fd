package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

var machinesTitle = pattern.New(`(?i)\b(?:machines|processors|workers|operators|(?:work)?stations)\b` +
	`[\s:=]*(\d{1,9})\s*$|` +
	`\b(\d{1,9})\s+(?:\pL+\s+)?(?:machine|processor|worker|operator|(?:work)?station)s?\b`)

// MachinesInTitle finds a line above the header such as "3 machines". It returns 0 if there is none.
func MachinesInTitle(t *table.Table) (machines, line int) {
	for _, row := range t.Above {
		if found := machinesTitle.FindStringSubmatch(strings.Join(row.Cells, " ")); found != nil {
			machines, _ = strconv.Atoi(found[1] + found[2])
			return machines, row.Line
		}
	}
	return 0, 0
}

// Layout says what shape the table has in the file.
func Layout(s *Sheet) string {
	layout := "a table with a row for each job"
	switch {
	case s.Operations != "":
		layout = "a table of operations, in which " + s.Operations
	case s.Across:
		layout = "a table with a column for each job"
	}
	if s.expanded {
		layout += ", with changeovers by family"
	}
	if s.Sheet != "" {
		layout += ", on the sheet " + textfile.Quote(s.Sheet)
	}
	if len(s.Above) > 0 {
		layout += ", under a title"
	}
	return layout
}

// Close finishes reading a sheet. It gives each column that was not used the use "unused", and warns
// of all that might have mattered. usedLine is a title that has been read, or 0.
func Close(s *Sheet, problem string, usedLine int) {
	for i := range s.Columns {
		c := &s.Columns[i]
		switch {
		case c.Role == heading.Name && (i == s.Jobs.Column || i == 0 || c.counting || !c.Holds.Has(table.Figures)):
			c.Use = "name"
		case c.Ignored:
			c.Use = "ignored"
		case c.Use == "":
			noteUnused(s, i, problem)
			c.Use = "unused"
		default:
			noteGuessed(s, *c)
			noteZeroFormula(s, *c)
		}
	}
	noteTickedColumns(s)
	for _, row := range slices.Concat(s.Above, s.Below) {
		text := strings.Join(row.Filled(), " ")
		isNote := row.Line > s.Header.Line || strings.ContainsAny(text, "0123456789")
		if isNote && row.Line != usedLine && !isComment(row) && !strings.HasPrefix(text, "sep=") {
			s.Notef("line %d is outside the table, and was ignored: %s; begin it with # if it is only a remark",
				row.Line, textfile.Quote(text))
		}
	}
	if s.expanded {
		s.noteChangeoverUnit()
	} else if s.Changeovers != nil {
		s.Notef("the changeovers %s were not used, so there are no setups", s.changeoversPlace())
	}
	seen := map[string]bool{}
	for _, name := range s.Jobs.Names {
		if seen[name] {
			s.Notef("%s names more than one row, and each was taken for a job of its own; "+
				"if they are its operations, name their machines' column with --column machine=NAME",
				textfile.Quote(name))
			break
		}
		seen[name] = true
	}
}

func noteUnused(s *Sheet, column int, problem string) {
	c, holds := s.Columns[column], "numbers"
	switch {
	case c.Holds.Has(table.Broken):
		holds = "formulas with no value"
	case c.Holds.Has(table.Date | table.Clock):
		holds = "dates or times"
	case c.Holds == table.Boolean:
		holds = "TRUE and FALSE"
	}
	switch {
	case problem == "flowshop" && c.Role == heading.Due && c.Holds&^table.Cannot != 0:
		s.Notef("%s was not used, since the flowshop problem has no due date: fathom solves neither a flow shop with "+
			"due dates nor unrelated machines; pass %s to confirm", c.Title(), c.IgnoreFlag())
	case slices.Contains(singleRoles, c.Role) && c.Holds&^table.Cannot != 0:
		s.Notef("%s was not used, since the %s problem has no %s; pass %s to confirm",
			c.Title(), problem, c.Role, c.IgnoreFlag())
	case c.Role == heading.Setup && c.Holds != 0:
		s.Notef("%s was not used, so there are no setups; pass %s to confirm", c.Title(), c.IgnoreFlag())
	case c.Hidden && c.Holds.Has(table.Figures):
		s.Notef("%s is hidden, and was not used; pass %s to confirm, or --column to give it a role",
			c.Title(), c.IgnoreFlag())
	case c.Holds.Has(table.Figures):
		s.Notef("%s holds %s, and was not used; pass %s to confirm, or --column %s to give it a role",
			c.Title(), holds, c.IgnoreFlag(), textfile.ShellWord("ROLE="+c.Reference))
	case heading.Resource(c.Header) != heading.Unknown && c.Holds.Has(table.Text):
		s.Notef("%s was not used, so a job is free to go to any %s; pass %s to confirm",
			c.Title(), heading.Resource(c.Header), c.IgnoreFlag())
	case c.Holds.Has(table.Text):
		noteUnusedWords(s, column)
	}
}

func noteGuessed(s *Sheet, c Column) {
	settle := fmt.Sprintf("pass %s if that is right, or %s if not", c.RoleFlag(c.Role), c.IgnoreFlag())
	switch {
	case c.Fit == heading.Specified || !slices.Contains(heading.Choices, c.Role) || strings.HasPrefix(c.Use, "unused"):
	case c.Hidden:
		s.Notef("%s is hidden, but was read anyway; %s", c.Title(), settle)
	case c.Fit == heading.Possible:
		s.Notef("%s was taken for the %s; %s", c.Title(), c.Role, settle)
	case c.Role == heading.Weight && strings.Contains(heading.Key(c.Header), "prio"):
		s.Notef("%s was taken for the weight, so that a higher number counts for more; %s", c.Title(), settle)
	}
}
