package kit

import (
	"fmt"
	"math"
	"time"
)

// An Axis is the range of a plot in one direction, with the values to mark.
type Axis struct {
	Low, High float64
	Ticks     []Tick
}

// A Tick is a labelled value.
type Tick struct {
	At    float64
	Label string
}

// share is how far along the axis a value lies.
func (a Axis) share(value float64) float64 { return (value - a.Low) / (a.High - a.Low) }

// RoundStep returns the least of 1, 2, 5, 10, 20 and so on that is no less than a value.
func RoundStep(least float64) float64 {
	power := math.Pow10(int(math.Log10(max(least, 1))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// ValueAxis returns the tightest vertical axis of so many rows that spans low to high
// with round ticks, each exactly on a row. Ticks are whole numbers.
func ValueAxis(low, high float64, rows int, label func(float64) string) Axis {
	rows = max(rows, 2)
	high = max(high, low+1)
	var bestStep, bestPerRow float64
	closest := Clamp(rows/4, 1, 3)
	for apart := closest; apart <= Clamp(rows/2, closest, 6); apart++ {
		step := RoundStep((high - low) / float64(rows-1) * float64(apart))
		perRow := step / float64(apart)
		// Beginning on a row below low may push high off the top. Two more steps always settle it.
		for range 2 {
			if (math.Floor(low/perRow)+float64(rows-1))*perRow < high {
				step = RoundStep(1.5 * step)
				perRow = step / float64(apart)
			}
		}
		if bestStep == 0 || perRow < bestPerRow {
			bestStep, bestPerRow = step, perRow
		}
	}
	axis := Axis{Low: math.Floor(low/bestPerRow) * bestPerRow}
	axis.High = axis.Low + float64(rows-1)*bestPerRow
	first := math.Ceil(axis.Low/bestStep - 1e-6)
	for i := range rows {
		if at := (first + float64(i)) * bestStep; at <= axis.High+bestPerRow/4 {
			axis.Ticks = append(axis.Ticks, Tick{at, label(at)})
		}
	}
	return axis
}

// NumberAxis returns a horizontal axis from low to high with at most so many round ticks.
func NumberAxis(low, high float64, most int, label func(float64) string) Axis {
	axis := Axis{Low: low, High: max(high, low+1)}
	step := RoundStep((axis.High - low) / float64(max(most-1, 1)))
	for i := range max(most, 2) {
		if at := (math.Ceil(low/step) + float64(i)) * step; at <= axis.High {
			axis.Ticks = append(axis.Ticks, Tick{at, label(at)})
		}
	}
	return axis
}

// TimeAxis returns a horizontal axis of about that width from 0 to a time, in nanoseconds.
func TimeAxis(until time.Duration, width int) Axis {
	const tickWidth = 9
	until = max(until, time.Millisecond)
	unit, name := time.Millisecond, "ms"
	switch {
	case until >= 4*time.Hour:
		unit, name = time.Hour, "h"
	case until >= 4*time.Minute:
		unit, name = time.Minute, "min"
	case until >= 2*time.Second:
		unit, name = time.Second, "s"
	}
	most := Clamp(width/tickWidth, 2, 10)
	step := unit * time.Duration(RoundStep(float64(until)/float64(unit)/float64(most)))
	axis := Axis{High: float64(until), Ticks: []Tick{{0, "0"}}}
	for at := step; at <= until; at += step {
		axis.Ticks = append(axis.Ticks, Tick{float64(at), fmt.Sprintf("%d %s", at/unit, name)})
	}
	return axis
}

// AxisRows is the height of a horizontal axis with its labels.
const AxisRows = 2

// Ruler draws a horizontal axis on the first row, over so many cells from a column on,
// and its labels on the second. A label that would touch the last is left out.
func (c Canvas) Ruler(left, cells int, axis Axis) {
	c.Sub(left, 0, cells, 1).Fill(Frame.Glyph("─"))
	free := 0
	for _, tick := range axis.Ticks {
		x, width := left+min(int(axis.share(tick.At)*float64(cells)), cells-1), Width(tick.Label)
		start := Clamp(x-(width-1)/2, 0, c.Width-width)
		if start >= free {
			c.Set(x, 0, Frame.Glyph("┬"))
			free = c.Write(start, 1, Muted.Text(tick.Label)) + 1
		}
	}
}
