package flowshop

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
	"github.com/fathom/fathom/internal/opt/pacing"
)

// An improver does the work before and alongside the tree search, in rounds: increasingly wide beams,
// and increasingly strong bounds at the root. It is paced by counts and never by the clock, so that
// one thread is reproducible.
type improver[T simd.Int] struct {
	shop     *shop[T]
	uses     [ruleCount]bool
	position *positionShared[T] // nil without the position bound
	similar  *classes.Partition // of nearly equal jobs, or nil
	random   *rand.Rand

	width          int
	rootSteps      int
	rootDual       atomic.Pointer[dual]    // the latest, for the root's working
	guide          atomic.Pointer[[]*dual] // the root's, by the number of remaining jobs
	annealingBoost int                     // how many times its part of a round is doubled
	backoff        pacing.Backoff
	rootBound      int64
	levels         *levelTurns[T] // nil without the level search
}

// These values were tuned empirically, to minimise the time to a good sequence and then to a proof.
const (
	// The first round does about this many operations, a few milliseconds' worth.
	firstRoundWork = 2e7
	firstWidth     = 32
	// Up to this width a round is so short that the next may be four times as wide, not twice.
	narrowBeam = 1024
	// A wider beam would take too long between two pause points.
	maxBeamWidth = 1 << 19
	// The cost of selecting and copying a beam node, in operations.
	beamNodeOverhead = 4000

	// The root's relaxation gets 1/rootShare of a round's work. It is solved again only when that
	// allows rootGrowth times the steps, as a few more would not move the bound.
	rootShare, rootGrowth                              = 2, 3
	minRootSteps, minRootStepLimit, maxRootStepsPerJob = 16, 512, 25
	// Its step size falls from rootStep by a factor of rootStepFall. With more jobs an error
	// accumulates over more positions, so beyond rootStepJobs the steps shrink by a power of the
	// number of jobs.
	rootStep, rootStepFall, rootStepJobs, rootStepPower, rootBlendRate = 0.02, 12, 45, 1.2, 0.15

	// With baseJobs, the tree gets baseTreeShare nodes per beam node. Up to about 25 jobs it can be
	// finished and deserves most of the time, so the share falls steeply.
	baseJobs, baseTreeShare, treeSharePower = 20, 8, 6
	minTreeShare                            = 1.0 / 64
)

// firstRound runs the heuristics and bounds that precede the tree search.
func (r *improver[T]) firstRound(host *engine.Host) {
	if r.uses[ruleShortestFirst] {
		host.Offer(r.shop.shortestFirst(), ruleShortestFirst)
	}
	if r.uses[ruleNEH] {
		host.Charge(ruleNEH)
		host.SetPhase("inserting jobs")
		host.Offer(neh(r.shop, host), ruleNEH)
	}
	r.width = min(max(int(firstRoundWork/r.beamWork(1)), 1), firstWidth)
	if r.uses[ruleBeam] {
		r.runBeams(host)
	} else if best, ok := host.Best().(sequence); ok {
		r.runLocalSearch(host, best)
	}
	r.boundRoot(host, r.rootSchedule(r.beamWork(r.width)))
}

// Improve implements [engine.Improver].
func (r *improver[T]) Improve(host *engine.Host) (nodes int64, again bool) {
	if r.levels.underWay() {
		r.boundRoot(host, r.rootSchedule(math.Inf(1))) // after a resume, its dual solutions start from the root's
		r.levels.runIfDue(host, 0, r.rootBound)
	}
	r.width *= 2
	if r.width <= narrowBeam {
		r.width *= 2
	}
	r.width = min(r.width, maxBeamWidth)
	steps := r.rootSchedule(r.beamWork(r.width))
	host.Parallel(2, func(host *engine.Host, part int) {
		if part == 1 {
			r.boundRoot(host, steps)
		} else if r.uses[ruleBeam] {
			r.runBeams(host)
		}
	})
	if r.uses[ruleAnnealing] {
		r.runAnnealing(host)
	}
	r.levels.runIfDue(host, int64(r.width*r.shop.jobs), r.rootBound)

	const maxNodes, maxDoublings = 1e15, 62 // within an int64
	share := max(baseTreeShare*math.Pow(baseJobs/float64(r.shop.jobs), treeSharePower), minTreeShare)
	share *= float64(r.backoff.Exponential(1, maxDoublings))
	nodes = r.levels.limitTree(host, int64(min(share*float64(r.width*r.shop.jobs), maxNodes)))
	heuristics := r.uses[ruleBeam] || r.uses[ruleAnnealing]
	return nodes, heuristics || r.levels.underWay() || r.position != nil && r.width < maxBeamWidth
}

// beamWork estimates the operations in a beam search of that width.
func (r *improver[T]) beamWork(width int) float64 {
	return float64(width) * float64(r.shop.jobs) * float64(r.shop.jobs*r.shop.machines+beamNodeOverhead)
}

// rootSchedule returns the subgradient steps that a round of this much work allows for the root's relaxation:
// none, if they are too few to move the bound.
func (r *improver[T]) rootSchedule(work float64) stepSchedule {
	if r.position == nil {
		return stepSchedule{}
	}
	most := float64(max(minRootStepLimit, maxRootStepsPerJob*r.shop.jobs))
	steps := int(min(work/r.position.network.stepWork(r.shop.jobs)/rootShare, most))
	if r.rootSteps == 0 && r.shop.jobs <= maxJobsCached {
		steps = max(steps, minRootSteps) // the tree needs something to begin with
	}
	if steps < max(minRootSteps, rootGrowth*r.rootSteps) {
		return stepSchedule{}
	}
	first := rootStep * math.Pow(min(1, rootStepJobs/float64(r.shop.jobs)), rootStepPower)
	return stepSchedule{steps, first, first / rootStepFall, rootBlendRate}
}

// boundRoot solves the root's relaxation. Its last positions give each depth a dual solution too.
func (r *improver[T]) boundRoot(host *engine.Host, steps stepSchedule) {
	s, shared, bytes := r.shop, r.position, relaxationBytes(r.shop.jobs, r.shop.machines)
	if steps.count == 0 || !host.Reserve(bytes) {
		return
	}
	defer host.Release(bytes)
	r.rootSteps = steps.count
	host.Charge(rulePositionBound)
	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
	front, jobs, relaxation := make([]T, s.machines), s.shortestFirst(), newRelaxation(shared.network)
	relaxation.onStep = func(step int) {
		if step%8 == 0 {
			host.SetPhase(fmt.Sprintf("subgradient step %d of %d", step+1, steps.count))
		}
	}
	start := shared.root.Load()
	if start == nil {
		start = initialMultipliers(s, shared.network)
	}
	if !relaxation.solve(newSubproblem(shared.network, s.noJob(), front, jobs), start, steps, host.Continue) {
		return
	}
	d, best := relaxation.dual(s.jobs), relaxation.keepBest()
	r.rootDual.Store(d)
	shared.root.Store(best)
	if s.jobs > 1 && s.jobs <= maxGuidedJobs {
		duals := make([]*dual, s.jobs)
		for size := 1; size < s.jobs; size++ {
			if duals[size] = relaxation.dual(size); shared.cache != nil {
				shared.cache.add(duals[size], best, size)
			}
		}
		r.guide.Store(&duals)
	}
	bound := positionBound(d, s.noJob(), front, jobs)
	r.rootBound = max(r.rootBound, bound)
	host.RaiseBound(bound, rulePositionBound)
}
