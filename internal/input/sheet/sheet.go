// Package sheet interprets a table of jobs: which column has which role, what the jobs are called,
// and what its times mean. It knows no problem's model.
//
// Whatever it guesses or ignores becomes a note on the file, and whatever it cannot decide becomes a
// [table.Question].
package sheet

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/format/hours"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
)

// Options are the user's options for a table.
type Options struct {
	Roles   []Choice
	Ignore  []string
	Origin  string
	Unit    times.Unit // of the times that name none
	Order   times.Order
	Weights Weights
	Hours   *hours.Calendar // or nil
}

// A Choice gives a role to the column of that name.
type Choice struct {
	Role heading.Role
	Name string
}

// A Sheet is a table with a row for each job.
type Sheet struct {
	*table.Table
	Options Options
	Columns Columns
	Jobs    Jobs
	// Matrix has each job's column of setups, or is nil. The jobs of one family share a column.
	Matrix []int
	// Family is the column of families by which the table's changeovers are given, or -1.
	Family   int
	expanded bool // the changeovers have been added as columns
	// Operations says how they were gathered by job, if the file had a row for each operation.
	Operations string

	// asWritten are the columns and rows that a question shows, since its answers refer to those.
	asWritten struct {
		columns Columns
		rows    []table.Row
	}
}

// New gives a table's columns their roles.
func New(t *table.Table, options Options) (*Sheet, error) {
	const maxColumns = 1 << 14 // as in a spreadsheet; no problem has nearly that many numbers for a job
	if len(t.Header.Cells) > maxColumns {
		return nil, t.Errorf(t.Header.Line, "%s", textfile.OverLimit("cells for each job", maxColumns))
	}
	s := &Sheet{Table: t, Options: options, Family: -1}
	dropNonJobRows(t)
	s.Columns = profile(t)
	s.asWritten.columns, s.asWritten.rows = s.Columns, t.Rows
	if err := s.settle(); err != nil {
		return nil, s.Question(err)
	}
	return s, nil
}

func (s *Sheet) settle() error {
	if err := s.checkRows(); err != nil {
		return err
	}
	if s.Orientation == table.Unclear {
		return s.Ask(table.AskOrientation, s.Header.Line,
			"the labels do not show whether the rows or the columns are the jobs; "+
				"pass --transpose if each column is a job, or --transpose=false if each row is")
	}
	if err := s.Columns.applyOptions(s.Table, s.Options); err != nil {
		return err
	}
	if err := s.applyWeights(); err != nil {
		return err
	}
	s.Columns.dropImplausibleRoles()
	s.Columns.findNames(s.Table)
	s.Jobs = newJobs(s.Columns, s.Rows)
	s.Matrix = findMatrix(s.Columns, s.Jobs)
	if err := s.Columns.resolveConflicts(s.Table); err != nil {
		return err
	}
	if err := gatherOperations(s); err != nil {
		return err
	}
	return s.findFamily()
}

// checkRows fails if there is no row, or one is longer than the header.
func (s *Sheet) checkRows() error {
	if len(s.Rows) == 0 {
		return s.Errorf(s.Header.Line, "there is no row for a job under the header")
	}
	for _, row := range s.Rows {
		if len(row.Cells) > len(s.Header.Cells) {
			return s.Errorf(row.LineOf(len(s.Header.Cells)),
				"this row has %d cells, but the header names %d; does a cell hold the separator?",
				len(row.Cells), len(s.Header.Cells))
		}
	}
	return nil
}

// Ask returns an error that an option would resolve.
func (s *Sheet) Ask(topic table.Topic, line int, format string, args ...any) error {
	const rowsShown = 50
	cause := &textfile.Error{File: s.Name, Line: line, Cause: fmt.Sprintf(format, args...)}
	question := &table.Question{Cause: cause, Asks: topic}
	for _, column := range s.asWritten.columns {
		guess := table.ColumnGuess{Header: column.Header, Name: column.Reference}
		if column.Ignored {
			guess.Role = "ignore"
		} else if slices.Contains(heading.Choices, column.Role) {
			guess.Role = column.Role.Flag()
		}
		question.Columns = append(question.Columns, guess)
	}
	for _, row := range s.asWritten.rows[:min(rowsShown, len(s.asWritten.rows))] {
		question.Rows = append(question.Rows, row.Cells)
	}
	return question
}

