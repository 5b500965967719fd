package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/internal/opt/saved"
)

// The pieces that checkpoints hold of the work outside the tree.
const turnsName = "assembly/turns/1"

var (
	trainingPiece    = saved.Piece[training]{Name: "assembly/training/1"}
	destructivePiece = saved.Piece[destructiveProgress]{Name: "assembly/destructive-bound/1"}
	convexPiece      = saved.Piece[convexProgress]{Name: "assembly/convex-loads/1"}
	deadEndPieces    = map[bool]saved.Piece[savedDeadEnds]{ // by whether the search goes backwards
		false: {Name: "assembly/dead-ends-forwards/1"},
		true:  {Name: "assembly/dead-ends-backwards/1"},
	}
)

// training is what fail-first has learnt from its first searches.
type training struct {
	Searches int     `json:"searches"`
	History  history `json:"history"`
}

// fits reports whether a history from a checkpoint is one of the line's.
func (h history) fits(l *line) bool {
	implausible := func(count float32) bool { return count < 0 || count > 2*historyLength }
	return len(h.Tries) == int(l.tasks) && len(h.Failures) == int(l.tasks) &&
		!slices.ContainsFunc(slices.Concat(h.Tries, h.Failures), implausible)
}

// resume restores the progress that a checkpoint holds, and reports whether that includes a round.
func (im *improver) resume(host *engine.Host) bool {
	trainingPiece.Load(host, im.warnf, func(t training) bool {
		if t.Searches < 0 || !t.History.fits(im.line) {
			return false
		}
		im.trained, im.history = t.Searches, t.History
		return true
	})
	destructivePiece.Load(host, im.warnf, im.destructive.restore)
	if im.convex != nil {
		convexPiece.Load(host, im.warnf, im.convex.restore)
	}
	if im.priced != nil {
		for _, backwards := range []bool{false, true} {
			pricedPieces[backwards].Load(host, im.warnf, func(piece savedPricedSearch) bool {
				return im.priced.restore(host, backwards, piece)
			})
		}
	}
	for _, search := range im.stations {
		deadEndPieces[search.backwards].Load(host, im.warnf, func(ends savedDeadEnds) bool {
			return search.restore(host, ends)
		})
	}
	width := im.turns.Resume(host, maxBeamWidth, im.warnf)
	im.width = max(1, int(width))
	return width > 0
}

type destructiveProgress struct {
	// LowerBound only says where to continue. The bound that is reported is the checkpoint's own.
	LowerBound int64         `json:"lower_bound"`
	RoundNodes int64         `json:"round_nodes"`
	History    history       `json:"history"`
	Cycle      int64         `json:"cycle"`
	Position   *dfs.Position `json:"position"` // of an unfinished search at that cycle time
}

func (d *destructiveBound) save(host *engine.Host) {
	progress := destructiveProgress{d.lowerBound, d.roundNodes, d.brancher.history.clone(), d.cycle, nil}
	if d.proof != nil {
		progress.Position = new(d.search.Position())
	}
	destructivePiece.Save(host, progress)
}

func (d *destructiveBound) restore(p destructiveProgress) bool {
	const maxRoundNodes = destructiveNodes + destructiveNodesPerWidth*maxBeamWidth
	if !p.History.fits(d.line) || p.RoundNodes < 0 || p.RoundNodes > maxRoundNodes ||
		p.LowerBound > d.longest+1 || p.Cycle > d.longest {
		return false
	}
	if p.Position != nil && p.Cycle >= max(d.lowerBound, p.LowerBound) {
		proof := d.newProof(p.Cycle, ruleDestructiveBound, destructiveReason)
		if !d.search.Restore(*p.Position) {
			return false
		}
		d.proof = proof
	}
	d.lowerBound, d.roundNodes, d.brancher.history = max(d.lowerBound, p.LowerBound), p.RoundNodes, p.History
	return true
}

func (b *convexBound) restore(p convexProgress) bool {
	if p.Steps < 0 || len(p.Prices) != int(b.tasks) || len(p.Multipliers) != int(b.workers) ||
		slices.Min(p.Prices) < 0 || slices.Min(p.Multipliers) < 0 || slices.Max(p.Multipliers) != 1 {
		return false
	}
	b.convexProgress, b.average = p, p.clone()
	return true
}

// A station search has millions of dead ends, so a checkpoint holds only those that took the most steps.
const minSavedSteps = 64

// savedDeadEnds holds at the given cycle time, and at any shorter one.
type savedDeadEnds struct {
	Cycle    int64     `json:"cycle"`
	DeadEnds []deadEnd `json:"dead_ends"`
}

type deadEnd struct {
	Done     []byte `json:"done"` // see [stationSearch.doneAsKey]
	Stations int64  `json:"stations"`
	Steps    int64  `json:"steps"` // that it took to find
}

// Cost implements [saved.Result].
func (e deadEnd) Cost() int64 { return e.Steps }

func (s *stationSearch) save(host *engine.Host) {
	deadEndPieces[s.backwards].Save(host, savedDeadEnds{s.cycle, s.costliest.Results})
}

func (s *stationSearch) restore(host *engine.Host, ends savedDeadEnds) bool {
	invalid := func(end deadEnd) bool {
		return len(end.Done) != len(s.doneAsKey()) || end.Stations < 1 || end.Stations > int64(s.workers)
	}
	if ends.Cycle < s.cycleToBeat(host.Cutoff()) || len(ends.DeadEnds) > saved.MaxResults ||
		slices.ContainsFunc(ends.DeadEnds, invalid) {
		return false
	}
	s.host, s.costliest.Results = host, ends.DeadEnds
	for _, end := range ends.DeadEnds {
		s.rememberDeadEnd(end.Done, max(end.Stations, s.deadEnds[string(end.Done)]))
	}
	return true
}
