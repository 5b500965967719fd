package search

import (
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/searchtext"
	"github.com/fathom/fathom/internal/format"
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
	low, high := boundsRange(state, history)
	plot := inner.Plot(kit.TimeAxis(now.Elapsed, inner.Width-8-free),
		state.ValueAxis(low, high, inner.Height-kit.AxisRows), free)
	drawStart(plot, state)
	curve := func(style kit.Style, of func(engine.Sample) int64) (row int, drawn bool) {
		_, row, drawn = plot.Curve(style, func(at float64) (float64, bool) {
			value := of(history.At(time.Duration(at)))
			return state.Value(value), value >= low && value <= high
		})
		return row, drawn
	}
	boundRow, _ := curve(kit.Bound, func(s engine.Sample) int64 { return s.Bound })
	bestRow, hasBest := curve(kit.Incumbent, func(s engine.Sample) int64 { return s.Objective })
	if hasBest && bestRow == boundRow {
		upper := min(bestRow, plot.Area.Height-2)
		bestRow, boundRow = upper, upper+1
		if state.Objective.Scale.Maximise {
			bestRow, boundRow = boundRow, bestRow
		}
	}
	_, names := inner.SplitRight(free)
	names.Write(1, boundRow, kit.Bound.Text("bound"))
	if hasBest {
		names.Write(1, bestRow, kit.Incumbent.Text("incumbent"))
	}
	_, axis := inner.Sub(0, plot.Area.Height, inner.Width-free, 1).SplitRight(plot.Area.Width)
	markChanges(axis, plot, state)
}

// boundsRange leaves out the first moments, whose crude values would flatten the rest.
func boundsRange(state *view.State, history view.History) (low, high int64) {
	from := history.Share(1, 30)
	low, high = state.Now.Bound, state.Now.Bound
	for _, s := range history {
		if s.At >= from && s.Bound > 0 {
			low = min(low, s.Bound)
		}
		if s.At >= from && s.Objective != engine.Infinity {
			high = max(high, s.Objective)
		}
	}
	if baseline := state.Baseline(); baseline != nil {
		high = max(high, baseline.Objective)
	}
	return low, high
}

// drawStart rules a line across the plot at the cost of the user's own schedule.
func drawStart(plot kit.Plot, state *view.State) {
	if baseline := state.Baseline(); baseline != nil {
		row := plot.Area.Row(plot.Row(state.Value(baseline.Objective)))
		row.Fill(kit.Setting.Glyph("╌"))
		row.WriteRight(0, kit.Setting.Text(" start "+state.Objective.Show(baseline.Objective)+" "))
	}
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
		mark := kit.Setting.Text("▲ " + searchtext.Event(event, state.Objective) + " ")
		axis.Write(x, 0, kit.FirstFitting(free-x, mark, kit.Setting.Text("▲")))
		free = x
	}
}

// drawRate plots the nodes a second against time.
func drawRate(c kit.Canvas, history view.History) {
	inner := c.Panel("Nodes a second")
	if history.Now().Nodes == 0 {
		inner.Explain("No node has been expanded.")
		return
	}
	highest := slices.Max(rates(history, max(inner.Width-8, 1)))
	plot := inner.Plot(kit.TimeAxis(history.Now().At, inner.Width-8),
		kit.ValueAxis(0, highest, inner.Height-kit.AxisRows, format.Short), 0)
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
