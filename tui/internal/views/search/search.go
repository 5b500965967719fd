// Package search is the first view: the whole solve at a glance.
package search

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/pool"
)

// A View is the Search view.
type View struct {
	state *view.State
	front *pool.Front
}

// New returns the view.
func New(state *view.State) *View { return &View{state: state, front: pool.NewFront(state)} }

// Name implements [view.View].
func (*View) Name() string { return "Search" }

// Begin implements [view.Beginner].
func (v *View) Begin(*view.Outcome) { v.front = pool.NewFront(v.state) }

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch { return v.front.Fetch() }

// leastChart is the fewest rows in which a chart with axes is worth drawing.
const leastChart = 8

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	const leastTop, leastBottom = 8, 5
	now, history := v.state.Now, view.HistoryOf(v.state.Now)
	threadRows := kit.Clamp(len(now.Threads), 1, min(c.Height-leastTop-leastBottom-kit.PanelRows, c.Height/3))
	if c.Height >= 30 {
		threadRows++ // for their heading, which is the time axis
	}
	rest := c.Height - threadRows - kit.PanelRows
	top, below := c.SplitTop(rest - max(leastBottom, rest*2/5))
	threads, bottom := below.SplitTop(threadRows + kit.PanelRows)

	bounds, side := top.SplitRight(kit.Clamp(c.Width*2/5, 38, 60))
	drawBounds(bounds, v.state, history)
	if rows := progressRows(v.state); side.Height >= rows+leastChart {
		var rate kit.Canvas
		side, rate = side.SplitTop(rows)
		drawRate(rate, history)
	}
	drawProgress(side, v.state, history)
	drawThreads(threads, v.state, history)
	v.drawBottom(bottom)
}

func (v *View) drawBottom(c kit.Canvas) {
	now := v.state.Now
	c, events := c.SplitRight(max(27, c.Width*3/10))
	drawEvents(events, v.state)
	front, pruned := c.SplitRight(max(26, c.Width*3/7))
	if rows := prunedRows(now); pruned.Height >= rows+leastChart && now.Pool.Size > 0 {
		var depths kit.Canvas
		pruned, depths = pruned.SplitTop(rows)
		pool.DrawDepths(depths, v.state)
	}
	drawPruned(pruned, v.state)
	const explanationRows = 4
	if now.Pool.Size == 0 && now.Open > 0 && front.Height >= explanationRows+leastChart {
		var depths kit.Canvas
		front, depths = front.SplitTop(explanationRows)
		pool.DrawDepths(depths, v.state)
	}
	v.front.Draw(front)
}

// Press implements [view.Component]. The arrow keys are left for the settings.
func (*View) Press(view.Key) bool { return false }

// Keys implements [view.Component].
func (*View) Keys() []view.Binding {
	return []view.Binding{view.LeftRight.Meaning("", "pick a setting"), view.UpDown.Meaning("", "change it")}
}

// Terms implements [view.Component].
func (v *View) Terms() []view.Term {
	terms := []view.Term{
		{Word: "▲", Meaning: "On the time axis: here a setting was changed."},
		{Word: "left", Meaning: "The time left, from an estimate of the tree's size; the bar is the share done."},
		{Word: "busy", Meaning: "The share of its time in which a thread was not waiting."},
		{Word: "searching", Meaning: "The thread is expanding nodes."},
		{Word: "pricing", Meaning: "It is adjusting the multipliers, or finding the columns, that a bound rests on."},
		{Word: "waiting", Meaning: "For work: it has no open node. For a lock: another thread is using the pool."},
	}
	if v.state.Baseline() != nil {
		terms = append(terms, view.Term{Word: "start", Meaning: "Your own schedule, from which the search began."})
	}
	now := v.state.Now
	for _, rule := range now.Rules {
		prunes := rule.Kind == engine.Bound || rule.Kind == engine.Dominance
		if rule.Name != "incumbent" && (rule.Pruned > 0 || rule.Enabled && (prunes || rule.Name == now.FoundBy)) {
			terms = append(terms, view.Term{Word: rule.Name, Meaning: rule.Summary})
		}
	}
	return terms
}
