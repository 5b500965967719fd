// Package diagram draws a [picture.Picture] in the terminal. Each role has a symbol as well as a colour.
package diagram

import (
	"math"
	"strings"

	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/picture"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A look is how a role is drawn.
type look struct {
	style          kit.Style
	dot, fill, bar string // an area with no fill is outlined, unless it can be tinted
	line           string // the legend's sample
	dashes         uint8  // a bit for each of eight braille dots along a line
	before, after  string // a cell of a grid
}

var looks = map[picture.Role]look{
	picture.Faint:      {kit.Frame, "·", "", "·", "⠂⠂", 0x55, " ", " "},
	picture.Plain:      {kit.Nodes, "•", "░", "░", "⠒⠒", 0xff, " ", " "},
	picture.Excluded:   {kit.Pruned, "×", "╱", "×", "⠂×", 0x11, "─", "─"},
	picture.Objective:  {kit.Strong, "▼", "▒", "▼", "⠑⢄", 0xff, "{", "}"},
	picture.Relaxed:    {kit.Bound.Bolder(), "◆", "▓", "▓", "⠒⠀", 0x33, "(", ")"},
	picture.Chosen:     {kit.Incumbent.Bolder(), "●", "█", "█", "⠒⠒", 0xff, "[", "]"},
	picture.Fractional: {kit.Warning.Bolder(), "◆", "▄", "▄", "⠒⠂", 0x77, "<", ">"},
}

func lookOf(role picture.Role) look { return looks[min(max(role, picture.Faint), picture.Fractional)] }

// textStyle leaves plain text uncoloured.
func textStyle(role picture.Role) kit.Style {
	switch role {
	case picture.Plain:
		return kit.Plain
	case picture.Faint:
		return kit.Muted
	}
	return lookOf(role).style
}

// Lines draws a picture and its legend, with its caption too if that fits. A plot takes about the given
// number of rows. A grid or a bar chart takes a line for each of its own, however many that is.
func Lines(p *picture.Picture, size kit.Size, depth kit.ColourDepth) (lines []kit.Line) {
	const minPlotRows, captionedPlotRows = 6, 11
	legend := legendOf(p, depth)
	var caption []kit.Line
	if p.Caption != "" {
		caption = kit.Muted.Wrap(p.Caption, size.Width)
	}
	below := kit.Flow(legend, size.Width)
	rows := size.Height - len(below)
	switch {
	case p.Plot != nil:
		// A lattice loses half its height for want of one row, so its caption needs more to spare.
		spare := rows - len(caption) - captionedPlotRows
		if spare >= captionedPlotRows || spare >= 0 && !figure.HasAxes(p) {
			rows -= len(caption)
		}
		// The legend gives way too, to a lattice that could otherwise show nothing between its rows.
		for figure.HasAxes(p) && len(below) > 0 && !separatesRows(p.Plot, rows) && separatesRows(p.Plot, size.Height) {
			rows, below = rows+1, below[:len(below)-1]
		}
		lines = plotLines(p.Plot, kit.Size{Width: size.Width, Height: max(rows, minPlotRows)}, depth)
	case p.Grid != nil:
		lines = gridLines(p.Grid, size.Width)
	case p.Bars != nil:
		lines = barLines(p.Bars, size.Width)
	}
	if lines = append(lines, below...); len(caption)+len(lines) <= size.Height {
		return append(caption, lines...)
	}
	return lines
}

func legendOf(p *picture.Picture, depth kit.ColourDepth) (entries []kit.Line) {
	for _, key := range figure.Legend(p) {
		l := lookOf(key.Role)
		sample := l.line
		area, _ := areaGlyph(key.Role, depth)
		switch {
		case p.Grid != nil:
			sample = gridCell(picture.Cell{Text: "n", Role: key.Role}, 3).String()
			sample = strings.TrimSpace(sample)
		case p.Bars != nil:
			sample = l.bar
		case key.Kind == picture.Dots:
			sample = l.dot
		case key.Kind == picture.Polygon && area.Text != "":
			entries = append(entries, kit.Keyed(area, key.Meaning))
			continue
		}
		entries = append(entries, kit.Keyed(l.style.Glyph(sample), key.Meaning))
	}
	return entries
}

// gridLines shortens the names to fit, and failing that shows each cell by its role alone.
func gridLines(g *picture.Grid, width int) (lines []kit.Line) {
	const minName, maxName = 3, 14
	columns, cell, heading, names := max(1, len(g.Columns)), 1, 0, 0
	for _, row := range g.Cells {
		for _, c := range row {
			cell, columns = max(cell, kit.Width(c.Text)), max(columns, len(row))
		}
	}
	for _, name := range g.Columns {
		heading = max(heading, kit.Width(name))
	}
	for _, name := range g.Rows {
		names = max(names, kit.Width(name))
	}
	cell += 2 // for the brackets
	names = min(names, kit.Clamp(width-columns*cell-1, minName, maxName))
	fitting := (width - names - 1) / columns
	compact := fitting < cell
	if cell = kit.Clamp(min(heading+2, maxName), cell, fitting); compact {
		cell = kit.Clamp(fitting, 1, 2)
	} else {
		head := kit.Space(names + 1)
		for _, name := range g.Columns {
			head = kit.Concat(head, centredRight(kit.Muted.Text(name), cell))
		}
		lines = append(lines, head)
	}
	for i, row := range g.Cells {
		line := kit.Space(names + 1)
		if i < len(g.Rows) {
			line = kit.Concat(kit.Muted.Text(g.Rows[i]).Fit(names), kit.Space(1))
		}
		for _, c := range row {
			if l := lookOf(c.Role); !compact {
				line = append(line, gridCell(c, cell)...)
			} else if c.Role == picture.Plain {
				line = append(line, kit.Plain.Text("·").Fit(cell)...)
			} else {
				line = append(line, l.style.Text(l.dot).Fit(cell)...)
			}
		}
		lines = append(lines, line.Truncate(width))
	}
	return lines
}

// centredRight ends a column's name above the last digit of its cells, if it is short enough.
func centredRight(name kit.Line, width int) kit.Line {
	if name.Width() <= width-2 {
		return name.AlignRight(width - 1).Fit(width)
	}
	return name.Truncate(width - 1).AlignRight(width)
}

// gridCell strikes an excluded cell through, in place of its text.
func gridCell(c picture.Cell, width int) kit.Line {
	l := lookOf(c.Role)
	if c.Role == picture.Excluded {
		return l.style.Text(l.dot + " ").AlignRight(width)
	}
	return textStyle(c.Role).Text(l.before + c.Text + l.after).AlignRight(width)
}

func barLines(b *picture.Bars, width int) (lines []kit.Line) {
	const minLength, maxLength = 10, 100
	var labels, notes int
	for _, row := range b.Rows {
		labels, notes = max(labels, kit.Width(row.Label)), max(notes, kit.Width(row.Note))
	}
	labels = min(labels, max(width/4, width-notes-2*minLength))
	length := kit.Clamp(width-labels-notes-2, minLength, maxLength)
	axis := figure.BarsAxis(b)
	edge := func(value float64) int {
		return kit.Clamp(int(math.Round(figure.Share(axis, value)*float64(length-1))), 0, length-1)
	}
	for _, row := range b.Rows {
		track := make(kit.Line, length)
		for x := range track {
			track[x] = kit.Plain.Glyph(" ")
		}
		for _, bar := range row.Bars {
			l, from := lookOf(bar.Role), edge(min(bar.From, bar.To))
			for x := from; x < max(from+1, edge(max(bar.From, bar.To))); x++ {
				track[x] = l.style.Glyph(l.bar)
			}
		}
		if b.Limit.Label != "" {
			track[edge(b.Limit.At)] = kit.Plain.Glyph("│")
		}
		style := textStyle(row.Role)
		line := kit.Concat(style.Text(row.Label).Fit(labels), kit.Space(1), track, kit.Space(1), style.Text(row.Note))
		lines = append(lines, line.Truncate(width))
	}
	var screen kit.Screen
	c := screen.Blank(kit.Size{Width: width, Height: 1})
	c.Write(0, 0, kit.Muted.Text(axis.Label).Truncate(labels))
	ruler(c, labels+1, length, axis, b.Limit, edge)
	return append(lines, c.Cells()...)
}

// ruler draws a horizontal axis in one row, from the column start, with its labels on the line.
func ruler(c kit.Canvas, start, length int, axis picture.Axis, limit picture.Limit, column func(float64) int) {
	c.Sub(start, 0, length, 1).Fill(kit.Frame.Glyph("─"))
	taken := make([]bool, c.Width+2)
	write := func(x int, text kit.Line) {
		x = kit.Clamp(x, 0, c.Width-text.Width())
		end := min(x+text.Width(), c.Width)
		for _, used := range taken[x : end+2] {
			if used {
				return
			}
		}
		c.Write(x, 0, text)
		for i := x; i < end; i++ {
			taken[i+1] = true
		}
	}
	if limit.Label != "" {
		at, text := start+column(limit.At), kit.Strong.Text(limit.Label)
		if at+text.Width()+2 <= c.Width {
			write(at, kit.Concat(kit.Frame.Text("┴ "), text))
		} else {
			write(at-text.Width()-1, kit.Concat(text, kit.Frame.Text(" ┴")))
		}
	}
	digits := max(len(figure.Number(math.Round(axis.Low))), len(figure.Number(math.Round(axis.High))))
	for _, tick := range figure.Ticks(axis, length/(digits+2)) {
		label := kit.Muted.Text(figure.Number(tick))
		write(start+column(tick)-(label.Width()-1)/2, label)
	}
}
