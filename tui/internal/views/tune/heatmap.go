package tune

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/tui/internal/kit"
)

// The bands of the heat map, as multiples of the best cell's time or gap.
const nearBest, fair = 1.1, 1.5

// height is the fewest rows in which the panel shows every cell, of a sweep that the view can start.
func (h *heatMap) height() int {
	if h.pages() == 0 {
		return 0
	}
	return min(len(sweep.HeatOf(h.sweep()).Rows.Values), len(engine.Strategies())) + 1 + kit.PanelRows
}

func (h *heatMap) note() kit.Line {
	switch s := h.sweep(); {
	case h.cancel != nil:
		return kit.Setting.Textf("%d of %d; m stops", len(s.Cells), s.Size())
	case h.state.ReadOnly && h.pages() > 1:
		return kit.Muted.Textf("%d of %d", h.page()+1, h.pages())
	}
	return kit.Setting.Text(h.state.Advice("m sweeps"))
}

func (h *heatMap) draw(c kit.Canvas) {
	heat := sweep.HeatOf(h.sweep())
	rows, columns := heat.Rows.Values, heat.Columns.Values
	names := []string{heat.Rows.Name, heat.Columns.Name}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	inner := c.Panel("Sweep: "+cmp.Or(strings.Join(names, " × "), "one cell"), h.note())
	if inner.Height > len(rows)+1 && h.started() {
		var key kit.Canvas
		inner, key = inner.SplitBottom(1)
		key.WriteRight(0, heatKey(key.Width))
	}
	side, grid := inner.SplitLeft(min(widest(len("alternate"), rows), inner.Width/2))
	if heat.Columns.Name != "" {
		side.Write(0, 0, kit.FirstFitting(side.Width, kit.Muted.Text(heat.Columns.Name+" →"), kit.Muted.Text("→")))
	}
	fitting := kit.Clamp((grid.Width-1)/(widest(len("100ms"), columns)+1), 1, len(columns))
	across, down := (grid.Width-1)/fitting, max(1, (grid.Height-1)/len(rows))
	height := max(1, down-1)
	chosen := h.cursor()
	left, first := kit.Scroll(chosen.X, len(columns), fitting), kit.Scroll(chosen.Y, len(rows), grid.Height-1)
	h.drawn = map[kit.Point]kit.Canvas{}
	for x, label := range columns[left : left+fitting] {
		grid.Sub(x*across+1, 0, across-1, 1).WriteCentred(0, kit.Muted.Text(label))
	}
	for y := first; y < min(len(rows), first+grid.Height-1); y++ {
		top := 1 + (y-first)*down
		side.Write(0, top+(height-1)/2, kit.Muted.Text(rows[y]).Truncate(side.Width))
		for x := left; x < left+fitting; x++ {
			at := kit.Point{X: x, Y: y}
			h.drawn[at] = grid.Sub((x-left)*across+1, top, across-1, height)
			h.drawCell(h.drawn[at], heat.Tiles, y*len(columns)+x)
		}
	}
	switch shown := grid.Height - 1; {
	case shown < len(rows):
		c.Footnote(kit.Setting.Textf("rows %d-%d of %d", first+1, first+shown, len(rows)))
	case fitting < len(columns):
		c.Footnote(kit.Setting.Textf("columns %d-%d of %d", left+1, left+fitting, len(columns)))
	case !h.started():
		c.Footnote(kit.Muted.Text("m times each cell; x changes the rows"))
	}
	middle := 1 + (chosen.Y-first)*down + (height-1)/2
	grid.Set((chosen.X-left)*across, middle, kit.Setting.Bolder().Glyph("["))
	grid.Set((chosen.X-left+1)*across, middle, kit.Setting.Bolder().Glyph("]"))
}

func widest(width int, labels []string) int {
	for _, label := range labels {
		width = max(width, kit.Plain.Text(label).Width())
	}
	return width
}

func heatKey(width int) kit.Line {
	bands := kit.Join(2, kit.Keyed(kit.Strong.Glyph("*"), "best"), kit.Keyed(kit.Incumbent.Glyph("■"), "to 1.1×"),
		kit.Keyed(kit.Warning.Glyph("■"), "to 1.5×"), kit.Keyed(kit.Pruned.Glyph("■"), "worse"))
	return kit.FirstFitting(width, kit.Join(2, bands, kit.Keyed(kit.Strong.Glyph("%"), "gap left")), bands)
}

func (h *heatMap) drawCell(c kit.Canvas, tiles []sweep.Tile, index int) {
	middle := (c.Height - 1) / 2
	if index >= len(tiles) {
		c.Fill(kit.Frame.Glyph("·"))
		if h.cancel != nil && index == len(tiles) {
			c.WriteCentred(middle, kit.Nodes.Text(" now "))
		}
		return
	}
	tile := tiles[index]
	style := []kit.Style{kit.Incumbent, kit.Warning, kit.Pruned}[tile.Band(nearBest, fair)].Reversed()
	line := style.Text(tile.Text)
	if tile.Best {
		style = style.Bolder()
		line = kit.FirstFitting(c.Width, style.Text("*"+tile.Text), style.Text("*"+strings.TrimSuffix(tile.Text, "s")))
	}
	c.Fill(style.Glyph(" "))
	c.WriteCentred(middle, line)
}
