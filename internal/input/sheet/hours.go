package sheet

import (
	"time"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/times"
)

// dayIsUnclear is why working hours cannot be combined with a length of time in days or weeks.
const dayIsUnclear = "with --hours or --closed, a day could be 24 hours of work or one working day; " +
	"give the times in hours"

// hasUnclearLength reports whether working hours leave the length of a unit open.
func (c *Clock) hasUnclearLength(unit times.Unit) bool {
	return c.sheet.Options.Hours != nil && unit.Length > time.Hour
}

// checkHours rejects a table whose times cannot be placed in the working hours.
func (c *Clock) checkHours(moments []int) error {
	s, origin := c.sheet, c.calendar.origin
	switch {
	case s.Options.Hours == nil:
		return nil
	case !c.calendar.isSet(), !origin.HasDate && s.Options.Hours.NeedsDates():
		return s.Ask(table.AskOrigin, s.Header.Line, "working hours need a date; pass --origin with when work "+
			"can begin, such as '2026-03-16 08:00'")
	case c.hasUnclearLength(c.units.result):
		return s.Errorf(s.Header.Line, "the times are in %s, and %s", c.units.result.Name, dayIsUnclear)
	}
	for _, column := range moments {
		if own := s.Columns[column]; own.Holds.Has(table.Number | table.Span) {
			s.Notef("the numbers under %s count working time from the origin; give dates if they count real time",
				own.Title())
		}
	}
	return nil
}
