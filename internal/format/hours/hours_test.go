package hours

import (
	"testing"
	"time"
)

func date(day, hour int) time.Time { return time.Date(2027, 5, day, hour, 0, 0, 0, time.UTC) }

func TestWorkingTimeAgreesWithCountingTheHours(t *testing.T) {
	for _, c := range []struct {
		hours []string
		open  func(day time.Weekday, hour int) bool
	}{
		{nil, func(time.Weekday, int) bool { return true }},
		{[]string{"Mon-Fri 06:00-22:00"}, func(d time.Weekday, h int) bool { return d%6 != 0 && h >= 6 && h < 22 }},
		{[]string{"8am to 12pm, 13:00 – 17:00"}, func(_ time.Weekday, h int) bool {
			return h >= 8 && h < 17 && h != 12
		}},
		{[]string{"Saturday-Mon", "mo 3-5"}, func(d time.Weekday, _ int) bool { return d == 6 || d < 2 }},
		{[]string{"Sun 22:00-06:00"}, func(d time.Weekday, h int) bool { return d == 0 && h >= 22 || d == 1 && h < 6 }},
	} {
		calendar, err := New(c.hours, []time.Time{date(18, 0), date(10, 0), date(17, 0), date(10, 0)})
		if err != nil {
			t.Fatal(err)
		}
		origin, worked := date(1, 14), int64(0)
		for now := origin; now.Month() == time.May; now = now.Add(time.Hour) {
			if got := calendar.Between(origin, now); got != worked || calendar.Between(now, origin) != -worked {
				t.Fatalf("%v: %d seconds until %v, want %d", c.hours, got, now, worked)
			}
			if d := now.Day(); d == 10 || d == 17 || d == 18 || !c.open(now.Weekday(), now.Hour()) {
				continue
			}
			start, end := calendar.Start(origin, worked), calendar.End(origin, worked+3600)
			if !start.Equal(now) || !end.Equal(now.Add(time.Hour)) {
				t.Fatalf("%v: the hour from %v runs from %v to %v", c.hours, now, start, end)
			}
			worked += 3600
		}
	}
}

func TestUnclearHoursAreRejected(t *testing.T) {
	for _, text := range []string{
		"", "Mon-Fri 9-5", "Mon-Fri 9:00-5:00", "9-5pm", "Mon 8", "T 8-16", "Mon-Fry 8-16", "8-25", "8-16 Mon",
		"13pm-2am",
	} {
		if _, err := New([]string{text}, nil); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestOnlyDaysThatDifferNeedDates(t *testing.T) {
	for text, want := range map[string]bool{"22:00-06:00": false, "daily": false, "Mon-Sat 8-16": true, "Sun": true} {
		if calendar, _ := New([]string{text}, nil); calendar.NeedsDates() != want {
			t.Errorf("%q: want %t", text, want)
		}
	}
}
