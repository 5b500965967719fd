package assembly

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/hosttest"
	"github.com/fathom/fathom/models/modeltest"
)

// afterIdleTasks puts a chain of tasks that take no time before all of a line's, which keeps its optimum.
func (in *Instance) afterIdleTasks(count int) *Instance {
	times, n := slices.Clone(in.times), len(in.times)
	var ends []int
	for _, arc := range in.arcs {
		ends = append(ends, arc.Before, arc.After)
	}
	for task := range count {
		if times = append(times, make([]int64, in.Machines())); task > 0 {
			ends = append(ends, n+task-1, n+task)
		}
	}
	for task := 0; task < n && count > 0; task++ {
		ends = append(ends, n+count-1, task)
	}
	return MustNew(times, ends...)
}

// randomIdleTasks puts the real ones in the low word of a taskSet, across both words, or at the end of the high one.
func randomIdleTasks(random *rand.Rand, tasks int) int {
	return []int{0, 64 - tasks/2, maxSetTasks - tasks}[random.IntN(3)]
}

func TestBestLoadsAgainstBruteForce(t *testing.T) {
	const tasks = 9
	for seed := range uint64(modeltest.Cases(200)) {
		random := rand.New(rand.NewPCG(seed, 20))
		idle := randomIdleTasks(random, tasks)
		l := newLine(RandomInstance(random, tasks, 1).afterIdleTasks(idle))
		s := newShortLine(l, random.Int64N(l.longest+1))
		var prices priceList
		var real, got taskSet
		for task := idle; task < idle+tasks; task++ {
			real, prices[task] = real.or(singletons[task]), int16(random.IntN(3)*random.IntN(1000))
		}
		want, w := int32(0), &s.crew[0]
		for subset := range 1 << tasks {
			var load, up, down taskSet
			for task := range real.members {
				if subset>>(int(task)-idle)&1 == 1 {
					load, up, down = load.or(singletons[task]), up.or(s.earlier[task]), down.or(s.later[task])
				}
			}
			if up.and(down) == load && w.time(load) <= s.cycle {
				want = max(want, prices.of(load))
			}
		}
		p := newRemainderPricer(s)
		got, value := p.price(w, real, p.list(nil, w, real, &prices), &prices, got)
		if value != want || prices.of(got) != want || w.time(got) > s.cycle {
			t.Errorf("seed %d: the load %x is said to be worth %d, want %d", seed, got, value, want)
		}
	}
}

// Equal tasks of an even time cannot fill an odd cycle time. The table's coarse unit hides that from the search.
func TestALoadThatIsTooHardToFindGetsAnUpperBound(t *testing.T) {
	s := newShortLine(newLine(EqualWorkers(1, slices.Repeat([]int64{1000}, 40))), 19_999)
	var prices priceList
	for task := range s.all.members {
		prices[task] = 1
	}
	p, w := newRemainderPricer(s), &s.crew[0]
	_, value := p.price(w, s.all, p.list(nil, w, s.all, &prices), &prices, taskSet{})
	if p.nodesLeft >= 0 || value <= 19 {
		t.Errorf("%d, with %d nodes left", value, p.nodesLeft)
	}
}

// The prices of one remainder are tried on every other, with and without the tasks that the first lacks.
func TestAPricingRulesOutOnlyWhatBruteForceDoes(t *testing.T) {
	ruledOut := 0
	for seed := range uint64(modeltest.Cases(60)) {
		random := rand.New(rand.NewPCG(seed, 25))
		in := hardLine(seed, 7, 3)
		s := newShortLine(newLine(in), in.BestCompletion(nil)*3/4)
		first := remainder{s.all.without(s.earlier[random.IntN(3)]), 0b111}
		at := newRemainderPricer(s).bound(first, new(priceList), 30, func() bool { return true })
		for range 20 {
			done := s.earlier[random.IntN(7)].or(s.earlier[random.IntN(7)])
			rest := &Instance{arcs: in.arcs, sorted: in.sorted, times: slices.Clone(in.times)}
			for place := range done.members {
				rest.times[in.sorted[place]] = make([]int64, in.Machines())
			}
			if at.rulesOut(s.all.without(done)) {
				if ruledOut++; rest.BestCompletion(nil) <= s.cycle {
					t.Errorf("seed %d: what %b leaves can be done in %d", seed, done.low, s.cycle)
				}
			}
		}
	}
	if ruledOut == 0 {
		t.Error("nothing was ruled out")
	}
}

