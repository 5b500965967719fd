package schedule_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/baseline"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestTheStartIsMarkedAndDrawn(t *testing.T) {
	const jobs = `{"problem":"flowshop","job_names":["long","short"],"times":[[30],[10]]}`
	plan := tuitest.Plan(t, jobs, models.Tuned, engine.Settings{Threads: 1}, 0)
	start, err := baseline.Parse(plan.Instance, "long, short")
	if err != nil {
		t.Fatal(err)
	}
	plan.Baseline = start
	r := tuitest.New(t, plan, shell.Options{})
	r.Want("", "OPTIMAL", "╌ start 70")
	r.Want("4", "total flow time 50", "20 better (28.57 %)")
	r.Want("v", "Your start: total flow time 70")
}
