package flowshop

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/classes"
)

// These values were tuned empirically, on random and on shaped times.
const (
	// The beam can be guided by the position bound up to this many jobs, whose duals then take 4 MB.
	maxGuidedJobs = 500
	// Pilot beams are this many times narrower than the round's, and at most maxPilotWidth wide.
	pilotShare, maxPilotWidth = 16, 256

	// Annealing gets 1/annealingShare of the beam's work. That doubles twice after a round in which it
	// saves the fraction worthwhileGain, up to maxBoost times in all, and otherwise halves.
	annealingShare, worthwhileGain, maxBoost = 48, 2e-4, 5
	// A trial costs this many operations besides its grid.
	trialOverhead = 100
	// Each run draws its heat from minHeat to heatRange times that.
	minHeat, heatRange = 0.015, 10
)

// A guidance is a way to steer the beam: how far it trusts the position bound, and the classes whose
// jobs it places in order. Many orders of nearly equal jobs would otherwise fill it.
type guidance struct {
	trust   float64
	inOrder *classes.Partition
}

func (r *improver[T]) newBeam(g guidance, random *rand.Rand, width int) *beamSearch {
	e := newEvaluation(r.shop, random)
	if duals := r.guide.Load(); duals != nil && g.trust > 0 {
		e.blend(*duals, g.trust)
	}
	return newBeamSearch(e, width, g.inOrder)
}

// chooseGuidance returns the one that does best in a narrow beam. Random times suit the first, and a few
// products or a bottleneck suit the others.
func (r *improver[T]) chooseGuidance(host *engine.Host) guidance {
	choices := []guidance{{0, r.shop.equal}, {0.3, r.similar}, {0.85, r.similar}}
	width := min(r.width/pilotShare, maxPilotWidth)
	if width < 2 {
		return choices[0]
	}
	best, least, seed := choices[0], T(0), r.random.Uint64()
	for i, g := range choices {
		if order := r.newBeam(g, rand.New(rand.NewPCG(seed, 0)), width).run(host); order != nil {
			host.Offer(order, ruleBeam)
			if flow := newInserter(r.shop, order).flows[len(order)]; i == 0 || flow < least {
				best, least = g, flow
			}
		}
	}
	return best
}

// runBeams runs one beam search per maxBeamWorkers threads, as far as memory allows. Their parameters
// are randomised.
func (r *improver[T]) runBeams(host *engine.Host) {
	// Leave half of the free memory to the tree, and keep origins within 32 bits.
	free, _ := host.Memory()
	bytes := beamBytes(r.shop.jobs, r.shop.machines)
	width := max(1, min(int64(r.width), free/2/bytes, math.MaxUint32/int64(r.shop.jobs)))
	count := max(1, min(int64(host.Threads()+maxBeamWorkers-1)/maxBeamWorkers, free/2/bytes/width))
	if host.Reserve(count * width * bytes) {
		defer host.Release(count * width * bytes)
	} else {
		count, width = 1, 1
	}
	r.width = int(width)
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	before, chosen, beams := host.Cutoff(), r.chooseGuidance(host), make([]*beamSearch, count)
	for i := range beams {
		beams[i] = r.newBeam(chosen, r.random, r.width)
	}
	host.Parallel(len(beams), func(host *engine.Host, i int) {
		host.Charge(ruleBeam)
		host.SetPhase(fmt.Sprintf("beam of width %d", width))
		if order := beams[i].run(host); order != nil {
			host.Offer(order, ruleBeam)
			r.runLocalSearch(host, order)
		}
	})
	r.backoff.Record(host.Cutoff() < before)
}

// runAnnealing divides its part of the round among runs at random temperatures, one for each thread.
func (r *improver[T]) runAnnealing(host *engine.Host) {
	start, ok := host.Best().(sequence)
	if !ok || r.shop.jobs < 2 {
		return
	}
	s, seed, runs, before := r.shop, r.random.Uint64(), host.Threads(), host.Cutoff()
	work := math.Ldexp(r.beamWork(r.width), r.annealingBoost) / annealingShare
	trials := int(work / float64((trialOverhead+s.jobs*s.machines)*runs))
	host.Charge(ruleAnnealing)
	host.SetPhase("annealing")
	host.Parallel(runs, func(host *engine.Host, i int) {
		random := rand.New(rand.NewPCG(seed, uint64(i)))
		heat := minHeat * math.Pow(heatRange, random.Float64())
		host.Offer(anneal(s, host, random, start, trials, heat), ruleAnnealing)
	})
	if float64(before-host.Cutoff()) > worthwhileGain*float64(before) {
		r.annealingBoost = min(r.annealingBoost+2, maxBoost)
	} else {
		r.annealingBoost = max(r.annealingBoost-1, 0)
	}
}

func (r *improver[T]) runLocalSearch(host *engine.Host, order sequence) {
	if host.Enabled(ruleLocalSearch) {
		host.Charge(ruleLocalSearch)
		host.SetPhase("local search")
		host.Offer(localSearch(r.shop, host, order), ruleLocalSearch)
	}
}
