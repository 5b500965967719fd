package tardiness

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/subgradient"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// The effort on each grid, tuned on the benchmark suites.
const (
	// A stage has a step for each job, within these limits.
	minRootSteps, maxRootSteps = 10, 40
	// The ascent needs several passes for each price before it has learnt their scales.
	minPassesPerJob = 2
	rootStallRatio  = 50
	// A state in a level of a beam takes about as long as this many cells of a grid.
	cellsPerState = 2
)

// rootTables solves the root's time-indexed relaxation, on finer and finer grids if the times are large. On
// each, a beam in true times may close the root. If not, the next grid inherits its prices, and leaves out the
// starts that it has ruled out. So the effort depends on the precision that the proof needs, more than on
// the unit.
type rootTables struct {
	*model
	host      *engine.Host
	next      tableStart
	inherited bool  // next is from a coarser grid
	windows   bool  // the tree will be one of windows
	unit      int64 // of the lengths that next has prices for

	grid  *roundedShop
	piece string // begins the names of the grid's pieces of a checkpoint
}

func newRootTables(m *model, host *engine.Host, known order) *rootTables {
	if m.tariff != nil {
		return &rootTables{model: m, host: host, next: m.tariff.tableStart(), unit: 1}
	}
	return &rootTables{model: m, host: host, next: m.startFromOrder(known), unit: 1}
}

// solve ends on the finest grid, and gives the model what its tree needs of that.
func (t *rootTables) solve(finest *roundedShop) {
	host, open := t.host, true
	t.windows = t.suitsWindows(finest)
	for _, grid := range finest.coarserGrids() {
		if open && t.uses[ruleBeam] && t.worthwhile(grid) {
			t.grid, t.piece = grid, fmt.Sprintf("tardiness/unit-%d/", grid.Unit)
			open = t.solveCoarse(finest)
		}
	}
	if open && t.worthwhile(finest) {
		t.grid, t.piece = finest, "tardiness/"
		t.improver.alongside(host, func() { open = t.solveFinest() })
		if open && t.beams != nil {
			open = !t.beams.closeRoot(host)
		}
	}
	if !open && host.Continue() {
		host.RaiseBound(engine.Infinity, ruleTimeIndexed) // nothing beats the incumbent
	}
}

// worthwhile reports whether a table on the grid could add to the capacity bound, or guide a beam to a proof.
func (t *rootTables) worthwhile(grid *roundedShop) bool {
	const fewJobs = 64
	if t.tariff == nil || grid.Exact || len(t.jobs) <= fewJobs {
		return t.host.Continue()
	}
	var loss int64
	for job := range t.jobs {
		loss += t.tariff.roundingLoss(job, grid.Unit)
	}
	return t.tariff.Unscaled(t.tariffs.value+2*loss) < t.cutoff(t.host) && t.host.Continue()
}

func (t *rootTables) solveCoarse(finest *roundedShop) (open bool) {
	var b *beams
	t.improver.alongside(t.host, func() {
		r := t.solvePlain()
		if open = r != nil; open {
			plain := r.Dual
			plain.Prices = slices.Clone(r.Prices)
			if b, open = t.startBeams(r, beamWidths.last/4); t.windows {
				t.inherit(&r.Dual)
			} else {
				t.inherit(&plain) // the bounds in a tree of orders must hold for more than the canonical schedules
			}
		}
	})
	if b == nil {
		return false
	}
	defer t.host.Release(b.reserved)
	// A beam that fails should take no longer than the next grid.
	cells := int64(b.root.Graph.Nodes()) * min(t.grid.Unit/finest.Unit, gridRatio)
	b.closingWidth = min(b.closingWidth, int(cells/cellsPerState))
	return open && !b.closeRoot(t.host)
}

// inherit prepares the next grid from a solution on this one.
func (t *rootTables) inherit(from *dual) {
	const priceError = 0.002
	t.next = tableStart{
		spans: t.grid.remainingStarts(from.Graph), prices: subgradient.Scaled(from.Prices, 1/from.Price(1)),
		error: priceError,
	}
	t.inherited = true
}

