package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fathom/fathom/instances/internal/formulation"
	"github.com/fathom/fathom/instances/internal/recipe"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/stations"
)

var assemblyKind = &kind{
	objectives: registry.Entries{{
		Problem: assembly.Problem, Exercise: recipe.Assembly,
		Formulations: []registry.Formulation{formulation.M},
	}, {
		Problem: stations.Problem, Exercise: recipe.Stations,
		Formulations: []registry.Formulation{formulation.Stations},
	}},
	convert: func(models.Instance, *models.Problem, models.Labels) (models.Instance, error) {
		return nil, errNoCycleTime // with one, a reader has made the instance of that objective
	},
	fields:    []string{"cycle_time", "times", "precedences", "worker_names"},
	readJSON:  readAssemblyJSON,
	layouts:   assemblyLayouts,
	readTable: readAssemblyTable,
	generate: func(random *rand.Rand, scheme Scheme) (models.Instance, error) {
		if scheme.CycleTime != 0 || asksStations(scheme.Objective) {
			return generatePacedLine(random, scheme)
		}
		return generateLine(random, scheme, scheme.Line)
	},
	builtins: []Builtin{
		{Name: "bicycle", About: "8 tasks × 3 workers, small enough to step through", make: bicycle},
		{
			Name:  "gearbox",
			About: "70 tasks × 14 workers by the scheme of Chaves et al., with a long proof",
			make: func() models.Instance {
				return must(drawLine(rand.New(rand.NewPCG(1, 0)), 70, 14, LineFactors{}, "gearbox"))
			},
		},
		{
			Name:  "turbine",
			About: "62 tasks × 12 workers by the same scheme, worth watching",
			make: func() models.Instance {
				return must(drawLine(rand.New(rand.NewPCG(21, 0)), 62, 12, LineFactors{}, "turbine"))
			},
		},
	},
}

// bicycle is in minutes.
func bicycle() models.Instance {
	const no = assembly.Cannot
	names := []string{"frame", "fork", "crank", "wheels", "chain", "bars", "brakes", "test"}
	times := [][]int64{{6, 4, 7}, {5, 8, 3}, {4, no, 6}, {9, 5, 8}, {3, 6, no}, {7, 4, 5}, {no, 7, 4}, {5, 3, 6}}
	var arcs []assembly.Arc
	for _, arc := range [][2]int{{0, 1}, {0, 2}, {1, 3}, {1, 5}, {2, 4}, {3, 4}, {3, 6}, {5, 6}, {4, 7}, {6, 7}} {
		arcs = append(arcs, assembly.Arc{Before: arc[0], After: arc[1]})
	}
	return must(assembly.New(times, arcs, models.Labels{Name: "bicycle", Jobs: names}))
}

func readAssemblyJSON(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error) {
	times, err := readLineTimesJSON(root, &labels, func(v jsontree.Value) (int64, error) {
		if v.IsBlank(table.MeansCannot) {
			return assembly.Cannot, nil
		}
		return r.json(number.Duration)(v)
	})
	if err != nil {
		return nil, err
	}
	pairs, err := jsontree.Default(root, "precedences", nil, jsontree.Value.List)
	if err != nil {
		return nil, err
	}
	arcs := make([]assembly.Arc, len(pairs))
	for i, pair := range pairs {
		tasks, err := jsontree.Each(pair, jsontree.Value.Integer)
		if err != nil {
			return nil, err
		}
		arcs[i], err = newArc(tasks, len(times))
		if err != nil {
			return nil, pair.Errorf("%v", err)
		}
	}
	cycleTime, err := readCycleTimeJSON(root, labels.Timeline, r)
	if err != nil {
		return nil, err
	}
	if r.Machines != 0 && len(times) > 0 && len(times[0]) == 1 && hasCycleTime(root) {
		if times, err = forEqualWorkers(slices.Concat(times...), r.Machines); err != nil {
			return placeError(root, "times", nil, err)
		}
		labels.Machines = nil
	}
	instance, err := newLine(times, arcs, cycleTime, r.finish(labels))
	if cycle, ok := errors.AsType[*assembly.CycleError](err); ok {
		return nil, pairs[cycle.Arc].Errorf("%v", err)
	}
	return placeError(root, "times", instance, err)
}

