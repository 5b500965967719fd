package figures

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/app/measure/plot"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/models"
)

// heatShades are the bands that heatLimits divide, and last that of a cell without a proof.
var (
	heatLimits = []float64{1.1, 1.5, 3}
	heatShades = []plot.Shade{
		{Name: "≤ 1.1× best", Fill: "#ffffff"}, {Name: "≤ 1.5×", Fill: "#c6dbef"}, {Name: "≤ 3×", Fill: "#6baed6"},
		{Name: "> 3×", Fill: "#2171b5", Dark: true}, {Name: "no proof: the gap left", Fill: "#252525", Dark: true},
	}
)

// Sweeps draws each sweep's heat map, and its speed-up below.
func Sweeps(sweeps ...sweeplog.Sweep) ([]byte, error) {
	var parts []plot.Part
	for _, s := range sweeps {
		if len(s.Cells) > 0 {
			parts = append(append(parts, heatMap(s)), speedUps(s)...)
		}
	}
	if parts == nil {
		return nil, errors.New("there is no sweep to draw")
	}
	return plot.Column(parts...), nil
}

func subject(s sweeplog.Sweep) string {
	if len(s.Instances) > 1 {
		return models.Count(len(s.Instances), "instance")
	}
	return s.Instances[0].Name
}

func heatMap(s sweeplog.Sweep) plot.HeatMap {
	heat := sweep.HeatOf(s)
	chart := plot.HeatMap{
		Title: subject(s) + ": time to a proof (* best)", Shades: heatShades,
		RowLabel: heat.Rows.Name, Rows: heat.Rows.Values, ColumnLabel: heat.Columns.Name, Columns: heat.Columns.Values,
	}
	for i, tile := range heat.Tiles {
		drawn := plot.Tile{Text: tile.Text, Shade: tile.Band(heatLimits...), Bold: tile.Best}
		if s.Cells[i].Gap > 0 {
			drawn.Shade = len(heatShades) - 1
		}
		if tile.Best {
			drawn.Text += "*"
		}
		chart.Tiles = append(chart.Tiles, drawn)
	}
	return chart
}

// speedUps plots the cells that ended with a proof. If the threads vary, they are the x axis, and each curve
// is relative to its own time on the fewest. Otherwise all are relative to their instance's slowest.
func speedUps(s sweeplog.Sweep) (parts []plot.Part) {
	across := slices.IndexFunc(s.Dimensions, func(d sweeplog.Dimension) bool { return d.Name == sweeplog.ByThreads })
	if across < 0 {
		across = len(s.Dimensions) - 1
	}
	if across < 0 || s.Dimensions[across].Name == sweeplog.ByInstance {
		return nil
	}
	chart, baseline := speedUpAxes(s, across)
	curves := speedUpCurves(s, across, chart.X.Ticks, baseline)
	if len(curves) == 0 {
		return []plot.Part{plot.Note("There is no speed-up to draw, as too few cells ended with a proof.")}
	}
	for _, curve := range curves {
		for _, p := range curve.Points {
			chart.Y.High = max(chart.Y.High, p.Y)
		}
	}
	if s.Dimensions[across].Name == sweeplog.ByThreads {
		// The ideal line stops at twice the best speed-up, or it would flatten the measured curves.
		fewest, most := chart.X.Low, chart.X.High
		ideal := min(most/fewest, 2*chart.Y.High)
		chart.Y.High = max(chart.Y.High, ideal)
		chart.Curves = []plot.Curve{{
			Name: "ideal", Series: plot.NoSeries, Dashed: true,
			Points: []plot.Point{{X: fewest, Y: 1}, {X: fewest * ideal, Y: ideal}},
		}}
		chart.X.Low = 0
	}
	for some := range slices.Chunk(curves, plot.MaxSeries) {
		own := chart
		own.Curves = slices.Concat(chart.Curves, some)
		parts = append(parts, own)
	}
	return parts
}

// speedUpAxes returns a chart without curves, with a tick for each value of the dimension across. It also
// returns what gives the time that a curve's cells are relative to, or 0 if there is none.
func speedUpAxes(s sweeplog.Sweep, across int) (plot.Chart, func(curve []sweep.Cell) time.Duration) {
	dimension := s.Dimensions[across]
	x := plot.Axis{Label: dimension.Name, Low: -0.5, High: float64(len(dimension.Values)) - 0.5}
	var counts []float64
	for i, label := range dimension.Values {
		x.Ticks = append(x.Ticks, plot.Tick{At: float64(i), Label: label})
		if dimension.Name == sweeplog.ByThreads {
			count, _ := strconv.Atoi(label) // the grid wrote it
			x.Ticks[i].At = float64(max(count, 1))
			counts = append(counts, x.Ticks[i].At)
		}
	}
	over, baseline := "the slowest proof", func(curve []sweep.Cell) (slowest time.Duration) {
		for _, cell := range s.CellsOf(curve[0].Instance) {
			if cell.Gap == 0 {
				slowest = max(slowest, cell.Time)
			}
		}
		return slowest
	}
	if counts != nil {
		x.Low, x.High = slices.Min(counts), slices.Max(counts)
		over, baseline = models.Count(int(x.Low), "thread"), func(curve []sweep.Cell) time.Duration {
			if at := slices.Index(counts, x.Low); at < len(curve) && curve[at].Gap == 0 {
				return curve[at].Time
			}
			return 0
		}
	}
	y := plot.Axis{Label: "speed-up (×)", High: 1}
	return plot.Chart{Title: subject(s) + ": speed-up over " + over, X: x, Y: y}, baseline
}

// speedUpCurves has a curve for each combination of the dimensions other than the one across.
func speedUpCurves(
	s sweeplog.Sweep, across int, ticks []plot.Tick, baseline func([]sweep.Cell) time.Duration,
) (curves []plot.Curve) {
	stride := sweeplog.Sweep{Dimensions: s.Dimensions[across+1:]}.Size()
	for first := range s.Cells {
		if first/stride%len(ticks) != 0 {
			continue
		}
		var cells []sweep.Cell
		for at := first; at < len(s.Cells) && len(cells) < len(ticks); at += stride {
			cells = append(cells, s.Cells[at])
		}
		curve, base := plot.Curve{Name: curveName(s, first, across), Series: len(curves)}, baseline(cells)
		for i, cell := range cells {
			if cell.Gap == 0 && base > 0 {
				speedUp := float64(base) / float64(max(cell.Time, 1))
				curve.Points = append(curve.Points, plot.Point{X: ticks[i].At, Y: speedUp})
			}
		}
		slices.SortStableFunc(curve.Points, func(a, b plot.Point) int { return int(a.X - b.X) })
		if len(curve.Points) > 0 {
			curves = append(curves, curve)
		}
	}
	return curves
}

func curveName(s sweeplog.Sweep, cell, across int) string {
	var words []string
	for i, label := range s.Labels(cell) {
		switch name := s.Dimensions[i].Name; {
		case i == across:
		case name == sweeplog.ByDepth || name == sweeplog.ByPool:
			words = append(words, name+" "+label)
		default:
			words = append(words, label)
		}
	}
	if words == nil {
		return "measured"
	}
	return strings.Join(words, ", ")
}
