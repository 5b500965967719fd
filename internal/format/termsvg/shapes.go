package termsvg

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A box is a rectangle, in pixels.
type box struct{ x, y, width, height int }

// A layer gathers shapes, so that those of one ink form one path.
type layer struct{ paths []*path }

type path struct {
	ink      ink
	boxes    []box
	polygons string
}

func (l *layer) path(ink ink) *path {
	at := slices.IndexFunc(l.paths, func(p *path) bool { return p.ink == ink })
	if at < 0 {
		at, l.paths = len(l.paths), append(l.paths, &path{ink: ink})
	}
	return l.paths[at]
}

// add lengthens a recent box where the new one continues it, which keeps the file small.
func (l *layer) add(ink ink, next box) {
	const recent = 4 // the arms of one line character
	p := l.path(ink)
	for i := max(0, len(p.boxes)-recent); i < len(p.boxes); i++ {
		b := &p.boxes[i]
		if b.y == next.y && b.height == next.height && next.x <= b.x+b.width && b.x <= next.x+next.width {
			left, right := min(b.x, next.x), max(b.x+b.width, next.x+next.width)
			b.x, b.width = left, right-left
			return
		}
	}
	p.boxes = append(p.boxes, next)
}

// String returns the paths. Each box is placed relative to the last, so that patterns repeat and compress.
func (l *layer) String() string {
	var out strings.Builder
	for _, p := range l.paths {
		fmt.Fprintf(&out, `<path %s d="`, p.ink)
		var last box
		for _, b := range p.boxes {
			fmt.Fprintf(&out, "m%d %dh%dv%dh-%[3]dz", b.x-last.x, b.y-last.y, b.width, b.height)
			last = b
		}
		out.WriteString(p.polygons + "\"/>\n")
	}
	return out.String()
}

// addGlyph draws a block, a line or braille dots in the cell at x, since few fonts have them all or join
// them up. It reports false for any other character.
func (l *layer) addGlyph(text string, x int, ink ink) bool {
	r, _ := utf8.DecodeRuneInString(text)
	var boxes []box
	switch {
	case r < '─':
		return false
	case r == '╱':
		l.path(ink).polygons += fmt.Sprintf("M%d %dh1L%d 0h-1z", x, RowHeight, x+cellWidth)
	case r == '╲':
		l.path(ink).polygons += fmt.Sprintf("M%d 0h1L%d %dh-1z", x, x+cellWidth, RowHeight)
	case r >= '░' && r <= '▓':
		ink.quarters, r = int(r-'░'+1), '█'
		fallthrough
	case r >= '▀' && r <= '▐':
		ink, boxes = ink.with("solid"), []box{block(r)}
	case r >= '⠀' && r <= '⣿':
		boxes = dots(byte(r))
	default:
		if boxes = strokes(r); boxes == nil {
			return false
		}
	}
	for _, b := range boxes {
		b.x += x
		l.add(ink, b)
	}
	return true
}

// block returns the part of a cell that a block element covers.
func block(r rune) box {
	switch {
	case r == '▀':
		return box{0, 0, cellWidth, RowHeight / 2}
	case r == '▐':
		return box{cellWidth / 2, 0, cellWidth - cellWidth/2, RowHeight}
	case r >= '▉':
		return box{0, 0, cellWidth * int('▏'-r+1) / 8, RowHeight}
	}
	height := RowHeight * int(r-'▁'+1) / 8
	return box{0, RowHeight - height, cellWidth, height}
}

// brailleDots has the column and the row of each bit's dot.
var brailleDots = [8][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}}

func dots(bits byte) (boxes []box) {
	for bit, dot := range brailleDots {
		if bits>>bit&1 == 1 {
			boxes = append(boxes, box{1 + 4*dot[0], 1 + RowHeight*dot[1]/4, 2, 2})
		}
	}
	return boxes
}

// junctions has the line characters, counting in base 3 by their arms: none, light or heavy.
var junctions = []rune("" +
	" ╶╺╴─╼╸╾━╷┌┍┐┬┮┑┭┯╻┎┏┒┰┲┓┱┳" +
	"╵└┕┘┴┶┙┵┷│├┝┤┼┾┥┽┿╽┟┢┧╁╆┪╅╈" +
	"╹┖┗┚┸┺┛┹┻╿┞┡┦╀╄┩╃╇┃┠┣┨╂╊┫╉╋")

var squared = map[rune]rune{'╭': '┌', '╮': '┐', '╰': '└', '╯': '┘'}

// arms has the light and the heavy arm to the right, to the left, down and up.
var arms = [4][2]box{
	{{4, 9, 5, 1}, {3, 8, 6, 3}},
	{{0, 9, 5, 1}, {0, 8, 6, 3}},
	{{4, 9, 1, 9}, {3, 8, 3, 10}},
	{{4, 0, 1, 10}, {3, 0, 3, 11}},
}

var otherStrokes = map[rune][]box{
	'╌': {{0, 9, 3, 1}, {5, 9, 3, 1}},
	'■': {{0, 5, cellWidth - 1, cellWidth - 1}},
}

// strokes returns the boxes of a line character, or nil if r is not one.
func strokes(r rune) []box {
	digits := slices.Index(junctions, cmp.Or(squared[r], r))
	if digits < 0 {
		return otherStrokes[r]
	}
	var boxes []box
	for _, arm := range arms {
		if weight := digits % 3; weight > 0 {
			boxes = append(boxes, arm[weight-1])
		}
		digits /= 3
	}
	slices.Reverse(boxes) // the left arm first, so that a horizontal line becomes one box
	return boxes
}
