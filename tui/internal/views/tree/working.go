package tree

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
	"github.com/fathom/fathom/tui/internal/diagram"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
)

const (
	minPictureWidth = 34
	columnGap       = 3
)

// A workingPanel shows how one node got its bound, or why it was pruned.
type workingPanel struct {
	*scene
	*explained
	id         treelog.ID
	node       *treelog.Node
	recovering bool // a missing working may yet arrive
}

// draw returns the first row of the working that it showed, given the requested first row.
func (p workingPanel) draw(c kit.Canvas, first int) int {
	inner := c.Inside()
	verdict := kit.Strong.Wrap(p.verdict(p.scene), inner.Width)
	rows := inner.Height - len(verdict)
	body := p.body(inner.Width, rows)
	first = kit.Clamp(first, 0, len(body)-rows)
	var note kit.Line
	switch {
	case first+rows < len(body):
		note = kit.Setting.Textf("pgdn: %s more", models.Count(len(body)-first-rows, "row"))
	case first > 0:
		note = kit.Setting.Text("pgup: back")
	}
	rest := c.Panel(p.title(c.Width-note.Width()-10), note).Lines(body[first:min(first+max(rows, 0), len(body))]...)
	if rest.Height > len(verdict) {
		rest = rest.Lines(nil)
	}
	rest.Lines(verdict...)
	return first
}

// rows are those that the panel needs to show all, when its picture is made for a panel of that size.
func (p workingPanel) rows(size kit.Size) int {
	inner := size.Inside()
	verdict := len(kit.Strong.Wrap(p.verdict(p.scene), inner.Width))
	return len(p.body(inner.Width, inner.Height-verdict)) + 1 + verdict + kit.PanelRows
}

func (p workingPanel) title(width int) string {
	question := ""
	bound, shown := p.bound(p.id)
	switch {
	case p.secrets[p.id] == secretBound:
		question = ": what is its bound?"
	case shown:
		question = ": why " + p.state.Objective.Show(bound) + "?"
	case !p.known(p.id) || p.secrets[p.id] == secretFate:
	case p.fate(p.id) == treelog.Dominated:
		question = ": why dominated?"
	case p.fate(p.id).Pruned():
		question = ": why pruned?"
	}
	return p.state.PathEnd(p.path, width-len(question)) + question
}

// body has the picture beside the working if there is room, and otherwise under it. Where
// neither fits, a wide panel breaks the working's lines.
func (p workingPanel) body(width, rows int) []kit.Line {
	s := p.sum()
	beside := width - s.width() - columnGap
	if p.Picture != nil {
		beside = max(beside, minPictureWidth, width*9/20)
	} else if beside < minPictureWidth {
		lines := s.lines(width)
		below := p.picture(width, rows-len(lines)-2)
		spare := rows - len(lines) - len(below)
		if spare > 0 {
			lines = append(lines, nil)
		}
		if spare >= 0 || width < 3*minPictureWidth {
			return append(lines, below...)
		}
		beside = minPictureWidth
	}
	left := width - beside - columnGap
	return sideBySide(s.lines(left), left+columnGap, p.picture(beside, rows))
}

func sideBySide(left []kit.Line, width int, right []kit.Line) []kit.Line {
	lines := make([]kit.Line, max(len(left), len(right)))
	copy(lines, left)
	for y, line := range right {
		lines[y] = kit.Concat(lines[y].Fit(width), line)
	}
	return lines
}

// sum ends in the total of the lines, and not in the search's own figure.
func (p workingPanel) sum() *sum {
	n, objective, secret := p.node, p.state.Objective, p.secrets[p.id] == secretBound
	if n.Working == nil {
		return &sum{[]sumRow{{text: p.whyNoWorking(), style: kit.Muted}}}
	}
	var blanks []treelog.Blank
	if secret {
		blanks = treelog.Blanks(n.Working, p.hiddenTerms[p.id])
	}
	s, rule := newSum(n.Working, objective, blanks), n.WorkedRule(p.state.Now)
	if !treelog.Sums(n.Working) {
		for i := range s.rows {
			s.rows[i].style = kit.Plain // the remarks are all there is
		}
		return s
	}
	total, name := objective.Amount(n.Working.Total()), "the bound"
	if secret {
		total = "?"
	}
	switch {
	case rule.Kind == engine.Dominance:
		name = "in all"
	case n.OwnRule != engine.NoRule && rule.Name != "bound": // the name of a [models.Tree]'s only rule
		name += ", by the rule " + rule.Name
	}
	s.result(name, "= "+total)
	if _, shown := p.bound(p.id); shown && n.Inherits() && !secret {
		s.result("the parent's bound holds here too, and is stronger", objective.Show(n.Bound))
	}
	return s
}

