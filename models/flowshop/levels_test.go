package flowshop

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// levelsOnly is a model that does nothing but one round of level searches.
type levelsOnly[T simd.Int] struct {
	engine.Model
	shop *shop[T]
}

func (m levelsOnly[T]) Prepare(host *engine.Host) {
	turns := newLevelTurns(host, newPositionShared(host, m.shop), rand.New(rand.NewPCG(1, 1)), new(models.WarningLog))
	turns.runIfDue(host, engine.Infinity, 0)
}

func searchLevels[T simd.Int](t *testing.T, in *Instance, config engine.Config) *engine.Snapshot {
	t.Helper()
	rules, _ := Problem.ChooseRules(models.Options{})
	m := newModel[T](in, rules, models.Options{})
	config.HeuristicOnly, config.Settings.Strategy = true, engine.Steal
	last, err := engine.Solve(levelsOnly[T]{m, m.shop}, config)
	if err != nil {
		t.Fatal(err)
	}
	return last
}

func TestALevelSearchBracketsTheOptimumAndFindsItIfWideEnough(t *testing.T) {
	random, short := rand.New(rand.NewPCG(1, 2)), 0
	for range modeltest.Cases(240) {
		times := RandomTimes(random, 1+random.IntN(7), 1+random.IntN(5))
		instance, _ := New(times, models.Labels{})
		s, search := newShop[int64](instance), searchLevels[int64]
		if !dualsFit(s) {
			continue
		}
		if instance.ceiling < 1<<31 {
			search = searchLevels[int32]
		}
		config, best := engine.Config{Settings: engine.Settings{Threads: 1 + random.IntN(3)}}, BruteForce(times, nil)
		if random.IntN(2) == 0 {
			start := s.shortestFirst()
			slices.Reverse(start[random.IntN(len(start)):])
			config.Start = start
		}
		if last := search(t, instance, config); last.Objective != best || last.Bound != best {
			t.Fatalf("%v: %d..%d, want %d", times, last.Bound, last.Objective, best)
		}
		config.Memory = 1 + random.Int64N(1000) // which narrows it
		last := search(t, instance, config)
		if last.Bound > best {
			t.Fatalf("%v: a narrow search gives the bound %d, above %d", times, last.Bound, best)
		} else if last.Bound < best {
			short++
		}
	}
	if short == 0 {
		t.Error("no narrow search fell short, so the falling target is untested")
	}
}

// With no incumbent to prune by, these have levels of many buckets.
func TestALevelSearchAgreesWithTheTree(t *testing.T) {
	for seed := range uint64(modeltest.Cases(4)) {
		s := uniformShop(rand.New(rand.NewPCG(seed, 3)), 14, 3+2*int(seed), 100)
		times := newRows[int64](s.jobs, s.machines)
		for job := range times {
			copy(times[job], widen(s.times[job]))
		}
		instance, _ := New(times, models.Labels{})
		tree := modeltest.Solve(t, instance, models.Options{Disable: []string{"position-bound"}}, engine.Config{})
		last := searchLevels[int32](t, instance, engine.Config{Settings: engine.Settings{Threads: 2}})
		if last.Objective != tree.Objective || last.Bound != tree.Objective {
			t.Errorf("%v: %d..%d, want %d", times, last.Bound, last.Objective, tree.Objective)
		}
	}
}

// roundedOnly is a model that does nothing but the level search with similar jobs rounded down.
type roundedOnly struct{ *model[int64] }

func (m roundedOnly) Prepare(host *engine.Host) {
	turns := newLevelTurns(host, newPositionShared(host, m.shop), m.random, &m.WarningLog)
	turns.wait = engine.Infinity
	turns.addRounded(host, m.instance, m.similar, m.random)
	turns.runIfDue(host, 1<<20, 0)
}

func TestTheRoundedLevelSearchProvesItsRelaxationsOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range modeltest.Cases(60) {
		shape := shaped.Random(random)
		shape.Products, shape.Noise = 1+random.IntN(3), 0.01
		times := shape.Shop(2 + random.IntN(6))
		instance, _ := New(times, models.Labels{})
		rules, _ := Problem.ChooseRules(models.Options{})
		m := newModel[int64](instance, rules, models.Options{})
		if m.similar == nil {
			continue
		}
		config := engine.Config{HeuristicOnly: true, Settings: engine.Settings{Threads: 1, Strategy: engine.Steal}}
		last, err := engine.Solve(struct{ engine.Model }{roundedOnly{m}}, config)
		if want := BruteForce(m.similar.RoundDown(times), nil); err != nil || last.Bound != want ||
			want > BruteForce(times, nil) {
			t.Fatalf("%v: the bound is %d, want %d; %v", times, last.Bound, want, err)
		}
	}
}
