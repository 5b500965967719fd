package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/fathom/fathom/instances/internal/formulation"
	"github.com/fathom/fathom/instances/internal/recipe"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/multiproc"
)

// multiprocKind has no benchmark layout.
var multiprocKind = &kind{
	objectives: registry.Entries{{
		Problem: multiproc.Problem, Exercise: recipe.Multiproc,
		Formulations: []registry.Formulation{formulation.M2, formulation.M1},
	}},
	fields:    []string{"machines", "jobs"},
	readJSON:  readMultiprocJSON,
	readTable: readMultiprocTable,
	generate:  generateMultiproc,
	builtins: []Builtin{
		{
			Name:  "wu-wang",
			About: "10 tasks × 5 machines, the worked example of Wu and Wang (2018)",
			make: func() models.Instance {
				var tasks []multiproc.Task
				times := []int64{23, 71, 17, 20, 80, 41, 75, 80, 6, 52}
				for i, size := range []int{1, 2, 1, 4, 5, 3, 3, 2, 4, 2} {
					tasks = append(tasks, multiproc.Task{Processing: times[i], Size: size})
				}
				return must(multiproc.New(tasks, 5, models.Labels{Name: "wu-wang"}))
			},
		},
		{
			Name:  "cluster",
			About: "30 tasks × 10 machines by their scheme, a long proof of the last unit",
			make: func() models.Instance {
				return must(drawMultiproc(rand.New(rand.NewPCG(7, 0)), 30, 10, "cluster"))
			},
		},
		{
			Name:  "render-farm",
			About: "28 tasks × 10 machines by their scheme, worth watching",
			make: func() models.Instance {
				return must(drawMultiproc(rand.New(rand.NewPCG(1, 0)), 28, 10, "render-farm"))
			},
		},
	},
}

func readMultiprocJSON(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error) {
	machines, machinesErr := readMachinesJSON(root, r.Options)
	items, err := jsontree.Required(root, "jobs", jsontree.Value.List)
	if err := cmp.Or(machinesErr, err, checkNames(root, labels, len(items))); err != nil {
		return nil, err
	}
	tasks := make([]multiproc.Task, len(items))
	for i, item := range items {
		tasks[i], err = r.multiprocTask(item)
		if err != nil {
			return nil, err
		}
	}
	instance, err := multiproc.New(tasks, machines, r.finish(labels))
	if size, ok := errors.AsType[*multiproc.SizeError](err); ok {
		return nil, items[size.Task].Errorf("%v", err)
	}
	return placeError(root, "jobs", instance, err)
}

func (r *reading) multiprocTask(v jsontree.Value) (multiproc.Task, error) {
	object, err := v.Object()
	if err != nil {
		return multiproc.Task{}, err
	}
	processing, processingErr := jsontree.Required(object, "processing", r.json(number.Duration))
	size, sizeErr := jsontree.Required(object, "size", jsontree.Value.Natural)
	return multiproc.Task{Processing: processing, Size: int(size)},
		cmp.Or(object.Only("processing", "size"), processingErr, sizeErr)
}

func generateMultiproc(random *rand.Rand, scheme Scheme) (models.Instance, error) {
	tasks, machines := cmp.Or(scheme.Jobs, 20), cmp.Or(scheme.Machines, 5)
	if err := multiproc.Problem.Limits.Check(tasks, machines); err != nil {
		return nil, err
	}
	return drawMultiproc(random, tasks, machines, fmt.Sprintf("multiproc-n%d-m%d-s%d", tasks, machines, scheme.Seed))
}

// drawMultiproc follows Wu and Wang (2018): times from 3 to 80, and any size.
func drawMultiproc(random *rand.Rand, n, machines int, name string) (*multiproc.Instance, error) {
	tasks := make([]multiproc.Task, n)
	for i := range tasks {
		tasks[i] = multiproc.Task{Processing: uniform(random, 3, 80), Size: int(uniform(random, 1, int64(machines)))}
	}
	return multiproc.New(tasks, machines, models.Labels{Name: name})
}

func readMultiprocTable(t *tableReading) (models.Instance, error) {
	work, workErr := t.Require(heading.Processing)
	_, sizeErr := t.Require(heading.Size)
	var defaultSize *int64
	if sizeErr != nil && t.reading.asksMakespan() {
		defaultSize, sizeErr = new(int64(1)), nil // each task takes one of the equal machines
	}
	if err := cmp.Or(workErr, sizeErr); err != nil {
		return nil, err
	}
	if err := t.startClock([]int{work}); err != nil {
		return nil, err
	}
	times, timesErr := t.values(heading.Processing, nil)
	sizes, sizesErr := t.values(heading.Size, defaultSize)
	unwanted := t.Refuse("multiproc", heading.Release, heading.Predecessors, heading.Successors)
	machines, machinesErr := t.countMachines("machine")
	if err := cmp.Or(timesErr, sizesErr, unwanted, machinesErr); err != nil {
		return nil, err
	}
	tasks := make([]multiproc.Task, len(times))
	for i := range tasks {
		tasks[i] = multiproc.Task{Processing: times[i], Size: int(sizes[i])}
	}
	instance, err := multiproc.New(tasks, machines, t.labels())
	if size, ok := errors.AsType[*multiproc.SizeError](err); ok {
		return nil, t.Errorf(t.Rows[size.Task].LineOf(t.Columns.Find(heading.Size)), "%v", err)
	}
	return instance, err
}