func (t *rootTables) solveFinest() (open bool) {
	r := t.solvePlain()
	if r == nil {
		return false
	}
	if !t.windows {
		if t.costToGo = newCostToGo(t.host, timeindexed.Resume(t.host, &r.Dual), t.grid); t.costToGo == nil {
			return false
		}
		if t.uses[ruleBeam] && len(t.jobs) <= maxMasterRows {
			t.beams, open = t.startBeams(r, beamWidths.last)
			return open
		}
		return true
	}
	t.beams, open = t.startBeams(r, beamWidths.last)
	t.root = &warmStart{dual: r.Dual, columns: r.Recent}
	t.nodePrices = timeindexed.NewNodePrices(t.host, r.Problem, "tardiness/nodes/1", t.Warnf)
	return open
}

// effort is for the stages that a checkpoint holds under the given name.
func (t *rootTables) effort(name string) timeindexed.Effort {
	return timeindexed.Effort{
		Steps:      max(minRootSteps, min(len(t.jobs), maxRootSteps)),
		MinPasses:  minPassesPerJob * len(t.jobs),
		StallRatio: rootStallRatio,
		StateName:  t.piece + name,
		Warnf:      t.Warnf,
	}
}

// solvePlain finds prices in the graph where any job may follow any other, which is small. It returns nil
// if the root is no longer open.
func (t *rootTables) solvePlain() *relaxation {
	t.host.Charge(ruleTimeIndexed)
	t.host.SetPhase("building the table of jobs and times")
	if t.tariff != nil {
		t.tariff.regrid(t.next.prices, t.unit, t.grid.Unit)
	}
	t.unit = t.grid.Unit
	r := newRelaxation(t.host, t.grid, t.next)
	switch {
	case r == nil:
		return nil
	case t.inherited && t.windows && t.canRemoveSwaps(r): // the prices are good, and that graph is smaller
		if !r.Reduce() {
			return nil
		}
	case !r.SolveRoot(t.effort("root/1")):
		return nil
	}
	return r
}

// canRemoveSwaps reports whether the graph of [withoutSwaps] is valid on this grid, and has room.
func (t *rootTables) canRemoveSwaps(r *relaxation) bool {
	const arcBytes = 32 // with the copies that reductions and children make
	free, _ := t.host.Memory()
	arcs := int64(r.Graph.Nodes() * len(t.jobs))
	return t.uses[ruleAdjacentSwap] && len(t.grid.short) == 0 && arcs < min(free/arcBytes, 8*maxNodes)
}

// removeSwaps continues in the graph of [withoutSwaps], if it can.
func (t *rootTables) removeSwaps(r *relaxation) (open bool) {
	if !t.canRemoveSwaps(r) {
		return true
	}
	t.host.SetPhase("removing the arcs that a swap would improve")
	graph := withoutSwaps(t.grid, r.Graph.Starts(), t.host.Continue)
	if graph == nil {
		return false
	}
	if r.SetGraph(graph); !r.Reduce() {
		return false
	}
	r.RestartAscent()
	return r.SolveRoot(t.effort("root-without-swaps/1"))
}

// startBeams removes the swaps, runs the first beams, and reserves the memory of the graph that they leave.
func (t *rootTables) startBeams(r *relaxation, maxWidth int) (b *beams, open bool) {
	open = t.removeSwaps(r)
	b = newBeams(t.grid, t.uses, t.piece+"beams/1")
	if valid := b.load(t.host); !valid {
		t.Warnf("the checkpoint's beam does not fit this instance, so it starts from scratch")
	}
	open = open && b.searchRoot(t.host, r, maxWidth)
	b.root = r.Dual
	if bytes := r.Graph.Bytes() + r.Graph.WorkingBytes(); t.host.Reserve(bytes) {
		b.reserved = bytes
	}
	return b, open
}
