package tui

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A gantt draws a stretch of a schedule's time, by machine or by job.
type gantt struct {
	rows       models.Schedule
	dates      []models.Dates // by row, or nil
	labels     models.Labels
	machines   int
	end        int64
	from, span float64
	nameWidth  int
	noteWidth  int
	cells      int
}

var (
	setupGlyph   = glyph{"░", &muted}
	lateGlyph    = glyph{"▒", &staleInk}
	releaseGlyph = glyph{"▷", &plain}
	dueGlyph     = glyph{"◆", &plain}
)

// newGantt shows all of the time.
func (d *dashboard) newGantt(schedule models.Schedule, width int) *gantt {
	g := &gantt{rows: schedule, labels: d.run.Instance.Labels(), machines: d.run.Instance.Machines(), end: 1}
	if dated, ok := d.run.Instance.(models.Dated); ok {
		g.dates = dated.Dates(schedule)
	}
	used := 0
	for _, row := range schedule {
		g.end, used = max(g.end, row.End), max(used, row.Machine)
		g.nameWidth = max(g.nameWidth, min(longestName, ansi.StringWidth(g.machineName(row))))
		if row.Worker != 0 || g.dates != nil {
			g.noteWidth = g.timeWidth() + 2
		}
	}
	g.machines = max(used, min(g.machines, 20))
	g.nameWidth = max(g.nameWidth, len(fmt.Sprint(g.machines))+1)
	g.span = float64(g.end)
	g.resize(width)
	return g
}

func (g *gantt) resize(width int) { g.cells = max(1, width-g.nameWidth-1-g.noteWidth) }

// longestName is the most room that a lane's name gets.
const longestName = 14

func (g *gantt) timeWidth() int { return len(g.labels.Time.Show(g.end)) + int(g.labels.Time) }

func (g *gantt) machineName(row models.Row) string {
	if row.Worker != 0 {
		return fmt.Sprintf("S%d %s", row.Machine, format.Text(g.labels.Machine("w", row.Worker-1)))
	}
	if len(g.rows) > 0 && g.rows[0].Worker != 0 {
		return fmt.Sprintf("S%d", row.Machine) // nobody stands there
	}
	return format.Text(g.labels.Machine("M", row.Machine-1))
}

// cell may be off the chart, on either side.
func (g *gantt) cell(time int64) int {
	return int(math.Round(min(max((float64(time)-g.from)/g.span, -1), 2) * float64(g.cells)))
}

func (g *gantt) stretch(lane []glyph, from, to int64) []glyph {
	first, last := g.cell(from), g.cell(to)
	return lane[min(max(first, 0), len(lane)):min(max(last, first, 0), len(lane))]
}

func fill(cells []glyph, with glyph) {
	for i := range cells {
		cells[i] = with
	}
}

// drawBar ends in a narrow gap, so that neighbours stand apart without colour. It
// leaves out a label that does not fit.
func drawBar(cells []glyph, label string, ink *lipgloss.Style) {
	if fill(cells, glyph{"█", ink}); len(cells) > 0 {
		cells[len(cells)-1].char = "▉"
	}
	if length := utf8.RuneCountInString(label); length < len(cells) && length == ansi.StringWidth(label) {
		written := ink.Reverse(true)
		for i, r := range []rune(label) {
			cells[(len(cells)-1-length)/2+i] = glyph{string(r), &written}
		}
	}
}

// draw puts one row of the schedule on a lane.
func (g *gantt) draw(lane []glyph, index int, label string, ink *lipgloss.Style) {
	row := g.rows[index]
	bar := g.stretch(lane, row.Start, row.End)
	drawBar(bar, label, ink)
	if g.dates == nil {
		return
	}
	dates := g.dates[index]
	fill(g.stretch(lane, row.Start-dates.Setup, row.Start), setupGlyph)
	for i, late := 0, g.stretch(lane, max(row.Start, dates.Due), row.End); i < len(late); i++ {
		if late[i].ink == ink {
			late[i].char = lateGlyph.char
		}
	}
}

func (g *gantt) newLane() []glyph { return slices.Repeat([]glyph{absentGlyph}, g.cells) }

func (g *gantt) line(name string, lane []glyph, note string) string {
	return muted.Render(fit(name, g.nameWidth)) + " " + paint(lane) + fit(alignRight(note, g.noteWidth), g.noteWidth)
}

