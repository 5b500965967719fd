package assembly_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/modeltest"
)

func TestConformance(t *testing.T) {
	modeltest.Run(t, 160, func(random *rand.Rand) modeltest.Case {
		instance := assembly.RandomInstance(random, 1+random.IntN(8), 1+random.IntN(4))
		if random.IntN(4) == 0 {
			instance = instance.WithEqualWorkers(random)
		}
		return modeltest.Case{Instance: instance, BestCompletion: instance.BestCompletion, RequireWorkings: true}
	})
}

// These are large enough for strong branching and the searches alongside the tree search, which tiny
// ones skip.
func TestLargerLinesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(modeltest.Cases(80)) {
		instance := assembly.RandomInstance(rand.New(rand.NewPCG(seed, 1)), 13+int(seed%3), 4)
		want := instance.BestCompletion(nil)
		for _, options := range []models.Options{
			{},
			{Disable: []string{"beam", "mean-beam"}},
			{Disable: []string{
				"beam", "mean-beam", "large-neighbourhood", "destructive-bound", "station-search", "priced-stations",
			}},
			{Method: models.Paper},
		} {
			last := modeltest.Solve(t, instance, options, engine.Config{})
			if last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
	}
}

// A chain of 210 tasks, of which worker w is quick at the w-th three, needs sets of several words.
func TestMoreThan64TasksAndWorkers(t *testing.T) {
	if testing.Short() {
		t.Skip("it is slow under the race detector, and has only one thread")
	}
	const tasks, workers = 210, 70
	times := make([][]int64, tasks)
	var arcs []int
	for task := range times {
		for worker := range workers {
			times[task] = append(times[task], 1000+4000*int64(min(1, task/3^worker)))
		}
		arcs = append(arcs, task, task-1)
	}
	instance := assembly.MustNew(times, arcs[2:]...)
	for _, options := range []models.Options{{}, {Method: models.Paper, Disable: []string{"probabilistic-beam"}}} {
		last := modeltest.Solve(t, instance, options, engine.Config{Limits: engine.Limits{Nodes: 250}})
		if last.Bound != 3000 || last.Objective != 3000 {
			t.Errorf("%+v: %d..%d", options, last.Bound, last.Objective)
		}
	}
}

// The figure's optimum is 6 with its arcs or with none, so it says nothing of them. As a
// chain in the order 1, 6, 2, 5, 3, 4, its tasks can only be cut into three stretches.
func TestThePapersExample(t *testing.T) {
	times, _ := assembly.Figure().Data()
	chain := assembly.MustNew(times, 0, 5, 5, 1, 1, 4, 4, 2, 2, 3)
	for want, instance := range map[int64]*assembly.Instance{6: assembly.Figure(), 9: chain} {
		for _, method := range models.BothMethods {
			last := modeltest.Solve(t, instance, models.Options{Method: method}, engine.Config{})
			if last.Objective != want || last.Bound != want {
				t.Errorf("%s: %d..%d, want %d", method, last.Bound, last.Objective, want)
			}
		}
	}
}

func TestSearchesOutsideTheTreeAreCounted(t *testing.T) {
	instance := assembly.RandomInstance(rand.New(rand.NewPCG(3, 1)), 30, 5)
	searches := []string{"destructive-bound", "large-neighbourhood", "strong-branching"}
	count := func(disable []string) int64 {
		config := engine.Config{Limits: engine.Limits{Nodes: 50}}
		disable = append(disable, "station-search", "priced-stations")
		last := modeltest.Solve(t, instance, models.Options{Disable: disable}, config)
		return last.AuxiliaryNodes + last.Nodes - last.TreeNodes
	}
	if got := count(searches); got != 0 {
		t.Errorf("with none of them: %d nodes", got)
	}
	for i, search := range searches {
		if count([]string{searches[(i+1)%3], searches[(i+2)%3]}) == 0 {
			t.Errorf("%s counts no nodes", search)
		}
	}
}

func TestReleasedRuleNamesStillWork(t *testing.T) {
	options := models.Options{
		Enable:  []string{"random-beam"},
		Disable: []string{"failure-first", "look-ahead", "refute", "rebalance"},
	}
	if _, err := assembly.Figure().NewModel(options); err != nil {
		t.Error(err)
	}
}

