package multiproc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/hosttest"
	"github.com/fathom/fathom/models/modeltest"
)

// Sized takes pairs of a size and a time, as the paper writes them.
func Sized(pairs ...int) (tasks []Task) {
	for pair := range slices.Chunk(pairs, 2) {
		tasks = append(tasks, Task{int64(pair[1]), pair[0]})
	}
	return tasks
}

func boundOf(rule engine.RuleID, skyline []int64, tasks []Task) (int64, *bounder) {
	b := &bounder{}
	b.set(skyline, slices.Clone(tasks))
	return paperBounds[rule](b), b
}

// This is the node h5 of Wu and Wang's example 5.4. The rules as printed would give 160, 183
// and 167 for lb3 to lb5; the example's own figures are those of the corrected rules.
func TestThePapersBounds(t *testing.T) {
	skyline, tasks := []int64{0, 0, 0, 71, 71}, Sized(1, 23, 1, 17, 4, 20, 3, 41, 3, 75, 2, 80, 4, 6, 2, 52)
	for rule, want := range []int64{180, 142, 146, 180, 131} {
		if got, _ := boundOf(engine.RuleID(rule), skyline, tasks); got != want {
			t.Errorf("%s is %d, want %d", Problem.Rules[rule].Name, got, want)
		}
	}
	_, b := boundOf(ruleLB1, skyline, tasks)
	wide, middle, overflow := b.lb4Parts(4)
	for part, c := range map[string]struct{ got, want int64 }{
		"LB3¹": {b.lb3Pieces(), 146}, "LB3²": {b.lb3Tasks(), 146},
		"L₄": {wide, 26}, "M₄": {middle, 154}, "S₄": {overflow, 14},
		"LM":                  {b.longestPieceFirst().makespan, 183},
		"the best completion": {bruteForce(skyline, tasks, nil), 190},
	} {
		if c.got != c.want {
			t.Errorf("%s is %d, want %d", part, c.got, c.want)
		}
	}
	// The paper's CT₂, which the wide tasks' 142 hides.
	if got, _ := boundOf(ruleLB2, skyline, Sized(2, 80, 2, 52)); got != 123 {
		t.Errorf("CT₂ is %d, want 123", got)
	}
}

// With task 5 in front, each bound at h5 is the paper's and 80 more.
func TestTheBoundsCountFromAfterTheWideTasks(t *testing.T) {
	model, _ := Example.NewModel(models.Options{Method: models.Paper})
	bounds := model.Explain(working.Moves(order{2 - 1})).Bounds
	for rule, want := range []int64{180, 142, 146, 180, 131} {
		if bounds[rule].Value != 80+want {
			t.Errorf("%s is %d, want %d", Problem.Rules[rule].Name, bounds[rule].Value, 80+want)
		}
	}
}

// Only two of these three run at once, though by area they would be done at 33 × 2 / 5.
func TestThePreemptiveBound(t *testing.T) {
	s := newShop(Must(5, Sized(2, 11, 2, 11, 2, 11)...), 1, false)
	b := newPreemptiveBounder(s, rootWeightings(s, func() bool { return true }))
	if got := b.boundNode(s.firstSkyline(), engine.Infinity); got != 17 {
		t.Errorf("at the root it is %d, want 17", got)
	}
	// With two machines busy until 9, one task runs until then, and the other 24 go two at a time.
	if got := b.boundNode([]int64{0, 0, 0, 9, 9}, engine.Infinity); got != 9+12 {
		t.Errorf("with two machines busy it is %d, want 21", got)
	}
}

func TestLB5WhereLongestFirstIsOptimal(t *testing.T) {
	for _, c := range []struct {
		reason  string
		skyline []int64
		tasks   []Task
		want    int64
	}{
		{"the last piece is over half the makespan", []int64{0, 1}, Sized(1, 7, 1, 7), 8},
		{"the last piece divides the others", []int64{0, 0}, Sized(1, 4, 1, 4, 1, 2), 6},
		{"each piece has a machine", []int64{10, 11, 12}, Sized(1, 3, 1, 3), 14},
	} {
		if got, _ := boundOf(ruleLB5, c.skyline, c.tasks); got != c.want {
			t.Errorf("%s: %d, want %d", c.reason, got, c.want)
		}
	}
}

