package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/fathom/fathom/picture"
)

// minDotArea, in square pixels, keeps a dense lattice from hiding what is under it.
const minDotArea = 40

// A frame places a plot's axes in a figure.
type frame struct {
	*Figure
	x, y                     picture.Axis
	left, top, width, height float64
}

func (f *Figure) plot(plot *picture.Plot) {
	r := frame{Figure: f, left: 40, top: f.Height + 2*margin}
	r.x, r.y = Axes(plot)
	r.width = f.Width - r.left - 32
	r.height = 0.75 * r.width
	if IsMap(plot) {
		scale := min(r.width/(r.x.High-r.x.Low), r.height/(r.y.High-r.y.Low))
		r.width, r.height = scale*(r.x.High-r.x.Low), scale*(r.y.High-r.y.Low)
		r.left = (f.Width - r.width) / 2
	} else {
		r.axes()
	}
	shapes := Shapes(plot)
	for _, shape := range shapes {
		r.shape(shape)
	}
	for _, shape := range shapes {
		if shape.Label != "" && Contains(r.x, r.y, shape.Points[0]) {
			r.label(shape)
		}
	}
	if f.Height = r.top + r.height + lineHeight + margin; r.x.Label != "" {
		f.Height += lineHeight - margin/2
	}
}

func (r frame) pixel(p picture.Point) picture.Point {
	return picture.Point{X: r.left + r.width*Share(r.x, p.X), Y: r.top + r.height*(1-Share(r.y, p.Y))}
}

func (r frame) axes() {
	const grey = ` fill="#555"`
	bottom, end := r.top+r.height, r.left+r.width
	r.Element(`<path d="M%.1f %.1fV%.1fH%.1f" fill="none" stroke="#555"/>`, r.left, r.top, bottom, end)
	for _, tick := range Ticks(r.x, int(r.width/28)) {
		r.Text(r.pixel(picture.Point{X: tick}).X, bottom+16, middle+grey, Number(tick))
	}
	for _, tick := range Ticks(r.y, int(r.height/22)) {
		r.Text(r.left-margin, r.pixel(picture.Point{Y: tick}).Y+4, right+grey, Number(tick))
	}
	r.Text(end, bottom+14+lineHeight, right+` font-style="italic"`, short(r.x.Label))
	r.Text(r.left, r.top-margin, left+` font-style="italic"`, short(r.y.Label))
}

func (r frame) shape(shape picture.Shape) {
	l := lookOf(shape.Role)
	switch shape.Kind {
	case picture.Dots:
		for _, p := range shape.Points {
			if Contains(r.x, r.y, p) && float64(len(shape.Points))*minDotArea < max(r.width*r.height, 4000) {
				r.dot(r.pixel(p), shape.Role)
			}
		}
	case picture.Polygon:
		var corners []string
		for _, p := range Clip(r.x, r.y, shape.Points) {
			corners = append(corners, fmt.Sprintf("%.1f,%.1f", r.pixel(p).X, r.pixel(p).Y))
		}
		r.Element(`<polygon points="%s" stroke-linejoin="round" %s/>`, strings.Join(corners, " "), l.area())
	default:
		for _, segment := range Segments(r.x, r.y, shape.Points) {
			from, to := r.pixel(segment[0]), r.pixel(segment[1])
			r.Line(from.X, from.Y, to.X, to.Y, l.stroke())
			if head := Between(from, to, 0.6); shape.Kind == picture.Arrow {
				r.Element(`<path d="M5 0L-5 4.5V-4.5z" transform="translate(%.1f %.1f) rotate(%.0f)"%s/>`,
					head.X, head.Y, math.Atan2(to.Y-from.Y, to.X-from.X)*180/math.Pi, l.text())
			}
		}
	}
}

func (r frame) label(shape picture.Shape) {
	at, text := r.pixel(shape.Points[0]), short(shape.Label)
	x, anchor := at.X+7, left
	if x+textWidth(text) > r.Width {
		x, anchor = at.X-7, right
	}
	r.Text(x, at.Y-6, anchor+halo, text) // a copy underneath, since not every renderer knows paint-order
	r.Text(x, at.Y-6, anchor+lookOf(max(shape.Role, picture.Plain)).text(), text)
}
