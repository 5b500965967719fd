package cli

import (
	"encoding/csv"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/instances"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func run(stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := Run(args, Streams{In: strings.NewReader(stdin), Out: &stdout, Err: &stderr})
	return outcome{status, stdout.String(), stderr.String()}
}

// want requires an exit status, and a text in each output.
func (o outcome) want(t *testing.T, status int, stdout, stderr string) {
	t.Helper()
	if o.status != status || !strings.Contains(o.stdout, stdout) || !strings.Contains(o.stderr, stderr) {
		t.Errorf("want status %d, %q and %q, but got %+v", status, stdout, stderr, o)
	}
}

func records(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	check(t, err)
	return rows
}

type result struct {
	TreeNodes    int64 `json:"tree_nodes"`
	Status       string
	StoppedBy    string `json:"stopped_by"`
	Objective    *int64
	Bound, Nodes int64
	Schedule     []map[string]int64
}

func parse(t *testing.T, text string) (r result) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return r
}

func TestExitStatuses(t *testing.T) {
	for line, want := range map[string]outcome{
		"bakery":                           {0, "objective  605", "search finished"},
		"-t 3 solve bakery --method paper": {0, "optimal", "method paper"},
		"list":                             {0, "ta001 to ta010", ""},
		"--version":                        {0, "fathom ", ""},
		"check --help":                     {0, "Usage: fathom check", ""},
		"solve nowhere.txt":                {1, "", "nowhere.txt: no such file"},
		"solve -":                          {1, "", "stdin:1: the file is empty"},
		"solve bakery -o no/where.json":    {1, "", "cannot write no/where.json"},
		"solve":                            {2, "", "solve needs INSTANCE"},
		"slove bakery":                     {2, "", `no command "slove"`},
		"solve bakery --threads 0":         {2, "", "from 1 to 1024"},
		"solve bakery --disable magic":     {2, "", `no rule called "magic"`},
		"solve bakery -o out.txt":          {2, "", ".json, .csv or .svg"},
		"lesson":                           {0, "dominance", ""},
		"lesson juggling":                  {2, "", "no lesson is called"},
		"lesson bound":                     {1, "", "needs a terminal"},
		"sweep bakery --depth 3,x":         {2, "", "expected auto"},
		"gen jobshop":                      {2, "", `no problem is called "jobshop"`},
	} {
		t.Run(line, func(t *testing.T) {
			run("", strings.Fields(line)...).want(t, want.status, want.stdout, want.stderr)
		})
	}
}

func TestTheTextbookSearchByEachOfItsNames(t *testing.T) {
	for line, want := range map[string]outcome{
		"bakery --method textbook":                 {0, `"tree_nodes": 11,`, "strategy depth-first, 1 thread"},
		"bakery --rules machine-bound":             {0, `"tree_nodes": 11,`, "method textbook"},
		"bakery --rules none -t 2":                 {0, `"strategy": "donate"`, "2 threads"},
		"bakery --strategy Best-First":             {0, `"strategy": "best"`, ""},
		"bakery --rules beam,magic":                {2, "", `no rule called "magic"`},
		"bakery --rules=":                          {2, "", "or the word none"},
		"bakery --rules neh --disable remembered":  {2, "", "cannot go with"},
		"bakery --method textbook --strategy deep": {2, "", "depth-first, best-first"},
	} {
		run("", strings.Fields("solve --json "+line)...).want(t, want.status, want.stdout, want.stderr)
	}
}

func TestGenerateSolveCheck(t *testing.T) {
	for _, problem := range instances.Problems() {
		path := filepath.Join(t.TempDir(), "result.json")
		instance := run("", "gen", problem.Name, "--jobs", "7", "--seed", "3").stdout
		if converted := run(instance, "convert", "-").stdout; converted != instance {
			t.Errorf("%s converts to %s", instance, converted)
		}
		if r := parse(t, run(instance, "solve", "-", "--json", "-o", path).stdout); r.Status != "optimal" {
			t.Errorf("%s: %+v", problem.Name, r)
		}
		if got := run(instance, "check", "-", path); got.status != exitResult {
			t.Errorf("%s: %+v", problem.Name, got)
		}
		if got := run("", "check", "ta001", path); got.status != exitFailure {
			t.Errorf("%s against another instance: %+v", problem.Name, got)
		}
	}
}

