package instances_test

import (
	"os"
	"testing"

	"github.com/fathom/fathom/instances"
)

func TestUnits(t *testing.T) {
	minutes := oneMachine([4]any{300, 540, 0, 1}, [4]any{180, 240, 0, 1})
	runTrials(t, []trial{
		{"in headers", "time [min],due (hours)\n300,9\n180,4\n", "machines 1", minutes, ""},
		{"as last words", "duration_h,due_in_minutes\n5,540\n3,240\n", "machines 1", plainJobs, ""},
		{"in cells", "p,d\n5 hrs,540 min\n3h,4 h\n", "machines 1", plainJobs, ""},
		{"mixed in a column", "p,d\n5 h,9h00\n180 min,PT4H\n", "machines 1", minutes, ""},
		{"the header's wins", "p (h),d\n300 min,9 h\n3,4 h\n", "machines 1", plainJobs, ""},
		{"h:mm", "p,d (h)\n5:00,9\n03:00:00,4\n", "machines 1", minutes, ""},
		{"m:ss", "p (mm:ss),d (s)\n5:00,540\n3:00,240\n", "machines 1", minutes, ""},
		{"h:mm or m:ss", "p (min),d\n5:00,9 h\n", "machines 1", "", "could be h:mm or m:ss"},
		{"a bare number beside h:mm", "p,d\n5:00,9\n3:00,4\n", "machines 1", "", "--unit"},
		{"settled", "p,d\n5:00,9\n3:00,4\n", "machines 1|unit h", minutes, ""},
		{"a bare number among units", "p,d\n5 h,9 h\n3,4 h\n", "machines 1", "", "--unit"},
		{"one unit for all", "p (h),d\n5,9\n3,4\n", "machines 1", plainJobs, ""},
		{"machines in two units", "job,Weld (min),Paint (h)\na,3,0.1\n", "", `{"problem":"flowshop","times":[[3,6]]}`,
			""},
		{"Machine D is not in days", "job,Machine H,Machine D\na,3,8\nb,5,2\nc,7,4\n", "", shop, ""},
		{"shifts", "p (shifts),d (h)\n5,9\n", "machines 1", "", "cannot be turned into"},
		{"strange units", "p (tunti),d (päivä)\n5,9\n", "machines 1", "", "may be in another unit"},
		{"twenty minutes", "p (h),d (min)\n0.3333333333,20\n", "machines 1",
			oneMachine([4]any{"0.33333333", "0.33333333", 0, 1}), "1/3"},
	})
}

func TestThirdsAreExact(t *testing.T) {
	instance, err := read("p (h),d (min)\n0.3333333333,50\n1.6666667,90\n", instances.Options{Machines: 1})
	if err != nil {
		t.Fatal(err)
	}
	if scale := instance.Labels().Time.Scale(); scale != 6 {
		t.Errorf("an hour has %d steps, want 6 of ten minutes", scale)
	}
	holdsOrRefuses(t, native(t, instance), instances.Options{})
}