func TestIneffectiveRulesAreWarnedOf(t *testing.T) {
	for want, options := range map[string]models.Options{
		"":                         {Seed: 1},
		"without knapsacks":        {Method: models.Paper, Enable: []string{"look-ahead"}},
		"up to 12 tasks":           {Method: models.Paper, Enable: []string{"destructive-bound"}},
		"priced-stations does":     {Method: models.Paper, Enable: []string{"priced-stations"}},
		"up to 80 tasks":           {Method: models.Paper, Enable: []string{"annealing"}},
		"beside destructive-bound": {Enable: []string{"convex-loads"}},
		"--seed":                   {Method: models.Paper, Disable: []string{"probabilistic-beam"}, Seed: 1},
	} {
		model, _ := assembly.Figure().NewModel(options)
		got := strings.Join(model.(models.Warner).Warnings(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%+v: got %q, want %q", options, got, want)
		}
	}
}

func TestLinesThatCannotBeStaffed(t *testing.T) {
	const no = assembly.Cannot
	for want, times := range map[string][][]int64{
		"nobody can do task 2":    {{1, 1}, {no, no}, {1, 1}},
		"no order of the workers": {{1, no}, {no, 1}, {1, no}},
	} {
		instance := assembly.MustNew(times, 0, 1, 1, 2)
		last := modeltest.Solve(t, instance, models.Options{}, engine.Config{})
		if last.Status() != engine.Infeasible || !strings.Contains(instance.WhyInfeasible(), want) {
			t.Errorf("%s: %s, %s", want, last.Status(), instance.WhyInfeasible())
		}
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	row := func(task, station, worker int, start, end int64) models.Row {
		return models.Row{Job: task, Machine: station, Worker: worker, Start: start, End: end}
	}
	others := models.Schedule{
		row(1, 1, 3, 0, 3), row(3, 1, 3, 3, 5), row(2, 2, 1, 0, 4), row(5, 3, 2, 0, 2), row(6, 3, 2, 2, 6),
	}
	if cycle, err := assembly.Figure().Check(append(others, row(4, 2, 1, 4, 5))); cycle != 6 || err != nil {
		t.Errorf("%d, %v", cycle, err)
	}
	for want, last := range map[string]models.Row{
		"done twice":     row(2, 2, 1, 4, 8),
		"two workers":    row(4, 2, 2, 4, 9),
		"cannot do":      row(4, 1, 3, 5, 6),
		"before task 5":  row(4, 3, 2, 6, 11),
		"starts before":  row(4, 2, 1, 3, 4),
		"but runs":       row(4, 2, 1, 4, 6),
		"needs a worker": row(4, 2, 0, 4, 5),
	} {
		if _, err := assembly.Figure().Check(append(others, last)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
	_, err := assembly.EqualWorkers(2, []int64{1, 1}).Check(models.Schedule{row(1, 1, 1, 0, 1), row(2, 2, 1, 0, 1)})
	if err == nil || !strings.Contains(err.Error(), "worker 1 is at two stations") {
		t.Error(err)
	}
}

func TestEvaluateRejectsWorkersWhoCanStandInNoOrder(t *testing.T) {
	chain := assembly.EqualWorkers(2, []int64{1, 1, 1}, 0, 1, 1, 2)
	model, err := chain.NewModel(models.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if cycle, err := model.Evaluate(model.Unpack([]int32{1, 1, 0})); cycle != 2 || err != nil {
		t.Errorf("%d, %v", cycle, err)
	}
	if _, err := model.Evaluate(model.Unpack([]int32{1, 0, 1})); err == nil {
		t.Error("a worker stands both before and after another")
	}
}

// Strong branching ranks the workers by reduced costs, which are no bounds on the cycle time.
func TestStrongBranchingBesideThePapersRules(t *testing.T) {
	options := models.Options{
		Method:  models.Paper,
		Enable:  []string{"knapsacks", "strong-branching"},
		Disable: []string{"probabilistic-beam"},
	}
	for seed := range uint64(modeltest.Cases(40)) {
		instance := assembly.RandomInstance(rand.New(rand.NewPCG(seed, 2)), 13, 3)
		last, want := modeltest.Solve(t, instance, options, engine.Config{}), instance.BestCompletion(nil)
		if last.Objective != want {
			t.Errorf("seed %d: %d, want %d", seed, last.Objective, want)
		}
	}
}

// Workers of different speeds with times in seconds defeat the knapsacks, which round them.
func TestWorkersWhoDifferBySpeedNeedFewNodes(t *testing.T) {
	config := engine.Config{Limits: engine.Limits{Nodes: 2000}}
	if last := modeltest.Solve(t, load(t, "testdata/speeds.json"), models.Options{}, config); last.Bound != 8004 {
		t.Errorf("%d..%d after %d nodes", last.Bound, last.Objective, last.Nodes)
	}
}

func TestMeanBeamAloneFindsANearlyBalancedLine(t *testing.T) {
	options := models.Options{Disable: []string{"beam", "station-search", "destructive-bound", "large-neighbourhood"}}
	last := modeltest.Solve(t, load(t, "testdata/speeds.json"), options, engine.Config{HeuristicOnly: true})
	if last.Objective > 8004*102/100 {
		t.Errorf("%d, and the optimum is 8004", last.Objective)
	}
}