// With effort enough, the subproblems raise the bound to the optimum of the largest of them.
func TestSubproblemsBoundExactly(t *testing.T) {
	whole := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 5))
		in := RandomInstance(random, 3+random.IntN(4), 2+random.IntN(5))
		r := &improver{shop: newShop(in, 1, true), labels: &in.labels, random: random, effort: 1 << 14}
		r.subproblems = newSubproblems(in)
		withHost(t, in, r.raiseBound)
		optimum := in.BestCompletion(nil)
		exact := slices.ContainsFunc(r.subproblems, (*subproblem).isWhole)
		if r.bound > optimum || exact && r.bound != optimum {
			t.Fatalf("%v on %d machines: the bound is %d, and the optimum %d", in.tasks, in.machines, r.bound, optimum)
		}
		if exact {
			whole++
		}
	}
	if whole == 0 {
		t.Error("no subproblem was the whole instance")
	}
}

// Each solve continues the same searches until its node limit interrupts them. A limit of one node does
// that at every node, and in every third solve they are refused.
func TestInterruptedSubproblemsBoundExactly(t *testing.T) {
	for seed := range uint64(modeltest.Cases(48)) {
		random := rand.New(rand.NewPCG(seed, 6))
		in := RandomInstance(random, 5+random.IntN(3), 2+random.IntN(5))
		// With no effort there is no annealing, so the searches must find the orders too.
		r := &improver{shop: newShop(in, 1, true), labels: &in.labels, random: random}
		r.subproblems = newSubproblems(in)
		whole := slices.IndexFunc(r.subproblems, (*subproblem).isWhole)
		optimum := in.BestCompletion(nil)
		for round := 0; whole >= 0 && (r.bound < optimum || r.subproblems[whole].reached > optimum); round++ {
			config := engine.Config{Limits: engine.Limits{Nodes: 1 + int64(round)}}
			config.Settings = engine.Settings{Threads: 1, Strategy: engine.Best, TreeOnly: round%3 == 2}
			if hosttest.Run(t, in, config, r.raiseBound); r.bound > optimum {
				t.Fatalf("seed %d: the bound is %d, and the optimum %d", seed, r.bound, optimum)
			}
		}
	}
}

func wantValidBounds(t *testing.T, skyline []int64, tasks []Task) (optimum int64) {
	t.Helper()
	optimum = bruteForce(skyline, tasks, nil)
	for rule := range rulePreemptive {
		if bound, _ := boundOf(rule, skyline, tasks); bound > optimum {
			t.Fatalf("%s is %d for %v on %v, whose optimum is %d",
				Problem.Rules[rule].Name, bound, tasks, skyline, optimum)
		}
	}
	return optimum
}

// On each of these a bound as printed is above the optimum.
func TestCounterexamplesToThePrintedBounds(t *testing.T) {
	for name, c := range map[string]struct {
		skyline []int64
		tasks   []Task
		optimum int64
	}{
		"lb2 with too few tasks":  {[]int64{0, 1, 1, 1}, Sized(1, 1), 1},
		"lb3 keeping a task":      {[]int64{0, 0}, Sized(1, 1), 1},
		"lb4 with nothing narrow": {[]int64{0, 0, 1}, Sized(1, 1), 1},
		"lb5's ratio":             {[]int64{0, 0, 0, 1, 1}, Sized(1, 3, 3, 2, 4, 2), 4},
		"lb5's lemma on tasks":    {[]int64{0, 0, 1, 3}, Sized(1, 3, 2, 2, 2, 2), 4},
	} {
		if optimum := wantValidBounds(t, c.skyline, c.tasks); optimum != c.optimum {
			t.Errorf("%s: the optimum is %d", name, optimum)
		}
	}
}

func TestBoundsOnAnySkyline(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for range 20_000 {
		skyline := make([]int64, 1+random.IntN(7))
		for k := range skyline {
			skyline[k] = random.Int64N(5)
		}
		slices.Sort(skyline)
		tasks := make([]Task, random.IntN(6))
		for i := range tasks {
			tasks[i] = Task{1 + random.Int64N(6), 1 + random.IntN(len(skyline))}
		}
		wantValidBounds(t, skyline, tasks)
	}
}

// On thousands of machines these two take seconds, so a time limit must be able to end them.
func TestStoppedBoundsKeepOnlyTheSkyline(t *testing.T) {
	b := &bounder{keepGoing: func() bool { return false }}
	b.set([]int64{2, 5}, Sized(2, 9, 1, 9))
	if lb4, lb5 := b.lb4(), b.lb5(); lb4 != 2 || lb5 != 5 {
		t.Errorf("lb4 is %d and lb5 %d, want 2 and 5", lb4, lb5)
	}
}
