package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/instances/internal/formulation"
	"github.com/fathom/fathom/instances/internal/recipe"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/setups"
)

var setupsKind = &kind{
	objectives: registry.Entries{{
		Problem: setups.Problem, Exercise: recipe.Setups,
		Formulations: []registry.Formulation{formulation.Arcs},
	}},
	fields:    []string{"jobs", "initial_setups", "setups"},
	readJSON:  readSetupsJSON,
	layouts:   setupsLayouts,
	readTable: readSetupsTable,
	generate:  generateSetups,
	builtins: []Builtin{
		{Name: "paintshop", About: "6 colours, small enough to step through", make: paintshop},
		cicirelloBuiltin("printworks", "60 jobs by Cicirello's scheme, solved in a few seconds", 60, 1),
		cicirelloBuiltin("dyeworks", "70 jobs by Cicirello's scheme, worth watching", 70, 3),
	},
}

func cicirelloBuiltin(name, about string, jobs int, seed uint64) Builtin {
	return Builtin{Name: name, About: about, make: func() models.Instance {
		scheme := Scheme{Tightness: 0.6, Spread: 0.25, Severity: 0.75}
		return must(drawSetups(rand.New(rand.NewPCG(seed, 0)), jobs, scheme, name))
	}}
}

// paintshop is in minutes. Cleaning takes longest on the way from dark to light.
func paintshop() models.Instance {
	names := []string{"white", "yellow", "red", "green", "blue", "black"}
	jobs := []setups.Job{
		{Processing: 30, Due: 120, Weight: 3}, {Processing: 20, Due: 60, Weight: 1},
		{Processing: 25, Due: 50, Weight: 4}, {Processing: 40, Due: 150, Weight: 2},
		{Processing: 15, Due: 90, Weight: 2}, {Processing: 35, Due: 70, Weight: 3},
	}
	between := [][]int64{
		{0, 2, 4, 4, 4, 3}, {9, 0, 3, 2, 8, 3}, {18, 12, 0, 14, 7, 3},
		{16, 10, 13, 0, 4, 3}, {20, 17, 9, 5, 0, 2}, {30, 26, 18, 15, 11, 0},
	}
	return must(setups.New(jobs, []int64{5, 5, 5, 5, 5, 5}, between, models.Labels{Name: "paintshop", Jobs: names}))
}

func readSetupsJSON(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error) {
	jobs, err := jsontree.Required(root, "jobs", func(v jsontree.Value) ([]setups.Job, error) {
		return jsontree.Each(v, r.setupsJob)
	})
	if err != nil {
		return nil, err
	}
	readRow := func(v jsontree.Value) ([]int64, error) {
		row, err := jsontree.Each(v, r.json(number.Duration))
		if err == nil && len(row) != len(jobs) {
			err = v.Errorf("there are %s for %s", models.Count(len(row), "setup"), models.Count(len(jobs), "job"))
		}
		return row, err
	}
	initial, initialErr := jsontree.Default(root, "initial_setups", make([]int64, len(jobs)), readRow)
	between, err := jsontree.Required(root, "setups", func(v jsontree.Value) ([][]int64, error) {
		rows, err := jsontree.Each(v, readRow)
		if err == nil && len(rows) != len(jobs) {
			err = v.Errorf("there are %s of setups for %s",
				models.Count(len(rows), "row"), models.Count(len(jobs), "job"))
		}
		return rows, err
	})
	if err := cmp.Or(initialErr, err, checkNames(root, labels, len(jobs))); err != nil {
		return nil, err
	}
	instance, err := setups.New(jobs, initial, between, r.finish(labels))
	return placeError(root, "jobs", instance, err)
}

func (r *reading) setupsJob(v jsontree.Value) (setups.Job, error) {
	job, err := r.dueJob(v)
	if err == nil && job.Release != 0 {
		err = v.Errorf("the setups problem has no release dates, but this job has one")
	}
	return setups.Job{Processing: job.Processing, Due: job.Due, Weight: job.Weight}, err
}

func generateSetups(random *rand.Rand, scheme Scheme) (models.Instance, error) {
	jobs := cmp.Or(scheme.Jobs, 60)
	if scheme.Machines > 1 {
		return nil, errors.New("the setups problem has one machine")
	}
	if err := setups.Problem.Limits.Check(jobs, 1); err != nil {
		return nil, err
	}
	scheme.Tightness, scheme.Spread = cmp.Or(scheme.Tightness, 0.6), cmp.Or(scheme.Spread, 0.25)
	scheme.Severity = cmp.Or(scheme.Severity, 0.25)
	return drawSetups(random, jobs, scheme, fmt.Sprintf("setups-n%d-s%d", jobs, scheme.Seed))
}

