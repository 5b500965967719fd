package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/fathom/fathom/instances/internal/formulation"
	"github.com/fathom/fathom/instances/internal/recipe"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/tardiness"
)

var tardinessKind = &kind{
	objectives: registry.Entries{{
		Problem: tardiness.Problem, Exercise: recipe.Tardiness,
		Formulations: []registry.Formulation{formulation.TimeIndexed},
	}},
	fields:    []string{"machines", "jobs"},
	readJSON:  readTardinessJSON,
	layouts:   tardinessLayouts,
	readTable: readTardinessTable,
	generate:  generateTardiness,
	builtins: []Builtin{
		{
			Name:  "kacem",
			About: "5 jobs × 2 machines, the worked example of Kacem, Souayah and Haouari (2012)",
			make: func() models.Instance {
				var jobs []tardiness.Job
				for _, data := range [][3]int64{{5, 2, 7}, {16, 2, 18}, {12, 5, 14}, {8, 6, 8}, {13, 9, 19}} {
					jobs = append(jobs, tardiness.Job{Processing: data[0], Release: data[1], Due: data[2], Weight: 1})
				}
				return must(tardiness.New(jobs, 2, models.Labels{Name: "kacem"}))
			},
		},
		kacemBuiltin("laundry", "60 weighted jobs × 3 machines by their scheme, solved in a second", 60, 1),
		kacemBuiltin("carwash", "100 weighted jobs × 3 machines by their scheme, worth watching", 100, 6),
	},
}

func kacemBuiltin(name, about string, jobs int, seed uint64) Builtin {
	return Builtin{Name: name, About: about, make: func() models.Instance {
		scheme := Scheme{Jobs: jobs, Machines: 3, Group: 2, Weighted: true}
		return must(drawTardiness(rand.New(rand.NewPCG(seed, 0)), scheme, name))
	}}
}

func readTardinessJSON(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error) {
	machines, machinesErr := readMachinesJSON(root, r.Options)
	jobs, err := jsontree.Required(root, "jobs", func(v jsontree.Value) ([]tardiness.Job, error) {
		return jsontree.Each(v, r.dueJob)
	})
	if err := cmp.Or(machinesErr, err, checkNames(root, labels, len(jobs))); err != nil {
		return nil, err
	}
	instance, err := tardiness.New(jobs, machines, r.finish(labels))
	return placeError(root, "jobs", instance, err)
}

// dueJob reads a job with a due date, which may be before time 0.
func (r *reading) dueJob(v jsontree.Value) (job tardiness.Job, err error) {
	object, err := v.Object()
	if err != nil {
		return job, err
	}
	errs := [5]error{object.Only("processing", "release", "due", "weight")}
	job.Processing, errs[1] = jsontree.Required(object, "processing", r.json(number.Duration))
	job.Release, errs[2] = jsontree.Default(object, "release", 0, r.json(number.Duration))
	job.Due, errs[3] = jsontree.Required(object, "due", r.json(number.Date))
	job.Weight, errs[4] = jsontree.Default(object, "weight", r.oneWeight(), r.json(number.Weight))
	return job, cmp.Or(errs[:]...)
}

func generateTardiness(random *rand.Rand, scheme Scheme) (models.Instance, error) {
	scheme.Jobs, scheme.Machines = cmp.Or(scheme.Jobs, 20), cmp.Or(scheme.Machines, 2)
	scheme.Group = cmp.Or(scheme.Group, 1)
	if scheme.Group < 1 || scheme.Group > 12 {
		return nil, errors.New("the groups are 1 to 12")
	}
	if err := tardiness.Problem.Limits.Check(scheme.Jobs, scheme.Machines); err != nil {
		return nil, err
	}
	return drawTardiness(random, scheme,
		fmt.Sprintf("tardiness-n%d-m%d-g%d-s%d", scheme.Jobs, scheme.Machines, scheme.Group, scheme.Seed))
}

// drawTardiness follows Kacem, Souayah and Haouari (2012). A group says over what fraction of all the
// work the releases are spread, and the slacks.
func drawTardiness(random *rand.Rand, scheme Scheme, name string) (*tardiness.Instance, error) {
	releasePercent, slackPercent := 50*int64((scheme.Group-1)/3), []int64{5, 25, 50}[(scheme.Group-1)%3]
	longest, heaviest := int64(10), int64(1)
	if scheme.Weighted {
		longest, heaviest = 100, 10
	}
	jobs, work := make([]tardiness.Job, scheme.Jobs), int64(0)
	for j := range jobs {
		jobs[j] = tardiness.Job{Processing: uniform(random, 1, longest), Weight: uniform(random, 1, heaviest)}
		work += jobs[j].Processing
	}
	for j := range jobs {
		job := &jobs[j]
		job.Release = uniform(random, 0, work*releasePercent/100)
		job.Due = job.Release + job.Processing + uniform(random, 0, work*slackPercent/100)
	}
	return tardiness.New(jobs, scheme.Machines, models.Labels{Name: name})
}

// readDueJobs reads the columns that the two problems with due dates share. otherTimes are
// the columns of any further times.
func readDueJobs(t *tableReading, otherTimes ...int) ([]tardiness.Job, error) {
	work, workErr := t.Require(heading.Processing)
	due, dueErr := t.Require(heading.Due)
	if err := cmp.Or(workErr, dueErr); err != nil {
		return nil, err
	}
	otherTimes = append([]int{due, t.Columns.Find(heading.Release)}, otherTimes...)
	if err := t.startClock([]int{work}, otherTimes...); err != nil {
		return nil, err
	}
	processing, processingErr := t.values(heading.Processing, nil)
	releases, releasesErr := t.values(heading.Release, new(int64(0)))
	dues, duesErr := t.values(heading.Due, nil)
	weights, weightsErr := t.values(heading.Weight, new(t.reading.oneWeight()))
	if err := cmp.Or(processingErr, releasesErr, duesErr, weightsErr); err != nil {
		return nil, err
	}
	jobs := make([]tardiness.Job, len(t.Rows))
	for j := range jobs {
		jobs[j] = tardiness.Job{Processing: processing[j], Release: releases[j], Due: dues[j], Weight: weights[j]}
	}
	return jobs, nil
}

func readTardinessTable(t *tableReading) (models.Instance, error) {
	jobs, err := readDueJobs(t)
	if err := cmp.Or(err, t.Refuse("tardiness", heading.Size, heading.Predecessors, heading.Successors)); err != nil {
		return nil, err
	}
	for _, c := range t.Columns {
		mentionsSetups := c.Role == heading.Setup ||
			!c.Ignored && c.Use == "" && strings.Contains(heading.Key(c.Header), "setup")
		if mentionsSetups && t.reading.Problem == "" {
			return nil, t.Errorf(t.Header.Line, "%s mentions setups, but there is no column named after each job; "+
				"add those, or a square table of changeovers between families below the jobs, or pass %s",
				c.Title(), c.IgnoreFlag())
		}
	}
	machines, err := t.countMachines("machine")
	if err != nil {
		return nil, err
	}
	return tardiness.New(jobs, machines, t.labels())
}
