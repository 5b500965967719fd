package bench

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// jsonFormat is the version of a benchmark's JSON.
const jsonFormat = 1

// Name is the source as it was given, with the index if there is one.
func (e Entry) Name() string {
	if e.Index > 0 {
		return fmt.Sprintf("%s#%d", e.Source, e.Index)
	}
	return e.Source
}

type record struct {
	Instance  string            `json:"instance"`
	Problem   string            `json:"problem,omitempty"`
	Status    engine.Status     `json:"status"`
	StoppedBy engine.StopReason `json:"stopped_by,omitempty"`
	Objective *json.Number      `json:"objective"`
	Bound     *json.Number      `json:"bound"`
	Gap       *float64          `json:"gap"`
	Nodes     int64             `json:"nodes"`
	Seconds   float64           `json:"seconds"`
	Error     string            `json:"error,omitempty"`
	Notes     []string          `json:"notes,omitempty"`
}

func (r Row) record() record {
	if r.Err != nil {
		return record{Instance: r.Name(), Status: "error", Error: r.Err.Error()}
	}
	out := record{
		Instance: r.Name(), Problem: r.Problem, Status: r.Status, StoppedBy: r.StoppedBy,
		Objective: r.Values.NullableJSON(r.Objective), Bound: r.Values.NullableJSON(r.Bound),
		Nodes: r.Nodes, Seconds: format.Seconds(r.Time), Notes: r.Notes,
	}
	if out.Objective != nil {
		out.Gap = &r.Gap
	}
	return out
}

// JSON is a benchmark for scripts.
func JSON(method models.Method, threads int, rows []Row) (string, error) {
	records := make([]record, len(rows))
	for i, row := range rows {
		records[i] = row.record()
	}
	data, err := format.JSON([]format.Field{
		{Name: "format", Value: jsonFormat}, {Name: "method", Value: method}, {Name: "threads", Value: threads},
		{Name: "rows", Value: records}, {Name: "totals", Value: Total(rows)},
	})
	return string(data), err
}

// CSV is a benchmark for a spreadsheet. Its last row is the totals.
func CSV(rows []Row) string {
	lines := [][]string{
		{"instance", "problem", "status", "stopped_by", "objective", "bound", "gap", "nodes", "seconds", "error"},
	}
	for _, row := range rows {
		r := row.record()
		lines = append(lines, []string{
			format.EscapeFormula(r.Instance), r.Problem, string(r.Status), string(r.StoppedBy),
			format.Cell(r.Objective), format.Cell(r.Bound), format.Cell(r.Gap),
			fmt.Sprint(r.Nodes), fmt.Sprint(r.Seconds), format.EscapeFormula(r.Error),
		})
	}
	t := Total(rows)
	lines = append(lines, []string{
		"total", "", t.proved(), "", "", "", fmt.Sprint(t.MeanGap), fmt.Sprint(t.Nodes), fmt.Sprint(t.Seconds), "",
	})
	return string(format.CSV(slices.Values(lines)))
}

const nameWidth = 22

var columns = format.Columns{-nameWidth, -10, 10, 10, 8, 7, 7}

// shortName keeps the end of a long name, which is what tells files apart.
func shortName(name string) string {
	name = format.Text(name)
	if ansi.StringWidth(name) > nameWidth {
		name = ansi.TruncateLeft(name, ansi.StringWidth(name)-nameWidth+1, "…")
	}
	return format.Pad(name, -nameWidth)
}

// Heading is the first line of the table for people.
func Heading() string {
	return columns.Row("instance", "status", "objective", "bound", "gap", "nodes", "seconds")
}

// Line is a row of that table.
func (r Row) Line() string {
	if r.Err != nil {
		return columns.Row(shortName(r.Name()), "error", format.Text(r.Err.Error()))
	}
	gap := "-"
	if r.Objective != engine.Infinity {
		gap = format.Gap(r.Gap)
	}
	return columns.Row(shortName(r.Name()), string(r.Status),
		r.Values.Show(r.Objective), r.Values.Show(r.Bound), gap,
		format.Short(r.Nodes), fmt.Sprintf("%.2f", r.Time.Seconds()))
}

func (t Totals) proved() string { return fmt.Sprintf("%d of %d proved", t.Proved, t.Instances) }

// Line ends that table.
func (t Totals) Line() string {
	return columns.Row(shortName(t.proved()), "", "", "mean", format.Gap(t.MeanGap),
		format.Short(t.Nodes), fmt.Sprintf("%.2f", t.Seconds))
}

// Bar shows how many of the entries are done, and how the current one stands.
func Bar(done, all int, entry Entry, now *engine.Snapshot) string {
	const width = 20
	line := fmt.Sprintf("[%-*s] %d/%d %s %s",
		width, strings.Repeat("#", width*done/all), done, all, shortName(entry.Name()), format.Clock(now.Elapsed))
	if gap, known := now.Gap(); known {
		line += " gap " + format.Gap(gap)
	}
	return line
}
