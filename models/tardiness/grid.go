package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// A grid counts time in a unit, rounding starts and lengths down, so that jobs that
// fit on a machine still fit. A job of no length on the grid stays out of the
// network, and counts as if it ran on its release.
type grid struct {
	*shop
	unit    int64
	lengths []int32
	horizon int32 // no job ends later
	exact   bool  // nothing is rounded, and no job is left out
	fixedpoint.Scale
	outside int64 // what the jobs that are left out cost
	dearest float64
}

// newGrid returns the exact grid if it has no more than the given number of times,
// or else a coarse one, or nil if that would leave most jobs out.
func newGrid(s *shop, times int64) *grid {
	const coarseTimes = 1 << 13
	var divisor, horizon int64
	for j := range s.jobs {
		job := &s.jobs[j]
		divisor = fixedpoint.Divisor(divisor, job.Processing, job.Release)
		horizon = max(horizon, s.latestStart(job)+job.Processing)
	}
	g := &grid{shop: s, unit: max(1, divisor), exact: true}
	if horizon/g.unit >= times {
		g.unit, g.exact = horizon/max(1, min(times, coarseTimes))+1, false
		if g.unit > s.work/int64(len(s.jobs)) {
			return nil
		}
	}
	g.horizon = int32(horizon / g.unit)
	for _, job := range s.jobs {
		if g.lengths = append(g.lengths, int32(job.Processing/g.unit)); job.Processing < g.unit {
			g.exact, g.outside = false, g.outside+job.costFrom(0)
		}
	}
	// All machines' paths together collect under a quarter of unreachable, at any prices within dearest.
	g.dearest = unreachable / 4 / float64(int(g.horizon+1)*s.machines+len(s.jobs))
	g.Scale = fixedpoint.Scale(min(10, max(0, math.Ilogb(g.dearest/float64(s.ceiling)))))
	return g
}

func (g *grid) hub() int32 { return int32(len(g.jobs)) }

// starters lists the job nodes that cost less than the goal, by time.
func (g *grid) starters(goal int64) [][]node {
	byTime := make([][]node, g.horizon+1)
	for j := range g.hub() {
		job := &g.jobs[j]
		for start := job.Release / g.unit; start <= g.latestStart(job)/g.unit && g.lengths[j] > 0; start++ {
			if cost := job.costFrom(start * g.unit); cost < goal {
				byTime[start] = append(byTime[start], node{cost: cost << g.Scale, job: j, start: int32(start)})
			}
		}
	}
	return byTime
}

// startersIn lists a network's job nodes likewise.
func (g *grid) startersIn(n *network) [][]node {
	byTime := make([][]node, g.horizon+1)
	for _, here := range n.nodes {
		if here.job != g.hub() {
			byTime[here.start] = append(byTime[here.start], here)
		}
	}
	return byTime
}

// earliestEnd is the time before which no machine stops for good. Without release
// dates, none has started a job since the first stopped.
func (g *grid) earliestEnd() int32 {
	if !g.exact || g.lastRelease > 0 && g.machines > 1 {
		return 0
	}
	return int32((g.work/g.unit - int64(g.machines-1)*int64(slices.Max(g.lengths))) / int64(g.machines))
}

// link makes a network of job nodes, with a hub before those of each time. follows
// says which may come straight after a job, and which after a hub.
func (g *grid) link(byTime [][]node, direct bool, follows func(before, next node) bool) *network {
	hubs := make([]int32, len(byTime)+1)
	for time, starters := range byTime {
		hubs[time+1] = hubs[time] + 1 + int32(len(starters))
	}
	n, end, earliestEnd := new(network), hubs[len(byTime)], g.earliestEnd()
	add := func(here node, time int32) {
		for k := 0; k < len(byTime[time]) && (direct || here.job == g.hub()); k++ {
			if follows(here, byTime[time][k]) {
				n.arcs = append(n.arcs, hubs[time]+1+int32(k))
			}
		}
		if time >= earliestEnd {
			n.arcs = append(n.arcs, end)
		}
		if here.job != g.hub() {
			n.arcs = append(n.arcs, hubs[time])
		} else if time < g.horizon {
			n.arcs = append(n.arcs, hubs[time+1])
		}
		here.arcsEnd = int32(len(n.arcs))
		n.nodes = append(n.nodes, here)
	}
	for time, starters := range byTime {
		add(node{job: g.hub(), start: int32(time)}, int32(time))
		for _, here := range starters {
			add(here, here.start+g.lengths[here.job])
		}
	}
	n.nodes = append(n.nodes, node{job: g.hub(), start: g.horizon, arcsEnd: int32(len(n.arcs))})
	return n
}

// timeIndexed is the network in which any job may follow any other, after any wait.
func (g *grid) timeIndexed(byTime [][]node) *network {
	return g.link(byTime, false, func(node, node) bool { return true })
}

// withoutSwaps is the network in which a job waits only for its release, and never
// follows one that it should precede (Pessoa, Uchoa, Poggi and Rodrigues 2010). At
// equal cost the earlier due date goes first. Among the optimal schedules, the one
// with the least Σ rank × processing × end obeys all of this, where the earliest
// due date has the highest rank. The grid must be exact.
func (g *grid) withoutSwaps(byTime [][]node) *network {
	return g.link(byTime, true, func(before, next node) bool {
		second := &g.jobs[next.job]
		if before.job == g.hub() {
			return second.Release == int64(next.start)*g.unit
		}
		first := &g.jobs[before.job]
		gain := swapGain(first, second, int64(before.start)*g.unit)
		return gain < 0 || gain == 0 && (first.Due < second.Due || first.Due == second.Due && before.job < next.job)
	})
}
