package instances

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/models/assembly"
)

func drawnLine(t *testing.T, scheme Scheme, factors LineFactors) ([][]int64, []assembly.Arc) {
	t.Helper()
	instance, err := generateLine(rand.New(rand.NewPCG(scheme.Seed, 0)), scheme, factors)
	if err != nil {
		t.Fatal(err)
	}
	return instance.(*assembly.Instance).Data()
}

func TestASeedDrawsTheLineThatItAlwaysHas(t *testing.T) {
	times, arcs := drawnLine(t, Scheme{Jobs: 14, Machines: 4, Seed: 9}, LineFactors{})
	last := []int64{56, assembly.Cannot, 5, 5, 57, 28, 4, 26, 46, 42, 3, 23, 50, 9, 21, 23}
	if !slices.Equal(slices.Concat(times[10:]...), last) || len(arcs) != 14 || arcs[11].Before != 9 {
		t.Errorf("times %v, arcs %v", times, arcs)
	}
}

func TestFewWorkersAreTheBenchmarks(t *testing.T) {
	for tasks, want := range map[int]int{25: 4, 28: 4, 70: 10, 75: 11} {
		if times, _ := drawnLine(t, Scheme{Jobs: tasks}, LineFactors{FewWorkers: true}); len(times[0]) != want {
			t.Errorf("%d tasks have %d workers, want %d", tasks, len(times[0]), want)
		}
	}
}

func TestVariabilityAndTheShareUnable(t *testing.T) {
	for _, c := range []struct {
		factors        LineFactors
		unable, slower [2]int // of 10 000 times: the least and the most
	}{
		{LineFactors{}, [2]int{900, 1100}, [2]int{0, 0}},
		{LineFactors{Unable: new(0.2), HighVariability: true}, [2]int{1850, 2150}, [2]int{3800, 4200}},
		{LineFactors{Unable: new(0.0)}, [2]int{0, 0}, [2]int{0, 0}},
		{LineFactors{Unable: new(1.0)}, [2]int{10_000, 10_000}, [2]int{0, 0}},
	} {
		times, _ := drawnLine(t, Scheme{Jobs: 500, Machines: 21}, c.factors)
		var unable, slower int
		for _, row := range times {
			if row[0] == assembly.Cannot || slices.Max(row) > 2*row[0] {
				t.Fatalf("a task has the times %v", row)
			}
			for _, time := range row {
				if time == assembly.Cannot {
					unable++
				} else if time > row[0] {
					slower++
				}
			}
		}
		if unable < c.unable[0] || unable > c.unable[1] || slower < c.slower[0] || slower > c.slower[1] {
			t.Errorf("%+v: %d unable, and %d slower than the first worker", c, unable, slower)
		}
	}
}

func TestLineFactorsThatMakeNoSenseAreRefused(t *testing.T) {
	for _, factors := range []LineFactors{{Unable: new(1.5)}, {Unable: new(-0.1)}, {FewWorkers: true}} {
		if _, err := generateLine(rand.New(rand.NewPCG(0, 0)), Scheme{Machines: 3}, factors); err == nil {
			t.Errorf("%+v is accepted", factors)
		}
	}
}
