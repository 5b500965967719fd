package diagram

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/picture"
	"github.com/fathom/fathom/tui/internal/kit"
)

func drawn(p *picture.Picture, size kit.Size, ascii bool) string {
	screen := kit.Screen{ASCII: ascii}
	screen.Blank(size).Lines(Lines(p, size, kit.NoColour)...)
	var rows []string
	for row := range strings.Lines(screen.String()) {
		rows = append(rows, strings.TrimRight(row, " \n"))
	}
	return "\n" + strings.TrimRight(strings.Join(rows, "\n"), "\n")
}

func points(xy ...float64) (all []picture.Point) {
	for i := 0; i < len(xy); i += 2 {
		all = append(all, picture.Point{X: xy[i], Y: xy[i+1]})
	}
	return all
}

var (
	legend = map[picture.Role]string{picture.Plain: "free", picture.Excluded: "out", picture.Chosen: "in"}
	region = &picture.Picture{Legend: legend, Plot: &picture.Plot{
		X: picture.Axis{Label: "x₁", High: 4}, Y: picture.Axis{Label: "y", High: 4},
		Shapes: []picture.Shape{
			{Kind: picture.Dots, Points: points(1.5, 2), Role: picture.Fractional, Label: "1½"},
			{Kind: picture.Polygon, Points: points(0, 0, 3.5, 0, 0, 3.5)},
			{Kind: picture.Polygon, Points: points(1, 0, 2, 0, 2, 1.5, 1, 2.5), Role: picture.Excluded},
		},
	}}
	matrix = &picture.Picture{Legend: legend, Grid: &picture.Grid{
		Rows: []string{"Ann", "Bo\x1b"}, Columns: []string{"mop", "cook"},
		Cells: [][]picture.Cell{{{Text: "3", Role: picture.Chosen}, {Text: "12", Role: picture.Excluded}},
			{{Text: "7"}, {Text: "5", Role: picture.Relaxed}}},
	}}
	load = &picture.Picture{Legend: legend, Bars: &picture.Bars{
		Limit: picture.Limit{Label: "full", At: 8},
		Rows: []picture.Row{
			{Label: "a", Note: "2¼", Bars: []picture.Bar{{To: 4, Role: picture.Chosen}}},
			{Label: "b", Bars: []picture.Bar{{From: 4, To: 6, Role: picture.Fractional}}},
		},
	}}
)

func TestMarksKeepTheTintUnderThem(t *testing.T) {
	plot := *region.Plot
	plot.Shapes = append(slices.Clone(plot.Shapes), picture.Shape{Points: points(1.5, 1), Role: picture.Chosen})
	var glyphs string
	for _, line := range Lines(&picture.Picture{Plot: &plot}, kit.Size{Width: 26, Height: 12}, kit.FixedColours) {
		for _, cell := range line {
			if glyphs += cell.Text; cell.Text == "●" && cell.Style.Ground != tints[picture.Excluded].ground {
				t.Errorf("the mark has the style %+v", cell.Style)
			}
		}
	}
	if !strings.Contains(glyphs, "●") || !strings.ContainsAny(glyphs, "▁▂▃▅▆▇") || strings.Contains(glyphs, "░") {
		t.Errorf("got %s", glyphs)
	}
}

func TestEveryRoleShowsWithoutColour(t *testing.T) {
	size := kit.Size{Width: 26, Height: 8}
	got := drawn(region, size, false) + drawn(region, size, true) + drawn(matrix, size, false) + drawn(load, size, true)
	const want = `
 y
4┤
3┤░░░
2┤░░░░░░╱╱◆1½
1┤░░░░░░╱╱╱╱░░░
0┤░░░░░░╱╱╱╱░░░░░░░░
 └0────1────2────3────4 x₁
╱ out  ░ free
 y
4+
3+:::
2+:::::://D1.5
1+::::::////:::
0+::::::////::::::::
 +0----1----2----3----4 x1
/ out  : free
      mop  cook
Ann    [3]    ×
Bo…     7    (5)
[n] in  × out  n free
a ##########        | 2.25
b           =====     |
  0----2----4----full +
# in`
	if got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func TestNoPictureOrSizeBreaksTheDrawing(t *testing.T) {
	odd := []picture.Shape{
		{Kind: picture.Arrow, Points: points(1, 1, 1, 1), Label: "here", Role: 99},
		{Kind: picture.Line, Points: points(-1e300, 0, 1e300, 1)},
		{Kind: picture.Polygon, Points: points(math.NaN(), 0)}, {Kind: picture.Polygon, Label: "none"},
	}
	for i, p := range []*picture.Picture{
		region, matrix, load, {}, {Plot: &picture.Plot{}}, {Grid: &picture.Grid{}}, {Bars: &picture.Bars{}},
		{Plot: &picture.Plot{Shapes: odd[:1]}}, {Plot: &picture.Plot{Shapes: odd}},
		{Plot: &picture.Plot{X: picture.Axis{Low: 1e18, High: 1e18}, Y: picture.Axis{High: 1e-9}, Shapes: odd}},
	} {
		for width := 1; width < 50; width += 3 {
			lines := Lines(p, kit.Size{Width: width, Height: width % 13}, kit.ColourDepth(width%3))
			if width > 20 && kit.Widest(lines...) > width {
				t.Errorf("picture %d takes %d columns of %d", i, kit.Widest(lines...), width)
			}
		}
		if svg := string(figure.Draw(p, "", 300).SVG()); strings.Contains(svg, "NaN") || strings.Contains(svg, "\x1b") {
			t.Errorf("picture %d gives\n%s", i, svg)
		}
	}
}

func TestRegionsDifferWithoutColour(t *testing.T) {
	nested := &picture.Picture{
		Legend: map[picture.Role]string{picture.Faint: "root", picture.Plain: "node"},
		Plot: &picture.Plot{X: picture.Axis{High: 4}, Y: picture.Axis{High: 4}, Shapes: []picture.Shape{
			{Kind: picture.Polygon, Points: points(0, 0, 4, 0, 0, 4), Role: picture.Faint},
			{Kind: picture.Polygon, Points: points(0, 0, 1, 0, 1, 1, 0, 1)},
		}},
	}
	// Only the node's region is shaded: two rows of it, and its entry in the legend.
	got := drawn(nested, kit.Size{Width: 26, Height: 8}, false)
	if strings.Count(got, "░") != 2*6+1 || !strings.Contains(got, "⠂⠂ root") {
		t.Errorf("got%s", got)
	}
}