// drawSetups follows Cicirello (2003). His files put the makespan at the jobs' mean time and 0.3 of
// their mean setup, and the fraction Tightness of the due dates before their mean.
func drawSetups(random *rand.Rand, n int, scheme Scheme, name string) (*setups.Instance, error) {
	const meanProcessing = 100
	meanSetup := scheme.Severity * meanProcessing
	makespan := float64(n) * (meanProcessing + 0.3*meanSetup)
	meanDue := (1 - scheme.Tightness) * makespan
	jobs := make([]setups.Job, n)
	for j := range jobs {
		from, to := meanDue, meanDue+scheme.Spread*(makespan-meanDue)
		if float64(uniform(random, 0, 999)) < 1000*scheme.Tightness {
			from, to = (1-scheme.Spread)*meanDue, meanDue
		}
		jobs[j] = setups.Job{
			Processing: uniform(random, meanProcessing/2, 3*meanProcessing/2),
			Due:        uniform(random, int64(from), int64(to)),
			Weight:     uniform(random, 0, 10),
		}
	}
	rows := make([][]int64, n+1)
	for i := range rows {
		rows[i] = make([]int64, n)
		for j := range n {
			if i != j {
				rows[i][j] = uniform(random, 0, int64(2*meanSetup))
			}
		}
	}
	return setups.New(jobs, rows[n], rows[:n], models.Labels{Name: name})
}

// readSetupsTable takes a job's row for the setups after it. Those before the first
// job are a column of their own, or a row called start.
func readSetupsTable(t *tableReading) (models.Instance, error) {
	start, err := findSetups(t)
	if err != nil {
		return nil, err
	}
	if job := slices.Index(t.Matrix, -1); job >= 0 {
		return nil, t.Errorf(t.Header.Line, "there is no column of setups for the job %s",
			textfile.Quote(t.Jobs.Names[job]))
	}
	due, err := readDueJobs(t, append([]int{t.Columns.Find(heading.InitialSetup)}, t.Matrix...)...)
	if err != nil {
		return nil, err
	}
	initial, err := t.values(heading.InitialSetup, new(int64(0)))
	if start != nil {
		initial, err = readSetupsRow(t, *start, -1)
	}
	unwanted := t.Refuse("setups", heading.Release, heading.Size, heading.Predecessors, heading.Successors)
	if err := cmp.Or(err, unwanted); err != nil {
		return nil, err
	}
	jobs, between := make([]setups.Job, len(due)), make([][]int64, len(due))
	for j, job := range due {
		jobs[j] = setups.Job{Processing: job.Processing, Due: job.Due, Weight: job.Weight}
		t.Columns[t.Matrix[j]].Use = fmt.Sprint("setup before job ", j+1)
		if t.Family >= 0 {
			t.Columns[t.Matrix[j]].Use = "changeover to this family"
		}
		between[j], err = readSetupsRow(t, t.Rows[j], j)
		if err != nil {
			return nil, err
		}
	}
	return setups.New(jobs, initial, between, t.labels())
}

// findSetups makes sure that the sheet has columns of setups, and returns its row called start, if any.
func findSetups(t *tableReading) (start *table.Row, err error) {
	machines, _ := sheet.MachinesInTitle(t.Table)
	switch {
	case t.Matrix == nil && t.Family < 0:
		return nil, textfile.WithExample(t.Errorf(t.Header.Line, "the setups need a column named after each job, "+
			"or a column of families and a square table of changeovers below the jobs"), exampleTable("setups"))
	case !t.Columns.Has(heading.Due):
		return nil, t.Errorf(t.Header.Line, "there are setups but no due dates, and with setups fathom minimises "+
			"the weighted tardiness, not the makespan; add a column of due dates, or name it with --column due=NAME")
	case t.Family < 0:
		return t.TakeStartRow(), nil
	case t.Matrix != nil:
		return nil, t.Errorf(t.Header.Line, "there are both a column of setups for each job and changeovers by "+
			"family; remove one of them")
	case cmp.Or(t.reading.Machines, machines) > 1:
		return nil, t.Errorf(t.Header.Line, "fathom solves changeovers on one machine only; "+
			"pass --problem tardiness to plan several machines without them")
	}
	if err := setups.Problem.Limits.Check(len(t.Rows), 1); err != nil {
		return nil, err
	}
	return nil, t.ExpandChangeovers()
}

// readSetupsRow allows a blank where a job would follow itself.
func readSetupsRow(t *tableReading, row table.Row, own int) (times []int64, err error) {
	times = make([]int64, len(t.Matrix))
	for job, column := range t.Matrix {
		if job == own && (t.Family >= 0 || table.MeansCannot(row.Cell(column))) {
			continue
		}
		times[job], err = t.clock.Read(row, column)
		if err != nil {
			return nil, err
		}
	}
	return times, nil
}
