package tune

import (
	"math"
	"strconv"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A gapCurve is in hundredths of a per cent, so that round ticks can be whole numbers.
type gapCurve func(at time.Duration) (gap float64, known bool)

func (r run) gaps() gapCurve {
	incumbents, bounds := timeseries.Curves(r.Snapshot, nil)
	return func(at time.Duration) (float64, bool) {
		incumbent, bound := incumbents.At(at), bounds.At(at)
		if incumbent == engine.Infinity || bound == engine.Infinity {
			return 0, false
		}
		return 1e4 * r.Scale.Gap(incumbent, bound), true
	}
}

// drawGaps overlays the runs' gaps against time, each with its number at its end.
func drawGaps(c kit.Canvas, runs []run, listed []int) {
	inner := c.Panel("Gap over time", kit.Muted.Text("one curve per run"))
	longest, highest, anyKnown := time.Millisecond, 0.0, false
	gaps := make([]gapCurve, len(runs))
	for _, i := range listed {
		gaps[i], longest = runs[i].gaps(), max(longest, runs[i].Elapsed)
		// The first moments are left out: their crude values would flatten the rest.
		for part := 2; part <= 20; part++ {
			if gap, known := gaps[i](runs[i].Elapsed * time.Duration(part) / 20); known {
				highest, anyKnown = max(highest, gap), true
			}
		}
	}
	if !anyKnown {
		inner.Explain("There is no gap until there are an incumbent and a bound.")
		return
	}
	if inner.Height <= kit.AxisRows+1 {
		inner.Explain("The curves need a taller window.")
		return
	}
	if highest == 0 {
		inner.Explain("The gap closed too soon to be drawn.")
		return
	}
	percent := func(at float64) string { return strconv.FormatFloat(at/100, 'f', -1, 64) + " %" }
	y := kit.ValueAxis(0, max(highest, 10), inner.Height-kit.AxisRows, percent)
	plot := inner.Plot(kit.TimeAxis(longest, inner.Width-y.Margin()), y, 0)
	ends := map[kit.Point]int{} // the number of the run that ends there
	for _, i := range listed {
		x, y, drawn := plot.Curve(kit.Series(i), func(at float64) (float64, bool) {
			gap, known := gaps[i](time.Duration(math.Ceil(at)))
			running := at <= float64(runs[i].Elapsed)+plot.X.High/float64(plot.Area.Width)
			return gap, known && running && plot.Y.Contains(gap)
		})
		for ends[kit.Point{X: x, Y: y}] != 0 {
			x--
		}
		if drawn {
			ends[kit.Point{X: x, Y: y}] = i + 1
		}
	}
	for at, number := range ends {
		plot.Area.Set(at.X, at.Y, kit.Series(number-1).Bolder().Glyph(strconv.Itoa(number%10)))
	}
}
