package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/svg"
	"github.com/fathom/fathom/models"
)

// The Gantt chart's measures, in pixels.
const (
	axisHeight                                = 44
	maxLaneHeight, minLaneHeight, lanesHeight = 56, 16, 590
	minNamedWidth                             = 11  // of a bar that holds its name upright
	maxUprightHeight                          = 110 // of a lane with such names
	maxBandsHeight                            = 2400
)

const (
	maxTicks     = 11
	maxIdleLanes = 20 // machines beyond these are drawn only if they have work
	setupFill    = `fill="#444"`
)

// jobColours are pale enough to write on in black. None is grey or red, which the key uses.
var jobColours = []string{
	"#8ecae6", "#ffb703", "#a7c957", "#f4c6d7", "#cdb4db", "#f6bd92", "#80d8c4", "#e9e48a", "#b8c0ff",
}

// A gantt draws schedules one under another, on one scale of time. Where the bars would be too narrow
// for their names, it wraps the time axis into several bands, as text wraps into lines.
type gantt struct {
	svg.Canvas[float64]
	instance    models.Instance
	labels      models.Labels
	end         int64 // the last moment
	bands       int
	lanes, lane int // how many, and how tall
}

func newGantt(instance models.Instance, schedules []models.Schedule) *gantt {
	g := &gantt{instance: instance, labels: instance.Labels(), end: 1, bands: 1}
	g.lanes = min(instance.Machines(), maxIdleLanes)
	if cycle := cycleTime(instance); cycle != 0 {
		g.lanes, g.end = 1, cycle // a station exists only if it has work
	}
	for _, schedule := range schedules {
		for _, row := range schedule {
			g.lanes, g.end = max(g.lanes, row.Machine), max(g.end, row.End)
		}
	}
	g.lane = min(max(lanesHeight/g.lanes/len(schedules), minLaneHeight), maxLaneHeight)
	if len(g.labels.Jobs) > 0 {
		g.makeRoomForNames(schedules[0])
	}
	return g
}

// makeRoomForNames widens the chart until nine bars in ten can hold their names upright, or until it
// is too long for a page.
func (g *gantt) makeRoomForNames(schedule models.Schedule) {
	var widths []float64
	letters := 0
	for _, row := range schedule {
		width, name := g.x(row.End)-g.x(row.Start), ansi.StringWidth(g.labels.Job(row.Job-1))
		if width > 0 {
			widths = append(widths, width)
		}
		if width > 0 && width <= float64(letterWidth*name) {
			letters = max(letters, name)
		}
	}
	lane := max(g.lane, min(letterWidth*letters+12, maxUprightHeight))
	room := maxBandsHeight / (g.lanes*lane + axisHeight)
	if letters == 0 || room == 0 {
		return
	}
	slices.Sort(widths)
	g.lane, g.bands = lane, int(min(math.Ceil(minNamedWidth/widths[len(widths)/10]), float64(room)))
}

// x returns a moment's distance along the unwrapped time axis.
func (g *gantt) x(moment int64) float64 {
	return float64(moment) / float64(g.end) * float64(g.bands*plotWidth)
}

func (g *gantt) bandTop(top float64, band int) float64 {
	return top + float64(band*(g.lanes*g.lane+axisHeight))
}

// drawSchedule returns the bottom of what it has drawn.
func (g *gantt) drawSchedule(top float64, schedule models.Schedule) float64 {
	g.drawTicks(top)
	workers := workersOf(schedule)
	for band := range g.bands {
		g.drawLaneNames(g.bandTop(top, band), workers)
	}
	for station, load := range sortedLoads(schedule) {
		y := g.bandTop(top, g.bands-1) + float64((station-1)*g.lane+g.lane/2+4)
		g.Text(chartWidth-marginRight+8, y, faint, g.labels.Time.Plain(load))
	}
	dates := datesOf(g.instance, schedule)
	for i, row := range schedule {
		y := top + float64((row.Machine-1)*g.lane)
		g.drawBar(y, row)
		if dates != nil {
			g.drawStrip(row.Start-dates[i].Setup, row.Start, y+float64(g.lane/2-4), 7, setupFill)
			g.drawStrip(max(row.Start, dates[i].Due), row.End, y+float64(g.lane-7), 5, lateFill)
		}
	}
	return g.bandTop(top, g.bands)
}

