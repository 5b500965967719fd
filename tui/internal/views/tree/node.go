package tree

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

func (v *View) sentence() string {
	return v.tree.Sentence(v.explained, format.Text(v.explanation.Step), v.state.Objective, v.state.Now)
}

// drawNode may lag a frame behind the choice.
func (v *View) drawNode(c kit.Canvas) {
	if v.explanation == nil {
		c.Panel("Node").Explain(v.whyNoNode())
		return
	}
	path := v.tree.Path(v.explained)
	inner := c.Panel("Node", kit.Muted.Textf("depth %d", len(path)))
	gap := []kit.Line{nil}
	rest := inner.Lines(slices.Concat(
		kit.Strong.Wrap(v.sentence(), inner.Width), gap, kit.Flow(v.bounds(), inner.Width), gap)...)
	switch {
	case len(v.explanation.Schedule) > 0 && rest.Height > kit.AxisRows:
		v.state.Gantt(v.explanation.Schedule).Draw(rest, 0)
	case len(path) > 0:
		rest.Lines(kit.Muted.Wrap(v.state.Path(path, rest.Width*rest.Height), rest.Width)...)
	}
}

func (v *View) whyNoNode() string {
	switch {
	case v.state.Now.StoppedBy == engine.Finished:
		return "This was settled before the first node, with no need for a tree. " +
			"To grow one, switch off a bound in the Rules view."
	case v.state.Ended():
		return "The search stopped before its first node."
	}
	return "The search has not reached its first node. Press n to step, or space to run."
}

// bounds gives each bound's value. The search's own figure stands for the rule that decided.
func (v *View) bounds() (entries []kit.Line) {
	n, rules := &v.tree.Nodes[v.explained], v.state.Now.Rules
	add := func(style kit.Style, name string, value int64) {
		entries = append(entries, style.Text(name+" "+v.state.Objective.Show(value)))
	}
	byBound := n.State != treelog.Cut || n.Bound >= n.Held
	decided := n.Rule != engine.NoRule && rules[n.Rule].Kind == engine.Bound && byBound
	if decided {
		add(kit.Bound.Bolder(), rules[n.Rule].Name+" ◀", n.Bound)
	}
	for _, bound := range v.explanation.Bounds {
		switch rule := rules[bound.Rule]; {
		case decided && bound.Rule == n.Rule:
		case rule.Enabled:
			add(kit.Plain, rule.Name, bound.Value)
		default:
			add(kit.Muted, rule.Name+" (off)", bound.Value)
		}
	}
	return entries
}