func TestLimitsLeaveATrueBound(t *testing.T) {
	const optimum = 33623
	for flag, want := range map[string]string{
		"--time-limit=0.2": "time-limit", "--node-limit=50": "node-limit", "--gap=40%": "gap",
	} {
		r := parse(t, run("", "solve", "ta021", "--json", flag).stdout)
		if r.StoppedBy != want || r.Status != "feasible" || len(r.Schedule) != 400 ||
			r.Bound > optimum || *r.Objective < optimum {
			t.Errorf("%s: %s, %s, bound %d", flag, r.StoppedBy, r.Status, r.Bound)
		}
	}
}

func wantValues[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad ...string) {
	t.Helper()
	for text, want := range good {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for _, text := range bad {
		if got, err := parse(text); err == nil {
			t.Errorf("%q passes as %v", text, got)
		}
	}
}

func TestFlagValues(t *testing.T) {
	wantValues(t, parseSize, map[string]int{"auto": 0, "5": 5, "8K": 8192}, "0", "-1", "1.5", "")
	wantValues(t, parseTime, map[string]time.Duration{"90": 90 * time.Second, "1h30m": 90 * time.Minute},
		"0", "-1s", "soon")
	wantValues(t, parseGap, map[string]float64{"0.5%": 0.005, "0.25": 0.25, "0": 0}, "1", "101%", "nan")
	wantValues(t, parseMemory, map[string]int64{"2GiB": 2 << 30, "1 MB": 1e6}, "256", "2 gigs")
}

func TestHeuristicOnlyGrowsNoTree(t *testing.T) {
	for _, problem := range instances.Problems() {
		instance := run("", "gen", problem.Name, "--jobs", "14", "--seed", "5").stdout
		optimum := *parse(t, run(instance, "solve", "-", "--json").stdout).Objective
		for _, method := range []string{"tuned", "paper"} {
			r := parse(t, run(instance, "solve", "-", "--json", "--heuristic-only", "--method", method).stdout)
			if r.TreeNodes != 0 || r.Objective == nil || *r.Objective < optimum ||
				r.Bound > optimum || r.Bound < optimum/3 {
				t.Errorf("%s, %s: %d nodes, %s, bound %d of %d",
					problem.Name, method, r.TreeNodes, r.Status, r.Bound, optimum)
			}
		}
	}
}

func TestSweep(t *testing.T) {
	args := []string{"sweep", "bakery", "--depth", "2,auto", "--pool", "8k", "--threads", "1,3", "--repeats", "3"}
	var table struct {
		Cells []struct {
			Threads, Runs, Proved, Objective int
			Depth                            any
		}
	}
	err := json.Unmarshal([]byte(run("", append(args, "--json")...).stdout), &table)
	if err != nil || len(table.Cells) != 4 {
		t.Fatalf("%+v, %v", table, err)
	}
	last := table.Cells[3]
	if last.Threads != 3 || last.Depth != "auto" || last.Runs != 3 || last.Proved != 3 || last.Objective != 605 {
		t.Errorf("%+v", last)
	}
	if rows := records(t, run("", append(args, "--csv")...).stdout); len(rows) != 5 || rows[1][3] != "8192" {
		t.Error(rows)
	}
	run("", args...).want(t, exitResult, "best: --threads", "4 of 4")
	const released = "strategy,threads,depth,pool,seconds,nodes,idle,gap,runs,proved,objective,bound\n"
	if got := run("", append(args, "--csv")...).stdout; !strings.HasPrefix(got, released) {
		t.Errorf("one instance and one method have new columns:\n%s", got)
	}
}

func TestSweepOfSeveralInstancesAndMethods(t *testing.T) {
	args := []string{"sweep", "bakery", "hike", "--method", "tuned,textbook"}
	var got []string
	for _, row := range records(t, run("", append(args, "--csv")...).stdout) {
		got = append(got, strings.Join(row[9:], " "))
	}
	hike := strings.Fields(got[3])[1]
	want := []string{
		"proved objective bound instance method", "1 605 605 bakery tuned", "1 605 605 bakery textbook",
		"1 " + hike + " " + hike + " hike tuned", "1 " + hike + " " + hike + " hike textbook",
	}
	if !slices.Equal(got, want) || hike == "605" {
		t.Errorf("got %q", got)
	}
	run("", args...).want(t, exitResult, "Over 2 instances, best first", "4 of 4: hike in")
	run("", append(args, "--json")...).want(t, exitResult, `"instance": null`, "")
	if got := run("", "sweep", "bakery", "no-such-file"); got.stdout != "" || strings.Contains(got.stderr, "1 of") {
		t.Errorf("it began before it had read every instance: %+v", got)
	}
}
