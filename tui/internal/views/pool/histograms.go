package pool

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// axisMargin is about the width of a vertical axis with its labels.
const axisMargin = 8

// A histogram counts nodes in buckets of a round width.
type histogram struct {
	first, step int64 // the first bucket's least value, and each one's width
	counts      []float64
}

// newHistogram has at most so many buckets, which cover low to high.
func newHistogram(low, high int64, most int) histogram {
	step := int64(kit.RoundStep(float64(high-low+1) / float64(max(most-1, 1))))
	first := low - (low%step+step)%step
	return histogram{first, step, make([]float64, (high-first)/step+1)}
}

func (h histogram) add(value int64, count float64) { h.counts[(value-h.first)/h.step] += count }

// draw labels round buckets by their least value.
func (h histogram) draw(c kit.Canvas, label func(int64) string, style kit.Style) {
	const widestBar = 6
	y := kit.ValueAxis(0, slices.Max(h.counts), c.Height-kit.AxisRows, format.Short)
	cells := c.Width - y.Margin() - 1
	pitch := kit.Clamp(cells/len(h.counts), 1, widestBar)
	width, left := max(1, pitch-1), max(0, cells-pitch*len(h.counts))/2
	labelWidth := kit.Width(label(h.first+int64(len(h.counts))*h.step)) + 2
	every := int64(kit.RoundStep(float64(labelWidth)/float64(pitch))) * h.step
	x := kit.Axis{High: float64(cells)}
	for i := range h.counts {
		if value := h.first + int64(i)*h.step; value%every == 0 || len(h.counts) == 1 {
			x.Ticks = append(x.Ticks, kit.Tick{At: float64(left+i*pitch+(width-1)/2) + 0.5, Label: label(value)})
		}
	}
	plot := c.Plot(x, y, 0)
	for i, count := range h.counts {
		plot.Bar(left+i*pitch, width, count, style)
	}
}

// drawBounds divides the pool by bound. What the incumbent has made prunable is only counted.
func drawBounds(c kit.Canvas, state *view.State) {
	now, scale := state.Now, state.Objective.Scale
	var values []int64
	for _, bound := range now.Pool.Bounds {
		if bound < now.Objective {
			values = append(values, scale.Value(bound))
		}
	}
	var note kit.Line
	if share := view.PrunableShare(now); share > 0 {
		note = kit.Pruned.Text(format.Percent(share) + " prunable")
	}
	inner := c.Panel("Pool by bound", note)
	if len(values) == 0 {
		inner.Explain("The incumbent has reached the bound of every node in the pool.")
		return
	}
	h := newHistogram(slices.Min(values), slices.Max(values), inner.Width-axisMargin)
	for _, value := range values {
		h.add(value, float64(now.Pool.Size)/float64(len(now.Pool.Bounds)))
	}
	h.draw(inner, state.Objective.Amount, kit.Bound)
}

// DrawDepths divides all open nodes, in the pool or on a stack, by depth.
func DrawDepths(c kit.Canvas, state *view.State) {
	byDepth := state.Now.OpenByDepth
	inner := c.Panel("Open nodes by depth")
	first, last := view.OccupiedDepths(byDepth)
	if len(byDepth) == 0 || byDepth[first] == 0 {
		inner.Explain("No node is open.")
		return
	}
	h := newHistogram(0, int64(last), inner.Width-axisMargin)
	for depth := first; depth <= last; depth++ {
		h.add(int64(depth), float64(byDepth[depth]))
	}
	h.draw(inner, func(depth int64) string { return fmt.Sprint(depth) }, kit.Nodes)
}
