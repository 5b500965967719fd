package multiproc

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A walker moves a cursor through the tree. A move is the index of a task.
type walker struct {
	*cursor
	host *engine.Host
	list []child
}

// Down implements [engine.Walker].
func (w *walker) Down(move engine.Move) { w.down(int32(move)) }

// Up implements [engine.Walker].
func (w *walker) Up() { w.up() }

// Expand implements [engine.Walker].
func (w *walker) Expand(node *engine.Node) {
	for i := 0; len(w.path) == 0 && i < len(w.first); i++ {
		if w.tasks[w.first[i]].Processing > 0 {
			node.Cut(engine.Move(w.first[i]), w.offset, ruleWideFirst) // it is in place already
		}
	}
	if len(w.path) == len(w.ranked) {
		w.host.Offer(w.whole(w.path), engine.NoRule)
		return
	}
	if rule, rejected := w.reject(node.Cutoff()); rejected {
		node.Drop(rule)
		return
	}
	models.Refresh(w.host, w.uses[:rulePreemptive])
	w.list = w.children(w.list[:0], node.Cutoff())
	for i := len(w.list) - 1; i >= 0; i-- { // of equal bounds, the widest first
		if next := w.list[i]; next.cut {
			node.Cut(engine.Move(next.task), next.bound, next.rule)
		} else {
			node.Add(engine.Move(next.task), next.bound, next.rule)
		}
	}
}
