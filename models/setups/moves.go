package setups

import (
	"fmt"

	"github.com/fathom/fathom/engine"
)

// A decision is a move, unpacked.
type decision struct {
	kind  decisionKind
	job   int32
	other int32 // the job before it, or a time on the grid
}

type decisionKind uint8

const (
	runNext    decisionKind = iota // the move is then just the job
	endBy                          // the job ends at the time or before
	endAfter                       // or after it
	requireArc                     // the job comes straight after the other
	forbidArc                      // or does not
)

func (d decision) move() engine.Move {
	return engine.Move(d.kind)<<60 | engine.Move(d.other)<<30 | engine.Move(d.job)
}

func decode(move engine.Move) decision {
	const field = 1<<30 - 1
	return decision{decisionKind(move >> 60), int32(move & field), int32(move >> 30 & field)}
}

// Describe implements [engine.Model].
func (m *model) Describe(move engine.Move) string {
	d, name := decode(move), m.instance.labels.Job
	switch d.kind {
	case runNext:
		return name(int(d.job))
	case endBy, endAfter:
		sign := map[decisionKind]string{endBy: "≤", endAfter: ">"}[d.kind]
		return fmt.Sprintf("%s%s%s", name(int(d.job)), sign, m.windowEdge(d))
	}
	before := "start"
	if d.other != m.start {
		before = name(int(d.other))
	}
	if d.kind == forbidArc {
		before = "!" + before
	}
	return before + "→" + name(int(d.job))
}

func (m *model) windowEdge(d decision) string {
	if m.root == nil {
		return "?" // a resumed node, where the search was stopped before it was prepared
	}
	return m.instance.labels.Time.Plain(m.root.trueTime(int(d.other)))
}

// A path is the decisions from the root, for a walker that works from all of them
// afresh at each node.
type path []decision

// Down implements [engine.Walker].
func (p *path) Down(move engine.Move) { *p = append(*p, decode(move)) }

// Up implements [engine.Walker].
func (p *path) Up() { *p = (*p)[:len(*p)-1] }
