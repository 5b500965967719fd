package models

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/hours"
)

// A Timeline maps an instance's numbers to real time. With the zero value they are just numbers.
type Timeline struct {
	Unit   string        // of the numbers that the user sees: "hours"; empty if the file names none
	Length time.Duration // of one Unit; 0 if it has no fixed length, like a shift
	Style  TimeStyle
	// Origin is the moment of time 0, unless the style is NumberedTimes. With ClockTimes it
	// is on the first day of the year 1.
	Origin time.Time
	// Hours, if not nil, are the working hours. The numbers then count working time from Origin.
	Hours *hours.Calendar
}

// A TimeStyle is the way in which a file gives moments.
type TimeStyle int

// The styles.
const (
	NumberedTimes TimeStyle = iota // 18
	ClockTimes                     // 12:30
	CalendarTimes                  // 2026-03-16 12:30
)

const (
	secondsInDay = 24 * 60 * 60
	// maxSecond is some thousands of years away. A later moment is shown only as a number.
	maxSecond = 2e11
)

// stepSeconds is the length of the instance's integer step of time.
func (l Labels) stepSeconds() float64 { return l.Timeline.Length.Seconds() / float64(l.Time.Scale()) }

// date returns a moment as a date, to the second, if the timeline has dates. Where work stops at that
// moment, starting chooses the next opening time over the closing time.
func (l Labels) date(moment int64, starting bool) (time.Time, bool) {
	seconds := math.Round(float64(moment) * l.stepSeconds())
	if l.Timeline.Style == NumberedTimes || l.Timeline.Length == 0 || math.Abs(seconds) > maxSecond {
		return time.Time{}, false
	}
	if starting {
		return l.Timeline.Hours.Start(l.Timeline.Origin, int64(seconds)), true
	}
	return l.Timeline.Hours.End(l.Timeline.Origin, int64(seconds)), true
}

func clockTime(date time.Time) string {
	if date.Second() != 0 {
		return date.Format("15:04:05")
	}
	return date.Format("15:04")
}

// When writes a moment of a schedule as the user's file would: 18, 12:30 or 2026-03-16 12:30.
// A clock time on a later day than the first says so: 01:30 +1d.
func (l Labels) When(moment int64) string { return l.when(moment, moment == 0) }

// WhenStarting is [Labels.When] for the start of some work. With working hours, the moment at which
// one job ends in the evening is that at which the next starts in the morning.
func (l Labels) WhenStarting(moment int64) string { return l.when(moment, true) }

// WhenDue is [Labels.When] for a due date. One that passed before work starts is the closing time before it.
func (l Labels) WhenDue(moment int64) string { return l.when(moment, false) }

func (l Labels) when(moment int64, starting bool) string {
	date, ok := l.date(moment, starting)
	switch {
	case !ok:
		return l.Time.Plain(moment)
	case l.Timeline.Style == CalendarTimes:
		return date.Format("2006-01-02 ") + clockTime(date)
	}
	days := int(math.Floor(float64(date.Unix()-time.Time{}.Unix()) / secondsInDay))
	if days != 0 {
		return fmt.Sprintf("%s %+dd", clockTime(date), days)
	}
	return clockTime(date)
}

// A Tick is a labelled moment on a chart's time axis.
type Tick struct {
	At    int64
	Label string
}

// Ticks returns at most maxTicks ticks from 0 to end, at round numbers, hours or days. The labels of
// dates are short: 12:30, or Mar 17 at midnight.
func (l Labels) Ticks(end int64, maxTicks int) []Tick {
	maxTicks = max(maxTicks, 1)
	if _, ok := l.date(end, false); ok && l.Timeline.Hours != nil {
		return l.workingTicks(end, maxTicks)
	} else if ok {
		return l.dateTicks(end, maxTicks)
	}
	// Thirds of an hour are not round numbers, so then the ticks are whole units apart.
	scale, step := l.Time.Scale(), int64(1)
	if math.Pow10(int(math.Round(math.Log10(float64(scale))))) != float64(scale) {
		step = scale
	}
	step = tickStep(step, end, maxTicks)
	var ticks []Tick
	for i := range end/step + 1 {
		ticks = append(ticks, Tick{i * step, l.Time.Plain(i * step)})
	}
	return ticks
}

// tickStep returns the smallest round multiple of unit that gives at most maxTicks ticks from 0 to end.
func tickStep(unit, end int64, maxTicks int) int64 {
	end = min(end, math.MaxInt64/5) // so that rounding up cannot overflow
	return unit * int64(format.RoundStep(float64(end/unit/int64(maxTicks)+1)))
}

// roundSpans are the distances between ticks up to a week, in seconds.
var roundSpans = []int64{
	1, 2, 5, 10, 15, 30, 60, 2 * 60, 5 * 60, 10 * 60, 15 * 60, 30 * 60,
	3600, 2 * 3600, 3 * 3600, 6 * 3600, 12 * 3600, secondsInDay, 2 * secondsInDay, 7 * secondsInDay,
}

func (l Labels) dateTicks(end int64, maxTicks int) []Tick {
	step := l.stepSeconds()
	length := int64(float64(end) * step)
	span := tickStep(7*secondsInDay, length, maxTicks)
	for _, round := range roundSpans {
		if length/round < int64(maxTicks) && isWhole(float64(round)/step) {
			span = round
			break
		}
	}
	hour, minute, second := l.Timeline.Origin.Clock()
	period := min(span, secondsInDay)
	first := (period - int64(hour*3600+minute*60+second)%period) % period
	if first > length || !isWhole(float64(first)/step) {
		first = 0 // no round time falls on a step, so the ticks count from the origin
	}
	var ticks []Tick
	for at := first; at <= length; at += span {
		moment := int64(math.Round(float64(at) / step))
		date, _ := l.date(moment, true)
		label := clockTime(date)
		if l.Timeline.Style == CalendarTimes && (span >= secondsInDay || label == "00:00") {
			label = date.Format("Jan 2")
		} else if span >= secondsInDay {
			label = l.When(moment)
		}
		ticks = append(ticks, Tick{moment, label})
	}
	return ticks
}

// workingTicks marks the starts of working days, or round clock times if there are only a few days.
func (l Labels) workingTicks(end int64, maxTicks int) (ticks []Tick) {
	first, _ := l.date(0, true)
	step, spacing := l.stepSeconds(), end/int64(maxTicks)+1
	span := int64(secondsInDay)
	if last, _ := l.date(end, false); l.Timeline.Style == ClockTimes || last.Sub(first) < 48*time.Hour {
		at, _ := slices.BinarySearch(roundSpans, min(int64(float64(spacing)*step), span))
		span = roundSpans[at]
	}
	lastDay := 0
	for moment := int64(0); moment <= end; moment += spacing {
		// The next round time is found from the last moment of work before this one.
		date, _ := l.date(moment, false)
		hour, minute, second := date.Clock()
		date = date.Add(time.Duration((span-int64(hour*3600+minute*60+second)%span)%span) * time.Second)
		moment = max(moment, int64(math.Round(float64(l.Timeline.Hours.Between(first, date))/step)))
		date, _ = l.date(moment, true)
		label := clockTime(date)
		if l.Timeline.Style == CalendarTimes && (span == secondsInDay || lastDay != 0 && lastDay != date.YearDay()) {
			label = date.Format("Jan 2")
		}
		if lastDay = date.YearDay(); moment < end {
			ticks = append(ticks, Tick{moment, label})
		}
	}
	return ticks
}

func isWhole(x float64) bool { return math.Abs(x-math.Round(x)) < 1e-6 }
