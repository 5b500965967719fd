package setups

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
)

func TestABeamThatImprovesProvesNothingUnseen(t *testing.T) {
	RoundCoarsely(t)
	found, proofNodes := 0, int64(0)
	for seed := range uint64(modeltest.Cases(100)) {
		in := RandomInstance(rand.New(rand.NewPCG(seed, 3)), 7)
		c := interrupttest.Case{
			Instance: in, Options: models.Options{Disable: []string{"anneal", "family-bound"}},
			Threads: 1 + int(seed%3),
			Optimum: (&Watched{Instance: in}).BestCompletion(nil),
		}
		if last := c.UnderTreeOnly(t); last.FoundBy == "beam" {
			found++
		}
		proofNodes += c.AtEveryNode(t)
	}
	if found == 0 || proofNodes == 0 {
		t.Errorf("beams found %d optima, and had %d nodes in proofs", found, proofNodes)
	}
}

// The cutoff is just above the optimum, and the prices are poor.
func TestAnEnumerationFindsTheOptimum(t *testing.T) {
	RoundCoarsely(t)
	for seed := range uint64(modeltest.Cases(200)) {
		random := rand.New(rand.NewPCG(seed, 4))
		in := RandomInstance(random, 3+random.IntN(4))
		optimum := (&Watched{Instance: in}).BestCompletion(nil)
		withHost(t, in, 1, func(host *engine.Host, m *machine) {
			m.ceiling = optimum + 1
			r, _ := newRelaxation(host, m, m.allJobs())
			if m.weighted == 0 || r == nil || !r.AscendAndReduce(random.IntN(5)) {
				return
			}
			toGo, start := newCostToGo(r), m.emptyPrefix()
			if bound := toGo.bound(&start); bound != r.Bound() {
				t.Errorf("seed %d: the empty prefix has the bound %d, want %d", seed, bound, r.Bound())
			}
			if enumerate(host, m, toGo); host.Cutoff() != optimum {
				t.Errorf("seed %d: %d, want %d", seed, host.Cutoff(), optimum)
			}
		})
	}
}
