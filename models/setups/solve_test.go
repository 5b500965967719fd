package setups_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
	"github.com/fathom/fathom/models/setups"
)

func TestConformance(t *testing.T) {
	setups.RoundCoarsely(t)
	defer setups.ShareAllPricing()()
	modeltest.Run(t, 120, func(random *rand.Rand) modeltest.Case {
		watched := &setups.Watched{Instance: setups.AnyInstance(random, 1+random.IntN(7))}
		return modeltest.Case{
			Instance: watched, Data: watched.Instance, BestCompletion: watched.BestCompletion, RequireWorkings: true,
		}
	})
}

// Tiny instances mostly end at the root, so these are large enough for real trees.
// The plain search of sequences, which shares no bound with the others, is the judge.
func TestTreesAgree(t *testing.T) {
	setups.RoundCoarsely(t)
	defer setups.ShareAllPricing()()
	noHeuristic := []string{"atcs", "anneal", "beam", "follow-arcs", "two-three-opt"}
	ways := []models.Options{
		{},
		{Disable: noHeuristic},
		{Disable: append(noHeuristic, "refine")},
		{Disable: append(noHeuristic, "windows")},
		{Disable: []string{"atcs", "anneal"}},
		{Method: models.Paper, Enable: []string{"early-bounds", "bidirectional", "parallel-nodes"}},
		{Method: models.Paper, Pricing: models.Hybrid, Disable: append(noHeuristic, "earliest-arc")},
	}
	branched := make([]bool, len(ways))
	for seed := range uint64(modeltest.Cases(40)) {
		instance := setups.RandomInstance(rand.New(rand.NewPCG(seed, 9)), 10+int(seed%4))
		judge := models.Options{Disable: []string{"path-bound", "family-bound", "neighbour-bound", "twin-first"}}
		want := modeltest.Solve(t, instance, judge, engine.Config{}).Objective
		for i, options := range ways {
			config := engine.Config{Settings: engine.Settings{Threads: 1 + int(seed%3)}}
			if options.Method == models.Paper {
				config.Limits.Nodes = 10 // arcs are slow to close a gap that comes from rounding
			}
			last := modeltest.Solve(t, instance, options, config)
			branched[i] = branched[i] || last.Nodes > 1
			if last.Objective < want || last.Bound > want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
	}
	if !testing.Short() && (!branched[1] || !branched[2] || !branched[3] || !branched[5] || !branched[6]) {
		t.Errorf("not every tree was grown: %v", branched)
	}
}

func read(t *testing.T, json string) models.Instance {
	t.Helper()
	instance, err := instances.Load("-", strings.NewReader(json), instances.Options{Problem: "setups"})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func TestAWeightlessJobServesAsAShortCut(t *testing.T) {
	instance := read(t, `{"jobs":[{"processing":1,"due":1},{"processing":1,"due":3},
		{"processing":0,"due":0,"weight":0}],
		"initial_setups":[0,50,50],"setups":[[0,50,0],[50,0,50],[50,1,0]]}`)
	for _, method := range models.BothMethods {
		options := models.Options{Method: method, Disable: []string{"atcs", "anneal", "two-three-opt"}}
		if last := modeltest.Solve(t, instance, options, engine.Config{}); last.Objective != 0 {
			t.Errorf("%s: %d", method, last.Objective)
		}
	}
}

func TestLargeTimesKeepABoundWithinMemory(t *testing.T) {
	small, _ := instances.Generate("setups", instances.Scheme{Jobs: 16, Seed: 4})
	jobs, initial, between := small.(*setups.Instance).Data()
	optimum := modeltest.Solve(t, small, models.Options{}, engine.Config{}).Objective
	// Scaled up and then lengthened a little, it has no common divisor and costs no less.
	const scale = 1_000_000
	for j := range jobs {
		jobs[j].Processing, jobs[j].Due = jobs[j].Processing*scale+int64(j), jobs[j].Due*scale
		initial[j] *= scale
		for _, row := range between {
			row[j] *= scale
		}
	}
	large, _ := setups.New(jobs, initial, between, models.Labels{})
	for _, method := range models.BothMethods {
		config := engine.Config{Memory: 4 << 20, Limits: engine.Limits{Nodes: 1}}
		last := modeltest.Solve(t, large, models.Options{Method: method}, config)
		if last.Bound < optimum*scale*8/10 || last.Bound > optimum*scale+scale || last.Memory > config.Memory {
			t.Errorf("%s: the bound %d for about %d, in %d bytes", method, last.Bound, optimum*scale, last.Memory)
		}
	}
}

func TestALongNodeShowsItsWorkAndCanBePaused(t *testing.T) {
	instance, _ := instances.Load("printworks", nil, instances.Options{})
	model, _ := instance.NewModel(models.Options{Method: models.Paper, Disable: []string{"two-three-opt"}})
	settings := engine.Settings{Threads: 2, Strategy: engine.Best}
	search, _ := engine.Start(model, engine.Config{Settings: settings})
	phases := func() string {
		threads := search.Snapshot().Threads
		return threads[0].Phase + threads[1].Phase
	}
	for !strings.Contains(phases(), "pricing, round 2") {
		time.Sleep(time.Millisecond)
	}
	settings.Paused = true
	_ = search.Set(settings)
	for last := ""; last != phases(); time.Sleep(100 * time.Millisecond) {
		last = phases()
	}
	search.Stop()
	last, err := search.Wait()
	if err != nil || last.Nodes != 0 || last.Open != 1 || last.StoppedBy != engine.Interrupted {
		t.Errorf("%v: %d nodes, %d open, %s", err, last.Nodes, last.Open, last.StoppedBy)
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	instance := read(t, `{"jobs":[{"processing":8,"due":9,"weight":2},{"processing":3,"due":4}],
		"initial_setups":[1,2],"setups":[[0,4],[6,0]]}`)
	first := models.Row{Job: 1, Machine: 1, Start: 1, End: 9}
	cost, err := instance.Check(models.Schedule{first, {Job: 2, Machine: 1, Start: 13, End: 16}})
	if cost != 12 || err != nil {
		t.Errorf("%d, %v", cost, err)
	}
	for want, rest := range map[string]models.Schedule{
		"never runs":         {},
		"runs twice":         {first},
		"no machine 2":       {{Job: 2, Machine: 2, Start: 13, End: 16}},
		"the setup takes 4":  {{Job: 2, Machine: 1, Start: 12, End: 15}},
		"takes 3, but runs ": {{Job: 2, Machine: 1, Start: 13, End: 15}},
	} {
		_, err := instance.Check(append(models.Schedule{first}, rest...))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

// The first release wrote these, before it had found the optimum. Its arcs waited with their parent's bound, and
// the tuned sample names the rule rehearse.
func TestOldCheckpointsResume(t *testing.T) {
	instance, err := instances.Load("testdata/old.json", nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"old-paper", "old-tuned"} {
		config := models.Config{Threads: 1, Resume: "testdata/" + name + ".checkpoint"}
		result, err := models.Solve(t.Context(), instance, config)
		if err != nil || result.Status != engine.Optimal || result.Value != 2464 {
			t.Errorf("%s: %+v, %v", name, result, err)
		}
	}
}

// In the paper a node is solved when it is made, so that best-first goes by its own bound.
func TestArcsWaitWithTheirOwnBounds(t *testing.T) {
	instance, _ := instances.Load("testdata/old.json", nil, instances.Options{})
	var children, higher int
	config := engine.Config{Limits: engine.Limits{Nodes: 3}, Observe: func(e engine.Expansion) int {
		for _, child := range e.Children {
			children++
			if child.Bound > e.Bound {
				higher++
			}
		}
		return 0
	}}
	modeltest.Solve(t, instance, models.Options{Method: models.Paper}, config)
	if children != 6 || higher < 4 {
		t.Errorf("%d of %d children have a higher bound than their parent", higher, children)
	}
}

func TestCheckpointsHoldPrices(t *testing.T) {
	instance, _ := instances.Load("testdata/old.json", nil, instances.Options{})
	c := interrupttest.Case{Instance: instance, Threads: 2, Optimum: 2464}
	const sample = "testdata/prices.checkpoint"
	if rounds := c.ResumesSample(t, sample, 2).RootRounds; rounds[1].Bound < 2200 {
		t.Errorf("the saved prices give the bounds %v", rounds)
	}
	huge := `"prices":[` + strings.Repeat("1e300,-1e300,", 7) + "0,0]"
	root := `{"unit":1,"stages":9,"stalled":%d,` + huge + `,"ascent":{"step":1e300,"point":` + huge[9:] + "}}"
	c.ReplacesPiece(t, sample, "setups/root/1", 0, fmt.Sprintf(root, 0), fmt.Sprintf(root, 3))
	c.ReplacesPiece(t, sample, "setups/root/1", 1, fmt.Sprintf(root, 4), "{}", "?")
	c.ReplacesPiece(t, sample, "setups/nodes/1", 1, `{"":{"prices":[1]}}`, `{"":{`+huge+`,"once":[16]}}`)
	c.ReplacesPiece(t, sample, "setups/stalled-nodes/1", 1, "-1")
}

func TestCheckpointsHoldFamiliesAndLevels(t *testing.T) {
	instance, _ := instances.Load("testdata/colours.json", nil, instances.Options{})
	c := interrupttest.Case{Instance: instance, Threads: 2, Optimum: 779}
	const sample = "testdata/families.checkpoint"
	c.ResumesSample(t, sample, 20)
	piece := `{"families":%d,"end":%d,"times_per_job":16,"prices":[` + strings.Repeat("1e300,-1e300,", 7) + "0]}"
	c.ReplacesPiece(t, sample, "setups/families/1", 0, fmt.Sprintf(piece, 5, 0))
	c.ReplacesPiece(t, sample, "setups/families/1", 1, fmt.Sprintf(piece, 0, 800), fmt.Sprintf(piece, 5, -1), "?")
	c.ReplacesPiece(t, sample, "setups/levels/1", 1, "?")
}

func TestCheckpointsHoldNeighbours(t *testing.T) {
	instance, _ := instances.Load("testdata/plane.json", nil, instances.Options{})
	c := interrupttest.Case{Instance: instance, Threads: 2, Optimum: 6679}
	c.ResumesSample(t, "testdata/neighbours.checkpoint", 100)
	const sample, name = "testdata/neighbours-alone.checkpoint", "setups/neighbours/1"
	if rounds := c.ResumesSample(t, sample, 20).RootRounds; rounds[1].Bound != 6679 {
		t.Errorf("the saved prices give the bounds %v", rounds)
	}
	piece := `{"neighbours":[%d` + strings.Repeat(",0", 16) + `],"end":%d,"times_per_job":%d,"prices":[` +
		strings.Repeat("1e300,-1e300,", 7) + "0,0]}"
	c.ReplacesPiece(t, sample, name, 0, fmt.Sprintf(piece, 6, 900, 16))
	c.ReplacesPiece(t, sample, name, 1, fmt.Sprintf(piece, 1, 900, 16), fmt.Sprintf(piece, 1<<16, 900, 16),
		fmt.Sprintf(piece, 6, -1, 16), fmt.Sprintf(piece, 6, 900, 0), "?")
}
