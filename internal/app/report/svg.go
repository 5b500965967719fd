package report

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// The Gantt chart's measures, in pixels.
const (
	chartWidth                           = 1280
	marginLeft, marginRight              = 110, 40
	marginTop, marginBottom              = 80, 50
	tallestLane, lowestLane, lanesHeight = 56, 16, 590
	letterWidth                          = 8
)

// jobColours are pale enough to write on in black.
var jobColours = []string{"#8ecae6", "#ffb703", "#a7c957", "#f4a6b7", "#cdb4db", "#f6bd92", "#80d8c4", "#d9d9a0", "#b8c0ff", "#d0d0d0"}

// SVG is the schedule as a Gantt chart.
func (r *Result) SVG() ([]byte, error) {
	machines, end := min(r.Instance.Machines(), 20), int64(1)
	for _, row := range r.Schedule {
		machines, end = max(machines, row.Machine), max(end, row.End)
	}
	lane := min(max(lanesHeight/machines, lowestLane), tallestLane)
	bottom := marginTop + machines*lane
	x := func(time int64) float64 {
		return marginLeft + float64(time)/float64(end)*(chartWidth-marginLeft-marginRight)
	}

	var out bytes.Buffer
	text := func(x float64, y int, attributes, content string) {
		fmt.Fprintf(&out, "<text x=\"%.1f\" y=\"%d\" %s>%s</text>\n", x, y, attributes, html.EscapeString(content))
	}
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13">`+"\n", chartWidth, bottom+marginBottom)
	out.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	text(marginLeft, 34, `font-size="20"`, Heading(r.Instance))
	text(marginLeft, 58, `fill="#555"`, fmt.Sprintf("%s: objective %s, bound %s", r.Status(), r.units().Objective().Show(r.Objective), r.units().Objective().Show(r.Bound)))
	step := tickStep(end)
	for i := range end/step + 1 {
		fmt.Fprintf(&out, "<path d=\"M%.1f %dV%d\" stroke=\"#ddd\"/>\n", x(i*step), marginTop, bottom+5)
		text(x(i*step), bottom+22, `text-anchor="middle" fill="#555"`, r.units().Time.Show(i*step))
	}
	workers := r.workers()
	for machine := range machines {
		label := r.lane("machine", machine+1)
		if worker, staffed := workers[machine+1]; staffed {
			label = fmt.Sprintf("%d: %s", machine+1, r.lane("worker", worker))
		} else if len(workers) > 0 {
			label = "idle"
		}
		text(marginLeft-10, marginTop+machine*lane+lane/2+4, `text-anchor="end"`, ansi.Truncate(label, marginLeft/letterWidth, "…"))
	}
	var dates []models.Dates
	if dated, ok := r.Instance.(models.Dated); ok {
		dates = dated.Dates(r.Schedule)
		text(chartWidth-marginRight, 58, `text-anchor="end" fill="#555"`, "red: late; grey: setup")
	}
	strip := func(from, to int64, top, height int, colour string) {
		if from < to {
			fmt.Fprintf(&out, "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", x(from), top, x(to)-x(from), height, colour)
		}
	}
	for i, row := range r.Schedule {
		name := format.Text(r.Instance.Labels().Job(row.Job - 1))
		top, width := marginTop+(row.Machine-1)*lane, x(row.End)-x(row.Start)
		fmt.Fprintf(&out, "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\" stroke=\"#333\" stroke-width=\"%.2f\"><title>%s: %s to %s</title></rect>\n",
			x(row.Start), top+2, width, lane-4, jobColours[(row.Job-1)%len(jobColours)], min(0.6, width/20), html.EscapeString(name),
			r.units().Time.Plain(row.Start), r.units().Time.Plain(row.End))
		if dates != nil {
			strip(row.Start-dates[i].Setup, row.Start, top+lane/3, lane/3, "#999")
			strip(max(row.Start, dates[i].Due), row.End, top+lane-7, 5, "#d62828")
		}
		if width > float64(letterWidth*utf8.RuneCountInString(name)) {
			text(x(row.Start)+width/2, top+lane/2+4, `text-anchor="middle"`, name)
		}
	}
	out.WriteString("</svg>\n")
	return out.Bytes(), nil
}

// tickStep is 1, 2 or 5 times a power of ten, for at most ten ticks.
func tickStep(end int64) int64 {
	step := int64(math.Pow10(max(0, len(fmt.Sprint(end))-2)))
	for _, factor := range []int64{1, 2, 5} {
		if end/(step*factor) <= 10 {
			return step * factor
		}
	}
	return 10 * step
}
