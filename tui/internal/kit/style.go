// Package kit is what the dashboard draws with: styled text, a canvas of terminal
// cells, panels, tables, bars and plots. It knows nothing of searches.
//
// Nothing drawn can leave its canvas, and no text can reach the terminal as an
// escape sequence. So a view may be careless about both.
package kit

// A Colour is a number in the terminal's palette, or 0 for the colour of its text.
type Colour uint8

// The basic colours. [ColourDepth.Resolve] replaces those that a common theme makes illegible.
const (
	Red Colour = iota + 1
	Green
	Yellow
	Blue
	Magenta
	Cyan
	Grey Colour = 8
)

// firstFixedColour is where the part of the palette begins that no theme changes.
const firstFixedColour Colour = 16

// A Style is how a cell looks.
type Style struct {
	Colour               Colour
	Bold, Faint, Reverse bool
	// Ground is a background among the fixed colours, or 0 for none. It needs [FixedColours].
	Ground Colour
}

// The theme. A colour means one thing everywhere.
var (
	Plain     = Style{}
	Strong    = Style{Bold: true}
	Muted     = Style{Faint: true}
	Selected  = Style{Bold: true, Reverse: true}
	Frame     = Style{Colour: Grey}    // borders, axes and tracks
	Incumbent = Style{Colour: Green}   // and whatever went well
	Bound     = Style{Colour: Blue}    // of a node, or of the problem
	Nodes     = Style{Colour: Cyan}    // open nodes, counts of nodes, and the search at work
	Pruned    = Style{Colour: Red}     // and whatever is late, wasted or wrong
	Setting   = Style{Colour: Magenta} // what the user chose or can press
	Warning   = Style{Colour: Yellow}  // hints, warnings and lessons
)

// Bolder returns the style in bold.
func (s Style) Bolder() Style {
	s.Bold = true
	return s
}

func (s Style) hasBackground() bool { return s.Reverse || s.Ground != 0 }

// Reversed returns the style with its colour as the background.
func (s Style) Reversed() Style {
	s.Reverse = true
	return s
}

// Series returns the style of one of several similar things, such as threads or runs, counting from
// 0. It repeats after five, so each needs its number beside it.
func Series(index int) Style {
	colours := [...]Colour{Cyan, Magenta, Yellow, Blue, Green}
	return Style{Colour: colours[index%len(colours)]}
}
