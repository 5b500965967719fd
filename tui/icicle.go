package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/charmbracelet/lipgloss"

	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
)

// icicleView gives each depth a row, on which a subtree is as wide as its share of
// the nodes visited. It spreads the chosen subtree over the whole width.
func (d *dashboard) icicleView(room size) []string {
	const columns = "%5s %6s %6s "
	t, inner, top := d.frame.tree, room.inside(), d.chosenNode()
	heading := fmt.Sprintf(columns, "depth", "open", "pruned")
	first, width := len(t.Path(top)), inner.width-len(heading)
	levels := make([][]glyph, min(inner.height-2, max(len(t.Pruned)-first, 1)))
	for i := range levels {
		levels[i] = slices.Repeat([]glyph{absentGlyph}, width)
	}
	d.hangIcicle(levels, top, 0, float64(width), d.threadsBelow())
	lines := []string{muted.Render(heading + "width: the share of the nodes visited")}
	for i, cells := range levels {
		count := func(counts float64) string {
			if counts == 0 {
				return ""
			}
			return format.Short(counts)
		}
		open, pruned := append(slices.Clone(d.frame.OpenByDepth), make([]int, first+i+1)...), append(slices.Clone(t.Pruned), make([]float64, first+i+1)...)
		lines = append(lines, muted.Render(alignRight(strconv.Itoa(first+i), 5))+countInk.Render(alignRight(count(float64(open[first+i])), 7))+
			staleInk.Render(alignRight(count(pruned[first+i]), 7))+" "+paint(cells))
	}
	lines = append(lines, make([]string, inner.height-1-len(lines))...)
	share := format.Percent(t.Nodes[top].Visits / max(1, t.Nodes[0].Visits))
	lines = append(lines, spread(strong.Render("▶ "+d.pathText(t.Path(top), inner.width)),
		muted.Render(fmt.Sprintf("about %s visits, %s; @ marks a thread", format.Short(t.Nodes[top].Visits), share)), inner.width))
	return panel(room, "Tree", muted.Render(fmt.Sprintf("sampled; %s in the pool", format.Short(d.frame.Pool.Size))), lines)
}

// threadsBelow has, for each node, a thread that works in its subtree.
func (d *dashboard) threadsBelow() map[treelog.ID]int {
	below := map[treelog.ID]int{}
	for id, threads := range d.threadsByNode() {
		for ; id != 0; id = d.frame.tree.Nodes[id].Parent {
			below[id] = max(below[id], threads[0])
		}
	}
	return below
}

var icicleInks = []*lipgloss.Style{&boundInk, &countInk}

func (d *dashboard) hangIcicle(levels [][]glyph, id treelog.ID, from, width float64, threads map[treelog.ID]int) {
	t := d.frame.tree
	cells := levels[0][min(int(from+0.5), len(levels[0])):min(int(from+width+0.5), len(levels[0]))]
	label, ink := "start", icicleInks[(len(levels)+int(from+0.5))%2]
	if id != 0 {
		label = format.Text(d.run.Model.Describe(t.Nodes[id].Move))
	}
	if thread := threads[id]; thread != 0 {
		label, ink = firstFitting(len(cells)-1, fmt.Sprintf("%s @%d", label, thread), fmt.Sprintf("@%d", thread)), &sideInk
	}
	drawBar(cells, label, ink)
	for _, child := range t.Children(id) {
		part := width * t.Nodes[child].Visits / t.Nodes[id].Visits
		if len(levels) > 1 && part > 0.01 {
			d.hangIcicle(levels[1:], child, from, part, threads)
		}
		from += part
	}
}

// pressInIcicle goes down into the largest subtree, up, or across to a sibling.
func (d *dashboard) pressInIcicle(pressed keyName) bool {
	t, id := d.frame.tree, d.chosenNode()
	visited := func(parent treelog.ID) []treelog.ID {
		return slices.DeleteFunc(t.Children(parent), func(child treelog.ID) bool { return t.Nodes[child].Visits == 0 })
	}
	switch down, across, children := keys.line.direction(pressed), keys.across.direction(pressed), visited(id); {
	case down < 0:
		id = t.Nodes[id].Parent
	case down > 0 && len(children) > 0:
		id = slices.MaxFunc(children, func(a, b treelog.ID) int { return cmp.Compare(t.Nodes[a].Visits, t.Nodes[b].Visits) })
	case across != 0 && id != 0 && t.Nodes[id].Visits > 0:
		siblings := visited(t.Nodes[id].Parent)
		id = siblings[wrap(slices.Index(siblings, id)+across, len(siblings))]
	case down == 0 && across == 0:
		return false
	}
	d.tree.moved, d.tree.chosen = true, id
	return true
}
