package multiproc

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/internal/opt/pacing"
	"github.com/fathom/fathom/models"
)

// An improver does the work before and alongside the tree search, in rounds: annealing and beam
// search lower the incumbent, and the subproblems raise the bound. It is paced by counts and never by
// the clock, so that one thread is reproducible.
type improver struct {
	*shop
	labels      *models.Labels
	uses        ruleSet
	random      *rand.Rand
	warnf       func(format string, args ...any)
	weighting   *weighting // of the root
	bound       int64      // no schedule ends sooner
	subproblems []*subproblem
	interrupted bool         // the engine stopped or refused the last search of a subproblem
	effort      int64        // of the last round, in nodes of the tree
	turns       pacing.Turns // a round counts as an improvement if it narrows the gap from either side

	// Of the two annealing runs, one continues from the best list, and the other starts over.
	continued, fresh annealed

	narrow    narrowBeams
	beamLeads bool // a beam found the incumbent
}

// These values were tuned empirically, to minimise the time to a good schedule and then to a proof.
const (
	// An instance this small is left to the tree, so that there is something to step through.
	maxTasksWithoutRound = 10
	// The first round's effort is firstEffort × tasks², capped so that it ends almost at once.
	firstEffort, maxFirstEffort = 20, 50_000
	// A longer round would keep the tree waiting for many seconds.
	maxEffort = 1 << 23
	// Of annealing and beam search, the one that did not find the incumbent gets 1/trailingShare of
	// the effort.
	trailingShare = 4
	// With baseTasks, the exact search gets as many nodes as the round. With fewer it is likelier to
	// finish, and gets more by this power. Each round without improvement, up to maxStalled of them, adds
	// as much again.
	baseTasks, searchSharePower, maxStalled = 24, 3, 4
	// Up to maxNestedAlone tasks the subproblems need far fewer nodes than the tree, which gets 1/treeShare
	// of the effort. With more, a search of all the tasks seldom finishes, so the tree and the subproblem that
	// omits no task each get 1/wholeShare of the nodes.
	maxNestedAlone, treeShare, wholeShare = 22, 8, 4
	// A proof needs only the target just below the incumbent. So bisection gets only 1/bisectionShare of the
	// nodes, unless the gap is above 1/wideGap.
	bisectionShare, wideGap = 12, 40
)

// offerListSchedules runs the heuristics that take the tasks in one fixed order.
func (r *improver) offerListSchedules(host *engine.Host) {
	defer host.Charge(engine.NoRule)
	if r.uses[ruleLargestArea] {
		host.Charge(ruleLargestArea)
		largestFirst := func(a, b int32) int { return cmp.Compare(r.tasks[b].area(), r.tasks[a].area()) }
		host.Offer(r.fullOrder(slices.SortedStableFunc(slices.Values(r.ranked), largestFirst)), ruleLargestArea)
	}
	if r.uses[ruleWidestFirst] {
		host.Charge(ruleWidestFirst)
		host.Offer(r.fullOrder(fitInGaps(r.shop, r.ranked)), ruleWidestFirst)
	}
}

// runTabu makes independent runs of the tabu search, on as many threads as there are.
func (r *improver) runTabu(host *engine.Host, runs int) {
	seed := r.random.Uint64()
	host.Charge(ruleTabu)
	host.SetPhase("tabu search")
	host.Parallel(runs, func(host *engine.Host, run int) {
		search := newTabuSearch(r.shop, rand.New(rand.NewPCG(seed, uint64(run))))
		host.Offer(r.fullOrder(search.run(r.bound, host.Continue)), ruleTabu)
	})
}

// firstRound runs the round that precedes the tree search, unless a checkpoint has done so.
func (r *improver) firstRound(host *engine.Host) {
	if r.resume(host) {
		return
	}
	r.effort = int64(len(r.ranked) * len(r.ranked))
	if len(r.ranked) > maxTasksWithoutRound {
		r.effort = min(firstEffort*r.effort, maxFirstEffort)
		r.round(host)
	}
}

