package search_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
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
