package search

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/searchtext"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// drawBounds plots the incumbent and the bound against time.
func drawBounds(c kit.Canvas, state *view.State, history view.History) {
	now := state.Now
	key := kit.Join(2, kit.Keyed(kit.Incumbent.Glyph("─"), "incumbent"), kit.Keyed(kit.Bound.Glyph("─"), "bound"))
	switch {
	case now.Bound == engine.Infinity:
		c.Panel("Bounds").Explain("There is no " + state.Solution() + ", so there is nothing to bound.")
		return
	case now.Objective == engine.Infinity && now.Bound == 0:
		c.Panel("Bounds").Explain("There is no incumbent and no bound yet. Here they will close in on each other.")
		return
	}
	// Where there is room each curve has its name at its end, and otherwise a key.
	free := 0
	if c.Width >= 60 {
		free, key = len(" incumbent"), nil
	}
	inner := c.Panel("Bounds", key)
	incumbents, bounds := curves(now, history)
	low, high := boundsRange(state, incumbents, bounds)
	y := state.ValueAxis(low, high, inner.Height-kit.AxisRows)
	plot := inner.Plot(kit.TimeAxis(now.Elapsed, inner.Width-y.Margin()-free), y, free)
	draw := func(style kit.Style, steps curve) (row int, drawn bool) {
		_, row, drawn = plot.Curve(style, func(at float64) (float64, bool) {
			value := steps.at(time.Duration(math.Ceil(at)))
			return state.Value(value), value != engine.Infinity && plot.Y.Holds(state.Value(value))
		})
		return row, drawn
	}
	boundRow, hasBound := draw(kit.Bound, bounds)
	bestRow, hasBest := draw(kit.Incumbent, incumbents)
	drawStart(plot, state)
	if hasBest && hasBound && bestRow == boundRow {
		upper := min(bestRow, plot.Area.Height-2)
		bestRow, boundRow = upper, upper+1
		if state.Objective.Scale.Maximise {
			bestRow, boundRow = boundRow, bestRow
		}
	}
	_, names := inner.SplitRight(free)
	if hasBound {
		names.Write(1, boundRow, kit.Bound.Text("bound"))
	}
	if hasBest {
		names.Write(1, bestRow, kit.Incumbent.Text("incumbent"))
	}
	_, axis := inner.Sub(0, plot.Area.Height, inner.Width-free, 1).SplitRight(plot.Area.Width)
	markChanges(axis, plot, state)
}

// A curve is a value that changes in steps, in order of time.
type curve []step

type step struct {
	at    time.Duration
	value int64
}

// at is [engine.Infinity] before the first step.
func (c curve) at(at time.Duration) int64 {
	if later := sort.Search(len(c), func(i int) bool { return c[i].at > at }); later > 0 {
		return c[later-1].value
	}
	return engine.Infinity
}

// curves takes the incumbents from the events too, since many come between two samples.
func curves(now *engine.Snapshot, history view.History) (incumbents, bounds curve) {
	for _, s := range history {
		if s.Objective != engine.Infinity {
			incumbents = append(incumbents, step{s.At, s.Objective})
		}
		if s.Bound > 0 || s.Objective == 0 { // at first a bound of 0 only means that there is none
			bounds = append(bounds, step{s.At, s.Bound})
		}
	}
	for _, event := range now.Events {
		if event.Kind == engine.NewBest {
			incumbents = append(incumbents, step{event.At, event.Value})
		}
	}
	slices.SortFunc(incumbents, func(a, b step) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(b.value, a.value))
	})
	return incumbents, bounds
}

// boundsRange leaves out the first moments, whose crude values would flatten the rest. It
// begins as early as it can without growing to many times the range of the last four fifths.
func boundsRange(state *view.State, incumbents, bounds curve) (low, high int64) {
	const mostGrowth = 4
	since := func(from time.Duration) (low, high int64) {
		low, high = engine.Infinity, 0
		for _, steps := range []curve{incumbents, bounds} {
			for i, s := range steps {
				if i == len(steps)-1 || steps[i+1].at > from {
					low, high = min(low, s.value), max(high, s.value)
				}
			}
		}
		return low, high
	}
	low, high = since(state.Now.Elapsed / 5)
	settled := high - low
	for _, from := range []time.Duration{state.Now.Elapsed / 10, state.Now.Elapsed / 30} {
		if lower, higher := since(from); (higher-lower)/mostGrowth <= settled {
			low, high = lower, higher
		}
	}
	if low == high { // the whole solve was in the first moments
		low, high = since(-1)
	}
	if baseline := state.Baseline(); baseline != nil {
		high = max(high, baseline.Objective)
	}
	return low, high
}

// drawStart rules a line across the plot at the cost of the user's own schedule, behind the curves.
func drawStart(plot kit.Plot, state *view.State) {
	baseline := state.Baseline()
	if baseline == nil {
		return
	}
	row := plot.Area.Row(plot.Row(state.Value(baseline.Objective)))
	for x := range row.Width {
		if row.At(x, 0).Text == " " {
			row.Set(x, 0, kit.Setting.Glyph("╌"))
		}
	}
	row.WriteCentred(0, kit.Setting.Text("╌ start "+state.Objective.Show(baseline.Objective)+" ╌"))
}

// markChanges marks each change of a setting on the time axis, with its words where there is room.
func markChanges(axis kit.Canvas, plot kit.Plot, state *view.State) {
	free := axis.Width // the first cell that a later mark has taken
	for _, event := range slices.Backward(state.Now.Events) {
		event.Before.Paused = event.After.Paused
		if event.Kind != engine.SettingsChanged || event.Before == event.After {
			continue
		}
		x := plot.Column(float64(event.At))
		words := searchtext.Event(event, state.Objective)
		mark := kit.Setting.Text("▲ " + words + " ")
		if mark.Width() > free-x && free == axis.Width && mark.Width() <= x {
			mark = kit.Setting.Text(" " + words + " ▲") // the latest has its words on either side
			x -= mark.Width() - 1
		}
		axis.Write(x, 0, kit.FirstFitting(free-x, mark, kit.Setting.Text("▲")))
		free = min(free, x)
	}
}

// drawRate plots the nodes a second against time.
func drawRate(c kit.Canvas, state *view.State, history view.History) {
	inner := c.Panel("Nodes a second")
	if history.Now().Nodes == 0 {
		why := "No node has been expanded yet: heuristics and the root's bounds come first."
		if state.Now.StoppedBy == engine.Finished {
			why = "The root's bound settled it, so no node was expanded."
		}
		inner.Explain(why)
		return
	}
	highest := slices.Max(rates(history, max(inner.Width-8, 1)))
	plot := inner.Plot(kit.TimeAxis(history.Now().At, inner.Width-8),
		kit.CountAxis(highest, inner.Height-kit.AxisRows), 0)
	for x, rate := range rates(history, plot.Area.Width) {
		plot.Bar(x, 1, rate, kit.Nodes)
	}
}

// rates divides the history into that many equal stretches.
func rates(history view.History, count int) []float64 {
	rates := make([]float64, max(count, 0))
	for i := range rates {
		rates[i] = history.Rate(history.Share(i, count), history.Share(i+1, count))
	}
	return rates
}
