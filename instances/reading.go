package instances

import (
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/models"
)

// A reading is one pass over a file. See [number.Reader] for why there may be several.
type reading struct {
	Options
	file    *textfile.File // with this pass's notes
	numbers *number.Reader
	layout  string // for the account
}

// readExactly repeats a reading until its scales are fine enough for all of the file's numbers.
func readExactly(
	file *textfile.File, options Options, read func(*reading) (models.Instance, error),
) (models.Instance, error) {
	numbers := number.NewReader()
	for {
		instance, err := read(&reading{Options: options, file: file.Fork(), numbers: numbers})
		if !numbers.Again() {
			return instance, err
		}
	}
}

// finish completes an instance's labels, once all of its numbers have been read.
func (r *reading) finish(labels models.Labels) models.Labels {
	noted := r.file.Fork()
	r.numbers.AddNotes(noted)
	labels.Time, labels.Weight = r.numbers.Places()
	labels.Account.Layout, labels.Account.Notes = r.layout, noted.Notes
	return labels
}

// json returns the reader of a JSON number of that kind.
func (r *reading) json(kind number.Kind) func(jsontree.Value) (int64, error) {
	return func(v jsontree.Value) (int64, error) {
		return v.Number(func(text string) (int64, error) { return r.numbers.Plain(text, kind) })
	}
}

// oneWeight is the weight of a job that is given none.
func (r *reading) oneWeight() int64 { return r.numbers.One(number.Weight) }

// applyTableOptions handles table options for a file that is not a table. A unit and an origin still
// give its numbers a meaning, where it has none of its own, and the other options get a warning.
func (r *reading) applyTableOptions(own models.Timeline) models.Timeline {
	t, timeline := r.table(), own
	for _, option := range []struct {
		flag  string
		given bool
	}{
		{"column", len(t.Columns) > 0}, {"ignore", len(t.Ignore) > 0}, {"transpose", t.Transpose != nil},
		{"unit", t.Unit != "" && own.Unit != ""}, {"date-order", t.DateOrder != "" && t.Origin == ""},
		{"weights", t.Weights != ""},
	} {
		if option.given {
			r.file.Notef("--%s does nothing for this file", option.flag)
		}
	}
	if unit, ok := times.UnitNamed(t.Unit); ok && own.Unit == "" {
		timeline.Unit, timeline.Length = unit.Name, unit.Length
	}
	origin, err := times.ParseMoment(t.Origin, times.Order(t.DateOrder))
	switch {
	case t.Origin == "":
	case err != nil:
		r.file.Notef("--origin does nothing, since %s %v", textfile.Quote(t.Origin), err)
	case own.Hours != nil:
		r.file.Notef("--origin does nothing, since the file's times were counted in its own working hours")
	case timeline.Length == 0:
		r.file.Notef("--origin does nothing, since the times have no unit; pass --unit too")
	default:
		timeline = newTimeline(times.Unit{Name: timeline.Unit, Length: timeline.Length}, origin)
	}
	return r.applyHours(own, timeline)
}

func newTimeline(unit times.Unit, origin times.Moment) models.Timeline {
	timeline := models.Timeline{Unit: unit.Name, Length: unit.Length, Origin: origin.Time}
	switch {
	case origin.HasDate:
		timeline.Style = models.CalendarTimes
	case origin.HasTime:
		timeline.Style = models.ClockTimes
	}
	return timeline
}
