package hours

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/format/pattern"
)

// clockRange matches 06:00-22:00, 6-22 or 6am-10pm.
var clockRange = pattern.New(`(\d\d?)(?:[:.]([0-5]\d))? ?([ap]m)?-(\d\d?)(?:[:.]([0-5]\d))? ?([ap]m)?`)

var dash = pattern.New(`\s*(?:[-–—]|\bto\b)\s*`)

// New returns the calendar with the given hours, such as "Mon-Fri 06:00-22:00", and closed dates. With
// no hours, work runs all day. With neither, the calendar is nil.
func New(hours []string, closed []time.Time) (*Calendar, error) {
	if len(hours)+len(closed) == 0 {
		return nil, nil
	}
	c := &Calendar{Hours: hours, lost: []int64{0}}
	if len(hours) == 0 {
		c.periods = []period{{0, week}}
	}
	for _, text := range hours {
		periods, err := parse(text)
		if err != nil {
			return nil, err
		}
		c.periods = append(c.periods, periods...)
	}
	c.periods = merge(c.periods)
	sameDay := time.Time.Equal
	for _, date := range slices.CompactFunc(slices.SortedFunc(slices.Values(closed), time.Time.Compare), sameDay) {
		start := wallSeconds(date)
		c.Closed, c.closed = append(c.Closed, date.Format(time.DateOnly)), append(c.closed, start)
		c.lost = append(c.lost, c.lost[len(c.lost)-1]+c.scheduled(start+day)-c.scheduled(start))
	}
	return c, nil
}

// parse reads days and then ranges of clock times. Without days it means every day, and without clock
// times the whole day. A range that ends before it starts runs into the next day.
func parse(text string) (periods []period, err error) {
	malformed := fmt.Errorf("%q is not like 'Mon-Fri 06:00-22:00' or 'Sat 08:00-12:00,13:00-16:00'", text)
	plain := dash.ReplaceAllString(strings.ToLower(text), "-")
	first := strings.IndexAny(plain+"0", "0123456789")
	days, ok := parseDays(plain[:first])
	unread := strings.Trim(clockRange.ReplaceAllString(plain[first:], ""), ", ")
	if !ok || strings.TrimSpace(text) == "" || unread != "" {
		return nil, malformed
	}
	ranges := clockRange.FindAllStringSubmatch(cmp.Or(plain[first:], "0-24"), -1)
	for _, r := range ranges {
		from, to := clockSeconds(r[1], r[2], r[3]), clockSeconds(r[4], r[5], r[6])
		switch {
		case min(from, to) < 0 || from >= day || to > day || (r[3] == "") != (r[6] == ""):
			return nil, malformed
		case to <= from && r[6] == "" && from < 12*3600 && len(r[4]) == 1:
			return nil, fmt.Errorf("%q could end in the afternoon or the next morning; write 17:00 or 05:00", text)
		case to <= from:
			to += day
		}
		for _, d := range days {
			periods = append(periods, period{d*day + from, min(d*day+to, week)})
			if d*day+to > week {
				periods = append(periods, period{0, d*day + to - week})
			}
		}
	}
	return periods, nil
}

// clockSeconds returns -1 for an hour that a 12-hour clock does not have.
func clockSeconds(hour, minute, half string) int64 {
	h, _ := strconv.ParseInt(hour, 10, 64) // the pattern allows only digits
	m, _ := strconv.ParseInt(minute, 10, 64)
	switch {
	case half != "" && h > 12:
		return -1
	case half == "am":
		h %= 12
	case half == "pm":
		h = h%12 + 12
	}
	return 3600*h + 60*m
}

// parseDays reads "mon-fri" or "sat, sun", as numbers from 0 for Monday.
func parseDays(text string) (days []int64, ok bool) {
	items := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", :", r) })
	if len(items) == 0 || len(items) == 1 && items[0] == "daily" {
		items = []string{"mon-sun"}
	}
	for _, item := range items {
		from, to, isRange := strings.Cut(item, "-")
		first, last := weekday(from), weekday(to)
		if !isRange {
			last = first
		}
		if min(first, last) < 0 {
			return nil, false
		}
		for offset := range (last-first+7)%7 + 1 {
			days = append(days, (first+offset)%7)
		}
	}
	return days, true
}

func weekday(name string) int64 {
	for d := range int64(7) {
		if len(name) >= 2 && strings.HasPrefix(strings.ToLower(time.Weekday((d+1)%7).String()), name) {
			return d
		}
	}
	return -1
}

// merge sorts periods, and joins those that touch.
func merge(periods []period) (merged []period) {
	slices.SortFunc(periods, func(a, b period) int { return cmp.Compare(a.from, b.from) })
	for _, p := range periods {
		if last := len(merged) - 1; last >= 0 && p.from <= merged[last].to {
			merged[last].to = max(merged[last].to, p.to)
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}
