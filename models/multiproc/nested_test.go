package multiproc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/hosttest"
	"github.com/fathom/fathom/models/modeltest"
)

// narrowInstance has tasks that run several at a time, and often equal or similar ones.
func narrowInstance(random *rand.Rand, n int) *Instance {
	machines, longest := 3+random.IntN(8), []int64{4, 12, 100, 1 << 33}[random.IntN(4)]
	tasks, repeats := make([]Task, n), random.IntN(4)
	for i := range tasks {
		tasks[i] = Task{1 + random.Int64N(longest), 1 + random.IntN(machines/2+1)}
		if i > 0 && random.IntN(4) < repeats {
			tasks[i] = tasks[random.IntN(i)]
			tasks[i].Processing += random.Int64N(tasks[i].Processing/16 + 1)
		}
	}
	return Must(machines, tasks...)
}

// decideAll has one search decide targets on both sides of the optimum in a random order, in short runs,
// so that a record that holds only for one target or one path would show.
func decideAll(t *testing.T, host *engine.Host, random *rand.Rand, in *Instance, optimum int64) *nestedSearch {
	s := newShop(in, 1, random.IntN(2) == 0)
	rules := ruleSet{ruleParity: random.IntN(4) > 0}
	search := newNestedSearch(s, rootWeightings(s, host.Continue)[0], optimum-2, optimum+2, &rules)
	search.info.Rule = ruleSubproblems
	search.tuning.minLearnedTasks = minNestedTasks // or few of these small instances would use them
	for _, i := range random.Perm(4) {
		target, outcome, found := optimum-2+int64(i), dfs.OutOfBudget, order(nil)
		for budget := int64(1); outcome == dfs.OutOfBudget; budget *= 2 {
			outcome, found, _ = search.run(host, target, budget)
		}
		meets := outcome == dfs.Found && len(found) == len(s.ranked) && s.makespan(s.firstSkyline(), found) <= target
		if meets != (target >= optimum) || meets != (outcome == dfs.Found) {
			t.Errorf("%v on %d: outcome %d at %d; the optimum is %d", in.tasks, in.machines, outcome, target, optimum)
		}
	}
	return search
}

func TestNestedSearchDecidesEachTargetAsBruteForceDoes(t *testing.T) {
	hosttest.With(t, Example, 1, 1<<30, func(host *engine.Host) {
		for seed := range uint64(modeltest.Cases(1000)) {
			random := rand.New(rand.NewPCG(seed, 11))
			in := narrowInstance(random, 1+random.IntN(7))
			decideAll(t, host, random, in, in.BestCompletion(nil))
		}
	})
}

// These are large enough for threads to share nodes, and for a small table to overflow.
func TestNestedSearchAgreesWithTheTree(t *testing.T) {
	for seed := range uint64(modeltest.Cases(60)) {
		random := rand.New(rand.NewPCG(seed, 12))
		in := narrowInstance(random, 10+random.IntN(2))
		options := models.Options{Disable: []string{"subproblems"}}
		optimum := modeltest.Solve(t, in, options, engine.Config{}).Objective
		hosttest.With(t, Example, 1+random.IntN(3), []int64{1 << 30, 1 << 20}[seed%2], func(host *engine.Host) {
			search := decideAll(t, host, random, in, optimum)
			if _, limit := host.Memory(); search.reserved.Load() > limit*3/4 {
				t.Errorf("seed %d: the table takes %d bytes of %d", seed, search.reserved.Load(), limit)
			}
		})
	}
}

func TestRaiseToSumsLeavesTheLargestSumThatFits(t *testing.T) {
	for seed := range uint64(modeltest.Cases(300)) {
		random := rand.New(rand.NewPCG(seed, 13))
		tasks := make([]Task, 1+random.IntN(maxSummed+3))
		shortest := 1 + random.Int64N(50)
		for i := range tasks {
			tasks[i].Processing = shortest + random.Int64N(100-shortest*shortest/26)
		}
		slices.SortFunc(tasks, func(a, b Task) int { return longestFirst(b, a) })
		room, sums := random.Int64N(300), make(subsetSums, sumWords(1000))
		sums.reset()
		for _, task := range tasks {
			sums.add(task.Processing)
		}
		skyline := []segment{{-room, 1}}
		raiseToSums(skyline, tasks)
		got, want := -skyline[0].from, room-sums.shortfall(room)
		if got < want || got > room || got > want && len(tasks) <= maxSummed {
			t.Errorf("%v in %d: %d, want %d", tasks, room, got, want)
		}
	}
}

// fitsInSomeOrder tries every order of the tasks in which the first of the anchor starts in time.
func (f *fitter) fitsInSomeOrder(tasks taskSet, skyline []segment) bool {
	for task := range f.byArea {
		if !tasks.has(task) {
			continue
		}
		t := &f.byArea[task]
		start := startOn(skyline, t.Size)
		late := tasks&f.anchor == f.anchor && f.anchor.has(task) && start > f.anchorStart
		if next, _, _ := placeOnSegments(nil, skyline, t); !late && start+t.Processing <= 0 &&
			f.fitsInSomeOrder(tasks.without(task), next) {
			return true
		}
	}
	return tasks == 0
}

