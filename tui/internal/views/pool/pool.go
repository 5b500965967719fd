// Package pool is the view of the open nodes, in which the user may pick the next to expand.
package pool

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var expandKey = view.Enter.Meaning("expand", "when paused, expand it")

// A View is the Pool view. It lists the pool, or while that costs nothing, every open node.
type View struct {
	state   *view.State
	shell   view.Shell
	listing *listing
	all     *openNodes // nil unless every open node is listed
	sample  *sample    // nil unless one is listed in place of the pool
	sampler sampler
	chosen  int // by rank
	first   int // the rank at the top of the list, as last drawn
	entries []engine.PoolEntry
	list    kit.Canvas // the rows of those entries
	pitch   int        // the rows of each
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View { return &View{state: state, shell: shell} }

// Name implements [view.View].
func (*View) Name() string { return "Pool" }

// Begin implements [view.Beginner].
func (v *View) Begin(*view.Outcome) { *v = View{state: v.state, shell: v.shell, listing: new(listing)} }

// page stays full as the list shrinks under it.
func (v *View) page() page {
	rows := v.state.Room.Inside().Height - 1 - pathRows(v.state.Room.Height)
	return page{kit.Scroll(v.chosen, v.count(), rows), rows}
}

func (v *View) count() int {
	if v.sample != nil {
		return len(v.sample.entries)
	}
	if v.all != nil {
		return len(v.all.nodes)
	}
	return min(v.state.Now.Pool.Size, v.state.Source.MaxPoolEntries())
}

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch {
	last, fetchPage := v.all, v.listing.fetch(v.page())
	return func(source view.Source, now *engine.Snapshot) func() {
		if all := listAll(source, now, last); all != nil {
			return func() { v.all = all }
		}
		store := fetchPage(source, now)
		return func() {
			v.all = nil
			store()
		}
	}
}

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	now := v.state.Now
	v.sample = v.sampler.ofSubsearch(v.state)
	inSubsearch := v.sample != nil
	if !inSubsearch && (v.count() == 0 || v.all == nil && !InUse(now)) {
		v.sample = stackSample(now)
	}
	v.chosen, v.entries = kit.Clamp(v.chosen, 0, v.count()-1), nil
	switch {
	case inSubsearch && v.count() == 0:
		v.sample.explainEmpty(c)
	case inSubsearch:
		v.drawSample(c, "Sample by depth", v.sample.byDepth())
	case now.StoppedBy == engine.Finished || v.count() == 0 && now.TreeNodes == 0:
		c.Panel("Pool").Explain(whyEmpty(v.state))
	case v.sample != nil:
		v.drawSample(drawStacks(c, v.state), "Open nodes by depth", now.OpenByDepth)
	default:
		v.drawPool(c)
	}
}

func (v *View) drawPool(c kit.Canvas) {
	now := v.state.Now
	list, side := c.SplitRight(c.Width * 2 / 5)
	bounds, depths := side.SplitTop(side.Height / 2)
	DrawDepths(depths, v.state)
	if v.all == nil {
		v.first, v.entries = v.listing.page.offset, v.listing.entries
		title := "Pool"
		if v.count() < now.Pool.Size {
			title += ": the best " + format.Int(v.count())
		}
		v.drawList(list, title, occupancy(now.Pool)...)
		drawBounds(bounds, v.state, "Pool by bound", now.Pool.Bounds, now.Pool.Size)
		return
	}
	v.first, v.entries = v.page().offset, v.all.entries(v.page())
	all := kit.Muted.Text(format.Int(v.count()))
	v.drawList(list, "Open nodes", kit.Concat(all, kit.Muted.Text(", in the pool and on stacks")), all)
	drawBounds(bounds, v.state, "Open nodes by bound", v.all.sample, v.count())
}

func (v *View) drawSample(c kit.Canvas, depthTitle string, byDepth []int) {
	const rowsForBoth = 16
	list, depths := c.SplitRight(c.Width * 2 / 5)
	if v.count() > 0 && depths.Height >= rowsForBoth {
		var bounds kit.Canvas
		bounds, depths = depths.SplitTop(depths.Height / 2)
		drawBounds(bounds, v.state, "Sample by bound", v.sample.bounds(), v.count())
	}
	drawDepths(depths, depthTitle, byDepth)
	if v.count() == 0 {
		v.sample.explainEmpty(list)
		return
	}
	rows := max(1, list.Inside().Height-1-pathRows(list.Height))
	v.first = kit.Scroll(v.chosen, v.count(), rows)
	v.entries = v.sample.entries[v.first:min(v.first+rows, v.count())]
	v.drawList(list, v.sample.title, v.sample.notes()...)
}

