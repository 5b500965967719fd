package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/jsontree"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/tardiness"
)

var tardinessKind = &kind{
	problem:  tardiness.Problem,
	fields:   []string{"machines", "jobs"},
	readJSON: readTardinessJSON,
	writeJSON: func(instance models.Instance) []format.Field {
		return []format.Field{{Name: "machines", Value: instance.Machines()}, {Name: "jobs", Value: instance.(*tardiness.Instance).Jobs()}}
	},
	layoutHint: "OR-Library's 125 instances of weighted tardiness",
	recognises: isORLibrary,
	readLayout: readORLibrary,
	generate:   generateTardiness,
	builtins: []Builtin{
		{Name: "kacem", About: "5 jobs × 2 machines, the worked example of Kacem, Souayah and Haouari (2012)", make: func() models.Instance {
			var jobs []tardiness.Job
			for _, data := range [][3]int64{{5, 2, 7}, {16, 2, 18}, {12, 5, 14}, {8, 6, 8}, {13, 9, 19}} {
				jobs = append(jobs, tardiness.Job{Processing: data[0], Release: data[1], Due: data[2], Weight: 1})
			}
			return must(tardiness.New(jobs, 2, models.Labels{Name: "kacem"}))
		}},
		{Name: "laundry", About: "60 weighted jobs × 3 machines by their scheme, worth watching", make: func() models.Instance {
			return must(drawTardiness(rand.New(rand.NewPCG(1, 0)), Scheme{Jobs: 60, Machines: 3, Group: 2, Weighted: true}, "laundry"))
		}},
	},
}

func readTardinessJSON(root *jsontree.Object, labels models.Labels, options Options) (models.Instance, error) {
	machines, machinesErr := readMachinesJSON(root, options)
	jobs, err := jsontree.Required(root, "jobs", func(v jsontree.Value) ([]tardiness.Job, error) { return jsontree.Each(v, readDueJob) })
	if err := cmp.Or(machinesErr, err, checkNames(root, labels, len(jobs))); err != nil {
		return nil, err
	}
	instance, err := tardiness.New(jobs, machines, labels)
	return placeError(root, "jobs", instance, err)
}

// readDueJob reads a job with a due date, which may be before time 0.
func readDueJob(v jsontree.Value) (job tardiness.Job, err error) {
	object, err := v.Object()
	if err != nil {
		return job, err
	}
	errs := [5]error{object.Only("processing", "release", "due", "weight")}
	job.Processing, errs[1] = jsontree.Required(object, "processing", jsontree.Value.Natural)
	job.Release, errs[2] = jsontree.Default(object, "release", 0, jsontree.Value.Natural)
	job.Due, errs[3] = jsontree.Required(object, "due", jsontree.Value.Integer)
	job.Weight, errs[4] = jsontree.Default(object, "weight", 1, jsontree.Value.Natural)
	return job, cmp.Or(errs[:]...)
}

// OR-Library's wt files hold nothing but numbers: for each instance the processing
// times, the weights and the due dates.
const orLibraryInstances = 125

func wordCount(rows []row) (count int) {
	for _, r := range rows {
		count += len(r.words)
	}
	return count
}

// isORLibrary goes by a first row too long for any header, in a file of several rows.
func isORLibrary(text *lines) bool {
	rows := slices.Concat(text.blocks()...)
	return len(rows) > 1 && len(rows[0].words) > longestHeader && wordCount(rows) >= 2*orLibraryInstances
}

func readORLibrary(text *lines, options Options) (models.Instance, error) {
	rows := slices.Concat(text.blocks()...)
	values, err := text.naturals(rows...)
	if err != nil {
		return nil, err
	}
	if len(values)%(3*orLibraryInstances) != 0 {
		return nil, text.endsEarly(rows[len(rows)-1].line, "%d numbers do not make %d instances of three for each job", len(values), orLibraryInstances)
	}
	n := len(values) / (3 * orLibraryInstances)
	if options.Index < 1 || options.Index > orLibraryInstances {
		return nil, text.Errorf(rows[0].line, "the file holds %d instances of %d jobs; choose one with --index, from 1 to %[1]d", orLibraryInstances, n)
	}
	first := (options.Index - 1) * 3 * n
	jobs := make([]tardiness.Job, n)
	for j := range jobs {
		jobs[j] = tardiness.Job{Processing: values[first+j], Weight: values[first+n+j], Due: values[first+2*n+j]}
	}
	instance, err := tardiness.New(jobs, cmp.Or(options.Machines, 1), models.Labels{Name: fmt.Sprintf("%s#%d", nameOf(text.File), options.Index)})
	if err != nil {
		return nil, text.Errorf(lineOf(rows, first), "%v", err)
	}
	return instance, nil
}

func generateTardiness(random *rand.Rand, scheme Scheme) (models.Instance, error) {
	scheme.Jobs, scheme.Machines, scheme.Group = cmp.Or(scheme.Jobs, 20), cmp.Or(scheme.Machines, 2), cmp.Or(scheme.Group, 1)
	if scheme.Group < 1 || scheme.Group > 12 {
		return nil, errors.New("the groups are 1 to 12")
	}
	if err := checkGeneratedSize(scheme.Jobs, 8); err != nil {
		return nil, err
	}
	return drawTardiness(random, scheme, fmt.Sprintf("tardiness-n%d-m%d-g%d-s%d", scheme.Jobs, scheme.Machines, scheme.Group, scheme.Seed))
}

// drawTardiness follows Kacem, Souayah and Haouari (2012). A group says over what
// share of all the work the releases are spread, and the slacks.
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
