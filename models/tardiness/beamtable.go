package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed/sparse"
)

// A beamTable is a relaxation's table at its best prices, in the form that a beam reads. Values are
// scaled, and times are those of the grid.
//
// The excess of a path is its value minus that of the cheapest. The time-indexed bound of a schedule
// is its cost, and is the node's bound plus the excesses of its machines' paths. So an order cannot
// beat the incumbent once the excesses that its machines cannot avoid add up to the gap.
type beamTable struct {
	*beams
	minValue  int64 // the value of the cheapest path
	nodeBound int64
	gap       int64
	starts    [][]sparse.Start
	released  []timedStart // the starts at a release after time 0, latest first
	// overdue is, by time and job, the minimum excess of a path that starts the job then or later. It
	// is infinite if there is none, and otherwise only ranks the orders.
	overdue []float32
}

type timedStart struct {
	sparse.Start
	time int64
}

// newBeamTable returns nil if the node is not open.
func newBeamTable(host *engine.Host, r *relaxation, s *beams) *beamTable {
	table, prices, open := r.TakeTable()
	if !open {
		return nil
	}
	n := len(s.jobs)
	t := &beamTable{beams: s, minValue: table.MinValue()}
	t.nodeBound = r.Offset + int64(s.machines)*t.minValue
	for job, price := range prices {
		if s.lengths[job] > 0 {
			t.nodeBound += price
		}
	}
	t.gap = s.Limit(r.Cutoff(host)) - t.nodeBound
	t.starts = table.Starts(t.minValue + t.gap)
	t.overdue = slices.Repeat([]float32{float32(math.Inf(1))}, n*(len(t.starts)+1))
	for _, job := range s.short {
		t.overdue[len(t.starts)*n+int(job)] = 0
	}
	for time, starts := range slices.Backward(t.starts) {
		overdue := t.overdue[time*n:][:n]
		copy(overdue, t.overdue[(time+1)*n:])
		for _, start := range starts {
			overdue[start.Job] = min(overdue[start.Job], float32(start.Through-t.minValue))
			if time > 0 && s.jobs[start.Job].Release/s.Unit == int64(time) {
				t.released = append(t.released, timedStart{start, int64(time)})
			}
		}
	}
	return t
}

// beamTableBytes estimates the memory of a graph's table.
func beamTableBytes(s *roundedShop, graph *sparse.Graph) int64 {
	const startBytes = 48 // including a growing list's spare capacity
	return int64(s.Horizon*(24+4*len(s.jobs)) + startBytes*graph.Nodes())
}
