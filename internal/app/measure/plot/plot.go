// Package plot draws charts as SVG: a [Figure] of measured values beside published ones, or a [Column]
// for a paper.
package plot

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/svg"
)

// A Figure is some panels under one heading. Its texts may hold any characters.
type Figure struct {
	Title, Subtitle, Note string
	Panels                []Panel
}

// A Panel is one chart. Its categories stand evenly along the x axis.
type Panel struct {
	Title, XLabel string
	Categories    []string
	Series        []Series
	Lines         bool // join the points, in place of bars
	Log           bool // the y axis goes by powers of ten
}

// A Series has a value for each category, or NaN. Published may be empty.
type Series struct {
	Name            string
	Ours, Published []float64
}

// The measures, in pixels.
const (
	panelWidth, panelHeight = 620, 400
	headingHeight           = 84
	areaLeft, areaTop       = 70, 62
	areaWidth, areaHeight   = 520, 270
	letterWidth             = 7
	panelsAcross            = 2
)

// colours are those of Okabe and Ito, which colour-blind readers can tell apart.
var colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}

func colour(series int) string { return colours[series%len(colours)] }

type canvas struct{ svg.Canvas[float64] }

// text truncates a text that is longer than the given number of letters.
func (c *canvas) text(x, y float64, attributes, text string, letters int) {
	c.Text(x, y, attributes, ansi.Truncate(format.Text(text), letters, "…"))
}

// SVG draws the figure.
func (f Figure) SVG() []byte {
	width := panelWidth * panelsAcross
	height := headingHeight + panelHeight*((len(f.Panels)+panelsAcross-1)/panelsAcross)
	var c canvas
	c.text(20, 30, `font-size="18" font-weight="bold"`, f.Title, width/11)
	c.text(20, 52, `fill="#555"`, f.Subtitle, width/letterWidth)
	if slices.ContainsFunc(f.Panels, Panel.hasPublished) {
		f.Note = "Solid: measured here. Hollow or dashed: the paper's. " + f.Note
	}
	c.text(20, 70, `fill="#555"`, f.Note, width/letterWidth)
	for i, panel := range f.Panels {
		left, top := i%panelsAcross*panelWidth, headingHeight+i/panelsAcross*panelHeight
		c.Translate(float64(left), float64(top), func() { panel.draw(&c) })
	}
	return c.Figure(width, height, `font-size="12"`)
}

func (p Panel) hasPublished() bool {
	return slices.ContainsFunc(p.Series, func(s Series) bool {
		return slices.ContainsFunc(s.Published, func(value float64) bool { return !math.IsNaN(value) })
	})
}

func (p Panel) draw(c *canvas) {
	c.text(20, 22, `font-size="14" font-weight="bold"`, p.Title, panelWidth/9)
	p.drawLegend(c)
	y := newAxis(p)
	for _, tick := range y.ticks() {
		c.Line(areaLeft, y.place(tick), areaLeft+areaWidth, y.place(tick), `stroke="#ddd"`)
		c.text(areaLeft-8, y.place(tick)+4, `text-anchor="end"`, tickLabel(tick), 9)
	}
	c.Line(areaLeft, areaTop+areaHeight, areaLeft+areaWidth, areaTop+areaHeight, `stroke="#555"`)
	p.drawCategories(c)
	for i, series := range p.Series {
		if p.Lines {
			p.drawLine(c, y, series.Published, colour(i), true)
			p.drawLine(c, y, series.Ours, colour(i), false)
		} else {
			p.drawBars(c, y, i)
		}
	}
}

func (p Panel) drawLegend(c *canvas) {
	x := float64(areaLeft)
	for i, series := range p.Series {
		c.Rect(x, 35, 10, 10, fmt.Sprintf(`fill="%s"`, colour(i)))
		c.text(x+14, 44, "", series.Name, 24)
		x += 28 + letterWidth*float64(min(24, ansi.StringWidth(series.Name)))
	}
}

// drawCategories slants the labels if they would touch, and thins them out if they still would.
func (p Panel) drawCategories(c *canvas) {
	const below, slantedLetters, slantedWidth = areaTop + areaHeight + 16, 10, 16
	slanted := false
	for _, name := range p.Categories {
		slanted = slanted || float64((letterWidth+2)*ansi.StringWidth(name)) > p.slot()
	}
	for i := 0; i < len(p.Categories); i += int(math.Ceil(slantedWidth / p.slot())) {
		if x := p.middle(i); slanted {
			turn := fmt.Sprintf(`text-anchor="end" transform="rotate(-40 %.1f %d)"`, x, below-4)
			c.text(x, below-2, turn, p.Categories[i], slantedLetters)
		} else {
			c.text(x, below, `text-anchor="middle"`, p.Categories[i], areaWidth/letterWidth)
		}
	}
	if !slanted {
		c.text(areaLeft+areaWidth/2, below+20, `text-anchor="middle" fill="#555"`, p.XLabel, 60)
	}
}

// slot is the width of a category.
func (p Panel) slot() float64 { return areaWidth / float64(max(1, len(p.Categories))) }

func (p Panel) middle(category int) float64 { return areaLeft + p.slot()*(float64(category)+0.5) }

func (p Panel) drawLine(c *canvas, y axis, values []float64, colour string, published bool) {
	fill, dashes := colour, ""
	if published {
		fill, dashes = "#fff", ` stroke-dasharray="5 4"`
	}
	for i, value := range values {
		if !y.shows(value) {
			continue
		}
		if i+1 < len(values) && y.shows(values[i+1]) {
			c.Line(p.middle(i), y.place(value), p.middle(i+1), y.place(values[i+1]),
				fmt.Sprintf(`stroke="%s" stroke-width="2"%s`, colour, dashes))
		}
		c.Element(`<circle cx="%.1f" cy="%.1f" r="4" fill="%s" stroke="%s" stroke-width="1.5"/>`,
			p.middle(i), y.place(value), fill, colour)
	}
}

// drawBars draws one series, with each published bar to the right of ours.
func (p Panel) drawBars(c *canvas, y axis, index int) {
	series, share := p.Series[index], 0.8*p.slot()/float64(len(p.Series))
	sides := [][]float64{series.Ours}
	for _, value := range series.Published {
		if y.shows(value) {
			sides = [][]float64{series.Ours, series.Published}
		}
	}
	width := share / float64(len(sides))
	for side, values := range sides {
		for i, value := range values {
			if y.shows(value) {
				x := p.middle(i) - 0.4*p.slot() + float64(index)*share + float64(side)*width
				height := max(1, areaTop+areaHeight-y.place(value)) // so that 0 differs from no value
				c.Rect(x+0.1*width, areaTop+areaHeight-height, 0.8*width, height,
					fmt.Sprintf(`fill="%s" stroke="%s"`, []string{colour(index), "#fff"}[side], colour(index)))
			}
		}
	}
}

func tickLabel(value float64) string {
	unit := ""
	for _, larger := range []string{" k", " M", " G"} {
		if value >= 1000 {
			value, unit = value/1000, larger
		}
	}
	return strconv.FormatFloat(value, 'g', 4, 64) + unit
}
