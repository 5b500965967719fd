package session

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/process/cputime"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/models"
)

func momentsOf(t *testing.T, run *recording.Run) (moments []*recording.Moment) {
	for _, at := range run.Frames() {
		m, err := run.At(at)
		if err != nil {
			t.Fatal(err)
		}
		moments = append(moments, m)
	}
	return moments
}

func TestAWatchedJobKeepsEveryStepAndRun(t *testing.T) {
	plan := planOf(t, "bakery")
	plan.Options.Method, plan.Config.Settings = models.Textbook, engine.Settings{Threads: 1, Paused: true}
	job := &Job{Watched: true}
	_, first, err := job.Begin(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	const steps = 3
	first.Search.Settle()
	for step := range int64(steps) {
		first.Search.Step()
		first.Search.Settle()
		// The step alone must cause its frame.
		for recorded := int64(0); recorded <= step; time.Sleep(time.Millisecond) {
			if file, _ := recording.Read("", first.Recording.Bytes()); len(file.Runs()) > 0 {
				moments := momentsOf(t, file.Runs()[0])
				recorded = moments[len(moments)-1].Snapshot.Nodes
			}
		}
	}
	first.Search.Stop()
	<-first.Search.Done()
	plan.Config.Settings.Paused = false
	second, err := job.Start(plan)
	if err != nil {
		t.Fatal(err)
	}
	last, _ := second.Search.Wait()
	second.RecoverWorkings()
	if err := job.Close(); err != nil {
		t.Fatal(err)
	}
	file, err := second.Recorded()
	if err != nil || len(file.Runs()) != 2 {
		t.Fatal(file, err)
	}
	stepped := momentsOf(t, file.Runs()[0])
	if end := stepped[len(stepped)-1]; end.Tree.Nodes[0].Visits != steps || end.At <= end.Snapshot.Elapsed {
		t.Errorf("the stepped run ends at %v, after %v visits", end.At, end.Tree.Nodes[0].Visits)
	}
	quick := momentsOf(t, file.Runs()[1])
	if quick[len(quick)-1].Tree.Nodes[1].Working == nil {
		t.Error("the recovered workings are missing")
	}
	found := map[time.Duration]bool{}
	for _, m := range quick {
		found[m.Snapshot.FoundAt] = m.Snapshot.Best != nil
	}
	for _, event := range last.Events {
		if event.Kind == engine.NewBest && !found[event.At] {
			t.Errorf("the incumbent %d has no schedule", event.Value)
		}
	}
}

// BenchmarkRecording reports how much processor time a recording adds to a solve, as the median of some pairs.
func BenchmarkRecording(b *testing.B) {
	for name, c := range map[string]struct {
		instance string
		method   models.Method
		nodes    int64
	}{
		"short": {"ta021", models.Textbook, 4_000_000}, "long": {"ta021", models.Textbook, 60_000_000},
		"proof": {"ta030", models.Tuned, 0},
	} {
		b.Run(name, func(b *testing.B) {
			plan := planOf(b, c.instance)
			plan.Options.Method, plan.Config.Settings.Threads, plan.Config.Limits.Nodes = c.method, 1, c.nodes
			var added, seconds []float64
			for b.Loop() {
				first := len(added)%2 == 0 // so that a drift in the machine's speed falls on both
				used := map[bool]float64{first: processorSeconds(b, plan, first)}
				used[!first] = processorSeconds(b, plan, !first)
				added, seconds = append(added, 100*(used[true]/used[false]-1)), append(seconds, used[false])
			}
			slices.Sort(added)
			b.ReportMetric(added[len(added)/2], "%-added")
			b.ReportMetric(added[len(added)*3/4]-added[len(added)/4], "%-interquartile")
			b.ReportMetric(slices.Min(seconds), "s/solve")
		})
	}
}

func processorSeconds(b *testing.B, plan Plan, recorded bool) float64 {
	var job Job
	var err error
	began := cputime.Used()
	if recorded {
		if job.Recording, err = recording.Create(filepath.Join(b.TempDir(), "run.rec")); err != nil {
			b.Fatal(err)
		}
	}
	_, run, err := job.Begin(b.Context(), plan)
	if err != nil {
		b.Fatal(err)
	}
	<-run.Search.Done()
	if err := job.Close(); err != nil {
		b.Fatal(err)
	}
	return (cputime.Used() - began).Seconds()
}

func TestAPauseBringsASampledTreeUpToDate(t *testing.T) {
	plan := planOf(t, "ta001")
	plan.Options.Method, plan.Config.Limits.Nodes = models.Textbook, 5000
	run, err := plan.watch(nil)
	if err != nil {
		t.Fatal(err)
	}
	<-run.Search.Done()
	r := &recorder{run: run, tree: run.Log.Tree(), treeAt: time.Second, treeDue: time.Minute}
	for version, c := range []struct {
		elapsed      time.Duration
		paused, want bool
	}{{2 * time.Second, false, false}, {2 * time.Second, true, true}, {2*time.Second + time.Millisecond, true, false}} {
		m := &recording.Moment{Snapshot: &engine.Snapshot{Elapsed: c.elapsed}}
		m.Snapshot.Settings.Paused = c.paused
		if r.addNodes(m, version+1, false); (m.Tree != nil) != c.want {
			t.Errorf("%+v: the frame has a tree: %v", c, m.Tree != nil)
		}
	}
}
