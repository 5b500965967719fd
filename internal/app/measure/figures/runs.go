// Package figures draws runs and sweeps as SVG for a paper.
package figures

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/plot"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/models"
)

var errNoRun = errors.New("there is no run to draw")

// Bounds draws the incumbent and the bound against time, with the runs of one instance in one chart.
func Bounds(runs []compare.Run) ([]byte, error) {
	if len(runs) == 0 {
		return nil, errNoRun
	}
	var parts []plot.Part
	for _, group := range compare.ByInstance(runs) {
		for some := range slices.Chunk(group, plot.MaxSeries) {
			parts = append(parts, boundsChart(some, len(runs) > 1))
		}
	}
	return plot.Column(parts...), nil
}

func boundsChart(runs []compare.Run, named bool) plot.Part {
	const maxLinearSpread = 20 // of the runs' times; beyond it the shortest would vanish
	instance := runs[0].Instance
	values := report.Objective(instance)
	step := 1 / float64(values.Places.Scale())
	value := func(objective int64) float64 { return float64(values.Scale.Value(objective)) * step }
	x, unit := timeAxis(runs)
	shortest := slices.MinFunc(runs, byTime).Elapsed
	if shortest > 0 && x.High > maxLinearSpread*float64(shortest)/unit {
		x.Log, x.Low = true, float64(shortest)/unit/3
	}
	chart := plot.Chart{Title: report.Heading(instance), X: x, Curves: []plot.Curve{
		{Name: "incumbent", Series: plot.NoSeries},
		{Name: values.Either("lower bound", "upper bound"), Series: plot.NoSeries, Dashed: true},
	}}
	var spanned []float64
	for i, run := range runs {
		incumbents, bounds := compare.Curves(run)
		if low, high := timeseries.Range(run.Elapsed, incumbents, bounds); low <= high {
			spanned = append(spanned, value(low), value(high))
		}
		for side, steps := range []timeseries.Curve{incumbents, bounds} {
			curve := plot.Curve{Series: i, Dashed: side == 1, Steps: true}
			for _, s := range steps {
				curve.Points = append(curve.Points, plot.Point{X: float64(s.At) / unit, Y: value(s.Value)})
			}
			if !named {
				curve.Series, curve.Name = side, chart.Curves[0].Name
				chart.Curves = chart.Curves[1:]
			} else if side == 0 {
				curve.Name = run.Label(runs)
			}
			chart.Curves = append(chart.Curves, curve)
		}
	}
	if spanned == nil {
		return plot.Note(chart.Title + ": there is no incumbent and no bound to draw.")
	}
	// The margin keeps a curve that ends at a round value off the frame.
	low, high := slices.Min(spanned), slices.Max(spanned)
	margin := (high - low) / 100
	if values.Scale.Rounded && high-low < 2*step { // they are equal, and the axis would show only their rounding
		margin = max(math.Abs(high), 1) / 100
	}
	chart.Y = plot.Axis{Label: objectiveLabel(instance), Low: low - margin, High: high + margin, MinStep: step}
	if low >= 0 {
		chart.Y.Low = max(0, chart.Y.Low)
	}
	return chart
}

// objectiveLabel names the objective, which a scheduling problem's title has after a comma.
func objectiveLabel(instance models.Instance) string {
	_, name, found := strings.Cut(instance.Problem().Title, ", ")
	if !found {
		name = "objective"
	}
	if labels := instance.Labels(); labels.Timeline.Unit != "" && !labels.Counted {
		name += " (" + labels.Timeline.Unit + ")"
	}
	return name
}

func byTime(a, b compare.Run) int { return cmp.Compare(a.Elapsed, b.Elapsed) }

// timeAxis spans the longest run, and also returns its unit in nanoseconds.
func timeAxis(runs []compare.Run) (axis plot.Axis, unit float64) {
	longest := max(slices.MaxFunc(runs, byTime).Elapsed, time.Microsecond)
	length, name := time.Millisecond, "ms"
	switch {
	case longest >= 5*time.Hour:
		length, name = time.Hour, "h"
	case longest >= 10*time.Minute:
		length, name = time.Minute, "min"
	case longest >= time.Second:
		length, name = time.Second, "s"
	}
	unit = float64(length)
	return plot.Axis{Label: "time (" + name + ")", High: 1.02 * float64(longest) / unit, Tight: true}, unit
}

// useShades differ in lightness, so that they can be told apart in greyscale.
var useShades = [...]plot.Shade{
	engine.Searching:      {Fill: "#08519c"},
	engine.Heuristics:     {Fill: "#f5b342"},
	engine.Pricing:        {Fill: "#1fa187"},
	engine.WaitingForWork: {Fill: "#ececec"},
	engine.WaitingForLock: {Fill: "#000000"},
}

// Threads draws where each thread's time went, with all runs on one clock.
func Threads(runs []compare.Run) ([]byte, error) {
	if len(runs) == 0 {
		return nil, errNoRun
	}
	x, unit := timeAxis(runs)
	shades := useShades
	for use := range shades {
		shades[use].Name = engine.TimeUse(use).String()
	}
	var parts []plot.Part
	for i, run := range runs {
		title := report.Heading(run.Instance)
		if len(runs) > 1 {
			title = fmt.Sprintf("%s: %s", run.Instance.Labels().Name, run.Label(runs))
		}
		parts = append(parts, plot.Timeline{
			Title: title, YLabel: "thread", X: x, Shades: shades[:], Lanes: lanes(run.Snapshot, unit),
			Legend: i == len(runs)-1,
		})
	}
	return plot.Column(parts...), nil
}

// lanes divides each thread's time between one sample and the next.
func lanes(now *engine.Snapshot, unit float64) (lanes [][]plot.Slice) {
	const maxSlices = 200 // a column is too narrow to show more
	var from engine.Sample
	history := timeseries.HistoryOf(now)
	for i, to := range history {
		if to.At <= from.At || i < len(history)-1 && to.At-from.At < now.Elapsed/maxSlices {
			continue
		}
		for thread, uses := range to.Uses {
			slice := plot.Slice{From: float64(from.At) / unit, To: float64(to.At) / unit}
			for use, spent := range uses {
				if thread < len(from.Uses) {
					spent -= from.Uses[thread][use]
				}
				slice.Fractions = append(slice.Fractions, min(1, max(0, float64(spent)/float64(to.At-from.At))))
			}
			if thread == len(lanes) {
				lanes = append(lanes, nil)
			}
			lanes[thread] = append(lanes[thread], slice)
		}
		from = to
	}
	return append(lanes, make([][]plot.Slice, max(0, len(now.Threads)-len(lanes)))...)
}
