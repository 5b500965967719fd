package report

import (
	"fmt"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/svg"
	"github.com/fathom/fathom/models"
)

// The Gantt chart's measures, in pixels.
const (
	chartWidth                                = 1280
	marginLeft, marginRight                   = 110, 70
	plotWidth                                 = chartWidth - marginLeft - marginRight
	titleHeight, captionHeight                = 40, 36
	axisHeight                                = 44
	maxLaneHeight, minLaneHeight, lanesHeight = 56, 16, 590
	letterWidth                               = 8
)

const (
	maxTicks     = 11
	maxIdleLanes = 20 // machines beyond these are drawn only if they have work
	faint        = `fill="#555"`
)

// jobColours are pale enough to write on in black.
var jobColours = []string{
	"#8ecae6", "#ffb703", "#a7c957", "#f4a6b7", "#cdb4db", "#f6bd92", "#80d8c4", "#d9d9a0", "#b8c0ff", "#d0d0d0",
}

// A gantt draws schedules one under another, on one scale of time.
type gantt struct {
	svg.Canvas[float64]
	instance    models.Instance
	labels      models.Labels
	end         int64 // the moment at the right edge
	lanes, lane int   // how many, and how tall
}

// SVG is the schedule as a Gantt chart. A baseline is drawn under it. A solution that is no schedule
// has its own picture.
func (r *Result) SVG() ([]byte, error) {
	if r.stepwise {
		return r.answerSVG(), nil
	}
	values := Objective(r.Instance)
	schedules := []models.Schedule{r.Schedule}
	captions := []string{
		fmt.Sprintf("%s: objective %s, bound %s", r.Status(), values.Show(r.Objective), values.Show(r.Bound)),
	}
	if b := r.Baseline; b != nil {
		schedules = append(schedules, b.Schedule)
		captions[0] += "; " + b.Comparison(r.Objective) + " than the start"
		captions = append(captions, fmt.Sprintf("start (%s): objective %s", b.Source, values.Show(b.Objective)))
	}
	g := newGantt(r.Instance, schedules)
	panelHeight := captionHeight + g.lanes*g.lane + axisHeight
	g.Text(marginLeft, titleHeight-6, `font-size="20"`, Heading(r.Instance))
	if _, dated := r.Instance.(models.Dated); dated {
		g.Text(chartWidth-marginRight, titleHeight-6, `text-anchor="end" `+faint, "red: late; grey: setup")
	}
	for i, schedule := range schedules {
		top := float64(titleHeight + i*panelHeight + captionHeight)
		g.Text(marginLeft, top-14, faint, captions[i])
		g.drawAxis(top)
		g.drawLaneNames(top, schedule)
		g.drawRows(top, schedule)
	}
	height := titleHeight + len(schedules)*panelHeight
	return svg.Document(chartWidth, height, `font-family="sans-serif" font-size="13"`, svg.Background+g.String()), nil
}

func newGantt(instance models.Instance, schedules []models.Schedule) *gantt {
	g := &gantt{instance: instance, labels: instance.Labels(), end: 1, lanes: min(instance.Machines(), maxIdleLanes)}
	for _, schedule := range schedules {
		for _, row := range schedule {
			g.lanes, g.end = max(g.lanes, row.Machine), max(g.end, row.End)
		}
	}
	g.lane = min(max(lanesHeight/g.lanes/len(schedules), minLaneHeight), maxLaneHeight)
	return g
}

func (g *gantt) x(moment int64) float64 { return marginLeft + float64(moment)/float64(g.end)*plotWidth }

func (g *gantt) drawAxis(top float64) {
	bottom := top + float64(g.lanes*g.lane)
	room := letterWidth * (len(g.labels.When(g.end)) + 1)
	for _, tick := range g.labels.Ticks(g.end, min(maxTicks, plotWidth/room)) {
		g.Line(g.x(tick.At), top, g.x(tick.At), bottom+5, `stroke="#ddd"`)
		g.Text(g.x(tick.At), bottom+22, `text-anchor="middle" `+faint, tick.Label)
	}
	if unit := g.labels.Timeline.Unit; unit != "" && !hasClock(g.labels) {
		g.Text(marginLeft-20, bottom+22, `text-anchor="end" `+faint, unit)
	}
}

func (g *gantt) drawLaneNames(top float64, schedule models.Schedule) {
	workers := workersOf(schedule)
	for lane := range g.lanes {
		name := laneName(g.labels, "machine", lane+1)
		if worker, staffed := workers[lane+1]; staffed {
			name = fmt.Sprintf("%d: %s", lane+1, laneName(g.labels, "worker", worker))
		} else if len(workers) > 0 {
			name = "idle"
		}
		name = ansi.Truncate(name, marginLeft/letterWidth, "…")
		g.Text(marginLeft-10, top+float64(lane*g.lane+g.lane/2+4), `text-anchor="end"`, name)
	}
}

func (g *gantt) drawRows(top float64, schedule models.Schedule) {
	var dates []models.Dates
	if dated, ok := g.instance.(models.Dated); ok {
		dates = dated.Dates(schedule)
	}
	for i, row := range schedule {
		name := format.Text(g.labels.Job(row.Job - 1))
		y, width := top+float64((row.Machine-1)*g.lane), g.x(row.End)-g.x(row.Start)
		title := fmt.Sprintf("%s: %s to %s", name, g.labels.When(row.Start), g.labels.When(row.End))
		style := fmt.Sprintf(`fill="%s" stroke="#333" stroke-width="%.2f"`,
			jobColours[(row.Job-1)%len(jobColours)], min(0.6, width/20))
		g.Tooltip(title, func() { g.Rect(g.x(row.Start), y+2, width, float64(g.lane-4), style) })
		if dates != nil {
			g.drawStrip(row.Start-dates[i].Setup, row.Start, y+float64(g.lane/3), float64(g.lane/3), `fill="#999"`)
			g.drawStrip(max(row.Start, dates[i].Due), row.End, y+float64(g.lane-7), 5, `fill="#d62828"`)
		}
		if width > float64(letterWidth*ansi.StringWidth(name)) {
			g.Text(g.x(row.Start)+width/2, y+float64(g.lane/2+4), `text-anchor="middle"`, name)
		}
	}
}

func (g *gantt) drawStrip(from, to int64, y, height float64, fill string) {
	if from < to {
		g.Rect(g.x(from), y, g.x(to)-g.x(from), height, fill)
	}
}
