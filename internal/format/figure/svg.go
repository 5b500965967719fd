package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/svg"
	"github.com/fathom/fathom/picture"
)

// The measures, in pixels.
const (
	letterWidth = 7
	lineHeight  = 18
	rowHeight   = 22
	margin      = 8
	maxLabel    = 24 // letters
)

const (
	middle, left, right = `text-anchor="middle"`, `text-anchor="start"`, `text-anchor="end"`
	halo                = ` fill="white" stroke="white" stroke-width="3" aria-hidden="true"`
)

// A look tells a role by its line and its mark, and not by colour alone.
type look struct {
	ink, fill, line string
	radius          float64
}

var looks = map[picture.Role]look{
	picture.Faint:      {"#999", "#f3f3f3", `stroke-width="1"`, 1.3},
	picture.Plain:      {"#1f6f8b", "#cfe8f3", `stroke-width="1.3"`, 2.6},
	picture.Excluded:   {"#b03030", "#f6c9c2", `stroke-width="1.2" stroke-dasharray="2 3"`, 3},
	picture.Objective:  {"#222", "#ddd", `stroke-width="1.5" stroke-dasharray="9 3 2 3"`, 3},
	picture.Relaxed:    {"#2450b8", "#b8c8f5", `stroke-width="1.8" stroke-dasharray="6 3"`, 5},
	picture.Chosen:     {"#1b5e20", "#a9dba2", `stroke-width="2.6"`, 4.5},
	picture.Fractional: {"#a85a00", "#ffd58a", `stroke-width="2.2" stroke-dasharray="3 2"`, 5.5},
}

func lookOf(role picture.Role) look { return looks[min(max(role, picture.Faint), picture.Fractional)] }

func (l look) stroke() string { return fmt.Sprintf(`stroke="%s" %s`, l.ink, l.line) }
func (l look) area() string {
	return fmt.Sprintf(`fill="%s" fill-opacity="0.75" %s`, l.fill, l.stroke())
}
func (l look) text() string { return fmt.Sprintf(` fill="%s"`, l.ink) }

// A Figure is a picture drawn with its top left corner at the origin.
type Figure struct {
	svg.Canvas[float64]
	Width, Height float64
}

// Draw draws a picture under a title, which may be empty. The figure is at least width pixels wide.
func Draw(p *picture.Picture, title string, width float64) *Figure {
	f := &Figure{Width: width}
	f.Element(`<g font-size="12" fill="#222">`)
	f.paragraph(title, ` font-weight="bold"`)
	f.paragraph(p.Caption, ` fill="#555"`)
	f.Height += margin
	switch {
	case p.Plot != nil:
		f.plot(p.Plot)
	case p.Grid != nil:
		f.grid(p.Grid)
	case p.Bars != nil:
		f.bars(p.Bars)
	}
	f.legend(Legend(p))
	f.Element(`</g>`)
	return f
}

// SVG returns the figure as a document.
func (f *Figure) SVG() []byte { return f.Figure(int(math.Ceil(f.Width)), int(math.Ceil(f.Height)), "") }

func textWidth(text string) float64 { return float64(letterWidth * ansi.StringWidth(text)) }

func short(text string) string { return ansi.Truncate(text, maxLabel, "…") }

func (f *Figure) paragraph(text, attributes string) {
	for _, line := range format.WrapWithin(text, int(f.Width-2*margin)/letterWidth) {
		f.Height += lineHeight
		f.Text(margin, f.Height-3, left+attributes, strings.TrimSpace(line))
	}
}

func (f *Figure) legend(keys []Key) {
	const sample = 24
	x := f.Width
	for _, key := range keys {
		width := sample + textWidth(key.Meaning) + margin
		if x+width > f.Width {
			x, f.Height = margin, f.Height+lineHeight
		}
		switch y, l := f.Height-8, lookOf(key.Role); key.Kind {
		case picture.Dots:
			f.dot(picture.Point{X: x + 9, Y: y}, key.Role)
		case picture.Polygon:
			f.Rect(x, y-6, sample-6, 12, l.area())
		default:
			f.Line(x, y, x+sample-6, y, l.stroke())
		}
		f.Text(x+sample, f.Height-4, left+` font-size="11" fill="#444"`, key.Meaning)
		x += width
	}
	f.Height += margin
}

