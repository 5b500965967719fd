package plot

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
)

// The measures of a column, in pixels. At 85 mm wide, its text is 7 points.
const (
	columnWidth, columnMargin = 420, 6
	columnRight               = columnWidth - 20 // of a chart's area, which leaves room for the last label
	columnLetters             = (columnWidth - 2*columnMargin) / letterWidth
	lineHeight                = 16
)

const (
	centred, flushRight = `text-anchor="middle"`, `text-anchor="end"`
	frame               = `fill="none" stroke="#000" stroke-width="0.8"`
)

// A Part is one chart of a column. Its texts may hold any characters.
type Part interface {
	// draw starts at the top of the canvas, and returns the height that it took.
	draw(c *canvas) (height float64)
}

// Column stacks parts in a figure as wide as a column of a paper. Nothing in it is said by colour alone.
func Column(parts ...Part) []byte {
	var c canvas
	top := 0.0
	for _, part := range parts {
		c.Translate(0, top, func() { top += part.draw(&c) + columnMargin })
	}
	return c.Figure(columnWidth, int(math.Ceil(top)), `font-size="12"`)
}

// A Note is a paragraph.
type Note string

func (n Note) draw(c *canvas) (y float64) {
	return c.paragraph(0, "", string(n))
}

// paragraph wraps text below y, and returns the y below that.
func (c *canvas) paragraph(y float64, attributes, text string) float64 {
	for line := range strings.Lines(ansi.Wrap(format.Text(text), columnLetters, "")) {
		y += lineHeight
		c.Text(columnMargin, y-3, attributes, strings.TrimSpace(line))
	}
	return y
}

func (c *canvas) title(text string) float64 { return c.paragraph(2, `font-weight="bold"`, text) + 8 }

func textWidth(text string) float64 {
	return letterWidth * float64(ansi.StringWidth(format.Text(text)))
}

// A key is one entry of a legend. Its sample is drawn keyWidth wide, from x and centred on y.
type key struct {
	name   string
	sample func(x, y float64)
}

const keyWidth = 26

// legend flows keys into lines below y, and returns the y below them.
func (c *canvas) legend(y float64, keys []key) float64 {
	x := float64(columnWidth)
	for _, k := range keys {
		width := keyWidth + 4 + textWidth(k.name)
		if x+width > columnWidth {
			x, y = columnMargin, y+lineHeight
		}
		k.sample(x, y-7)
		c.text(x+keyWidth+4, y-3, "", k.name, columnLetters-5)
		x += width + 6
	}
	return y
}

func (c *canvas) swatch(name, fill string) key {
	return key{name, func(x, y float64) {
		c.Rect(x+keyWidth-14, y-5, 14, 10, fmt.Sprintf(`fill="%s" stroke="#000" stroke-width="0.5"`, fill))
	}}
}

// An Axis spans at least Low to High. Its Label names the unit.
type Axis struct {
	Label     string
	Low, High float64
	Log       bool
	Tight     bool // it ends at High, and not at the next round number
	// MinStep keeps the ticks of whole numbers, say, from falling between them.
	MinStep float64
	// Ticks, if set, replace the round numbers, and the axis then spans exactly Low to High.
	Ticks []Tick
}

// A Tick is a labelled point of an axis.
type Tick struct {
	At    float64
	Label string
}

// layOut returns the axis's scale and its ticks.
func (a Axis) layOut(maxSteps float64) (axis, []Tick) {
	scale := axis{log: a.Log, step: 1}
	scale.low, scale.high = scale.scale(a.Low), scale.scale(a.High)
	if a.Ticks != nil {
		return scale, a.Ticks
	}
	if span := scale.high - scale.low; a.MinStep > 0 && !a.Log {
		if span == 0 {
			scale.low, scale.high, span = scale.low-a.MinStep, scale.high+a.MinStep, 2*a.MinStep
		}
		maxSteps = min(maxSteps, span/a.MinStep)
	}
	high := scale.high
	scale = scale.rounded(maxSteps)
	round := scale.ticks()
	if a.Tight && high > scale.low {
		scale.high = high
	}
	var ticks []Tick
	for _, at := range round {
		if scale.fraction(at) > 1+1e-9 {
			break
		}
		step := scale.step
		if a.Log {
			step = at
		}
		decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
		label := strconv.FormatFloat(at, 'f', decimals, 64)
		if decimals == 0 && math.Abs(at) < 1e18 {
			label = format.Int(int64(math.Round(at)))
		}
		ticks = append(ticks, Tick{at, label})
	}
	return scale, ticks
}

// An area is the rectangle inside a chart's axes.
type area struct{ left, top, bottom float64 }

func (a area) x(fraction float64) float64 { return a.left + fraction*(columnRight-a.left) }
func (a area) y(fraction float64) float64 { return a.bottom - fraction*(a.bottom-a.top) }

// xAxis frames an area and labels its lower edge, leaving out labels that would touch. It returns the y below.
func (c *canvas) xAxis(in area, label string, scale axis, ticks []Tick) float64 {
	c.Rect(in.left, in.top, columnRight-in.left, in.bottom-in.top, frame)
	free := 0.0
	for _, tick := range ticks {
		x, half := in.x(scale.fraction(tick.At)), textWidth(tick.Label)/2
		c.Line(x, in.bottom, x, in.bottom+4, frame)
		if x-half >= free {
			c.text(x, in.bottom+17, centred, tick.Label, columnLetters)
			free = x + half + 3
		}
	}
	c.text(in.x(0.5), in.bottom+34, centred, label, columnLetters)
	return in.bottom + 42
}

func (c *canvas) yLabel(in area, label string) {
	const x = columnMargin + 10
	turn := fmt.Sprintf(`%s transform="rotate(-90 %d %.1f)"`, centred, x, in.y(0.5))
	c.text(x, in.y(0.5), turn, label, int(in.bottom-in.top+60)/(letterWidth-1))
}
