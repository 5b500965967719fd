package gantt

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/models"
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

// JobRows is what DrawJobs needs beside a row for each job.
const JobRows = 1 + kit.AxisRows

// DrawJobs gives each of the jobs a lane, with its dates, and its times in figures.
func (g *Chart) DrawJobs(c kit.Canvas, jobs []int) {
	g.colours.separate(g.neighbours)
	pitch, height := laneHeights(c.Height-JobRows, len(jobs), 3)
	table := kit.Table{Columns: []kit.Column{
		{Title: "start", Right: true}, {Title: "end", Right: true}, {Right: true},
	}}
	if g.dates != nil {
		table.Columns[2].Title = "late by"
	}
	left, _ := g.margins()
	for i, job := range jobs {
		for len(table.Rows) < i*pitch+(height-1)/2 {
			table.Add(nil, nil, nil)
		}
		table.Add(g.figures(job)...)
		left = max(left, min(kit.Width(g.labels.Title("job", job-1)), longestName)+1)
	}
	chart, figures := c.SplitRight(min(table.Width(), c.Width/2))
	table.Draw(figures)
	cells := chart.Width - left - 2
	for i, job := range jobs {
		top := 1 + i*pitch
		chart.Write(0, top+(height-1)/2, kit.Plain.Text(g.labels.Title("job", job-1)).Cut(longestName))
		g.drawJob(chart.Sub(left, top, cells, height), job)
	}
	_, below := chart.SplitTop(1 + (len(jobs)-1)*pitch + height)
	g.drawAxis(below, left, cells)
}

func (g *Chart) figures(job int) []kit.Line {
	start, end := g.extent(job)
	var late kit.Line
	if g.dates != nil && end > g.dates[g.byJob[job][0]].Due {
		late = kit.Pruned.Text(g.labels.Time.Show(end - g.dates[g.byJob[job][0]].Due))
	}
	return []kit.Line{kit.Muted.Text(g.labels.When(start)), kit.Plain.Text(g.labels.When(end)), late}
}

func (g *Chart) drawJob(lane kit.Canvas, job int) {
	middle, rows := lane.Row((lane.Height-1)/2), g.byJob[job]
	mark := func(time int64, glyph kit.Span) {
		if x := g.column(time, lane.Width); x <= lane.Width {
			middle.Set(min(x, lane.Width-1), 0, glyph)
		}
	}
	middle.Fill(idleGlyph)
	mark(g.rows[rows[0]].Start, g.colours.Job(job).Glyph("▏")) // in case its bars are too short to show
	first, last := g.rows[rows[0]], g.rows[rows[len(rows)-1]]
	if len(rows) > 1 && first.Start == last.Start && first.End == last.End {
		g.drawJobRow(lane, rows[0], models.Count(len(rows), "machine"))
	} else {
		for _, index := range rows {
			g.drawJobRow(lane, index, g.laneName(g.rows[index].Machine))
		}
	}
	if g.dates != nil {
		dates := g.dates[rows[0]]
		if dates.Release > 0 {
			mark(dates.Release, releaseGlyph)
		}
		mark(dates.Due, dueGlyph)
	}
}

func (g *Chart) drawJobRow(lane kit.Canvas, index int, label string) {
	if row := g.rows[index]; kit.Width(label) >= g.stretch(lane, row.Start, row.End).Width {
		label = ""
	}
	g.drawRow(lane, index, label)
}

// laneName is empty where there is no other lane to tell it from.
func (g *Chart) laneName(machine int) string {
	if g.Lanes() < 2 || machine > g.Lanes() {
		return ""
	}
	return g.layout.Lanes[machine-1].Name
}