// A skyline may be a dead end only because the anchor cannot start in time. That says nothing of an earlier
// one, even if raiseToSums turns the earlier one into it.
func TestADeadEndOfTimeReversalDoesNotPruneAnEarlierSkyline(t *testing.T) {
	hosttest.With(t, Example, 1, 1<<30, func(host *engine.Host) {
		for seed := range uint64(modeltest.Cases(3000)) {
			random := rand.New(rand.NewPCG(seed, 14))
			s := newShop(narrowInstance(random, 2+random.IntN(4)), 1, false)
			length := s.makespan(s.firstSkyline(), s.ranked)
			search := newNestedSearch(s, rootWeightings(s, host.Continue)[0], length, 2*length, new(ruleSet))
			search.table.makeRoom(1)
			search.budget.Store(engine.Infinity)
			free := 1 + random.IntN(s.machines-1)
			early := []segment{{-length - random.Int64N(length), free}, {-random.Int64N(length), s.machines - free}}
			host.RunSubsearch(engine.NewSubsearch(engine.SubsearchInfo{Rule: ruleSubproblems}, search.report), func() {
				f := search.newFitter(host, new(preemptiveBounder))
				root := &f.nodes[0]
				raised := slices.Clone(early)
				raiseToSums(raised, root.shortest)
				if !f.fitsInSomeOrder(root.remaining, early) || f.fitsInSomeOrder(root.remaining, raised) {
					return
				}
				deadEnd := query{raised, signature(raised, s.machines, f.shift), false}
				f.table.add(root.remaining, newRecord(raised), deadEnd)
				if root.skyline = slices.Clone(early); f.decide(0, false) != fits {
					t.Errorf("seed %d: %v fit after %v, but the dead end %v pruned that", seed, f.byArea, early, raised)
				}
			})
		}
	})
}

func TestLearnedWeightingsRefuteOnlyTasksThatDoNotFit(t *testing.T) {
	refuted := 0
	hosttest.With(t, Example, 1, 1<<30, func(host *engine.Host) {
		for seed := range uint64(modeltest.Cases(200)) {
			random := rand.New(rand.NewPCG(seed, 15))
			s := newShop(narrowInstance(random, 3+random.IntN(4)), 1, false)
			length := s.makespan(s.firstSkyline(), s.ranked)
			search := newNestedSearch(s, weightingBySize(s), 0, length, new(ruleSet))
			search.anchorStart = 0
			f := search.newFitter(host, new(preemptiveBounder))
			for range 10 {
				tasks, free := taskSet(1+random.IntN(1<<len(s.ranked)-1)), 1+random.IntN(s.machines-1)
				room := 1 + random.Int64N(length)
				skyline := []segment{{-room, free}, {-random.Int64N(room), s.machines - free}}
				f.learned.due = 0
				if f.learned.refutes(s, f.list(tasks), skyline, host.Continue) {
					if refuted++; f.fitsInSomeOrder(tasks, skyline) {
						t.Errorf("seed %d: the set %b of %v fits after %v", seed, tasks, f.byArea, skyline)
					}
				}
			}
		}
	})
	if refuted == 0 {
		t.Error("no node was refuted")
	}
}

func TestNestedSearchProgressRisesAlongTheTree(t *testing.T) {
	f, last := &fitter{nodes: make([]fitNode, 3)}, -1.0
	f.depth.Store(3) // the third node is in a relaxation
	for _, open := range [][2]uint64{{0b11, 1}, {0b11, 0}, {0b10, 1}, {0b10, 0}, {0, 1}, {0, 0}} {
		for depth := range open {
			f.nodes[depth].children.Store(int64(3 - depth))
			f.nodes[depth].open.Store(open[depth])
		}
		done := f.progress()
		if done <= last || done >= 1 {
			t.Errorf("open tasks %b: progress %v after %v", open, done, last)
		}
		last = done
	}
}

func TestWasteByCountLeavesRoomForTheOptimum(t *testing.T) {
	// One of two machines holds only one of the three tasks, and is busy for at most 6 of 10.
	if waste := wasteByCount([]segment{{-10, 2}}, Sized(1, 4, 1, 5, 1, 6)); waste != 4 {
		t.Errorf("a waste of %d, want 4", waste)
	}
	for seed := range uint64(modeltest.Cases(3000)) {
		random := rand.New(rand.NewPCG(seed, 21))
		in := blockInstance(random)
		free, placed := make([]int64, in.machines), random.IntN(len(in.tasks))
		for i := range placed {
			place(free, free, &in.tasks[i])
		}
		tasks := slices.SortedFunc(slices.Values(in.tasks[placed:]), func(a, b Task) int { return longestFirst(b, a) })
		optimum, spare := bruteForce(free, tasks, nil), int64(0)
		var skyline []segment
		for i, from := range free {
			if spare += optimum - from; i == 0 || from > free[i-1] {
				skyline = append(skyline, segment{from: from - optimum})
			}
			skyline[len(skyline)-1].count++
		}
		for _, task := range tasks {
			spare -= task.area()
		}
		if waste := wasteByCount(skyline, tasks); waste > spare {
			t.Fatalf("seed %d: %v after %v waste %d, not %d", seed, tasks, skyline, spare, waste)
		}
	}
}