// newArc takes a pair of tasks that count from 1.
func newArc(pair []int64, tasks int) (assembly.Arc, error) {
	if len(pair) != 2 {
		return assembly.Arc{}, fmt.Errorf("a precedence is two tasks, but this has %s",
			models.Count(len(pair), "number"))
	}
	if slices.Min(pair) < 1 || slices.Max(pair) > int64(tasks) {
		return assembly.Arc{}, fmt.Errorf("a precedence from %d to %d, but the tasks are 1 to %d",
			pair[0], pair[1], tasks)
	}
	return assembly.Arc{Before: int(pair[0] - 1), After: int(pair[1] - 1)}, nil
}

func readAssemblyTable(t *tableReading) (models.Instance, error) {
	read := readDifferentWorkers
	if hasOneTime(t.Columns) && !t.Columns.Has(heading.Worker, heading.Machine) {
		read = readEqualWorkers
	}
	times, err := read(t)
	if err != nil {
		return nil, err
	}
	arcs, lines, err := readArcs(t)
	if err != nil {
		return nil, err
	}
	cycleTime, err := t.cycleTime()
	if err != nil {
		return nil, err
	}
	instance, err := newLine(times, arcs, cycleTime, t.labels())
	if cycle, ok := errors.AsType[*assembly.CycleError](err); ok {
		return nil, t.Errorf(lines[cycle.Arc], "%v", err)
	}
	return instance, err
}

func readDifferentWorkers(t *tableReading) ([][]int64, error) {
	for _, row := range t.Rows {
		if len(row.Cells) == 1 && t.Jobs.Column == 0 {
			return nil, t.Errorf(row.Line, "%s has no times; remove the row if it is a note, "+
				"or write x under each worker if nobody can do it", textfile.Quote(row.Cells[0]))
		}
	}
	return t.grid(heading.Worker, func(row table.Row, column int) (int64, error) {
		if table.MeansCannot(row.Cell(column)) {
			return assembly.Cannot, nil
		}
		return t.clock.Read(row, column)
	})
}

func readEqualWorkers(t *tableReading) ([][]int64, error) {
	if err := t.startClock([]int{t.Columns.Find(heading.Processing)}); err != nil {
		return nil, err
	}
	times, timesErr := t.values(heading.Processing, nil)
	workers, workersErr := t.countEqualWorkers()
	if err := cmp.Or(timesErr, workersErr); err != nil {
		return nil, err
	}
	return forEqualWorkers(times, workers)
}

// forEqualWorkers gives each worker the same time for a task.
func forEqualWorkers(times []int64, workers int) ([][]int64, error) {
	if err := assembly.Problem.Limits.Check(len(times), workers); err != nil {
		return nil, err
	}
	rows := make([][]int64, len(times))
	for task, time := range times {
		rows[task] = slices.Repeat([]int64{time}, workers)
	}
	return rows, nil
}

// readArcs reads the predecessors and the successors, and returns each arc's line too.
func readArcs(t *tableReading) (arcs []assembly.Arc, lines []int, err error) {
	for _, role := range []heading.Role{heading.Predecessors, heading.Successors} {
		column := t.Columns.Find(role)
		if column < 0 {
			continue
		}
		t.Columns[column].Use = role.Flag()
		for task, row := range t.Rows {
			others, err := t.Jobs.Listed(row.Cell(column), strings.TrimSuffix(string(role), "s"))
			if err != nil {
				return nil, nil, t.Errorf(row.LineOf(column), "%v", err)
			}
			for _, other := range others {
				arc := assembly.Arc{Before: other, After: task}
				if role == heading.Successors {
					arc = assembly.Arc{Before: task, After: other}
				}
				arcs, lines = append(arcs, arc), append(lines, row.LineOf(column))
			}
		}
	}
	return arcs, lines, nil
}
