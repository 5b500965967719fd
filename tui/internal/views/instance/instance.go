// Package instance is the view of the problem itself: its statement, its table, its precedences and
// how its file was read. A cell can be changed, to see how the optimum moves. It knows no particular
// problem: an instance gives its data as a [models.Tabulated].
package instance

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	moveKeys = view.Bind("arrows", "move", "choose a cell", "up")
	sideKeys = view.BindPair("H L", "", "a page left or right", []string{"H"}, []string{"L"})
	editKey  = view.Bind("e", "edit", "edit it: what if?", "e", "enter")
	undoKey  = view.Bind("u", "undo", "undo all changes", "u")
	paneKey  = view.Bind("v", "next panel", "go to the next panel", "v")
)

// A View is the Instance view.
type View struct {
	state  *view.State
	shell  view.Shell
	whatIf *whatIf
	editor *editor // the latest, or nil

	// The panes are made when the view is first seen, so that an unseen one costs nothing.
	grid    *grid
	graph   *precedences // nil without arcs
	account *account
	front   int // the pane that has the arrow keys
	places  []placed

	chart   *gantt.Chart // of the incumbent
	charted int64        // its objective
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View {
	return &View{state: state, shell: shell, whatIf: &whatIf{state: state, shell: shell}}
}

// Name implements [view.View].
func (*View) Name() string { return "Instance" }

// WhatIf is the part that must receive keys and frames in every view.
func (v *View) WhatIf() view.Component { return v.whatIf }

// Begin implements [view.Beginner].
func (v *View) Begin(previous *view.Outcome) {
	original := v.whatIf.original
	v.whatIf.begin(previous)
	if v.editor != nil && v.whatIf.original != original {
		v.editor.close() // its cell is of another table
	}
	v.account, v.chart, v.places = &account{state: v.state}, nil, nil
}

// Observe implements [view.Observer]. Here the verdict has a panel, and needs no notice.
func (v *View) Observe() { v.whatIf.notified = v.whatIf.notified || v.state.Ended() }

func (v *View) panes() (panes []pane) {
	fresh := v.grid == nil || v.grid.sheet != v.whatIf.sheet()
	if fresh {
		v.grid, v.graph, v.front = newGrid(v.state, v.whatIf), nil, 0
		if graph := newPrecedences(v.grid); graph.arcs > 0 {
			v.graph = graph
		}
	}
	if v.grid.Rows > 0 {
		panes = append(panes, v.grid)
	}
	if v.graph != nil {
		panes = append(panes, v.graph)
	}
	if hasAccount(v.state) {
		panes = append(panes, v.account)
	}
	v.front = kit.Clamp(v.front, 0, len(panes)-1)
	return panes
}

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	panes := v.panes()
	c = v.drawChanges(v.drawStatement(c))
	if len(panes) == 0 {
		c.Panel("Table").Explain("This model gives no table of its data. With a Table method it would show here.")
		return
	}
	var spare kit.Canvas
	v.places, spare = arrange(c, panes, v.front, v.chartRows(c))
	for _, place := range v.places {
		place.draw(place.canvas)
		if len(panes) > 1 && place.pane == panes[v.front] {
			next := panes[view.Wrap(v.front+1, len(panes))]
			place.canvas.Footnote(kit.Concat(kit.Setting.Bolder().Text("v "), v.invitation(next)))
		}
	}
	if spare.Height > 0 {
		title := "Best schedule: " + v.state.Objective.Show(v.charted)
		if v.whatIf.isPending() {
			title += ", before this edit"
		}
		v.chart.Draw(spare.Panel(title, kit.Muted.Text(v.chart.Caption())), 0)
	}
}

func (v *View) invitation(next pane) kit.Line {
	count := len(warnings(v.state))
	switch {
	case next == v.grid:
		return kit.Muted.Text("the table")
	case next == v.graph:
		return kit.Muted.Text("the precedences")
	case count > 0:
		return kit.Warning.Text(models.Count(count, "warning"))
	}
	return kit.Muted.Text("how it was read")
}

