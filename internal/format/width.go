package format

import (
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// FirstGlyph returns the start of a text that a terminal shows as one character, and its width in cells.
//
// That is a grapheme cluster, except in the scripts of South and Southeast Asia. There a cluster is a whole
// syllable, and most terminals give each of its letters and spacing vowel signs a cell.
func FirstGlyph(text string) (glyph string, width int) {
	if text[0] >= ' ' && text[0] <= '~' && (len(text) == 1 || text[1] < utf8.RuneSelf) {
		return text[:1], 1
	}
	first, end := utf8.DecodeRuneInString(text)
	if !isBrahmic(first) || unicode.Is(unicode.Mn, first) {
		return ansi.FirstGraphemeCluster(text, ansi.GraphemeWidth)
	}
	for {
		r, size := utf8.DecodeRuneInString(text[end:])
		if !unicode.In(r, unicode.Mn, unicode.Join_Control) {
			return text[:end], 1
		}
		end += size
	}
}

// isBrahmic reports whether a rune is in the blocks from Devanagari to Myanmar, or in Khmer's.
func isBrahmic(r rune) bool { return r >= 0x0900 && r <= 0x109f || r >= 0x1780 && r <= 0x17ff }

// Width returns the number of terminal cells that a text takes.
func Width(text string) (cells int) {
	for text != "" {
		glyph, width := FirstGlyph(text)
		cells, text = cells+width, text[len(glyph):]
	}
	return cells
}
