package setups

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

func TestMovesOfBatchesKeepTheTotalsRight(t *testing.T) {
	made := 0
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 10))
		m := newMachine(FamilyInstance(random, 2+random.IntN(20)))
		a, s := newAnnealer(m, always), newTimedSequence(m, m.allJobs())
		a.useFamilies(newSetupParts(m).group(3))
		for range 100 {
			i, j, k, l := a.drawByFamily(s, random.Uint64()>>8)
			if i >= j || j > k || k >= l {
				continue
			}
			blocks := []block{{k, l}, {j, k}, {i, j}, {l, m.start + 1}}
			want := s.total() + s.change(i-1, blocks, engine.Infinity)
			s.apply(i-1, blocks)
			fresh := newTimedSequence(m, s.sequence())
			if made++; want != m.cost(s.sequence()) || models.CheckOrder(s.sequence(), len(m.jobs)) != nil ||
				!slices.Equal(s.costs, fresh.costs) || !slices.Equal(s.rates, fresh.rates) ||
				!slices.Equal(s.place, fresh.place) {
				t.Fatalf("seed %d: %v costs %d, and %d was expected", seed, s.sequence(), s.total(), want)
			}
		}
	}
	if made < 3000 {
		t.Errorf("only %d of 10000 draws were moves", made)
	}
}

func TestAPopulationKeepsTheBestOfSimilarSequences(t *testing.T) {
	m := newMachine(paintLine(20, 0))
	p, random := &population{annealer: newAnnealer(m, always)}, rand.New(rand.NewPCG(1, 1))
	least := engine.Infinity
	for i := range 200 {
		order := m.allJobs()
		random.Shuffle(3+i%18, func(a, b int) { order[a], order[b] = order[b], order[a] })
		p.admit(order)
		least = min(least, m.cost(order))
	}
	if len(p.members) != populationSize || p.members[0].cost != least {
		t.Errorf("%d members, the best of which costs %d and not %d", len(p.members), p.members[0].cost, least)
	}
	for i, member := range p.members {
		if slices.ContainsFunc(p.members[:i], member.resembles) {
			t.Errorf("member %d resembles a better one", i)
		}
	}
}

func TestCrossoverComesNearTheBoundOfAPaintLine(t *testing.T) {
	in := paintLine(60, 0)
	last := modeltest.Solve(t, in, models.Options{HeuristicOnly: true}, engine.Config{HeuristicOnly: true})
	if last.Objective > last.Bound*104/100 || last.FoundBy != "crossover" {
		t.Errorf("%s found %d, and the bound is %d", last.FoundBy, last.Objective, last.Bound)
	}
}