// drawStatement gives each sentence a line where that costs no room, and returns the canvas below.
func (v *View) drawStatement(c kit.Canvas) kit.Canvas {
	instance, width := v.state.Run.Instance, c.Inside().Width
	problem := instance.Problem()
	statement := cmp.Or(problem.Statement, "Find the "+v.state.Solution()+" of "+problem.Title+".")
	var lines []kit.Line
	for sentence := range strings.SplitAfterSeq(statement, ". ") {
		lines = append(lines, kit.Plain.Wrap(strings.TrimSpace(sentence), width)...)
	}
	if c.Height < roomyHeight+len(lines) {
		lines = kit.Plain.Wrap(statement, width)
	}
	top, rest := c.SplitTop(min(len(lines)+kit.PanelRows, c.Height/2))
	size := kit.Muted.Text(instance.Size())
	top.Panel("The problem", kit.Muted.Text(problem.Title+"; "+instance.Size()), size).Lines(lines...)
	return rest
}

// drawChanges returns the canvas above them, or above the editor that takes their place.
func (v *View) drawChanges(c kit.Canvas) kit.Canvas {
	w := v.whatIf
	if v.editor != nil && !v.editor.closed {
		rest, _ := c.SplitBottom(editorRows)
		return rest
	}
	if len(w.changes) == 0 && !w.isPending() {
		return c
	}
	rest, own := c.SplitBottom(2 + kit.PanelRows)
	verdict, style := w.verdict()
	changes := cmp.Or(strings.Join(w.described(), "; "), "No changes.")
	own.Panel("What if", kit.Muted.Text(models.Count(len(w.changes), "change"))).
		Lines(kit.Plain.Text(changes), style.Text(verdict))
	return rest
}

// chartRows is the room for the incumbent's Gantt chart, or 0 if there is none to draw.
func (v *View) chartRows(c kit.Canvas) int {
	now, small := v.state.Now, v.grid.Rows < c.Height && v.state.Run.Instance.Machines() < c.Height
	if now.Objective == engine.Infinity || !v.state.Schedules() || !small || v.grid.Rows == 0 {
		return 0
	}
	if v.chart == nil || v.charted != now.Objective {
		v.chart, v.charted = v.state.Gantt(v.state.Run.Model.Schedule(now.Best)), now.Objective
	}
	return v.chart.Height(c.Inside().Width) + kit.PanelRows
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	panes := v.panes()
	switch {
	case len(panes) == 0:
		return false
	case key.Is(paneKey):
		v.front = view.Wrap(v.front+1, len(panes))
	case key.Is(editKey) && v.grid.Rows > 0:
		v.edit()
	case key.Is(undoKey):
		v.whatIf.undo()
	default:
		return panes[v.front].press(key)
	}
	return true
}

func (v *View) edit() {
	if why := v.whatIf.whyReadOnly(v.grid.chosen); why != nil {
		v.shell.Notify(kit.Warning.Text(why.Error()))
		return
	}
	v.front = 0
	v.editor = &editor{whatIf: v.whatIf, at: v.grid.chosen}
	v.shell.Open(v.editor)
}

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) {
	for _, place := range v.places {
		if place.click(at) {
			v.front = slices.Index(v.panes(), place.pane)
		}
	}
}

// Keys implements [view.Component].
func (v *View) Keys() (keys []view.Binding) {
	panes := v.panes()
	if len(panes) == 0 {
		return nil
	}
	keys = v.whatIf.Keys()
	if len(v.whatIf.changes) > 0 {
		keys = append(keys, undoKey)
	}
	if v.grid.Rows > 0 && v.whatIf.whyReadOnly(v.grid.chosen) == nil {
		keys = append(keys, editKey)
	}
	if len(panes) > 1 {
		keys = append(keys, paneKey)
	}
	return append(keys, moveKeys,
		view.Page.Meaning("", view.Page.Does), view.Ends.Meaning("", view.Ends.Does), sideKeys.Binding)
}

// SteeringKeys implements [view.Steerer].
func (*View) SteeringKeys() []view.Binding { return []view.Binding{editKey, undoKey} }

// Terms implements [view.Component].
func (v *View) Terms() []view.Term {
	terms := []view.Term{{Word: "*", Meaning: "A value that you have changed. The file stays as it is."}}
	if columns := v.whatIf.sheet().Columns; len(columns) > 0 && columns[0].Empty != "" {
		terms = append(terms, view.Term{Word: empty, Meaning: "No value: " + columns[0].Empty + "."})
	}
	if v.graph != nil {
		terms = append(terms, view.Term{
			Word:    "precedences",
			Meaning: "Which must come before which. Lines lead to the right, and do not join where they cross.",
		})
	}
	return terms
}
