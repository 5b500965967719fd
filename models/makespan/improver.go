package makespan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/levels"
	"github.com/fathom/fathom/internal/opt/pacing"
	"github.com/fathom/fathom/models"
)

// An improver runs the heuristics before and alongside the tree search, in rounds that grow with the
// beam's width. It is paced by counts and never by the clock, so that one thread is reproducible.
type improver[T simd.Int] struct {
	shop   *shop[T]
	uses   ruleSet
	random *rand.Rand

	greedy       []*iteratedGreedy[T] // one for each thread
	greedySeed   uint64
	width        int
	backoff      pacing.Backoff
	insertion    *insertionTurns     // nil without the insertion search
	levels       *levels.Attempts[T] // likewise
	levelSubsets float64             // the sets of jobs that it can meet
	subsetPlan   tablePlan[T]
	owed         int64 // the nodes that the tree has yet to get in this round
	warnings     *models.WarningLog
	// treeMeter counts the tree's nodes, and their operations beyond those of the cheapest node. Where many
	// children tie, or the two-machine bound runs, that is several times as many.
	treeMeter struct{ nodes, extra atomic.Int64 }
}

// These values were tuned empirically, to minimise the time to a good sequence and then to a proof.
const (
	// A shop this small is left to the tree, so that there is something to step through.
	maxJobsWithoutRound = 8
	// The first beam's width × jobs² × machines is at most this, a few milliseconds' worth.
	firstRoundWork, firstWidth = 1 << 22, 64
	// A wider beam would take too long between two pause points.
	maxBeamWidth = 1 << 18
	// Each round draws the weight of idle time from within this factor of the base weight. That
	// weight suits as many jobs as machines: with more jobs, the bound is more informative.
	baseIdleWeight, idleWeightRange, minShape = 12.0, 3.0, 0.1
	// Per beam node, iterated greedy makes insertionsPerBeamNode insertions, and the tree expands
	// treeNodesPerBeamNode nodes.
	insertionsPerBeamNode, treeNodesPerBeamNode = 0.1, 4.0
	// The tree's share doubles after each round without improvement, up to maxDoublings times; twice
	// as many times on a shop so small that the tree can be finished.
	maxDoublings, maxProvableJobs = 3, 25
	// The tree's cheapest node takes nodeOverheadWork operations, and one for every cellsPerOperation of
	// its grid. The beam's, with their part of iterated greedy, take beamNodeCost times as many. If the
	// tree's take more than usualNodeCost times as many, it gets fewer.
	nodeOverheadWork, cellsPerOperation, beamNodeCost, usualNodeCost = 50, 8, 12, 2
	// The level search works as long as the rest of the solve if there are evenSubsets sets of jobs. A
	// level takes workPerStateCell × width × jobs × machines operations.
	evenSubsets, workPerStateCell, minLevelWidth = 1 << 15, 5, 2000
	// It keeps this much of its share under subset-bound, from which the tree gains more.
	shareWithTable = 0.25
	// At a node of the insertion search, iterated greedy moves each job about this many times.
	completionPasses = 4
)

// firstRound runs the heuristics that precede the tree search.
func (r *improver[T]) firstRound(host *engine.Host) {
	s := r.shop
	if r.uses[ruleJohnson] {
		host.Charge(ruleJohnson)
		host.Offer(s.bestJohnsonOrder(host.Continue), ruleJohnson)
	}
	if r.uses[ruleNEH] {
		host.Charge(ruleNEH)
		host.SetPhase("inserting jobs")
		host.Offer(neh(s, host.Continue), ruleNEH)
	}
	r.width = min(max(firstRoundWork/(s.jobs*s.jobs*s.machines), 1), firstWidth)
	if s.jobs > maxJobsWithoutRound {
		r.round(host)
	}
}

// Improve implements [engine.Improver].
func (r *improver[T]) Improve(host *engine.Host) (nodes int64, again bool) {
	hasWork := r.uses[ruleBeam] || r.uses[ruleIteratedGreedy] || r.insertion != nil || r.levels != nil
	if r.shop.jobs <= maxJobsWithoutRound || !hasWork && !r.subsetPlan.pending {
		return 0, false
	}
	r.countWork(host, 0)
	if r.owed == 0 {
		r.owed = r.nextRound(host)
	}
	nodes = r.subsetPlan.limit(r.owed, r.meanNodeCost())
	r.owed -= nodes
	return nodes, true
}

// countWork counts operations towards the table of subset-bound, and fills that if it is due.
func (r *improver[T]) countWork(host *engine.Host, work float64) {
	r.subsetPlan.wait -= work
	r.subsetPlan.fillIfDue(host, r.shop, r.warnings)
}

func (r *improver[T]) cheapestNodeCost() float64 {
	return float64(nodeOverheadWork + len(r.shop.grid)/cellsPerOperation)
}

func (r *improver[T]) meanNodeCost() float64 {
	return r.cheapestNodeCost() + float64(r.treeMeter.extra.Load())/float64(1+r.treeMeter.nodes.Load())
}

