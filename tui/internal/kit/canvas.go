package kit

import "unicode/utf8"

// A Size is in terminal cells.
type Size struct{ Width, Height int }

// A Canvas is a window on a [Screen], with (0, 0) at its top left. It drops
// whatever is drawn outside it. Copies draw on the same cells.
type Canvas struct {
	Size
	screen    *Screen
	left, top int
}

// Sub returns the part of a rectangle that lies within the canvas.
func (c Canvas) Sub(x, y, width, height int) Canvas {
	right, bottom := min(x+width, c.Width), min(y+height, c.Height)
	x, y = max(x, 0), max(y, 0)
	return Canvas{Size{max(0, right-x), max(0, bottom-y)}, c.screen, c.left + x, c.top + y}
}

// SplitTop divides the canvas into the given number of rows at the top, and the rest.
func (c Canvas) SplitTop(rows int) (top, rest Canvas) {
	return c.Sub(0, 0, c.Width, rows), c.Sub(0, rows, c.Width, c.Height-min(rows, 0))
}

// SplitBottom divides the canvas into the rest, and the given number of rows at the bottom.
func (c Canvas) SplitBottom(rows int) (rest, bottom Canvas) { return c.SplitTop(c.Height - rows) }

// SplitLeft divides the canvas into the given number of columns at the left, and the rest.
func (c Canvas) SplitLeft(columns int) (left, rest Canvas) {
	return c.Sub(0, 0, columns, c.Height), c.Sub(columns, 0, c.Width-min(columns, 0), c.Height)
}

// SplitRight divides the canvas into the rest, and the given number of columns at the right.
func (c Canvas) SplitRight(columns int) (rest, right Canvas) { return c.SplitLeft(c.Width - columns) }

// Row returns one row of the canvas.
func (c Canvas) Row(y int) Canvas { return c.Sub(0, y, c.Width, 1) }

// A Point is a cell of the whole screen, such as one that was clicked.
type Point struct{ X, Y int }

// Locate returns where a point lies on this canvas, and whether it is inside.
func (c Canvas) Locate(p Point) (x, y int, inside bool) {
	x, y = p.X-c.left, p.Y-c.top
	return x, y, c.contains(x, y)
}

func (c Canvas) contains(x, y int) bool { return x >= 0 && x < c.Width && y >= 0 && y < c.Height }

// At returns the glyph in a cell. Outside the canvas it is the zero value.
func (c Canvas) At(x, y int) Span {
	if !c.contains(x, y) {
		return Span{}
	}
	return c.screen.row(c.top + y)[c.left+x]
}

// Set draws a glyph that is one cell wide. Users' text goes through Write.
func (c Canvas) Set(x, y int, glyph Span) {
	if !c.contains(x, y) {
		return
	}
	row, at := c.screen.row(c.top+y), c.left+x
	// Covering half of a wide character blanks the other half.
	if row[at].Text == "" {
		row[at-1] = blank
	}
	if at+1 < len(row) && row[at+1].Text == "" {
		row[at+1] = blank
	}
	row[at] = glyph
}

// Fill sets every cell.
func (c Canvas) Fill(glyph Span) {
	for y := range c.Height {
		for x := range c.Width {
			c.Set(x, y, glyph)
		}
	}
}

// Clear blanks every cell.
func (c Canvas) Clear() { c.Fill(blank) }

// Dim greys out what has been drawn, for a dialog to stand out from.
func (c Canvas) Dim() {
	for y := range c.Height {
		for x := range c.Width {
			c.screen.row(c.top + y)[c.left+x].Style = Style{Colour: Grey, Faint: true}
		}
	}
}

// Write draws a line from a cell on, and returns the column after it. A line that
// passes the right edge ends in an ellipsis.
func (c Canvas) Write(x, y int, line Line) int {
	for _, span := range line {
		for text := span.Text; text != ""; {
			glyph, width := nextGlyph(text)
			text = text[len(glyph):]
			if x+width > c.Width {
				if glyph == " " {
					continue
				}
				c.Set(c.Width-1, y, Span{"…", span.Style})
				return c.Width
			}
			c.put(x, y, Span{glyph, span.Style}, width)
			x += width
		}
	}
	return x
}

func (c Canvas) put(x, y int, glyph Span, width int) {
	if width == 0 || !c.contains(x, y) {
		return
	}
	c.Set(x, y, glyph)
	if width > 1 {
		c.Set(x+1, y, blank)
		c.screen.row(c.top + y)[c.left+x+1] = Span{Style: glyph.Style}
	}
}

// WriteRight draws a line against the right edge, and returns its first column.
func (c Canvas) WriteRight(y int, line Line) int {
	x := max(0, c.Width-line.Width())
	c.Write(x, y, line)
	return x
}

// WriteCentred draws a line in the middle of a row.
func (c Canvas) WriteCentred(y int, line Line) { c.Write(max(0, c.Width-line.Width())/2, y, line) }

// Lines draws lines from the top down, and returns the canvas that is left below them.
func (c Canvas) Lines(lines ...Line) Canvas {
	for y, line := range lines[:min(len(lines), c.Height)] {
		c.Write(0, y, line)
	}
	_, rest := c.SplitTop(len(lines))
	return rest
}

// Cells returns what has been drawn, down to the last row that is not blank.
func (c Canvas) Cells() (lines []Line) {
	used := 0
	for y := range c.Height {
		line := make(Line, c.Width)
		for x := range line {
			if line[x] = c.At(x, y); line[x].Text != " " {
				used = y + 1
			}
		}
		lines = append(lines, line)
	}
	return lines[:used]
}

// A cell holds this many braille dots across and down.
const (
	DotsAcross = 2
	DotsDown   = 4
)

const blankBraille = 0x2800

var braille = func() (glyphs [256]string) {
	for dots := range glyphs {
		glyphs[dots] = string(rune(blankBraille + dots))
	}
	return glyphs
}()

// dotBits gives the bit of each dot in a braille character, by row and column.
var dotBits = [DotsDown][DotsAcross]byte{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// brailleDots returns the dots of a glyph, or 0 if it is not braille.
func brailleDots(glyph string) byte {
	if r, _ := utf8.DecodeRuneInString(glyph); r>>8 == blankBraille>>8 {
		return byte(r)
	}
	return 0
}

// Dot adds a braille dot; x and y count dots. The dots of a cell share the latest style.
func (c Canvas) Dot(x, y int, style Style) {
	if x < 0 || y < 0 {
		return
	}
	column, row := x/DotsAcross, y/DotsDown
	dots := brailleDots(c.At(column, row).Text) | dotBits[y%DotsDown][x%DotsAcross]
	c.Set(column, row, Span{braille[dots], style})
}
