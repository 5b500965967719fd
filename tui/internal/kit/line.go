package kit

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
)

// A Span is some text in one style. One that is a cell wide serves as a glyph.
type Span struct {
	Text  string
	Style Style
}

// A Line is a row of styled text.
type Line []Span

// Text returns a line in this style. Control characters are escaped.
func (s Style) Text(text string) Line {
	if strings.ContainsFunc(text, needsEscaping) {
		text = format.Text(text)
	}
	return Line{{text, s}}
}

func needsEscaping(r rune) bool {
	return r < ' ' || r > '~' && (r == utf8.RuneError || format.IsUnsafe(r))
}

// Textf is Text with the formatting of [fmt.Sprintf].
func (s Style) Textf(pattern string, values ...any) Line {
	return s.Text(fmt.Sprintf(pattern, values...))
}

// Glyph returns one character in this style.
func (s Style) Glyph(char string) Span { return Span{char, s} }

// Space returns width blanks.
func Space(width int) Line { return Line{{Text: strings.Repeat(" ", max(0, width))}} }

// Concat puts lines end to end.
func Concat(lines ...Line) Line { return slices.Concat(lines...) }

// Join puts lines end to end with gap blanks between. It skips empty ones.
func Join(gap int, lines ...Line) (joined Line) {
	for _, line := range lines {
		if line.Width() == 0 {
			continue
		}
		if joined != nil {
			joined = append(joined, Space(gap)...)
		}
		joined = append(joined, line...)
	}
	return joined
}

// nextGlyph returns the first character of a text as a reader would count, and its cells.
func nextGlyph(text string) (glyph string, width int) {
	glyph, width = format.FirstGlyph(text)
	if (len(glyph) > 1 || glyph[0] < ' ' || glyph[0] > '~') &&
		strings.ContainsFunc(glyph, needsEscaping) && glyph != string(utf8.RuneError) {
		width = 0
	}
	return glyph, width
}

// Width returns the number of cells that a text takes.
func Width(text string) (cells int) {
	for text != "" {
		glyph, width := nextGlyph(text)
		cells += width
		text = text[len(glyph):]
	}
	return cells
}

// Width returns the number of cells that the line takes.
func (l Line) Width() (cells int) {
	for _, span := range l {
		cells += Width(span.Text)
	}
	return cells
}

// String is the line without its styles.
func (l Line) String() string {
	var text strings.Builder
	for _, span := range l {
		text.WriteString(span.Text)
	}
	return text.String()
}

// Truncate shortens a line that is wider than width, and ends it in an ellipsis.
func (l Line) Truncate(width int) (cut Line) {
	if l.Width() <= width {
		return l
	}
	if width <= 0 {
		return nil
	}
	left := width - 1
	for _, span := range l {
		if Width(span.Text) > left {
			return append(cut, Span{prefix(span.Text, left) + "…", span.Style})
		}
		cut = append(cut, span)
		left -= Width(span.Text)
	}
	return cut
}

// prefix returns the longest start of a text that fits in width.
func prefix(text string, width int) string {
	for rest := text; rest != ""; {
		glyph, cells := nextGlyph(rest)
		if width -= cells; width < 0 {
			return strings.TrimSuffix(text, rest)
		}
		rest = rest[len(glyph):]
	}
	return text
}

// Fit pads or truncates a line to exactly width cells.
func (l Line) Fit(width int) Line {
	l = l.Truncate(width)
	return Concat(l, Space(width-l.Width()))
}

// AlignRight pads a line on the left, and never truncates it.
func (l Line) AlignRight(width int) Line { return Concat(Space(width-l.Width()), l) }

// FirstFitting returns the first choice that fits in width, or else the last.
func FirstFitting(width int, choices ...Line) Line {
	for _, choice := range choices {
		if choice.Width() <= width {
			return choice
		}
	}
	return choices[len(choices)-1]
}

// Widest is the width of the widest line.
func Widest(lines ...Line) (width int) {
	for _, line := range lines {
		width = max(width, line.Width())
	}
	return width
}

// unbreakable matches the blanks within a number, and the one between a date and its time.
var unbreakable = pattern.New(`\b (\d{3}\b|%)|\d{4}-\d\d-\d\d \d\d:\d\d`)

// Wrap breaks a text into lines of this style. It keeps a number, a date and any word that fits whole.
func (s Style) Wrap(text string, width int) (lines []Line) {
	text = s.Text(text).String()
	if Width(text) <= width {
		return []Line{{{text, s}}}
	}
	text = unbreakable.ReplaceAllStringFunc(text, func(whole string) string {
		return strings.ReplaceAll(whole, " ", "\u00a0")
	})
	for _, line := range format.WrapWithin(text, width) {
		lines = append(lines, Line{{line, s}})
	}
	return lines
}

// Keyed is one entry of a chart's key: a glyph, and what it means.
func Keyed(glyph Span, meaning string) Line { return Concat(Line{glyph}, Muted.Text(" "+meaning)) }

// Flow lays the entries of a key out in rows, and breaks none of them.
func Flow(entries []Line, width int) (rows []Line) {
	const gap = 2
	used := 0
	for _, entry := range entries {
		if len(rows) == 0 || used+gap+entry.Width() > width {
			rows = append(rows, entry)
			used = entry.Width()
			continue
		}
		rows[len(rows)-1] = Concat(rows[len(rows)-1], Space(gap), entry)
		used += gap + entry.Width()
	}
	return rows
}
