package termsvg

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format/svg"
)

// Row returns the elements that draw one row of a screen, with its top left corner at the origin.
func Row(line string) string {
	var backgrounds, shapes layer
	var phrases []phrase
	for column, cell := range parse(line) {
		if cell.width == 0 {
			continue
		}
		x := column * cellWidth
		text, background := cell.style.inks()
		if background != (ink{class: "bg"}) {
			backgrounds.add(background.with("solid"), box{x, 0, cell.width * cellWidth, RowHeight})
		}
		if shapes.addGlyph(cell.text, x, text) || cell.text == " " || cell.text == "\u00a0" {
			continue
		}
		if cell.style.bold {
			text = text.with("bold")
		}
		phrases = extend(phrases, phrase{cell.text, text, x, x + cell.width*cellWidth, fitOf(cell)})
	}
	var out svg.Canvas[int]
	out.WriteString(backgrounds.String() + shapes.String())
	for _, p := range phrases {
		p.draw(&out)
	}
	return out.String()
}

// An ink is how an element is filled: by classes, and by a fixed colour if the theme has no say.
type ink struct {
	class, fill string
	quarters    int // of a shade's density, or 0 if it is opaque
}

// inks returns the inks of a cell's text and of its background.
func (s style) inks() (text, background ink) {
	text, background = newInk(s.colour, "fg"), newInk(s.background, "bg")
	if s.faint {
		text = text.with("faint")
	}
	if s.reverse {
		return background, text
	}
	return text, background
}

func newInk(colour color.Color, unset string) ink {
	if colour == nil {
		return ink{class: unset}
	}
	if index, ok := colour.(ansi.IndexedColor); ok && index < 16 {
		return ink{class: fmt.Sprint("c", int(index))}
	}
	r, g, b, _ := colour.RGBA()
	return ink{fill: fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)}
}

func (i ink) with(class string) ink {
	i.class = strings.TrimSpace(i.class + " " + class)
	return i
}

// String returns the ink as attributes.
func (i ink) String() string {
	var attributes []string
	if i.class != "" {
		attributes = append(attributes, `class="`+i.class+`"`)
	}
	if i.fill != "" {
		attributes = append(attributes, `fill="`+i.fill+`"`)
	}
	if i.quarters != 0 {
		attributes = append(attributes, fmt.Sprintf(`fill-opacity="%g"`, float64(i.quarters)/4))
	}
	return strings.Join(attributes, " ")
}

// A fit is how text is fitted to its cells. Its font is unknown, and may be a proportional fallback.
type fit int

const (
	centred  fit = iota // a symbol or a wide character, alone in its cells
	spaced              // what every monospaced font has: only the spacing is adjusted
	squeezed            // other scripts, whose letters may join: the whole phrase is scaled
)

func fitOf(c cell) fit {
	r, size := utf8.DecodeRuneInString(c.text)
	simple := size == len(c.text)
	switch {
	case simple && c.width > 1:
		return centred
	case simple && (r <= unicode.MaxLatin1 || unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic)):
		return spaced
	case unicode.IsLetter(r) || unicode.IsMark(r):
		return squeezed
	}
	return centred
}

// A phrase is text in one ink, between two x coordinates.
type phrase struct {
	text        string
	ink         ink
	left, right int
	fit         fit
}

func (p phrase) draw(out *svg.Canvas[int]) {
	if p.fit == centred || utf8.RuneCountInString(p.text) == 1 {
		out.Text((p.left+p.right)/2, baseline, p.ink.with("mid").String(), p.text)
		return
	}
	attributes := fmt.Sprintf(`textLength="%d" %s`, p.right-p.left, p.ink)
	if p.fit == squeezed {
		attributes += ` lengthAdjust="spacingAndGlyphs"`
	}
	out.Text(p.left, baseline, attributes, p.text)
}

// extend joins a character to the last phrase if at most one blank is between them. SVG would
// collapse several.
func extend(phrases []phrase, next phrase) []phrase {
	if len(phrases) > 0 && next.fit != centred {
		last := &phrases[len(phrases)-1]
		if blanks := (next.left - last.right) / cellWidth; blanks <= 1 && last.ink == next.ink && last.fit == next.fit {
			last.text, last.right = last.text+strings.Repeat(" ", max(blanks, 0))+next.text, next.right
			return phrases
		}
	}
	return append(phrases, next)
}
