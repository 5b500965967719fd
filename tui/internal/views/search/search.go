// Package search is the first view: the whole solve at a glance.
package search

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/pool"
)

// A View is the Search view.
type View struct {
	state *view.State
	front *pool.Front
	noted timeseries.Curve // bounds
}

// New returns the view.
func New(state *view.State) *View { return &View{state: state, front: pool.NewFront(state)} }

// Name implements [view.View].
func (*View) Name() string { return "Search" }

// Begin implements [view.Beginner].
func (v *View) Begin(*view.Outcome) { *v = *New(v.state) }

// Observe implements [view.Observer].
func (v *View) Observe() { v.noted.NoteBound(v.state.Now) }

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch { return v.front.Fetch() }

// minChartRows is the fewest rows in which a chart with axes is worth drawing.
const minChartRows = 7

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	const minTop, minBottom, roomy = 8, 5, 30
	now, history := v.state.Now, timeseries.HistoryOf(v.state.Now)
	if workers := v.state.Source.Roster(); workers != nil {
		v.drawWithMachines(c, workers, history)
		return
	}
	threadRows := kit.Clamp(len(now.Threads), 1, min(c.Height-minTop-minBottom-kit.PanelRows, c.Height/3))
	if c.Height >= roomy {
		threadRows++ // for their heading
	}
	rest, figures := c.Height-threadRows-kit.PanelRows, progressRows(v.state)
	// The top is as tall as the figures, or else tall enough for a chart below them.
	topRows := min(figures+1, rest-max(minBottom, rest*2/5))
	showsRate := rest >= figures+2*minChartRows
	if showsRate {
		topRows = max(figures+minChartRows, rest*3/5)
	}
	top, below := c.SplitTop(topRows)
	threads, bottom := below.SplitTop(threadRows + kit.PanelRows)

	bounds, progress := top.SplitRight(kit.Clamp(c.Width*2/5, 38, 64))
	incumbents, lower := timeseries.Curves(now, v.noted)
	drawBounds(bounds, v.state, incumbents, lower)
	if showsRate {
		var rate kit.Canvas
		progress, rate = progress.SplitTop(figures)
		drawRate(rate, v.state, history)
	}
	drawProgress(progress, v.state, history, !showsRate)
	drawThreads(threads, v.state, history)
	v.drawBottom(bottom)
}

// drawWithMachines gives the other machines the room of the bottom row, unless there is room for both.
func (v *View) drawWithMachines(c kit.Canvas, workers *roster.Roster, history timeseries.History) {
	const roomForBottom = 8
	top, rest := c.SplitTop(min(progressRows(v.state)+1, c.Height/2))
	bounds, progress := top.SplitRight(kit.Clamp(c.Width*2/5, 38, 64))
	incumbents, lower := timeseries.Curves(v.state.Now, v.noted)
	drawBounds(bounds, v.state, incumbents, lower)
	drawProgress(progress, v.state, history, true)
	threads, rest := rest.SplitTop(kit.PanelRows + kit.Clamp(len(v.state.Now.Threads), 1, rest.Height/4))
	drawThreads(threads, v.state, history)
	if rows := machinesRows(workers) + 1; rest.Height >= rows+roomForBottom {
		var bottom kit.Canvas
		rest, bottom = rest.SplitTop(rows)
		v.drawBottom(bottom)
	}
	drawMachines(rest, v.state, workers)
}

func (v *View) drawBottom(c kit.Canvas) {
	now := v.state.Now
	if now.StoppedBy == engine.Finished { // no node is open, so the pool gives up its room
		pruned, events := c.SplitLeft(c.Width / 2)
		drawPruned(pruned, v.state)
		drawEvents(events, v.state)
		return
	}
	c, events := c.SplitRight(max(25, c.Width*3/10))
	drawEvents(events, v.state)
	front, pruned := c.SplitRight(max(25, c.Width*3/7))
	if rows := prunedRows(now); pruned.Height >= rows+minChartRows && pool.InUse(now) && working(v.state) == nil {
		var depths kit.Canvas
		pruned, depths = pruned.SplitTop(rows)
		pool.DrawDepths(depths, v.state)
	}
	drawPruned(pruned, v.state)
	if !pool.InUse(now) && now.TreeNodes > 0 && v.state.Subsearch() == nil && front.Height >= minChartRows {
		pool.DrawDepths(front, v.state)
		front.Footnote(kit.Muted.Textf("no pool under %s", now.Settings.Strategy))
		return
	}
	v.front.Draw(front)
}

// Press implements [view.Component]. The arrow keys are left for the settings.
func (*View) Press(view.Key) bool { return false }

// Keys implements [view.Component].
func (v *View) Keys() []view.Binding {
	return append(v.state.TurnKeys(),
		view.LeftRight.Meaning("", "pick a setting"), view.UpDown.Meaning("", "change it"))
}

// SteeringKeys implements [view.Steerer].
func (*View) SteeringKeys() []view.Binding {
	return []view.Binding{view.LeftRight.Binding, view.UpDown.Binding}
}

// Terms implements [view.Component].
func (v *View) Terms() []view.Term {
	terms := []view.Term{
		{Word: "▲", Meaning: "On the time axis: here a setting was changed."},
		{Word: "left", Meaning: "The time left, from an estimate of the search's size; the bar is the fraction done. " +
			"\"At least\" means that no end is in sight. No proof is in reach if the rest would take over a year."},
		{Word: "rate", Meaning: "The nodes expanded per second."},
		{Word: "busy", Meaning: "The fraction of its time in which a thread was not waiting."},
		{Word: "searching", Meaning: "The thread is expanding nodes, of the main tree or of a subsearch."},
		{Word: "pricing", Meaning: "It is adjusting the multipliers, or finding the columns, that a bound depends on."},
		{Word: "waiting", Meaning: "For work: it has no open node. For a lock: another thread is using the pool."},
	}
	if v.state.Source.Roster() != nil {
		terms = append(terms, view.Term{Word: "loan", Meaning: "Some open nodes that another machine searches. " +
			"They count in the bound until it reports that they are done."})
	}
	if v.state.Baseline() != nil {
		terms = append(terms, view.Term{Word: "start", Meaning: "Your own schedule, from which the search began."})
	}
	now := v.state.Now
	for _, rule := range now.Rules {
		prunes := rule.Kind == engine.Bound || rule.Kind == engine.Dominance || rule.Kind == engine.ExactSearch
		if rule.Name != "incumbent" && (rule.Pruned > 0 || rule.Enabled && (prunes || rule.Name == now.FoundBy)) {
			terms = append(terms, view.Term{Word: rule.Name, Meaning: rule.Summary})
		}
	}
	return terms
}
