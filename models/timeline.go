package models

import "time"

// A Timeline ties an instance's numbers to real time. With the zero value they are just numbers.
type Timeline struct {
	Unit   string        // of the numbers that the user sees: "hours"; empty if the file names none
	Length time.Duration // of one Unit
	Style  TimeStyle
	Origin time.Time // the moment of time 0, unless the style is NumberedTimes
}

// A TimeStyle is the way in which a file gives moments.
type TimeStyle int

// The styles.
const (
	NumberedTimes TimeStyle = iota // 18
	ClockTimes                     // 12:30
	CalendarTimes                  // 2026-03-16 12:30
)

// When writes a moment of a schedule as the user's file would.
func (l Labels) When(moment int64) string { return l.Time.Plain(moment) }

// A Tick is a labelled moment on a chart's time axis.
type Tick struct {
	At    int64
	Label string
}

// Ticks returns at most so many ticks from 0 to end, at round numbers, hours or days.
func (l Labels) Ticks(end int64, most int) []Tick {
	step := int64(1)
	for i := 0; end/step >= int64(max(most, 1)); i++ {
		step = step * []int64{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10 and so on
	}
	var ticks []Tick
	for at := int64(0); at <= end; at += step {
		ticks = append(ticks, Tick{at, l.When(at)})
	}
	return ticks
}
