package diagram

import (
	"cmp"
	"math"

	"github.com/fathom/fathom/picture"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A tint is a dark background for an area, so that marks can lie on it. It is the same whatever the theme.
type tint struct {
	ground kit.Colour
	hatch  string
}

var tints = map[picture.Role]tint{picture.Faint: {239, " "}, picture.Plain: {24, " "}, picture.Excluded: {88, "╱"}}

// onTint has the light colours that stand in for the theme's on a tint. Any other becomes white.
var onTint = map[kit.Colour]kit.Colour{kit.Red: 210, kit.Green: 120, kit.Yellow: 220, kit.Grey: 246}

// eighths are the blocks that fill a cell from below.
var eighths = [...]string{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"}

func tinted(style kit.Style, ground kit.Colour) kit.Style {
	const white = 231
	return kit.Style{Colour: cmp.Or(onTint[style.Colour], white), Bold: style.Bold, Ground: ground}
}

// areaGlyph returns what fills a cell of an area, and whether that is a tint.
func areaGlyph(role picture.Role, depth kit.ColourDepth) (glyph kit.Span, isTint bool) {
	l := lookOf(role)
	if t, ok := tints[role]; ok && depth == kit.FixedColours {
		return tinted(l.style, t.ground).Glyph(t.hatch), true
	}
	return l.style.Glyph(l.fill), false
}

// An area is a polygon in cells. An open one, such as an excluded strip, does not own its edges.
type area struct {
	corners []picture.Point
	open    bool
}

// fill covers the cells whose middles are in a polygon, and reports whether there are any. A tint follows a
// sloping top edge to an eighth of a cell.
func (p plane) fill(corners []picture.Point, role picture.Role) (filled bool) {
	a := area{open: role == picture.Excluded}
	for _, corner := range corners {
		a.corners = append(a.corners, p.position(corner))
	}
	glyph, isTint := areaGlyph(role, p.depth)
	if glyph.Text == "" {
		return false
	}
	for row := range int(p.rows) + 1 {
		for column := range int(p.columns) + 1 {
			x, y, cell := float64(column), float64(row), kit.Point{X: column, Y: row}
			onFrame := row == 0 || column == 0 || y == p.rows || x == p.columns
			inside, height := a.contains(x, y, onFrame), 0
			if isTint {
				height = a.slopeHeight(x, y, y == p.rows)
			}
			if height > 0 {
				edge := kit.Style{Colour: glyph.Style.Ground}
				if under := p.At(column, row); under.Text == " " {
					edge.Ground = under.Style.Ground
				}
				p.Set(column, row, edge.Glyph(eighths[height]))
			} else if inside {
				p.Set(column, row, glyph)
			}
			// A polygon that has shrunk to a segment has no inside, but is tinted all the same.
			if filled = filled || inside; isTint && (inside || !a.open && a.touches(x, y)) {
				p.grounds[cell] = glyph.Style.Ground
			}
		}
	}
	return filled
}

// contains looks all round a point, to tell an edge from the interior. The plot's frame is no edge.
func (a area) contains(x, y float64, onFrame bool) bool {
	const nudge = 1e-3
	count := 0
	for _, near := range [][2]float64{{1, 2}, {2, -1}, {-1, -2}, {-2, 1}} {
		if a.encloses(x+near[0]*nudge, y+near[1]*nudge) {
			count++
		}
	}
	return count > 2 || count == 2 && onFrame || count > 0 && !a.open
}

func (a area) touches(x, y float64) bool {
	for i, from := range a.corners {
		to := a.corners[(i+1)%len(a.corners)]
		if math.Hypot(x-from.X, y-from.Y)+math.Hypot(to.X-x, to.Y-y) < math.Hypot(to.X-from.X, to.Y-from.Y)+1e-9 {
			return true
		}
	}
	return false
}

// encloses applies the even-odd rule.
func (a area) encloses(x, y float64) (inside bool) {
	for i, from := range a.corners {
		to := a.corners[(i+1)%len(a.corners)]
		if from.Y > y != (to.Y > y) && x < from.X+(y-from.Y)/(to.Y-from.Y)*(to.X-from.X) {
			inside = !inside
		}
	}
	return inside
}

// slopeHeight returns how many eighths of a cell lie under the area's top edge, or 0 unless that edge crosses
// the cell at a slope. The axis runs through the middle of the last row, which is full below it.
func (a area) slopeHeight(x, y float64, lastRow bool) int {
	height := func(x float64) (n int) {
		if lastRow {
			n = len(eighths) / 2
		}
		from := n
		for n < len(eighths)-1 && a.contains(x, y+0.5-(float64(n)+0.5)/8, x == 0) {
			n++
		}
		if n == from {
			return 0
		}
		return n
	}
	n := height(x)
	if level := n == 4 && (height(x-1) == n || height(x+1) == n); level || n == 8 {
		return 0
	}
	return n
}

// keepTints puts the tints back behind whatever was drawn over them.
func (p plane) keepTints() {
	for cell, ground := range p.grounds {
		// Setting either half of a wide character would blank the other.
		glyph := p.At(cell.X, cell.Y)
		if kit.Width(glyph.Text) == 1 && glyph.Style.Ground == 0 && !isEighth(glyph.Text) {
			p.Set(cell.X, cell.Y, tinted(glyph.Style, ground).Glyph(glyph.Text))
		}
	}
}

func isEighth(glyph string) bool { return glyph >= eighths[1] && glyph <= eighths[8] }
