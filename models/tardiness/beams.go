package tardiness

import (
	"fmt"
	"math"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// beamWidths were tuned on the benchmark suites. Tests lower them.
var beamWidths = struct {
	// At the root, each beam is four times as wide as the last, and has the incumbent that it found.
	first, last int
	// A beam that tries to close the root takes about as long as the root's bound, even if it fails.
	closingRoot int
	// At other nodes, the two beams together take about as long as the bound.
	node, closingNode int
}{first: 100, last: 1600, closingRoot: 200_000, node: 300, closingNode: 20_000}

// beams runs the rule beam, on one grid. Its searchNode is safe for concurrent use.
type beams struct {
	*roundedShop
	uses       [ruleCount]bool
	ranks      []int64 // of the jobs, as in a canonical schedule
	precedence precedence

	root     dual  // after the first beams
	reserved int64 // bytes, for its graph

	closingWidth int    // before any escalation
	piece        string // of a checkpoint
	beamProgress
}

func newBeams(s *roundedShop, uses [ruleCount]bool, piece string) *beams {
	b := &beams{roundedShop: s, uses: uses, precedence: newPrecedence(s.shop), piece: piece}
	b.RootWidth, b.closingWidth = beamWidths.first, beamWidths.closingRoot
	b.ranks = make([]int64, len(s.jobs))
	for job := range b.ranks {
		for other := range b.ranks {
			if job == other || s.outranks(int32(job), int32(other)) {
				b.ranks[job]++
			}
		}
	}
	return b
}

// searchRoot runs progressively wider beams, and reduces the graph by each better order.
func (b *beams) searchRoot(host *engine.Host, r *relaxation, maxWidth int) (open bool) {
	for open = true; open && b.RootWidth <= maxWidth; {
		before := host.Cutoff()
		if closed, _ := b.searchFromRoot(host, r, b.RootWidth, beam.ToImprove); closed || !host.Continue() {
			return false
		}
		b.RootWidth *= 4
		b.save(host, b.beamProgress)
		if host.Cutoff() < before {
			r.Announce()
			open = r.Reduce()
		}
	}
	return open
}

// closeRoot tries an exhaustive beam, on every thread. If that is skipped or interrupted, the next call
// continues from its last complete level. It reports whether the root is closed.
func (b *beams) closeRoot(host *engine.Host) (closed bool) {
	if b.ClosingTried {
		return false
	}
	r, width := timeindexed.Resume(host, &b.root), b.closingWidth<<(2*min(b.Escalations, maxEscalations))
	closed, finished := b.searchFromRoot(host, r, width, beam.ToClose)
	if finished && !closed {
		b.ClosingTried, b.Levels = true, nil
		b.save(host, b.beamProgress)
	}
	return closed
}

// maxEscalations reaches a width that no memory holds.
const maxEscalations = 4

// escalate follows a closing beam that has failed with a wider beam for a better order, and allows the next
// closing beam four times the width. It is for a tree of orders, which seldom succeeds where a beam fails.
func (b *beams) escalate(host *engine.Host) {
	if b.ClosingTried && b.Escalations < maxEscalations {
		b.searchFromRoot(host, timeindexed.Resume(host, &b.root), b.RootWidth, beam.ToImprove)
		b.RootWidth, b.ClosingTried, b.Escalations = min(b.RootWidth, math.MaxInt32/4)*4, false, b.Escalations+1
	}
}

// widen runs one more beam from the root, for a solve that has no tree.
func (b *beams) widen(host *engine.Host) {
	b.searchFromRoot(host, timeindexed.Resume(host, &b.root), b.RootWidth, beam.ToImprove)
	b.RootWidth = min(b.RootWidth, math.MaxInt32/2) * 2
}

// searchFromRoot is [beam.Search.SearchRoot], or reports a root that its bound closes first.
func (b *beams) searchFromRoot(host *engine.Host, r *relaxation, width int, goal beam.Goal) (closed, finished bool) {
	ran := false
	b.withSearch(host, r, width, goal, host.Threads(), func(s *beamSearch) {
		ran, s.closesRoot = true, goal == beam.ToClose
		closed, finished = s.SearchRoot(host, goal)
	})
	if !closed && r.Gap() <= 0 {
		host.RaiseBound(r.Bound(), ruleTimeIndexed)
		closed = true
	}
	return closed, finished || !ran && host.Continue()
}

// searchNode looks for a better order in a node, and then tries to close it.
func (b *beams) searchNode(host *engine.Host, r *relaxation) (closed bool) {
	search := func(s *beamSearch) { closed = s.SearchNode(host, s.goal) }
	b.withSearch(host, r, beamWidths.node, beam.ToImprove, 1, search)
	if !closed {
		b.withSearch(host, r, beamWidths.closingNode, beam.ToClose, 1, search)
	}
	return closed
}

// withSearch calls run with a beam as wide as the memory allows, up to the given width. It does not if
// the rule is off, there is no memory, or the relaxation is no longer open.
func (b *beams) withSearch(
	host *engine.Host, r *relaxation, width int, goal beam.Goal, threads int, run func(*beamSearch),
) {
	if !b.uses[ruleBeam] {
		return
	}
	n := int64(len(b.jobs))
	free, _ := host.Memory()
	forTable, perState := beamTableBytes(b.roundedShop, r.Graph), 4*n+2*newBeamLevel(b.shop, 0).bytesPerState()
	width = int(min(int64(width), (free/2-forTable)/perState, math.MaxInt32/n))
	bytes := forTable + int64(width)*perState
	if width < 1 || !host.Reserve(bytes) {
		return
	}
	defer host.Release(bytes)
	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	table := newBeamTable(host, r, b)
	if table == nil {
		return
	}
	search := newBeamSearch(host, table, width, goal, threads)
	if search.shards != nil {
		defer host.Release(search.shards.bytes)
	}
	run(search)
}
