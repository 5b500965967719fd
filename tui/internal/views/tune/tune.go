// Package tune is the view for comparing settings: the runs so far, why one was faster, and a sweep's heat map.
package tune

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/pool"
)

var (
	sweepKey   = view.Bind("m", "sweep", "start or stop a sweep", "m")
	axisKey    = view.Bind("x", "axis", "sweep another setting", "x")
	adoptKey   = view.Enter.Meaning("adopt", "adopt a cell's settings")
	compareKey = view.Bind("v", "verdict", "the runs' verdict or the sweep's", "v")
	moveKeys   = view.Bind("arrows", "", "choose a cell", "up")
)

// A View is the Tune view.
type View struct {
	state *view.State
	shell view.Shell
	heat  *heatMap
	tree  *treelog.Tree // of the current run, once there is another to compare it with
	// comparing gives the comparison of runs the room that is too small for the sweep's verdict as well.
	comparing bool
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View {
	return &View{state: state, shell: shell, heat: &heatMap{state: state, shell: shell}}
}

// Name implements [view.View].
func (*View) Name() string { return "Tune" }

// Begin implements [view.Beginner].
func (v *View) Begin(previous *view.Outcome) {
	v.heat.stop()
	v.tree, v.comparing = nil, v.comparing || !v.state.ReadOnly
	switch {
	case v.state.ReadOnly: // the sweeps belong to the files, and not to one run
	case previous == nil || !session.SameSource(previous.Plan.Instance, v.state.Run.Instance):
		v.heat.reset()
		if !pool.InUse(v.state.Now) {
			v.heat.axis = strategyAxis // since the pool's size would change nothing
		}
	case previous.Run.Identity != v.state.Run.Identity: // the sweeps measured other code
		axis := v.heat.axis
		v.heat.reset()
		v.heat.axis = min(axis, len(v.heat.axes)-1)
	}
}

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch {
	if !slices.ContainsFunc(v.state.Runs(), func(o view.Outcome) bool { return o.Tree != nil }) {
		return nil
	}
	return func(source view.Source, _ *engine.Snapshot) func() {
		tree := source.Tree()
		return func() { v.tree = tree }
	}
}

// Close implements [view.Closer].
func (v *View) Close() { v.heat.stop() }

const (
	maxRuns     = 5                 // as many as there are colours
	tableFrame  = 1 + kit.PanelRows // the rows of the table that list no run
	minPlotRows = 7
)

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	runs, current := v.runs()
	rival := current
	var comparison []kit.Line
	if len(runs) > 1 {
		rival = compare.Rival(v.state.Compared(), current)
		comparison = describe(runs[min(current, rival)], runs[max(current, rival)], c.Width-kit.PanelColumns)
	}
	verdict := v.verdict(kit.Size{Width: c.Width, Height: c.Height - v.heat.height() - tableFrame - 1}.Inside())
	reserved, fewest := max(v.heat.height(), minPlotRows), 1
	if comparison != nil {
		if !v.heat.started() { // the runs matter more than an empty sweep
			reserved = minPlotRows
		}
		wanted := tableFrame + min(len(runs), maxRuns) + reserved + len(comparison) + len(verdict) + 2*kit.PanelRows
		switch {
		case wanted <= c.Height:
		case v.comparing || !v.heat.started():
			verdict, reserved, fewest = nil, minPlotRows, 2
		default:
			comparison = nil
		}
	}
	c = drawBelow(c, "Settings", verdict)
	c = drawBelow(c, fmt.Sprintf("Run %d against run %d", current+1, rival+1), comparison)
	listed, middle := choose(len(runs), kit.Clamp(c.Height-tableFrame-reserved, fewest, maxRuns), current, rival), c
	// On the smallest screen, a tall sweep and its verdict take the rows of the runs.
	if c.Height >= len(listed)+tableFrame+reserved || !v.heat.started() || comparison != nil {
		var table kit.Canvas
		table, middle = c.SplitTop(len(listed) + tableFrame)
		drawRuns(table, runs, listed, kit.Muted.Text(v.state.Advice("r solves again with the settings below")))
	}
	if v.heat.pages() > 0 {
		var heat kit.Canvas
		middle, heat = middle.SplitRight(kit.Clamp(c.Width/2, 50, 90))
		v.heat.draw(heat)
	}
	drawGaps(middle, runs, listed)
}

