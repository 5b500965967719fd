package makespan

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/internal/opt/minimax"
	"github.com/fathom/fathom/internal/opt/saved"
)

// insertionTurns gives the insertion search its part of each round. One search tries to beat the
// incumbent, and continues from round to round. Short ones under lower targets raise the bound meanwhile.
type insertionTurns struct {
	*prober
	table *pathTable
	whole *insertionSearch

	machineBound int64 // of the root
	lowerBound   int64 // only sets targets and shares; the bound that is reported is the engine's own
	stepShare    float64
	// The work that each search may still do. It is negative after a node that outlasted its turn.
	credit, targetsCredit int64
}

// These values were tuned empirically.
const (
	// With more jobs a single node takes seconds.
	maxInsertionJobs = 400
	// The search works as long as the rest of the solve if the lower bound leaves evenGap of the root's
	// machine bound's gap. The share varies by a power of that fraction, within limits.
	evenGap, sharePower, minShare, maxShare = 0.22, 5, 1.0 / 40, 3
	// The lower targets get 1/targetsShare of a turn. Each closes at most maxStepShare of the gap.
	targetsShare, maxStepShare, minStepShare = 4, 0.5, 1.0 / 64
)

var insertionPiece = saved.Piece[insertionProgress]{Name: "makespan/insertion-search/1"}

type insertionProgress struct {
	LowerBound int64        `json:"lower_bound"`
	Cutoff     int64        `json:"cutoff"` // under which the position was reached
	Conflicts  []float64    `json:"conflicts"`
	Position   dfs.Position `json:"position"`
}

// newInsertionTurns returns nil if the shop is too large for the search.
func newInsertionTurns[T simd.Int](host *engine.Host, s *shop[T]) *insertionTurns {
	if s.jobs > maxInsertionJobs {
		return nil
	}
	t := &insertionTurns{
		prober: &prober{longestFirst: s.longestFirst(), class: s.allJobs(), conflicts: make([]float64, s.jobs)},
		table:  newPathTable(s), stepShare: maxStepShare,
	}
	if s.equal != nil {
		t.class = s.equal.Class
	}
	// The nodes of two searches, with room to grow, and the table.
	bytes := int64(s.jobs * (s.jobs*s.jobs + 16*s.machines + 32*len(t.table.byDescent)))
	if t.table.ceiling > minimax.MaxCeiling || !host.Reserve(bytes) || !t.addWorker(host) {
		return nil
	}
	t.whole = newInsertionSearch(t.prober, engine.Infinity)
	return t
}

func (t *insertionTurns) addWorker(host *engine.Host) bool {
	gaps := len(t.class) + 1
	if !host.Reserve(minimax.Bytes(gaps*gaps/4) + int64(48*gaps*t.table.machines)) {
		return false
	}
	t.workers = append(t.workers, &probeWorker{pathBounder: newPathBounder(t.table)})
	return true
}

// resume continues from the checkpoint, if that has an insertion search.
func (t *insertionTurns) resume(host *engine.Host, warnf func(string, ...any)) {
	insertionPiece.Load(host, warnf, func(p insertionProgress) bool {
		search := newInsertionSearch(t.prober, p.Cutoff)
		if len(p.Conflicts) != len(t.conflicts) || slices.Min(p.Conflicts) < 0 || p.LowerBound > t.table.ceiling ||
			!search.stack.Restore(p.Position) {
			return false
		}
		t.whole, t.conflicts, t.lowerBound = search, p.Conflicts, max(t.lowerBound, p.LowerBound)
		return true
	})
}

// share returns the search's work for each unit of the tree's and the heuristics'. The tree has little
// more than the machine bound, so it is slow where other bounds are far better.
func (t *insertionTurns) share(cutoff int64) float64 {
	gap := float64(max(1, cutoff-t.lowerBound)) / float64(max(1, cutoff-t.machineBound))
	return min(max(math.Pow(evenGap/gap, sharePower), minShare), maxShare)
}

// run takes a turn, in a round whose other parts do otherWork operations.
func (t *insertionTurns) run(host *engine.Host, otherWork float64) {
	for len(t.workers) < min(host.Threads(), len(t.class)/2) && t.addWorker(host) {
	}
	host.SetPhase("inserting long jobs")
	work := int64(t.share(host.Cutoff()) * otherWork)
	t.credit, t.targetsCredit = t.credit+work-work/targetsShare, min(t.targetsCredit, 0)+work/targetsShare
	t.raiseBound(host)
	// A checkpoint may come at any time, so a long turn is saved in slices.
	const slice = 1 << 26
	for t.credit > 0 && t.lowerBound < host.Cutoff() {
		outcome, spent := t.whole.run(host, min(t.credit, slice))
		if outcome == dfs.Exhausted { // which ends the solve, unless the checkpoint's cutoff was lower
			t.lowerBound = max(t.lowerBound, t.whole.proof.Cutoff)
			t.whole = newInsertionSearch(t.prober, engine.Infinity)
		}
		insertionPiece.Save(host, insertionProgress{
			t.lowerBound, t.whole.proof.Cutoff, slices.Clone(t.conflicts), t.whole.stack.Position(),
		})
		if t.credit -= spent; outcome != dfs.OutOfBudget {
			t.credit = min(t.credit, 0)
		}
	}
}

// raiseBound refutes ever higher targets until its credit is spent. If it refutes none, the next turn
// takes smaller steps.
func (t *insertionTurns) raiseBound(host *engine.Host) {
	for refuted := false; t.targetsCredit > 0 && t.lowerBound+1 < host.Cutoff(); refuted = true {
		gap := min(host.Cutoff(), t.table.ceiling+1) - t.lowerBound
		search := newInsertionSearch(t.prober, t.lowerBound+max(1, int64(t.stepShare*float64(gap))))
		outcome, spent := search.run(host, t.targetsCredit)
		if t.targetsCredit -= spent; outcome != dfs.Exhausted {
			if !refuted {
				t.stepShare = max(t.stepShare/2, minStepShare)
			}
			return
		}
		t.lowerBound, t.stepShare = search.proof.Cutoff, min(2*t.stepShare, maxStepShare)
	}
}
