package instances_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

func withHours(origin string) instances.Options {
	return instances.Options{Machines: 1, Table: &instances.TableOptions{
		Origin: origin, Hours: []string{"Mon-Fri 08:00-16:00"}, Closed: []string{"May 10, 2027"},
	}}
}

// The origin is noon on a Friday.
func TestDatesBecomeWorkingTime(t *testing.T) {
	instance, err := read("time (h),release,due\n5,2027-05-08 09:00,2027-05-11\n2,2027-05-03,2027-05-05 20:00\n",
		withHours("2027-05-07 12:00"))
	if err != nil {
		t.Fatal(err)
	}
	stored := load(t, "testdata/working-hours.json")
	again, err := read(native(t, instance), instances.Options{})
	if err != nil || instances.Fingerprint(again) != instances.Fingerprint(stored) {
		t.Fatalf("%v in %s", err, native(t, instance))
	}
	for _, labels := range []interface{ WhenStarting(int64) string }{again.Labels(), stored.Labels()} {
		if got := labels.WhenStarting(4); got != "2027-05-11 08:00" {
			t.Errorf("the first job is released at %s", got)
		}
	}
	var ticks []string
	for _, tick := range stored.Labels().Ticks(30, 10) {
		ticks = append(ticks, tick.Label)
	}
	if got := strings.Join(ticks, ","); got != "May 11,May 12,May 13,May 14" {
		t.Errorf("the ticks are %s", got)
	}
}

func TestWorkingHoursNeverGuess(t *testing.T) {
	for _, c := range []struct{ table, origin, want string }{
		{"time (days),due\n1,2027-05-11\n", "2027-05-07", "one working day"},
		{"time,due\n2 h,2027-05-11\n1 day,2027-05-11\n", "2027-05-07", "one working day"},
		{"time (h),due\n1,4\n", "", "--origin"},
		{"time (h),due\n1,14:00\n", "8:00", "--origin"},
		{"time (h),due\n1,4\n", "2027-05-07", "count working time"},
		{`{"problem":"flowshop","unit":"hours","origin":"2027-05-07","times":[[1]]}`, "", "do nothing"},
	} {
		instance, err := read(c.table, withHours(c.origin))
		var said string
		if err != nil {
			said = err.Error()
		} else {
			said = strings.Join(instance.Labels().Account.Notes, "\n")
		}
		if !strings.Contains(said, c.want) {
			t.Errorf("%q: %q does not say %q", c.table, said, c.want)
		}
	}
}