// nextRound runs a round with 1.5 times the effort of the last. Its results are those of [engine.Improver].
func (r *improver) nextRound(host *engine.Host) (nodes int64, again bool) {
	tasks := len(r.ranked)
	if !r.uses.hasRounds() || tasks == 0 {
		return 0, false
	}
	if !r.turns.SkipsRound() {
		r.turns.BeginRound(host, r.effort)
		r.effort = min(r.effort+r.effort/2+1, maxEffort)
		cutoff, bound := host.Cutoff(), r.bound
		r.round(host)
		r.turns.Record(host.Cutoff() < cutoff || r.bound > bound)
		r.turns.EndRound(host, r.effort)
	}
	effort := pacing.ScaleToRuns(r.effort, pacing.Runs(host, partsOfRound), partsOfRound)
	switch {
	case tasks > maxSearchable:
		return effort / int64(tasks), true // such a tree is unlikely to finish
	case tasks <= maxNestedAlone && r.uses[ruleSubproblems] && !r.interrupted:
		return effort/treeShare + 1, true
	case r.uses[ruleSubproblems] && r.uses[ruleAnneal] && !r.interrupted:
		return r.searchNodes(effort)/wholeShare + 1, true
	default:
		return r.searchNodes(effort), true
	}
}

// searchNodes returns the nodes that an exact search of all the tasks gets for an effort.
func (r *improver) searchNodes(effort int64) int64 {
	factor := math.Pow(baseTasks/float64(min(len(r.ranked), maxSearchable)), searchSharePower)
	return int64(float64(r.turns.Linear(effort, maxStalled))*factor) + 1
}

// partsOfRound is the number of parts that a round has on any number of threads.
const partsOfRound = 4

// round anneals twice and runs beams of both kinds in parallel, while any further threads anneal from
// scratch. Then all threads search the subproblems.
func (r *improver) round(host *engine.Host) {
	seed, bound, before := r.random.Uint64(), r.bound, host.Cutoff()
	forAnnealing, forBeams := r.shares()
	children := beamBudget(r.shop, forBeams)
	// The run that continues starts at a temperature from 1/4 to 1, and the fresh one from 1/2 to 2.
	cool := annealingRun{bound, forAnnealing, math.Exp2(-2 * r.random.Float64()), seed}
	hot := annealingRun{bound, forAnnealing, math.Exp2(2*r.random.Float64() - 1), seed + 1}
	var byNarrow, byWide bool
	type part struct {
		rule  engine.RuleID
		phase string
		run   func(*engine.Host)
	}
	parts := []part{
		{ruleAnneal, "annealing", func(host *engine.Host) {
			r.continued = r.runAnnealing(host, r.continued.list, cool)
		}},
		{ruleAnneal, "annealing", func(host *engine.Host) { r.fresh = r.runAnnealing(host, nil, hot) }},
		{ruleBeam, "beam search", func(host *engine.Host) {
			byWide = runWideBeam(host, r.shop, bound, children)
		}},
		{ruleBeam, "beam search", func(host *engine.Host) {
			byNarrow = r.narrow.run(host, r.shop, bound, children, rand.New(rand.NewPCG(seed, 2)))
		}},
	}
	for len(parts) < host.Threads() {
		run := annealingRun{bound, forAnnealing, hot.temperature, seed + uint64(len(parts))}
		parts = append(parts, part{ruleAnneal, "annealing", func(host *engine.Host) { r.runAnnealing(host, nil, run) }})
	}
	host.Parallel(len(parts), func(host *engine.Host, i int) {
		if part := parts[i]; r.uses[part.rule] {
			host.Charge(part.rule)
			host.SetPhase(fmt.Sprintf("%s, round %d", part.phase, r.turns.Rounds+1))
			part.run(host)
		}
	})
	if r.fresh.makespan <= r.continued.makespan {
		r.continued.list = r.fresh.list
	}
	if host.Cutoff() < before {
		r.beamLeads = byNarrow || byWide
	}
	if r.uses[ruleSubproblems] && host.Continue() {
		r.raiseBound(host)
	}
}

