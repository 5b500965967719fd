package setups

import (
	"math"
	"math/rand/v2"
	"strconv"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/annealing"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/pacing"
)

// An improver runs the heuristics before and alongside the tree search. It is paced by counts and
// never by the clock, so that one thread is reproducible.
type improver struct {
	*machine
	random     *rand.Rand
	annealer   *annealer   // nil unless annealing is in use
	population *population // nil unless crossover is in use, on the paths of family-bound or neighbour-bound
	dominance  bool        // beams may drop dominated sequences

	treeWork atomic.Int64 // in rough processor cycles, since the last round
	// The cutoff at the last node of windows, and how many nodes have had it.
	nodeCutoff, stalledNodes atomic.Int64

	othersAnneal bool // see alongside
	moves        int  // of the last round
	backoff      pacing.Backoff
}

// The length and the frequency of the rounds, tuned on the benchmark suites.
const (
	// The first round has n³ moves, up to about a hundredth of a second's worth.
	firstMoves, firstMovesPerJob   = 200_000, 1000
	maxMoves                       = 8_000_000 // so that a round occupies its thread for a second or so
	maxHalvings                    = 3         // of the share of the effort, in rounds without improvement
	wideGap                        = 6         // a proof is far off if the relative gap is above 1/wideGap
	sequenceWorkPerJob             = 40        // rough cycles of a node in the tree of sequences
	nodesPerSlowing, rarestAtNodes = 32, 8     // of the heuristics at nodes
	arcNodesPerRound               = 4
	windowNodesPerCheck            = 2 // between checks of treeWork
)

func newImprover(m *machine, seed uint64, dominance bool) *improver {
	return &improver{machine: m, random: rand.New(rand.NewPCG(seed, 0)), dominance: dominance}
}

// start creates the annealer and gives it a first round.
func (im *improver) start(host *engine.Host, from sequence, s *structure) {
	host.Charge(ruleAnneal)
	im.annealer = newAnnealer(im.machine, host.Continue)
	if im.annealer != nil {
		if s.clearFamilies > 1 {
			im.annealer.useFamilies(s.group(s.clearFamilies))
		}
		n := len(im.jobs)
		im.moves = min(n*n*n, firstMoves+firstMovesPerJob*n)
		im.anneal(host, from)
	}
}

// round implements [engine.Improver.Improve]. Annealing gets progressively longer runs, and a share
// of the effort that falls while they find nothing. root may be nil.
func (im *improver) round(host *engine.Host, root *dual, beside tree, alone bool) (nodes int64, again bool) {
	if im.annealer == nil {
		return 0, false
	}
	before := host.Cutoff()
	runs := pacing.Runs(host, minRuns)
	work := pacing.ScaleToRuns(int64(im.moves)*moveWork, runs, minRuns)
	due := im.backoff.Exponential(work, maxHalvings)
	if root != nil && root.Bound() < before-before/wideGap {
		due = work / 2 // a better sequence is the more likely gain
	}
	nodeWork := int64(len(im.jobs)) * sequenceWorkPerJob
	if im.population != nil {
		nodeWork = im.sequenceNodeWork()
		due = work / 4 // a proof is up to the level search, or else far off
	}
	if beside == windowTree && im.treeWork.Load() < due && !alone {
		return windowNodesPerCheck, true
	}
	im.treeWork.Store(0)
	im.moves = min(im.moves+im.moves/2+1, maxMoves)
	im.anneal(host, host.Best().(sequence))
	if host.Enabled(ruleSurrogate) && needsSurrogate(im.machine, root, host.Cutoff()) {
		solveSurrogate(host, im.annealer, im.random, im.dominance)
	}
	im.backoff.Record(host.Cutoff() < before)
	switch beside {
	case windowTree:
		return windowNodesPerCheck, true
	case arcTree:
		return im.backoff.Exponential(pacing.ScaleToRuns(arcNodesPerRound, runs, minRuns), maxHalvings), true
	}
	return 1 + due/nodeWork, true
}

// sequenceNodeWork returns the rough cycles of a node whose bound reads every job for each child.
func (m *machine) sequenceNodeWork() int64 {
	return int64(len(m.jobs) * (sequenceWorkPerJob + 2*len(m.jobs)))
}

// drawHeat returns a random heat: for an even run from 1/4 to 1, which refines the sequence, and for
// an odd run from 1 to 8, which can escape from it.
func drawHeat(random *rand.Rand, run int) float64 {
	if run%2 == 0 {
		return math.Exp2(-2 * random.Float64())
	}
	return math.Exp2(3 * random.Float64())
}

// minRuns is one annealing run at a low temperature and one at a high one.
const minRuns = 2

func (im *improver) anneal(host *engine.Host, from sequence) {
	seed := im.random.Uint64()
	heats := make([]float64, pacing.Runs(host, minRuns))
	for run := range heats {
		heats[run] = drawHeat(im.random, run)
	}
	host.Parallel(len(heats), func(host *engine.Host, i int) {
		im.run(host, from, im.moves/2, heats[i], seed+uint64(i), host.Continue)
	})
}

