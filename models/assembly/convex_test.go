package assembly

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
)

func always() bool { return true }

// isConvex reports whether no task outside the set lies between two inside it.
func (l *line) isConvex(set uint64) bool {
	for task := range l.tasks {
		if set>>task&1 == 0 && l.earlier.Row(task)[0]&set != 0 && l.later.Row(task)[0]&set != 0 {
			return false
		}
	}
	return true
}

func TestHeaviestConvexSetAgainstBruteForce(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 7))
		l := newLine(RandomInstance(random, 1+random.IntN(11), 1))
		sets, weights := newConvexSets(l), make([]int64, l.tasks)
		weigh := func(set uint64) (total int64) {
			for task, weight := range weights {
				total += int64(set>>task&1) * max(weight, -1000)
			}
			return total
		}
		for range 2 { // the second call must not see the flow of the first
			for task := range weights {
				if weights[task] = random.Int64N(19) - 9; random.IntN(10) == 0 {
					weights[task] = -unlimited
				}
			}
			var want int64
			for set := range uint64(1) << l.tasks {
				if l.isConvex(set) {
					want = max(want, weigh(set))
				}
			}
			var got uint64
			tasks, _ := sets.heaviest(nil, weights, always)
			for _, task := range tasks {
				got |= 1 << task
			}
			if !l.isConvex(got) || weigh(got) != want {
				t.Fatalf("seed %d: %v weighs %d, want a convex set of %d", seed, tasks, weigh(got), want)
			}
		}
	}
}

// convexBoundAfter returns the highest bound of any step, or of any average.
func convexBoundAfter(in *Instance, steps int) (bound int64) {
	l := newLine(in)
	b := newConvexBound(l, workerWeights(l, always))
	for range steps {
		proof := b.evaluate(b.convexPoint, always)
		b.step(proof)
		bound = max(bound, proof.bound(), b.evaluate(b.average, always).bound())
	}
	return bound
}

func TestConvexBoundAgainstBruteForce(t *testing.T) {
	tight := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 8))
		in := RandomInstance(random, 1+random.IntN(9), 1+random.IntN(4))
		if seed%4 == 0 { // near the limit on the total time
			for _, times := range in.times {
				for worker, time := range times {
					if time != Cannot {
						times[worker] = time << 30
					}
				}
			}
		}
		optimum := in.BestCompletion(nil)
		if optimum == engine.Infinity {
			continue
		}
		bound := convexBoundAfter(in, 40)
		if bound > optimum {
			t.Errorf("seed %d: the bound is %d, and the optimum %d", seed, bound, optimum)
		}
		if bound == optimum {
			tight++
		}
	}
	if tight < 30 {
		t.Errorf("the bound is the optimum only %d times", tight)
	}
}

// Two workers are quick at alternate tasks of a chain. Without the arcs each would take four, in a time of 4.
func TestConvexBoundSeesThePrecedences(t *testing.T) {
	times := slices.Repeat([][]int64{{1, 9}, {9, 1}}, 4)
	chain := MustNew(times, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7)
	if free, got := convexBoundAfter(MustNew(times), 100), convexBoundAfter(chain, 100); free != 4 || got != 16 {
		t.Errorf("%d without the arcs and %d with them, want 4 and 16", free, got)
	}
}
