package multiproc

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// blockInstance has mostly sizes that are multiples of one number, on machines that need not be.
func blockInstance(random *rand.Rand) *Instance {
	block, blocks := 1+random.IntN(3), 2+random.IntN(5)
	tasks, longest := make([]Task, 2+random.IntN(5)), []int64{5, 40, 1 << 33}[random.IntN(3)]
	for i := range tasks {
		tasks[i] = Task{longest/2 + random.Int64N(longest), block * (1 + random.IntN(blocks/2+1))}
		if random.IntN(6) == 0 {
			tasks[i].Size = 1 + random.IntN(tasks[i].Size)
		}
	}
	return Must(block*blocks+random.IntN(block), tasks...)
}

func TestParityRefutesOnlyTasksThatDoNotFit(t *testing.T) {
	refuted := 0
	for seed := range uint64(modeltest.Cases(3000)) {
		random := rand.New(rand.NewPCG(seed, 16))
		in := blockInstance(random)
		remaining, free := taskSet(1+random.IntN(1<<len(in.tasks)-1)), make([]int64, in.machines)
		var tasks []Task
		for i := range in.tasks {
			if remaining.has(i) {
				tasks = append(tasks, in.tasks[i])
			} else {
				place(free, free, &in.tasks[i])
			}
		}
		optimum := bruteForce(free, tasks, nil)
		for _, p := range newParities(in.tasks, in.machines) {
			for target := max(optimum-1, slices.Max(free)); target <= optimum; target++ {
				var skyline []segment
				for _, from := range free {
					skyline = append(skyline, segment{from - target, 1})
				}
				if !p.refutes(in.tasks, remaining, skyline) {
					continue
				}
				if refuted++; target == optimum {
					t.Fatalf("seed %d: %v fit after %v by %d, in blocks of %d", seed, tasks, free, target, p.block)
				}
			}
		}
	}
	if refuted == 0 {
		t.Error("nothing was refuted")
	}
}

func TestParityBoundsTheRootAndShowsItsWorking(t *testing.T) {
	for seed := range uint64(modeltest.Cases(1500)) {
		in := blockInstance(rand.New(rand.NewPCG(seed, 17)))
		s := newShop(in, 1, seed%2 == 0)
		b := boundByParity(s)
		if optimum := in.BestCompletion(nil); b.makespan > optimum {
			t.Fatalf("%v on %d: %+v, but the optimum is %d", in.tasks, in.machines, b, optimum)
		}
		if b.makespan > 0 {
			w := newBoundWords(replay(s, nil), &in.labels)
			if w.parity(b); w.Total() != b.makespan {
				t.Fatalf("%v on %d: the working gives %d, want %d", in.tasks, in.machines, w.Total(), b.makespan)
			}
		}
	}
}

// The area is 4 × 19, but of the three narrow tasks one runs without a partner for at least 8.
func TestParityWorkedValue(t *testing.T) {
	in := Must(4, Sized(1, 9, 1, 10, 1, 11, 2, 11, 2, 12)...)
	s := newShop(in, 1, true)
	if b := boundByParity(s); b.idle != 8 || b.makespan != 21 {
		t.Errorf("%+v, want 8 idle and a bound of 21", b)
	}
	p := newParities(in.tasks, in.machines)[0]
	for target, want := range map[int64]bool{20: true, 21: false} {
		if got := p.refutes(in.tasks, 0b11111, []segment{{-target, 4}}); got != want {
			t.Errorf("by %d: refuted is %t", target, got)
		}
	}
	at := newBrancher(s, ruleSet{ruleParity: true}, nil, nil)
	w := explainer{at: at, labels: &in.labels}.root(21)
	tellsOfPairs := func(line engine.WorkingLine) bool { return strings.Contains(line.Text, "pairs") }
	if w == nil || !slices.ContainsFunc(w.Lines, tellsOfPairs) {
		t.Errorf("the root's working is %+v", w)
	}
}

func TestParityProvesAnOddNumberOfSimilarNarrowTasks(t *testing.T) {
	in := Must(4, Sized(1, 276, 1, 275, 1, 291, 1, 298, 1, 302, 2, 301, 2, 355, 2, 395, 2, 312, 2, 347, 2, 280)...)
	with := modeltest.Solve(t, in, models.Options{}, engine.Config{})
	without := modeltest.Solve(t, in, models.Options{Disable: []string{"parity"}}, engine.Config{})
	if with.Objective != without.Objective || with.Nodes >= without.Nodes {
		t.Errorf("%d in %d nodes; without it %d in %d", with.Objective, with.Nodes, without.Objective, without.Nodes)
	}
}
