package search

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// drawRate plots the nodes per second against time.
func drawRate(c kit.Canvas, state *view.State, history timeseries.History) {
	inner := c.Panel("Nodes per second")
	if history.Now().Nodes == 0 {
		why := "No node has been expanded yet: heuristics and the root's bounds come first."
		if state.Now.StoppedBy == engine.Finished {
			why = "The root's bound proved the result, so no node was expanded."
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

// rates returns the node rate in each of count equal intervals of the history.
func rates(history timeseries.History, count int) []float64 {
	rates := make([]float64, max(count, 0))
	for i := range rates {
		rates[i] = history.Rate(history.Fraction(i, count), history.Fraction(i+1, count))
	}
	return rates
}
