package sweep

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// jsonFormat is the version of a sweep's JSON.
const jsonFormat = 1

type row struct {
	Strategy  engine.Strategy `json:"strategy"`
	Threads   int             `json:"threads"`
	Depth     any             `json:"depth"` // a number, or "auto"
	Pool      any             `json:"pool"`
	Seconds   float64         `json:"seconds"`
	Nodes     int64           `json:"nodes"`
	Idle      float64         `json:"idle"`
	Gap       float64         `json:"gap"`
	Runs      int             `json:"runs"`
	Proved    int             `json:"proved"`
	Objective *json.Number    `json:"objective"`
	Bound     *json.Number    `json:"bound"`
	TreeOnly  bool            `json:"tree_only"`
	Instance  *string         `json:"instance,omitempty"`
	Method    models.Method   `json:"method,omitempty"`
}

// isPlain reports whether a sweep has one instance and one method, so that its rows need name neither.
func isPlain(s sweeplog.Sweep) bool {
	return !s.Varies(sweeplog.ByInstance) && !s.Varies(sweeplog.ByMethod)
}

func rows(s sweeplog.Sweep, cells []Cell) []row {
	all := make([]row, len(cells))
	for i, c := range cells {
		instance, size := s.Instances[c.Instance], searchtext.SizeJSON
		all[i] = row{
			Strategy: c.Settings.Strategy, Threads: c.Settings.Threads,
			Depth: size(c.Settings.Depth), Pool: size(c.Settings.Pool),
			Seconds: format.Seconds(c.Time), Nodes: c.Nodes, Idle: math.Round(c.Idle*1e4) / 1e4, Gap: c.Gap,
			Runs: c.Runs, Proved: c.Proved, TreeOnly: c.Settings.TreeOnly,
			Objective: instance.Values.NullableJSON(c.Objective), Bound: instance.Values.NullableJSON(c.Bound),
		}
		if !isPlain(s) {
			all[i].Instance, all[i].Method = &instance.Name, c.Method
		}
	}
	return all
}

// JSON is a sweep for scripts. Its problem, instance and method are null where the cells differ in them.
func JSON(s sweeplog.Sweep) (string, error) {
	var problem, instance, method any
	first := s.Instances[0]
	if !slices.ContainsFunc(s.Instances, func(i sweeplog.Instance) bool { return i.Problem != first.Problem }) {
		problem = first.Problem
	}
	if !s.Varies(sweeplog.ByInstance) {
		instance = first.Name
	}
	if !s.Varies(sweeplog.ByMethod) {
		method = s.Options.Method
	}
	fields := []format.Field{
		{Name: "format", Value: jsonFormat},
		{Name: "problem", Value: problem},
		{Name: "instance", Value: instance},
		{Name: "method", Value: method},
		{Name: "cells", Value: rows(s, s.Cells)},
	}
	if references := rows(s, s.References); !isPlain(s) {
		fields = append(fields, format.Field{Name: "references", Value: references})
	} else if len(references) > 0 {
		fields = append(fields, format.Field{Name: "reference", Value: references[0]})
	}
	data, err := format.JSON(fields)
	return string(data), err
}

// CSV is a sweep for a spreadsheet.
func CSV(s sweeplog.Sweep) string {
	const header = "strategy threads depth pool seconds nodes idle gap runs proved objective bound"
	records := [][]string{strings.Fields(header)}
	if !isPlain(s) {
		records[0] = append(records[0], "instance", "method")
	}
	for _, r := range rows(s, s.Cells) {
		var record []string
		for _, value := range []any{
			r.Strategy, r.Threads, r.Depth, r.Pool, r.Seconds, r.Nodes, r.Idle, r.Gap, r.Runs, r.Proved,
			format.Cell(r.Objective), format.Cell(r.Bound),
		} {
			record = append(record, fmt.Sprint(value))
		}
		if r.Instance != nil {
			record = append(record, format.EscapeFormula(format.Text(*r.Instance)), string(r.Method))
		}
		records = append(records, record)
	}
	return string(format.CSV(slices.Values(records)))
}
