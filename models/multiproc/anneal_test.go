package multiproc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/models/modeltest"
)

func always() bool { return true }

// The annealer reuses the stages before and after a move, so a stale one would show in its makespan.
func TestAnnealingReportsTheMakespanOfItsOrder(t *testing.T) {
	for seed := range uint64(modeltest.Cases(200)) {
		random := rand.New(rand.NewPCG(seed, 18))
		s := newShop(RandomInstance(random, 1+random.IntN(30), 1+random.IntN(12)), 1, seed%2 == 0)
		run := annealingRun{target: s.offset + random.Int64N(50), effort: 300, temperature: 4, seed: seed}
		best := anneal(s, rootWeightings(s, always)[0], nil, run, always)
		if !slices.Equal(slices.Sorted(slices.Values(best.list)), slices.Sorted(slices.Values(s.ranked))) {
			t.Fatalf("seed %d: %v is no order of %v", seed, best.list, s.ranked)
		}
		if want := s.makespan(s.firstSkyline(), best.list); best.makespan != want {
			t.Fatalf("seed %d: it reports %d for a makespan of %d", seed, best.makespan, want)
		}
	}
}

func TestMirroringAnOrderNeverLengthensIt(t *testing.T) {
	for seed := range uint64(modeltest.Cases(200)) {
		random := rand.New(rand.NewPCG(seed, 19))
		s := newShop(narrowInstance(random, 2+random.IntN(20)), 1, false)
		a := newOrderAnnealer(s, weightingBySize(s))
		before := a.anneal(s.ranked, annealingRun{}, always).makespan
		a.mirror(a.moved)
		if after := s.makespan(s.firstSkyline(), a.orderOf(a.moved)); after > before {
			t.Fatalf("seed %d: %d became %d", seed, before, after)
		}
	}
}

func TestAnnealingFillsAScheduleWithNoWaste(t *testing.T) {
	for seed := range uint64(modeltest.Cases(5)) {
		s := newShop(cutUp(rand.New(rand.NewPCG(seed, 20)), 40, 100, 14), 1, true)
		run := annealingRun{target: 100, effort: 500_000, temperature: 4, seed: seed}
		if best := anneal(s, weightingBySize(s), nil, run, always); best.makespan != 100 {
			t.Errorf("seed %d: %d", seed, best.makespan)
		}
	}
}
