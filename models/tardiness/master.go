package tardiness

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/lp"
	"github.com/fathom/fathom/models"
)

type column = lp.Column[[]node]

// A master mixes as many paths as there are machines, so that each job runs once.
// A job may also be missed, at a penalty of several times the goal.
type master struct {
	*lp.Program[[]node]
	*relaxation
}

func newMaster(r *relaxation) *master {
	n, penalty := len(r.jobs), min(r.dearest, 4*float64(r.Limit(r.goal()))+4*slices.Max(r.prices))
	m := &master{lp.New[[]node](append(slices.Repeat([]float64{1}, n), float64(r.machines)), slices.Repeat([]float64{penalty}, n+1)), r}
	windows := r.network.windows(n)
	for _, path := range r.paths {
		if !slices.ContainsFunc(path, func(here node) bool { return !windows[here.job].has(here.start) }) {
			m.Add(m.newColumn(path))
		}
	}
	return m
}

func (m *master) newColumn(path []node) column {
	c := column{Tag: path, Entries: append(make([]lp.Entry, 0, len(path)+1), lp.Entry{Row: m.hub(), Value: 1})}
	for _, here := range path {
		c.Cost, c.Entries = c.Cost+float64(here.cost), append(c.Entries, lp.Entry{Row: here.job, Value: 1})
	}
	return c
}

// generate adds paths until the bound is so near the master's value that the node
// is sure to stay open. The duals swing wildly, so it prices at a point most of the
// way from them to the best prices (Wentges 1997), and moves towards the duals only
// when that finds nothing.
func (m *master) generate(at *engine.Node) (open bool) {
	const mostSmoothing = 0.85
	n, between := len(m.jobs), make([]float64, len(m.jobs))
	thinned := m.gap()
	for round, smoothing := 0, mostSmoothing; round < 40*n+100; round++ {
		if m.Len() > 12*n {
			m.Trim(6*n, func(*column) bool { return false })
		}
		if m.Solve(m.host.Continue) != lp.Optimal {
			break
		}
		if m.Objective()-float64(m.value) < max(float64(m.gap())/10, 0.5) {
			break
		}
		for job, dual := range m.Duals()[:n] {
			between[job] = smoothing*m.prices[job] + (1-smoothing)*dual
		}
		if _, open := m.evaluate(between); !open {
			return false
		}
		if c := m.newColumn(m.network.trace(m.values, m.hub())); m.Improves(&c) {
			m.Add(c)
			smoothing = mostSmoothing
		} else if smoothing == 0 {
			break
		} else {
			smoothing = max(0, 2*smoothing-1.05)
		}
		if round%16 == 15 {
			m.host.SetPhase(fmt.Sprintf("pricing, round %d, %s", round+1, models.Count(m.Len(), "column")))
			at.Raise(m.bound(), ruleTimeIndexed)
		}
		if m.gap() < thinned/2 {
			if thinned = m.gap(); !m.thin() {
				return false
			}
		}
	}
	return m.thin()
}

// A share is how much of a job the master starts at one time.
type share struct {
	node
	amount float64
}

// shares lists each job's, by time, and leaves the master's best paths in the basis.
func (m *master) shares() [][]share {
	m.Trim(3*len(m.jobs), func(*column) bool { return false })
	m.paths = nil
	shares := make([][]share, len(m.jobs))
	for c, amount := range m.Columns {
		m.paths = append(m.paths, c.Tag)
		for i := 0; i < len(c.Tag) && amount > 1e-6; i++ {
			shares[c.Tag[i].job] = append(shares[c.Tag[i].job], share{c.Tag[i], amount})
		}
	}
	for _, list := range shares {
		slices.SortFunc(list, func(a, b share) int { return int(a.start - b.start) })
	}
	return shares
}
