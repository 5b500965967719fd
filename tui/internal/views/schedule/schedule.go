// Package schedule is the view of the incumbent: a Gantt chart, or the picture or the steps of a solution
// that is not a schedule.
package schedule

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/diagram"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

const maxZoom = 10

var (
	scrollKeys = view.Bind("arrows", "scroll", "scroll", "up")
	startKey   = view.Bind("v", "start or best", "the start, or the best", "v")
)

// A View is the Schedule view.
type View struct {
	state *view.State
	incumbent
	start      *gantt.Chart // of the user's own schedule, if there is one
	showsStart bool

	zoom      int     // the view spans the whole time over 2 to this power
	from      float64 // as a fraction of the whole time
	offset    int     // lanes scrolled past
	maxOffset int     // the greatest offset, as last drawn
}

// incumbent is the best solution as last fetched.
type incumbent struct {
	objective int64
	chart     *gantt.Chart
	answer    models.Answer // in place of a chart
	foundAt   time.Duration
}

// New returns the view.
func New(state *view.State) *View { return &View{state: state} }

// Name implements [view.View].
func (v *View) Name() string {
	if !v.state.Schedules() {
		return "Solution"
	}
	return "Schedule"
}

// Begin implements [view.Beginner].
func (v *View) Begin(previous *view.Outcome) {
	if !v.state.SameInstance(previous) {
		*v = View{state: v.state}
	}
	v.incumbent, v.start, v.showsStart = incumbent{objective: engine.Infinity}, nil, false
	if baseline := v.state.Baseline(); baseline != nil && len(baseline.Schedule) > 0 {
		v.start = v.state.Gantt(baseline.Schedule)
	}
}

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch {
	run, held, foundAt, colours := v.state.Run, v.objective, v.foundAt, v.state.Colours
	return func(_ view.Source, now *engine.Snapshot) func() {
		if now.Best == nil || now.Objective == held && now.FoundAt == foundAt { // a rounded objective can tie
			return nil
		}
		fresh := incumbent{objective: now.Objective, foundAt: now.FoundAt}
		if answerer, ok := run.Model.(models.Answerer); ok {
			fresh.answer = answerer.Answer(now.Best)
		} else if stepwise, ok := run.Model.(models.Stepwise); ok {
			fresh.answer.Steps = stepwise.Steps(now.Best)
		} else {
			fresh.chart = gantt.New(run.Instance, run.Model.Schedule(now.Best), colours)
		}
		return func() { v.incumbent = fresh }
	}
}

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	cost := func(objective int64) string {
		return objectiveName(v.state.Run.Instance.Problem()) + " " + v.state.Objective.Show(objective)
	}
	title := v.Name() + ": " + cost(v.objective)
	switch {
	case v.showsStart:
		v.drawChart(c, v.start, "Your start: "+cost(v.state.Baseline().Objective))
	case v.objective == engine.Infinity:
		c.Panel(v.Name()).Explain(v.whyNone())
	case v.chart == nil:
		v.drawAnswer(c.Panel(title, v.standing()))
		if v.offset < v.maxOffset {
			c.Footnote(kit.Setting.Text("↓ more"))
		}
	default:
		v.drawChart(c, v.chart, title)
	}
}

func (v *View) whyNone() string {
	noun := v.state.Solution()
	switch {
	case v.state.Now.Status() == engine.Infeasible:
		return "There is no " + noun + ". " + report.Reason(v.state.Run.Instance, v.state.Now)
	case v.state.Now.Best != nil:
		return "" // it is on its way
	case v.state.Ended():
		return "The search stopped before it found a " + noun + "."
	}
	return "There is no " + noun + " yet. The first that the search finds will be drawn here."
}

// standing says how good the solution on the screen is.
func (v *View) standing() kit.Line {
	now, baseline := v.state.Now, v.state.Baseline()
	proof := kit.Incumbent.Text("incumbent")
	if now.Status() == engine.Optimal && now.Objective == v.objective {
		proof = kit.Incumbent.Text("optimal")
	}
	switch {
	case baseline == nil:
		return proof
	case v.showsStart:
		return kit.Setting.Text("the incumbent is " + baseline.Comparison(v.objective))
	}
	return kit.Concat(proof, kit.Setting.Textf(", %s than the start", baseline.Comparison(v.objective)))
}

// drawChart gives the machines their rows first. The jobs get a panel only if enough is left.
func (v *View) drawChart(c kit.Canvas, chart *gantt.Chart, title string) {
	const minJobs = 3
	// The start and the incumbent share a time axis, so that the one can be laid over the other.
	if v.start != nil && v.chart != nil {
		chart.End = max(v.start.End, v.chart.End)
	}
	chart.From, chart.Span = v.from*float64(chart.End), math.Ldexp(float64(chart.End), -v.zoom)
	jobs, lanes := chart.JobsInView(), chart.Lanes()
	upper, lower := c, kit.Canvas{}
	const jobFrame = gantt.JobRows + kit.PanelRows
	chart.WithJobs = true
	height := chart.Height(c.Inside().Width) + kit.PanelRows
	spare := c.Height - height - jobFrame
	chart.WithJobs = spare >= min(minJobs, len(jobs)) && len(jobs) > 0
	if chart.WithJobs {
		upper, lower = c.SplitTop(height + laneGrowth(spare, lanes, len(jobs)))
	}
	inner := upper.Panel(title, v.notes()...)
	upper.Footnote(kit.Muted.Text(chart.Caption()))
	first := 0
	if lower.Height == 0 {
		first = min(v.offset, v.maxOffset)
	}
	drawn := chart.Draw(inner, first)
	if lower.Height == 0 {
		v.maxOffset = lanes - drawn
		if drawn < lanes {
			shown := kit.Setting.Textf("lanes %d-%d of %d", first+1, first+drawn, lanes)
			upper.Footnote(kit.Join(3, shown, kit.Muted.Text(chart.Caption())))
		}
		return
	}
	rows := min(len(jobs), lower.Height-jobFrame)
	v.maxOffset = len(jobs) - rows
	first, title = min(v.offset, v.maxOffset), "By "+chart.Noun()
	if rows < len(jobs) {
		title += fmt.Sprintf(", %d-%d of %d", first+1, first+rows, len(jobs))
	}
	chart.DrawJobs(lower.Panel(title, chart.JobKey()), jobs[first:first+rows])
}