// runs returns the runs to compare, each named by its number, and the index of the current one.
func (v *View) runs() (runs []run, current int) {
	outcomes := v.state.Runs()
	for i, compared := range v.state.Compared() {
		compared.Name = fmt.Sprint("run ", i+1)
		if outcomes[i].Current {
			compared.Tree, current = v.tree, i
		}
		_, file := filepath.Split(outcomes[i].Name)
		runs = append(runs, run{compared, file})
	}
	return runs, current
}

// choose returns the indices of at most count runs to list: the current one, its rival, and the latest.
func choose(runs, count, current, rival int) []int {
	chosen := slices.Compact([]int{current, rival})
	for i := runs - 1; i >= 0; i-- {
		if i != current && i != rival {
			chosen = append(chosen, i)
		}
	}
	return slices.Sorted(slices.Values(chosen[:min(count, len(chosen))]))
}

func describe(a, b run, width int) []kit.Line {
	lines := kit.Plain.Wrap(compare.Why(a.Run, b.Run), width)
	if parting := compare.Parting(a.Run, b.Run); parting != "" {
		lines = append(lines, kit.Nodes.Wrap(parting, width)...)
	}
	return lines
}

// drawBelow draws a panel of lines at the foot, if there are any, and returns the canvas above it.
func drawBelow(c kit.Canvas, title string, lines []kit.Line) kit.Canvas {
	if len(lines) == 0 {
		return c
	}
	c, below := c.SplitBottom(len(lines) + kit.PanelRows)
	below.Panel(title).Lines(lines...)
	return c
}

// verdict has the flags of the current settings and the chosen cell's, and why the best cell won. The
// flags give way if the room is short.
func (v *View) verdict(room kit.Size) []kit.Line {
	const margin = len("current  ")
	entry := func(label string, style kit.Style, text string) (lines []kit.Line) {
		if text == "" {
			return nil
		}
		for _, line := range style.Wrap(text, room.Width-margin) {
			lines, label = append(lines, kit.Concat(kit.Muted.Text(label).Fit(margin), line)), ""
		}
		return lines
	}
	current := entry("current", kit.Plain, session.Flags(v.state.Options, v.state.Settings))
	chosen, best := entry("chosen", kit.Plain, v.heat.chosenFlags()), entry("* best", kit.Incumbent, v.heat.why())
	if len(current)+len(chosen)+len(best) > room.Height {
		chosen = nil
	}
	if best != nil && len(current)+len(best) > room.Height {
		current = nil
	}
	return slices.Concat(current, chosen, best)
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	if key.Is(compareKey) && len(v.state.Runs()) > 1 && v.heat.started() {
		v.comparing = !v.comparing
		return true
	}
	used := v.heat.press(key)
	v.comparing = v.comparing && !used
	return used
}

// SteeringKeys implements [view.Steerer].
func (*View) SteeringKeys() []view.Binding { return []view.Binding{sweepKey, adoptKey} }

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) { v.heat.click(at) }

// Keys implements [view.Component].
func (v *View) Keys() []view.Binding {
	keys := []view.Binding{view.Again, sweepKey}
	if v.heat.pages() > 1 {
		keys = append(keys, axisKey)
	}
	if v.heat.pages() > 0 {
		keys = append(keys, adoptKey, moveKeys)
	}
	if len(v.state.Runs()) > 1 && v.heat.started() {
		keys = append(keys, compareKey)
	}
	return keys
}

// Terms implements [view.Component].
func (*View) Terms() []view.Term {
	return []view.Term{
		{Word: "run", Meaning: "One solve of this instance. Change a setting and press r for another."},
		{Word: "strategy auto", Meaning: "Nothing was set by hand, so the solver could also run its subsearches."},
		{Word: changedMark, Meaning: "The setting changed during the run, and had this value for longest."},
		{Word: "speed-up", Meaning: "How many times as fast as the first run that finished."},
		{Word: "sweep", Meaning: "A solve for each cell of the grid, each for at most 10 s, of the main tree only " +
			"unless the rows are methods."},
		{Word: "cell", Meaning: "Its time to a proof, or in % the gap left. * is the best; green is within " +
			"a tenth of it, yellow within a half."},
	}
}
