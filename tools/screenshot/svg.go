//go:build linux || darwin

package main

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/internal/format/svg"
)

// The measures, in pixels.
const cellWidth, cellHeight, baseline, margin = 9, 18, 14, 12

type theme struct{ palette.Theme }

func (t theme) colour(c color.Color, unset palette.RGB) string {
	if c == nil {
		return unset.String()
	}
	if basic, ok := c.(ansi.BasicColor); ok {
		return t.Basic[basic].String()
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// sheet lays pictures out in rows.
func sheet(pictures []picture, columns int, t theme) []byte {
	const gutter = 6
	var body svg.Canvas[int]
	right, top := 0, 0
	for row := range slices.Chunk(pictures, max(columns, 1)) {
		left, tallest := 0, 0
		for _, p := range row {
			width, height := pixels(p)
			body.Translate(left, top, func() { body.WriteString(background(p, t) + draw(p.cells, 0, t)) })
			left, tallest = left+width+gutter, max(tallest, height)
		}
		right, top = max(right, left), top+tallest+gutter
	}
	return svg.Document(right-gutter, top-gutter, font, body.String())
}

func pixels(p picture) (width, height int) {
	return 2*margin + len(p.cells[0])*cellWidth, 2*margin + len(p.cells)*cellHeight
}

func background(p picture, t theme) string {
	width, height := pixels(p)
	return fmt.Sprintf("<rect width=\"%d\" height=\"%d\" rx=\"8\" fill=\"%s\"/>\n", width, height, t.Background)
}

const font = `font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15"`

// A layer gathers shapes, so that those of one ink form one path.
type layer struct {
	inks  []string
	boxes map[string][]box
}

// add lengthens a recent box where the new one carries it on, which keeps the file small.
func (l *layer) add(ink string, next box) {
	const recent = 4 // the arms of one line character
	if l.boxes == nil {
		l.boxes = map[string][]box{}
	}
	boxes := l.boxes[ink]
	if boxes == nil {
		l.inks = append(l.inks, ink)
	}
	for i := max(0, len(boxes)-recent); i < len(boxes); i++ {
		b := &boxes[i]
		if b.y == next.y && b.height == next.height && next.x <= b.x+b.width && b.x <= next.x+next.width {
			left, right := min(b.x, next.x), max(b.x+b.width, next.x+next.width)
			b.x, b.width = left, right-left
			return
		}
	}
	l.boxes[ink] = append(boxes, next)
}

func (l *layer) String() string {
	var out strings.Builder
	for _, ink := range l.inks {
		fmt.Fprintf(&out, "<path %s d=\"", ink)
		for _, b := range l.boxes[ink] {
			fmt.Fprintf(&out, "M%d %dh%dv%dh-%[3]dz", b.x, b.y, b.width, b.height)
		}
		out.WriteString("\"/>\n")
	}
	return out.String()
}

// A word is some characters in a row of one style. It is stretched to its cells, whatever
// font the viewer has.
type word struct {
	text, style string
	from, to, y int
}

// draw is given some rows of a screen, and the number of the first.
func draw(rows [][]uv.Cell, first int, t theme) string {
	var grounds, shapes layer
	var words []word
	for row, cells := range rows {
		for column, cell := range cells {
			x, y := margin+column*cellWidth, margin+(first+row)*cellHeight
			colour, ground := t.colour(cell.Style.Fg, t.Text), t.colour(cell.Style.Bg, t.Background)
			opacity, groundOpacity, weight := 1.0, 1.0, ""
			if cell.Style.Attrs&uv.AttrFaint != 0 {
				opacity = palette.FaintOpacity
			}
			if cell.Style.Attrs&uv.AttrReverse != 0 {
				colour, ground, opacity, groundOpacity = ground, colour, groundOpacity, opacity
			}
			if ground != t.Background.String() {
				grounds.add(fill(ground, groundOpacity), box{x, y, max(cell.Width, 1) * cellWidth, cellHeight})
			}
			if cell.Style.Attrs&uv.AttrBold != 0 {
				weight = ` font-weight="bold"`
			}
			boxes, density := outline(cell.Content, x, y)
			for _, b := range boxes {
				shapes.add(fill(colour, opacity*density), b)
			}
			if boxes == nil && strings.TrimSpace(cell.Content) != "" {
				words = extend(words, word{
					cell.Content, fill(colour, opacity) + weight, x, x + cell.Width*cellWidth, y,
				})
			}
		}
	}
	var out svg.Canvas[int]
	out.WriteString(grounds.String() + shapes.String())
	for _, w := range words {
		out.Text(w.from, w.y+baseline, fmt.Sprintf(`textLength="%d" %s`, w.to-w.from, w.style), w.text)
	}
	return out.String()
}

// extend joins a character to the last word if it follows on.
func extend(words []word, next word) []word {
	if len(words) > 0 {
		if last := &words[len(words)-1]; last.to == next.from && last.y == next.y && last.style == next.style {
			last.text, last.to = last.text+next.text, next.to
			return words
		}
	}
	return append(words, next)
}

func fill(colour string, opacity float64) string {
	if opacity == 1 {
		return fmt.Sprintf(`fill="%s"`, colour)
	}
	return fmt.Sprintf(`fill="%s" opacity="%.2f"`, colour, opacity)
}
