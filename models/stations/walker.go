package stations

import (
	"slices"

	"github.com/fathom/fathom/engine"
)

// A node's own linear program costs about as much as the square of its rows in nodes, so a walker solves one
// only while it has credit. It earns 1 for each full station that it visits, and repricingReward times a
// program's cost if that prunes.
const maxCredit, repricingReward = 1 << 15, 4

// A walker's move is a task's index in the instance.
type walker struct {
	*state
	model    *model
	host     *engine.Host
	children []int32
	credit   int64
}

// Down implements [engine.Walker].
func (w *walker) Down(move engine.Move) {
	task := w.renumbered[move]
	if !w.ready.Has(task) {
		panic("the task is not ready") // which the engine reports as a corrupt checkpoint
	}
	w.take(task)
}

// Up implements [engine.Walker].
func (w *walker) Up() { w.undo() }

// Expand implements [engine.Walker].
func (w *walker) Expand(node *engine.Node) {
	if w.model.infeasible {
		return
	}
	if w.ready.Empty() {
		w.host.Offer(w.assignment(w.stations()), engine.NoRule)
		return
	}
	for rule := range ruleRemembered + 1 {
		w.on[rule] = w.host.Enabled(rule)
	}
	w.look()
	w.children = w.appendChildren(w.children[:0])
	if len(w.steps) == 1 && !w.boundRoot(node) {
		return
	}
	if len(w.steps) > 1 && w.full && w.on[ruleBinPacking] && w.model.repricing && !w.reprice(node) {
		return
	}
	if !w.on[ruleLoadOrder] { // in the order of the user's table, as one would by hand
		slices.SortFunc(w.children, func(a, b int32) int { return int(w.original[a] - w.original[b]) })
	}
	for _, task := range w.children {
		w.take(task)
		w.addChild(node, engine.Move(w.original[task]))
		w.undo()
	}
}

// boundRoot reports whether the root survives its bound.
func (w *walker) boundRoot(node *engine.Node) bool {
	bound, rule := w.bound()
	if bound >= node.Bound() && node.WantsWorking() {
		node.ShowWorking(w.boundWorking(bound, rule))
	}
	if node.Raise(bound, rule); bound >= node.Cutoff() {
		node.Drop(rule)
		return false
	}
	return true
}

// reprice reports whether a node with full stations survives the linear program of its remaining tasks.
func (w *walker) reprice(node *engine.Node) bool {
	if w.credit = min(w.credit+1, maxCredit); w.credit < 0 || node.Bound()+1 != node.Cutoff() {
		return true
	}
	w.host.Charge(ruleBinPacking)
	defer w.host.Charge(engine.NoRule)
	var times []int64
	for task, time := range w.times {
		if !w.done.Has(int32(task)) {
			times = append(times, time)
		}
	}
	allowed := node.Bound() - int64(w.last().stations)
	packing := newPacking(times, w.cycle)
	cost := int64(len(times) + len(packing.sizes)*len(packing.sizes))
	w.credit -= cost
	w.model.repricingCost.Add(cost)
	prices := packing.findPrices(float64(allowed), float64(allowed), w.host.Continue)
	if prices.total <= allowed*prices.capacity {
		return true
	}
	w.credit += repricingReward * cost
	if node.WantsWorking() {
		node.ShowWorking(w.repricedWorking(prices))
	}
	node.Drop(ruleBinPacking)
	return false
}

// addChild lists the current state as a child.
func (w *walker) addChild(node *engine.Node, move engine.Move) {
	w.look()
	bound, rule := w.bound()
	dominance := engine.NoRule
	if bound < node.Cutoff() {
		if dominance = w.dominance(); dominance == engine.NoRule && w.isRemembered(node) {
			dominance = ruleRemembered
		}
	}
	if dominance == engine.NoRule {
		node.Add(move, bound, rule)
	} else {
		node.Cut(move, bound, dominance)
	}
	switch {
	case !node.WantsWorking():
	case dominance == engine.NoRule:
		node.ShowChildWorking(move, w.boundWorking(bound, rule))
	default:
		node.ShowChildWorking(move, w.dominanceWorking(dominance))
	}
}

// isRemembered reports whether a stored state has the same tasks in no more full stations, and otherwise
// stores this one. What the tree does below a full station depends only on those tasks.
func (w *walker) isRemembered(node *engine.Node) bool {
	if !w.full || !w.on[ruleRemembered] {
		return false
	}
	stations := w.last().stations
	if w.model.stored.Dominated(w.done, []int32{stations}) {
		return true
	}
	if node.WantsWorking() {
		w.model.dominators.Record(w.done, []int64{int64(stations)}, w.path())
	}
	return false
}

func (w *walker) path() (path []engine.Move) {
	for _, step := range w.steps[1:] {
		path = append(path, engine.Move(w.original[step.task]))
	}
	return path
}
