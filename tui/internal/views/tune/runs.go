package tune

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A run is a search, as it ended or as it is now.
type run struct {
	*engine.Snapshot
	version string // of a program that the user edits
	values  format.Objective
}

// changedMark stands before a setting that a run did not keep throughout.
const changedMark = "~"

// settings returns the strategy, threads, depth and pool, each at the value that the run had for longest.
func (r run) settings() (texts []string) {
	for _, text := range []func(engine.Settings) string{
		r.strategy,
		func(s engine.Settings) string { return format.Int(s.Threads) },
		func(s engine.Settings) string { return searchtext.Size(s.Depth) },
		func(s engine.Settings) string { return searchtext.Size(s.Pool) },
	} {
		texts = append(texts, r.longestValue(text))
	}
	return texts
}

// strategy reads "auto" where the solver was free to run subsearches, which no strategy describes.
func (r run) strategy(s engine.Settings) string {
	if !s.TreeOnly && searchtext.HasSubsearches(r.Rules) {
		return "auto"
	}
	return s.Strategy.Label(s.Threads)
}

// longestValue has no mark if other values took under 1 % of the time, as after a change while paused.
func (r run) longestValue(text func(engine.Settings) string) string {
	spent, since, longest := map[string]time.Duration{}, time.Duration(0), text(r.Settings)
	credit := func(s engine.Settings, until time.Duration) {
		value := text(s)
		spent[value] += until - since
		if since = until; spent[value] > spent[longest] {
			longest = value
		}
	}
	for _, event := range r.Events {
		if event.Kind == engine.SettingsChanged {
			credit(event.Before, event.At)
		}
	}
	credit(r.Settings, r.Elapsed)
	if r.Elapsed-spent[longest] > r.Elapsed/100 {
		return changedMark + longest
	}
	return longest
}

// drawRuns lists the runs from the one given. A speed-up is against the first that finished.
func drawRuns(c kit.Canvas, runs []run, first int) {
	table := kit.Table{LastWidth: 1, Columns: []kit.Column{
		{Title: "run", Right: true}, {Title: "strategy"}, {Title: "threads", Right: true},
		{Title: "depth", Right: true}, {Title: "pool", Right: true}, {Title: "time", Right: true},
		{Title: "nodes", Right: true}, {Title: "idle", Right: true, Optional: true}, {Title: "gap", Right: true},
		{Title: "speed-up", Right: true}, {},
	}}
	base := slices.IndexFunc(runs, func(r run) bool { return r.StoppedBy == engine.Finished })
	changed := false
	for i := first; i < len(runs); i++ {
		r, gap, speedUp := runs[i], "-", "-"
		if share, known := r.Gap(); known {
			gap = format.Gap(share)
		}
		switch r.StoppedBy {
		case engine.Failed:
			gap = "failed"
		case engine.Finished:
			gap, speedUp = "proved", fmt.Sprintf("%.2f×", float64(runs[base].Elapsed+1)/float64(r.Elapsed+1))
		}
		cells, settings := []kit.Line{kit.Series(i).Bolder().Text(strconv.Itoa(i + 1))}, r.settings()
		changed = changed || strings.Contains(strings.Join(settings, ""), changedMark)
		for _, text := range append(settings,
			format.Duration(r.Elapsed), format.Short(r.Nodes), format.Percent(r.Idle()), gap, speedUp,
		) {
			cells = append(cells, kit.Plain.Text(text))
		}
		table.Add(append(cells, kit.Setting.Text(strings.TrimSpace(r.edit(runs)+" "+r.ruleChanges(runs[0]))))...)
	}
	keepDifferences(&table)
	table.Draw(c.Panel("Runs", kit.Muted.Text("r solves again with the settings below")))
	if changed {
		c.Footnote(kit.Muted.Text(changedMark + " changed during the run: the value in use for longest"))
	}
}

