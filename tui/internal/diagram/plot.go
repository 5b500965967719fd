package diagram

import (
	"math"

	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/picture"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A plane maps a plot's coordinates to cells. The ends of the axes lie in the middles of cells.
type plane struct {
	kit.Canvas
	depth         kit.ColourDepth
	x, y          picture.Axis
	columns, rows float64                  // from one end of an axis to the other
	grounds       map[kit.Point]kit.Colour // of the cells that are tinted
	names         func()                   // if set, writes over the shapes
}

func plotLines(plot *picture.Plot, size kit.Size, depth kit.ColourDepth) []kit.Line {
	var screen kit.Screen
	c := screen.Blank(size)
	var p plane
	if figure.IsMap(plot) {
		p = newMap(c, plot)
	} else {
		p = newAxes(c, plot)
	}
	p.grounds, p.depth = map[kit.Point]kit.Colour{}, depth
	shapes := figure.Shapes(plot)
	for _, shape := range shapes {
		p.shape(shape)
	}
	if p.names != nil {
		p.names()
	}
	for i := range shapes {
		p.label(shapes[len(shapes)-1-i])
	}
	p.keepTints()
	return c.Cells()
}

// newMap keeps distances in proportion, for cells that are twice as tall as they are wide. A map that
// would then be narrow is stretched, by up to half.
func newMap(c kit.Canvas, plot *picture.Plot) plane {
	p := plane{Canvas: c}
	p.x, p.y = figure.Axes(plot)
	shape := 2 * (p.x.High - p.x.Low) / (p.y.High - p.y.Low)
	p.columns = math.Floor(min(float64(c.Width-1), 1.5*shape*float64(c.Height-1)))
	p.rows = math.Floor(min(float64(c.Height-1), math.Ceil(p.columns/shape)))
	return p
}

// newAxes draws the axes. Where there is room, a unit takes a whole number of cells, so that integer
// points form a regular lattice.
func newAxes(c kit.Canvas, plot *picture.Plot) (p plane) {
	const maxColumnsPerRow = 5
	p.x, p.y = figure.Axes(plot)
	p.y, p.rows = fit(p.y, c.Height-2)
	ticks, margin := figure.Ticks(p.y, min(int(p.rows), 2+int(p.rows)/2)), 0
	for _, tick := range ticks {
		margin = max(margin, len(figure.Number(tick)))
	}
	name := kit.Plain.Text(p.x.Label).Truncate(c.Width / 4)
	p.x, p.columns = fit(p.x, min(c.Width-margin-2, maxColumnsPerRow*int(p.rows)))
	top := 0
	if c.Height-2 > int(p.rows) {
		top = 1 // a row for the name of the axis
	}
	p.Canvas = c.Sub(margin+1, top, c.Width, int(p.rows)+1)
	c.Sub(margin, top, 1, p.Height).Fill(kit.Frame.Glyph("│"))
	for _, tick := range ticks {
		_, row := p.cell(picture.Point{X: p.x.Low, Y: tick})
		c.Write(0, top+row, kit.Concat(kit.Muted.Text(figure.Number(tick)).AlignRight(margin), kit.Frame.Text("┤")))
	}
	p.names = func() { c.Write(margin+1-top, 0, kit.Plain.Text(p.y.Label).Truncate(c.Width/3)) }
	foot := c.Row(top + p.Height)
	ruler(foot, margin+1, int(p.columns)+1, p.x, picture.Limit{}, func(x float64) int {
		column, _ := p.cell(picture.Point{X: x, Y: p.y.Low})
		return column
	})
	foot.Set(margin, 0, kit.Frame.Glyph("└"))
	if after := margin + int(p.columns) + 3; after+name.Width() <= c.Width {
		foot.Write(after, 0, name)
	} else {
		c.WriteRight(0, kit.Concat(name, kit.Muted.Text(" →")))
	}
	return p
}

// fit returns an axis, and its length of at most room cells.
func fit(axis picture.Axis, room int) (picture.Axis, float64) {
	low, cells := math.Floor(axis.Low), float64(max(room, 1))
	perUnit := math.Floor(cells / (axis.High - low))
	if perUnit == 0 {
		return axis, cells
	}
	cells = math.Ceil(perUnit * (axis.High - low))
	return picture.Axis{Label: axis.Label, Low: low, High: low + cells/perUnit}, cells
}

// separatesRows reports whether a plot of that height has a row between each two of its integer points.
func separatesRows(plot *picture.Plot, height int) bool {
	_, y := figure.Axes(plot)
	y, rows := fit(y, height-2)
	return rows >= 2*(y.High-y.Low)
}

// position is in cells from the middle of the top left one.
func (p plane) position(at picture.Point) picture.Point {
	return picture.Point{X: p.columns * figure.Share(p.x, at.X), Y: p.rows * (1 - figure.Share(p.y, at.Y))}
}

func (p plane) cell(at picture.Point) (column, row int) {
	position := p.position(at)
	return int(math.Round(position.X)), int(math.Round(position.Y))
}

func (p plane) shape(shape picture.Shape) {
	l := lookOf(shape.Role)
	switch shape.Kind {
	case picture.Dots:
		// A lattice with several points to a cell would hide what is under it.
		crowded := p.rows < p.y.High-p.y.Low-0.01 && float64(len(shape.Points)) > max(50, p.rows*p.columns/4)
		for _, at := range shape.Points {
			if column, row := p.cell(at); !crowded && figure.Contains(p.x, p.y, at) {
				p.Set(column, row, l.style.Glyph(l.dot))
			}
		}
	case picture.Polygon:
		corners := figure.Clip(p.x, p.y, shape.Points)
		if p.fill(corners, shape.Role) || len(corners) == 0 {
			return
		}
		l.dashes = 0xff
		for i, corner := range corners {
			p.segment(corner, corners[(i+1)%len(corners)], l)
		}
	default:
		for _, segment := range figure.Segments(p.x, p.y, shape.Points) {
			p.segment(segment[0], segment[1], l)
			p.mark(segment[0], segment[1], shape)
		}
	}
}

func (p plane) segment(from, to picture.Point, l look) {
	dots := func(at picture.Point) picture.Point {
		position := p.position(at)
		return picture.Point{X: (position.X + 0.49) * kit.DotsAcross, Y: (position.Y + 0.49) * kit.DotsDown}
	}
	a, b := dots(from), dots(to)
	steps := int(math.Ceil(max(math.Abs(b.X-a.X), math.Abs(b.Y-a.Y), 1)))
	for step := range steps + 1 {
		if at := figure.Between(a, b, float64(step)/float64(steps)); l.dashes>>(step%8)&1 != 0 {
			p.Dot(int(at.X), int(at.Y), l.style)
		}
	}
}

// mark puts a cross on an excluded segment, or a head on an arrow's.
func (p plane) mark(from, to picture.Point, shape picture.Shape) {
	a, b := p.position(from), p.position(to)
	across, down := b.X-a.X, 2*(b.Y-a.Y)
	var glyph string
	switch {
	case shape.Role == picture.Excluded:
		glyph = "×"
	case shape.Kind != picture.Arrow:
		return
	case across >= math.Abs(down):
		glyph = "→"
	case -across >= math.Abs(down):
		glyph = "←"
	case down > 0:
		glyph = "↓"
	default:
		glyph = "↑"
	}
	column, row := p.cell(figure.Between(from, to, 0.55))
	p.Set(column, row, lookOf(shape.Role).style.Glyph(glyph))
}

// label writes a shape's label on the side where it hides least, unless that would hide other text or a mark.
func (p plane) label(shape picture.Shape) {
	if shape.Label == "" || !figure.Contains(p.x, p.y, shape.Points[0]) {
		return
	}
	text := textStyle(shape.Role).Text(shape.Label).Truncate(p.Width / 2)
	column, row := p.cell(shape.Points[0])
	width := text.Width()
	centred := kit.Clamp(column-width/2, 0, p.Width-width)
	best, leastHidden := kit.Point{}, math.MaxInt
	for _, at := range []kit.Point{
		{X: column + 1, Y: row}, {X: column - width, Y: row}, {X: centred, Y: row - 1}, {X: centred, Y: row + 1},
	} {
		hidden := 0
		for x := at.X; x < at.X+width; x++ {
			hidden += importance(p.At(x, at.Y))
		}
		if hidden < leastHidden {
			best, leastHidden = at, hidden
		}
	}
	if leastHidden < essential {
		p.Write(best.X, best.Y, text)
	}
}

const essential = 1000

// importance is the cost of covering a cell with a label.
func importance(cell kit.Span) int {
	switch {
	case cell.Text == " " || cell.Text == looks[picture.Faint].dot:
		return 0
	case cell.Text >= "⠀" && cell.Text <= "⣿" || cell.Text == "░" || cell.Text == "╱" || isEighth(cell.Text):
		return 1
	}
	return essential // which includes what lies outside the canvas
}
