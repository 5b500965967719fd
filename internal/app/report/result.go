// Package report writes what a search found: for scripts, for people, and as a
// picture. It also reads a result back, to check it.
package report

import (
	"fmt"
	"io"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// resultFormat is the version of the result JSON.
const resultFormat = 1

// A Result is the end of one search.
type Result struct {
	*engine.Snapshot
	Instance models.Instance
	Schedule models.Schedule // empty if there is none
	Method   models.Method
	Kernel   string
}

// NewResult spells out the best schedule. It fails rather than report one that
// the instance's own checker does not accept at that objective.
func NewResult(instance models.Instance, model models.Model, method models.Method, last *engine.Snapshot) (*Result, error) {
	r := &Result{Snapshot: last, Instance: instance, Schedule: models.Schedule{}, Method: method, Kernel: model.Preset().Kernel}
	if last.Best == nil {
		return r, nil
	}
	r.Schedule = model.Schedule(last.Best)
	objective, err := instance.Check(r.Schedule)
	if err == nil && objective != last.Objective {
		err = fmt.Errorf("its objective is %d and not %d", objective, last.Objective)
	}
	if err != nil {
		return nil, fmt.Errorf("internal error: the best schedule fails its check: %w", err)
	}
	return r, nil
}

// Reason says why an instance that is proved infeasible is so. It is otherwise empty.
func Reason(instance models.Instance, last *engine.Snapshot) string {
	if explainer, ok := instance.(models.Explainer); ok && last.Status() == engine.Infeasible {
		return explainer.WhyInfeasible()
	}
	return ""
}

// workers has the worker at each station of an assembly line, and is otherwise empty.
func (r *Result) workers() map[int]int {
	workers := map[int]int{}
	for _, row := range r.Schedule {
		if row.Worker != 0 {
			workers[row.Machine] = row.Worker
		}
	}
	return workers
}

func (r *Result) units() models.Units { return r.Instance.Labels().Units }

// lane names a row's machine, or its worker.
func (r *Result) lane(noun string, number int) string {
	return format.Text(r.Instance.Labels().Machine(noun+" ", number-1))
}

func appendRow(out []byte, row models.Row, places format.Places) []byte {
	out = strconv.AppendInt(append(out, `{"job":`...), int64(row.Job), 10)
	out = strconv.AppendInt(append(out, `,"machine":`...), int64(row.Machine), 10)
	if row.Worker != 0 {
		out = strconv.AppendInt(append(out, `,"worker":`...), int64(row.Worker), 10)
	}
	out = places.Append(append(out, `,"start":`...), row.Start)
	return append(places.Append(append(out, `,"end":`...), row.End), '}')
}

type ruleJSON struct {
	Name   string `json:"name"`
	Pruned int64  `json:"pruned"`
}

// JSON is the result for scripts.
func (r *Result) JSON() ([]byte, error) { return format.JSON(r.fields()) }

// WriteJSON does not hold the text, which for a million rows is large.
func (r *Result) WriteJSON(w io.Writer) error { return format.WriteJSON(w, r.fields()) }

func (r *Result) fields() []format.Field {
	var objective, bound, gap any
	if value, known := r.Gap(); known {
		objective, gap = r.units().Objective().JSON(r.Objective), value
	}
	if r.Status() != engine.Infeasible {
		bound = r.units().Objective().JSON(r.Bound)
	}
	rules := []ruleJSON{}
	for _, rule := range r.PruningRules() {
		rules = append(rules, ruleJSON{rule.Name, rule.Pruned})
	}
	labels := r.Instance.Labels()
	rows := format.Rows{Count: len(r.Schedule), Append: func(out []byte, i int) []byte { return appendRow(out, r.Schedule[i], labels.Time) }}
	fields := []format.Field{
		{Name: "format", Value: resultFormat},
		{Name: "problem", Value: r.Instance.Problem().Name},
		{Name: "instance", Value: r.Instance.Labels().Name},
		{Name: "status", Value: r.Status()},
		{Name: "stopped_by", Value: r.StoppedBy},
		{Name: "objective", Value: objective},
		{Name: "bound", Value: bound},
		{Name: "gap", Value: gap},
		{Name: "nodes", Value: r.Nodes},
		{Name: "seconds", Value: format.Seconds(r.Elapsed)},
		{Name: "method", Value: r.Method},
		{Name: "strategy", Value: r.Settings.Strategy},
		{Name: "threads", Value: r.Settings.Threads},
		{Name: "kernel", Value: r.Kernel},
		{Name: "rules", Value: rules},
		{Name: "schedule", Value: rows},
	}
	if len(labels.Jobs) > 0 {
		fields = append(fields, format.Field{Name: "job_names", Value: labels.Jobs})
	}
	if name := "machine_names"; len(labels.Machines) > 0 && rows.Count > 0 {
		if r.Schedule[0].Worker != 0 {
			name = "worker_names"
		}
		fields = append(fields, format.Field{Name: name, Value: labels.Machines})
	}
	if reason := Reason(r.Instance, r.Snapshot); reason != "" {
		fields = append(fields, format.Field{Name: "reason", Value: reason})
	}
	return fields
}
