package tardiness

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
)

// smallCase leaves the beams to find the optimum as well.
func smallCase(seed uint64) interrupttest.Case {
	random := rand.New(rand.NewPCG(seed, 3))
	in, _ := New(tiedJobs(random, 5+random.IntN(3)), 2+random.IntN(2), models.Labels{})
	options := models.Options{Disable: []string{"ect", "least-slack", "wmdd", "anneal"}}
	return interrupttest.Case{Instance: in, Options: options, Threads: 1 + int(seed%3), Optimum: in.BestCompletion(nil)}
}

// OnlyTheClosingBeam leaves out the root's other beams, until the test ends.
func OnlyTheClosingBeam(t *testing.T) {
	NarrowBeams(t)
	beamWidths.last, beamWidths.closingRoot = 0, 1000
}

func TestAnInterruptedClosingBeamLosesNothing(t *testing.T) {
	OnlyTheClosingBeam(t)
	shardEveryLevel(t)
	var nodes int64
	for seed := range uint64(modeltest.Cases(16)) {
		nodes += smallCase(seed).AtEveryNode(t)
	}
	if nodes < 10 {
		t.Errorf("the beams had only %d nodes", nodes)
	}
}

func TestABeamThatImprovesProvesNothingUnseen(t *testing.T) {
	found, proofNodes := 0, int64(0)
	for seed := range uint64(400) {
		c := smallCase(seed)
		if last := c.UnderTreeOnly(t); last.FoundBy == "beam" {
			found++
		}
		proofNodes += c.AtEveryNode(t)
	}
	if found == 0 || proofNodes == 0 {
		t.Errorf("beams found %d optima, and had %d nodes in proofs", found, proofNodes)
	}
}

// Each solve has other prices and so another table, and the cutoff is just above the optimum.
func TestSavedLevelsHoldAtAnyPrices(t *testing.T) {
	OnlyTheClosingBeam(t)
	restored := 0
	for seed := range uint64(modeltest.Cases(300)) {
		c, random := smallCase(seed), rand.New(rand.NewPCG(seed, 4))
		in := c.Instance.(*Instance)
		if seed%2 == 0 {
			in = shapedInstance(random, 3+random.IntN(4))
			c.Optimum = in.BestCompletion(nil)
		}
		var progress beamProgress
		for leg := range 2 {
			withHost := func(host *engine.Host, s *roundedShop) {
				r := newRelaxation(host, s, s.startFromOrder(s.byRelease))
				r.Cutoff = func(host *engine.Host) int64 { return min(host.Cutoff(), c.Optimum+1) }
				r.AscendAndReduce(random.IntN(20))
				b := newBeams(s, someRules(random), "beams")
				b.Levels = progress.Levels
				b.searchFromRoot(host, r, beamWidths.closingRoot, beam.ToClose)
				if progress = b.beamProgress; host.Cutoff() != c.Optimum {
					t.Fatalf("seed %d, solve %d: %d, want %d", seed, leg+1, host.Cutoff(), c.Optimum)
				}
			}
			withThreads(t, in, 1, withHost)
			progress.Levels = progress.Levels[:random.IntN(len(progress.Levels)+1)].Ancestors(len(in.jobs))
			if restored += len(progress.Levels); !progress.Levels.Valid(len(in.jobs)) {
				t.Fatalf("seed %d: the levels %v are invalid", seed, progress.Levels)
			}
		}
	}
	if restored < modeltest.Cases(300) {
		t.Errorf("only %d levels were restored", restored)
	}
}

func TestSolvesOfOneNodeEachComeToAnEnd(t *testing.T) {
	OnlyTheClosingBeam(t)
	for seed := range uint64(modeltest.Cases(24)) {
		c := smallCase(seed)
		for legs, saved := 1, c.StopAfter(t, 1, nil); len(saved.Nodes) > 0; legs++ {
			if saved = c.StopAfter(t, 1, saved); legs > 100 {
				t.Fatalf("seed %d makes no progress", seed)
			}
		}
	}
}

// The root goes through several grids here, each with its own pieces of a checkpoint and its own beams.
func TestInterruptedBeamsOnCoarseGridsLoseNothing(t *testing.T) {
	RoundCoarsely(t)
	OnlyTheClosingBeam(t)
	coarse := 0
	for seed := range uint64(12) {
		random, c := rand.New(rand.NewPCG(seed, 6)), smallCase(seed)
		drawn := shapedInstance(random, 4+random.IntN(2))
		in, _ := New(drawn.jobs, drawn.machines, models.Labels{})
		c.Instance, c.Optimum = in, in.BestCompletion(nil)
		c.Options.Disable = append(c.Options.Disable, "capacity", "root-bounds")
		if grid := round(newShop(in), 200); c.AtEveryNode(t) > 0 && len(grid.coarserGrids()) > 0 {
			coarse++
		}
	}
	if coarse == 0 {
		t.Error("no beam ran on a coarse grid")
	}
}