func TestDatesAndClockTimes(t *testing.T) {
	// From 6:00 on the 14th: a release at 8:00, and due dates at 15:00 and at the end of the day.
	want := oneMachine([4]any{5, 9, 0, 1}, [4]any{3, 18, 2, 1})
	table := func(first, due, second, day string) string {
		return "p (h);ready;due\n5;" + first + ";" + due + "\n3;" + second + ";" + day + "\n"
	}
	days := oneMachine([4]any{5, 9, 0, 1}, [4]any{3, 4, 0, 1})
	runTrials(t, []trial{
		{"ISO", table("2027-09-14 06:00", "2027-09-14T15:00:00", "2027/09/14 8:00", "2027-09-14"), "machines 1",
			want, ""},
		{"day first", table("14.09.2027 6:00", "14.9.27 15:00", "14/09/2027 08:00", "14-09-2027"), "machines 1",
			want, ""},
		{"month first", table("9/14/2027 6:00 AM", "9/14/27 3:00 PM", "9/14/2027 8am", "9/14/2027"), "machines 1",
			want, ""},
		{"names", table("14 Sep 2027 6:00", "Tue, September 14, 2027 at 3 pm", "14-Sep-27 8:00", "Sept. 14th, 2027"),
			"machines 1", want, ""},
		{"zones", table("2027-09-14T06:00+02:00", "2027-09-14T13:00Z", "2027-09-14 08:00", "2027-09-14"), "machines 1",
			want, ""},
		{"clock times", table("6:00", "3:00 pm", "08:00", "24:00"), "machines 1", want, ""},
		{"clock times on a day", table("6:00", "15:00", "08:00", "2027-09-14"), "machines 1|origin 2027-09-14 6:00",
			want, ""},
		{"on what day", table("6:00", "15:00", "08:00", "2027-09-14"), "machines 1", "", "--origin"},
		{"a later origin", table("5:00", "15:00", "08:00", "24:00"), "machines 1|origin 6:00", want, ""},
		{"an origin's clock", table("2027-09-14", "2027-09-14 15:00", "2027-09-14 8:00", "2027-09-14"),
			"machines 1|origin 6:00", want, ""},
		{"whole days", "p (days),due\n5,2028-03-04\n3,2028-02-28\n", "machines 1|origin 2028-02-25", days, ""},
		{"one date shows the order", "p (days),due\n5,04/03/2028\n3,28/02/2028\n", "machines 1|origin 2028-02-25",
			days, ""},
		{"the header shows it", "p (days),due (mm/dd/yyyy)\n5,03/09/2028\n3,03/04/2028\n",
			"machines 1|origin 2028-03-01", days, ""},
		{"the flag shows it", "p (days),due\n5,09/03/2028\n3,04/03/2028\n", "machines 1|origin 1/3/2028|date-order dmy",
			days, ""},
		{"nothing shows it", "p (days),due\n5,09/03/2028\n", "machines 1|origin 2028-03-01", "",
			"the day or the month first"},
		{"both orders", "p (days),due\n5,13/03/2028\n3,03/13/2028\n", "machines 1|origin 2028-03-01", "",
			"3: under \"due\""},
		{"no such day", "p (days),due\n5,2027-02-29\n", "machines 1|origin 2027-02-01", "", "not in the calendar"},
		{"no origin", "p (days),due\n5,2028-03-04\n", "machines 1", "", "--origin"},
		{"no unit", "p,due\n5,2028-03-04\n", "machines 1|origin 2028-03-01", "", "--unit"},
		{"working days", "p (working days),due\n5,2028-03-04\n", "machines 1|origin 2028-03-01", "",
			"nights and weekends"},
		{"eight digits", "p (days),due\n5,20280304\n3,20280228\n", "machines 1|origin 2028-02-25",
			days, "were read as dates"},
		{"midnight", "p (days),due\n5,2028-03-10 00:00\n3,2028-03-05 00:00\n", "machines 1|origin 2028-03-01",
			days, "start of its day"},
		{"overnight", "p (h),r,d\n1,22:00,2:00\n", "machines 1", oneMachine([4]any{1, -20, 0, 1}), "the next day"},
		{"a spreadsheet's days", "p,d\n5,46800\n", "machines 1",
			oneMachine([4]any{5, 46800, 0, 1}), "spreadsheet's dates"},
	})
}

func TestDatesComeBackAndSurviveJSON(t *testing.T) {
	for text, want := range map[string]string{
		"p (h),r,d\n2,2027-09-14 23:00,2027-09-15\n":       "2027-09-15 01:00",
		"p (h),r,d\n2,2027-09-14T23:00-05:00,2027-09-15\n": "2027-09-15 01:00",
		"p,r,d\n0:02,8:59,12:00\n":                         "09:01",
	} {
		instance, err := read(text, instances.Options{Machines: 1})
		for range 2 {
			if err != nil {
				t.Fatal(err)
			}
			if got := instance.Labels().When(2); got != want {
				t.Errorf("%q: time 2 is %s, want %s", text, got, want)
			}
			instance, err = read(native(t, instance), instances.Options{})
		}
	}
}

// The sample is what a release wrote. It must never be regenerated.
func TestAStoredInstanceWithDatesOpensWhole(t *testing.T) {
	const path = "testdata/dated.json"
	stored, err := os.ReadFile(path)
	if instance := load(t, path); err != nil || native(t, instance) != string(stored) ||
		instance.Labels().When(1) != "2027-09-14 06:20" {
		t.Errorf("%s reads as %s (%v)", path, native(t, instance), err)
	}
}
