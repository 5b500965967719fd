package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/colgen"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A windowWalker branches on whether a job starts by a time or after it. Schedules
// that differ only in their machines' names, or in the order in which they were
// built, are then one and the same.
type windowWalker struct {
	*model
	host     *engine.Host
	branches []timeindexed.Branch
}

// A warmStart is what a node passes to its children.
type warmStart struct {
	dual
	columns []timeindexed.Path
}

// Down implements [engine.Walker].
func (w *windowWalker) Down(move engine.Move) {
	branch := decodeBranch(move)
	_ = w.jobs[branch.Job] // a panic here is how the engine detects a corrupt checkpoint
	w.branches = append(w.branches, branch)
}

// Up implements [engine.Walker].
func (w *windowWalker) Up() { w.branches = w.branches[:len(w.branches)-1] }

// Expand implements [engine.Walker].
func (w *windowWalker) Expand(node *engine.Node) {
	w.host.Charge(ruleTimeIndexed)
	defer w.nodePrices.Remove(w.host, w.branches)
	r, columns := w.inherit(node)
	if !r.Reduce() {
		w.drop(node, r, ruleTimeIndexed)
		return
	}
	n, master := len(w.jobs), newMaster(w.host, r, columns)
	if !generateColumns(w.host, node, r, master) {
		w.drop(node, r, ruleTimeIndexed)
		return
	}
	master.Trim(inheritedColumns * n)
	shares, windows := fractionalStarts(master, n), r.Graph.Windows()
	w.roundToOrder(r, shares)
	if r.Gap() <= 0 || slices.ContainsFunc(windows, timeindexed.Window.Empty) {
		w.drop(node, r, ruleTimeIndexed)
		return
	}
	if closed := w.beams.searchNode(w.host, r); closed {
		w.drop(node, r, ruleBeam)
		return
	}
	if r.Gap() <= 0 {
		w.drop(node, r, ruleTimeIndexed)
		return
	}
	w.host.Charge(ruleWindows)
	branch, found := w.chooseBranch(shares, windows)
	if !found { // if those starts are a schedule, their order is no worse
		w.host.Offer(orderBy(w.shop, func(job int32) int32 { return windows[job].First }), engine.NoRule)
		return
	}
	w.branch(node, r, master, branch)
}

// branch lists both sides, and leaves them the node's prices and columns.
func (w *windowWalker) branch(node *engine.Node, r *relaxation, master *colgen.Master, branch timeindexed.Branch) {
	for _, later := range []bool{false, true} {
		branch.Later = later
		node.Add(encodeBranch(branch), r.Bound(), ruleTimeIndexed)
		w.nodePrices.Add(w.host, append(slices.Clip(w.branches), branch), r.Prices, r.Bound(), nil)
	}
	if node.WantsWorking() {
		w.showBranching(node, r, branch)
	}
	left := &warmStart{dual: r.Dual}
	for path := range master.Paths {
		left.columns = append(left.columns, path)
	}
	n := len(w.jobs)
	node.Attach(left, r.Graph.Bytes()+int64(40*n*n/w.machines))
}

// inherit continues from the parent's prices and columns, or else from the root's.
func (w *windowWalker) inherit(node *engine.Node) (*relaxation, []timeindexed.Path) {
	if parent, warm := node.Warm().(*warmStart); warm {
		return timeindexed.Resume(w.host, &parent.dual, w.branches[len(w.branches)-1]), parent.columns
	}
	r, _ := timeindexed.ResumeFromRoot(w.host, &w.root.dual, w.branches, w.nodePrices)
	return r, w.root.columns
}

// roundToOrder orders the jobs by their mean start in the master, and anneals that mildly.
func (w *windowWalker) roundToOrder(r *relaxation, shares [][]timeindexed.Share) {
	const (
		movesPerPass = 200  // a small part of the time that the bound took
		heat         = 0.05 // keeps most of the order
	)
	means := make([]float64, len(shares))
	for job, list := range shares {
		for _, share := range list {
			means[job] += share.Amount * float64(share.Time)
		}
	}
	found := orderBy(w.shop, func(job int32) float64 { return means[job] })
	w.host.Offer(found, ruleTimeIndexed)
	if w.uses[ruleAnneal] && r.Gap() > 0 {
		defer w.host.CountTimeAs(w.host.CountTimeAs(engine.Heuristics))
		w.host.Charge(ruleAnneal)
		w.host.SetPhase("annealing the master's order")
		w.host.Offer(anneal(w.shop, found, movesPerPass*r.Passes, heat, uint64(r.Value), w.host.Continue), ruleAnneal)
	}
}

// chooseBranch splits one job's shares in two, where the halves are large and differ most in cost,
// and to a lesser degree in time. If no job has two shares it halves a window. It finds none only if
// every job is down to one start. It changes the shares' measures.
func (w *windowWalker) chooseBranch(
	shares [][]timeindexed.Share, windows []timeindexed.Window,
) (chosen timeindexed.Branch, found bool) {
	// For a job of mean length, a unit of time counts for this fraction of a unit of cost. That
	// separates jobs that are never late, and was tuned on the benchmark suites.
	const timeAgainstCost = 0.1
	highest, unit := math.Inf(-1), w.root.Price(timeAgainstCost*float64(w.root.Unit))
	for job, list := range shares {
		if window := windows[job]; window.First < window.Last && !found {
			chosen, found = timeindexed.Branch{Job: int32(job), Time: window.Middle()}, true
		}
		perTime := unit * float64(w.jobs[job].Processing) * float64(len(w.jobs)) / float64(w.work)
		for k := range list {
			list[k].Measure += perTime * float64(list[k].Time)
		}
		if time, score, splits := timeindexed.BestSplit(list, windows[job]); splits && score > highest {
			chosen, highest = timeindexed.Branch{Job: int32(job), Time: time}, score
		}
	}
	return chosen, found
}
