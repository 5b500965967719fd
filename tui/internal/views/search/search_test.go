package search_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestTheChartSaysWhatItProves(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 3)
	r.Resize(120, 36)
	now, show := r.State().Now, r.State().Objective.Show
	r.Want("", "the optimum lies between "+show(now.Bound)+" and "+show(now.Objective), "node limit reached")
	tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 0).Want("", "nothing can beat 605")
}

func TestAuxiliaryNodesAndAHopelessSearchAreShown(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 3)
	now := *r.State().Now
	now.StoppedBy, now.AuxiliaryNodes, now.TimeLeft = "", 4321, engine.TimeLeft{Outlook: engine.Hopeless}
	r.Send(shell.Task(func() { r.State().Now = &now }))
	for _, want := range []string{"auxiliary    4 321", "no proof in reach"} {
		if !strings.Contains(r.Text(), want) {
			t.Errorf("no %q in\n%s", want, r.Text())
		}
	}
}

func TestMachinesAreShownWithTheirNamesAsText(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 3)
	workers := &roster.Roster{Command: "fathom work nats://lab:1"}
	r.Send(shell.Task(func() { r.Current().Roster = func() *roster.Roster { return workers } }))
	r.Resize(80, 24)
	r.Want("", "No other machine has joined", workers.Command)
	workers.Waiting = 3
	for range 40 {
		workers.Machines = append(workers.Machines, roster.Machine{Name: "lab\x1b[2J\n", Threads: 16, Rate: 2500})
	}
	for _, size := range [][2]int{{80, 24}, {120, 36}} {
		r.Resize(size[0], size[1])
		r.Want("", "40 workers, 640 threads", "3 parts waiting", "2 500", "[2J", " more")
	}
}

func TestAMarkNeverCoversAnotherOnesWords(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 3)
	r.Resize(120, 36)
	for _, c := range []struct {
		seconds []time.Duration // of 100
		want    string
	}{
		{[]time.Duration{10, 95}, "▲ threads 1 → 2 .* threads 2 → 3 ▲"},
		{[]time.Duration{85, 95}, "─▲[─┬]+▲─"},
		{[]time.Duration{95, 95}, "─ threads 2 → 3 ▲─"},
	} {
		now := *r.State().Now
		now.Elapsed, now.Events = 100*time.Second, nil
		for i, at := range c.seconds {
			now.Events = append(now.Events, engine.Event{At: at * time.Second, Kind: engine.SettingsChanged,
				Before: engine.Settings{Threads: i + 1}, After: engine.Settings{Threads: i + 2}})
		}
		r.Send(shell.Task(func() { r.State().Now = &now }))
		if !regexp.MustCompile(c.want).MatchString(r.Text()) {
			t.Errorf("no %s in\n%s", c.want, r.Text())
		}
	}
}
