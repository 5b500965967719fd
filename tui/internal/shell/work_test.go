package shell_test

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

// A scripted model is the bakery with work outside its tree, whose counts follow a script. It takes its
// time from synctest's clock.
type scripted struct {
	models.Model
	prepare, inRoot func(*scripted, *engine.Host)
}

type scriptedInstance struct {
	models.Instance
	script scripted
}

func (s *scriptedInstance) NewModel(options models.Options) (_ models.Model, err error) {
	model := s.script
	model.Model, err = s.Instance.NewModel(options)
	return &model, err
}

func (m *scripted) Rules() []engine.Rule {
	return append(slices.Clip(m.Model.Rules()), engine.Rule{
		Name: "script", Kind: engine.ExactSearch, Enabled: true, Summary: "Follows a script.",
	})
}

func (m *scripted) rule(name string) engine.RuleID {
	return engine.RuleID(slices.IndexFunc(m.Rules(), func(r engine.Rule) bool { return r.Name == name }))
}

func (m *scripted) Prepare(host *engine.Host) {
	if m.Model.Prepare(host); m.prepare != nil {
		m.prepare(m, host)
	}
}

type scriptedWalker struct {
	engine.Walker
	before func()
}

func (w scriptedWalker) Expand(node *engine.Node) {
	w.before()
	w.Walker.Expand(node)
}

func (m *scripted) NewWalker(host *engine.Host) engine.Walker {
	return scriptedWalker{m.Model.NewWalker(host), func() {
		if m.inRoot != nil {
			m.inRoot(m, host)
		}
	}}
}

// scriptStep is odd, so that the script never wakes at the same instant as the engine or the dashboard.
const scriptStep = 10_007 * time.Microsecond

func rootRounds(m *scripted, host *engine.Host) {
	host.Charge(m.rule("chung-bound"))
	host.SetPhase("tightening")
	for round := int64(0); round < 300 && host.Continue(); round++ {
		host.RaiseBound(600-1500/(round+30), m.rule("chung-bound"))
		time.Sleep(scriptStep)
	}
}

// subsearch returns a script that expands the given nodes at each depth, and then proves the incumbent.
func subsearch(order engine.SearchOrder) func(*scripted, *engine.Host) {
	widths := []int64{1, 6, 25, 70, 120, 60, 10}
	return func(m *scripted, host *engine.Host) {
		info := engine.SubsearchInfo{Rule: m.rule("script"), Order: order, Height: 6, Reason: "many orders dominate"}
		var done int
		var path []engine.Move
		sub := engine.NewSubsearch(info, func() engine.SubsearchReport {
			report := engine.SubsearchReport{Target: host.Cutoff(), Progress: float64(done) / 292, Open: 90, Path: path}
			if order == engine.BreadthFirst {
				report.Forecast = widths
			}
			for job := range engine.Move(3) {
				node := engine.PoolEntry{Bound: 500 + 45*int64(job), Path: append(slices.Clip(path), job)}
				report.OpenNodes = append(report.OpenNodes, node)
			}
			return report
		})
		host.RaiseBound(560, m.rule("script"))
		finished := host.RunSubsearch(sub, func() {
			for depth, width := range widths {
				path = []engine.Move{5, 4, 3}[:min(depth, 3)]
				for range width {
					if !host.Counter().Expand(depth) {
						return
					}
					host.Counter().PruneByBound(depth, m.rule("chung-bound"), depth)
					host.Counter().PruneDominated(depth, m.rule("adjacent-swap"), depth/2)
					done++
					time.Sleep(scriptStep)
				}
			}
		})
		if finished {
			host.RaiseBound(host.Cutoff(), m.rule("script"))
		}
	}
}

// scriptedSearch has run for a while. Its tree is slow, so that it lasts.
func scriptedSearch(t *testing.T, script scripted, d time.Duration) *tuitest.Rig {
	settings := engine.Settings{Threads: 1, Strategy: engine.Pool}
	plan := tuitest.Plan(t, "bakery", models.Paper, settings, 0)
	plan.Options.Enable = []string{"beam"} // which finds the optimum, so what the script proves is true
	plan.Instance = &scriptedInstance{plan.Instance, script}
	r := tuitest.New(t, plan, shell.Options{})
	r.Pass(d + 1300*time.Microsecond)
	return r
}

func slowNodes(*scripted, *engine.Host) { time.Sleep(20 * scriptStep) }

func TestGoldenScreensOfWorkOutsideTheTree(t *testing.T) {
	const midway = 1500 * time.Millisecond
	byLevel := scripted{prepare: subsearch(engine.BreadthFirst)}
	for _, screen := range []struct {
		name, keys string
		script     scripted
		after      time.Duration
	}{
		{"levels-search", "1", byLevel, midway}, {"levels-tree", "2", byLevel, midway},
		{"levels-pool", "3", byLevel, midway}, {"levels-proof", "2", byLevel, 4 * midway},
		{"depth-first", "2", scripted{prepare: subsearch(engine.DepthFirst)}, midway},
		{"in-node", "2", scripted{inRoot: subsearch(engine.DepthFirst)}, midway},
		{"root-rounds", "2", scripted{prepare: rootRounds}, midway},
	} {
		t.Run(screen.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := scriptedSearch(t, screen.script, screen.after)
				r.Keys(screen.keys)
				compareScreens(t, r, "testdata/screens/"+screen.name)
				r.WantWhole(screen.name)
			})
		})
	}
}

func TestASettingByHandTakesTheThreadsFromASubsearch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := scriptedSearch(t, scripted{prepare: subsearch(engine.BreadthFirst), inRoot: slowNodes}, time.Second)
		r.Want("2", "Tree ─ script, level by level", "t main tree")
		r.Want("t", "Tree ─ incumbent 605", "t script")
		r.Want("t s", "The tree takes the threads from script", "Only the tree", "Tree ─ incumbent")
		r.Want("5", "current  --threads 1 --strategy donate")
		r.Want("a", "strategy pool", "current  --threads 1 --depth auto --pool auto")
		if r.State().Now.Settings.TreeOnly {
			t.Error("a has not handed the choice back")
		}
	})
}

func TestASettingThatCannotActSaysWhyAndIsKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := scriptedSearch(t, scripted{prepare: rootRounds}, time.Second)
		if !strings.Contains(r.Text(), "try: 2 shows the tree") {
			t.Errorf("no key to try in\n%s", r.Text())
		}
		r.Want("]", "Kept for later: there is no tree until the work at the root is done.", "depth 3")
		r.Want("s }", "Kept for later: the strategy donate has no pool.")
	})
}

func TestTheMachinesPanelSaysWhatWorkersCannotShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := scriptedSearch(t, scripted{prepare: subsearch(engine.BreadthFirst)}, time.Second)
		r.Current().Roster = func() *roster.Roster {
			return &roster.Roster{
				Machines: []roster.Machine{{Name: "lab2"}}, Unshared: &roster.Unshared{Rule: "script"},
			}
		}
		r.Want("1", "workers cannot help with script", "Press s to search only the tree.", "lab2")
	})
}
