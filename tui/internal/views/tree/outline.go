package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// An outline is a whole tree as an indented list.
type outline struct {
	*View
	rows    []outlineRow
	sizes   []int  // of each subtree
	alive   []bool // it holds an open node
	inPool  map[treelog.ID]bool
	holders map[treelog.ID]int   // where a node is not with the thread that made it
	workers map[treelog.ID][]int // the threads that stand at a node
}

type outlineRow struct {
	id     treelog.ID
	indent string
	folded bool
}

func newOutline(v *View) *outline {
	t := v.tree
	o := &outline{
		View: v, sizes: make([]int, len(t.Nodes)), alive: make([]bool, len(t.Nodes)),
		inPool: map[treelog.ID]bool{}, holders: map[treelog.ID]int{}, workers: v.threadsByNode(),
	}
	for id, n := range slices.Backward(t.Nodes) {
		o.sizes[id]++
		o.alive[id] = o.alive[id] || n.State == treelog.Open && !n.Stale(v.state.Now)
		if id > 0 {
			o.sizes[n.Parent] += o.sizes[id]
			o.alive[n.Parent] = o.alive[n.Parent] || o.alive[id]
		}
	}
	for _, entry := range v.pooled {
		o.inPool[t.Find(entry.Path)] = true
	}
	for thread, state := range v.state.Now.Threads {
		for _, path := range state.Queued {
			o.holders[t.Find(path)] = thread + 1
		}
	}
	above := map[treelog.ID]bool{}
	for id := v.chosenID(); id != 0; id = t.Nodes[id].Parent {
		above[t.Nodes[id].Parent] = true
	}
	o.list(0, "", "", above)
	return o
}

// list adds the rows of a subtree. Whatever lies above the chosen node is unfolded.
func (o *outline) list(id treelog.ID, indent, below string, above map[treelog.ID]bool) {
	unfolded, asked := o.unfolded[id]
	unfolded = unfolded || above[id] || !asked && (o.alive[id] || id == 0 || id == o.tree.Latest)
	o.rows = append(o.rows, outlineRow{id, indent, !unfolded && o.tree.Nodes[id].FirstChild != 0})
	for child := o.tree.Nodes[id].FirstChild; child != 0 && unfolded; child = o.tree.Nodes[child].NextSibling {
		if o.tree.Nodes[child].NextSibling == 0 {
			o.list(child, below+"└", below+" ", above)
		} else {
			o.list(child, below+"├", below+"│", above)
		}
	}
}

func (o *outline) chosenRow() int {
	return max(0, slices.IndexFunc(o.rows, func(r outlineRow) bool { return r.id == o.chosenID() }))
}

func (o *outline) draw(c kit.Canvas) {
	now, at := o.state.Now, o.chosenRow()
	inner := c.Panel("Tree", kit.Muted.Textf("%s expanded, %s open", format.Int(now.Nodes), format.Int(now.Open)))
	first := kit.Scroll(at, len(o.rows), inner.Height)
	for y := range min(inner.Height, len(o.rows)-first) {
		o.drawRow(inner.Row(y), o.rows[first+y], first+y == at)
	}
}

func (o *outline) drawRow(c kit.Canvas, row outlineRow, chosen bool) {
	n, name := &o.tree.Nodes[row.id], kit.Plain
	mark, fate := o.fate(row.id)
	if row.folded {
		mark.Text, fate = "▸", format.Int(o.sizes[row.id]-1)+" below"
	}
	if chosen {
		name = kit.Selected
	}
	left, right := c.SplitRight(min(20, c.Width*2/5))
	right.Write(1, 0, mark.Style.Text(fate))
	if n.State != treelog.Cut || n.Bound >= n.Held { // otherwise it was not the bound that pruned it
		left, _ = left.SplitLeft(left.WriteRight(0, kit.Bound.Text(o.state.Objective.Show(n.Bound))) - 1)
	}
	// A deep indent gives way from the left.
	indent := []rune(row.indent)
	indent = indent[max(0, len(indent)-left.Width/2):]
	left.Write(0, 0, kit.Concat(kit.Cursor(chosen), kit.Frame.Text(string(indent)), kit.Line{mark}, kit.Space(1),
		name.Text(o.label(row.id))))
}

// fate is a node's mark, and a few words on where it is or what became of it.
func (o *outline) fate(id treelog.ID) (kit.Span, string) {
	switch n := &o.tree.Nodes[id]; {
	case n.Found != engine.Infinity:
		return kit.Incumbent.Glyph("★"), "incumbent " + o.state.Objective.Show(n.Found)
	case n.State == treelog.Cut:
		return kit.Pruned.Glyph("×"), n.RuleName(o.state.Now)
	case n.Stale(o.state.Now):
		return kit.Pruned.Glyph("×"), "pruned later"
	case n.State == treelog.Open && o.inPool[id]:
		return kit.Nodes.Glyph("○"), "in the pool"
	case n.State == treelog.Open:
		return kit.Nodes.Glyph("○"), fmt.Sprintf("with thread %d", cmp.Or(o.holders[id], n.Thread+1))
	case o.workers[id] != nil:
		return kit.Nodes.Bolder().Glyph("●"), "thread " + strings.Trim(fmt.Sprint(o.workers[id]), "[]") + " is here"
	default:
		return kit.Plain.Glyph("●"), fmt.Sprintf("expanded, no. %d", n.Turn)
	}
}

func (o *outline) press(key view.Key) bool {
	at := o.chosenRow()
	row, across := o.rows[at], view.LeftRight.Direction(key)
	n := o.tree.Nodes[row.id]
	switch {
	case key.Rows(1) != 0:
		row = o.rows[kit.Clamp(at+key.Rows(o.state.Room.Height-3), 0, len(o.rows)-1)]
	case key.Is(foldKey) || across > 0 && row.folded || across < 0 && !row.folded && n.FirstChild != 0:
		o.unfolded[row.id] = row.folded
	case across < 0:
		row.id = n.Parent
	case across > 0 && n.FirstChild != 0:
		row.id = n.FirstChild
	case across == 0:
		return false
	}
	o.moved, o.chosen = true, row.id
	return true
}
