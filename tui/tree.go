package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
)

// treeState is where the user stands in the Tree view.
type treeState struct {
	moved  bool // otherwise the choice follows the search
	chosen treelog.ID
	// unfolded overrides the default, which folds what is finished.
	unfolded map[treelog.ID]bool
}

// An outline is a whole tree as rows.
type outline struct {
	*treelog.Tree
	now     *engine.Snapshot
	places  format.Places
	rows    []outlineRow
	sizes   []int  // of each subtree
	alive   []bool // it holds an open node
	pooled  map[treelog.ID]bool
	holders map[treelog.ID]int   // where a node is not with the thread that made it
	workers map[treelog.ID][]int // the threads that stand at a node
}

type outlineRow struct {
	id     treelog.ID
	guide  string
	folded bool
}

func (d *dashboard) chosenNode() treelog.ID {
	if d.tree.moved {
		return d.tree.chosen
	}
	if d.frame.tree.Whole {
		return d.frame.tree.Latest
	}
	return 0
}

func (d *dashboard) treeWants(size) wants {
	wanted := wants{tree: true, explain: true, follow: !d.tree.moved, node: d.tree.chosen}
	if d.frame.tree.Whole {
		wanted.page.count = 4096 // all that a whole tree can have
	}
	return wanted
}

func (d *dashboard) outline() *outline {
	t := d.frame.tree
	o := &outline{
		Tree: t, now: d.frame.Snapshot, places: d.places(), sizes: make([]int, len(t.Nodes)), alive: make([]bool, len(t.Nodes)),
		pooled: map[treelog.ID]bool{}, holders: map[treelog.ID]int{}, workers: d.threadsByNode(),
	}
	for id := len(t.Nodes) - 1; id >= 0; id-- {
		n := &t.Nodes[id]
		o.sizes[id]++
		if o.alive[id] = o.alive[id] || n.State == treelog.Open && !n.Stale(o.now); id > 0 {
			o.sizes[n.Parent], o.alive[n.Parent] = o.sizes[n.Parent]+o.sizes[id], o.alive[n.Parent] || o.alive[id]
		}
	}
	for _, entry := range d.frame.entries {
		o.pooled[t.Find(entry.Path)] = true
	}
	for thread, state := range d.frame.Threads {
		for _, path := range state.Hand {
			o.holders[t.Find(path)] = thread + 1
		}
	}
	above := map[treelog.ID]bool{0: true}
	for id := d.chosenNode(); id != 0; id = t.Nodes[id].Parent {
		above[t.Nodes[id].Parent] = true
	}
	var list func(id treelog.ID, guide, below string)
	list = func(id treelog.ID, guide, below string) {
		unfolded, asked := d.tree.unfolded[id]
		unfolded = unfolded || above[id] && id != d.chosenNode() || !asked && (o.alive[id] || id == 0 || id == t.Latest)
		o.rows = append(o.rows, outlineRow{id, guide, !unfolded && t.Nodes[id].FirstChild != 0})
		for child := t.Nodes[id].FirstChild; child != 0 && unfolded; child = t.Nodes[child].NextSibling {
			if t.Nodes[child].NextSibling == 0 {
				list(child, below+"└", below+" ")
			} else {
				list(child, below+"├", below+"│")
			}
		}
	}
	list(0, "", "")
	return o
}

func (d *dashboard) threadsByNode() map[treelog.ID][]int {
	threads := map[treelog.ID][]int{}
	for thread, state := range d.frame.Threads {
		if state.Path != nil && !d.ended() {
			id := d.frame.tree.Find(state.Path)
			threads[id] = append(threads[id], thread+1)
		}
	}
	return threads
}

func (o *outline) rowOf(id treelog.ID) int {
	return max(0, slices.IndexFunc(o.rows, func(r outlineRow) bool { return r.id == id }))
}

func (d *dashboard) treeView(room size) []string {
	if !d.frame.tree.Whole {
		return d.icicleView(room)
	}
	o, left := d.outline(), size{min(max(44, room.width/2), 72), room.height}
	inner, at := left.inside(), o.rowOf(d.chosenNode())
	first := max(0, min(at-inner.height/2, len(o.rows)-inner.height))
	var lines []string
	for i := first; i < min(len(o.rows), first+inner.height); i++ {
		lines = append(lines, d.outlineLine(o, o.rows[i], i == at, inner.width))
	}
	note := muted.Render(fmt.Sprintf("%s expanded, %s open", format.Int(d.frame.Nodes), format.Int(d.frame.Open)))
	return beside(panel(left, "Tree", note, lines), d.nodePanel(size{room.width - left.width, room.height}))
}

func (d *dashboard) outlineLine(o *outline, row outlineRow, chosen bool, width int) string {
	const boundWidth = 7
	n, name, marker := &o.Nodes[row.id], "start", " "
	if row.id != 0 {
		name = format.Text(d.run.Model.Describe(n.Move))
	}
	mark, fate := o.fate(row.id)
	if row.folded {
		mark.char, fate = "▸", muted.Render(format.Int(o.sizes[row.id]-1)+" below")
	}
	if chosen {
		name, marker = selected.Render(name), strong.Render("▶")
	}
	// A deep guide gives way from the left.
	fateWidth := min(20, width*2/5)
	guide := []rune(row.guide)
	guide = guide[max(0, len(guide)-(width-fateWidth-boundWidth)/2):]
	left := marker + frameInk.Render(string(guide)) + mark.ink.Render(mark.char) + " " + name
	bound := d.objective(n.Bound)
	if n.State == treelog.Cut && n.Bound < n.Held {
		bound = "" // it was not the bound that cut it
	}
	return spread(left, boundInk.Render(bound), width-fateWidth-1) + " " + fit(fate, fateWidth)
}

