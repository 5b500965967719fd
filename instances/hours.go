package instances

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/format/hours"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/models"
)

// workingHours returns the calendar that Hours and Closed describe, or nil if both are empty.
func (t TableOptions) workingHours() (*hours.Calendar, error) {
	var closed []time.Time
	for _, list := range t.Closed {
		items := strings.Split(list, ",")
		if moment, _ := times.LooksLikeMoment(list); moment { // as "Dec 25, 2026" is
			items = []string{list}
		}
		for _, item := range items {
			moment, err := times.ParseMoment(strings.TrimSpace(item), times.Order(t.DateOrder))
			if err != nil || moment.HasTime {
				return nil, fmt.Errorf("the closed date %s is not a date such as 2026-12-25", textfile.Quote(item))
			}
			closed = append(closed, moment.Time)
		}
	}
	calendar, err := hours.New(t.Hours, closed)
	if err != nil {
		return nil, fmt.Errorf("in the working hours, %w", err)
	}
	return calendar, nil
}

// whyNoHours says why a timeline cannot have the working hours, or returns "".
func whyNoHours(timeline models.Timeline, calendar *hours.Calendar) string {
	switch {
	case calendar == nil:
	case timeline.Style == models.NumberedTimes, timeline.Style == models.ClockTimes && calendar.NeedsDates():
		return "working hours need an origin with a date"
	case timeline.Length > time.Hour:
		return "working hours need times in hours, minutes or seconds"
	}
	return ""
}

// readHoursJSON adds the fields "hours" and "closed" to a timeline.
func readHoursJSON(root *jsontree.Object, timeline models.Timeline) (models.Timeline, error) {
	texts := func(v jsontree.Value) ([]string, error) { return jsontree.Each(v, jsontree.Value.Text) }
	open, openErr := jsontree.Default(root, "hours", nil, texts)
	closed, closedErr := jsontree.Default(root, "closed", nil, texts)
	if err := cmp.Or(openErr, closedErr); err != nil {
		return timeline, err
	}
	calendar, err := TableOptions{Hours: open, Closed: closed}.workingHours()
	if err != nil {
		return timeline, root.Errorf("%v", err)
	}
	if why := whyNoHours(timeline, calendar); why != "" {
		return timeline, root.Errorf("%s", why)
	}
	timeline.Hours = calendar
	return timeline, nil
}

// applyHours gives the options' working hours to a file that is not a table. If it has an origin of its
// own, its numbers were counted from dates without those hours, and would now mean other dates.
func (r *reading) applyHours(own, timeline models.Timeline) models.Timeline {
	calendar, _ := r.table().workingHours() // the options have been checked
	why := whyNoHours(timeline, calendar)
	if own.Style != models.NumberedTimes {
		why = "this file's dates are already numbers; use them with the table that it was converted from"
	}
	switch {
	case calendar == nil:
	case why != "":
		r.file.Notef("--hours and --closed do nothing, since %s", why)
	default:
		timeline.Hours = calendar
	}
	return timeline
}
