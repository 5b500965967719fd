package assembly

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A walker moves a solver through the tree. A move assigns a task to a worker, and
// names both, since which task comes next depends on the thread's history.
type walker struct {
	*solver
	host         *engine.Host
	labels       *models.Labels
	weights      []int64       // see [workerWeights]
	convex       *convexBound  // or nil
	childSolvers *childSolvers // shared by all walkers
	expanded     int64
	// ranksAreLC1 is true if the paper's branching listed the last candidates, with LC1 in use.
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
	w.adoptParent(node)
	working := w.visit(node)
	if w.failed {
		node.Drop(w.cause)
		node.ShowWorking(working)
		return
	}
	if w.atRoot() {
		working = w.applyConvexBound(node, working)
		node.Raise(w.bound, w.boundBy)
		if w.bound == node.Bound() {
			node.ShowWorking(working)
		}
	}
	if w.free.Empty() {
		w.host.Offer(w.assignment(), engine.NoRule)
		return
	}
	if !w.host.Continue() { // the knapsacks may have stopped before their reduced costs
		return
	}
	task, candidates := w.branch()
	if len(candidates) == 0 { // strong branching has pruned them all
		w.fail(w.cause, failure{kind: noWorker})
		node.Drop(w.cause)
		node.ShowWorking(w.workingOf(w.solver, node))
		return
	}
	node.KeepOrder()
	if w.branched = true; !w.boundsChildren() && w.wantsStrongBranching(w.expanded) {
		kept := newState(w.line)
		kept.copyBranched(w.state)
		node.Attach(kept, kept.bytes())
	}
	if w.boundsChildren() {
		w.addByOwnBounds(node, task, candidates, working)
	} else {
		for _, c := range candidates {
			w.addByQuickBound(node, task, c, working)
		}
	}
	w.pruneDominated(node, task)
}

// adoptParent restores the parent's state for a node that has come from another thread. Replaying its
// moves alone would lose all the exclusions and prices found above it, and the branching at the top
// of its subtree would then be poor.
func (w *walker) adoptParent(node *engine.Node) {
	if parent, ok := node.Warm().(*state); ok && !w.stack[len(w.path)-1].branched {
		move := w.path[len(w.path)-1]
		w.up()
		w.copyBranched(parent)
		w.down(decode(move))
	}
}

// visit evaluates the node. It returns the working of its bound or its failure, if one is wanted.
func (w *walker) visit(node *engine.Node) *engine.Working {
	if child := w.boundedBefore(node); child != nil {
		w.resume(child)
		return w.workingOf(w.solver, node)
	}
	w.evaluate()
	if w.failed || !w.atRoot() || !w.uses[ruleRootBounds] {
		return w.workingOf(w.solver, node)
	}
	w.charge(ruleRootBounds)
	root := paperRoot(w.host, w.line, w.cycle, w.weights)
	switch {
	case root.failed:
		w.fail(ruleRootBounds, root.failure)
	case root.bound > w.bound:
		w.bound, w.boundBy = root.bound, ruleRootBounds
	default:
		return w.workingOf(w.solver, node)
	}
	return w.workingOf(root, node)
}

// applyConvexBound gives the root the bound of convex-loads, if that is higher, and returns the root's working.
func (w *walker) applyConvexBound(node *engine.Node, working *engine.Working) *engine.Working {
	if w.convex == nil {
		return working
	}
	proof := w.convex.best.Load()
	if proof == nil || proof.bound() <= w.bound {
		return working
	}
	if w.bound, w.boundBy = proof.bound(), ruleConvexLoads; !node.WantsWorking() {
		return nil
	}
	return newWriter(w.solver, w.labels).convexLoads(proof)
}

// workingOf returns the working of the node that s has just evaluated, or nil unless one is wanted.
func (w *walker) workingOf(s *solver, node *engine.Node) *engine.Working {
	if !node.WantsWorking() {
		return nil
	}
	return newWriter(s, w.labels).node(node.Cutoff())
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

// quickBound bounds a child without visiting it: its parent's bound, the worker's new load, and LC1
// where the paper's branching has ranked the workers by it.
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

func (w *walker) addByQuickBound(node *engine.Node, task int32, c candidate, parent *engine.Working) {
	move := encode(task, c.worker)
	bound, by := w.quickBound(task, c)
	node.Add(move, bound, by)
	switch {
	case !node.WantsWorking():
	case bound == w.bound:
		node.ShowChildWorking(move, inherited(parent))
	case by == ruleLC1:
		node.ShowChildWorking(move, newWriter(w.solver, w.labels).lc1After(task, c.worker))
	default:
		node.ShowChildWorking(move, newWriter(w.solver, w.labels).loadAfter(task, c.worker))
	}
}

// pruneDominated lists as pruned the children that the brancher omitted in favour of an equal worker's.
func (w *walker) pruneDominated(node *engine.Node, task int32) {
	if w.firstEqual == nil {
		return
	}
	for worker := range w.workers {
		dominator := w.dominator(task, worker)
		if dominator == nobody || !w.allowed.Row(worker).Has(task) {
			continue
		}
		move := encode(task, worker)
		node.Cut(move, node.Bound(), ruleEqualWorkers)
		if node.WantsWorking() {
			node.ShowChildWorking(move, newWriter(w.solver, w.labels).dominated(task, worker, dominator))
		}
	}
}