// run is one thread's annealing run. Where there is a population, that gets most of the moves.
func (im *improver) run(host *engine.Host, from sequence, moves int, heat float64, seed uint64, keepGoing func() bool) {
	const annealingShare = 4 // 1/annealingShare of the moves
	if im.population != nil {
		im.population.breed(host, moves-moves/annealingShare, seed, keepGoing)
		from, moves = host.Best().(sequence), moves/annealingShare
	}
	host.Charge(ruleAnneal)
	host.SetPhase("annealing")
	host.Offer(im.annealer.run(from, moves, heat, seed, keepGoing), ruleAnneal)
}

// alongside runs work on the given number of threads, while any other threads make progressively
// longer annealing runs.
func (im *improver) alongside(host *engine.Host, threads int, work func()) {
	if im.annealer == nil || host.Threads() <= threads {
		work()
		return
	}
	seed := im.random.Uint64()
	im.othersAnneal = true
	annealing.Alongside(host, threads, work, func(host *engine.Host, helper, before int, keepGoing func() bool) {
		random := rand.New(rand.NewPCG(seed+uint64(helper), uint64(before)))
		moves, heat := min(im.moves*(2+before/4), maxMoves)/2, drawHeat(random, helper+before)
		im.run(host, host.Best().(sequence), moves, heat, random.Uint64(), keepGoing)
	})
	im.othersAnneal = false
}

// beamFromRoot runs a beam from the root, with annealing after it or in parallel, unless other
// threads are annealing already. It reports whether the beam has closed the root.
func (im *improver) beamFromRoot(host *engine.Host, toGo *costToGo, width int) (closed bool) {
	host.Parallel(2, func(host *engine.Host, task int) {
		if task == 0 {
			if b := newBeamSearch(host, im.machine, toGo, width, beam.ToImprove, im.dominance); b != nil {
				defer host.Release(b.bytes)
				closed, _ = b.SearchRoot(host, beam.ToImprove)
			}
		} else if im.annealer != nil && !im.othersAnneal {
			im.anneal(host, host.Best().(sequence))
		}
	})
	return closed
}

// dueAtNode counts a node of windows, and reports whether its heuristics are to run: at every node
// while they find better sequences, and then less often. It is safe for concurrent use.
func (im *improver) dueAtNode(host *engine.Host) bool {
	if cutoff := host.Cutoff(); im.nodeCutoff.Swap(cutoff) != cutoff {
		im.stalledNodes.Store(0)
	}
	nodes := im.stalledNodes.Add(1)
	host.SaveState(stalledNodesName, func() []byte { return strconv.AppendInt(nil, nodes, 10) })
	return nodes%min(1+nodes/nodesPerSlowing, rarestAtNodes) == 0
}

const stalledNodesName = "setups/stalled-nodes/1"

// load continues the pace of dueAtNode from a checkpoint, and reports false if its count is invalid.
func (im *improver) load(host *engine.Host) (valid bool) {
	data := host.SavedState(stalledNodesName)
	if data == nil {
		return true
	}
	nodes, err := strconv.ParseUint(string(data), 10, 62)
	if err == nil {
		im.nodeCutoff.Store(host.Cutoff())
		im.stalledNodes.Store(int64(nodes))
	}
	return err == nil
}

// annealPath builds a sequence from the prefix first and a node's latest path, and anneals it mildly
// for a quarter of the time that the node's bound took. Such a start has the node's choice of late
// jobs, which annealing is slow to change by itself. It is safe for concurrent use.
func (im *improver) annealPath(host *engine.Host, r *relaxation, first []int32) {
	if im.annealer == nil {
		return
	}
	defer host.CountTimeAs(host.CountTimeAs(engine.Heuristics))
	host.Charge(ruleAnneal)
	host.SetPhase("annealing a path")
	moves := int(int64(r.Passes) * r.Graph.Work() / moveWork / 4)
	start := im.repaired(append(first, r.Recent[len(r.Recent)-1].Jobs()...))
	host.Offer(im.annealer.run(start, moves, mildHeat, uint64(r.Value), host.Continue), ruleAnneal)
}

// breedAfterStage follows a stage of family-bound, unless other threads are breeding. The more jobs there are,
// the less likely is a proof, and so the larger is the heuristics' part of the work.
func (im *improver) breedAfterStage(host *engine.Host, stageWork int64) {
	if im.population == nil || im.othersAnneal {
		return
	}
	children := familyStageSteps
	if len(im.jobs) > maxLevelJobs {
		children *= 3
	}
	moves := min(children*childMovesPerJob*len(im.jobs), 4*int(stageWork/moveWork))
	im.population.breed(host, moves, im.random.Uint64(), host.Continue)
}
