package multiproc

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/saved"
)

// The pieces that checkpoints hold, besides the tree's open nodes.
const turnsName = "multiproc/turns/1"

var (
	subproblemsPiece = saved.Piece[subproblemsProgress]{Name: "multiproc/subproblems/1"}
	deadEndsPiece    = saved.Piece[savedDeadEnds]{Name: "multiproc/dead-ends/1"}
	statesPiece      = saved.Piece[[][]byte]{Name: "multiproc/states/1"} // the chunks of the tree's [stateLog]
)

// subproblemsProgress only says what is worth searching. The bound that is reported is the checkpoint's
// own. Older checkpoints also have the position of a depth-first search here, which nothing can continue.
type subproblemsProgress struct {
	Bound   int64   `json:"bound"`
	Reached []int64 `json:"reached"` // by subproblem
}

// savedDeadEnds is the unfinished search of a subproblem.
type savedDeadEnds struct {
	Subproblem int       `json:"subproblem"`
	Lowest     int64     `json:"lowest"` // they hold for this target and any higher one
	DeadEnds   []deadEnd `json:"dead_ends"`
}

// A deadEnd is an infeasible record of a [fitTable].
type deadEnd struct {
	Tasks   taskSet    `json:"tasks"`
	Skyline [][2]int64 `json:"skyline"` // each segment's time and count
	Nodes   int64      `json:"nodes"`   // that it took to find
}

// minSavedNodes leaves out the dead ends that are quicker to find again than to save.
const minSavedNodes = 8

func newDeadEnd(tasks taskSet, skyline []segment, nodes int64) deadEnd {
	end := deadEnd{tasks, make([][2]int64, len(skyline)), nodes}
	for i, s := range skyline {
		end.Skyline[i] = [2]int64{s.from, int64(s.count)}
	}
	return end
}

// Cost implements [saved.Result].
func (e deadEnd) Cost() int64 { return e.Nodes }

func (e deadEnd) skyline() []segment {
	skyline := make([]segment, len(e.Skyline))
	for i, s := range e.Skyline {
		skyline[i] = segment{s[0], int(s[1])}
	}
	return skyline
}

// validFor reports whether a dead end from a checkpoint has some of the shop's tasks, and a skyline of its machines.
func (e deadEnd) validFor(s *shop) bool {
	earliest, machines := int64(-maxTotalTime), int64(s.machines)
	for _, segment := range e.Skyline {
		from, count := segment[0], segment[1]
		if from < earliest || from > 0 || count < 1 || count > machines {
			return false
		}
		earliest, machines = from, machines-count
	}
	return machines == 0 && e.Tasks>>len(s.ranked) == 0
}

// resumeDominanceTable restores the tree's table from a checkpoint, and keeps it in later ones.
func (m *model) resumeDominanceTable(host *engine.Host) {
	host.Charge(ruleRemembered)
	statesPiece.Load(host, m.Warnf, func(chunks [][]byte) bool {
		return m.log.restore(host, m.shop, m.dominance, m.uses[ruleLongerFits], chunks)
	})
	m.log.onChunk = statesPiece.Save
}

// resume restores the progress that a checkpoint holds, and reports whether that includes a round.
func (r *improver) resume(host *engine.Host) bool {
	if r.uses[ruleSubproblems] {
		host.Charge(ruleSubproblems)
		subproblemsPiece.Load(host, r.warnf, func(p subproblemsProgress) bool { return r.restoreSubproblems(host, p) })
		deadEndsPiece.Load(host, r.warnf, func(ends savedDeadEnds) bool { return r.restoreDeadEnds(host, ends) })
	}
	if r.effort = r.turns.Resume(host, maxEffort, r.warnf); r.effort == 0 {
		return false
	}
	r.random = rand.New(rand.NewPCG(r.random.Uint64(), r.turns.Rounds)) // or it would repeat its earlier runs
	return true
}

func (r *improver) saveSubproblems(host *engine.Host) {
	progress := subproblemsProgress{Bound: r.bound}
	host.SaveState(deadEndsPiece.Name, nil)
	for i, s := range r.subproblems {
		progress.Reached = append(progress.Reached, s.reached)
		if s.search != nil {
			deadEndsPiece.Save(host, savedDeadEnds{i, s.search.lowest, s.search.costliest.Results})
		}
	}
	subproblemsPiece.Save(host, progress)
}

func (r *improver) restoreSubproblems(host *engine.Host, p subproblemsProgress) bool {
	if len(p.Reached) != len(r.subproblems) || p.Bound > host.Cutoff() {
		return false
	}
	r.bound = max(r.bound, p.Bound)
	for i, s := range r.subproblems {
		s.reached = min(s.reached, p.Reached[i])
	}
	return true
}

func (r *improver) restoreDeadEnds(host *engine.Host, ends savedDeadEnds) bool {
	if ends.Subproblem < 0 || ends.Subproblem >= len(r.subproblems) || ends.Lowest < 0 || ends.Lowest > r.bound {
		return false
	}
	s := r.subproblems[ends.Subproblem]
	if slices.ContainsFunc(ends.DeadEnds, func(end deadEnd) bool { return !end.validFor(s.shop) }) {
		return false
	}
	s.beginSearch(host, ends.Lowest, min(s.reached, host.Cutoff()), &r.uses)
	s.search.costliest.Results = ends.DeadEnds
	s.search.clearTable(host)
	return true
}
