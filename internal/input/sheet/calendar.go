package sheet

import (
	"errors"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
)

// A calendar converts a table's dates and clock times to offsets from its origin.
type calendar struct {
	sheet *Sheet
	order times.Order
	zone  *time.Location // for the cells that name none: the origin's, or the first that a cell names
	// origin is where time 0 lies. It has neither a date nor a time if the table has only numbers.
	origin times.Moment
	parsed map[string]times.Moment // a cache, as each cell is read several times
}

func (c *calendar) isSet() bool { return c.origin.HasDate || c.origin.HasTime }

// isMoment distinguishes a date or a clock time from a length of time, in a column of releases or due
// dates.
func (c Column) isMoment(cell string) bool {
	if !c.Holds.Has(table.Date|table.Clock) || c.Format.MinutesSeconds {
		return false
	}
	if c.Holds == table.Date {
		return !table.MeansCannot(cell)
	}
	moment, _ := times.LooksLikeMoment(cell)
	return moment
}

// newCalendar looks at the columns of moments, which are the releases and due dates.
func newCalendar(s *Sheet, moments []int) (*calendar, error) {
	c := &calendar{sheet: s, order: s.Options.Order, zone: time.UTC, parsed: map[string]times.Moment{}}
	for _, column := range moments {
		own := &s.Columns[column]
		if own.Holds&^table.Cannot == table.Number && own.Format.Unit.Name == "" && holdsCompactDates(s.Rows, column) {
			own.Holds = table.Date
			s.Notef("the numbers under %s were read as dates, year first; put a unit in the header if they are not",
				own.Title())
		}
	}
	if err := c.findOrder(moments); err != nil {
		return nil, err
	}
	if err := c.findOrigin(moments); err != nil {
		return nil, err
	}
	return c, nil
}

// findOrder lets any one date such as 25/03/2026, or a header's dd/mm/yyyy, decide the order for all.
func (c *calendar) findOrder(moments []int) error {
	s, witness := c.sheet, ""
	for _, column := range moments {
		if c.order == "" {
			c.order, witness = s.Columns[column].Format.Order, s.Columns[column].Header
		}
	}
	for _, column := range moments {
		for i := 0; i < len(s.Rows) && s.Columns[column].Holds.Has(table.Date); i++ {
			cell := s.Rows[i].Cell(column)
			shown := times.OrderShown(cell)
			switch {
			case shown == "" || shown == c.order:
			case c.order == "":
				c.order, witness = shown, cell
			case s.Options.Order != "":
				return s.CellErrorf(s.Rows[i], column, "%s does not fit --date-order %s", textfile.Quote(cell), c.order)
			default:
				return s.CellErrorf(s.Rows[i], column, "%s has its day and month the other way round from %s",
					textfile.Quote(cell), textfile.Quote(witness))
			}
		}
	}
	return nil
}

func (c *calendar) parse(row table.Row, column int) (times.Moment, error) {
	cell := row.Cell(column)
	if moment, seen := c.parsed[cell]; seen {
		return moment, nil
	}
	moment, err := times.ParseMoment(cell, c.order)
	switch {
	case errors.Is(err, times.ErrDayOrMonth):
		return moment, c.sheet.Ask(table.AskDateOrder, row.LineOf(column),
			"under %s, %s %v, and no other date shows which; pass --date-order dmy or mdy",
			c.sheet.Columns[column].Title(), textfile.Quote(cell), err)
	case err != nil:
		return moment, c.sheet.CellErrorf(row, column, "%s %v", textfile.Quote(cell), err)
	}
	c.parsed[cell] = moment
	return moment, nil
}

// A survey is what the columns of moments hold.
type survey struct {
	dates, clocks, lengths bool
	earliestRelease        *times.Moment
}

func (c *calendar) survey(moments []int) (found survey, err error) {
	for _, column := range moments {
		own := c.sheet.Columns[column]
		found.lengths = found.lengths || own.Holds.Has(table.Span) || own.bareTimes && own.Holds.Has(table.Number)
		for _, row := range c.sheet.Rows {
			if !own.isMoment(row.Cell(column)) {
				continue
			}
			moment, err := c.parse(row, column)
			if err != nil {
				return found, err
			}
			if moment.Zoned && c.zone == time.UTC {
				c.zone = moment.Time.Location()
			}
			found.dates, found.clocks = found.dates || moment.HasDate, found.clocks || !moment.HasDate
			if own.Role == heading.Release &&
				(found.earliestRelease == nil || moment.Time.Before(found.earliestRelease.Time)) {
				found.earliestRelease = &moment
			}
		}
	}
	return found, nil
}

