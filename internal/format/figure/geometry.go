// Package figure draws a [picture.Picture] as SVG, and has the geometry that the terminal's drawing shares.
package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/picture"
)

// IsMap reports whether a plot has no axes.
func IsMap(plot *picture.Plot) bool { return plot.X == picture.Axis{} && plot.Y == picture.Axis{} }

// HasAxes reports whether a picture, which may be nil, is a plot with axes.
func HasAxes(p *picture.Picture) bool { return p != nil && p.Plot != nil && !IsMap(p.Plot) }

// Axes returns a plot's ranges, neither of them empty. A map's just cover its shapes.
func Axes(plot *picture.Plot) (x, y picture.Axis) {
	x, y = plot.X, plot.Y
	if IsMap(plot) {
		x = picture.Axis{Low: math.Inf(1), High: math.Inf(-1)}
		y = x
		for _, shape := range Shapes(plot) {
			for _, p := range shape.Points {
				x.Low, x.High, y.Low, y.High = min(x.Low, p.X), max(x.High, p.X), min(y.Low, p.Y), max(y.High, p.Y)
			}
		}
	}
	return usable(x), usable(y)
}

// BarsAxis returns the range of a bar chart, which is not empty.
func BarsAxis(bars *picture.Bars) picture.Axis {
	axis := bars.Axis
	if axis.Low == axis.High {
		axis.Low, axis.High = min(0, bars.Limit.At), max(0, bars.Limit.At)
		for _, row := range bars.Rows {
			for _, bar := range row.Bars {
				axis.Low, axis.High = min(axis.Low, bar.From, bar.To), max(axis.High, bar.From, bar.To)
			}
		}
	}
	return usable(axis)
}

func usable(axis picture.Axis) picture.Axis {
	switch {
	case !finite(axis.High - axis.Low):
		axis.Low, axis.High = 0, 1
	case axis.High-axis.Low <= 1e-9*math.Abs(axis.Low):
		axis.High = axis.Low + max(1, 1e-6*math.Abs(axis.Low))
	}
	return axis
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Share returns how far along an axis a value lies, from 0 to 1 within it.
func Share(axis picture.Axis, value float64) float64 {
	return (value - axis.Low) / (axis.High - axis.Low)
}

// Ticks returns round values on an axis, at most about count of them. They are whole if the range allows.
func Ticks(axis picture.Axis, count int) (ticks []float64) {
	step := format.RoundStep((axis.High - axis.Low) / float64(max(count, 1)))
	if axis.High-axis.Low >= 1 {
		step = max(step, 1)
	}
	for i := range count + 2 {
		if at := (math.Ceil(axis.Low/step) + float64(i)) * step; at <= axis.High+step/1e6 {
			ticks = append(ticks, at)
		}
	}
	return ticks
}

// Number labels a tick.
func Number(value float64) string {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 9, 64), 64)
	if short == 0 || math.Abs(short) >= 1e-4 && math.Abs(short) < 1e9 {
		return strconv.FormatFloat(short+0, 'f', -1, 64)
	}
	return strconv.FormatFloat(short, 'g', -1, 64)
}

// Shapes returns a plot's drawable shapes from the bottom up: polygons, lines and then dots, each by role.
func Shapes(plot *picture.Plot) []picture.Shape {
	layer := map[picture.Kind]int{picture.Line: 1, picture.Arrow: 1, picture.Dots: 2}
	isLost := func(p picture.Point) bool { return !finite(p.X + p.Y) }
	shapes := slices.DeleteFunc(slices.Clone(plot.Shapes), func(s picture.Shape) bool {
		return len(s.Points) == 0 || slices.ContainsFunc(s.Points, isLost)
	})
	slices.SortStableFunc(shapes, func(a, b picture.Shape) int {
		return cmp.Or(cmp.Compare(layer[a.Kind], layer[b.Kind]), cmp.Compare(a.Role, b.Role))
	})
	return shapes
}

// Contains reports whether a point is within the axes, allowing for rounding.
func Contains(x, y picture.Axis, p picture.Point) bool {
	return math.Abs(Share(x, p.X)-0.5) <= 0.500001 && math.Abs(Share(y, p.Y)-0.5) <= 0.500001
}

// Clip returns the part of a polygon, or of a segment given as its two ends, that lies within the axes
// (Sutherland and Hodgman, 1974). Points may be repeated.
func Clip(x, y picture.Axis, points []picture.Point) []picture.Point {
	for _, depth := range []func(picture.Point) float64{
		func(p picture.Point) float64 { return p.X - x.Low }, func(p picture.Point) float64 { return x.High - p.X },
		func(p picture.Point) float64 { return p.Y - y.Low }, func(p picture.Point) float64 { return y.High - p.Y },
	} {
		var kept []picture.Point
		for i, a := range points {
			b := points[(i+1)%len(points)]
			if depth(a) >= 0 {
				kept = append(kept, a)
			}
			if depth(a) < 0 != (depth(b) < 0) {
				kept = append(kept, Between(a, b, depth(a)/(depth(a)-depth(b))))
			}
		}
		points = kept
	}
	return points
}

// Between returns the point at a fraction of the way from a to b.
func Between(a, b picture.Point, fraction float64) picture.Point {
	return picture.Point{X: a.X + fraction*(b.X-a.X), Y: a.Y + fraction*(b.Y-a.Y)}
}

// Segments returns the visible part of each of a line's segments, in its direction.
func Segments(x, y picture.Axis, points []picture.Point) (segments [][2]picture.Point) {
	for i := 1; i < len(points); i++ {
		if ends := Clip(x, y, points[i-1:i+1]); len(ends) > 0 {
			from := points[i-1]
			nearer := func(a, b picture.Point) int {
				return cmp.Compare(math.Hypot(a.X-from.X, a.Y-from.Y), math.Hypot(b.X-from.X, b.Y-from.Y))
			}
			segments = append(segments, [2]picture.Point{slices.MinFunc(ends, nearer), slices.MaxFunc(ends, nearer)})
		}
	}
	return segments
}

// A Key is one entry of a legend.
type Key struct {
	Role    picture.Role
	Kind    picture.Kind // of the plot's shape to show as the sample
	Meaning string
}

// Legend lists the roles that a picture both explains and has, the most prominent first.
func Legend(p *picture.Picture) (keys []Key) {
	used := map[picture.Role]picture.Kind{}
	switch {
	case p.Plot != nil:
		for _, shape := range slices.Backward(Shapes(p.Plot)) {
			used[shape.Role] = shape.Kind
		}
	case p.Grid != nil:
		for _, cell := range slices.Concat(p.Grid.Cells...) {
			used[cell.Role] = picture.Polygon
		}
	case p.Bars != nil:
		for _, row := range p.Bars.Rows {
			for _, bar := range row.Bars {
				used[bar.Role] = picture.Polygon
			}
		}
	}
	for role := picture.Fractional; role >= picture.Faint; role-- {
		if kind, ok := used[role]; ok && p.Legend[role] != "" {
			keys = append(keys, Key{role, kind, p.Legend[role]})
		}
	}
	return keys
}
