package sheet

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
)

// A Clock reads a table's times, however they are written, as numbers in the unit of its
// processing times, counted from its origin.
type Clock struct {
	sheet    *Sheet
	numbers  *number.Reader
	units    units
	calendar *calendar
}

// NewClock is given the columns of processing times, and the other columns of times that will be
// read. A missing column is -1.
func NewClock(s *Sheet, numbers *number.Reader, work []int, others ...int) (*Clock, error) {
	var lengths, moments []int
	for _, column := range others {
		switch {
		case column < 0:
		case s.Columns[column].Role == heading.Due || s.Columns[column].Role == heading.Release:
			moments = append(moments, column)
		default:
			lengths = append(lengths, column)
		}
	}
	c := &Clock{sheet: s, numbers: numbers}
	var err error
	c.calendar, err = newCalendar(s, moments)
	if err != nil {
		return nil, err
	}
	c.units, err = findUnits(s, work, lengths, moments)
	if err != nil {
		return nil, err
	}
	if c.calendar.isSet() && c.units.result.Length == 0 {
		return nil, c.lacksUnit(s.Columns[work[0]])
	}
	if err := c.checkHours(moments); err != nil {
		return nil, err
	}
	for _, column := range slices.Concat(work, lengths, moments) {
		s.Columns[column].Unit = c.describe(column, slices.Contains(moments, column))
		if s.Columns[column].Role == heading.Due {
			c.calendar.noteDoubtfulDueDates(column)
		}
	}
	return c, nil
}

func (c *Clock) lacksUnit(work Column) error {
	if unit := c.units.result; unit.Name != "" {
		return c.sheet.Errorf(c.sheet.Header.Line, "%s is in %s, which cannot be mapped to dates: give hours, with "+
			"--hours for nights and weekends, or give the due dates in %[2]s too", work.Title(), unit.Name)
	}
	return c.sheet.Ask(table.AskUnit, c.sheet.Header.Line, "the times under %s name no unit, which dates and clock "+
		"times call for; put it in the header, as in \"(h)\", or pass --unit hours, minutes or days", work.Title())
}

func (c *Clock) describe(column int, holdsMoments bool) string {
	switch own := c.sheet.Columns[column]; {
	case own.Format.MinutesSeconds:
		return "m:ss"
	case own.Holds.Has(table.Date):
		return "dates"
	case own.Holds.Has(table.Clock) && holdsMoments:
		return "clock times"
	case own.Holds.Has(table.Clock):
		return "h:mm"
	case c.units.bare[column].Name != "":
		return c.units.bare[column].Name
	default:
		return own.cellUnit.Name
	}
}

// Unit returns the unit of the times which the clock returns.
func (c *Clock) Unit() times.Unit { return c.units.result }

// Origin is the moment of time 0. It has neither a date nor a time if the table has only numbers.
func (c *Clock) Origin() times.Moment { return c.calendar.origin }

// Read returns the time in a cell. A release before the origin is at the origin.
func (c *Clock) Read(row table.Row, column int) (int64, error) {
	cell, err := c.sheet.Filled(row, column)
	if err != nil {
		return 0, err
	}
	own, kind := &c.sheet.Columns[column], number.Duration
	if own.Role == heading.Due {
		kind = number.Date
	}
	var value *big.Rat
	switch bare := c.units.bare[column]; {
	case (own.Role == heading.Due || own.Role == heading.Release) && own.isMoment(cell):
		seconds, nanoseconds, err := c.calendar.since(row, column)
		if err != nil {
			return 0, err
		}
		value = new(big.Rat).Add(big.NewRat(seconds, 1), big.NewRat(nanoseconds, int64(time.Second)))
		if value.Sign() < 0 && own.Role == heading.Release {
			return 0, nil
		}
		value.Mul(value, times.Seconds.In(c.units.result))
	case number.IsTyped(cell) && (bare == c.units.result || bare.Name == ""):
		whole, err := c.numbers.Typed(cell, kind)
		return whole, c.placed(row, column, err)
	case number.IsTyped(cell):
		value, err = c.convert(times.Part{Number: cell, Unit: bare})
	default:
		value, err = c.span(*own, cell)
	}
	if err != nil {
		return 0, c.placed(row, column, err)
	}
	whole, err := c.numbers.Scale(value, kind, cell)
	return whole, c.placed(row, column, err)
}

func (c *Clock) placed(row table.Row, column int, err error) error {
	if err == nil {
		return nil
	}
	return c.sheet.NotANumber(row, column, err)
}

func (c *Clock) span(column Column, cell string) (*big.Rat, error) {
	span, ok := times.ParseSpan(cell)
	switch unit := column.Format.Unit; {
	case !ok && (column.Role == heading.Due || column.Role == heading.Release):
		return nil, fmt.Errorf("%s is not a number, nor a date such as 2026-03-16 14:30", textfile.Quote(cell))
	case !ok:
		return nil, fmt.Errorf("%s is not a number", textfile.Quote(cell))
	case column.Format.MinutesSeconds && c.sheet.Sheet == "" && span.Seconds && len(span.Parts) == 2 &&
		strings.Trim(span.Parts[0].Number, "0") != "":
		// A spreadsheet takes a typed 25:30 for hours and minutes, and exports it as 25:30:00.
		return nil, fmt.Errorf("%s could be h:mm:ss, or m:ss to which a spreadsheet added :00; write it as m:ss",
			textfile.Quote(cell))
	case column.Format.MinutesSeconds:
		span = span.AsMinutesAndSeconds()
	case span.Colons && c.sheet.Sheet == "" && len(cell) <= len("59:59") &&
		(unit == times.Minutes || unit == times.Seconds):
		return nil, fmt.Errorf("%s could be h:mm or m:ss; put one of those in the header, in place of %s",
			textfile.Quote(cell), unit.Name)
	}
	total := new(big.Rat)
	for _, part := range span.Parts {
		value, err := c.convert(part)
		if err != nil {
			return nil, err
		}
		total.Add(total, value)
	}
	if span.Negative {
		total.Neg(total)
	}
	return total, nil
}

func (c *Clock) convert(part times.Part) (*big.Rat, error) {
	value, err := c.numbers.Exact(part.Number)
	if err != nil {
		return nil, err
	}
	if c.hasUnclearLength(part.Unit) {
		return nil, errors.New(dayIsUnclear)
	}
	ratio := part.Unit.In(c.units.result)
	if ratio == nil {
		return nil, fmt.Errorf("%s cannot be turned into %s; give all times in one unit",
			part.Unit.Name, c.units.result.Name)
	}
	return value.Mul(value, ratio), nil
}
