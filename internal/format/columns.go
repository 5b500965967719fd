package format

import "strings"

// Columns lays out a plain-text table a row at a time, so rows can be printed as they come. Each entry is
// a column's width in terminal cells. As in fmt, a negative width aligns the column to the left.
type Columns []int

// Row returns one line of the table, with a space between columns. A cell that is too wide is not cut.
func (c Columns) Row(cells ...string) string {
	padded := make([]string, len(cells))
	for i, cell := range cells {
		padded[i] = Pad(cell, c[i])
	}
	return strings.TrimRight(strings.Join(padded, " "), " ") + "\n"
}

// Pad adds spaces until text is width cells wide: on its left, or on its right if width is negative.
func Pad(text string, width int) string {
	spaces := strings.Repeat(" ", max(0, max(width, -width)-Width(text)))
	if width < 0 {
		return text + spaces
	}
	return spaces + text
}
