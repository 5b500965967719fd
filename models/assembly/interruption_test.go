package assembly

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/hosttest"
	"github.com/fathom/fathom/models/modeltest"
)

// onlySearches leaves the exact searches to find the lines as well.
var onlySearches = models.Options{Disable: []string{"beam", "mean-beam", "large-neighbourhood", "root-bounds"}}

// Each solve makes one round, and its node limit interrupts that. The next continues with the same
// searches. A limit of one node interrupts them at every node, and every third round is refused.
func TestInterruptedSearchesReachTheOptimum(t *testing.T) {
	for seed := range uint64(modeltest.Cases(60)) {
		random, options := rand.New(rand.NewPCG(seed, 8)), onlySearches
		in := RandomInstance(random, 13, 3)
		if seed%2 == 0 {
			in = randomEqualLine(random, 13, 3)
			options.Disable = append([]string{"destructive-bound"}, options.Disable...)
		}
		built, _ := in.NewModel(options)
		im, optimum := built.(*model).improver, in.BestCompletion(nil)
		run, best, bound := im.prepare, engine.Infinity, int64(0)
		for round := 0; bound < optimum || best > optimum; round++ {
			config := engine.Config{HeuristicOnly: true, Limits: engine.Limits{Nodes: 1 + int64(seed/2%3)}}
			config.Settings = engine.Settings{Threads: 1, Strategy: engine.Steal, TreeOnly: round%3 == 2}
			last := hosttest.Run(t, in, config, func(host *engine.Host) {
				if im.best.workers != nil {
					host.Offer(im.best.workers, engine.NoRule)
				}
				run(host)
			})
			best, bound = last.Objective, max(bound, last.Bound)
			if bound > optimum || round > 100_000 {
				t.Fatalf("seed %d, round %d: %d..%d; the optimum is %d", seed, round, bound, best, optimum)
			}
			if optimum == engine.Infinity && im.destructive != nil && im.destructive.lowerBound > im.longest {
				break // the tree is left to say that the line cannot be staffed
			}
			run = func(host *engine.Host) { im.round(host, false) }
		}
	}
}

func TestTheTreeGetsItsHistoryWithoutSubsearches(t *testing.T) {
	in := hardLine(1, 40, 10)
	var histories [2]history
	for i, treeOnly := range []bool{false, true} {
		built, _ := in.NewModel(onlySearches)
		im := built.(*model).improver
		config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Steal, TreeOnly: treeOnly}}
		last := hosttest.Run(t, in, config, func(host *engine.Host) { im.train(host, &im.best) })
		if histories[i] = im.history; (last.Nodes == 0) != treeOnly {
			t.Fatalf("%d nodes", last.Nodes)
		}
	}
	if !reflect.DeepEqual(histories[0], histories[1]) || slices.Max(histories[1].Tries) == 0 {
		t.Errorf("the histories are %v", histories)
	}
}

// hardLine has few arcs and no ties to speak of, so that short searches prove nothing.
func hardLine(seed uint64, tasks, workers int) *Instance {
	random, times := rand.New(rand.NewPCG(seed, 9)), make([][]int64, tasks)
	var ends []int
	for task := range times {
		for range workers {
			times[task] = append(times[task], 1+random.Int64N(50))
		}
		if task > 0 {
			ends = append(ends, random.IntN(task), task)
		}
	}
	return MustNew(times, ends...)
}

// Each leg has a new model and no tree, so all that it knows comes from the checkpoint.
func TestResumedSearchesReachTheOptimum(t *testing.T) {
	for seed := range uint64(modeltest.Cases(60)) {
		random, options := rand.New(rand.NewPCG(seed, 10)), onlySearches
		options.Disable = append([]string{"knapsacks"}, options.Disable...) // for deeper searches
		in, growth, other := hardLine(seed, 14, 4), int64(0), "station-search"
		if seed%2 == 0 { // only its expensive dead ends are saved, so it needs growing legs
			in, growth, other = randomEqualLine(random, 13, 3), 1, "destructive-bound"
		}
		if options.Disable = append([]string{other}, options.Disable...); seed%4 == 1 {
			options.Disable = append(options.Disable, "priced-stations") // which would end before the others
		}
		optimum, config := in.BestCompletion(nil), engine.Config{HeuristicOnly: true}
		for leg := int64(0); ; leg++ {
			model, _ := in.NewModel(options)
			config.Settings = engine.Settings{Threads: 1 + random.IntN(3), Strategy: engine.Steal}
			config.Limits.Nodes = 1 + random.Int64N(5) + growth*leg
			search, _ := engine.Start(model, config)
			last, err := search.Wait()
			warnings := model.(models.Warner).Warnings()
			if err != nil || last.Bound > optimum || leg > 5000 || len(warnings) > 0 {
				t.Fatalf("seed %d, leg %d: %d of %d, %v, %q", seed, leg, last.Bound, optimum, err, warnings)
			}
			if last.Bound == last.Objective {
				break
			}
			config.Resume = search.Frontier()
		}
	}
}
