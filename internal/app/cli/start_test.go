package cli

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

type startJSON struct {
	Objective int64
	Start     struct {
		Objective, Improvement int64
		Share                  float64 `json:"improvement_share"`
	}
}

func solveFrom(t *testing.T, stdin string, args ...string) (r startJSON) {
	t.Helper()
	got := run(stdin, append([]string{"solve", "--json", "-t", "1"}, args...)...)
	if err := json.Unmarshal([]byte(got.stdout), &r); err != nil {
		t.Fatalf("%v: %+v", args, got)
	}
	return r
}

// With every heuristic off and no tree, only the start can be the best.
func TestEachProblemStartsFromItsOwnResults(t *testing.T) {
	for _, problem := range instances.Problems() {
		var heuristics []string
		for _, rule := range problem.Rules {
			heuristics = append(heuristics, rule.Name)
		}
		instance := run("", "gen", problem.Name, "--jobs", "8", "--seed", "3").stdout
		for _, name := range []string{"plan.json", "plan.csv"} {
			path := filepath.Join(t.TempDir(), name)
			optimum := solveFrom(t, instance, "-", "-o", path).Objective
			r := solveFrom(t, instance, "-", "--start", path, "--heuristic-only", "--disable", strings.Join(heuristics, ","))
			if r.Objective != optimum || r.Start.Objective != optimum || r.Start.Improvement != 0 {
				t.Errorf("%s from %s: %+v, want %d", problem.Name, name, r, optimum)
			}
		}
	}
}

func TestAStartIsComparedWithTheBest(t *testing.T) {
	// The long job first costs 3 + 4, and last 1 + 4.
	shop := scratchFile(t, "shop.json", []byte(`{"problem":"flowshop","times":[[3],[1]],"job_names":["long","short"]}`))
	r := solveFrom(t, "long, short", shop, "--start", "-")
	if r.Objective != 5 || r.Start.Objective != 7 || r.Start.Improvement != 2 || r.Start.Share != 2.0/7 {
		t.Errorf("%+v", r)
	}
	chart := filepath.Join(t.TempDir(), "chart.svg")
	got := run("long, short", "solve", shop, "--start", "-", "-o", chart)
	wantTexts(t, got.stderr, "the plan in stdin is valid, and costs 7")
	wantTexts(t, got.stdout, "start      costs 7; the best is 2 better (28.57 %)\n")
	wantTexts(t, string(content(t, chart)), "start (stdin): objective 7", "long: 0 to 3", "long: 1 to 4")
	got = run("long\nshrot", "solve", shop, "--start", "-")
	if got.status != exitFailure || got.stdout != "" || got.stderr != "fathom: stdin:2: no job is called \"shrot\"\n" {
		t.Errorf("%+v", got)
	}
}