// dot draws a mark at a position in pixels.
func (f *Figure) dot(at picture.Point, role picture.Role) {
	l := lookOf(role)
	switch r := l.radius; role {
	case picture.Excluded:
		f.Line(at.X-r, at.Y-r, at.X+r, at.Y+r, `stroke="`+l.ink+`"`)
		f.Line(at.X-r, at.Y+r, at.X+r, at.Y-r, `stroke="`+l.ink+`"`)
	case picture.Relaxed, picture.Fractional:
		f.Element(`<path d="M%.1f %.1fl%g %[3]gl-%[3]g %[3]gl-%[3]g -%[3]gz"%s/>`, at.X, at.Y-r, r, l.text())
	default:
		f.Element(`<circle cx="%.1f" cy="%.1f" r="%g"%s/>`, at.X, at.Y, r, l.text())
	}
}

func (f *Figure) grid(g *picture.Grid) {
	var names, cell float64
	for _, name := range g.Rows {
		names = max(names, textWidth(short(name)))
	}
	for _, name := range g.Columns {
		cell = max(cell, textWidth(short(name)))
	}
	for _, row := range g.Cells {
		for _, c := range row {
			cell = max(cell, textWidth(c.Text))
		}
	}
	cell, names = max(cell+margin, 30), names+2*margin
	for column, name := range g.Columns {
		f.Text(names+(float64(column)+0.5)*cell, f.Height+12, middle+` fill="#555"`, short(name))
	}
	f.Height += lineHeight
	for i, row := range g.Cells {
		if i < len(g.Rows) {
			f.Text(names-margin, f.Height+15, right+` fill="#555"`, short(g.Rows[i]))
		}
		for column, c := range row {
			f.cell(c, names+float64(column)*cell, cell)
		}
		f.Width, f.Height = max(f.Width, names+float64(len(row))*cell+margin), f.Height+rowHeight
	}
	f.Height += margin
}

func (f *Figure) cell(c picture.Cell, x, width float64) {
	l := lookOf(c.Role)
	if c.Role == picture.Plain || c.Role == picture.Faint {
		f.Rect(x, f.Height, width, rowHeight, `fill="none" stroke="#ddd"`)
	} else {
		f.Rect(x+1.5, f.Height+1.5, width-3, rowHeight-3, l.area())
	}
	ink := ""
	switch c.Role {
	case picture.Excluded:
		f.Line(x+2, f.Height+rowHeight-2, x+width-2, f.Height+2, `stroke="`+l.ink+`" stroke-opacity="0.5"`)
		ink = l.text()
	case picture.Faint:
		ink = l.text()
	}
	f.Text(x+width/2, f.Height+15, middle+ink, c.Text)
}

func (f *Figure) bars(b *picture.Bars) {
	const minLength = 140
	var labels, notes float64
	for _, row := range b.Rows {
		labels, notes = max(labels, textWidth(short(row.Label))), max(notes, textWidth(row.Note))
	}
	axis, start := BarsAxis(b), labels+2*margin
	length := max(minLength, f.Width-start-notes-3*margin)
	f.Width = max(f.Width, start+length+notes+3*margin)
	x := func(value float64) float64 { return start + length*min(max(Share(axis, value), 0), 1) }
	if b.Limit.Label != "" {
		half := textWidth(b.Limit.Label) / 2
		f.Text(min(max(x(b.Limit.At), half), f.Width-half), f.Height+10, middle, b.Limit.Label)
		f.Height += 14
	}
	top, bottom := f.Height, f.Height+float64(len(b.Rows))*rowHeight
	for _, tick := range Ticks(axis, int(length/60)) {
		f.Line(x(tick), top, x(tick), bottom+4, `stroke="#ddd"`)
		f.Text(x(tick), bottom+16, middle+` fill="#555"`, Number(tick))
	}
	f.Text(start-2*margin, bottom+16, right+` fill="#555"`, axis.Label)
	for _, row := range b.Rows {
		ink := ""
		if row.Role != picture.Plain {
			ink = lookOf(row.Role).text()
		}
		f.Text(start-margin, f.Height+15, right+ink, short(row.Label))
		f.Text(start+length+margin, f.Height+15, left+ink, row.Note)
		for _, bar := range row.Bars {
			from, to := x(min(bar.From, bar.To)), x(max(bar.From, bar.To))
			if bar.From == bar.To {
				mark := `stroke-width="2" stroke="` + lookOf(bar.Role).ink + `"`
				f.Line(from, f.Height+1, from, f.Height+rowHeight-1, mark)
			} else {
				f.Rect(from, f.Height+3, to-from, rowHeight-6, lookOf(bar.Role).area())
			}
		}
		f.Height += rowHeight
	}
	if b.Limit.Label != "" {
		f.Line(x(b.Limit.At), top, x(b.Limit.At), bottom, `stroke="#222" stroke-width="1.5"`)
	}
	f.Height += lineHeight + margin/2
}
