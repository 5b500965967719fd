package tardiness

import (
	"encoding/json"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/timeindexed/sparse"
)

// beamProgress is how far the beams from the root have come, as a checkpoint holds it.
type beamProgress struct {
	RootWidth    int  `json:"width"`                 // of the next beam that looks for a better order
	ClosingTried bool `json:"closing_tried"`         // the beam that tries to close the root has run to its end
	Escalations  int  `json:"escalations,omitempty"` // see [beams.escalate]
	// Levels are those that the closing beam has completed. If any order costs less than Target, an
	// optimal one begins with a state of the last. That holds whatever the prices and the graph.
	Levels beam.History `json:"levels,omitempty"`
	Target int64        `json:"target,omitempty"`
}

func (b *beams) save(host *engine.Host, p beamProgress) {
	host.SaveState(b.piece, func() []byte {
		saved := p
		saved.Levels = p.Levels.Ancestors(len(b.jobs))
		data, _ := json.Marshal(saved) // integers always encode
		return data
	})
}

// load continues from a checkpoint's progress, if it has any. It reports false if that is invalid.
func (b *beams) load(host *engine.Host) (valid bool) {
	data := host.SavedState(b.piece)
	if len(data) == 0 {
		return true
	}
	var saved beamProgress
	if json.Unmarshal(data, &saved) != nil || saved.RootWidth < 1 || saved.Escalations < 0 ||
		!saved.Levels.Valid(len(b.jobs)) {
		return false
	}
	if saved.Target < b.cutoff(host) { // the incumbent that pruned the levels is missing
		saved.Levels = nil
	}
	b.beamProgress = saved
	return true
}

// saveLevels records the closing beam's levels.
func (b *beamSearch) saveLevels(host *engine.Host) {
	b.Levels, b.Target = b.History(), b.cutoff(host)
	b.save(host, b.beamProgress)
}

// restoreLevels recomputes the saved levels' states with this table, which may prune some of them. It
// reports false if none is left, they do not fit the width, or it is interrupted.
func (b *beamSearch) restoreLevels(host *engine.Host) bool {
	const pruned = -1
	counter, n := host.Counter(), len(b.jobs)
	parents := []int{0} // where each state of the saved level is in the current one
	for _, origins := range b.Levels {
		b.next.reset()
		if b.next.truncated = len(origins) > b.next.width; b.next.truncated {
			return false
		}
		places := slices.Repeat([]int{pruned}, len(origins))
		for i, origin := range origins {
			if parent := parents[int(origin)/n]; parent != pruned && b.restoreChild(parent, int32(int(origin)%n)) {
				places[i] = len(b.next.states) - 1
			}
		}
		if len(b.next.states) == 0 || !counter.Continue() {
			return false
		}
		b.push()
		parents = places
	}
	// A solve that stops before the next level is complete leaves the root to the tree. Otherwise a
	// series of solves under a small node limit would repeat this level for ever.
	b.save(host, beamProgress{RootWidth: b.RootWidth, ClosingTried: true, Escalations: b.Escalations})
	return true
}

// restoreChild appends the child that starts job next, unless the table prunes it. It keeps no machine idle,
// because the levels may have been saved without idle-fits.
func (b *beamSearch) restoreChild(parent int, job int32) (kept bool) {
	machine := b.now.machinesOf(parent)[0]
	time, start := max(machine.free, b.jobs[job].Release), shortStart(job, machine)
	if b.lengths[job] > 0 {
		starts := b.starts[time/b.Unit]
		i := slices.IndexFunc(starts, func(start sparse.Start) bool { return start.Job == job })
		if i < 0 || starts[i].Value < machine.rest {
			return false
		}
		start = starts[i]
	}
	if start = *b.atTrueTime(&start, time); b.now.states[parent].excess+start.Value-machine.rest >= b.gap {
		return false
	}
	child := b.child(parent, &start, time, 0)
	b.next.append(&child, b.childMachines, b.childSet)
	return true
}
