package report

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// resultFormat is the version of the result JSON.
const resultFormat = 1

type ruleJSON struct {
	Name   string `json:"name"`
	Pruned int64  `json:"pruned"`
}

type baselineJSON struct {
	Objective   json.Number `json:"objective"`
	Improvement json.Number `json:"improvement"`
	Share       float64     `json:"improvement_share"`
}

type lateJSON struct {
	Job int         `json:"job"`
	Due json.Number `json:"due"`
	End json.Number `json:"end"`
	By  json.Number `json:"by"`
}

type stationJSON struct {
	Station int         `json:"station"`
	Worker  int         `json:"worker"`
	Load    json.Number `json:"load"`
}

type columnJSON struct {
	Name  string   `json:"name"`
	Cells []string `json:"cells"`
}

// JSON is the result for scripts.
func (r *Result) JSON() ([]byte, error) { return format.JSON(r.fields()) }

// WriteJSON streams the JSON, since the text of a million rows is large.
func (r *Result) WriteJSON(w io.Writer) error { return format.WriteJSON(w, r.fields()) }

func (r *Result) fields() []format.Field {
	labels := r.Instance.Labels()
	var gap, unit any
	if value, known := r.Gap(); known {
		gap = value
	}
	if labels.Timeline.Unit != "" {
		unit = labels.Timeline.Unit
	}
	rules := []ruleJSON{}
	for _, rule := range r.PruningRules() {
		rules = append(rules, ruleJSON{rule.Name, rule.Pruned})
	}
	rows := format.Rows{
		Count:  len(r.Schedule),
		Append: func(out []byte, i int) []byte { return appendRow(out, r.Schedule[i], labels) },
	}
	return append([]format.Field{
		{Name: "format", Value: resultFormat},
		{Name: "problem", Value: r.Instance.Problem().Name},
		{Name: "instance", Value: labels.Name},
		{Name: "status", Value: r.Status()},
		{Name: "stopped_by", Value: r.StoppedBy},
		{Name: "objective", Value: r.number(r.Objective)},
		{Name: "bound", Value: r.number(r.Bound)},
		{Name: "gap", Value: gap},
		{Name: "nodes", Value: r.Nodes},
		{Name: "tree_nodes", Value: r.TreeNodes},
		{Name: "auxiliary_nodes", Value: r.AuxiliaryNodes},
		{Name: "seconds", Value: format.Seconds(r.Elapsed)},
		{Name: "method", Value: r.Options.Method},
		{Name: "strategy", Value: r.Settings.Strategy},
		{Name: "depth", Value: searchtext.SizeJSON(r.Settings.Depth)},
		{Name: "pool", Value: searchtext.SizeJSON(r.Settings.Pool)},
		{Name: "tree_only", Value: r.Settings.TreeOnly},
		{Name: "seed", Value: r.Options.Seed},
		{Name: "threads", Value: r.Settings.Threads},
		{Name: "kernel", Value: r.Kernel},
		{Name: "version", Value: r.Version},
		{Name: "unit", Value: unit},
		{Name: "notes", Value: append([]string{}, r.Warnings...)},
		{Name: "rules", Value: rules},
		{Name: "schedule", Value: rows},
	}, r.optionalFields()...)
}

// optionalFields are those that only some results have.
func (r *Result) optionalFields() (fields []format.Field) {
	add := func(name string, value any) { fields = append(fields, format.Field{Name: name, Value: value}) }
	labels := r.Instance.Labels()
	if objective := r.Instance.Problem().Objective; objective != "" {
		add("objective_name", objective)
	}
	if r.stepwise {
		fields = append(fields, r.answerFields()...)
	}
	if len(labels.Jobs) > 0 {
		add("job_names", labels.Jobs)
	}
	switch {
	case len(labels.Machines) == 0 || len(r.Schedule) == 0:
	case r.Schedule[0].Worker != 0:
		add("worker_names", labels.Machines)
	default:
		add("machine_names", labels.Machines)
	}
	if hasClock(labels) {
		add("origin", labels.When(0))
	}
	if b := r.Baseline; b != nil && r.Objective != engine.Infinity {
		saved := labels.Objective().JSON(b.Objective - r.Objective)
		add("start", baselineJSON{Objective(r.Instance).JSON(b.Objective), saved, b.share(r.Objective)})
	}
	if reason := Reason(r.Instance, r.Snapshot); reason != "" {
		add("reason", reason)
	}
	if r.Comparison != "" {
		add("comparison", r.Comparison)
	}
	return append(fields, r.outcomeFields()...)
}

// outcomeFields say what the schedule means for each job or station. A list by job is in the file's order.
func (r *Result) outcomeFields() (fields []format.Field) {
	add := func(name string, value any) { fields = append(fields, format.Field{Name: name, Value: value}) }
	labels := r.Instance.Labels()
	time := labels.Time.JSON
	if r.hasDueDates() {
		outcomes, late := r.outcomes(), []lateJSON{}
		for _, job := range lateJobs(outcomes) {
			late = append(late, lateJSON{job.job, time(job.Due), time(job.end), time(job.lateBy())})
		}
		due, setups := make([]json.Number, len(outcomes)), make([]json.Number, len(outcomes))
		for _, job := range outcomes {
			due[job.job-1], setups[job.job-1] = time(job.Due), time(job.Setup)
		}
		add("late", late)
		add("due_dates", due)
		if hasSetups(datesOf(r.Instance, r.Schedule)) {
			add("setups", setups)
		}
	}
	if workers := workersOf(r.Schedule); len(workers) > 0 {
		var stations []stationJSON
		for station, load := range sortedLoads(r.Schedule) {
			stations = append(stations, stationJSON{station, workers[station], time(load)})
		}
		add("stations", stations)
	}
	if cycle := cycleTime(r.Instance); cycle != 0 {
		add("cycle_time", time(cycle))
		if idle, efficiency := r.idleTime(); len(r.Schedule) > 0 {
			add("idle_time", time(idle))
			add("efficiency", efficiency)
		}
	}
	if calendar := labels.Timeline.Hours; calendar != nil {
		add("hours", append([]string{}, calendar.Hours...))
		add("closed", append([]string{}, calendar.Closed...))
	}
	var columns []columnJSON
	for _, column := range labels.Account.Unused {
		columns = append(columns, columnJSON(column))
	}
	if columns != nil {
		add("other_columns", columns)
	}
	return fields
}

func appendRow(out []byte, row models.Row, labels models.Labels) []byte {
	out = strconv.AppendInt(append(out, `{"job":`...), int64(row.Job), 10)
	out = strconv.AppendInt(append(out, `,"machine":`...), int64(row.Machine), 10)
	if row.Worker != 0 {
		out = strconv.AppendInt(append(out, `,"worker":`...), int64(row.Worker), 10)
	}
	out = labels.Time.Append(append(out, `,"start":`...), row.Start)
	out = labels.Time.Append(append(out, `,"end":`...), row.End)
	if labels.Timeline.Hours != nil { // without working hours, a script can add the times to the origin
		out = fmt.Appendf(out, `,"start_time":%q,"end_time":%q`, labels.WhenStarting(row.Start), labels.When(row.End))
	}
	return append(out, '}')
}
