package assembly

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A walker moves a solver through the tree. A move gives a task to a worker, and
// names both: which task comes next depends on the thread's history, and what a
// state has ruled out stays so under any later, shorter cycle time.
type walker struct {
	*solver
	host     *engine.Host
	expanded int64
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
	models.Refresh(w.host, w.uses[:ruleKnapsacks])
	if w.cycle = w.trialCycle(node.Cutoff()); !w.settle() {
		node.Drop(w.cause)
		return
	}
	if w.free.Empty() {
		w.host.Offer(w.crew(w.line), engine.NoRule)
		return
	}
	choose := w.branch
	if w.expanded++; w.worthLookingAhead() {
		choose = w.lookAhead
	}
	task, options := choose()
	if w.children = float32(len(options)); len(options) == 0 {
		node.Drop(w.cause)
		return
	}
	node.KeepOrder()
	for _, option := range options {
		bound, by := w.bound, w.boundBy
		if load := w.loads[option.worker] + w.times[option.worker][task]; load > bound {
			bound, by = load, engine.NoRule
		}
		if w.uses[ruleLC1] && !w.uses[ruleFailures] && option.rank > bound {
			bound, by = option.rank, ruleLC1
		}
		node.Add(encode(task, option.worker), bound, by)
	}
}
