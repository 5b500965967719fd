package multiproc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// A beam with room for every state drops one only for its waste, so it shows a waste that is too high.
func TestAWholeBeamMeetsTheOptimumAndNoLess(t *testing.T) {
	for seed := range uint64(modeltest.Cases(1500)) {
		random := rand.New(rand.NewPCG(seed, 4))
		in := RandomInstance(random, 2+random.IntN(6), 2+random.IntN(6))
		s, optimum := newShop(in, 1, seed%2 == 0), in.BestCompletion(nil)
		if len(s.ranked) == 0 {
			continue
		}
		search := newBeamSearch(s)
		for target := max(optimum-1, s.offset+1); target <= optimum; target++ {
			run := beamRun{target, 1 << 13, slices.Repeat([]float32{1}, len(s.ranked))}
			placed := search.search(run, func() bool { return true })
			if complete := len(placed) == len(s.ranked); complete != (target == optimum) {
				t.Fatalf("%v on %d machines, optimum %d: %v by %d", in.tasks, in.machines, optimum, placed, target)
			}
		}
	}
}

func TestWasteWorkedValues(t *testing.T) {
	// Two machines are free from 0, and three more from 4. The target is 10.
	skyline := []segment{{0, 2}, {4, 3}}
	// Of the area of 8 before 4, only the task of size 1 can fill any.
	if waste := wasteByWidth(skyline, Sized(1, 3, 3, 7), 10); waste != 5 {
		t.Errorf("by width: %d, want 5", waste)
	}
	// Of the area of 18 on the later machines, only the task of time 3 can fill any.
	if waste := wasteByLength(skyline, Sized(1, 3, 3, 7), 10); waste != 15 {
		t.Errorf("by length: %d, want 15", waste)
	}
	sums := make(subsetSums, sumWords(200))
	sums.reset()
	sums.add(3)
	sums.add(70)
	for room, want := range map[int64]int64{2: 2, 3: 0, 69: 66, 73: 0, 200: 127} {
		if got := sums.shortfall(room); got != want {
			t.Errorf("3 and 70 leave %d of %d, want %d", got, room, want)
		}
	}
}

// cutUp cuts a full schedule into tasks, always the largest in two.
func cutUp(random *rand.Rand, machines int, length int64, count int) *Instance {
	tasks := []Task{{length, machines}}
	for len(tasks) < count {
		slices.SortFunc(tasks, func(a, b Task) int { return b.Size*int(b.Processing) - a.Size*int(a.Processing) })
		part, rest := tasks[0], &tasks[0]
		if int64(rest.Size) > rest.Processing {
			part.Size = 1 + random.IntN(rest.Size-1)
			rest.Size -= part.Size
		} else {
			part.Processing = 1 + random.Int64N(rest.Processing-1)
			rest.Processing -= part.Processing
		}
		tasks = append(tasks, part)
	}
	return Must(machines, tasks...)
}

func TestBeamFillsAScheduleWithNoWaste(t *testing.T) {
	options := models.Options{Disable: []string{"anneal", "subproblems"}}
	for seed := range uint64(modeltest.Cases(10)) {
		in := cutUp(rand.New(rand.NewPCG(seed, 5)), 100, 100, 20)
		config := engine.Config{Settings: engine.Settings{Threads: 1}, Limits: engine.Limits{Nodes: 200_000}}
		last := modeltest.Solve(t, in, options, config)
		if last.Objective != 100 || last.FoundBy != "beam" {
			t.Errorf("seed %d: %d, by %s", seed, last.Objective, last.FoundBy)
		}
	}
}
