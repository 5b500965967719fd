package tui

import (
	"fmt"
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// ganttState is the part of the schedule that the Schedule view shows.
type ganttState struct {
	zoom   int     // the view spans the whole time over 2 to this power
	from   float64 // as a share of the whole time
	offset int     // lanes scrolled past
}

func (*dashboard) scheduleWants(size) wants { return wants{schedule: true} }

func (d *dashboard) zoomedGantt(room size) *gantt {
	g := d.newGantt(d.frame.schedule, room.inside().width)
	for _, row := range g.rows {
		g.nameWidth = max(g.nameWidth, min(longestName, ansi.StringWidth(format.Text(g.labels.Job(row.Job-1)))))
	}
	g.resize(room.inside().width)
	g.from, g.span = d.gantt.from*float64(g.end), math.Ldexp(float64(g.end), -d.gantt.zoom)
	return g
}

// splitSchedule gives the machines their rows first. The jobs get a panel only if
// enough is left for it.
func splitSchedule(room size, machines int) (upper, lower size) {
	const leastLower = 6
	height := 3 + machines*min(3, max(1, room.height/2/machines))
	if room.height-height < leastLower {
		return room, size{}
	}
	return size{room.width, height}, size{room.width, room.height - height}
}

func (d *dashboard) scheduleView(room size) []string {
	if d.frame.schedule == nil {
		text := "There is no schedule yet."
		if d.frame.Status() == engine.Infeasible {
			text = "There is no schedule."
		}
		return panel(room, "Schedule", "", []string{muted.Render(text)})
	}
	g := d.zoomedGantt(room)
	upper, lower := splitSchedule(room, g.machines)
	title := "Schedule of " + d.objective(d.frame.scheduled)
	note := fmt.Sprintf("time %s to %s of %s", g.labels.Time.Show(int64(g.from)), g.labels.Time.Show(int64(g.from+g.span)), g.labels.Time.Show(g.end))
	if g.rows[0].Worker != 0 {
		note = "station, worker, tasks and load; " + note
	}
	lines := panel(upper, title, muted.Render(note), g.byMachine(upper.inside(), min(d.gantt.offset, max(0, g.machines-upper.inside().height+1)), 3))
	if lower.height == 0 {
		return lines
	}
	jobs := g.jobsInView()
	first := max(0, min(d.gantt.offset, len(jobs)-lower.inside().height))
	last := min(len(jobs), first+lower.inside().height)
	title = fmt.Sprintf("By job, %d-%d of %d", min(first+1, last), last, len(jobs))
	return append(lines, panel(lower, title, legend(g.dates), g.byJob(jobs[first:last]))...)
}

// legend names the marks that these dates give rise to.
func legend(dates []models.Dates) string {
	var most models.Dates
	for _, d := range dates {
		most.Release, most.Setup = max(most.Release, d.Release), max(most.Setup, d.Setup)
	}
	var parts []string
	add := func(used bool, mark glyph, meaning string) {
		if used {
			parts = append(parts, paint([]glyph{mark})+" "+muted.Render(meaning))
		}
	}
	add(most.Setup > 0, setupGlyph, "setup")
	add(most.Release > 0, releaseGlyph, "release")
	add(dates != nil, dueGlyph, "due")
	add(dates != nil, glyph{lateGlyph.char, &plain}, "late")
	return strings.Join(parts, "  ")
}

func (d *dashboard) pressInSchedule(pressed keyName) bool {
	room, s := d.room(), &d.gantt
	zoom, across, down := keys.zoom.direction(pressed), keys.across.direction(pressed), pressed.rows(room.height/2)
	if d.frame.schedule == nil || zoom == 0 && across == 0 && down == 0 {
		return zoom != 0 || across != 0 || down != 0
	}
	// Zooming keeps the left edge, and stops when a unit of time is a few cells wide.
	g := d.zoomedGantt(room)
	if zoom < 0 || 4*g.span > float64(g.cells) {
		s.zoom = max(0, s.zoom+zoom)
	}
	span := math.Ldexp(1, -s.zoom)
	s.from = min(max(s.from+float64(across)*span/4, 0), 1-span)
	upper, lower := splitSchedule(room, g.machines)
	most := g.machines - upper.inside().height + 1
	if lower.height > 0 {
		most = len(g.jobsInView()) - lower.inside().height
	}
	s.offset = max(0, min(s.offset+down, most))
	return true
}
