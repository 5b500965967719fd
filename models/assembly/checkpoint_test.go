package assembly_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// The sample is the paper method's from the first release, which had last-worker and no
// child-bounds, and called its beam random-beam. It stopped at 53. It must never be regenerated.
func TestAReleasedCheckpointOfThePaperMethodResumes(t *testing.T) {
	config := models.Config{Threads: 2, Resume: "testdata/paper-format-1.checkpoint"}
	result := solve(t, load(t, "testdata/paper-format-1.json"), config)
	if result.Status != engine.Optimal || result.Value != 51 {
		t.Errorf("%s at %d, want the optimum 51", result.Status, result.Value)
	}
}

// The first release wrote these with lc1 on and failure-first off, where it took reduced costs for
// bounds. Both have lost the optimum: one says that 70 is proved, and the other's open nodes have
// nothing under 44. They must never be regenerated.
func TestAReleasedCheckpointThatLostTheOptimumStartsAgain(t *testing.T) {
	instance := load(t, "testdata/lost-optimum.json")
	for _, name := range []string{"finished", "stopped"} {
		config := models.Config{Threads: 1, Resume: "testdata/lost-optimum-" + name + ".checkpoint"}
		result := solve(t, instance, config)
		if result.Status != engine.Optimal || result.Value != 39 {
			t.Errorf("%s: %s at %d, want the optimum 39", name, result.Status, result.Value)
		}
	}
}

var withThoseRules = models.Options{
	Enable: []string{"lc1"}, Disable: []string{"fail-first", "beam", "destructive-bound"},
}

func TestStartingAgainIsWarnedOf(t *testing.T) {
	model, _ := load(t, "testdata/lost-optimum.json").NewModel(withThoseRules)
	settings := engine.Settings{Threads: 1, Strategy: engine.Steal}
	_, err := engine.Solve(model, engine.Config{Settings: settings, Resume: &engine.Frontier{Bound: 70}})
	if err != nil {
		t.Fatal(err)
	}
	if got := model.(models.Warner).Warnings(); len(got) != 1 || !strings.Contains(got[0], "starts again") {
		t.Errorf("the warnings are %q", got)
	}
}

func TestANewCheckpointWithThoseRulesGoesOn(t *testing.T) {
	instance, path := load(t, "testdata/lost-optimum.json"), filepath.Join(t.TempDir(), "saved")
	first := solve(t, instance, models.Config{Options: withThoseRules, Threads: 1, Checkpoint: path})
	second := solve(t, instance, models.Config{Threads: 1, Resume: path})
	if first.Nodes == 0 || second.Nodes != 0 || second.Value != 39 {
		t.Errorf("%d nodes, and then %d more for %d", first.Nodes, second.Nodes, second.Value)
	}
}

func load(t *testing.T, path string) models.Instance {
	t.Helper()
	instance, err := instances.Load(path, nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func solve(t *testing.T, instance models.Instance, config models.Config) *models.Result {
	t.Helper()
	result, err := models.Solve(t.Context(), instance, config)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Between them these have every piece of the work outside the tree. They must never be regenerated.
func TestCheckpointsWithRoundsResume(t *testing.T) {
	for name, want := range map[string]int64{"rounds": 41, "equal-workers": 118, "speeds": 8004} {
		config := models.Config{Threads: 2, Resume: "testdata/" + name + "-format-3.checkpoint"}
		result := solve(t, load(t, "testdata/"+name+".json"), config)
		if result.Status != engine.Optimal || result.Value != want || len(result.Warnings) > 0 {
			t.Errorf("%s: %s at %d, with the warnings %q", name, result.Status, result.Value, result.Warnings)
		}
	}
}

// The sample has the prices of convex-loads, and must never be regenerated.
func TestACheckpointWithConvexLoadsResumes(t *testing.T) {
	result := solve(t, load(t, "testdata/rounds.json"), models.Config{Threads: 1, Resume: "testdata/convex.checkpoint"})
	if result.Status != engine.Optimal || result.Value != 41 || len(result.Warnings) > 0 {
		t.Errorf("%s at %d, with the warnings %q", result.Status, result.Value, result.Warnings)
	}
}

// The sample has the open nodes of priced-stations, and must never be regenerated.
func TestACheckpointWithPricedStationsResumes(t *testing.T) {
	config := models.Config{Threads: 1, Resume: "testdata/priced-stations.checkpoint"}
	result := solve(t, load(t, "testdata/rounds.json"), config)
	if result.Status != engine.Optimal || result.Value != 41 || len(result.Warnings) > 0 {
		t.Errorf("%s at %d, with the warnings %q", result.Status, result.Value, result.Warnings)
	}
}

func TestSavedProgressThatDoesNotFitIsDropped(t *testing.T) {
	counts := "[" + strings.Repeat("0,", 12) + "0]"
	destructive := `{"history":{"tries":` + counts + `,"failures":` + counts + `},"lower_bound":7,"cycle":7,`
	instance := assembly.EqualWorkers(2, slices.Repeat([]int64{1}, 13))
	for _, piece := range [][2]string{
		{"turns", `{"effort":0}`},
		{"turns", `{"effort":1000000}`},
		{"training", `{"searches":3,"history":{"tries":[1],"failures":[1]}}`},
		{"training", `[`},
		{"destructive-bound", destructive + `"round_nodes":-1}`},
		{"destructive-bound", destructive + `"position":{"path":[{"move":2,"tried":1}]}}`},
		{"destructive-bound", destructive + `"position":{"path":[{"move":1,"tried":1,"open":[{"move":99}]}]}}`},
		{"convex-loads", `{"steps":4,"prices":[1],"multipliers":[1,1]}`},
		{"convex-loads", `{"steps":4,"prices":` + counts + `,"multipliers":[1,-1]}`},
		{"priced-stations-forwards", `{"cycle":6,"width":0}`},
		{"priced-stations-backwards", `{"cycle":6,"width":8,"order":[0]}`},
		{"dead-ends-forwards", `{"cycle":3,"dead_ends":[{"done":"AAAAAAAAAAA=","stations":2}]}`},
		{"dead-ends-backwards", `{"cycle":13,"dead_ends":[{"done":"AA==","stations":2}]}`},
	} {
		var options models.Options
		if piece[0] == "convex-loads" {
			options.Disable = []string{"destructive-bound"} // beside which it skips a short line
		}
		model, _ := instance.NewModel(options)
		state := engine.ModelState{"assembly/" + piece[0] + "/1": func() []byte { return []byte(piece[1]) }}
		config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Steal}}
		config.Resume = &engine.Frontier{Nodes: []engine.OpenNode{{}}, ModelState: state}
		last, err := engine.Solve(model, config)
		warnings := model.(models.Warner).Warnings()
		if err != nil || last.Objective != 7 || len(warnings) != 1 || !strings.Contains(warnings[0], piece[0]) {
			t.Errorf("%q: %d, %v, with the warnings %q", piece, last.Objective, err, warnings)
		}
	}
}
