package report

import (
	"fmt"
	"slices"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/svg"
	"github.com/fathom/fathom/models"
)

// The page's measures, in pixels.
const (
	chartWidth                 = 1280
	marginLeft, marginRight    = 110, 70
	plotWidth                  = chartWidth - marginLeft - marginRight
	titleHeight, captionHeight = 40, 36
	letterWidth, lineHeight    = 8, 17
)

const (
	faint, lateFill = `fill="#555"`, `fill="#d62828"`
	// maxListedJobs is the most jobs that are listed under the chart.
	maxListedJobs = 1000
)

// SVG is the schedule as a Gantt chart, to be printed. A baseline is drawn under it, and under that a
// list of the jobs, if they have names or dates. A solution that is no schedule has its own picture.
func (r *Result) SVG() ([]byte, error) {
	if r.stepwise {
		return r.answerSVG(), nil
	}
	values := Objective(r.Instance)
	schedules := []models.Schedule{r.Schedule}
	captions := []string{
		fmt.Sprintf("%s: objective %s, bound %s", r.Status(), values.Show(r.Objective), values.Show(r.Bound)),
	}
	outcomes := r.outcomes()
	if r.hasDueDates() {
		captions[0] += "; late: " + lateTotal(r.Instance.Labels(), outcomes)
	}
	if b := r.Baseline; b != nil {
		schedules = append(schedules, b.Schedule)
		captions[0] += "; " + b.Comparison(r.Objective) + " than the start"
		captions = append(captions, fmt.Sprintf("start (%s): objective %s", b.Source, values.Show(b.Objective)))
	}
	g := newGantt(r.Instance, schedules)
	g.Text(marginLeft, titleHeight-6, `font-size="20"`, Heading(r.Instance))
	g.drawKey(datesOf(r.Instance, r.Schedule))
	top := float64(titleHeight)
	for i, schedule := range schedules {
		g.Text(marginLeft, top+captionHeight-14, faint, captions[i])
		top = g.drawSchedule(top+captionHeight, schedule)
	}
	if (len(g.labels.Jobs) > 0 || hasClock(g.labels)) && len(outcomes) > 0 && len(outcomes) <= maxListedJobs {
		top = g.drawList(top+lineHeight, outcomes)
	}
	return svg.Document(chartWidth, int(top), `font-family="sans-serif" font-size="13"`, svg.Background+g.String()), nil
}

func (g *gantt) drawKey(dates []models.Dates) {
	entry := func(x float64, fill, text string) {
		g.Rect(x, titleHeight-14, 22, 7, fill)
		g.Text(x+28, titleHeight-6, faint, text)
	}
	if dates != nil {
		entry(chartWidth-marginRight-130, lateFill, "past its due date")
	}
	if hasSetups(dates) {
		entry(chartWidth-marginRight-210, setupFill, "setup")
	}
}

// drawList names every job, however narrow its bar is, in as many blocks as fit side by side. It
// returns the bottom of the list.
func (g *gantt) drawList(top float64, outcomes []jobOutcome) float64 {
	const narrowLetter, gap = 6.6, 14
	rows := g.listRows(outcomes)
	offsets := []float64{0}
	for column := range rows[0] {
		letters := 0
		for _, row := range rows {
			letters = max(letters, ansi.StringWidth(row[column]))
		}
		offsets = append(offsets, offsets[column]+narrowLetter*float64(letters)+gap)
	}
	blockWidth := offsets[len(offsets)-1] + gap
	blocks := max(1, min(int((plotWidth+marginRight)/blockWidth), (len(outcomes)+7)/8))
	perBlock := (len(outcomes) + blocks - 1) / blocks
	drawRow := func(block, line int, style string, cells []string) {
		for column, cell := range cells {
			x := marginLeft + float64(block)*blockWidth + offsets[column]
			g.Text(x, top+float64(line*lineHeight), `font-size="11" `+style, cell)
		}
	}
	for i, job := range outcomes {
		if i%perBlock == 0 {
			drawRow(i/perBlock, 0, `font-weight="bold"`, rows[0])
		}
		style := `fill="black"`
		if job.lateBy() > 0 {
			style = lateFill
		}
		drawRow(i/perBlock, 1+i%perBlock, style, rows[1+i])
	}
	return top + float64((perBlock+2)*lineHeight)
}

// listRows returns a header and a row for each job, without the columns that are the same for all.
func (g *gantt) listRows(outcomes []jobOutcome) [][]string {
	const maxNameWidth = 40
	labels := g.labels
	rows := make([][]string, 1+len(outcomes))
	add := func(header string, cell func(jobOutcome) string) {
		rows[0] = append(rows[0], header)
		for i, job := range outcomes {
			rows[1+i] = append(rows[1+i], ansi.Truncate(format.Text(cell(job)), maxNameWidth, "…"))
		}
	}
	add("job", func(j jobOutcome) string { return labels.Job(j.job - 1) })
	if slices.ContainsFunc(outcomes, func(j jobOutcome) bool { return j.machine != outcomes[0].machine }) {
		noun := "machine"
		if _, line := g.instance.(models.Charted); line {
			noun = "station"
		}
		add(noun, func(j jobOutcome) string { return fmt.Sprint(j.machine) })
	}
	add("start", func(j jobOutcome) string { return labels.WhenStarting(j.start) })
	add("end", func(j jobOutcome) string { return labels.When(j.end) })
	if outcomes[0].dated {
		add("due", func(j jobOutcome) string { return labels.WhenDue(j.Due) })
		add("late by", func(j jobOutcome) string {
			if j.lateBy() == 0 {
				return ""
			}
			return labels.Time.Plain(j.lateBy())
		})
	}
	return rows
}