// Question turns any error about the table into a question, since other roles may well resolve it.
func (s *Sheet) Question(err error) error {
	if _, asked := errors.AsType[*table.Question](err); asked {
		return err
	}
	if placed, ok := errors.AsType[*textfile.Error](err); ok {
		return textfile.WithExample(s.Ask(table.AskRoles, placed.Line, "%s", placed.Cause), placed.Example)
	}
	return s.Ask(table.AskRoles, s.Header.Line, "%v", err)
}

// CellErrorf returns an error located at a cell.
func (s *Sheet) CellErrorf(row table.Row, column int, format string, args ...any) error {
	return s.Errorf(row.LineOf(column), "under %s, %s", s.Columns[column].Title(), fmt.Sprintf(format, args...))
}

// recalculate is the advice for a formula without a value. LibreOffice keeps a stored 0 unless it is told to.
const recalculate = "open the file in a spreadsheet, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in " +
	"LibreOffice) and save it"

// Filled returns a cell that must hold a value.
func (s *Sheet) Filled(row table.Row, column int) (string, error) {
	switch cell := row.Cell(column); {
	case cell == "":
		return "", s.Errorf(row.LineOf(column), "the cell under %s is empty", s.Columns[column].Title())
	case cell[0] == '=':
		return "", s.CellErrorf(row, column, "the formula %s has no stored value, or a 0 that was never computed; %s",
			textfile.Quote(cell), recalculate)
	case cell[0] == '#' && table.KindOf(cell) == table.Broken:
		return "", s.CellErrorf(row, column, "a formula has failed with %s; fix it, or pass %s",
			textfile.Quote(cell), s.Columns[column].IgnoreFlag())
	default:
		return cell, nil
	}
}

// NotANumber explains a cell that should have been a number. If its whole column has none, the column
// is more likely to be at fault than the cell.
func (s *Sheet) NotANumber(row table.Row, column int, cause error) error {
	if c := s.Columns[column]; !c.Holds.Has(table.Figures) {
		return s.CellErrorf(row, column, "%v; write numbers there, or pass %s", cause, c.IgnoreFlag())
	}
	if !s.Across && len(row.Filled()) > 1 && !row.Holds(table.Figures) && s.Columns.Has(heading.Due) {
		return s.CellErrorf(row, column, "%v; a second table may follow the jobs only if it is a square of "+
			"changeovers, with the same families across and down", cause)
	}
	return s.CellErrorf(row, column, "%v", cause)
}

// Require returns the column with a role.
func (s *Sheet) Require(role heading.Role) (int, error) {
	column := s.Columns.Find(role)
	if column < 0 {
		return 0, s.Errorf(s.Header.Line, "no column is called %q, or by another of its usual names; "+
			"say which it is with --column %s=NAME", role, role.Flag())
	}
	return column, nil
}

// Refuse fails if a column with one of these roles has any effect, since the problem has no use for
// it and ignoring it would solve a different problem.
func (s *Sheet) Refuse(problem string, roles ...heading.Role) error {
	for _, role := range roles {
		column, neutral := s.Columns.Find(role), "0"
		if role == heading.Weight || role == heading.Size {
			neutral = "1"
		}
		for _, row := range s.Rows {
			if cell := row.Cell(column); !table.MeansCannot(cell) && cell != neutral {
				return s.Errorf(row.LineOf(column), "the %s problem has no %s; pass %s to solve it without, "+
					"or --column to give that column another role", problem, role, s.Columns[column].IgnoreFlag())
			}
		}
		if column >= 0 {
			s.Columns[column].Use = "unused, as it changes nothing"
		}
	}
	return nil
}
