package kit

import (
	"cmp"
	"strconv"
	"strings"
)

// A ColourDepth says which colours a screen may use.
type ColourDepth int

// The depths, from the least capable terminal up.
const (
	NoColour     ColourDepth = iota // bold, faint and reverse video only, as under NO_COLOR
	BasicColours                    // the 16 colours of the terminal's theme
	FixedColours                    // those, and the 240 that no theme changes
)

// substitutes are fixed colours for those that common themes make illegible: Solarized Dark has its
// background for grey, and Windows Terminal and macOS Terminal have a red, a blue and a magenta that
// are nearly black. These are of middle lightness, so that they show on a dark and on a light background.
var substitutes = map[Colour]Colour{Red: 167, Blue: 63, Magenta: 134, Grey: 243}

// dimmed are fixed colours for the faint forms of the series' colours. A faint bar would be too close to the
// background to carry a label, and terminals disagree about what faint does to reverse video.
var dimmed = map[Colour]Colour{Green: 65, Yellow: 101, Blue: 103, Magenta: 139, Cyan: 66}

// Two more of the fixed colours.
const black, mutedGrey Colour = 16, 244

// Resolve returns a style as a terminal of this depth is asked to show it.
func (d ColourDepth) Resolve(s Style) Style {
	switch {
	case d < FixedColours:
		// Faint text is the one grey that is sure to differ from the theme's background.
		s.Faint, s.Ground = s.Faint || s.Colour == Grey, 0
		if d == NoColour || s.Colour == Grey || s.Colour >= firstFixedColour {
			s.Colour = 0
		}
	case s.Faint && s.Colour == 0:
		// Where the text has little contrast already, as in Solarized, faint text has too little.
		s.Faint, s.Colour = false, mutedGrey
	case s.Faint && dimmed[s.Colour] != 0:
		s.Faint, s.Colour = false, dimmed[s.Colour]
		return d.Resolve(s)
	case s.Reverse && s.Colour >= firstFixedColour:
		// The theme's background may be too close to a job's colour to serve as its label's.
		s.Reverse, s.Colour, s.Ground = false, black, s.Colour
	default:
		s.Colour = cmp.Or(substitutes[s.Colour], s.Colour)
	}
	return s
}

// sgr returns the escape sequence (Select Graphic Rendition) that turns a resolved style on.
func (s Style) sgr() string {
	var codes []string
	add := func(wanted bool, code string) {
		if wanted {
			codes = append(codes, code)
		}
	}
	add(s.Bold, "1")
	add(s.Faint, "2")
	add(s.Reverse, "7")
	add(s.Colour >= Red && s.Colour <= Cyan, "3"+strconv.Itoa(int(s.Colour)))
	add(s.Colour > Cyan, "38;5;"+strconv.Itoa(int(s.Colour)))
	add(s.Ground != 0, "48;5;"+strconv.Itoa(int(s.Ground)))
	if codes == nil {
		return ""
	}
	return "\x1b[" + strings.Join(codes, ";") + "m"
}
