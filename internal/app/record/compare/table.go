package compare

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// ByInstance groups runs by their instance, in order of appearance.
func ByInstance(runs []Run) (groups [][]Run) {
	for _, run := range runs {
		at := slices.IndexFunc(groups, func(group []Run) bool { return group[0].Identity == run.Identity })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], run)
	}
	return groups
}

// Curves returns a run's incumbents and finite bounds. The events fill in a run too short for samples.
func Curves(run Run) (incumbents, bounds timeseries.Curve) {
	for _, event := range run.Events {
		if event.Kind == engine.BoundRaised {
			bounds = append(bounds, timeseries.Step{At: event.At, Value: event.Value})
		}
	}
	incumbents, bounds = timeseries.Curves(run.Snapshot, bounds)
	return incumbents, slices.DeleteFunc(bounds, func(s timeseries.Step) bool { return s.Value == engine.Infinity })
}

// Method is the run's method, which is never empty.
func (r Run) Method() string { return string(cmp.Or(r.Options.Method, models.Tuned)) }

// Strategy names a strategy of the run. It is "auto" where the solver was free to run subsearches, which no
// strategy describes.
func (r Run) Strategy(s engine.Settings) string {
	if !s.TreeOnly && searchtext.HasSubsearches(r.Rules) {
		return "auto"
	}
	return s.Strategy.Label(s.Threads)
}

// A row is one figure of every run.
type row struct {
	name string
	of   func(Run) string
}

var settingRows = []row{
	{"method", Run.Method},
	{"threads", func(r Run) string { return format.Int(r.Settings.Threads) }},
	{"strategy", func(r Run) string { return r.Strategy(r.Settings) }},
	{"depth", func(r Run) string { return searchtext.Size(r.Settings.Depth) }},
	{"pool", func(r Run) string { return searchtext.Size(r.Settings.Pool) }},
}

var counterRows = []row{
	{"ended", func(r Run) string { return cmp.Or(searchtext.Stop(r.StoppedBy), "not yet") }},
	{"time", func(r Run) string { return duration(r.Elapsed) }},
	{"objective", func(r Run) string { return r.show(r.Objective) }},
	{"bound", func(r Run) string { return r.show(r.Bound) }},
	{"found after", func(r Run) string {
		if r.Objective == engine.Infinity {
			return "-"
		}
		return duration(r.FoundAt)
	}},
	{"nodes", func(r Run) string { return format.Int(r.Nodes) }},
	{"search per node", func(r Run) string {
		if r.Nodes == 0 || r.Distributed { // the workers' nodes are counted, and their time is not
			return "-"
		}
		return format.Nanoseconds(effortAt(r.now()).nodeTime())
	}},
	{"idle", func(r Run) string { return format.Percent(r.Idle()) }},
}

// Label is the run's name, with the first two settings in which it differs from any of the others.
func (r Run) Label(others []Run) string {
	var words []string
	for _, setting := range settingRows {
		value := setting.of(r)
		if len(words) < 2 && slices.ContainsFunc(others, func(other Run) bool { return setting.of(other) != value }) {
			words = append(words, setting.name+" "+value)
		}
	}
	if words == nil {
		return r.Name
	}
	return r.Name + " (" + strings.Join(words, ", ") + ")"
}

// finding is all that can be said of two runs.
func finding(a, b Run) string { return strings.TrimSpace(Why(a, b) + " " + Parting(a, b)) }

// Finding compares runs[own] with its [Rival].
func Finding(runs []Run, own int) string { return finding(runs[own], runs[Rival(runs, own)]) }

// findings compares the best run of each instance with each of its others. Each further instance is
// first set against the first, to say that they differ.
func findings(runs []Run) (paragraphs []string) {
	groups := ByInstance(runs)
	add := func(a, b Run) { paragraphs = append(paragraphs, finding(a, b)) }
	for i, group := range groups {
		if i > 0 {
			add(groups[0][0], group[0])
		}
		slices.SortStableFunc(group, Better)
		for _, other := range group[1:] {
			add(group[0], other)
		}
	}
	return paragraphs
}