// fate is a node's mark, and a few words on where it is or what became of it.
func (o *outline) fate(id treelog.ID) (glyph, string) {
	switch n := &o.Nodes[id]; {
	case n.Found != engine.Infinity:
		return glyph{"★", &bestInk}, bestInk.Render("best " + o.places.Show(n.Found))
	case n.State == treelog.Cut:
		return glyph{"×", &staleInk}, staleInk.Render(n.RuleName(o.now))
	case n.Stale(o.now):
		return glyph{"×", &staleInk}, staleInk.Render("overtaken")
	case n.State == treelog.Open && o.pooled[id]:
		return glyph{"○", &markInk}, markInk.Render("in the pool")
	case n.State == treelog.Open:
		return glyph{"○", &countInk}, countInk.Render(fmt.Sprintf("with thread %d", cmp.Or(o.holders[id], n.Thread+1)))
	case o.workers[id] != nil:
		return glyph{"●", &countInk}, countInk.Bold(true).Render("thread " + strings.Trim(fmt.Sprint(o.workers[id]), "[]") + " is here")
	default:
		return glyph{"●", &plain}, muted.Render(fmt.Sprintf("turn %d", n.Turn))
	}
}

// sentence is empty until the chosen node's explanation has come.
func (d *dashboard) sentence() string {
	if f := d.frame; f.explanation != nil && f.explained == d.chosenNode() {
		return f.tree.Sentence(f.explained, format.Text(f.explanation.Step), d.places(), f.Snapshot)
	}
	return ""
}

func (d *dashboard) nodePanel(room size) []string {
	f, inner := d.frame, room.inside()
	if f.explanation == nil {
		return panel(room, "Node", "", wrapped(d.whyNoNode(), inner.width, muted))
	}
	// A moment may pass before the explanation follows the choice.
	n := &f.tree.Nodes[f.explained]
	lines := wrapped(f.tree.Sentence(f.explained, format.Text(f.explanation.Step), d.places(), f.Snapshot), inner.width, strong)
	lines = append(append(lines, ""), d.boundLines(n, inner.width)...)
	if left := inner.height - len(lines) - 1; left >= 2 && len(f.explanation.Schedule) > 0 {
		g := d.newGantt(f.explanation.Schedule, inner.width)
		lines = append(append(lines, ""), g.byMachine(size{inner.width, left}, 0, 2)...)
	} else if len(f.explanation.Schedule) == 0 && f.explained != 0 {
		lines = append(append(lines, ""), wrapped(d.pathText(f.tree.Path(f.explained), 400), inner.width, muted)...)
	}
	return panel(room, "Node", muted.Render(fmt.Sprintf("depth %d", len(f.tree.Path(f.explained)))), lines)
}

func (d *dashboard) whyNoNode() string {
	switch {
	case d.frame.StoppedBy == engine.Finished:
		return "This was settled before the first node, with no need for a tree. To grow one, switch off a bound in the Rules view."
	case d.ended():
		return "The search stopped before its first node."
	default:
		return "The search has not reached its first node. Press n to step, or space to run."
	}
}

// boundLines gives each bound's value, in as many columns as fit. The search's own
// figure stands for the rule that decided.
func (d *dashboard) boundLines(n *treelog.Node, width int) (lines []string) {
	var cells []string
	add := func(rule engine.Rule, value int64, deciding bool) {
		name, ink := rule.Name, plain
		if !rule.Enabled {
			name, ink = name+" (off)", muted
		} else if deciding {
			name, ink = name+" ◀", boundInk.Bold(true)
		}
		cells = append(cells, ink.Render(name+"\x00"+d.objective(value)))
	}
	decided := n.Rule != engine.NoRule && d.frame.Rules[n.Rule].Kind == engine.Bound && (n.State != treelog.Cut || n.Bound >= n.Held)
	if decided {
		add(d.frame.Rules[n.Rule].Rule, n.Bound, true)
	}
	for _, bound := range d.frame.explanation.Bounds {
		if !decided || bound.Rule != n.Rule {
			add(d.frame.Rules[bound.Rule].Rule, bound.Value, false)
		}
	}
	cellWidth := min(width, widest(cells)+2)
	for row := range slices.Chunk(cells, max(1, (width+3)/(cellWidth+3))) {
		for i, cell := range row {
			row[i] = strings.Replace(cell, "\x00", strings.Repeat(" ", max(1, cellWidth-widest(row[i:i+1]))), 1)
		}
		lines = append(lines, strings.Join(row, "   "))
	}
	return lines
}

func (d *dashboard) pressInTree(pressed keyName) bool {
	if key.Matches(pressed, keys.follow) {
		d.tree = treeState{}
		return true
	}
	if !d.frame.tree.Whole {
		return d.pressInIcicle(pressed)
	}
	o := d.outline()
	at := o.rowOf(d.chosenNode())
	row, across := o.rows[at], keys.across.direction(pressed)
	n := o.Nodes[row.id]
	switch {
	case pressed.rows(1) != 0:
		row = o.rows[min(max(at+pressed.rows(d.room().height-3), 0), len(o.rows)-1)]
	case key.Matches(pressed, keys.fold) || across > 0 && row.folded || across < 0 && !row.folded && n.FirstChild != 0:
		if d.tree.unfolded == nil {
			d.tree.unfolded = map[treelog.ID]bool{}
		}
		d.tree.unfolded[row.id] = row.folded
	case across < 0:
		row.id = n.Parent
	case across > 0 && n.FirstChild != 0:
		row.id = n.FirstChild
	case across == 0:
		return false
	}
	d.tree.moved, d.tree.chosen = true, row.id
	return true
}
