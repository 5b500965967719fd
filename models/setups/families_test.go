package setups

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
)

// FamilyInstance has a plant's shape. Some add preparations and teardowns, jobs of no length or weight, or
// times so large that the costs need a negative scale.
func FamilyInstance(random *rand.Rand, n int) *Instance {
	shape := shaped.Random(random)
	shape.Families, shape.Unit = 1+random.IntN(3), []float64{2, 4, 4, 50, 1e11}[random.IntN(5)]
	orders, initial, between := shape.Changeovers(n)
	jobs, separable, zeros := make([]Job, n), random.IntN(3) == 0, random.IntN(3) == 0
	for j, order := range orders {
		jobs[j] = Job{order.Processing, order.Due, order.Weight}
		if zeros {
			jobs[j].Processing *= min(1, random.Int64N(4))
			jobs[j].Weight *= min(1, random.Int64N(4))
		}
		preparation, teardown := random.Int64N(int64(shape.Unit)), random.Int64N(int64(shape.Unit))
		for other := 0; separable && other < n; other++ {
			between[other][j] += preparation
			between[j][other] += teardown
		}
	}
	in, err := New(jobs, initial, between, models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
}

// AnyInstance is a [RandomInstance] or a [FamilyInstance].
func AnyInstance(random *rand.Rand, n int) *Instance {
	if random.IntN(2) == 0 {
		return FamilyInstance(random, n)
	}
	return RandomInstance(random, n)
}

// eachPrefix calls visit for every prefix, with the cost of its best completion after each job, or Infinity for
// a placed job. It returns the least of those.
func eachPrefix(m *machine, placed bitset.Set, here prefix, visit func(bitset.Set, prefix, []int64)) int64 {
	if placed.Count() == len(m.jobs) {
		return here.cost
	}
	best := slices.Repeat([]int64{engine.Infinity}, len(m.jobs))
	for job := range m.start {
		if !placed.Has(job) {
			placed.Flip(job)
			best[job] = eachPrefix(m, placed, m.extend(&here, job), visit)
			placed.Flip(job)
		}
	}
	visit(placed, here, best)
	return slices.Min(best)
}

// The grouping, the grid and its end are random, and the prices are the best of a few steps.
func TestFamilyBoundHoldsForEveryPrefix(t *testing.T) {
	var reached, surcharged int
	for seed := range uint64(modeltest.Cases(1200)) {
		random := rand.New(rand.NewPCG(seed, 5))
		withHost(t, AnyInstance(random, 1+random.IntN(6)), 1, func(host *engine.Host, m *machine) {
			parts, end := newSetupParts(m), m.horizon>>random.IntN(3)
			a := newFamilyAscent(host, parts, familyProgress{
				Families: 1 + random.IntN(4), End: end, TimesPerJob: 1 << random.IntN(5),
				Prices: parts.estimatePrices(end, always),
			})
			for range random.IntN(4) {
				a.ascend()
			}
			toGo := a.finish()
			eachPrefix(m, bitset.New(len(m.jobs)), m.emptyPrefix(), func(placed bitset.Set, here prefix, best []int64) {
				bound := toGo.bound(placed, here.job, here.time)
				if here.cost+bound > slices.Min(best) {
					t.Errorf("seed %d: after %+v the bound is %d, and the best costs are %v", seed, here, bound, best)
				} else if bound > 0 && here.cost+bound == slices.Min(best) {
					reached++
				}
			})
			if !slices.Equal(toGo.chargesAt(toGo.horizon), toGo.prices) {
				surcharged++
			}
		})
	}
	if reached == 0 || surcharged == 0 {
		t.Errorf("%d bounds are exact, and %d tables have a surcharge", reached, surcharged)
	}
}

func TestTwinFirstKeepsABestCompletion(t *testing.T) {
	pruned := 0
	for seed := range uint64(modeltest.Cases(1200)) {
		random := rand.New(rand.NewPCG(seed, 6))
		m := newMachine(AnyInstance(random, 2+random.IntN(5)))
		twins := newTwins(newSetupParts(m))
		eachPrefix(m, bitset.New(len(m.jobs)), m.emptyPrefix(), func(placed bitset.Set, here prefix, best []int64) {
			kept := engine.Infinity
			for job := range m.start {
				if _, found := twins.betterTwin(placed, job, m.extend(&here, job).time, here.job == m.start); !found {
					kept = min(kept, best[job])
				} else if !placed.Has(job) {
					pruned++
				}
			}
			if kept != slices.Min(best) {
				t.Fatalf("seed %d: after %+v the best that is kept costs %d, of %v", seed, here, kept, best)
			}
		})
	}
	if pruned == 0 {
		t.Error("no job had a better twin")
	}
}

// paintLine has 4 families of n/4 jobs, with changeovers of 30 to 90. Each setup is up to noise longer.
func paintLine(n int, noise int64) *Instance {
	random, jobs, rows := rand.New(rand.NewPCG(7, 7)), make([]Job, n), byArc[int64](n)
	for j := range jobs {
		jobs[j] = Job{10 + random.Int64N(60), int64(n) * 10 * (1 + random.Int64N(3)), 1 + random.Int64N(3)}
		for i := range n {
			rows[i][j] = int64((i-j+4*n)%4)*30 + random.Int64N(noise+1)
		}
	}
	in, _ := New(jobs, rows[n], rows[:n], models.Labels{})
	return in
}

func TestFamiliesAreFoundThroughNoise(t *testing.T) {
	for _, noise := range []int64{0, 5} {
		s := newStructure(newMachine(paintLine(24, noise)))
		if s.clearFamilies != 4 {
			t.Fatalf("noise %d: the counts are %v, of which %d is clear", noise, s.familyCounts, s.clearFamilies)
		}
		for job, family := range s.group(4).family[:24] {
			if family != s.group(4).family[job%4] {
				t.Errorf("noise %d: job %d is in family %d", noise, job, family)
			}
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	rows := byArc[int64](24)
	for _, row := range rows {
		for j := range row {
			row[j] = random.Int64N(50)
		}
	}
	uniform, _ := New(make([]Job, 24), rows[24], rows[:24], models.Labels{})
	if newStructure(newMachine(uniform)).clearFamilies > 0 {
		t.Error("uniform setups have clear families")
	}
}

func TestFamilyBoundPaysTheChangeovers(t *testing.T) {
	in := paintLine(20, 0)
	optimum := modeltest.Solve(t, in, models.Options{}, engine.Config{}).Objective
	root := modeltest.Solve(t, in, models.Options{HeuristicOnly: true}, engine.Config{HeuristicOnly: true})
	if root.Bound < optimum*95/100 {
		t.Errorf("the root's bound is %d, and the optimum %d", root.Bound, optimum)
	}
}

var levelsAlone = models.Options{Disable: []string{"path-bound", "atcs", "anneal"}}

func TestALevelSearchCanBeInterrupted(t *testing.T) {
	var nodes int64
	for seed := range uint64(modeltest.Cases(16)) {
		in := AnyInstance(rand.New(rand.NewPCG(seed, 7)), 4)
		c := interrupttest.Case{
			Instance: in, Options: levelsAlone, Threads: 1 + int(seed%3),
			Optimum: (&Watched{Instance: in}).BestCompletion(nil),
		}
		c.UnderTreeOnly(t)
		nodes += c.AtEveryNode(t)
	}
	if nodes == 0 {
		t.Error("no level search had a node")
	}
}

// With no incumbent the level search prunes by dominance alone. The judge shares no rule with it.
func TestALevelSearchAgreesWithTheTree(t *testing.T) {
	judge := models.Options{Disable: []string{"path-bound", "family-bound", "neighbour-bound", "twin-first"}}
	byPaths := models.Options{Disable: []string{"family-bound", "neighbour-bound", "windows", "beam", "atcs", "anneal"}}
	RoundCoarsely(t)
	for seed := range uint64(modeltest.Cases(100)) {
		in := AnyInstance(rand.New(rand.NewPCG(seed, 8)), 6+int(seed%5))
		want := modeltest.Solve(t, in, judge, engine.Config{}).Objective
		config := engine.Config{Settings: engine.Settings{Threads: 1 + int(seed%2)}}
		for _, options := range []models.Options{levelsAlone, byPaths} {
			if last := modeltest.Solve(t, in, options, config); last.Objective != want || last.Bound != want {
				t.Errorf("seed %d, %+v: %d..%d, want %d", seed, options, last.Bound, last.Objective, want)
			}
		}
	}
}

// Earlier releases split instances with families into parts of the tree of windows.
func TestAPartOfTheTreeOfWindowsStillResumes(t *testing.T) {
	in := paintLine(12, 0)
	optimum := modeltest.Solve(t, in, models.Options{}, engine.Config{}).Objective
	old := models.Options{Disable: []string{"family-bound", "neighbour-bound", "anneal", "beam"}}
	part := interrupttest.Case{Instance: in, Options: old, Threads: 1, Optimum: optimum}.StopAfter(t, 1, nil)
	if part.Partial = true; part.Dialect == "sequences" || len(part.Nodes) == 0 {
		t.Fatalf("%d nodes in the dialect %q", len(part.Nodes), part.Dialect)
	}
	if last := modeltest.Solve(t, in, models.Options{}, engine.Config{Resume: part}); last.Objective != optimum {
		t.Errorf("%d, want %d", last.Objective, optimum)
	}
}