func (p workingPanel) whyNoWorking() string {
	switch {
	case int(p.id) >= p.Recorded:
		return "Only the first few thousand nodes of a search keep their working."
	case p.recovering:
		return "Computing it…"
	case slices.ContainsFunc(p.Nodes[p.id:p.Recorded], func(n treelog.Node) bool { return n.Working != nil }) &&
		slices.ContainsFunc(p.Nodes[:p.id], func(n treelog.Node) bool { return n.Working != nil }) ||
		p.state.Run.Config.Settings.Paused:
		return "There is no working for this node."
	}
	return "No working was recorded for this node." +
		p.state.Advice(" Press r to solve again, and record all that the model gives.")
}

// unmarked returns the picture, without the marks on the cells that make a bound if the student is to find it.
func (p workingPanel) unmarked() *picture.Picture {
	if p.secrets[p.id] != secretBound || p.Picture.Grid == nil {
		return p.Picture
	}
	shown, grid := *p.Picture, *p.Picture.Grid
	shown.Grid, grid.Cells = &grid, nil
	for _, row := range p.Picture.Grid.Cells {
		row = slices.Clone(row)
		for i, cell := range row {
			if cell.Role == picture.Relaxed || cell.Role == picture.Fractional {
				row[i].Role = picture.Plain
			}
		}
		grid.Cells = append(grid.Cells, row)
	}
	return &shown
}

// picture is what the node has decided, in about the given number of rows, and what other bounds say of it.
func (p workingPanel) picture(width, rows int) []kit.Line {
	others := p.otherBounds(width)
	rows -= len(others)
	var lines []kit.Line
	switch {
	case p.dominates():
		lines = p.comparison(width, rows)
	case p.Picture != nil:
		// The other bounds give way to a picture that needs their rows.
		size := kit.Size{Width: width, Height: rows + len(others)}
		if lines = diagram.Lines(p.unmarked(), size, p.state.ColourDepth); len(lines) > rows {
			return lines
		}
	case len(p.Schedule) > 0:
		lines = chartLines(p.state.Gantt(p.Schedule), width, rows)
	case len(p.path) == 0:
		lines = kit.Muted.Wrap("At the root nothing is decided yet.", width)
	default:
		const maxRows = 6
		lines = kit.Plain.Wrap("Decided so far: "+p.state.PathEnd(p.path, (maxRows-1)*(width-8)-16)+".", width)
	}
	return append(lines, others...)
}

func (p workingPanel) dominates() bool {
	return p.explained.dominator != nil && p.secrets[p.id] == noSecret
}

// comparison sets the node beside its dominator, or above it, on one scale of time.
func (p workingPanel) comparison(width, rows int) []kit.Line {
	beside := width >= 2*minPictureWidth+columnGap
	if beside {
		width = (width - columnGap) / 2
	} else {
		rows /= 2
	}
	this := []kit.Line{kit.Concat(kit.Pruned.Bolder().Text("this: "), kit.Plain.Text(p.state.PathEnd(p.path, width-6)))}
	that := []kit.Line{kit.Concat(kit.Warning.Bolder().Text("that: "),
		kit.Plain.Text(p.state.PathEnd(p.explained.dominator, width-6)))}
	if len(p.Schedule) > 0 && len(p.better) > 0 {
		a, b := p.state.Gantt(p.Schedule), p.state.Gantt(p.better)
		a.End = max(a.End, b.End)
		a.Span, b.End, b.Span = float64(a.End), a.End, float64(a.End)
		this, that = append(this, chartLines(a, width, rows-1)...), append(that, chartLines(b, width, rows-1)...)
	}
	if beside {
		return sideBySide(this, width+columnGap, that)
	}
	return append(this, that...)
}

// chartLines draws a chart off screen, so that it can scroll with the words. Every lane has a row,
// even beyond the rows given.
func chartLines(chart *gantt.Chart, width, rows int) []kit.Line {
	least := chart.Height(width)
	var screen kit.Screen
	c := screen.Blank(kit.Size{Width: width, Height: kit.Clamp(rows, least, least+chart.Lanes())})
	chart.Draw(c, 0)
	return c.Cells()
}

// otherBounds are those that the working does not show, in use or not.
func (p workingPanel) otherBounds(width int) []kit.Line {
	if p.secrets[p.id] != noSecret {
		return nil
	}
	entries := []kit.Line{kit.Muted.Text("bounds by other rules:")}
	if p.node.Working == nil {
		entries[0] = kit.Muted.Text("bounds by rule:")
	}
	for _, bound := range p.Bounds {
		rule := p.state.Now.Rules[bound.Rule]
		if p.node.Working != nil && bound.Rule == p.node.OwnRule {
			continue
		}
		if !rule.Enabled {
			rule.Name += " (off)"
		}
		entries = append(entries,
			kit.Concat(kit.Muted.Text(rule.Name+" "), kit.Bound.Text(p.state.Objective.Show(bound.Value))))
	}
	if len(entries) == 1 || p.dominates() {
		return nil
	}
	return kit.Flow(entries, width)
}
