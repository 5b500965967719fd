// Package gantt draws a schedule, whole or partial, by machine or by job. It knows no
// particular problem: an instance adds dates as a [models.Dated], and names its lanes
// as a [models.Charted].
package gantt

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
)

const (
	maxNameWidth = 16 // the maximum width of a lane's name
	maxIdleLanes = 20 // with more machines than this, those after the last in use are omitted
)

var (
	setupGlyph   = kit.Muted.Glyph("░")
	lateGlyph    = kit.Pruned.Glyph("▒")
	idleGlyph    = kit.Frame.Glyph("·")
	releaseGlyph = kit.Plain.Glyph("▷")
	dueGlyph     = kit.Plain.Glyph("◆")
)

// A Chart is a schedule, ready to draw.
type Chart struct {
	// From and Span are the stretch of time in view; at first, all of it.
	From, Span float64
	// End is the end of the whole time axis.
	End int64
	// WithJobs makes Draw keep the margins of DrawJobs, so that the two share a time axis.
	WithJobs bool

	rows       models.Schedule
	dates      []models.Dates // by row, or nil
	labels     models.Labels
	layout     models.Chart
	byJob      [][]int      // the indices of each job's rows, in order of time; indexed by job
	neighbours []neighbours // by job
	names      []string
	busy       []int64 // by machine, from 1
	makespan   int64
	jobMargins jobMargins
	colours    *Colours
	noun       string // for a job without a name
	ticks      tickCache
	// countsMachines is set if some job holds several at once. Each job's bar then says how many it holds.
	countsMachines bool
}

// New returns the chart of a schedule.
func New(instance models.Instance, schedule models.Schedule, colours *Colours) *Chart {
	g := &Chart{rows: schedule, labels: instance.Labels(), colours: colours, End: 1, noun: Noun(instance)}
	if dated, ok := instance.(models.Dated); ok {
		g.dates = dated.Dates(schedule)
	}
	machines, jobs := min(instance.Machines(), maxIdleLanes), len(g.labels.Jobs)
	for _, row := range schedule {
		g.End, machines, jobs = max(g.End, row.End), max(machines, row.Machine), max(jobs, row.Job)
	}
	if paced, ok := instance.(models.Paced); ok {
		g.End = max(g.End, paced.CycleTime()) // so that the busiest station's idle time shows too
	}
	g.Span, g.makespan = float64(g.End), g.End
	if charted, ok := instance.(models.Charted); ok {
		g.layout = charted.Chart(schedule)
	} else {
		g.layout = g.plainLayout(machines)
	}
	g.index(jobs, machines)
	g.countsMachines = slices.ContainsFunc(g.byJob, g.runsInParallel)
	g.measureJobs()
	return g
}

func (g *Chart) plainLayout(machines int) (layout models.Chart) {
	for machine := range machines {
		layout.Lanes = append(layout.Lanes, models.Lane{Name: g.labels.Machine("machine ", machine)})
	}
	return layout
}

// Noun is what an instance calls a job.
func Noun(instance models.Instance) string {
	if strings.Contains(instance.Size(), " task") {
		return "task"
	}
	return "job"
}

// Noun is what the chart's instance calls a job.
func (g *Chart) Noun() string { return g.noun }

func (g *Chart) title(job int) kit.Line {
	return kit.Plain.Text(g.labels.Title(g.noun, job-1)).Truncate(maxNameWidth)
}

func (g *Chart) index(jobs, machines int) {
	g.byJob, g.neighbours, g.names = make([][]int, jobs+1), make([]neighbours, jobs+1), make([]string, jobs+1)
	for job := 1; job <= jobs; job++ {
		g.names[job] = kit.Plain.Text(g.labels.Job(job - 1)).String()
	}
	order := make([]int, len(g.rows))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.rows[a].Start, g.rows[b].Start) })
	last := make([]models.Row, machines+2) // the latest to start on each machine
	g.busy = make([]int64, max(machines, g.Lanes())+1)
	for _, i := range order {
		row := g.rows[i]
		g.busy[row.Machine] += row.End - row.Start
		g.byJob[row.Job] = append(g.byJob[row.Job], i)
		if row.End == row.Start {
			continue
		}
		for machine := row.Machine - 1; machine <= row.Machine+1; machine++ {
			other, beside := last[machine], machine == row.Machine
			if other.Job != 0 && other.Job != row.Job && (beside || other.End > row.Start) {
				g.neighbours[row.Job].add(other.Job, beside)
				g.neighbours[other.Job].add(row.Job, beside)
			}
		}
		last[row.Machine] = row
	}
}