// findOrigin takes --origin, or else the earliest release.
func (c *calendar) findOrigin(moments []int) error {
	s := c.sheet
	found, err := c.survey(moments)
	if err != nil {
		return err
	}
	example := "2026-03-16, or '2026-03-16 08:00'"
	if !found.dates {
		example = "8:00, or 0:00 if these are lengths of time"
	}
	ask := func(cause string) error {
		return s.Ask(table.AskOrigin, s.Header.Line, "%s; pass --origin with when work can begin, such as %s",
			cause, example)
	}
	switch {
	case s.Options.Origin != "":
		c.origin, err = times.ParseMoment(s.Options.Origin, c.order)
		if err != nil {
			return s.Ask(table.AskOrigin, 0, "--origin %s %v", textfile.Quote(s.Options.Origin), err)
		}
	case !found.dates && !found.clocks:
		return nil
	case found.lengths:
		return ask("some of the releases and due dates are dates or clock times, and others count from the start")
	case found.earliestRelease == nil:
		return ask("the due dates are dates or clock times, and no release says when time starts")
	case found.dates && found.clocks:
		return ask("some of the releases and due dates have a date, and others only a clock time")
	default:
		c.origin = *found.earliestRelease
	}
	if found.dates && !c.origin.HasDate {
		if found.clocks || found.earliestRelease == nil || !found.earliestRelease.HasDate {
			return ask("the table has dates, and --origin has none")
		}
		c.origin = onDayOf(*found.earliestRelease, c.origin)
	}
	if c.origin.Zoned {
		c.zone = c.origin.Time.Location()
	} else if c.origin.HasDate {
		c.origin.Time = times.InZone(c.origin.Time, c.zone)
	}
	return nil
}

// onDayOf combines a clock time with the date of day.
func onDayOf(day, clock times.Moment) times.Moment {
	year, month, date := day.Time.Date()
	day.Time = time.Date(year, month, date, 0, 0, 0, 0, day.Time.Location()).Add(clock.Time.Sub(time.Time{}))
	return day
}

// since returns the working time from the origin to a cell's moment, in whole seconds and nanoseconds.
// A due date with no time of day means the end of that day.
func (c *calendar) since(row table.Row, column int) (seconds, nanoseconds int64, err error) {
	moment, err := c.parse(row, column)
	switch {
	case err != nil:
		return 0, 0, err
	case !moment.HasDate && c.origin.HasDate:
		moment = onDayOf(c.origin, moment)
	case moment.HasDate && !moment.Zoned:
		moment.Time = times.InZone(moment.Time, c.zone)
	}
	if !moment.HasTime && c.sheet.Columns[column].Role == heading.Due {
		moment.Time = moment.Time.AddDate(0, 0, 1)
	}
	origin := c.origin.Time
	seconds = c.sheet.Options.Hours.Between(origin, moment.Time)
	return seconds, int64(moment.Time.Nanosecond() - origin.Nanosecond()), nil
}

// noteDoubtfulDueDates warns of due dates that may well mean something other than they say.
func (c *calendar) noteDoubtfulDueDates(column int) {
	s, own := c.sheet, c.sheet.Columns[column]
	every := func(test func(row table.Row) bool) bool {
		return !slices.ContainsFunc(s.Rows, func(row table.Row) bool { return !test(row) })
	}
	const halfDay = 12 * 60 * 60
	switch {
	case own.Holds == table.Date && every(func(row table.Row) bool {
		moment, _ := c.parse(row, column)
		return moment.HasTime && moment.Time.Hour()+moment.Time.Minute() == 0
	}):
		s.Notef("every due date under %s is at 00:00, which is the start of its day; "+
			"leave the time out if the end of the day is meant", own.Title())
	case own.Holds == table.Clock && c.isSet() && !every(func(row table.Row) bool {
		due, _, _ := c.since(row, column)
		release, _, _ := c.since(row, max(0, s.Columns.Find(heading.Release)))
		return due > max(0, release)-halfDay
	}):
		s.Notef("a clock time under %s is over 12 hours before work can begin, and was taken to be on the same day; "+
			"for the next day write a date, or 26:00 for 2:00", own.Title())
	case own.Holds == table.Number && every(func(row table.Row) bool {
		// A spreadsheet counts the days of 2009 to 2064 with these numbers.
		due, _ := approximately(row.Cell(column))
		work, _ := approximately(row.Cell(s.Columns.Find(heading.Processing)))
		return due > 40_000 && due < 60_000 && work*float64(len(s.Rows)) < due/10
	}):
		s.Notef("the numbers under %s look like a spreadsheet's dates, and were read as plain numbers; "+
			"if they are dates, format them as dates and pass --origin", own.Title())
	}
}
