package compare

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
)

func load(t *testing.T, name string) models.Instance {
	instance, err := instances.Load(name, nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

// A sketch is a run that proceeds evenly, and ends with a proof of 100 unless it has a bound.
type sketch struct {
	seconds, idle, heuristics, found float64 // the last three as fractions of the first
	threads                          int
	nodes, bound, objective          int64
	dominated                        float64 // the fraction of the generated nodes; negative if the rule is off
}

func (s sketch) run(name string, instance models.Instance) Run {
	elapsed := time.Duration(s.seconds * float64(time.Second))
	part := func(d time.Duration, fraction float64) time.Duration { return time.Duration(float64(d) * fraction) }
	now := &engine.Snapshot{
		Elapsed: elapsed, StoppedBy: engine.Finished, Objective: max(100, s.objective), Bound: 100, Nodes: s.nodes,
		TreeNodes: s.nodes, Made: 10 * s.nodes, FoundAt: part(elapsed, s.found),
		Settings: engine.Settings{Threads: max(s.threads, 1)},
		Rules: []engine.RuleCount{{
			Rule:   engine.Rule{Name: "swap", Enabled: s.dominated >= 0},
			Pruned: int64(max(0, s.dominated) * 10 * float64(s.nodes)),
		}, {}},
	}
	if s.bound > 0 {
		now.StoppedBy, now.Bound = engine.TimeLimit, s.bound
	}
	for step := range int64(101) {
		at := elapsed * time.Duration(step) / 100
		uses := engine.TimeByUse{
			engine.Searching: part(at, 1-s.idle-s.heuristics), engine.Heuristics: part(at, s.heuristics),
			engine.WaitingForWork: part(at, s.idle),
		}
		now.History = append(now.History, engine.Sample{
			At: at, Objective: now.Objective, Bound: min(now.Bound, 99), Nodes: s.nodes * step / 100,
			Uses: slices.Repeat([]engine.TimeByUse{uses}, now.Settings.Threads),
		})
		now.Threads = slices.Repeat([]engine.ThreadState{{Uses: uses}}, now.Settings.Threads)
	}
	now.History = now.History[:100]
	return Run{Snapshot: now, Name: name, Instance: instance}
}

func TestWhyNamesTheCause(t *testing.T) {
	bakery := load(t, "bakery")
	fast := sketch{seconds: 1, threads: 2, nodes: 1000, dominated: 0.5}
	for want, slow := range map[string]sketch{
		"A was 3.0 times as fast as B (1.0 s against 3.0 s), mainly because B expanded more nodes (3 000 against " +
			"1 000): it found its best solution later (after 2.7 s against 0 ns)": {
			seconds: 3, threads: 2, nodes: 3000, found: 0.9, dominated: 0.5,
		},
		": it lacked the rule swap, which pruned 50 %": {seconds: 3, threads: 2, nodes: 3000, dominated: -1},
		"against 0 ns), and lacked the rule swap": {
			seconds: 3, threads: 2, nodes: 3000, found: 0.9, dominated: -1,
		},
		"less by the rule swap (20 % of its generated":  {seconds: 3, threads: 2, nodes: 3000, dominated: 0.2},
		"threads idle (60 % of their time against 0 %)": {seconds: 3, threads: 2, nodes: 1200, idle: 0.6},
		"slower nodes (5.0 ms of search each against 2.0 ms). Their settings were the same": {
			seconds: 3, threads: 2, nodes: 1200,
		},
		"had fewer threads (1 against 2).":          {seconds: 2.2, threads: 1, nodes: 1000},
		"heuristics and preparation (3.6 s against": {seconds: 3, threads: 2, nodes: 1100, heuristics: 0.6},
		"no more than noise. Each expanded 1 000":   {seconds: 1.05, threads: 2, nodes: 1000},
		"B did not finish (time limit reached). A had its proof after 1.0 s, and B had a gap of 20.00 % after 1.0 s, " +
			"mainly from a weaker bound (80 against 100); it had expanded 102 nodes against 1 000, and had slower": {
			seconds: 3, threads: 2, nodes: 300, bound: 80,
		},
		"and spent more thread time on heuristics and preparation (1.8 s against 0 ns).": {
			seconds: 3, threads: 2, nodes: 250, bound: 80, heuristics: 0.9,
		},
		"mainly from a worse incumbent (150 against 100).": {seconds: 3, threads: 2, bound: 90, objective: 150},
		"A found a solution of 100, which B ruled out":     {seconds: 3, bound: 110, objective: 150},
	} {
		a, b := fast.run("A", bakery), slow.run("B", bakery)
		if got := Why(a, b); !strings.Contains(got, want) || got != Why(b, a) {
			t.Errorf("got %q and %q,\nwant %q in both", got, Why(b, a), want)
		}
	}
}

func TestWhySaysWhenTimesMeanNothing(t *testing.T) {
	bakery, hike := load(t, "bakery"), load(t, "hike")
	for want, change := range map[string]func(*Run){
		"Run 1 and run 2 are of different instances (bakery and hike)": func(r *Run) {
			r.Instance, r.Identity = hike, "x"
		},
		"versions of bakery. Run 1 proved 100 in 10 nodes, and run 2": func(r *Run) { r.Identity = "x" },
		"Run 2 failed":  func(r *Run) { r.StoppedBy = engine.Failed },
		"Run 2 resumed": func(r *Run) { r.Resumed, r.Bound = true, 200 },
		"run 2 was slowed or stepped. Run 2 expanded more nodes": func(r *Run) { r.Settings.Speed = 3 },
		"(90 against 10). They searched differently: run 1 expanded 100 % of its nodes in the main tree, " +
			"while run 2 expanded 80 % in swap.": func(r *Run) {
			r.TreeNodes, r.Subsearches = 9, []engine.SubsearchState{{Nodes: 72}}
		},
		"(1.0 s against 9.0 s). No cause can be given": func(r *Run) { r.Distributed = true },
		"Run 2 has not finished. It is too early": func(r *Run) {
			r.StoppedBy, r.Bound, r.Elapsed = "", 0, time.Millisecond
		},
	} {
		a, b := sketch{seconds: 1, nodes: 10}.run("run 1", bakery), sketch{seconds: 9, nodes: 90}.run("run 2", bakery)
		change(&b)
		if got := Why(a, b); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q in it", got, want)
		}
	}
}

func solve(t *testing.T, name string, strategy engine.Strategy, nodes int64, enable ...string) Run {
	plan := session.Plan{
		Instance: load(t, "bakery"), Options: models.Options{Method: models.Textbook, Enable: enable},
		Config: engine.Config{
			Settings: engine.Settings{Threads: 1, Strategy: strategy}, Limits: engine.Limits{Nodes: nodes},
		},
	}
	run, err := plan.Watch()
	if err != nil {
		t.Fatal(err)
	}
	last, _ := run.Search.Wait()
	return Run{Snapshot: last, Name: name, Instance: plan.Instance, Tree: run.Log.Tree(), Describe: run.Model.Describe}
}

func TestPartingIsTheFirstNodeThatDiffers(t *testing.T) {
	a := solve(t, "A", engine.Donate, 0)
	sampled := solve(t, "B", engine.Best, 0)
	sampled.Tree = &treelog.Tree{}
	for want, b := range map[string]Run{
		"Both trees have the same 11 nodes expanded, in the same order.": solve(t, "B", engine.Donate, 0),
		"The trees agree as far as both go, which is 4 nodes.":           solve(t, "B", engine.Donate, 4),
		`The trees part after 3 nodes: A expands "muffins, cookies, pie", and B expands "muffins, eclairs".`: solve(
			t, "B", engine.Best, 0),
		`The trees part after 7 nodes: A expands "muffins, cookies, eclairs", which B leaves open and later ` +
			"prunes (bound 607).": solve(t, "B", engine.Donate, 0, "position-bound"),
		"": sampled,
	} {
		if got := Parting(a, b); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNamesAreShortButDistinct(t *testing.T) {
	for want, paths := range map[string][]string{
		"run 1|run 2":           {"", ""},
		`a run 1|a run 2|b\x1b`: {"x/a", "x/a", "y/b\x1b"},
		"x/same.rec|y/same.rec": {"x/same.rec", "y/same.rec"},
	} {
		if got := strings.Join(Names(paths), "|"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