// drawList has the chosen node's whole path below the list, which may show only its end.
func (v *View) drawList(c kit.Canvas, title string, notes ...kit.Line) {
	c, whole := c.SplitBottom(pathRows(c.Height))
	inner := c.Panel(title, notes...)
	explainMarks(c, v.state, v.entries)
	_, v.list = inner.SplitTop(1)
	ranks, inner := inner.SplitLeft(max(len("rank"), len(format.Int(v.first+len(v.entries)))) + 4)
	ranks.WriteRight(0, kit.Muted.Text("rank  "))
	table, pitch := entryTable(v.state, v.entries, inner.Size)
	v.pitch = pitch
	path := whole.Panel("Chosen node")
	for i, entry := range v.entries {
		ranks.WriteRight(i*pitch+1, kit.Muted.Text(format.Int(v.first+i+1)+"  "))
		if v.first+i == v.chosen {
			ranks.Write(0, i*pitch+1, kit.Cursor(true))
			for _, row := range table.Rows[i*pitch:][:pitch] {
				row[2] = kit.Selected.Text(row[2].String())
			}
			drawChosen(path, v.state, entry)
		}
	}
	table.Draw(inner)
}

// pathRows is the height of the chosen node's panel, in a view of that height.
func pathRows(height int) int { return kit.PanelRows + kit.Clamp(height/8, 2, 6) }

func drawChosen(c kit.Canvas, state *view.State, entry engine.PoolEntry) {
	entry.Bound = provedBound(state, entry.Bound)
	path, _ := c.SplitBottom(1)
	lines := pathLines(state, entry.Path, path.Size)
	path.Lines(lines...)
	last := c.Row(min(len(lines), path.Height))
	switch incumbent := state.Now.Objective; {
	case incumbent == engine.Infinity:
		last.Write(0, 0, kit.Muted.Text("there is no incumbent to prune it"))
	case entry.Bound >= incumbent:
		last.Write(0, 0, kit.Pruned.Text("it cannot beat the incumbent"))
	default:
		gain := state.Objective.Amount(incumbent - entry.Bound)
		last.Write(0, 0, kit.FirstFitting(last.Width,
			kit.Muted.Textf("nothing below it beats %s, so it gains at most %s on the incumbent",
				state.Objective.Show(entry.Bound), gain),
			kit.Muted.Text("may beat the incumbent by up to "+gain)))
	}
}

// drawStacks replaces an empty pool: the open nodes hang off the threads' paths. It returns the room
// that it leaves.
func drawStacks(c kit.Canvas, state *view.State) kit.Canvas {
	const frame = 2 + kit.PanelRows // the reason and the heading
	threads := state.Now.Threads
	top, rest := c.SplitTop(min(len(threads)+frame, c.Height/3))
	inner := top.Panel("Pool", kit.Setting.Text(state.Advice("pause to list every open node")))
	table := kit.Table{Columns: []kit.Column{
		{Title: "thread", Right: true}, {Title: "depth", Right: true}, {Title: "path to the top of its stack"},
	}}
	for id, thread := range threads[:min(len(threads), inner.Height)] {
		depth, path := kit.Line(nil), kit.Muted.Text(thread.Use.String())
		if thread.Path != nil {
			depth = kit.Muted.Text(format.Int(len(thread.Path)))
			path = kit.Plain.Text(state.PathEnd(thread.Path, inner.Width-len("thread  depth  ")))
		}
		table.Add(kit.Strong.Text(format.Int(id+1)), depth, path)
	}
	table.Draw(inner.Lines(kit.Plain.Text(whyEmpty(state))))
	return rest
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	if key.Is(expandKey) {
		if v.state.Subsearch() != nil && !v.state.Ended() {
			v.shell.Notify(kit.Warning.Text("A subsearch picks its own nodes: n steps it, t shows the tree's."))
		} else if index := v.chosen - v.first; index >= 0 && index < len(v.entries) {
			v.shell.Expand(v.entries[index].Path)
		} else if !v.state.Settings.Paused {
			v.shell.Expand(nil) // it says why there is no node to choose
		}
		return true
	}
	rows := key.Rows(v.list.Height)
	v.chosen = kit.Clamp(v.chosen+rows, 0, v.count()-1)
	return rows != 0
}

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) {
	if _, y, inside := v.list.Locate(at); inside && y < len(v.entries)*v.pitch {
		v.chosen = v.first + y/v.pitch
	}
}

// Keys implements [view.Component].
func (v *View) Keys() []view.Binding {
	if v.state.Now.StoppedBy == engine.Finished {
		return nil // there is no node to choose
	}
	keys := append(v.state.TurnKeys(), view.UpDown.Meaning("choose", "choose a node"))
	if v.state.Subsearch() == nil {
		keys = append(keys, expandKey)
	}
	return append(keys, view.Page.Meaning("", view.Page.Does), view.Ends.Meaning("", view.Ends.Does))
}

// SteeringKeys implements [view.Steerer].
func (*View) SteeringKeys() []view.Binding { return []view.Binding{expandKey} }

// Terms implements [view.Component].
func (*View) Terms() []view.Term {
	return []view.Term{
		{Word: "rank", Meaning: "A node's place in the order of bounds; the first has the best bound."},
		{Word: "sample", Meaning: "A subsearch or a busy thread lists only some of its open nodes."},
		{Word: "equal bounds", Meaning: "A node with a weaker bound than the whole problem's shows the problem's."},
		{Word: "…", Meaning: "The beginning of a long path is left out."},
	}
}
