package instances_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

const (
	pacedTable = "task,time (min),after\na,4,\nb,6,\nc,3,a\n"
	pacedIN2   = "3\n4\n6\n3\n1,3\n-1,-1\n"
	pacedALB   = "<number of tasks>\n3\n<cycle time>\n10\n<task times>\n1 4\n2 6\n3 3\n" +
		"<precedence relations>\n1,3\n<end>\n"
	withStations = "<number of stations>\n2\n" + pacedALB
	twoWorkers   = `{"problem":"assembly","times":[[4,4],[6,6],[3,3]],"precedences":[[1,3]]}`
)

func paced(cycleTime string) string {
	return `{"problem":"assembly","times":[4,6,3],"precedences":[[1,3]],"cycle_time":` + cycleTime + `}`
}

func TestACycleTimeAsksForTheFewestStations(t *testing.T) {
	type options = instances.Options
	for _, c := range []struct {
		text       string
		options    options
		json, note string
	}{
		{pacedTable, options{CycleTime: "10"}, paced("10"), ""},
		{pacedTable, options{CycleTime: "9.75"}, paced("9.75"), ""},
		{pacedTable, options{CycleTime: "39/4"}, paced("9.75"), ""},
		{pacedTable, options{CycleTime: "585 s"}, paced("9.75"), ""},
		{pacedTable, options{CycleTime: "0:09:45"}, paced("9.75"), ""},
		{"Takt time: 9.75 min\n" + pacedTable, options{}, paced("9.75"), ""},
		{"Cycle time,10\n" + pacedTable, options{}, paced("10"), ""},
		{"Cycle time 7\n" + pacedTable, options{CycleTime: "10"}, paced("10"), "overrides"},
		{"Cycle time 7\n" + pacedTable, options{Machines: 2}, twoWorkers, "line 1"},
		{"task,time (m:ss),after\na,0:04,\nb,0:06,\nc,0:03,a\n", options{CycleTime: "1:10"}, paced("70"), ""},
		{"task,W1,W2,after\na,4,4,\nb,6,6,\nc,3,3,a\n", options{CycleTime: "10"}, paced("10"), ""},
		{"task,time\na,4\n", options{CycleTime: "5"}, `{"problem":"assembly","times":[4],"cycle_time":5}`, ""},
		{pacedIN2, options{CycleTime: "9.5"}, paced("9.5"), ""},
		{pacedALB, options{}, paced("10"), ""},
		{strings.Replace(pacedALB, "10", "9,5", 1), options{}, paced("9.5"), ""},
		{pacedALB, options{CycleTime: "7"}, paced("7"), "overrides"},
		{withStations, options{Objective: "stations"}, paced("10"), "<number of stations>"},
		{twoWorkers, options{CycleTime: "10"}, paced("10"), ""},
		{paced("7"), options{CycleTime: "10"}, paced("10"), "overrides"},
		{paced("7.5"), options{Machines: 2}, twoWorkers, "was not used"},
	} {
		want, wantErr := read(c.json, options{})
		got, err := read(c.text, c.options)
		if err != nil || wantErr != nil {
			t.Errorf("%q %s: %v, %v", c.text, c.options.Flags(), err, wantErr)
			continue
		}
		notes := strings.Join(got.Labels().Account.Notes, "\n")
		if instances.Fingerprint(got) != instances.Fingerprint(want) || !strings.Contains(notes, c.note) ||
			c.note == "" && notes != "" {
			t.Errorf("%q %s: read as %s with the notes %q", c.text, c.options.Flags(), native(t, got), notes)
		}
	}
}

func TestBadCycleTimes(t *testing.T) {
	type options = instances.Options
	for _, c := range []struct {
		text    string
		options options
		want    string
	}{
		{pacedTable, options{}, "or pass --cycle-time"},
		{pacedIN2, options{}, "or pass --cycle-time"},
		{pacedTable, options{Objective: "stations"}, "need a cycle time"},
		{twoWorkers, options{Objective: "stations"}, "need a cycle time"},
		{pacedTable, options{CycleTime: "10", Machines: 2}, "not both"},
		{pacedTable, options{CycleTime: "10", Problem: "flowshop"}, "is for an assembly line"},
		{shop, options{CycleTime: "10"}, "is for an assembly line"},
		{pacedTable, options{CycleTime: "0 s"}, "above 0"},
		{pacedTable, options{CycleTime: "9:45"}, "could be h:mm or m:ss"},
		{pacedTable, options{CycleTime: "1,200"}, "could be a decimal or in the thousands"},
		{"Cycle time: 1.200 s\ntask\ttime\tafter\na\t4\t\nb\t6\ta\n", options{}, "could be a decimal or"},
		{pacedIN2, options{CycleTime: "10 s"}, "name no unit"},
		{"task,Ada,Ben,after\na,4,4,\nb,6,5,a\n", options{CycleTime: "10"}, "Ada and Ben differ at task b"},
		{paced("0"), options{}, "above 0"},
		{paced("1e17"), options{}, "so large"},
		{strings.Replace(pacedALB, "10", "0", 1), options{}, "stdin:3: one positive number"},
	} {
		if _, err := read(c.text, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q %s: got %v, want %q", c.text, c.options.Flags(), err, c.want)
		}
	}
}

func TestAnEditKeepsTheCycleTime(t *testing.T) {
	instance, _ := read(paced("9.5"), instances.Options{})
	table := instance.(models.Tabulated).Table()
	edited, err := table.With(func(row, column int) int64 { return table.Cell(row, column) + 1 }, instance.Labels())
	if err != nil || edited.Size() != "3 tasks, cycle time 9.5" || edited.Labels().Objective().Plain(2) != "2" {
		t.Errorf("%v, %v", edited, err)
	}
}
