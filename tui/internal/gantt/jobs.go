package gantt

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/tui/internal/kit"
)

// JobsInView lists the jobs that have some work in view, in the order in which they start.
func (g *Chart) JobsInView() (jobs []int) {
	for job, rows := range g.byJob {
		if len(rows) == 0 {
			continue
		}
		if start, end := g.extent(job); float64(end) >= g.From && float64(start) <= g.From+g.Span {
			jobs = append(jobs, job)
		}
	}
	slices.SortStableFunc(jobs, func(a, b int) int {
		return cmp.Compare(g.rows[g.byJob[a][0]].Start, g.rows[g.byJob[b][0]].Start)
	})
	return jobs
}

// extent is when a job first starts and last ends.
func (g *Chart) extent(job int) (start, end int64) {
	rows := g.byJob[job]
	return g.rows[rows[0]].Start, g.rows[rows[len(rows)-1]].End
}

// jobMargins are the widths of what stands beside a job's lane.
type jobMargins struct{ name, moment, late int }

func (g *Chart) measureJobs() {
	m := jobMargins{moment: len("start")}
	for job, rows := range g.byJob {
		if len(rows) > 0 {
			start, end, late := g.figures(job)
			m.name, m.moment = max(m.name, g.title(job).Width()), max(m.moment, kit.Widest(start, end))
			if g.dates != nil {
				m.late = max(m.late, late.Width()+2, len("  late by"))
			}
		}
	}
	g.jobMargins = m
}

// figures is the room for the figures, which leave out the start if it would squeeze the chart.
func (m jobMargins) figures(width int) int {
	const ample = 75 // columns for the names and the bars
	if all := 2*(m.moment+2) + m.late; all <= width*3/10 || width-all >= ample {
		return all
	}
	return m.moment + 2 + m.late
}

func (g *Chart) figures(job int) (start, end, late kit.Line) {
	from, to := g.extent(job)
	if g.dates != nil && to > g.dates[g.byJob[job][0]].Due {
		late = kit.Pruned.Text(g.labels.Time.Show(to - g.dates[g.byJob[job][0]].Due))
	}
	return kit.Muted.Text(g.shorten(g.labels.WhenStarting(from))), kit.Plain.Text(g.shorten(g.labels.When(to))), late
}

// shorten omits the year of a date, and spells its month as the axis does, if the whole schedule lies in
// one year. That gives the bars more room.
func (g *Chart) shorten(text string) string {
	day, clock, _ := strings.Cut(text, " ")
	date, err := time.Parse(time.DateOnly, day)
	if year := date.Format("2006-"); err != nil ||
		!strings.HasPrefix(g.labels.When(0), year) || !strings.HasPrefix(g.labels.When(g.makespan), year) {
		return text
	}
	return date.Format("Jan _2 ") + clock
}

// JobRows is what DrawJobs needs beside a row for each job.
const JobRows = 1

// DrawJobs gives each of the jobs a lane, with its dates, and its times in figures. It
// belongs under a chart that was drawn WithJobs, whose axis it repeats if there is room.
func (g *Chart) DrawJobs(c kit.Canvas, jobs []int) {
	g.colours.separate(g.neighbours)
	pitch, height := laneHeights(c.Height-JobRows-kit.AxisRows, len(jobs), maxBarRows)
	left, right := g.margins(c.Width)
	m, cells := g.jobMargins, c.Width-left-right
	_, figures := c.SplitRight(right)
	write := func(y int, start, end, late kit.Line) {
		x := figures.WriteRight(y, kit.Concat(end.AlignRight(m.moment), late.AlignRight(m.late)))
		if x >= m.moment+2 {
			figures.Write(x-2-start.Width(), y, start)
		}
	}
	var lateTitle kit.Line
	if m.late > 0 {
		lateTitle = kit.Muted.Text("late by")
	}
	write(0, kit.Muted.Text("start"), kit.Muted.Text("end"), lateTitle)
	for i, job := range jobs {
		top := JobRows + i*pitch
		start, end, late := g.figures(job)
		write(top+(height-1)/2, start, end, late)
		c.Write(0, top+(height-1)/2, g.title(job))
		g.drawJob(c.Sub(left, top, cells, height), job)
	}
	if _, below := c.SplitTop(JobRows + (len(jobs)-1)*pitch + height); below.Height >= kit.AxisRows {
		g.drawAxis(below, left, cells)
	}
}

func (g *Chart) drawJob(lane kit.Canvas, job int) {
	middle, rows := lane.Row((lane.Height-1)/2), g.byJob[job]
	mark := func(moment int64, glyph kit.Span) {
		if x := g.column(moment, lane.Width); x <= lane.Width {
			middle.Set(min(x, lane.Width-1), 0, glyph)
		}
	}
	middle.Fill(idleGlyph)
	mark(g.rows[rows[0]].Start, g.colours.Job(job).Glyph("▏")) // in case its bars are too short to show
	if g.runsInParallel(rows) || g.countsMachines && len(rows) == 1 {
		g.drawJobRow(lane, rows[0], "×"+strconv.Itoa(len(rows)))
	} else {
		for _, index := range rows {
			g.drawJobRow(lane, index, g.laneLabel(g.rows[index].Machine))
		}
	}
	if g.dates != nil {
		dates := g.dates[rows[0]]
		if start := g.column(g.rows[rows[0]].Start, lane.Width); dates.Release > 0 {
			// Beside the bar, which may be a single cell, and not on it.
			middle.Set(min(g.column(dates.Release, lane.Width), start-1), 0, releaseGlyph)
		}
		mark(dates.Due, dueGlyph)
	}
}

// runsInParallel reports whether a job's rows are one interval of time on several machines.
func (g *Chart) runsInParallel(rows []int) bool {
	if len(rows) < 2 {
		return false
	}
	first, last := g.rows[rows[0]], g.rows[rows[len(rows)-1]]
	return first.Start == last.Start && first.End == last.End && first.End > first.Start
}

// drawJobRow labels a short bar with the beginning of the label.
func (g *Chart) drawJobRow(lane kit.Canvas, index int, label string) {
	const minTruncated = 6
	room := g.stretch(lane, g.rows[index].Start, g.rows[index].End).Width - 1
	switch {
	case g.dates != nil && g.dates[index].Due > g.rows[index].Start && g.dates[index].Due < g.rows[index].End:
		label = "" // the due date's mark would fall on it
	case kit.Width(label) <= room:
	case room >= minTruncated:
		label = kit.Plain.Text(label).Truncate(room).String()
	default:
		label = ""
	}
	g.drawRow(lane, index, label)
}

// laneLabel is only the number of a machine that has no name, so that long and short bars read alike.
func (g *Chart) laneLabel(machine int) string {
	name, number := g.laneName(machine), strconv.Itoa(machine)
	if name == "machine "+number {
		return number
	}
	return name
}

// laneName is empty where there is no other lane to tell it from.
func (g *Chart) laneName(machine int) string {
	if g.Lanes() < 2 || machine > g.Lanes() {
		return ""
	}
	return strings.TrimSpace(g.layout.Lanes[machine-1].Name)
}
