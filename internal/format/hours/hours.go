// Package hours converts between real time and working time, which stops outside a week's working
// hours and on closed dates. Readers and writers use it, so that a solver sees one unbroken time axis.
package hours

import (
	"slices"
	"sort"
	"time"
)

const (
	day  = 24 * 60 * 60
	week = 7 * day
	// horizon is how far from its origin a calendar looks for a moment: some thousands of years.
	horizon = 2e11
)

// A Calendar says when work runs. Its times are those of the wall clock, to the second. A nil
// calendar never stops.
type Calendar struct {
	// Hours and Closed are the texts that describe it, the second as dates such as 2026-12-25.
	Hours, Closed []string

	periods []period // of a week from Monday; sorted and disjoint
	closed  []int64  // the start of each closed date, sorted
	lost    []int64  // lost[i] is the working time of the first i closed dates
}

// A period runs from one second up to another.
type period struct{ from, to int64 }

// wallSeconds counts from the start of the year 1, which was a Monday, on t's own clock.
func wallSeconds(t time.Time) int64 {
	_, offset := t.Zone()
	return t.Unix() + int64(offset) - time.Time{}.Unix()
}

// scheduled returns the working time before a wall second, as if no date were closed.
func (c *Calendar) scheduled(second int64) (total int64) {
	weeks, rest := second/week, second%week
	if rest < 0 {
		weeks, rest = weeks-1, rest+week
	}
	for _, p := range c.periods {
		total += weeks*(p.to-p.from) + min(max(rest, p.from), p.to) - p.from
	}
	return total
}

// worked returns the working time before a wall second.
func (c *Calendar) worked(second int64) int64 {
	if c == nil {
		return second
	}
	past, _ := slices.BinarySearch(c.closed, second-day+1)
	if past < len(c.closed) {
		second = min(second, c.closed[past])
	}
	return c.scheduled(second) - c.lost[past]
}

// Between returns the seconds of working time from one moment to another, on the clock of the first.
// They are negative if to is the earlier.
func (c *Calendar) Between(from, to time.Time) int64 {
	return c.worked(wallSeconds(to.In(from.Location()))) - c.worked(wallSeconds(from))
}

// End returns the first moment at which the given seconds of working time have passed since origin.
// It is when work that ends then is finished: at closing time, and not at the next opening.
func (c *Calendar) End(origin time.Time, seconds int64) time.Time {
	if c != nil {
		wall := wallSeconds(origin)
		target := c.worked(wall) + seconds
		seconds = int64(sort.Search(2*horizon, func(i int) bool {
			return c.worked(wall+int64(i)-horizon) >= target
		})) - horizon
	}
	return time.Unix(origin.Unix()+seconds, 0).In(origin.Location())
}

// Start is like [Calendar.End], but returns the last such moment, which is when work can start.
func (c *Calendar) Start(origin time.Time, seconds int64) time.Time {
	return c.End(origin, seconds+1).Add(-time.Second)
}

// NeedsDates reports whether some days differ from others, so that a clock time alone does not say
// whether work runs.
func (c *Calendar) NeedsDates() bool {
	if c == nil {
		return false
	}
	for _, p := range c.periods {
		if c.scheduled(p.to+day)-c.scheduled(p.from+day) != p.to-p.from {
			return true
		}
	}
	return len(c.closed) > 0
}
