package flowshop

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
	"github.com/fathom/fathom/internal/opt/levels"
	"github.com/fathom/fathom/models"
)

// levelTurns decides when the level search gets its turn. A nil one never gives it any.
type levelTurns[T simd.Int] struct {
	attempts *levels.Attempts[T]
	rounded  *levels.Attempts[T] // of the relaxation with nearly equal jobs rounded down, or nil
	warnings *models.WarningLog
	wait     int64 // nodes of the tree and the beams until the first attempt
}

// treeHeadStart is how many nodes the tree and the beams get first. With more machines fewer states
// dominate each other, and from about 20 the level search is the slower one on shops that either can
// prove. With few sets of jobs it is short in any case. The values were tuned empirically.
func treeHeadStart(machines int, subsets float64) int64 {
	const nodesPerMachine, nodesPerSubset, manyMachines = 600_000, 1, 20
	excess := float64(machines) / manyMachines
	return int64(min(nodesPerMachine, nodesPerSubset*subsets) * float64(machines) * excess * excess)
}

// waitState names the piece of a checkpoint that holds levelTurns.wait, as a varint.
const waitState = "flowshop/level-wait/1"

func newLevelTurns[T simd.Int](
	host *engine.Host, shared *positionShared[T], random *rand.Rand, warnings *models.WarningLog,
) *levelTurns[T] {
	s := shared.cache.shop
	t := &levelTurns[T]{warnings: warnings, wait: treeHeadStart(s.machines, classes.Subsets(s.jobs, s.equal))}
	if wait, size := binary.Varint(host.SavedState(waitState)); size > 0 {
		t.wait = min(t.wait, max(0, wait))
	}
	var err error
	t.attempts, err = levels.NewAttempts(host, levelConfig(s), func() levels.Problem[T] {
		return newLevelProblem(shared, random)
	})
	t.warn(err)
	return t
}

// worthRounding reports whether the shop has too many sets of jobs for a quick level search, and would
// have far fewer if its similar jobs were equal.
func worthRounding[T simd.Int](s *shop[T], similar *classes.Partition) bool {
	const manySubsets, minSaving = 1 << 22, 64
	own, rounded := classes.Subsets(s.jobs, s.equal), classes.Subsets(s.jobs, similar)
	return own > manySubsets && rounded <= manySubsets && rounded*minSaving <= own
}

// addRounded adds a level search of that relaxation. Its optimum is a lower bound, and its sequence a good one.
func (t *levelTurns[T]) addRounded(host *engine.Host, in *Instance, similar *classes.Partition, random *rand.Rand) {
	relaxed := *in // whose ceiling holds for shorter times too
	relaxed.times = similar.RoundDown(in.times)
	s := newShop[T](&relaxed)
	s.equal = similar
	config, shared := levelConfig(s), newPositionShared(host, s)
	config.Name, config.Reason = "flowshop/rounded-levels/1", "nearly equal jobs can be rounded down to equal ones"
	var err error
	t.rounded, err = levels.NewAttempts(host, config, func() levels.Problem[T] {
		return newLevelProblem(shared, random)
	})
	t.warn(err)
}

func (t *levelTurns[T]) warn(err error) {
	if err != nil {
		t.warnings.Warnf("%v", err)
	}
}

func (t *levelTurns[T]) underWay() bool { return t != nil && t.attempts.UnderWay() }

// runIfDue counts the nodes of a round's beams, and runs the level search if its wait is over.
func (t *levelTurns[T]) runIfDue(host *engine.Host, beamNodes, rootBound int64) {
	if t == nil {
		return
	}
	if t.rounded != nil && beamNodes > 0 {
		const beamNodesPerState = 4
		if t.warn(t.rounded.RunWithin(host, int(1+beamNodes/beamNodesPerState))); t.rounded.UnderWay() {
			return // the shop's own search would be wider still
		}
	}
	if t.wait = max(0, t.wait-beamNodes); t.wait == 0 || t.underWay() {
		t.save(host, 0)
		t.warn(t.attempts.Run(host, rootBound))
	}
}

// limitTree returns how many of the nodes the tree may expand before the level search is due.
func (t *levelTurns[T]) limitTree(host *engine.Host, nodes int64) int64 {
	if t == nil || t.wait == 0 {
		return nodes
	}
	nodes = min(nodes, t.wait)
	t.save(host, t.wait-nodes/2) // a checkpoint may come at any time in those
	t.wait -= nodes
	return nodes
}

func (t *levelTurns[T]) save(host *engine.Host, wait int64) {
	host.SaveState(waitState, func() []byte { return binary.AppendVarint(nil, wait) })
}