func (n *neighbours) add(job int, beside bool) {
	if beside && !slices.Contains(n.beside, job) {
		n.beside = append(n.beside, job)
	}
	if !slices.Contains(n.all, job) {
		n.all = append(n.all, job)
	}
}

// Lanes is the number of machines drawn.
func (g *Chart) Lanes() int { return len(g.layout.Lanes) }

// Caption says what a lane is, where it is not just a machine.
func (g *Chart) Caption() string { return g.layout.Caption }

// column may be off the chart, on either side.
func (g *Chart) column(time int64, cells int) int {
	return int(math.Round(min(max((float64(time)-g.From)/g.Span, -1), 2) * float64(cells)))
}

// stretch returns the part of a lane between two times.
func (g *Chart) stretch(lane kit.Canvas, from, to int64) kit.Canvas {
	first := g.column(from, lane.Width)
	return lane.Sub(first, 0, g.column(to, lane.Width)-first, lane.Height)
}

// drawRow puts one row of the schedule on a lane, with its setup and its lateness.
func (g *Chart) drawRow(lane kit.Canvas, index int, label string) {
	row := g.rows[index]
	style := g.colours.Job(row.Job)
	g.stretch(lane, row.Start, row.End).Block(label, style)
	if g.dates == nil {
		return
	}
	dates := g.dates[index]
	g.stretch(lane, row.Start-dates.Setup, row.Start).Fill(setupGlyph)
	late := g.stretch(lane, max(row.Start, dates.Due), row.End)
	// A tall bar has its lateness along its foot. A thin one keeps its colour and its label.
	if late.Height > 1 {
		late.Row(late.Height - 1).Fill(lateGlyph)
		return
	}
	for x := range late.Width {
		if late.At(x, 0).Style == style {
			late.Set(x, 0, style.Glyph(lateGlyph.Text))
		}
	}
}

// A tickCache saves making the ticks of the whole time for each frame of a deep zoom.
type tickCache struct {
	maxTicks int
	ticks    []models.Tick
}

// drawAxis marks the round moments in view, over cells columns starting at left.
func (g *Chart) drawAxis(c kit.Canvas, left, cells int) {
	labelWidth := max(kit.Width(g.labels.When(g.End)), 4) + 3
	if g.labels.Timeline.Style == models.CalendarTimes {
		labelWidth = len("Mar 17") + 3 // the tick of a date is shorter than the date
	}
	maxTicks := int(float64(max(2, cells/labelWidth)) * float64(g.End) / g.Span)
	if maxTicks != g.ticks.maxTicks {
		g.ticks = tickCache{maxTicks, g.labels.Ticks(g.End, maxTicks)}
	}
	axis := kit.Axis{Low: g.From, High: g.From + g.Span}
	for _, tick := range g.ticks.ticks {
		if at := float64(tick.At); at >= axis.Low && at <= axis.High {
			axis.Ticks = append(axis.Ticks, kit.Tick{At: at, Label: tick.Label})
		}
	}
	c.Ruler(left, cells, axis)
}

// laneHeights shares rows out among lanes: the rows from one to the next, and those of a bar.
func laneHeights(rows, lanes, tallest int) (pitch, bar int) {
	pitch = kit.Clamp((rows+1)/max(lanes, 1), 1, tallest+1)
	if pitch == 5 {
		return pitch, 3 // so that the label is in the middle
	}
	return pitch, max(1, pitch-1)
}
