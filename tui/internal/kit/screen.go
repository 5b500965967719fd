package kit

import "strings"

var blank = Span{Text: " "}

// A Screen is a grid of cells, which is drawn from scratch for each frame. The zero value is ready to use.
type Screen struct {
	// ASCII makes it use ASCII characters only.
	ASCII bool
	// Depth says which colours [Screen.Render] may use.
	Depth ColourDepth

	size    Size
	cells   []Span // the second half of a wide character has no text
	escapes map[escapeKey]string
}

// Blank empties the screen, gives it a size and returns all of it.
func (s *Screen) Blank(size Size) Canvas {
	if s.size != size {
		s.size, s.cells = size, make([]Span, size.Width*size.Height)
	}
	for i := range s.cells {
		s.cells[i] = blank
	}
	return Canvas{Size: size, screen: s}
}

func (s *Screen) row(y int) []Span { return s.cells[y*s.size.Width : (y+1)*s.size.Width] }

// String is the screen's text without its styles.
func (s *Screen) String() string { return s.encode(false) }

// Render is the screen as the terminal takes it.
func (s *Screen) Render() string { return s.encode(true) }

func (s *Screen) encode(styled bool) string {
	var out strings.Builder
	out.Grow(3 * len(s.cells))
	for y := range s.size.Height {
		if y > 0 {
			out.WriteByte('\n')
		}
		switch row := s.row(y); {
		case s.ASCII:
			s.encodeRow(&out, spellOut(row), styled)
		case styled && hasUnsureWidth(row):
			var line strings.Builder
			s.encodeRow(&line, row, styled)
			out.WriteString(padToWidth(line.String(), len(row)))
		default:
			s.encodeRow(&out, row, styled)
		}
	}
	return out.String()
}

func (s *Screen) encodeRow(out *strings.Builder, row []Span, styled bool) {
	const reset = "\x1b[m"
	style := Plain
	for x := 0; x < len(row); x++ {
		cell := row[x]
		if styled && !looksAlike(cell, style) {
			style = cell.Style
			out.WriteString(reset)
			out.WriteString(s.escape(style))
		}
		switch {
		case s.ASCII:
			out.WriteByte(toASCII(cell.Text))
		case styled && !hasSureWidth(cell.Text):
			end := labelEnd(row, x)
			writeLabel(out, row, x, end)
			x = end - 1
		default:
			out.WriteString(cell.Text)
		}
	}
	if style != Plain {
		out.WriteString(reset)
	}
}

// looksAlike reports whether a cell can be written in a style. A blank looks the same in any
// style that has no background.
func looksAlike(cell Span, style Style) bool {
	return cell.Style == style || cell.Text == " " && !cell.Style.hasBackground() && !style.hasBackground()
}

type escapeKey struct {
	Style
	depth ColourDepth
}

// escape returns the sequence that turns a style on.
func (s *Screen) escape(style Style) string {
	key := escapeKey{style, s.Depth}
	escape, known := s.escapes[key]
	if !known {
		if s.escapes == nil {
			s.escapes = map[escapeKey]string{}
		}
		escape = s.Depth.Resolve(style).sgr()
		s.escapes[key] = escape
	}
	return escape
}