// shares divides the round's effort between the two heuristics. Where tasks outnumber machines, it is
// mostly annealing that finds the last improvements, so that keeps pace with the exact searches.
func (r *improver) shares() (annealing, beams int64) {
	switch trailing := r.effort / trailingShare; {
	case !r.uses[ruleAnneal] || !r.uses[ruleBeam]:
		return r.effort, r.effort
	case r.beamLeads || r.suitsBeams():
		return trailing, r.effort - trailing
	case r.machines < len(r.ranked) && len(r.ranked) <= maxOrderAnnealed:
		return r.turns.Linear(r.effort-trailing, maxStalled), trailing
	default:
		return r.effort - trailing, trailing
	}
}

// suitsBeams reports whether a beam at the bound prunes at its best: no machine may stand idle, and
// there are so many that few sets of tasks fill them.
func (r *improver) suitsBeams() bool {
	spare := int64(r.machines) * (r.bound - r.offset)
	for _, task := range r.ranked {
		spare -= r.tasks[task].area()
	}
	return spare == 0 && 2*r.machines >= len(r.ranked)
}

// runAnnealing starts from a list, or if that is nil from the widest task first.
func (r *improver) runAnnealing(host *engine.Host, from order, run annealingRun) annealed {
	best := anneal(r.shop, r.weighting, from, run, host.Continue)
	host.Offer(r.fullOrder(fitInGaps(r.shop, best.list)), ruleAnneal)
	return best
}

// raiseBound gives the round's nodes to each subproblem that could still raise the bound, up to the
// first that uses them all.
func (r *improver) raiseBound(host *engine.Host) {
	host.Charge(ruleSubproblems)
	defer r.saveSubproblems(host)
	budget := r.searchNodes(pacing.ScaleToRuns(r.effort, pacing.Runs(host, partsOfRound), partsOfRound))
	for _, s := range r.subproblems {
		if min(s.reached, host.Cutoff()) > r.bound && len(s.ranked) > 0 && !s.isWhole() && s.search == nil {
			// This can save a search that would succeed.
			host.SetPhase(fmt.Sprintf("annealing a subproblem of %d tasks", s.taskCount()))
			run := annealingRun{r.bound, r.effort, 1, r.random.Uint64()}
			s.reached = min(s.reached, anneal(s.shop, s.rootWeighting(host), nil, run, host.Continue).makespan)
		}
		if s.isWhole() && len(s.ranked) > maxNestedAlone {
			budget = budget/wholeShare + 1
		}
		if !r.solveSubproblem(host, s, budget) {
			return
		}
	}
}

// solveSubproblem divides the budget between bisection and the target that would end the subproblem.
func (r *improver) solveSubproblem(host *engine.Host, s *subproblem, budget int64) (finished bool) {
	if host.Cutoff()-r.bound > host.Cutoff()/wideGap {
		return r.narrowDown(host, s, budget, midway)
	}
	return r.narrowDown(host, s, budget/bisectionShare+1, midway) ||
		!r.interrupted && r.narrowDown(host, s, budget, justBelow)
}

// midway and justBelow choose a target from the lower bound and a makespan that has been reached.
func midway(lower, upper int64) int64 { return lower + (upper-1-lower)/2 }
func justBelow(_, upper int64) int64  { return upper - 1 }

// narrowDown searches for a subproblem's optimum, and raises the bound past each target that it cannot meet.
func (r *improver) narrowDown(
	host *engine.Host, s *subproblem, budget int64, nextTarget func(lower, upper int64) int64,
) (finished bool) {
	for {
		upper := min(s.reached, host.Cutoff())
		if r.bound >= upper {
			s.endSearch(host)
			return true
		}
		if s.search == nil {
			s.beginSearch(host, r.bound, upper, &r.uses)
		}
		target := nextTarget(r.bound, upper)
		host.SetPhase(fmt.Sprintf("fitting %d tasks into %s", s.taskCount(), r.labels.When(target)))
		outcome, found, spent := s.search.run(host, target, budget)
		budget, r.interrupted = budget-spent, outcome == dfs.Interrupted
		switch outcome {
		case dfs.Found:
			s.reached = s.makespan(s.firstSkyline(), found)
			if s.isWhole() {
				host.Offer(s.fullOrder(found), ruleSubproblems)
			}
		case dfs.Exhausted:
			r.bound = target + 1
			host.RaiseBound(r.bound, ruleSubproblems)
		default:
			return false
		}
	}
}