func TestATaskWithOneWorkerDoesNotDrawAllThePrices(t *testing.T) {
	in := hardLine(1, 24, 7)
	in.times[5] = []int64{10, Cannot, Cannot, Cannot, Cannot, Cannot, Cannot}
	s := newShortLine(newLine(in), 60)
	p, at := newRemainderPricer(s), pricing{}
	for range 10 {
		at = p.bound(remainder{s.all, 1<<7 - 1}, &at.prices, pricedRootSteps, func() bool { return true })
	}
	if highest := slices.Max(at.prices[:]); at.slack < 0 || highest > priceScale/3 {
		t.Errorf("the slack is %d, and the highest price %d", at.slack, highest)
	}
}

func pricedSearchOf(l *line, backwards bool, cycle int64) *pricedSearch {
	s := newPricedSearch(l, backwards, cycle)
	s.add(s.root())
	s.startFrom(newPricedStations(l).prices)
	return s
}

// Half of the searches are rebuilt from their checkpoint piece after each batch.
func TestPricedSearchDecidesEachCycleTimeAsBruteForceDoes(t *testing.T) {
	hosttest.With(t, Figure(), 2, 1<<30, func(host *engine.Host) {
		for seed := range uint64(modeltest.Cases(600)) {
			random := rand.New(rand.NewPCG(seed, 21))
			tasks, workers := 1+random.IntN(11), 2+random.IntN(3)
			in := randomLine(random, tasks, workers)
			optimum := in.BestCompletion(nil)
			if optimum == engine.Infinity {
				continue
			}
			if seed%37 == 0 { // they make it slow
				in = in.afterIdleTasks(randomIdleTasks(random, tasks))
			}
			m := &model{line: newLine(in), instance: in}
			for cycle := max(0, optimum-1); cycle <= optimum; cycle++ {
				s := pricedSearchOf(m.line, seed%2 == 0, cycle)
				outcome := s.run(host, 1, engine.Infinity)
				for ; outcome == dfs.OutOfBudget; outcome = s.run(host, s.work+1, engine.Infinity) {
					if seed%4 < 2 {
						s = reloaded(t, host, m.line, s)
					}
				}
				got, err := m.Evaluate(s.found)
				found := err == nil && got <= cycle
				if found != (cycle == optimum) || found != (outcome == dfs.Found) {
					t.Errorf("seed %d: at %d, got %d, %v; the optimum is %d", seed, cycle, got, err, optimum)
				}
			}
		}
	})
}

func pieceOf(t *testing.T, host *engine.Host, s *pricedSearch) (piece savedPricedSearch) {
	s.save(host)
	if err := json.Unmarshal(host.SavedState(pricedPieces[s.backwards].Name), &piece); err != nil {
		t.Error(err)
	}
	return piece
}

func reloaded(t *testing.T, host *engine.Host, l *line, s *pricedSearch) *pricedSearch {
	next := newPricedSearch(l, s.backwards, s.cycle)
	if !next.decode(pieceOf(t, host, s)) || next.openCount() != s.openCount() {
		t.Errorf("%d of %d open nodes were restored", next.openCount(), s.openCount())
	}
	return next
}

func optimumWithoutPricedStations(t *testing.T, in *Instance) int64 {
	return modeltest.Solve(t, in, models.Options{Disable: []string{"priced-stations"}}, engine.Config{}).Objective
}

// Brute force is too slow for lines on which nodes dominate each other, and prune each other by their prices.
func TestPricedSearchAgreesWithTheTree(t *testing.T) {
	var pruned, dominated int64
	for seed := range uint64(modeltest.Cases(25)) {
		in := hardLine(seed, 24, 7)
		optimum := optimumWithoutPricedStations(t, in)
		for cycle, want := range map[int64]dfs.Outcome{optimum - 1: dfs.Exhausted, optimum: dfs.Found} {
			config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Steal}}
			last := hosttest.Run(t, in, config, func(host *engine.Host) {
				s := pricedSearchOf(newLine(in), seed%2 == 0, cycle)
				if got := s.run(host, engine.Infinity, engine.Infinity); got != want {
					t.Errorf("seed %d: outcome %d at %d; the optimum is %d", seed, got, cycle, optimum)
				}
			})
			for _, level := range last.Subsearches[0].Levels {
				pruned, dominated = pruned+level.PrunedByBound, dominated+level.Dominated
			}
		}
	}
	if pruned == 0 || dominated == 0 {
		t.Errorf("%d nodes were pruned, and %d dominated", pruned, dominated)
	}
}