// laneGrowth is how many of the spare rows go to the machines. Their lanes grow no faster
// than the jobs', unless there are too many jobs to show anyway.
func laneGrowth(spare, lanes, jobs int) int {
	const maxPerLane = 5
	left := spare - jobs - kit.AxisRows
	perLane := left / (lanes + jobs) // what each can have alike
	perLane = (left - perLane*jobs + 1) / lanes
	switch {
	case spare < jobs:
		perLane = (spare/3 + 1) / lanes
	case left < 0:
		return 0
	}
	return max(0, min(perLane, maxPerLane)*lanes-1)
}

// objectiveName is the end of a problem's title: "cycle time".
func objectiveName(problem *models.Problem) string {
	if at := strings.LastIndex(problem.Title, ", "); at >= 0 {
		return problem.Title[at+2:]
	}
	return "value"
}

func (v *View) notes() []kit.Line {
	var zoom, unit kit.Line
	if v.zoom > 0 {
		zoom = kit.Setting.Textf("zoom ×%d", 1<<v.zoom)
	}
	if timeline := v.state.Run.Instance.Labels().Timeline; timeline.Unit != "" {
		unit = kit.Muted.Text("durations in " + timeline.Unit)
	}
	return []kit.Line{
		kit.Join(3, unit, zoom, v.standing()),
		kit.Join(3, zoom, v.standing()), v.standing().Truncate(v.state.Room.Width/2 - 4),
	}
}

// drawAnswer puts the solution in words above its picture, or lists its steps if it has none.
func (v *View) drawAnswer(c kit.Canvas) {
	if v.answer.Picture == nil {
		v.drawSteps(c)
		return
	}
	words := strings.Join(v.answer.Steps, ", ")
	if len(v.answer.Values) > 0 {
		words = report.Variables(v.answer.Values)
	}
	lines := kit.Plain.Wrap(words, c.Width)
	if most := max(1, c.Height/6); len(lines) > most {
		lines = append(lines[:most-1], kit.Concat(lines[most-1], kit.Plain.Text(" …")).Truncate(c.Width))
	}
	lines = append(lines, nil)
	room := kit.Size{Width: c.Width, Height: c.Height - len(lines)}
	lines = append(lines, diagram.Lines(v.answer.Picture, room, v.state.ColourDepth)...)
	v.maxOffset = max(0, len(lines)-c.Height)
	c.Lines(lines[min(v.offset, v.maxOffset):]...)
}

// drawSteps numbers the decisions, down one column after another.
func (v *View) drawSteps(c kit.Canvas) {
	steps := v.answer.Steps
	if len(v.answer.Values) > 0 {
		steps = nil
		for i := range v.answer.Values {
			steps = append(steps, report.Variables(v.answer.Values[i:i+1]))
		}
	}
	if len(steps) == 0 {
		c.Explain("The solution takes no step.")
		return
	}
	lines := make([]kit.Line, len(steps))
	for i, step := range steps {
		lines[i] = kit.Concat(kit.Muted.Textf("%*d  ", len(fmt.Sprint(len(lines))), i+1), kit.Plain.Text(step))
	}
	pitch := min(kit.Widest(lines...)+4, c.Width)
	columns := c.Width / pitch
	rows := max((len(lines)+columns-1)/columns, c.Height)
	v.maxOffset = rows - c.Height
	for i, line := range lines {
		c.Write(i/rows*pitch, i%rows-min(v.offset, v.maxOffset), line)
	}
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	zoom, across, down := view.Zoom.Direction(key), view.LeftRight.Direction(key), key.Rows(v.state.Room.Height/2)
	if key.Is(startKey) && v.start != nil {
		v.showsStart = !v.showsStart
		return true
	}
	// Zooming keeps the left edge, and stops when a unit of time is a few cells wide.
	if v.chart != nil && (zoom < 0 || 4*math.Ldexp(float64(v.chart.End), -v.zoom) > float64(v.state.Room.Width)) {
		v.zoom = kit.Clamp(v.zoom+zoom, 0, maxZoom)
	}
	span := math.Ldexp(1, -v.zoom)
	v.from = min(max(v.from+float64(across)*span/4, 0), 1-span)
	v.offset = kit.Clamp(min(v.offset, v.maxOffset)+down, 0, v.maxOffset)
	return zoom != 0 || across != 0 || down != 0
}

// Keys implements [view.Component].
func (v *View) Keys() []view.Binding {
	switch {
	case !v.state.Schedules():
		return []view.Binding{view.UpDown.Binding}
	case v.start != nil:
		return []view.Binding{startKey, view.Zoom.Binding, scrollKeys}
	}
	return []view.Binding{view.Zoom.Binding, scrollKeys}
}

// Terms implements [view.Component].
func (v *View) Terms() []view.Term {
	if !v.state.Schedules() {
		return nil
	}
	return []view.Term{
		{Word: "lane", Meaning: "One row of the chart, along which time runs: a machine above, a job below."},
		{Word: "bar", Meaning: "A job's work on one machine, in its colour. A short one has a letter; see the key."},
	}
}
