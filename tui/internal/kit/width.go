package kit

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// hasSureWidth reports whether every terminal gives a cell's text one column. They disagree about the
// vowel signs of Indic scripts and Thai, about emoji, and about whatever is newer than their tables.
func hasSureWidth(text string) bool {
	if len(text) == 1 {
		return true
	}
	r, size := utf8.DecodeRuneInString(text)
	const softHyphen = 0xad
	switch {
	case size != len(text):
		return false
	case r >= '─' && r <= '◯', r >= blankBraille && r <= blankBraille+0xff: // lines, blocks, shapes and braille
		return true
	case r >= 0x2010 && r < blankBraille: // punctuation and symbols, among which are some emoji
		return Width(text) == 1
	}
	return r <= 0x052f && r != softHyphen // Latin, Greek and Cyrillic
}

// labelEnd returns the column after a label that starts at x with a cell of unsure width. The label
// includes single blanks between its words, and the blanks that follow it, into which it may overflow.
func labelEnd(row []Span, x int) int {
	style, blanks := row[x].Style, 0
	for x++; x < len(row); x++ {
		switch cell := row[x]; {
		case cell.Text == " " && looksAlike(cell, style):
			blanks++
		case hasSureWidth(cell.Text) || cell.Style != style || blanks > 1:
			return x
		default:
			blanks = 0
		}
	}
	return x
}

// writeLabel writes the cells from x up to end, so that a terminal that disagrees about their width
// spoils no others. It erases them first, in case they come out narrower, and places the cursor after them.
func writeLabel(out *strings.Builder, row []Span, x, end int) {
	var label strings.Builder
	for _, cell := range row[x:end] {
		label.WriteString(cell.Text)
	}
	// After a zero-width joiner, tmux would join the next cell to the label, wherever the cursor has gone.
	text := strings.TrimSuffix(label.String(), "\u200d")
	out.WriteString(ansi.EraseCharacter(end-x) + text + ansi.CursorHorizontalAbsolute(min(end+1, len(row))))
}

// padToWidth makes up for what Bubble Tea counts less in an encoded row than we do, as with a keycap emoji.
// It would take the row for a short one, and erase its last cell.
func padToWidth(encoded string, width int) string {
	if missing := width - ansi.StringWidth(encoded); missing > 0 {
		return strings.Repeat(" ", missing) + "\r" + encoded
	}
	return encoded
}

func hasUnsureWidth(row []Span) bool {
	return slices.ContainsFunc(row, func(cell Span) bool { return !hasSureWidth(cell.Text) })
}