// From a poor line, in rounds that node limits interrupt, with times in a fine unit for the long steps.
func TestPricedStationsReachTheOptimum(t *testing.T) {
	for seed := range uint64(modeltest.Cases(30)) {
		random := rand.New(rand.NewPCG(seed, 22))
		in := hardLine(seed, 11, 4)
		for _, row := range in.times {
			for worker := range row {
				row[worker] = row[worker]*60 + random.Int64N(60)
			}
		}
		l, optimum := newLine(in), in.BestCompletion(nil)
		p, bound, best := newPricedStations(l), int64(0), knownLine{make(assignment, l.tasks), sum(l.times[0])}
		for round := 0; bound < best.cycle; round++ {
			config := engine.Config{Limits: engine.Limits{Nodes: 1 + random.Int64N(20)}}
			config.Settings = engine.Settings{Threads: 1 + random.IntN(3), Strategy: engine.Steal}
			last := hosttest.Run(t, in, config, func(host *engine.Host) {

				host.Reserve(p.reserved()) // as if it were the same solve
				bound = p.improve(host, &best, bound, 1+random.Int64N(2000))
			})
			if max(bound, last.Bound) > optimum || best.cycle < optimum || round > 10_000 {
				t.Fatalf("seed %d, round %d: %d..%d; the optimum is %d", seed, round, bound, best.cycle, optimum)
			}
		}
	}
}

// With no heuristics and a random half of the other rules, the tree is often slow enough to give it a turn.
func TestPricedStationsAmongAnyOtherRules(t *testing.T) {
	ran := 0
	for seed := range uint64(modeltest.Cases(40)) {
		random, in := rand.New(rand.NewPCG(seed, 24)), hardLine(seed, 17, 5)
		options := models.Options{Disable: []string{"knapsacks", "station-search"}}
		for id, rule := range Problem.Rules {
			if slices.Contains(rule.Methods, models.Tuned) && id != int(rulePricedStations) &&
				(rule.Kind == engine.Heuristic || random.IntN(2) == 0) {
				options.Disable = append(options.Disable, rule.Name)
			}
		}
		want := optimumWithoutPricedStations(t, in)
		last := modeltest.Solve(t, in, options, engine.Config{})
		if last.Objective != want || last.Bound != want {
			t.Errorf("seed %d, without %q: %d..%d, want %d", seed, options.Disable, last.Bound, last.Objective, want)
		}
		if last.BoundBy == "priced-stations" {
			ran++
		}
	}
	if ran == 0 {
		t.Error("priced-stations proved nothing")
	}
}

func (p *pricedStations) reserved() (bytes int64) {
	for _, a := range []*pricedAttempt{p.upper, p.lower} {
		for i := 0; a != nil && i < len(a.searches); i++ {
			bytes += a.searches[i].reserved
		}
	}
	return bytes
}

func TestAnAbandonedSearchProvesNothing(t *testing.T) {
	for name, c := range map[string]struct {
		in     *Instance
		memory int64
	}{
		"no memory":      {hardLine(1, 24, 7), 1 << 10},
		"too many loads": {EqualWorkers(2, slices.Repeat([]int64{1}, 24)), 1 << 30},
	} {
		l := newLine(c.in)
		cycle := sum(l.times[0])/2 + 1
		withHost(t, c.memory, func(host *engine.Host) {
			p, best := newPricedStations(l), knownLine{cycle: cycle}
			bound := p.beatIncumbent(host, &best, 0, 1<<40)
			if free, limit := host.Memory(); bound != 0 || best.cycle != cycle || p.promising() || free != limit {
				t.Errorf("%s: %d..%d, with %d bytes reserved", name, bound, best.cycle, limit-free)
			}
		})
	}
}

func TestADamagedPricedSearchIsRejectedOrFeasible(t *testing.T) {
	withHost(t, 1<<30, func(host *engine.Host) {
		l, random, rejected := newLine(hardLine(2, 16, 5)), rand.New(rand.NewPCG(1, 23)), 0
		s := pricedSearchOf(l, false, 70)
		s.run(host, 1, engine.Infinity)
		s.run(host, s.work+1, engine.Infinity)
		whole := pieceOf(t, host, s)
		for range 300 {
			piece := whole
			piece.Open, piece.Expanded = slices.Clone(whole.Open), slices.Clone(whole.Expanded)
			data := [][]byte{piece.Open, piece.Expanded}[random.IntN(2)]
			data[random.IntN(len(data))] = byte(random.IntN(20))
			next := newPricedSearch(l, false, s.cycle)
			if !next.decode(piece) {
				rejected++
			} else if next.run(host, engine.Infinity, engine.Infinity) == dfs.Found &&
				(slices.Max(l.loadsOf(next.found)) > s.cycle || len(l.stations(next.found)) < int(l.workers)) {
				t.Errorf("the line %v is not feasible", next.found)
			}
		}
		if rejected == 0 {
			t.Error("no piece was rejected")
		}
	})
}
