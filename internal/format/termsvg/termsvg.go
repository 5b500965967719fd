// Package termsvg draws a terminal's screens as SVG, still or animated. Lines, blocks and braille
// become shapes, and text is fitted to its cells, so a picture lines up whatever fonts the viewer has.
//
// The terminal's own colours are CSS classes, to which [CSS] gives a theme's values.
package termsvg

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/internal/format/svg"
)

// The measures, in pixels.
const (
	RowHeight = 18
	Margin    = 12

	cellWidth = 9
	baseline  = 14
)

// font has the attributes of an <svg> element that holds rows.
const font = `font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15"`

// CSS returns the rules for the classes that [Row] uses, within the elements that the selector scope matches.
func CSS(scope string, theme palette.Theme) string {
	rules := []string{
		"bold{font-weight:bold}", "mid{text-anchor:middle}", "solid{shape-rendering:crispEdges}",
		fmt.Sprintf("faint{opacity:%g}", palette.FaintOpacity),
		fmt.Sprintf("fg{fill:%s}", theme.Text), fmt.Sprintf("bg{fill:%s}", theme.Background),
	}
	for i, colour := range theme.Basic {
		rules = append(rules, fmt.Sprintf("c%d{fill:%s}", i, colour))
	}
	return scope + " ." + strings.Join(rules, scope+" .") + "\n"
}

// A Size is in cells.
type Size struct{ Columns, Rows int }

// Pixels returns the size of a screen's picture, with its margins.
func (s Size) Pixels() (width, height int) {
	return 2*Margin + s.Columns*cellWidth, 2*Margin + s.Rows*RowHeight
}

func (s Size) background() string {
	width, height := s.Pixels()
	return fmt.Sprintf(`<rect class="bg" width="%d" height="%d" rx="8"/>`+"\n", width, height)
}

// A Screen is what a terminal shows at one moment.
type Screen struct {
	Size
	// Lines are the rows, with the escape sequences of their styles. Each begins in the plain style.
	Lines []string
}

// NewScreen splits text into rows, and drops or adds rows at the bottom to fit the size.
func NewScreen(size Size, text string) Screen {
	lines := make([]string, size.Rows)
	copy(lines, strings.Split(text, "\n"))
	return Screen{size, lines}
}

func (s Screen) elements() string {
	var out strings.Builder
	out.WriteString(s.background())
	for y, line := range s.Lines {
		out.WriteString(placedRow(line, y))
	}
	return out.String()
}

func placedRow(line string, y int) string {
	return fmt.Sprintf("<g transform=\"translate(%d %d)\">\n%s</g>\n", Margin, Margin+y*RowHeight, Row(line))
}

// Inline returns the screen as an <svg> element for a page that has the rules of [CSS].
func (s Screen) Inline() string {
	width, height := s.Pixels()
	return string(svg.Document(width, height, font, s.elements()))
}

// Sheet lays screens out side by side, with the given number in each row.
func Sheet(screens []Screen, columns int, theme palette.Theme) []byte {
	const gutter = 6
	var body svg.Canvas[int]
	body.Element("<style>\n%s</style>", CSS("svg", theme))
	right, top := 0, 0
	for row := range slices.Chunk(screens, max(columns, 1)) {
		left, tallest := 0, 0
		for _, screen := range row {
			width, height := screen.Pixels()
			body.Translate(left, top, func() { body.WriteString(screen.elements()) })
			left, tallest = left+width+gutter, max(tallest, height)
		}
		right, top = max(right, left), top+tallest+gutter
	}
	return svg.Document(right-gutter, top-gutter, font, body.String())
}