// nextRound gives a turn to all but the tree, and returns the nodes of the tree's turn.
func (r *improver[T]) nextRound(host *engine.Host) (nodes int64) {
	r.width = min(2*r.width, maxBeamWidth)
	r.round(host)
	doublings := maxDoublings
	if r.shop.jobs <= maxProvableJobs {
		doublings *= 2
	}
	beamNodes := float64(r.width * r.shop.jobs)
	cheapest, actual := r.cheapestNodeCost(), r.meanNodeCost()
	r.countWork(host, beamNodeCost*cheapest*beamNodes)
	perBeamNode := treeNodesPerBeamNode * min(1, usualNodeCost*cheapest/actual)
	nodes = r.backoff.Exponential(1+int64(perBeamNode*beamNodes), doublings)
	work := actual*float64(nodes) + beamNodeCost*cheapest*beamNodes
	if r.levels != nil {
		r.runLevels(host, work)
	}
	if r.insertion != nil {
		r.countWork(host, r.insertion.share(host.Cutoff())*work)
		r.insertion.run(host, work)
	}
	return nodes
}

// runLevels continues the level search, in a round whose other parts do otherWork operations. It gets more of
// the time on a smaller shop, and where the insertion search does, since few states are undominated there.
func (r *improver[T]) runLevels(host *engine.Host, otherWork float64) {
	share := max(min(evenSubsets/r.levelSubsets, maxShare), minShare)
	if r.insertion != nil {
		share = max(share, r.insertion.share(host.Cutoff()))
	}
	if r.subsetPlan.table.Load() != nil {
		share *= shareWithTable
	}
	if width := share * otherWork / float64(workPerStateCell*r.shop.jobs*r.shop.machines); width >= minLevelWidth {
		r.countWork(host, share*otherWork)
		r.warn(r.levels.RunWithin(host, int(min(width, math.MaxInt32))))
	}
}

func (r *improver[T]) warn(err error) {
	if err != nil {
		r.warnings.Warnf("%v", err)
	}
}

// newCompleter returns a short run of iterated greedy from a node of the insertion search. Its own moves
// seldom reorder the long jobs, which is what that search does.
func (r *improver[T]) newCompleter() func(*engine.Host, *subsequence) {
	g := &iteratedGreedy[T]{inserter: newInserter(r.shop), random: rand.New(rand.NewPCG(r.greedySeed, math.MaxUint64))}
	return func(host *engine.Host, node *subsequence) {
		defer host.Charge(ruleInsertionSearch)
		host.Charge(ruleIteratedGreedy)
		g.restart(node.inserted, node.free)
		g.best = T(min(host.Cutoff(), int64(simd.Largest[T]())))
		insertions := completionPasses * int64(r.shop.jobs)
		g.run(insertions, host.Continue, func(order sequence) { host.Offer(order, ruleIteratedGreedy) })
		r.insertion.workers[0].solver.Work += 4 * insertions * int64(len(r.shop.grid))
	}
}

func (r *improver[T]) round(host *engine.Host) {
	before := host.Cutoff()
	if r.uses[ruleBeam] && host.Continue() {
		r.runBeam(host)
	}
	if r.uses[ruleIteratedGreedy] && host.Continue() {
		r.runGreedy(host)
	}
	// On a small shop one late success does not justify wider beams, so it does not reset the backoff.
	if improved := host.Cutoff() < before; !improved || r.shop.jobs > maxProvableJobs {
		r.backoff.Record(improved)
	}
}

func (r *improver[T]) runBeam(host *engine.Host) {
	// Leave half of the free memory to the tree, and keep origins within 32 bits.
	free, _ := host.Memory()
	bytes := r.shop.beamBytes(host.Threads())
	width := max(1, min(int64(r.width), free/2/bytes, math.MaxUint32/2/int64(r.shop.jobs)))
	if host.Reserve(width * bytes) {
		defer host.Release(width * bytes)
	} else {
		width = 1
	}
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	shape := max(float64(r.shop.machines)/float64(r.shop.jobs), minShape)
	weight := baseIdleWeight * shape * shape * math.Pow(idleWeightRange, 2*r.random.Float64()-1)
	if order := newBeamSearch(r.shop, int(width), float32(weight)).run(host); order != nil {
		host.Offer(order, ruleBeam)
	}
}

// runGreedy divides the round's insertions among independent runs, as many as fit in memory.
func (r *improver[T]) runGreedy(host *engine.Host) {
	s := r.shop
	for bytes := int64(16 * (s.jobs + 1) * s.machines); len(r.greedy) < host.Threads(); {
		if !host.Reserve(bytes) && len(r.greedy) > 0 {
			break
		}
		if len(r.greedy) == 0 { // one draw for all, so that the beams are the same on any number of threads
			r.greedySeed = r.random.Uint64()
		}
		random := rand.New(rand.NewPCG(r.greedySeed, uint64(len(r.greedy))))
		r.greedy = append(r.greedy, &iteratedGreedy[T]{inserter: newInserter(s), random: random})
	}
	start, ok := host.Best().(sequence)
	if !ok {
		start = s.allJobs()
	}
	runs := min(len(r.greedy), host.Threads())
	insertions := int64(insertionsPerBeamNode*float64(r.width*s.jobs))/int64(runs) + 1
	host.Charge(ruleIteratedGreedy)
	host.SetPhase("iterated greedy")
	host.Parallel(runs, func(host *engine.Host, i int) {
		r.greedy[i].adopt(start)
		r.greedy[i].run(insertions, host.Continue, func(order sequence) { host.Offer(order, ruleIteratedGreedy) })
	})
}
