package models_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

func TestMomentsAreWrittenAsTheFileWould(t *testing.T) {
	thirds, _ := format.PlacesFor(3)
	dated := func(unit time.Duration, places format.Places, style models.TimeStyle, origin time.Time) models.Labels {
		return models.Labels{
			Units:    models.Units{Time: places},
			Timeline: models.Timeline{Length: unit, Style: style, Origin: origin},
		}
	}
	morning, halfPastEight := time.Date(2026, 5, 4, 7, 0, 0, 0, time.UTC), time.Time{}.Add(510*time.Minute)
	for _, c := range []struct {
		labels      models.Labels
		end         int64
		when, ticks string
	}{
		{models.Labels{}, 17, "17", "[{0 0} {5 5} {10 10} {15 15}]"},
		{models.Labels{Units: models.Units{Time: thirds}}, 10, "3.333333", "[{0 0} {3 1} {6 2} {9 3}]"},
		{dated(time.Hour, thirds, models.CalendarTimes, morning), 61, "2026-05-05 03:20",
			"[{15 12:00} {33 18:00} {51 May 5}]"},
		{dated(24*time.Hour, 0, models.CalendarTimes, morning), 5, "2026-05-09 07:00",
			"[{0 May 4} {2 May 6} {4 May 8}]"},
		{dated(time.Minute, 0, models.ClockTimes, halfPastEight), 1000, "01:10 +1d",
			"[{210 12:00} {570 18:00} {930 00:00}]"},
	} {
		if got := c.labels.When(c.end); got != c.when {
			t.Errorf("%d is %s, want %s", c.end, got, c.when)
		}
		if got := fmt.Sprint(c.labels.Ticks(c.end, 4)); got != c.ticks {
			t.Errorf("the ticks up to %s are %s, want %s", c.when, got, c.ticks)
		}
	}
}
