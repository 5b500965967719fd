package tree

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// drawIcicle gives each depth a row, on which a subtree is as wide as its share of
// the nodes visited. It spreads the chosen subtree over the whole width.
func (v *View) drawIcicle(c kit.Canvas) {
	const figuresWidth = 22
	t, top := v.tree, v.chosenID()
	inner := c.Panel("Tree", kit.Muted.Textf("sampled; %s in the pool", format.Short(v.state.Now.Pool.Size)))
	inner, last := inner.SplitBottom(1)
	figures, bars := inner.SplitLeft(figuresWidth)
	table := kit.Table{Columns: []kit.Column{
		{Title: "depth", Right: true}, {Title: "  open", Right: true}, {Title: "pruned", Right: true},
	}}
	first := len(t.Path(top))
	for depth := first; depth < max(len(t.Pruned), first+1) && depth-first < inner.Height-1; depth++ {
		table.Add(kit.Muted.Textf("%d", depth),
			kit.Nodes.Text(countAt(v.state.Now.OpenByDepth, depth)), kit.Pruned.Text(countAt(t.Pruned, depth)))
	}
	table.Draw(figures)
	bars, _ = bars.Lines(kit.Muted.Text("width: the share of the nodes visited")).SplitTop(len(table.Rows))
	v.hangIcicle(bars, top, 0, float64(bars.Width), v.threadsBelow())
	visits := t.Nodes[top].Visits
	end := last.WriteRight(0, kit.Muted.Textf(" about %s visits, %s; @ marks a thread",
		format.Short(visits), format.Percent(visits/max(1, t.Nodes[0].Visits))))
	last.Write(0, 0, kit.Strong.Text("▶ "+v.state.Path(t.Path(top), end)).Cut(end))
}

func countAt[T int | float64](byDepth []T, depth int) string {
	if depth >= len(byDepth) || byDepth[depth] == 0 {
		return ""
	}
	return format.Short(byDepth[depth])
}

// threadsBelow has, for each node, a thread that works in its subtree.
func (v *View) threadsBelow() map[treelog.ID]int {
	below := map[treelog.ID]int{}
	for id, threads := range v.threadsByNode() {
		for ; id != 0; id = v.tree.Nodes[id].Parent {
			below[id] = max(below[id], threads[0])
		}
	}
	return below
}

func (v *View) hangIcicle(c kit.Canvas, id treelog.ID, from, width float64, threads map[treelog.ID]int) {
	t, left := v.tree, int(from+0.5)
	row, below := c.SplitTop(1)
	bar := row.Sub(left, 0, int(from+width+0.5)-left, 1)
	label, style := v.label(id), []kit.Style{kit.Bound, kit.Nodes}[(c.Height+left)%2]
	if thread := threads[id]; thread != 0 {
		label, style = fmt.Sprintf("%s @%d", label, thread), kit.Warning
		if kit.Width(label) >= bar.Width {
			label = fmt.Sprintf("@%d", thread)
		}
	}
	if kit.Width(label) >= bar.Width {
		label = ""
	}
	bar.Block(label, style)
	for _, child := range t.Children(id) {
		part := width * t.Nodes[child].Visits / t.Nodes[id].Visits
		if below.Height > 0 && part > 0.01 {
			v.hangIcicle(below, child, from, part, threads)
		}
		from += part
	}
}

// pressInIcicle goes down into the largest subtree, up, or across to a sibling.
func (v *View) pressInIcicle(key view.Key) bool {
	t, id := v.tree, v.chosenID()
	visited := func(parent treelog.ID) []treelog.ID {
		return slices.DeleteFunc(t.Children(parent), func(child treelog.ID) bool { return t.Nodes[child].Visits == 0 })
	}
	switch down, across, children := view.UpDown.Direction(key), view.LeftRight.Direction(key), visited(id); {
	case down < 0:
		id = t.Nodes[id].Parent
	case down > 0 && len(children) > 0:
		id = slices.MaxFunc(children, func(a, b treelog.ID) int {
			return cmp.Compare(t.Nodes[a].Visits, t.Nodes[b].Visits)
		})
	case across != 0 && id != 0 && t.Nodes[id].Visits > 0:
		siblings := visited(t.Nodes[id].Parent)
		id = siblings[view.Wrap(slices.Index(siblings, id)+across, len(siblings))]
	case down == 0 && across == 0:
		return false
	}
	v.moved, v.chosen = true, id
	return true
}