func (g *gantt) drawTicks(top float64) {
	room := letterWidth * (len(g.labels.Time.Plain(g.end)) + 1)
	for _, tick := range g.labels.Ticks(g.end, g.bands*min(maxTicks, plotWidth/room)) {
		band := min(int(g.x(tick.At)/plotWidth), g.bands-1)
		x, y := marginLeft+g.x(tick.At)-float64(band*plotWidth), g.bandTop(top, band)
		bottom := y + float64(g.lanes*g.lane)
		g.Line(x, y, x, bottom+5, `stroke="#ddd"`)
		g.Text(x, bottom+22, `text-anchor="middle" `+faint, tick.Label)
	}
	if unit := g.labels.Timeline.Unit; unit != "" && !hasClock(g.labels) {
		g.Text(marginLeft-20, top+float64(g.lanes*g.lane+22), `text-anchor="end" `+faint, unit)
	}
}

func (g *gantt) drawLaneNames(top float64, workers map[int]int) {
	for lane := range g.lanes {
		name := laneName(g.labels, "machine", lane+1)
		if cycleTime(g.instance) != 0 {
			name = fmt.Sprintf("station %d", lane+1)
		} else if worker, staffed := workers[lane+1]; staffed {
			name = fmt.Sprintf("%d: %s", lane+1, laneName(g.labels, "worker", worker))
		} else if len(workers) > 0 {
			name = "idle"
		}
		name = ansi.Truncate(name, marginLeft/letterWidth, "…")
		g.Text(marginLeft-10, top+float64(lane*g.lane+g.lane/2+4), `text-anchor="end"`, name)
	}
}

// pieces calls draw for each band that a stretch of time touches. y is a height in the first band.
func (g *gantt) pieces(from, to int64, y float64, draw func(x, y, width float64)) {
	first := min(int(g.x(from)/plotWidth), g.bands-1)
	for band := first; band == first || band < g.bands && float64(band*plotWidth) < g.x(to); band++ {
		offset := float64(band * plotWidth)
		left := max(g.x(from)-offset, 0)
		draw(marginLeft+left, g.bandTop(y, band), min(g.x(to)-offset, plotWidth)-left)
	}
}

func (g *gantt) drawBar(top float64, row models.Row) {
	name := format.Text(g.labels.Job(row.Job - 1))
	title := fmt.Sprintf("%s: %s to %s", name, g.labels.WhenStarting(row.Start), g.labels.When(row.End))
	g.pieces(row.Start, row.End, top, func(x, y, width float64) {
		style := fmt.Sprintf(`fill="%s" stroke="#333" stroke-width="%.2f"`,
			jobColours[(row.Job-1)%len(jobColours)], min(0.6, width/20))
		g.Tooltip(title, func() { g.Rect(x, y+2, width, float64(g.lane-4), style) })
		x, y = x+width/2, y+float64(g.lane/2)
		switch letters := (g.lane - 12) / letterWidth; {
		case width > float64(letterWidth*ansi.StringWidth(name)):
			g.Text(x, y+4, `text-anchor="middle"`, name)
		case width >= minNamedWidth-1 && letters >= min(ansi.StringWidth(name), 6):
			upright := fmt.Sprintf(`text-anchor="middle" font-size="11" transform="rotate(-90 %.1f %.1f)"`, x, y)
			g.Text(x+2, y+4, upright, ansi.Truncate(name, letters, "…"))
		}
	})
}

func (g *gantt) drawStrip(from, to int64, top, height float64, fill string) {
	if from < to {
		g.pieces(from, to, top, func(x, y, width float64) { g.Rect(x, y, width, height, fill) })
	}
}