// edit describes a run of a program that has been edited: which version it is of, and its best value,
// since a wrong bound shows as another optimum.
func (r run) edit(runs []run) string {
	var versions []string
	for _, other := range runs {
		if !slices.Contains(versions, other.version) {
			versions = append(versions, other.version)
		}
	}
	if len(versions) == 1 {
		return ""
	}
	return fmt.Sprintf("version %d, best %s", slices.Index(versions, r.version)+1, r.values.Show(r.Objective))
}

// keepDifferences makes room for the changed rules in the last column, at the cost of the settings in
// which the runs agree.
func keepDifferences(table *kit.Table) {
	const settings, maxRulesWidth = 4, 30
	for _, row := range table.Rows {
		table.LastWidth = max(table.LastWidth, min(row[len(row)-1].Width(), maxRulesWidth))
	}
	for i := 1; i <= settings; i++ {
		table.Columns[i].Optional = table.LastWidth > 1 && !slices.ContainsFunc(table.Rows, func(row []kit.Line) bool {
			return row[i].String() != table.Rows[0][i].String()
		})
	}
}

// ruleChanges has "+name" or "-name" for each rule in which the run differs from the first.
func (r run) ruleChanges(first run) string {
	var on, off []string
	for i, rule := range r.Rules[:min(len(r.Rules), len(first.Rules))] {
		switch {
		case rule.Enabled == first.Rules[i].Enabled:
		case rule.Enabled:
			on = append(on, "+"+rule.Name)
		default:
			off = append(off, "-"+rule.Name)
		}
	}
	return strings.Join(append(on, off...), " ")
}

// A gapCurve is in hundredths of a per cent, so that round ticks can be whole numbers.
type gapCurve func(at time.Duration) (gap float64, known bool)

func (r run) gaps() gapCurve {
	incumbents, bounds := timeseries.Curves(r.Snapshot, nil)
	return func(at time.Duration) (float64, bool) {
		incumbent, bound := incumbents.At(at), bounds.At(at)
		if incumbent == engine.Infinity || bound == engine.Infinity {
			return 0, false
		}
		return 1e4 * r.Scale.Gap(incumbent, bound), true
	}
}

// drawGaps overlays the runs' gaps against time, each with its number at its end.
func drawGaps(c kit.Canvas, runs []run, first int) {
	inner := c.Panel("Gap over time", kit.Muted.Text("one curve per run"))
	longest, highest, anyKnown := time.Millisecond, 0.0, false
	gaps := make([]gapCurve, len(runs))
	for i := first; i < len(runs); i++ {
		gaps[i], longest = runs[i].gaps(), max(longest, runs[i].Elapsed)
		// The first moments are left out: their crude values would flatten the rest.
		for part := 2; part <= 20; part++ {
			if gap, known := gaps[i](runs[i].Elapsed * time.Duration(part) / 20); known {
				highest, anyKnown = max(highest, gap), true
			}
		}
	}
	if !anyKnown {
		inner.Explain("There is no gap until there are an incumbent and a bound.")
		return
	}
	if highest == 0 {
		inner.Explain("The gap closed too soon to be drawn.")
		return
	}
	percent := func(at float64) string { return strconv.FormatFloat(at/100, 'f', -1, 64) + " %" }
	y := kit.ValueAxis(0, max(highest, 10), inner.Height-kit.AxisRows, percent)
	plot := inner.Plot(kit.TimeAxis(longest, inner.Width-y.Margin()), y, 0)
	ends := map[kit.Point]int{} // the number of the run that ends there
	for i := first; i < len(runs); i++ {
		x, y, drawn := plot.Curve(kit.Series(i), func(at float64) (float64, bool) {
			gap, known := gaps[i](time.Duration(math.Ceil(at)))
			running := at <= float64(runs[i].Elapsed)+plot.X.High/float64(plot.Area.Width)
			return gap, known && running && plot.Y.Contains(gap)
		})
		for ends[kit.Point{X: x, Y: y}] != 0 {
			x--
		}
		if drawn {
			ends[kit.Point{X: x, Y: y}] = i + 1
		}
	}
	for at, number := range ends {
		plot.Area.Set(at.X, at.Y, kit.Series(number-1).Bolder().Glyph(strconv.Itoa(number%10)))
	}
}
