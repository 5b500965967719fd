package termsvg

import (
	"image/color"

	"github.com/charmbracelet/x/ansi"
)

// A style is how a cell looks. A nil colour is the terminal's default.
type style struct {
	colour, background   color.Color
	bold, faint, reverse bool
}

// A cell is one grapheme cluster. The second half of a wide one has the width 0.
type cell struct {
	text  string
	width int
	style style
}

// parse splits a row into its cells. Of the control sequences it obeys those that set a style
// or a column, and skips the others.
func parse(line string) (cells []cell) {
	parser := ansi.GetParser()
	defer ansi.PutParser(parser)
	var pen style
	for column := 0; line != ""; {
		if line[0] == ansi.ESC {
			sequence, _, length, _ := ansi.DecodeSequence(line, ansi.NormalState, parser)
			line = line[length:]
			switch {
			case !ansi.HasCsiPrefix(sequence):
			case parser.Command() == 'm':
				pen.apply(parser.Params())
			case parser.Command() == 'G':
				column, _ = parser.Param(0, 1)
				column = max(0, column-1)
			}
			continue
		}
		text, width := ansi.FirstGraphemeCluster(line, ansi.GraphemeWidth)
		line = line[len(text):]
		if text == "\r" {
			column = 0
		}
		if width == 0 {
			continue
		}
		for len(cells) < column+width {
			cells = append(cells, cell{})
		}
		clear(cells[column : column+width])
		cells[column] = cell{text, width, pen}
		column += width
	}
	return cells
}

// apply obeys the parameters of an SGR (select graphic rendition) sequence.
func (s *style) apply(params ansi.Params) {
	if len(params) == 0 {
		*s = style{}
	}
	for i := 0; i < len(params); i++ {
		switch code := params[i].Param(0); {
		case code == 0:
			*s = style{}
		case code == 1:
			s.bold = true
		case code == 2:
			s.faint = true
		case code == 22:
			s.bold, s.faint = false, false
		case code == 7 || code == 27:
			s.reverse = code == 7
		case code/10 == 3 || code/10 == 9:
			i += readColour(params[i:], &s.colour)
		case code/10 == 4 || code/10 == 10:
			i += readColour(params[i:], &s.background)
		}
	}
}

// readColour sets a colour from the first parameters, and returns how many it used beyond the first.
func readColour(params ansi.Params, colour *color.Color) int {
	const extended, unset, firstBright = 8, 9, 90
	switch code := params[0].Param(0); {
	case code%10 == extended:
		return max(0, ansi.ReadStyleColor(params, colour)-1)
	case code%10 == unset:
		*colour = nil
	case code >= firstBright:
		*colour = ansi.IndexedColor(code%10 + 8)
	default:
		*colour = ansi.IndexedColor(code % 10)
	}
	return 0
}
