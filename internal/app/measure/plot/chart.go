package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// MaxSeries is how many series of a [Chart] have a colour and a marker of their own.
const MaxSeries = 6

// markers are paths around the origin: a circle, a square, a triangle, a diamond, an inverted triangle, a cross.
var markers = [MaxSeries]string{
	"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0", "m-3 -3h6v6h-6z", "m0 -4.5l4 7.5h-8z",
	"m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z",
	"m0 4.5l4 -7.5h-8z", "m-3.5 -3.5l7 7m0 -7l-7 7",
}

// NoSeries is the series of a black curve without markers.
const NoSeries = -1

// A Chart is curves on numeric axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Curves []Curve
}

// A Curve is in the legend if it has a name, even if it has no points.
type Curve struct {
	Name   string
	Series int // chooses the colour and the marker
	Dashed bool
	// Steps holds each value until the next point, and spaces a few markers evenly. Steps beyond the
	// y axis are left out.
	Steps  bool
	Points []Point
}

// A Point is in the units of the axes.
type Point struct{ X, Y float64 }

func (chart Chart) draw(c *canvas) float64 {
	const height = 200
	xScale, xTicks := chart.X.layOut(7)
	yScale, yTicks := chart.Y.layOut(7)
	in := area{top: c.title(chart.Title)}
	in.bottom = in.top + height
	for _, tick := range yTicks {
		in.left = max(in.left, columnMargin+lineHeight+8+textWidth(tick.Label))
	}
	for _, tick := range yTicks {
		y := in.y(yScale.fraction(tick.At))
		c.Line(in.left, y, columnRight, y, `stroke="#ddd" stroke-width="0.6"`)
		c.text(in.left-5, y+4, flushRight, tick.Label, columnLetters)
	}
	c.yLabel(in, chart.Y.Label)
	below := c.xAxis(in, chart.X.Label, xScale, xTicks)
	var keys []key
	for _, curve := range chart.Curves {
		var points []Point
		for _, p := range curve.Points {
			points = append(points, Point{in.x(max(0, xScale.fraction(p.X))), in.y(yScale.fraction(p.Y))})
		}
		marked := points
		if curve.Steps {
			points = staircase(points, in)
			marked = spaced(points, curve.Series)
		}
		curve.stroke(c, points, marked)
		if curve.Name != "" {
			keys = append(keys, key{curve.Name, func(x, y float64) {
				curve.stroke(c, []Point{{x, y}, {x + keyWidth, y}}, []Point{{x + keyWidth/2, y}})
			}})
		}
	}
	return c.legend(below, keys)
}

// staircase adds the corners between steps. The curves only close in, so only their first steps can lie
// outside the area; such a curve enters at the edge.
func staircase(steps []Point, in area) (points []Point) {
	inside := func(p Point) bool { return p.Y > in.top-0.05 && p.Y < in.bottom+0.05 }
	for i, p := range steps {
		if !inside(p) {
			continue
		}
		if i > 0 {
			points = append(points, Point{p.X, min(max(steps[i-1].Y, in.top), in.bottom)})
		}
		points = append(points, p)
	}
	return slices.Compact(points)
}

// spaced returns the end of a staircase and points along it, staggered by series so that they do not coincide.
func spaced(points []Point, series int) (marked []Point) {
	const spacing = 72
	if len(points) == 0 {
		return nil
	}
	next := points[0].X + spacing*float64(series%MaxSeries+1)/MaxSeries
	for _, p := range points {
		for ; next < p.X && next < points[len(points)-1].X-spacing/4; next += spacing {
			marked = append(marked, Point{next, p.Y})
		}
	}
	return append(marked, points[len(points)-1])
}

// stroke draws the curve through points of the canvas, with markers at those marked.
func (curve Curve) stroke(c *canvas, points, marked []Point) {
	if len(points) == 0 {
		return
	}
	ink, dashes := "#000", ""
	if curve.Series != NoSeries {
		ink = colour(curve.Series % MaxSeries)
	}
	fill := ink
	if curve.Dashed {
		fill, dashes = "#fff", ` stroke-dasharray="5 3"`
	}
	c.Element(`<path d="%s" fill="none" stroke="%s" stroke-width="1.5"%s/>`, polyline(points), ink, dashes)
	for _, p := range marked {
		if curve.Series != NoSeries {
			c.Element(`<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.2"/>`,
				p.X, p.Y, markers[curve.Series%MaxSeries], fill, ink)
		}
	}
}

// polyline is the data of a path. It omits the points within a level stretch.
func polyline(points []Point) string {
	level := func(a, b Point) bool { return math.Round(10*a.Y) == math.Round(10*b.Y) }
	var pairs []string
	for i, p := range points {
		if i == 0 || i == len(points)-1 || !level(points[i-1], p) || !level(p, points[i+1]) {
			pairs = append(pairs, fmt.Sprintf("%.1f %.1f", p.X, p.Y))
		}
	}
	return "M" + strings.Join(pairs, "L")
}
