package session

import (
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/models"
)

func TestAPresetFillsOnlyWhatTheUserLeftOpen(t *testing.T) {
	preset := models.Preset{Strategy: engine.Pool, Depth: 5, Pool: 512}
	plan := func(settings engine.Settings, depthChosen bool) Plan {
		return Plan{Config: engine.Config{Settings: settings}, DepthChosen: depthChosen}
	}
	for name, c := range map[string]struct {
		plan        Plan
		depth, pool int
	}{
		"nothing given":    {plan(engine.Settings{}, false), 5, 512},
		"a depth given":    {plan(engine.Settings{Depth: 3}, false), 3, 512},
		"auto asked for":   {plan(engine.Settings{}, true), engine.Auto, 512},
		"another strategy": {plan(engine.Settings{Strategy: engine.Best}, false), engine.Auto, engine.Auto},
	} {
		c.plan.applyPreset(preset)
		if got := c.plan.Config.Settings; got.Depth != c.depth || got.Pool != c.pool {
			t.Errorf("%s: %+v", name, got)
		}
		// The user turns both to auto on the dashboard, and solves again.
		c.plan.Config.Settings = engine.Settings{}
		c.plan.applyPreset(preset)
		if got := c.plan.Config.Settings; got != (engine.Settings{Strategy: engine.Pool}) {
			t.Errorf("%s, repeated: %+v", name, got)
		}
	}
}

func planOf(t testing.TB, name string) Plan {
	t.Helper()
	instance, err := instances.LoadBuiltin(name)
	if err != nil {
		t.Fatal(err)
	}
	return Plan{Instance: instance, Config: engine.Config{Settings: engine.Settings{Threads: 1}}}
}

func finish(t *testing.T, plan Plan) (*Run, *engine.Snapshot) {
	t.Helper()
	run, err := plan.Start()
	if err != nil {
		t.Fatal(err)
	}
	last, err := run.Search.Wait()
	if err != nil {
		t.Fatal(err)
	}
	return run, last
}

func TestTimeAlreadySpentCountsOnlyOnce(t *testing.T) {
	plan := planOf(t, "ta051")
	plan.Config.Limits.Time, plan.Began = time.Hour, time.Now().Add(-2*time.Hour)
	run, last := finish(t, plan)
	if last.StoppedBy != engine.TimeLimit || run.Config.Limits.Time != time.Hour || !run.Began.IsZero() {
		t.Errorf("stopped by %s; a repeat has %v from %v", last.StoppedBy, run.Config.Limits.Time, run.Began)
	}
}

func TestABaselineServesOnlyItsOwnInstance(t *testing.T) {
	plan := planOf(t, "bakery")
	run, last := finish(t, plan)
	plan.Baseline = &report.Baseline{Instance: plan.Instance, Packed: run.Model.Pack(last.Best)}
	run, last = finish(t, plan)
	if last.FoundBy != "start" {
		t.Errorf("the optimum was found by %s", last.FoundBy)
	}
	other := run.Plan
	other.Instance = planOf(t, "kacem").Instance
	if run, last := finish(t, other); run.Baseline != nil || last.FoundBy == "start" {
		t.Errorf("another instance started from %+v", run.Baseline)
	}
}

func TestFlagsNameAStrategyOnlyIfItWasSetByHand(t *testing.T) {
	for want, settings := range map[string]engine.Settings{
		"--threads 2 --depth auto --pool auto":              {},
		"--threads 2":                                       {Depth: 4, Pool: 512}, // the method's own
		"--threads 2 --strategy pool --depth 4 --pool auto": {Depth: 4, TreeOnly: true},
	} {
		settings.Threads, settings.Strategy = 2, engine.Pool
		if got := Flags(models.Options{}, settings); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
