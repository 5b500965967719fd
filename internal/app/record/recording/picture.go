package recording

import (
	"slices"

	"github.com/fathom/fathom/picture"
)

type pictureRecord struct {
	Caption string            `json:"caption,omitempty"`
	Plot    *plotRecord       `json:"plot,omitempty"`
	Grid    *gridRecord       `json:"grid,omitempty"`
	Bars    *barsRecord       `json:"bars,omitempty"`
	Legend  map[string]string `json:"legend,omitempty"`
}

type axisRecord struct {
	Label string  `json:"label,omitempty"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

type plotRecord struct {
	X      axisRecord    `json:"x"`
	Y      axisRecord    `json:"y"`
	Shapes []shapeRecord `json:"shapes"`
}

type shapeRecord struct {
	Kind   string       `json:"kind"`
	Role   string       `json:"role"`
	Label  string       `json:"label,omitempty"`
	Points [][2]float64 `json:"points"`
}

type gridRecord struct {
	Rows    []string       `json:"rows"`
	Columns []string       `json:"columns"`
	Cells   [][]cellRecord `json:"cells"`
}

type cellRecord struct {
	Text string `json:"text"`
	Role string `json:"role"`
}

type barsRecord struct {
	Axis       axisRecord     `json:"axis"`
	Rows       []barRowRecord `json:"rows"`
	LimitLabel string         `json:"limit_label,omitempty"`
	Limit      float64        `json:"limit,omitempty"`
}

type barRowRecord struct {
	Label string      `json:"label"`
	Note  string      `json:"note,omitempty"`
	Role  string      `json:"role"`
	Bars  []barRecord `json:"bars"`
}

type barRecord struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
	Role string  `json:"role"`
}

var (
	roles = enum[picture.Role]{
		picture.Faint: "faint", picture.Plain: "plain", picture.Excluded: "excluded", picture.Objective: "objective",
		picture.Relaxed: "relaxed", picture.Chosen: "chosen", picture.Fractional: "fractional",
	}
	shapeKinds = enum[picture.Kind]{
		picture.Dots: "dots", picture.Line: "line", picture.Arrow: "arrow", picture.Polygon: "polygon",
	}
)

// maxCoordinate keeps the arithmetic of drawing finite.
const maxCoordinate = 1e30

func coordinate(value float64) float64 { return max(-maxCoordinate, min(finite(value), maxCoordinate)) }

func encodeRole(role picture.Role) string {
	return roles[max(picture.Faint, min(role, picture.Fractional))]
}

func encodeAxis(a picture.Axis) axisRecord { return axisRecord{a.Label, finite(a.Low), finite(a.High)} }

func decodeAxis(a axisRecord) picture.Axis {
	return picture.Axis{Label: a.Label, Low: coordinate(a.Low), High: coordinate(a.High)}
}

func encodePicture(p *picture.Picture) *pictureRecord {
	if p == nil {
		return nil
	}
	r := &pictureRecord{Caption: p.Caption, Legend: map[string]string{}}
	for role, meaning := range p.Legend {
		r.Legend[encodeRole(role)] = meaning
	}
	if plot := p.Plot; plot != nil {
		point := func(p picture.Point) [2]float64 { return [2]float64{finite(p.X), finite(p.Y)} }
		r.Plot = &plotRecord{X: encodeAxis(plot.X), Y: encodeAxis(plot.Y)}
		r.Plot.Shapes = each(plot.Shapes, func(s picture.Shape) shapeRecord {
			kind := shapeKinds[max(picture.Dots, min(s.Kind, picture.Polygon))]
			return shapeRecord{kind, encodeRole(s.Role), s.Label, each(s.Points, point)}
		})
	}
	if grid := p.Grid; grid != nil {
		r.Grid = &gridRecord{grid.Rows, grid.Columns, each(grid.Cells, func(row []picture.Cell) []cellRecord {
			return each(row, func(c picture.Cell) cellRecord { return cellRecord{c.Text, encodeRole(c.Role)} })
		})}
	}
	if bars := p.Bars; bars != nil {
		bar := func(b picture.Bar) barRecord { return barRecord{finite(b.From), finite(b.To), encodeRole(b.Role)} }
		rows := each(bars.Rows, func(row picture.Row) barRowRecord {
			return barRowRecord{row.Label, row.Note, encodeRole(row.Role), each(row.Bars, bar)}
		})
		r.Bars = &barsRecord{encodeAxis(bars.Axis), rows, bars.Limit.Label, finite(bars.Limit.At)}
	}
	return r
}

func (d *decoder) picture(r *pictureRecord) *picture.Picture {
	if r == nil {
		return nil
	}
	p := &picture.Picture{Caption: r.Caption, Grid: d.grid(r.Grid), Bars: d.bars(r.Bars)}
	if len(r.Legend) > 0 {
		p.Legend = map[picture.Role]string{}
	}
	for role, meaning := range r.Legend {
		p.Legend[roles.decode(d, role)] = meaning
	}
	if r.Plot != nil {
		point := func(p [2]float64) picture.Point { return picture.Point{X: coordinate(p[0]), Y: coordinate(p[1])} }
		p.Plot = &picture.Plot{X: decodeAxis(r.Plot.X), Y: decodeAxis(r.Plot.Y)}
		p.Plot.Shapes = each(r.Plot.Shapes, func(s shapeRecord) picture.Shape {
			return picture.Shape{
				Kind: shapeKinds.decode(d, s.Kind), Role: roles.decode(d, s.Role), Label: s.Label,
				Points: each(s.Points, point),
			}
		})
	}
	return p
}

// grid returns nil for one whose rows differ in length, which cannot be drawn.
func (d *decoder) grid(r *gridRecord) *picture.Grid {
	if r == nil || slices.ContainsFunc(r.Cells, func(row []cellRecord) bool { return len(row) != len(r.Cells[0]) }) {
		return nil
	}
	cell := func(c cellRecord) picture.Cell { return picture.Cell{Text: c.Text, Role: roles.decode(d, c.Role)} }
	cells := each(r.Cells, func(row []cellRecord) []picture.Cell { return each(row, cell) })
	return &picture.Grid{Rows: r.Rows, Columns: r.Columns, Cells: cells}
}

func (d *decoder) bars(r *barsRecord) *picture.Bars {
	if r == nil {
		return nil
	}
	bar := func(b barRecord) picture.Bar {
		return picture.Bar{From: coordinate(b.From), To: coordinate(b.To), Role: roles.decode(d, b.Role)}
	}
	return &picture.Bars{
		Axis: decodeAxis(r.Axis), Limit: picture.Limit{Label: r.LimitLabel, At: coordinate(r.Limit)},
		Rows: each(r.Rows, func(r barRowRecord) picture.Row {
			return picture.Row{Label: r.Label, Note: r.Note, Role: roles.decode(d, r.Role), Bars: each(r.Bars, bar)}
		}),
	}
}
