// Package pool is the view of the open nodes, in which the user may pick the next to expand.
package pool

import (
	"errors"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var expandKey = view.Enter.Meaning("expand", "when paused, expand it")

// A View is the Pool view.
type View struct {
	state   *view.State
	shell   view.Shell
	listing *listing
	chosen  int        // by rank
	list    kit.Canvas // the rows of the entries, as last drawn
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View { return &View{state: state, shell: shell} }

// Name implements [view.View].
func (*View) Name() string { return "Pool" }

// Begin implements [view.Beginner].
func (v *View) Begin(*view.Outcome) { v.listing, v.chosen = new(listing), 0 }

// Fetch implements [view.Fetcher]. The page stays full as the pool shrinks under it.
func (v *View) Fetch() view.Fetch {
	rows := v.state.Room.Inside().Height - 1
	return v.listing.fetch(page{kit.Scroll(v.chosen, v.state.Now.Pool.Size, rows), rows})
}

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	now := v.state.Now
	if now.Open == 0 || now.Pool.Size == 0 {
		c.Panel("Pool").Explain(whyEmpty(v.state))
		return
	}
	list, side := c.SplitRight(max(34, c.Width*2/5))
	v.drawList(list)
	bounds, depths := side.SplitTop(side.Height / 2)
	drawBounds(bounds, v.state)
	DrawDepths(depths, v.state)
}

func (v *View) drawList(c kit.Canvas) {
	v.chosen = kit.Clamp(v.chosen, 0, v.state.Now.Pool.Size-1)
	inner := c.Panel("Pool, best bound first", occupancy(v.state.Now.Pool)...)
	table := kit.Table{Columns: slices.Concat([]kit.Column{{Title: "rank", Right: true}}, entryColumns)}
	marks, inner := inner.SplitLeft(2)
	for i, entry := range v.listing.entries {
		rank := v.listing.page.offset + i
		style := kit.Muted
		if rank == v.chosen {
			style = kit.Selected
		}
		marks.Write(0, i+1, kit.Cursor(rank == v.chosen))
		cells := entryCells(v.state, entry, inner.Width)
		table.Add(slices.Concat([]kit.Line{style.Text(format.Int(rank + 1))}, cells)...)
	}
	table.Draw(inner)
	_, v.list = inner.SplitTop(1)
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	if key.Is(expandKey) {
		v.expand()
		return true
	}
	rows := key.Rows(v.list.Height)
	v.chosen = kit.Clamp(v.chosen+rows, 0, v.state.Now.Pool.Size-1)
	return rows != 0
}

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) {
	if _, y, inside := v.list.Locate(at); inside && y < len(v.listing.entries) {
		v.chosen = v.listing.page.offset + y
	}
}

func (v *View) expand() {
	index := v.chosen - v.listing.page.offset
	switch {
	case v.state.Ended():
		v.shell.Notify(kit.Warning.Text("The search has ended. Press r to solve again."))
		return
	case !v.state.Settings.Paused:
		v.shell.Notify(kit.Warning.Text("Press space to pause, and then enter expands the chosen node."))
		return
	case index < 0 || index >= len(v.listing.entries):
		return
	}
	search, path := v.state.Run.Search, v.listing.entries[index].Path
	words := v.state.Path(path, v.state.Room.Width)
	v.shell.Background(func() func() {
		err := search.StepAt(path)
		return func() {
			v.shell.Refresh()
			switch {
			case errors.Is(err, engine.ErrNotOpen):
				v.shell.Notify(kit.Warning.Text("That node is no longer open: nothing below it beats the incumbent."))
			case err != nil:
				v.shell.Notify(kit.Warning.Text(err.Error()))
			default:
				v.shell.Notify(kit.Nodes.Text("expanded " + words))
			}
		}
	})
}

// Keys implements [view.Component].
func (*View) Keys() []view.Binding {
	return []view.Binding{
		view.UpDown.Meaning("choose", "choose a node"), expandKey,
		view.Page.Meaning("", view.Page.Does), view.Ends.Meaning("", view.Ends.Does),
	}
}

// Terms implements [view.Component].
func (*View) Terms() []view.Term {
	return []view.Term{{Word: "rank", Meaning: "A node's place in the order of bounds; the first promises the most."}}
}
