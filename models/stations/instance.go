// Package stations balances a line of equal workers for a given cycle time (SALBP-1): each task gets a
// station, no task comes at an earlier station than one that it depends on, no station's load exceeds the
// cycle time, and the number of stations is minimised. It is the second objective of package assembly.
//
// The search is branch, bound and remember (Sewell and Jacobson 2012), which fills one station after
// another. A move is one task, and not a whole load, since a station can have millions of loads. The task
// joins the open station, or opens the next one if no ready task fits. So all loads are maximal, which
// loses nothing: moving a ready task up to a station that has room for it only relieves a later one.
//
//	instance.go, check.go   the data, and the check of a schedule
//	start.go                a user's own plan, as a first incumbent
//	rules.go, model.go      the named rules, and what the engine calls
//	line.go                 the data in the form that the search reads, in either direction
//	weights.go, prices.go   the bin-packing bounds
//	state.go                a partial line, with its bounds and dominance rules
//	walker.go, working.go   the tree as the engine walks it, and the arithmetic of each node
//	beam.go                 Hoffmann's heuristic and the beam search
package stations

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// maxCycle leaves room to multiply a time by the small factors of the bounds.
const maxCycle = 1 << 46

// An Instance gives each task's time, the arcs and the cycle time.
type Instance struct {
	labels models.Labels
	line   *assembly.Instance
	times  []int64
	arcs   []assembly.Arc
	cycle  int64
}

// New asks for the fewest stations of a line, whose workers must be equal. Their number does not matter.
func New(line *assembly.Instance, cycle int64) (*Instance, error) {
	rows, arcs := line.Data()
	in := &Instance{labels: line.Labels(), line: line, arcs: arcs, cycle: cycle}
	for task, row := range rows {
		name := in.labels.Job(task)
		if other := slices.IndexFunc(row, func(time int64) bool { return time != row[0] }); other >= 0 {
			return nil, fmt.Errorf("the fewest stations for a cycle time needs equal workers, but %s and %s differ "+
				"at task %s; give each task one time, or leave out the cycle time to minimise it for these workers",
				in.labels.Machine("worker ", 0), in.labels.Machine("worker ", other), name)
		}
		if row[0] == assembly.Cannot {
			return nil, fmt.Errorf("task %s has no time", name)
		}
		in.times = append(in.times, row[0])
	}
	switch {
	case cycle <= 0:
		return nil, errors.New("the cycle time must be above 0")
	case cycle >= maxCycle:
		return nil, errors.New("the cycle time is so large that a bound could overflow; use a larger unit")
	}
	if err := Problem.Limits.Check(len(rows), 1); err != nil {
		return nil, err
	}
	in.labels.Machines, in.labels.Counted = nil, true
	return in, nil
}

// Data returns each task's time, and the arcs. The caller must not change them.
func (in *Instance) Data() (times []int64, arcs []assembly.Arc) { return in.times, in.arcs }

func (in *Instance) work() (total int64) {
	for _, time := range in.times {
		total += time
	}
	return total
}

// CycleTime implements [models.Paced].
func (in *Instance) CycleTime() int64 { return in.cycle }

// Problem implements [models.Instance].
func (in *Instance) Problem() *models.Problem { return Problem }

// Labels implements [models.Instance].
func (in *Instance) Labels() models.Labels { return in.labels }

// Machines implements [models.Instance]. No line needs more stations than it has tasks.
func (in *Instance) Machines() int { return len(in.times) }

// Size implements [models.Instance].
func (in *Instance) Size() string {
	return models.Count(len(in.times), "task") + ", cycle time " + in.labels.Time.Plain(in.cycle)
}

// WhyInfeasible implements [models.Explainer].
func (in *Instance) WhyInfeasible() string {
	longest, show := slices.Max(in.times), in.labels.Time.Plain
	return fmt.Sprintf("task %s takes %s, which is longer than the cycle time of %s",
		in.labels.Job(slices.Index(in.times, longest)), show(longest), show(in.cycle))
}

// JSONData returns the problem's name and the instance's data as fields of an instance file.
// Checkpoints identify the instance by their hash, so they must never change.
func (in *Instance) JSONData() (problem string, fields []format.Field) {
	_, ofLine := in.line.JSONData()
	return Problem.Name, []format.Field{
		{Name: "objective", Value: Problem.Objective}, {Name: "cycle_time", Value: in.labels.Time.JSON(in.cycle)},
		{Name: "times", Value: json.RawMessage(in.labels.Time.AppendJSONList(nil, in.times))},
		ofLine[1], // the precedences
	}
}

// Table implements [models.Tabulated].
func (in *Instance) Table() models.Table {
	table := in.line.Table()
	table.Caption = "each task's time; the cycle time is " + in.labels.Time.Show(in.cycle)
	table.Columns, table.With = []models.TableColumn{{Title: "time", Kind: models.TimeCell}}, in.withCells
	return table
}

func (in *Instance) withCells(cell func(task, column int) int64, labels models.Labels) (models.Instance, error) {
	line, err := in.line.Table().With(func(task, _ int) int64 { return cell(task, 0) }, labels)
	if err != nil {
		return nil, err
	}
	changed, err := New(line.(*assembly.Instance), in.cycle)
	if err != nil {
		return nil, err
	}
	return changed, nil
}

// Chart implements [models.Charted]. A lane is a station, with its load.
func (in *Instance) Chart(schedule models.Schedule) models.Chart {
	var loads []int64
	for _, row := range schedule {
		loads = append(loads, make([]int64, max(0, row.Machine-len(loads)))...)
		loads[row.Machine-1] += row.End - row.Start
	}
	show := in.labels.Time.Show
	chart := models.Chart{Caption: "a lane is a station: its tasks, and its load out of " + show(in.cycle)}
	for station, load := range loads {
		name := fmt.Sprintf("station %*d", len(strconv.Itoa(len(loads))), station+1)
		chart.Lanes = append(chart.Lanes, models.Lane{Name: name, Note: show(load)})
	}
	return chart
}
