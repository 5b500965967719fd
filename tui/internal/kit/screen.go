package kit

import (
	"io"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

var blank = Span{Text: " "}

// A Screen is a grid of cells, which is drawn from scratch for each frame. The zero value is ready to use.
type Screen struct {
	// ASCII makes it use ASCII characters only.
	ASCII bool

	size    Size
	cells   []Span // the second half of a wide character has no text
	escapes map[Style]string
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
	const reset = "\x1b[m"
	var out strings.Builder
	out.Grow(3 * len(s.cells))
	for y := range s.size.Height {
		if y > 0 {
			out.WriteByte('\n')
		}
		style, row := Plain, s.row(y)
		if s.ASCII {
			row = spellOut(row)
		}
		for _, cell := range row {
			// A blank looks the same in any style that has no background.
			same := cell.Style == style || cell.Text == " " && !cell.Style.hasBackground() && !style.hasBackground()
			if styled && !same {
				style = cell.Style
				out.WriteString(reset)
				out.WriteString(s.escape(style))
			}
			if s.ASCII {
				out.WriteByte(toASCII(cell.Text))
			} else {
				out.WriteString(cell.Text)
			}
		}
		if style != Plain {
			out.WriteString(reset)
		}
	}
	return out.String()
}

// HasFixedColours reports whether the terminal has 256 colours or more.
func HasFixedColours() bool { return lipgloss.ColorProfile() <= termenv.ANSI256 }

// escape returns the sequence that turns a style on. Without colour, as under
// NO_COLOR, bold and reverse remain.
func (s *Screen) escape(style Style) string {
	if escape, known := s.escapes[style]; known {
		return escape
	}
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(min(lipgloss.ColorProfile(), termenv.ANSI))
	look := renderer.NewStyle().Bold(style.Bold).Faint(style.Faint).Reverse(style.Reverse)
	colour := lipgloss.Color(strconv.Itoa(int(style.Colour)))
	switch {
	case style.Colour == 0 || lipgloss.ColorProfile() == termenv.Ascii:
	case style.Colour >= firstFixedColour && style.Reverse:
		// These colours are light whatever the theme, so text on them is black.
		look = look.Reverse(false).Background(colour).Foreground(lipgloss.Color("16"))
	default:
		look = look.Foreground(colour)
	}
	if style.Ground != 0 {
		look = look.Background(lipgloss.Color(strconv.Itoa(int(style.Ground))))
	}
	if s.escapes == nil {
		s.escapes = map[Style]string{}
	}
	s.escapes[style], _, _ = strings.Cut(look.Render("x"), "x")
	return s.escapes[style]
}
