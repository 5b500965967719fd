package tardiness

import (
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/annealing"
	"github.com/fathom/fathom/internal/opt/pacing"
)

// An improver runs the heuristics before and alongside the tree search. It is paced by counts and
// never by the clock, so that one thread is reproducible.
type improver struct {
	*shop
	random   *rand.Rand
	seed     uint64 // of the last round of annealing
	moves    int    // likewise
	restarts int    // from the capacity bound's order
	backoff  pacing.Backoff
}

// The length and the frequency of the rounds, tuned on the benchmark suites.
const (
	// The first round has moves for each pair of jobs, up to about a hundredth of a second's worth.
	firstMovesPerPair, maxFirstMoves = 40, 200_000
	maxMoves                         = 8_000_000 // so that a round occupies its thread for a second or so
	maxHalvings                      = 5         // of the share of the effort, in rounds without improvement
)

// minRuns are those of a round: one of each heat.
const minRuns = 2

// heat is in turn that of a mild run that refines the order, and of a hot one that can escape from it. A long
// order takes too many moves to recover from much heat.
func (im *improver) heat(run int) float64 {
	const mild, warm, hot, fewJobs = 0.1, 0.25, 1, 50
	if run%minRuns == 0 {
		return mild
	}
	return max(warm, min(hot, hot*fewJobs/float64(len(im.jobs))))
}

// dispatchingRules are the paper's. Each orders the jobs by a key.
var dispatchingRules = []struct {
	rule engine.RuleID
	key  func(job *Job) int64
}{
	{ruleEDD, func(job *Job) int64 { return job.Due }},
	{ruleECT, func(job *Job) int64 { return job.Release + job.Processing }},
	{ruleLeastSlack, func(job *Job) int64 { return job.Due - job.Processing }},
}

// start runs the heuristics that are in use, and returns the best order or else any.
func (im *improver) start(host *engine.Host, uses [ruleCount]bool) order {
	var orders []order
	for _, dispatch := range dispatchingRules {
		if uses[dispatch.rule] {
			host.Charge(dispatch.rule)
		}
		jobs := orderBy(im.shop, func(job int32) int64 { return dispatch.key(&im.jobs[job]) })
		orders = append(orders, jobs)
		if uses[dispatch.rule] {
			host.Offer(jobs, dispatch.rule)
		}
		if !host.Continue() {
			return jobs
		}
	}
	if uses[ruleWMDD] {
		host.Charge(ruleWMDD)
		host.Offer(dispatchByWMDD(im.shop), ruleWMDD)
	}
	best := func() order {
		if best, ok := host.Best().(order); ok {
			return best
		}
		return orders[0]
	}
	if uses[ruleGenetic] {
		host.Charge(ruleGenetic)
		host.SetPhase("genetic search")
		host.Offer(geneticSearch(im.shop, orders, im.random, host.Continue), ruleGenetic)
	}
	if n := len(im.jobs); uses[ruleAnneal] {
		if im.moves = min(firstMovesPerPair*n*n, maxFirstMoves); im.large() && uses[ruleCapacity] {
			host.Offer(best(), ruleAnneal) // the bounds come first, and then annealRelaxed
		} else {
			im.anneal(host, best())
		}
	}
	return best()
}

// large reports whether annealing is on, and would be too slow to find a good order from a poor one.
func (im *improver) large() bool {
	return im.moves > 0 && firstMovesPerPair*len(im.jobs)*len(im.jobs) > maxFirstMoves
}

// offerRelaxed offers the order that the capacity bound suggests, for a large instance.
func (im *improver) offerRelaxed(host *engine.Host, ts *tariffSearch) {
	if im.large() && host.Continue() {
		host.Offer(ts.order(), ruleCapacity)
	}
}

// annealRelaxed starts again from that order, as mild annealing keeps the outline of its start. The first call
// takes about half a second at most, and later ones as long as a run of the last round.
func (im *improver) annealRelaxed(host *engine.Host, ts *tariffSearch) {
	const (
		movesPerJob = 3000
		maxWork     = 200_000_000 // a move that is accepted takes time for each job on its machine
		// Annealing repairs local faults quickly, so a somewhat worse order with the right outline is a better start.
		tolerated = 1.2
		// The first temperature is half of the gap for each job, within these heats.
		minHeat, maxHeat = 0.05, 0.5
	)
	if !im.large() || ts.bound() >= host.Cutoff() || !host.Continue() {
		return
	}
	host.Charge(ruleAnneal)
	host.SetPhase("annealing")
	n, seed, from := len(im.jobs), im.random.Uint64(), ts.order()
	if float64(im.cost(from)) > tolerated*float64(host.Cutoff()) {
		from = host.Best().(order)
	}
	if im.restarts++; im.restarts == 1 {
		im.moves = min(movesPerJob*n, maxMoves/4, maxWork/(n/im.machines))
	}
	heat := min(maxHeat, max(minHeat, float64(im.cost(from)-ts.bound())/float64(2*n)/im.typicalWorsening()))
	host.Parallel(host.Threads(), func(host *engine.Host, i int) {
		host.Offer(anneal(im.shop, from, im.moves, heat, seed+uint64(i), host.Continue), ruleAnneal)
	})
}

// round gives annealing progressively longer runs, and a share of the effort that halves each time
// that they find nothing. It returns the nodes to expand before the next, given how many moves take
// as long as a node.
func (im *improver) round(host *engine.Host, movesPerNode int) (nodes int64) {
	before := host.Cutoff()
	im.moves = min(2*im.moves, maxMoves)
	im.anneal(host, host.Best().(order))
	im.backoff.Record(host.Cutoff() < before)
	nodes = pacing.ScaleToRuns(int64(im.moves/movesPerNode+1), pacing.Runs(host, minRuns), minRuns)
	return im.backoff.Exponential(nodes, maxHalvings)
}

func (im *improver) anneal(host *engine.Host, from order) {
	host.Charge(ruleAnneal)
	host.SetPhase("annealing")
	im.seed = im.random.Uint64()
	host.Parallel(pacing.Runs(host, minRuns), func(host *engine.Host, i int) {
		host.Offer(anneal(im.shop, from, im.moves, im.heat(i), im.seed+uint64(i), host.Continue), ruleAnneal)
	})
}

// alongside runs work, while any other threads make progressively longer annealing runs.
func (im *improver) alongside(host *engine.Host, work func()) {
	if im.moves == 0 { // annealing is off
		work()
		return
	}
	annealing.Alongside(host, 1, work, func(host *engine.Host, helper, before int, keepGoing func() bool) {
		host.Charge(ruleAnneal)
		host.SetPhase("annealing")
		moves, heat := min(im.moves*(1+before), maxMoves), im.heat(helper+before)
		seed := im.seed + uint64(before+1)<<32 + uint64(helper)
		host.Offer(anneal(im.shop, host.Best().(order), moves, heat, seed, keepGoing), ruleAnneal)
	})
}
