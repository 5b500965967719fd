// Package tune is the view for comparing settings: the runs so far, and a sweep's heat map.
package tune

import (
	"slices"

	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/pool"
)

var (
	sweepKey = view.Bind("m", "sweep", "start or stop a sweep", "m")
	axisKey  = view.Bind("x", "axis", "sweep another setting", "x")
	adoptKey = view.Enter.Meaning("adopt", "adopt a cell's settings")
	moveKeys = view.Bind("arrows", "", "choose a cell", "up")
)

// A View is the Tune view.
type View struct {
	state *view.State
	shell view.Shell
	runs  []run // the earlier ones of the current instance
	heat  *heatMap
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View {
	return &View{state: state, shell: shell, heat: &heatMap{state: state, shell: shell, kept: map[int]results{}}}
}

// Name implements [view.View].
func (*View) Name() string { return "Tune" }

// Begin implements [view.Beginner].
func (v *View) Begin(previous *view.Outcome) {
	v.heat.stop()
	if previous == nil || !session.SameSource(previous.Plan.Instance, v.state.Run.Instance) {
		*v = *New(v.state, v.shell)
		if !pool.InUse(v.state.Now) {
			v.heat.axis = len(axes) - 1 // the strategies, since the pool's size would change nothing
		}
	} else if !previous.Replayed {
		version := session.Version(previous.Plan.Instance)
		v.runs = append(v.runs, run{previous.Snapshot, version, report.Objective(previous.Plan.Instance)})
		if version != session.Version(v.state.Run.Instance) { // the sweep measured other code
			v.heat = &heatMap{state: v.state, shell: v.shell, axis: v.heat.axis, kept: map[int]results{}}
		}
	}
}

// Close implements [view.Closer].
func (v *View) Close() { v.heat.stop() }

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	const maxRuns = 5 // as many as there are colours
	runs := append(slices.Clone(v.runs), run{v.state.Now, session.Version(v.state.Run.Instance), v.state.Objective})
	const frame = 1 + kit.PanelRows
	verdict := v.verdict(kit.Size{Width: c.Width, Height: c.Height - v.heat.height() - frame - 1}.Inside())
	c, below := c.SplitBottom(len(verdict) + kit.PanelRows)
	below.Panel("Settings").Lines(verdict...)
	reserved := v.heat.height()
	if v.heat.cells == nil && runs[0].version != "" { // a program's versions matter more than an empty sweep
		reserved = min(reserved, 7)
	}
	listed, middle := kit.Clamp(c.Height-frame-reserved, 1, min(len(runs), maxRuns)), c
	// On the smallest screen, a tall sweep and its verdict take the rows of the runs.
	if c.Height >= listed+frame+v.heat.height() || v.heat.cells == nil {
		var table kit.Canvas
		table, middle = c.SplitTop(listed + frame)
		drawRuns(table, runs, len(runs)-listed)
	}
	gaps, heat := middle.SplitRight(kit.Clamp(c.Width/2, 50, 90))
	drawGaps(gaps, runs, len(runs)-listed)
	v.heat.draw(heat)
}

// verdict has the flags of the current settings and the chosen cell's, and why the best cell won. The
// flags give way if the room is short.
func (v *View) verdict(room kit.Size) []kit.Line {
	const margin = len("current  ")
	entry := func(label string, style kit.Style, text string) (lines []kit.Line) {
		for _, line := range style.Wrap(text, room.Width-margin) {
			lines, label = append(lines, kit.Concat(kit.Muted.Text(label).Fit(margin), line)), ""
		}
		return lines
	}
	plan := v.heat.planAt(v.heat.chosen)
	current := entry("current", kit.Plain, session.Flags(v.state.Options, v.state.Settings))
	chosen := entry("chosen", kit.Plain, session.Flags(plan.Options, plan.Config.Settings))
	var best []kit.Line
	if why := sweep.Why(v.heat.measured()); why != "" && v.heat.cancel == nil {
		best = entry("* best", kit.Incumbent, why)
	}
	if len(current)+len(chosen)+len(best) > room.Height {
		chosen = nil
	}
	if best != nil && len(current)+len(best) > room.Height {
		current = nil
	}
	return slices.Concat(current, chosen, best)
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool { return v.heat.press(key) }

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) { v.heat.click(at) }

// Keys implements [view.Component].
func (*View) Keys() []view.Binding {
	return []view.Binding{view.Again, sweepKey, axisKey, adoptKey, moveKeys}
}

// Terms implements [view.Component].
func (*View) Terms() []view.Term {
	return []view.Term{
		{Word: "run", Meaning: "One solve of this instance. Change a setting and press r for another."},
		{Word: "strategy auto", Meaning: "Nothing was set by hand, so the solver could also run its subsearches."},
		{Word: changedMark, Meaning: "The setting changed during the run, and had this value for longest."},
		{Word: "speed-up", Meaning: "How many times as fast as the first run that finished."},
		{Word: "sweep", Meaning: "A solve for each cell of the grid, each for at most 10 s, of the main tree only."},
		{Word: "cell", Meaning: "Its time to a proof, or in % the gap left. * is the best; green is within " +
			"a tenth of it, yellow within a half."},
	}
}
