package plot

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Shade is a fill and its meaning. Those of one chart should differ in lightness.
type Shade struct {
	Name, Fill string
	Dark       bool // text on it is white
}

// A Timeline has numbered lanes, in which the shades are stacked.
type Timeline struct {
	Title, YLabel string
	X             Axis
	Shades        []Shade
	Lanes         [][]Slice
	Legend        bool
}

// A Slice is a stretch of a lane, and the fraction of it that each shade takes.
type Slice struct {
	From, To  float64
	Fractions []float64
}

func (t Timeline) draw(c *canvas) float64 {
	pitch := min(22, max(2, 256/float64(len(t.Lanes))))
	in := area{left: columnMargin + lineHeight + 8 + textWidth(strconv.Itoa(len(t.Lanes))), top: c.title(t.Title)}
	in.bottom = in.top + pitch*float64(len(t.Lanes))
	scale, ticks := t.X.layOut(7)
	for i, lane := range t.Lanes {
		band := area{in.left, in.top + pitch*(float64(i)+0.08), in.top + pitch*(float64(i)+0.92)}
		if i%int(math.Ceil(lineHeight/pitch)) == 0 {
			c.text(in.left-5, band.y(0.5)+4, flushRight, strconv.Itoa(i+1), columnLetters)
		}
		// Each shade is drawn from the lane's foot, over the next, so that no seams show between them.
		for shade := len(t.Shades) - 1; shade >= 0; shade-- {
			if !slices.ContainsFunc(lane, func(s Slice) bool { return s.Fractions[shade] > 0.005 }) {
				continue
			}
			outline := []Point{{band.x(scale.fraction(lane[0].From)), band.bottom}}
			for _, s := range lane {
				height := 0.0
				for _, fraction := range s.Fractions[:shade+1] {
					height += fraction
				}
				y := band.y(height)
				from, to := band.x(scale.fraction(s.From)), band.x(scale.fraction(s.To))
				outline = append(outline, Point{from, y}, Point{to, y})
			}
			c.Element(`<path d="%sV%.1fz" fill="%s"/>`, polyline(outline), band.bottom, t.Shades[shade].Fill)
		}
	}
	if len(t.Lanes) > 1 { // beside one lane the label would run into the title
		c.yLabel(in, t.YLabel)
	}
	below := c.xAxis(in, t.X.Label, scale, ticks)
	if !t.Legend {
		return below
	}
	return c.legend(below, c.swatches(t.Shades, slices.Repeat([]bool{true}, len(t.Shades))))
}

func (c *canvas) swatches(shades []Shade, used []bool) (keys []key) {
	for i, shade := range shades {
		if used[i] {
			keys = append(keys, c.swatch(shade.Name, shade.Fill))
		}
	}
	return keys
}

// A HeatMap is a table of shaded cells.
type HeatMap struct {
	Title, RowLabel, ColumnLabel string
	Rows, Columns                []string
	Shades                       []Shade
	Tiles                        []Tile // row by row; the last may be missing
}

// A Tile is one cell of a heat map. Its text is at most six letters.
type Tile struct {
	Text  string
	Shade int
	Bold  bool
}

// draw continues below with the columns that do not fit.
func (h HeatMap) draw(c *canvas) float64 {
	const rowHeight, minWidth, maxSide = 20, 44, 24 * letterWidth
	side := textWidth(h.RowLabel)
	for _, name := range h.Rows {
		side = max(side, textWidth(name))
	}
	side = min(side, maxSide)
	left, width := columnMargin+side+6, float64(minWidth)
	for _, name := range h.Columns {
		width = max(width, min(textWidth(name), maxSide/2))
	}
	room := columnWidth - columnMargin - left
	across := min(len(h.Columns), int(room/width))
	width = min(room/float64(across), 100)
	y, used := c.title(h.Title), make([]bool, len(h.Shades))
	for first := 0; first < len(h.Columns); first += across {
		columns := h.Columns[first:min(first+across, len(h.Columns))]
		c.text(left+width*float64(len(columns))/2, y+8, centred+` font-style="italic"`, h.ColumnLabel, columnLetters)
		y += 2*lineHeight - 2
		c.text(left-6, y-5, flushRight+` font-style="italic"`, h.RowLabel, maxSide/letterWidth)
		for i, name := range columns {
			c.text(left+width*(float64(i)+0.5), y-5, centred, name, int(width/letterWidth))
		}
		for row, name := range h.Rows {
			c.text(left-6, y+14, flushRight, name, maxSide/letterWidth)
			for i := range columns {
				x := left + width*float64(i)
				if at := row*len(h.Columns) + first + i; at < len(h.Tiles) {
					used[h.Tiles[at].Shade] = true
					h.drawTile(c, h.Tiles[at], x, y, width, rowHeight)
				} else {
					c.text(x+width/2, y+14, centred, "–", 1)
				}
			}
			y += rowHeight
		}
		y += columnMargin
	}
	return c.legend(y, c.swatches(h.Shades, used))
}

func (h HeatMap) drawTile(c *canvas, tile Tile, x, y, width, height float64) {
	shade, style := h.Shades[tile.Shade], centred
	c.Rect(x, y, width, height, fmt.Sprintf(`fill="%s" stroke="#888" stroke-width="0.5"`, shade.Fill))
	if shade.Dark {
		style += ` fill="#fff"`
	}
	if tile.Bold {
		style += ` font-weight="bold"`
	}
	c.Text(x+width/2, y+14, style, tile.Text)
}
