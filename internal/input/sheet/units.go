package sheet

import (
	"slices"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
)

// units say what a table's times are measured in.
type units struct {
	result times.Unit   // that of the processing times
	bare   []times.Unit // by column: the unit of a number that names none
}

// ownUnit is the unit that a column's header or cells name. Lengths of time in h:mm are minutes.
func (c Column) ownUnit(holdsLengths bool) times.Unit {
	switch {
	case c.Format.MinutesSeconds:
		return times.Seconds
	case c.Holds.Has(table.Clock) && holdsLengths:
		return times.Minutes
	case c.Format.Unit.Name != "":
		return c.Format.Unit
	}
	return c.cellUnit
}

// findUnits determines the units of the columns of processing times, of other lengths of time, and of
// moments. A bare number takes its header's unit, or --unit, or the only unit in the table.
func findUnits(s *Sheet, work, lengths, moments []int) (units, error) {
	u := units{bare: make([]times.Unit, len(s.Columns))}
	all := slices.Concat(work, lengths, moments)
	var named []times.Unit
	colons := false // 1:30 beside a bare 90 does not say whether that is minutes or hours
	for _, column := range all {
		c := s.Columns[column]
		colons = colons || c.Holds.Has(table.Clock) && !slices.Contains(moments, column)
		for _, unit := range []times.Unit{c.Format.Unit, c.cellUnit} {
			if unit.Name != "" && !slices.Contains(named, unit) && c.Holds.Has(table.Number|table.Span) {
				named = append(named, unit)
			}
		}
	}
	fallback, settled := s.Options.Unit, s.Options.Unit.Name != "" || len(named) <= 1 && !colons
	if fallback.Name == "" && len(named) == 1 {
		fallback = named[0]
	}
	if err := checkFormatUnits(s, all, len(named) > 0 || colons); err != nil {
		return u, err
	}
	needed := false
	for _, column := range all {
		c := s.Columns[column]
		u.bare[column] = c.Format.Unit
		if c.Format.Unit.Name != "" || !c.Holds.Has(table.Number) {
			continue
		}
		u.bare[column], needed = fallback, true
		mixed := c.Holds.Has(table.Span|table.Clock) && s.Options.Unit.Name == ""
		if c.bareTimes && (!settled || mixed) {
			return u, askUnit(s, c)
		}
	}
	if !needed && s.Options.Unit.Name != "" {
		s.Notef("--unit does nothing here, since every time names its own unit")
	}
	for _, column := range work {
		own := s.Columns[column].ownUnit(true)
		if own.Name == "" {
			own = u.bare[column]
		}
		u.result = times.Finer(u.result, own)
	}
	return u, checkRemarks(s, all)
}

func askUnit(s *Sheet, c Column) error {
	return s.Ask(table.AskUnit, s.Header.Line, "the numbers under %s name no unit, and other times do; "+
		"put it in the header, as in \"(h)\", or pass --unit hours, minutes or days", c.Title())
}

// checkFormatUnits asks about a word in a number format that is no unit we know, unless it is the only
// unit in the table. A header's unit or --unit says what it means.
func checkFormatUnits(s *Sheet, columns []int, otherUnits bool) error {
	var unknown []string
	var first Column
	bare := false
	for _, column := range columns {
		c := s.Columns[column]
		if c.Format.Unit.Name == "" && s.Options.Unit.Name == "" || len(c.formatUnits) > 1 {
			if unknown == nil {
				first = c
			}
			unknown, bare = append(unknown, c.formatUnits...), bare || c.formatUnits == nil && c.bareTimes
		}
	}
	switch {
	case unknown == nil:
	case len(first.formatUnits) > 1:
		return s.Errorf(s.Header.Line, "the number formats under %s show both %s and %s, which are not units that "+
			"fathom knows; give the column one unit", first.Title(),
			textfile.Quote(unknown[0]), textfile.Quote(unknown[1]))
	case otherUnits || len(slices.Compact(unknown)) > 1:
		return s.Ask(table.AskUnit, s.Header.Line, "the number format under %s shows %s, which is not a unit that "+
			"fathom knows; put the unit in the header, as in \"(days)\", or pass --unit",
			first.Title(), textfile.Quote(first.formatUnits[0]))
	case bare:
		s.Notef("the number format under %s shows %s, which is not a unit that fathom knows, so all times were "+
			"taken to be in one unit; put the units in the header if they differ",
			first.Title(), textfile.Quote(first.formatUnits[0]))
	}
	return nil
}

// checkRemarks rejects columns that may be in different units which we do not know.
func checkRemarks(s *Sheet, columns []int) error {
	first := ""
	for _, column := range columns {
		c := s.Columns[column]
		own := c.Format.Unit.Name + c.Format.Remark
		if own == "" || !c.Holds.Has(table.Number) || c.isNamedResource() || s.Options.Unit.Name != "" {
			continue
		}
		isKnown := func(name string) bool { _, ok := times.UnitNamed(name); return ok }
		if first == "" {
			first = own
		} else if own != first && (!isKnown(own) || !isKnown(first)) {
			return s.Ask(table.AskUnit, s.Header.Line, "%s may be in another unit than the times before it; "+
				"write units as (h), (min) or (days), or pass --unit for those that fathom does not know", c.Title())
		}
	}
	return nil
}
