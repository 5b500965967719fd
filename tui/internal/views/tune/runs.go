package tune

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A run is a search, as it ended or as it is now.
type run struct {
	compare.Run
	file string // empty unless several recordings are compared
}

// changedMark stands before a setting that a run did not keep throughout.
const changedMark = "~"

// settings returns the strategy, threads, depth and pool, each at the value that the run had for longest.
func (r run) settings() (texts []string) {
	for _, text := range []func(engine.Settings) string{
		r.Strategy,
		func(s engine.Settings) string { return format.Int(s.Threads) },
		func(s engine.Settings) string { return searchtext.Size(s.Depth) },
		func(s engine.Settings) string { return searchtext.Size(s.Pool) },
	} {
		texts = append(texts, r.longestValue(text))
	}
	return texts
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

// drawRuns lists the runs with the given indices.
func drawRuns(c kit.Canvas, runs []run, listed []int, note kit.Line) {
	const maxName = 18
	labels := []struct {
		title string
		of    func(run) string
	}{
		{"file", func(r run) string { return r.file }},
		{"instance", func(r run) string { return r.Instance.Labels().Name }},
		{"method", run.Method},
	}
	table := kit.Table{LastWidth: 1, Columns: []kit.Column{{Title: "run", Right: true}}}
	for _, i := range listed {
		table.Add(kit.Series(i).Bolder().Text(strconv.Itoa(i + 1)))
	}
	for _, label := range labels { // only those in which the runs differ
		if slices.ContainsFunc(runs, func(r run) bool { return label.of(r) != label.of(runs[0]) }) {
			table.Columns = append(table.Columns, kit.Column{Title: label.title, Optional: len(table.Columns) > 1})
			for row, i := range listed {
				table.Rows[row] = append(table.Rows[row], kit.Plain.Text(label.of(runs[i])).Truncate(maxName))
			}
		}
	}
	firstSetting, changed := len(table.Columns), false
	table.Columns = append(table.Columns, []kit.Column{
		{Title: "strategy"}, {Title: "threads", Right: true}, {Title: "depth", Right: true},
		{Title: "pool", Right: true}, {Title: "time", Right: true}, {Title: "nodes", Right: true},
		{Title: "idle", Right: true, Optional: true}, {Title: "gap", Right: true}, {Title: "speed-up", Right: true}, {},
	}...)
	for row, i := range listed {
		r, settings := runs[i], runs[i].settings()
		changed = changed || strings.Contains(strings.Join(settings, ""), changedMark)
		for _, text := range append(settings, r.counters(runs)...) {
			table.Rows[row] = append(table.Rows[row], kit.Plain.Text(text))
		}
		changes := strings.TrimSpace(r.edit(runs) + " " + r.ruleChanges(runs[0]))
		table.Rows[row] = append(table.Rows[row], kit.Setting.Text(changes))
	}
	inner := c.Panel("Runs", note)
	keepDifferences(&table, firstSetting, inner.Width)
	table.Draw(inner)
	if changed {
		c.Footnote(kit.Muted.Text(changedMark + " changed during the run: the value in use for longest"))
	}
}

// counters returns the time, nodes, idle time, gap and speed-up. That is against the first run that finished,
// of the same instance or of another version of it.
func (r run) counters(runs []run) []string {
	gap, speedUp := "-", "-"
	if share, known := r.Gap(); known {
		gap = format.Gap(share)
	}
	switch r.StoppedBy {
	case engine.Failed:
		gap = "failed"
	case engine.Finished:
		base := slices.IndexFunc(runs, func(other run) bool {
			return other.StoppedBy == engine.Finished && (r.file == "" || other.Identity == r.Identity)
		})
		gap, speedUp = "proved", fmt.Sprintf("%.2f×", float64(runs[base].Elapsed+1)/float64(r.Elapsed+1))
	}
	return []string{format.Duration(r.Elapsed), format.Short(r.Nodes), format.Percent(r.Idle()), gap, speedUp}
}

// edit describes a run of a program that has been edited: which version it is of, and its best value,
// since a wrong bound shows as another optimum.
func (r run) edit(runs []run) string {
	var versions []string
	for _, other := range runs {
		if other.Instance.Labels().Name == r.Instance.Labels().Name || r.file == "" {
			if !slices.Contains(versions, other.Identity) {
				versions = append(versions, other.Identity)
			}
		}
	}
	if len(versions) == 1 {
		return ""
	}
	best := report.Objective(r.Instance).Show(r.Objective)
	return fmt.Sprintf("version %d, best %s", slices.Index(versions, r.Identity)+1, best)
}

// keepDifferences makes room for the names and for the changed rules in the last column. The settings in
// which the runs agree give way first, and the other settings only if the counters would be cut off.
func keepDifferences(table *kit.Table, firstSetting, room int) {
	const settings, maxRulesWidth = 4, 30
	for _, row := range table.Rows {
		table.LastWidth = max(table.LastWidth, min(row[len(row)-1].Width(), maxRulesWidth))
	}
	for i := firstSetting + settings - 1; i >= firstSetting && table.Width() > room; i-- {
		differs := func(row []kit.Line) bool { return row[i].String() != table.Rows[0][i].String() }
		if (table.LastWidth > 1 || firstSetting > 1) && !slices.ContainsFunc(table.Rows, differs) {
			table.Columns[i].Title = ""
			for _, row := range table.Rows {
				row[i] = nil
			}
		}
	}
	for i := firstSetting; i < firstSetting+settings; i++ {
		table.Columns[i].Optional = firstSetting > 1 && table.Width()-table.LastWidth > room+len("idle  ")
	}
}

// ruleChanges has "+name" or "-name" for each rule in which the run differs from the first, if they have
// the same method.
func (r run) ruleChanges(first run) string {
	if r.Method() != first.Method() {
		return ""
	}
	var on, off []string
	for i, rule := range r.Rules[:min(len(r.Rules), len(first.Rules))] {
		switch {
		case rule.Enabled == first.Rules[i].Enabled || rule.Name != first.Rules[i].Name:
		case rule.Enabled:
			on = append(on, "+"+rule.Name)
		default:
			off = append(off, "-"+rule.Name)
		}
	}
	return strings.Join(append(on, off...), " ")
}
