package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
)

// A Column is what is known of one of a table's columns.
type Column struct {
	Header string
	// Reference is how an option names the column: by its header, or as "#3" if that is empty or repeated.
	Reference string
	Role      heading.Role
	Fit       heading.Fit
	Format    heading.Format
	Holds     table.Kind
	Hidden    bool
	Ignored   bool

	// Use and Unit say what it was read as. Use is empty until a reader takes it.
	Use, Unit string

	cellUnit  times.Unit // the finest that its cells name
	bareTimes bool       // it has a number other than 0 that names no unit
	counting  bool       // it holds 1, 2, 3 and so on, from some start
	timeLike  bool       // its name mentions time, as "cutting time" does

	// These come from a workbook's cells.
	sheet             string   // that its cells were copied from, if that is not the table's
	formatUnits       []string // the words that number formats write, which are no units we know
	zeroFormulaLine   int      // of the first formula that holds 0 and may not have been computed
	uncheckedZeroLine int      // of the first that holds 0 among formulas that were computed
}

// Title names the column in a message.
func (c Column) Title() string {
	if c.Header == "" {
		return "column " + c.Reference
	}
	if c.sheet != "" {
		return textfile.Quote(c.Header) + " on the sheet " + textfile.Quote(c.sheet)
	}
	return textfile.Quote(c.Header)
}

// IgnoreFlag returns the flag that ignores the column.
func (c Column) IgnoreFlag() string { return "--ignore " + textfile.ShellWord(c.Reference) }

// RoleFlag is the flag that gives the column a role.
func (c Column) RoleFlag(role heading.Role) string {
	return "--column " + textfile.ShellWord(role.Flag()+"="+c.Reference)
}

// isFree is true for a column that neither its name nor the user has given a role.
func (c Column) isFree() bool { return c.Role == heading.Unknown && !c.Ignored }

// profile reads the header, and sees what kinds of cell each column holds.
func profile(t *table.Table) Columns {
	roles, fits := heading.Roles(t.Header.Cells)
	seen := map[string]int{}
	for _, header := range t.Header.Cells {
		seen[header]++
	}
	columns := make(Columns, len(t.Header.Cells))
	for i, header := range t.Header.Cells {
		c := &columns[i]
		*c = Column{Header: header, Reference: header, Role: roles[i], Fit: fits[i]}
		if header == "" || seen[header] > 1 || strings.ContainsAny(header, "\n\t") {
			c.Reference = fmt.Sprint("#", i+1)
		}
		c.Hidden, c.timeLike = i < len(t.Hidden) && t.Hidden[i], c.Role == heading.Processing
		if heading.IsAge(t.Units.Cell(i)) {
			c.Role, c.Fit = heading.Unknown, heading.None
		}
		c.readFormat(t.Units.Cell(i))
		c.scan(t.Rows, i)
	}
	return columns
}

func (c *Column) readFormat(unitCell string) {
	c.Format = heading.FormatOf(c.Header, c.Role)
	if format, ok := heading.ParseFormat(unitCell); ok {
		c.Format = format
	} else if !table.MeansCannot(unitCell) && c.Format.Unit.Name == "" {
		c.Format.Remark = heading.Key(unitCell)
	}
}

func (c *Column) scan(rows []table.Row, column int) {
	if len(rows) == 0 {
		return
	}
	first, err := strconv.Atoi(rows[0].Cell(column))
	c.counting = err == nil
	for i, row := range rows {
		cell := row.Cell(column)
		kind := table.KindOf(cell)
		c.Holds |= kind
		c.counting = c.counting && cell == strconv.Itoa(first+i)
		c.bareTimes = c.bareTimes || kind == table.Number && strings.Trim(cell, "0.,") != ""
		doubt := row.Doubt(column)
		if doubt.Unit != "" && len(c.formatUnits) < 2 && !slices.Contains(c.formatUnits, doubt.Unit) {
			c.formatUnits = append(c.formatUnits, doubt.Unit)
		}
		if doubt.ZeroFormula && c.zeroFormulaLine == 0 {
			c.zeroFormulaLine = row.LineOf(column)
		}
		if doubt.UncheckedZero && c.uncheckedZeroLine == 0 {
			c.uncheckedZeroLine = row.LineOf(column)
		}
		if kind == table.Span {
			span, _ := times.ParseSpan(cell)
			c.cellUnit = times.Finer(c.cellUnit, span.Unit())
		}
	}
}

// holdsCompactDates is true for a column of numbers such as 20260316.
func holdsCompactDates(rows []table.Row, column int) bool {
	return !slices.ContainsFunc(rows, func(row table.Row) bool {
		cell := row.Cell(column)
		if table.MeansCannot(cell) {
			return false
		}
		_, err := times.ParseMoment(cell, "")
		return !number.IsDigits(cell) || err != nil
	})
}
