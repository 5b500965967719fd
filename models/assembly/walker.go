package assembly

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A walker moves a solver through the tree. A move assigns a task to a worker, and
// names both, since which task comes next depends on the thread's history.
type walker struct {
	*solver
	host     *engine.Host
	expanded int64
	// ranksAreLC1 holds if the paper's branching listed the last candidates, with LC1 in use.
	ranksAreLC1 bool
}

func encode(task, worker int32) engine.Move { return engine.Move(task)<<32 | engine.Move(worker) }

func decode(move engine.Move) (task, worker int32) { return int32(move >> 32), int32(uint32(move)) }

// Down implements [engine.Walker].
func (w *walker) Down(move engine.Move) {
	w.cycle = w.trialCycle(w.host.Cutoff())
	w.down(decode(move))
}

// Up implements [engine.Walker].
func (w *walker) Up() { w.up() }

// Expand implements [engine.Walker].
func (w *walker) Expand(node *engine.Node) {
	models.Refresh(w.host, w.uses[:paperBounds])
	w.cycle = w.trialCycle(node.Cutoff())
	w.evaluate()
	if w.depth == 0 && !w.failed && w.uses[ruleRootBounds] {
		w.applyRootBounds()
	}
	if w.failed {
		node.Drop(w.cause)
		return
	}
	if w.depth == 0 {
		node.Raise(w.bound, w.boundBy)
	}
	if w.free.Empty() {
		w.host.Offer(w.assignment(), engine.NoRule)
		return
	}
	task, candidates := w.branch()
	if len(candidates) == 0 {
		node.Drop(w.cause)
		return
	}
	node.KeepOrder()
	for _, c := range candidates {
		bound, by := w.quickBound(task, c)
		node.Add(encode(task, c.worker), bound, by)
	}
	w.cutDominated(node, task)
}

func (w *walker) applyRootBounds() {
	w.charge(ruleRootBounds)
	root := paperRoot(w.line, w.cycle)
	if root.failed {
		w.fail(ruleRootBounds)
	} else if root.bound > w.bound {
		w.bound, w.boundBy = root.bound, ruleRootBounds
	}
}

// cutDominated lists the children that the brancher left out for an equal worker's.
func (w *walker) cutDominated(node *engine.Node, task int32) {
	if w.firstEqual == nil {
		return
	}
	for worker := range w.workers {
		if w.allowed.Row(worker).Has(task) && w.dominator(task, worker) != nobody {
			node.Cut(encode(task, worker), node.Bound(), ruleEqualWorkers)
		}
	}
}

func (w *walker) branch() (task int32, candidates []candidate) {
	w.expanded++
	strong := w.wantsStrongBranching(w.expanded)
	w.ranksAreLC1 = !strong && !w.uses[ruleFailFirst] && w.uses[ruleLC1]
	if strong {
		task, candidates = w.branchStrongly(w.host)
	} else {
		task, candidates = w.brancher.branch()
	}
	w.children = float32(len(candidates))
	return task, candidates
}

// quickBound is what is known of a child without going there: its parent's bound, the
// worker's new load, and LC1 where the paper's branching has ranked the workers by it.
func (w *walker) quickBound(task int32, c candidate) (bound int64, by engine.RuleID) {
	bound, by = w.bound, w.boundBy
	if load := w.loads[c.worker] + w.times[c.worker][task]; load > bound {
		bound, by = load, engine.NoRule
	}
	if w.ranksAreLC1 && c.rank > bound {
		bound, by = c.rank, ruleLC1
	}
	return bound, by
}