// Text sets runs side by side, a column for each: their settings, their counters, and their gaps on one
// clock. The findings follow.
func Text(runs []Run) string {
	const textWidth = 80
	rows := slices.Concat([]row{
		{"", func(r Run) string { return r.Name }},
		{"instance", func(r Run) string { return format.Text(r.Instance.Labels().Name) }},
	}, settingRows, counterRows, gapRows(runs))
	cells, columns := make([][]string, len(rows)), make(format.Columns, 1+len(runs))
	for i, row := range rows {
		cells[i], columns[0] = []string{row.name}, min(columns[0], -ansi.StringWidth(row.name))
		for j, run := range runs {
			cells[i] = append(cells[i], row.of(run))
			columns[j+1] = max(columns[j+1], 2+ansi.StringWidth(cells[i][j+1]))
		}
	}
	var out strings.Builder
	for _, line := range cells {
		out.WriteString(columns.Row(line...))
	}
	for _, paragraph := range findings(runs) {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(format.Wrap(paragraph, textWidth), "\n"))
	}
	return out.String()
}

// CSV has a row for each run, with its last settings. A figure that is not known is empty.
func CSV(runs []Run) []byte {
	text := func(s string) string { return format.EscapeFormula(format.Text(s)) }
	records := [][]string{strings.Fields(
		"run instance method threads strategy depth pool stopped_by seconds nodes idle gap objective bound")}
	for _, r := range runs {
		record, values := []string{text(r.Name), text(r.Instance.Labels().Name)}, report.Objective(r.Instance)
		for _, setting := range settingRows {
			record = append(record, text(setting.of(r)))
		}
		gap := ""
		if fraction, known := r.Gap(); known {
			gap = fmt.Sprintf("%.4g", fraction)
		}
		records = append(records, append(record, string(r.StoppedBy), fmt.Sprint(format.Seconds(r.Elapsed)),
			fmt.Sprint(r.Nodes), fmt.Sprintf("%.4f", r.Idle()), gap,
			format.Cell(values.NullableJSON(r.Objective)), format.Cell(values.NullableJSON(r.Bound))))
	}
	return format.CSV(slices.Values(records))
}

// gapRows give each run's gap at round times, from early in the shortest run to the end of the longest.
func gapRows(runs []Run) (rows []row) {
	shortest, longest := runs[0].Elapsed, runs[0].Elapsed
	for _, run := range runs {
		shortest, longest = min(shortest, run.Elapsed), max(longest, run.Elapsed)
	}
	first := format.RoundStep(float64(max(shortest/20, longest/1000, noiseTime)))
	for step := first; step < float64(longest); step = format.RoundStep(1.5 * step) {
		at := time.Duration(step)
		rows = append(rows, row{"gap at " + format.Duration(at), func(r Run) string {
			incumbents, bounds := Curves(r)
			switch incumbent, bound := incumbents.At(at), bounds.At(at); {
			case at >= r.Elapsed && r.finished():
				return "proved"
			case at <= r.Elapsed && incumbent != engine.Infinity && bound != engine.Infinity:
				return format.Gap(r.Scale.Gap(incumbent, bound))
			}
			return "-"
		}})
	}
	return rows
}

// Names returns a name for each run, given the path of the file that it is from, or "" for a live one. A
// file's folder is named only if that tells files apart, and a run's number only if its file has several.
func Names(paths []string) (names []string) {
	bases, counts := map[string]string{}, map[string]int{}
	short := true
	for _, path := range paths {
		other, seen := bases[filepath.Base(path)]
		short = short && (!seen || other == path)
		bases[filepath.Base(path)] = path
		counts[path]++
	}
	numbers := map[string]int{}
	for _, path := range paths {
		name := path
		if short {
			_, name = filepath.Split(path)
		}
		if numbers[path]++; counts[path] > 1 || path == "" {
			name = strings.TrimSpace(fmt.Sprint(name, " run ", numbers[path]))
		}
		names = append(names, format.Text(name))
	}
	return names
}
