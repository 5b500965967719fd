//go:build linux || darwin

package main

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
)

// The measures, in pixels.
const cellWidth, cellHeight, margin = 9, 18, 12

// A theme has the terminal's first nine colours, and then its text and its ground.
type theme [11]string

var themes = map[bool]theme{
	false: {"#15161e", "#f7768e", "#9ece6a", "#e0af68", "#7aa2f7", "#bb9af7", "#7dcfff", "#a9b1d6", "#565f89", "#c0caf5", "#1a1b26"},
	true:  {"#24292f", "#cf222e", "#1a7f37", "#9a6700", "#0969da", "#8250df", "#1b7c83", "#6e7781", "#8c959f", "#24292f", "#ffffff"},
}

func (t theme) colour(c color.Color) string {
	if basic, ok := c.(ansi.BasicColor); ok && basic <= 8 {
		return t[basic]
	}
	return t[9]
}

// draw makes shapes of the blocks, lines and dots, which few fonts have or join up.
// Those of one ink form one path.
func draw(screen *vt.Emulator, light bool) []byte {
	t := themes[light]
	var inks []string
	paths := map[string]string{}
	shape := func(ink, path string) {
		if _, used := paths[ink]; !used {
			inks = append(inks, ink)
		}
		paths[ink] += path
	}
	var texts bytes.Buffer
	for row := range screen.Height() {
		// Each word is stretched to its cells, whatever font the viewer has.
		var run, style string
		var from, to int
		flush := func() {
			if run != "" {
				fmt.Fprintf(&texts, "<text x=\"%d\" y=\"%d\" textLength=\"%d\" %s>%s</text>\n", from, margin+row*cellHeight+14, to-from, style, html.EscapeString(run))
			}
			run = ""
		}
		for column := range screen.Width() {
			cell, x, y := screen.CellAt(column, row), margin+column*cellWidth, margin+row*cellHeight
			colour, opacity, weight := t.colour(cell.Style.Fg), 1.0, ""
			if cell.Style.Attrs&uv.AttrFaint != 0 {
				opacity = 0.65
			}
			if cell.Style.Attrs&uv.AttrBold != 0 {
				weight = ` font-weight="bold"`
			}
			if cell.Style.Attrs&uv.AttrReverse != 0 {
				shape(fill(colour, 1), box(x, y, cellWidth, cellHeight))
				colour = t[10]
			}
			if path, density := outline(cell.Content, x, y); path != "" {
				shape(fill(colour, opacity*density), path)
			} else if strings.TrimSpace(cell.Content) != "" {
				if next := fill(colour, opacity) + weight; next != style || x != to {
					flush()
					style, from = next, x
				}
				run, to = run+cell.Content, x+cell.Width*cellWidth
			}
		}
		flush()
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15">`+"\n",
		2*margin+screen.Width()*cellWidth, 2*margin+screen.Height()*cellHeight)
	fmt.Fprintf(&out, "<rect width=\"100%%\" height=\"100%%\" rx=\"8\" fill=\"%s\"/>\n", t[10])
	for _, ink := range inks {
		fmt.Fprintf(&out, "<path %s d=\"%s\"/>\n", ink, paths[ink])
	}
	return append(append(out.Bytes(), texts.Bytes()...), "</svg>\n"...)
}

func fill(colour string, opacity float64) string {
	if opacity == 1 {
		return fmt.Sprintf(`fill="%s"`, colour)
	}
	return fmt.Sprintf(`fill="%s" opacity="%.2f"`, colour, opacity)
}

func box(x, y, width, height int) string {
	return fmt.Sprintf("M%d %dh%dv%dh-%[3]dz", x, y, width, height)
}

// arms says which ways a line character reaches: left, right, up and down.
var arms = map[string]string{"─": "lr", "│": "ud", "╭": "rd", "╮": "ld", "╰": "ru", "╯": "lu", "└": "ru", "├": "udr", "┤": "udl"}

// outline returns no path for a character that is to be drawn as text.
func outline(content string, x, y int) (path string, density float64) {
	for _, arm := range arms[content] {
		path += map[rune]string{'l': box(x, y+9, 5, 1), 'r': box(x+4, y+9, 5, 1), 'u': box(x+4, y, 1, 10), 'd': box(x+4, y+9, 1, 9)}[arm]
	}
	switch r := append([]rune(content), ' ')[0]; {
	case r >= '▁' && r <= '█':
		height := cellHeight * int(r-'▁'+1) / 8
		path = box(x, y+cellHeight-height, cellWidth, height)
	case r >= '▉' && r <= '▏':
		path = box(x, y, cellWidth*int('▏'-r+1)/8, cellHeight)
	case r == '░' || r == '▒':
		return box(x, y, cellWidth, cellHeight), 0.25 * float64(r-'░'+1)
	case r >= 0x2800 && r <= 0x28ff:
		for bit, dot := range [][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if r>>bit&1 == 1 {
				path += box(x+1+4*dot[0], y+1+9*dot[1]/2, 2, 2)
			}
		}
	}
	return path, 1
}
