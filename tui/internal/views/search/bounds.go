package search

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// drawBounds plots the incumbent and the bound against time.
func drawBounds(c kit.Canvas, state *view.State, incumbents, bounds timeseries.Curve) {
	now := state.Now
	upper, lower := kit.Incumbent.Text("incumbent"), kit.Bound.Text("bound")
	if state.Objective.Scale.Maximise {
		upper, lower = lower, upper
	}
	key := kit.Concat(upper, kit.Muted.Text(" over "), lower)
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
	c.Footnote(interpretation(state, c.Width-kit.PanelColumns))
	low, high := timeseries.Range(now.Elapsed, incumbents, bounds)
	if baseline := state.Baseline(); baseline != nil {
		high = max(high, baseline.Objective)
	}
	y := state.ValueAxis(low, high, inner.Height-kit.AxisRows)
	plot := inner.Plot(kit.TimeAxis(now.Elapsed, inner.Width-y.Margin()-free), y, free)
	draw := func(style kit.Style, steps timeseries.Curve) (row int, drawn bool) {
		_, row, drawn = plot.Curve(style, func(at float64) (float64, bool) {
			value := steps.At(time.Duration(math.Ceil(at)))
			return state.Value(value), value != engine.Infinity && plot.Y.Contains(state.Value(value))
		})
		return row, drawn
	}
	boundRow, hasBound := draw(kit.Bound, bounds)
	bestRow, hasBest := draw(kit.Incumbent, incumbents)
	drawStart(plot, state)
	_, names := inner.SplitRight(free)
	names, _ = names.SplitTop(plot.Area.Height)
	if hasBest && hasBound && bestRow == boundRow {
		names.Sub(1, min(bestRow, names.Height-2), free, 2).Lines(upper, lower)
	} else {
		nameCurve(names, boundRow, hasBound, kit.Bound.Text("bound"))
		nameCurve(names, bestRow, hasBest, kit.Incumbent.Text("incumbent"))
	}
	_, axis := inner.Sub(0, plot.Area.Height, inner.Width-free, 1).SplitRight(plot.Area.Width)
	markChanges(axis, plot, state)
}

// interpretation says what the two curves prove, for someone to whom they are new.
func interpretation(state *view.State, width int) kit.Line {
	now := state.Now
	best := kit.Incumbent.Text(state.Objective.Show(now.Objective))
	bound := kit.Bound.Text(state.Objective.Show(now.Bound))
	say := kit.Muted.Text
	switch {
	case now.Objective == engine.Infinity:
		return kit.Concat(say("nothing can beat "), bound)
	case now.Status() == engine.Optimal:
		proof := kit.Concat(say("nothing can beat "), best)
		return kit.FirstFitting(width, kit.Concat(say("the curves have met: "), proof), proof)
	}
	low, high := bound, best
	if state.Objective.Scale.Maximise {
		low, high = high, low
	}
	return kit.FirstFitting(width,
		kit.Concat(say("the optimum lies between "), low, say(" and "), high),
		kit.Concat(say("the optimum is "), low, say(" to "), high), nil)
}

func nameCurve(names kit.Canvas, row int, drawn bool, name kit.Line) {
	if drawn {
		names.Write(1, row, name)
	}
}

// drawStart draws a line across the plot at the cost of the user's own schedule, behind the curves.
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

// markChanges marks each change of a setting on the time axis, with its words where they cover no other mark.
func markChanges(axis kit.Canvas, plot kit.Plot, state *view.State) {
	words := map[int]string{} // of the latest change in each column
	for _, event := range state.Now.Events {
		event.Before.Paused = event.After.Paused
		if event.Kind == engine.SettingsChanged && event.Before != event.After {
			words[plot.Column(float64(event.At))] = searchtext.Event(state.Now, event, state.Objective)
		}
	}
	columns := slices.Sorted(maps.Keys(words))
	start := 0 // the first cell that the earlier marks have left free
	for i, x := range columns {
		end := axis.Width
		if i+1 < len(columns) {
			end = columns[i+1]
		}
		mark := kit.Setting.Text("▲ " + words[x] + " ")
		switch width := mark.Width(); {
		case x+width <= end:
		case end == axis.Width && x+1-width >= start: // the latest has its words on either side
			mark, x = kit.Setting.Text(" "+words[x]+" ▲"), x+1-width
		default:
			mark = kit.Setting.Text("▲")
		}
		axis.Write(x, 0, mark)
		start = x + mark.Width()
	}
}
