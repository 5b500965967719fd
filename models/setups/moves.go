package setups

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A decision is a move, unpacked.
type decision struct {
	kind  decisionKind
	job   int32
	other int32 // the job before it, or a time on the grid
}

type decisionKind uint8

// Checkpoints hold these numbers.
const (
	runNext    decisionKind = iota // the move is then just the job
	endBy                          // the job ends at the time or before
	endAfter                       // or after it
	requireArc                     // the job comes directly after the other
	forbidArc                      // or does not
)

func (d decision) move() engine.Move {
	return engine.Move(d.kind)<<60 | engine.Move(d.other)<<30 | engine.Move(d.job)
}

func decode(move engine.Move) decision {
	const field = 1<<30 - 1
	return decision{kind: decisionKind(move >> 60), job: int32(move & field), other: int32(move >> 30 & field)}
}

// branch converts a decision on a window to a branch.
func (d decision) branch() timeindexed.Branch {
	return timeindexed.Branch{Job: d.job, Time: d.other, Later: d.kind == endAfter}
}

// decisions are those from the root, for a walker that reapplies all of them at each node.
type decisions []decision

// push panics at once on a job that does not exist, which is how the engine detects a corrupt checkpoint.
func (d *decisions) push(move engine.Move, jobs int) {
	next := decode(move)
	if int(next.job) >= jobs || next.kind >= requireArc && int(next.other) > jobs {
		panic("setups: a move names no job")
	}
	*d = append(*d, next)
}

// Down implements [engine.Walker].
func (w *arcWalker) Down(move engine.Move) { w.push(move, len(w.instance.jobs)) }

// Down implements [engine.Walker].
func (w *windowWalker) Down(move engine.Move) { w.push(move, len(w.instance.jobs)) }

// Up implements [engine.Walker].
func (d *decisions) Up() { *d = (*d)[:len(*d)-1] }
