package search

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A figure is one line of the Progress panel.
type figure struct {
	name  string
	value kit.Line
	notes []string // of which the first that fits stands beside it
	// Figures of greater rank are the first to go when rows are short.
	rank int
}

// progressRows is the height in which the panel shows every figure.
func progressRows(state *view.State) int { return len(figures(state, 0)) + 1 + kit.PanelRows }

func figures(state *view.State, rate float64) []figure {
	now, show := state.Now, state.Objective.Show
	best := figure{name: "incumbent", value: kit.Muted.Text("none")}
	gap := figure{name: "gap", value: kit.Muted.Text("-")}
	if share, known := now.Gap(); known {
		at := "at " + moment(now, now.FoundAt)
		best.value = kit.Incumbent.Bolder().Text(show(now.Objective))
		best.notes = []string{"found " + at + " by " + now.FoundBy, at + " by " + now.FoundBy, "by " + now.FoundBy, at}
		gap.value = kit.Strong.Text(format.Gap(share))
		gap.notes = []string{"(" + state.Objective.Amount(now.Objective-now.Bound) + ")"}
	}
	bound := figure{name: "bound", value: kit.Bound.Bolder().Text(show(now.Bound))}
	// Until it has a bound the engine gives 0, whose value on a shifted scale is a number that nothing computed.
	if now.Bound == 0 && now.Objective == engine.Infinity && now.Scale.Zero != 0 {
		bound.value = kit.Muted.Text("none")
	}
	all := []figure{best, bound, gap}
	if baseline := state.Baseline(); baseline != nil {
		comparison := baseline.Comparison(now.Objective)
		brief, _, _ := strings.Cut(comparison, " (")
		notes := []string{"the incumbent is " + comparison, "now " + comparison, brief}
		all = append(all, figure{"start", kit.Setting.Text(show(baseline.Objective)), notes, 1})
	}
	nodes, open := counts(state)
	all = append(all, nodes, figure{"rate", kit.Plain.Text(format.Short(rate) + "/s"), nil, 3}, open)
	if now.AuxiliaryNodes > 0 {
		notes := []string{"in heuristics and in bounds", "other nodes"}
		all = append(all, figure{"auxiliary", kit.Plain.Text(format.Short(now.AuxiliaryNodes)), notes, 4})
	}
	return append(all,
		figure{"idle", kit.Plain.Text(format.Percent(now.Idle())), []string{"of the threads' time", "of the time"}, 5},
		figure{"memory", kit.Plain.Text(format.Bytes(now.Memory)), []string{"of " + format.Bytes(now.MemoryLimit)}, 6},
	)
}

// working returns the subsearch whose figures the panels show, or nil for those of all searches together.
func working(state *view.State) *engine.SubsearchState {
	if state.Ended() {
		return nil
	}
	return state.Subsearch()
}

func counts(state *view.State) (nodes, open figure) {
	now := state.Now
	expanded, expandedNotes := now.Nodes, []string{"expanded"}
	made := "of " + format.Short(now.TreeMade)
	waiting, waitingNotes := now.Open, []string{made + " generated", made}
	if sub := working(state); sub != nil {
		all, where := format.Short(now.Nodes), "in "+state.RuleName(sub)
		expanded, expandedNotes = sub.Nodes, []string{where + ", of " + all, "of " + all + " in all", "of " + all}
		if sub.Nodes == now.Nodes {
			expandedNotes = []string{where, "expanded"}
		}
		waiting, waitingNotes = sub.Open, []string{where}
	} else if inTree := format.Short(now.TreeNodes); now.TreeNodes < now.Nodes {
		expandedNotes = []string{"expanded, " + inTree + " in the main tree", inTree + " in tree"}
	}
	return figure{"nodes", kit.Strong.Text(format.Short(expanded)), expandedNotes, 0},
		figure{"open", kit.Plain.Text(format.Short(waiting)), waitingNotes, 2}
}

func drawProgress(c kit.Canvas, state *view.State, history timeseries.History, sparkline bool) {
	const nameWidth = len("incumbent ")
	now := state.Now
	title, done := "Progress", now.Progress
	if sub := working(state); sub != nil {
		title, done = "Progress ─ "+state.RuleName(sub), sub.Progress
	}
	body, last := c.Panel(title).SplitBottom(1)
	drawOutlook(last, now, done)
	if reason := report.Reason(state.Run.Instance, now); reason != "" {
		body.Lines(kit.Pruned.Wrap(reason, body.Width)...)
		return
	}
	rate := history.Rate(now.Elapsed-time.Second, now.Elapsed)
	if state.Ended() {
		rate = history.Rate(0, now.Elapsed)
	}
	all, valueWidth := figures(state, rate), 8
	for len(all) > body.Height {
		least := slices.MaxFunc(all, func(a, b figure) int { return cmp.Compare(a.rank, b.rank) })
		all = slices.DeleteFunc(all, func(f figure) bool { return f.name == least.name })
	}
	for _, f := range all {
		valueWidth = max(valueWidth, f.value.Width())
	}
	for y, f := range all {
		x := body.Write(0, y, kit.Concat(kit.Muted.Text(f.name).Fit(nameWidth), f.value.AlignRight(valueWidth))) + 2
		if i := slices.IndexFunc(f.notes, func(note string) bool { return x+kit.Width(note) <= body.Width }); i >= 0 {
			body.Write(x, y, kit.Muted.Text(f.notes[i]))
		}
		if f.name == "rate" && sparkline {
			body.Write(x, y, kit.Sparkline(rates(history, body.Width-x), kit.Nodes))
		}
	}
}

// drawOutlook draws the fraction of the search that is done, and the time left.
func drawOutlook(c kit.Canvas, now *engine.Snapshot, done float64) {
	const noteWidth = 18 // most notes fit, so that the bar keeps its length
	note, style := searchtext.TimeLeft(now.TimeLeft), kit.Nodes
	if now.StoppedBy != "" {
		note = searchtext.Stop(now.StoppedBy)
	}
	if now.StoppedBy == engine.Finished {
		style = kit.Incumbent
	}
	c.Write(0, 0, kit.Bar(done, c.Width-max(noteWidth, kit.Width(note))-1, style))
	c.WriteRight(0, kit.Plain.Text(note))
}

// moment writes a time in a search. In one of under a second, a clock would read 0 throughout.
func moment(now *engine.Snapshot, at time.Duration) string {
	if (now.StoppedBy != "" || now.Settings.Paused) && now.Elapsed < time.Second {
		return format.Duration(at)
	}
	return format.Clock(at)
}
