package tree

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A mark is a sign on a node, which the legend explains.
type mark int

const (
	expandedMark mark = iota
	visitedMark
	openMark
	prunedMark
	dominatedMark
	incumbentMark
	foldedMark
	secretMark
	threadMark
	handedMark
	markCount
)

var marks = [markCount]struct {
	kit.Span
	short, long string
}{
	expandedMark:  {kit.Muted.Glyph("(n)"), "expanded", "expanded n-th"},
	visitedMark:   {kit.Muted.Glyph("●"), "sampled", "expanded, and only sampled"},
	openMark:      {kit.Nodes.Glyph("○"), "open", "open: waiting"},
	prunedMark:    {kit.Pruned.Glyph("✗"), "pruned", "pruned: cannot beat the incumbent"},
	dominatedMark: {kit.Pruned.Glyph("≺"), "dominated", "dominated"},
	incumbentMark: {kit.Incumbent.Bolder().Glyph("★"), "incumbent", "a new incumbent"},
	foldedMark:    {kit.Plain.Glyph("▲"), "folded", "nodes folded away"},
	secretMark:    {kit.Warning.Bolder().Glyph("?"), "predict", "for you to predict"},
	threadMark:    {kit.Series(0).Bolder().Glyph("▶"), "thread", "a thread is here"},
	handedMark:    {kit.Plain.Glyph("[1→2]"), "handed over", "from thread to thread"},
}

func (m mark) line() kit.Line { return kit.Line{marks[m].Span} }

// A legend is the marks that a picture has used.
type legend [markCount]bool

// use notes a mark, and returns it.
func (l *legend) use(m mark) kit.Line {
	l[m] = true
	return m.line()
}

// line is as wordy as the width allows.
func (l *legend) line(width int) kit.Line {
	var short, long []kit.Line
	for m, about := range marks {
		if l[m] {
			short = append(short, kit.Keyed(about.Span, about.short))
			long = append(long, kit.Keyed(about.Span, about.long))
		}
	}
	bounds := kit.Keyed(kit.Bound.Glyph("123"), "bound")
	return kit.FirstFitting(width,
		kit.Join(3, bounds, kit.Join(3, long...)), kit.Join(2, bounds, kit.Join(2, short...)),
		kit.Join(2, short...), kit.Join(1, short...))
}

// status is a node's mark and its figure, such as "○ 371". The figure of a node that gave
// a solution is that solution's objective, and of any other its bound.
func (l *legend) status(s *scene, id treelog.ID) kit.Line {
	n, show := &s.Nodes[id], s.state.Objective.Show
	figure := func(style kit.Style) kit.Line {
		if bound, shown := s.bound(id); shown {
			return style.Text(show(bound))
		}
		return nil
	}
	switch {
	case s.secrets[id] == secretBound:
		return l.use(secretMark)
	case s.secrets[id] == secretFate:
		return kit.Join(1, l.use(secretMark), figure(kit.Bound))
	case !s.known(id):
		return kit.Join(1, l.use(visitedMark), figure(kit.Bound))
	}
	switch fate := s.fate(id); {
	case fate == treelog.Waiting:
		return kit.Join(1, l.use(openMark), figure(kit.Bound))
	case fate == treelog.Improved:
		return kit.Join(1, l.use(incumbentMark), kit.Incumbent.Bolder().Text(show(n.Found)))
	case fate == treelog.Dominated:
		return kit.Join(1, l.use(dominatedMark), kit.Pruned.Text(dominatorName(s, id)))
	case fate == treelog.Infeasible && !s.state.Schedules():
		return kit.Join(1, l.use(prunedMark), kit.Pruned.Text("infeasible"))
	case fate == treelog.Infeasible: // under a job's short name
		return kit.Join(1, l.use(prunedMark), kit.Pruned.Text("none"))
	case fate.Pruned():
		return kit.Join(1, l.use(prunedMark), figure(kit.Pruned))
	}
	l.use(expandedMark)
	turn := kit.Muted
	if s.parallel() {
		turn = kit.Series(n.Thread)
	}
	status := kit.Join(1, turn.Textf("(%d)", n.Turn), figure(kit.Bound))
	if n.Found != engine.Infinity {
		status = kit.Join(1, status, l.use(incumbentMark))
	}
	return status
}

// dominatorName points at the dominator, if a word or two can.
func dominatorName(s *scene, id treelog.ID) string {
	const longest = 8
	switch other := s.dominatorOf(id); {
	case other == 0:
	case s.Nodes[other].Parent == s.Nodes[id].Parent && kit.Width(s.name(other)) <= longest:
		return "by " + s.name(other)
	case s.Nodes[other].State == treelog.Expanded && s.Nodes[other].FirstChild != 0:
		return fmt.Sprintf("by (%d)", s.Nodes[other].Turn)
	}
	return "no better"
}

// folded returns the triangle for a subtree of the given number of nodes. In a sampled tree they are
// estimated visits.
func (l *legend) folded(s *scene, nodes float64) kit.Line {
	count := format.Short(nodes)
	if !s.Whole {
		count = "~" + count
	}
	return kit.Join(1, l.use(foldedMark), kit.Muted.Text(count))
}

// threads marks those that stand at a node, if any do.
func (l *legend) threads(s *scene, id treelog.ID) kit.Line {
	threads := s.threadsAt[id]
	if threads == nil {
		return nil
	}
	l.use(threadMark)
	text := "▶"
	if s.parallel() {
		text += fmt.Sprint(threads[0] + 1)
	}
	return kit.Series(threads[0]).Bolder().Text(text)
}

// handOver says from which thread to which a node went, if it did.
func (l *legend) handOver(s *scene, id treelog.ID) kit.Line {
	from, to, handed := s.takenFrom(id)
	if !handed {
		return nil
	}
	l.use(handedMark)
	return kit.Concat(kit.Series(from).Textf("[%d", from+1), kit.Series(to).Bolder().Textf("→%d]", to+1))
}