// byMachine draws the lanes from the one given, each up to that tall, and then the time axis.
func (g *gantt) byMachine(room size, first, tallest int) (lines []string) {
	count := min(g.machines-first, room.height-1)
	height := max(1, min(tallest, (room.height-1)/count))
	lanes, blanks, names, notes := make([][]glyph, count), make([][]glyph, count), make([]string, count), make([]string, count)
	for i := range lanes {
		lanes[i], blanks[i], names[i] = g.newLane(), g.newLane(), g.machineName(models.Row{Machine: first + i + 1})
	}
	for index, row := range g.rows {
		if i := row.Machine - 1 - first; i >= 0 && i < count {
			name := format.Text(g.labels.Job(row.Job - 1))
			g.draw(lanes[i], index, firstFitting(len(g.stretch(lanes[i], row.Start, row.End))-1, name, fmt.Sprint(row.Job)), jobInk(row.Job))
			if g.draw(blanks[i], index, "", jobInk(row.Job)); row.Worker != 0 {
				names[i], notes[i] = g.machineName(row), g.labels.Time.Show(row.End)
			}
		}
	}
	for i, lane := range lanes {
		lines = append(lines, g.line(names[i], lane, notes[i]))
		for extra := 1; extra < height; extra++ {
			if extra == height-1 && count > 1 {
				blanks[i] = g.newLane()
			}
			lines = append(lines, g.line("", blanks[i], ""))
		}
	}
	return append(lines, g.axis())
}

// jobsInView lists the rows of each job that has some work in view, by its first start.
func (g *gantt) jobsInView() (jobs [][]int) {
	places := map[int]int{}
	for index, row := range g.rows {
		if float64(row.End) >= g.from && float64(row.Start) <= g.from+g.span {
			if _, listed := places[row.Job]; !listed {
				places[row.Job], jobs = len(jobs), append(jobs, nil)
			}
			jobs[places[row.Job]] = append(jobs[places[row.Job]], index)
		}
	}
	slices.SortStableFunc(jobs, func(a, b []int) int { return cmp.Compare(g.rows[a[0]].Start, g.rows[b[0]].Start) })
	return jobs
}

// byJob gives each job a lane, with its dates and how late it is.
func (g *gantt) byJob(jobs [][]int) (lines []string) {
	for _, rows := range jobs {
		lane, first, note := g.newLane(), g.rows[rows[0]], ""
		mark := func(time int64, with glyph) {
			if at := g.cell(time); at >= 0 && at <= len(lane) {
				lane[min(at, len(lane)-1)] = with
			}
		}
		for _, index := range rows {
			row := g.rows[index]
			if len(g.stretch(lane, row.Start, row.End)) == 0 {
				mark(row.Start, glyph{"▏", jobInk(row.Job)})
			}
			label := g.machineName(row)
			if len(rows) > 1 && row.Start == first.Start && row.End == first.End && index != rows[0] {
				label = fmt.Sprintf("×%d", len(rows)) // it holds that many machines at once
			}
			g.draw(lane, index, label, jobInk(row.Job))
		}
		if g.dates != nil {
			dates := g.dates[rows[0]]
			if mark(dates.Due, dueGlyph); dates.Release > 0 {
				mark(dates.Release, releaseGlyph)
			}
			if first.End > dates.Due {
				note = staleInk.Render("+" + g.labels.Time.Show(first.End-dates.Due))
			}
		}
		lines = append(lines, g.line(format.Text(g.labels.Job(first.Job-1)), lane, note))
	}
	return lines
}

// axis has a tick at round times, as many as have room for their numbers.
func (g *gantt) axis() string {
	room := float64(g.timeWidth() + 4)
	step := int64(1)
	for i := 0; float64(step) < g.span*room/float64(g.cells); i++ {
		step = []int64{2, 5, 10}[i%3] * int64(math.Pow10(i/3))
	}
	lane := slices.Repeat([]glyph{{"─", &frameInk}}, g.cells)
	for time := int64(math.Ceil(g.from/float64(step))) * step; g.cell(time) < g.cells; time += step {
		if text := []rune("└" + g.labels.Time.Show(time) + " "); g.cell(time)+len(text) <= g.cells+1 {
			for i, r := range text[:min(len(text), g.cells-g.cell(time))] {
				lane[g.cell(time)+i] = glyph{string(r), &muted}
			}
		}
	}
	return g.line("", lane, "")
}
