package multiproc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
)

// Sized takes pairs of a size and a time, as the paper writes them.
func Sized(pairs ...int) (tasks []Task) {
	for pair := range slices.Chunk(pairs, 2) {
		tasks = append(tasks, Task{int64(pair[1]), pair[0]})
	}
	return tasks
}

func boundOf(rule engine.RuleID, skyline []int64, tasks []Task) (int64, *bounder) {
	var uses [ruleCount]bool
	uses[rule] = true
	b := &bounder{skyline: skyline, tasks: slices.Clone(tasks)}
	bound, _ := b.bound(&uses, engine.Infinity, func(engine.RuleID) {})
	return bound, b
}

// This is the node h5 of the paper's example.
func TestThePapersBounds(t *testing.T) {
	skyline, tasks := []int64{0, 0, 0, 71, 71}, Sized(1, 23, 1, 17, 4, 20, 3, 41, 3, 75, 2, 80, 4, 6, 2, 52)
	for rule, want := range []int64{180, 142, 146, 180, 131} {
		if got, _ := boundOf(engine.RuleID(rule), skyline, tasks); got != want {
			t.Errorf("%s is %d, want %d", Problem.Rules[rule].Name, got, want)
		}
	}
	_, b := boundOf(ruleLB1, skyline, tasks)
	long, middle, spill := b.lb4Parts(4)
	longest, _ := b.longestFirst()
	if got := []int64{b.lb3Pieces(), b.lb3Tasks(), long, middle, spill, longest, bruteForce(skyline, tasks, nil)}; !slices.Equal(got, []int64{146, 146, 26, 154, 14, 183, 190}) {
		t.Errorf("the parts are %v", got)
	}
}

func wantValidBounds(t *testing.T, skyline []int64, tasks []Task) (optimum int64) {
	t.Helper()
	optimum = bruteForce(skyline, tasks, nil)
	for rule := range rulePreemptive {
		if bound, _ := boundOf(rule, skyline, tasks); bound > optimum {
			t.Fatalf("%s is %d for %v on %v, whose optimum is %d", Problem.Rules[rule].Name, bound, tasks, skyline, optimum)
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
