package tui

import (
	"slices"
	"strings"
	"time"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

const blankBraille = 0x2800

// A chart plots the best objective and the bound against time, in braille dots.
type chart struct {
	history   history
	until     time.Duration // the right edge
	plot      size
	low, high int64
	places    format.Places
}

func (d *dashboard) chartPanel(room size) []string {
	const labelWidth = len(" bound")
	inner, c := room.inside(), chart{history: d.frame.history(), until: d.frame.Elapsed, places: d.places()}
	if d.frame.Bound == engine.Infinity {
		return panel(room, "Bounds", "", []string{muted.Render("There is no schedule.")})
	}
	c.chooseRange()
	ticks := c.ticks(inner.height - 1)
	margin := widest(ticks)
	c.plot = size{inner.width - margin - 2 - labelWidth, inner.height - 1}
	best := c.trace(func(s engine.Sample) int64 { return s.Objective })
	bound := c.trace(func(s engine.Sample) int64 { return s.Bound })
	labels := c.labels()
	var lines []string
	for row, tick := range ticks {
		axis := " │"
		if tick != "" {
			axis = " ┤"
		}
		lines = append(lines, muted.Render(alignRight(tick, margin))+frameInk.Render(axis)+overlay(best[row], bound[row])+" "+labels[row])
	}
	axis, latest := c.timeAxis(d.frame.Events)
	lines = append(lines, strings.Repeat(" ", margin+1)+axis+" "+muted.Render(format.Duration(d.frame.Elapsed)))
	return panel(room, "Bounds", latest, lines)
}

// chooseRange leaves out the first moments, whose crude values would flatten the rest.
func (c *chart) chooseRange() {
	from := c.history.share(1, 30)
	c.low, c.high = c.history.now().Bound, c.history.now().Bound
	for _, s := range c.history {
		if s.At < from {
			continue
		}
		if s.Bound > 0 {
			c.low = min(c.low, s.Bound)
		}
		if s.Objective != engine.Infinity {
			c.high = max(c.high, s.Objective)
		}
	}
	c.high = max(c.high, c.low+1)
}

// ticks labels the top and the bottom, and some rows between when there are many.
func (c *chart) ticks(rows int) []string {
	ticks := make([]string, rows)
	for row := 4; row < rows-3 && c.high-c.low > int64(rows); row += 4 {
		ticks[row] = c.places.Show(c.high - int64(float64(c.high-c.low)*(4*float64(row)+1.5)/float64(4*rows-1)))
	}
	ticks[0], ticks[rows-1] = c.places.Show(c.high), c.places.Show(c.low)
	return ticks
}

// dot is a value's height in dots, from the top.
func (c *chart) dot(value int64) int {
	share := float64(c.high-min(max(value, c.low), c.high)) / float64(c.high-c.low)
	return int(share*float64(4*c.plot.height-1) + 0.5)
}

func (c *chart) trace(value func(engine.Sample) int64) [][]rune {
	grid := graph.NewBrailleGrid(c.plot.width, c.plot.height, 0, 1, 0, 1)
	columns, previous := 2*c.plot.width, -1
	for x := range columns {
		at := c.until * time.Duration(x) / time.Duration(columns)
		v := value(c.history.at(at + c.until/time.Duration(columns) + 1))
		if v == engine.Infinity || at > c.history.now().At {
			continue
		}
		y := c.dot(v)
		if previous < 0 {
			previous = y
		}
		for between := min(y, previous+1); between <= max(y, previous-1); between++ {
			grid.Set(canvas.Point{X: x, Y: between})
		}
		previous = y
	}
	return grid.BraillePatterns()
}

// overlay merges the two curves' dots. A cell that has both takes the best's ink.
func overlay(best, bound []rune) string {
	cells := make([]glyph, len(best))
	for i := range cells {
		switch dots := string(best[i] | bound[i] | blankBraille); {
		case best[i]&^blankBraille != 0:
			cells[i] = glyph{dots, &bestInk}
		case bound[i]&^blankBraille != 0:
			cells[i] = glyph{dots, &boundInk}
		default:
			cells[i] = absentGlyph
		}
	}
	return paint(cells)
}

// labels names each curve at its end, on rows of their own.
func (c *chart) labels() []string {
	labels, now := make([]string, c.plot.height), c.history.now()
	boundRow := c.dot(now.Bound) / 4
	if now.Objective != engine.Infinity {
		bestRow := min(c.dot(now.Objective)/4, c.plot.height-2)
		labels[bestRow], boundRow = bestInk.Render("best"), max(boundRow, bestRow+1)
	}
	labels[boundRow] = boundInk.Render("bound")
	return labels
}

// timeAxis marks each change of a setting, with its words where there is room.
// It also returns the latest change, for the panel's border.
func (c *chart) timeAxis(events []engine.Event) (axis, latest string) {
	cells := slices.Repeat([]glyph{{"─", &frameInk}}, c.plot.width)
	write := func(at int, text string, ink *lipgloss.Style) {
		for i, r := range []rune(text) {
			cells[at+i] = glyph{string(r), ink}
		}
	}
	free := c.plot.width // the first cell that a later mark has taken
	for _, event := range slices.Backward(events) {
		if event.Before.Paused = event.After.Paused; event.Kind != engine.SettingsChanged || event.Before == event.After {
			continue
		}
		at := min(int(float64(event.At)/float64(c.history.now().At+1)*float64(c.plot.width)), c.plot.width-1)
		mark := "▲ " + format.Event(event, c.places) + " "
		if latest == "" {
			latest = markInk.Render(strings.TrimSpace(mark))
		}
		if at+ansi.StringWidth(mark) > free {
			mark = "▲"
		}
		write(at, mark, &markInk)
		free = at
	}
	return frameInk.Render("└") + paint(cells), latest
}
