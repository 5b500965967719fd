package instances

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fathom/fathom/instances/internal/formulation"
	"github.com/fathom/fathom/instances/internal/recipe"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/makespan"
)

var flowshopKind = &kind{
	objectives: registry.Entries{{
		Problem: flowshop.Problem, Exercise: recipe.Flowshop,
		Formulations: []registry.Formulation{formulation.Positional},
	}, {
		Problem: makespan.Problem, Exercise: recipe.Makespan,
		Formulations: []registry.Formulation{formulation.Positional},
	}},
	convert: func(instance models.Instance, to *models.Problem, labels models.Labels) (models.Instance, error) {
		times := instance.(interface{ Times() [][]int64 }).Times()
		if to == makespan.Problem {
			return makespan.New(times, labels)
		}
		return flowshop.New(times, labels)
	},
	fields:    []string{"times", "machine_names"},
	readJSON:  readFlowshopJSON,
	layouts:   []layout{captionedLayout, taillardLayout},
	readTable: readFlowshopTable,
	afterText: noteMakespan,
	generate:  generateFlowshop,
	builtins: append([]Builtin{{
		Name:  "bakery",
		About: "6 jobs × 3 machines, small enough to step through",
		make: func() models.Instance {
			// Minutes of mixing, baking and finishing.
			times := [][]int64{{12, 40, 5}, {20, 15, 25}, {8, 18, 14}, {25, 30, 35}, {15, 10, 6}, {6, 35, 20}}
			names := []string{"bread", "eclairs", "muffins", "cake", "cookies", "pie"}
			return must(flowshop.New(times, models.Labels{Name: "bakery", Jobs: names}))
		},
	}, {
		Name:  "printshop",
		About: "5 jobs × 3 machines, for the makespan; small enough to step through",
		make: func() models.Instance {
			times := [][]int64{{5, 2, 9}, {6, 7, 5}, {3, 6, 3}, {5, 2, 2}, {5, 8, 2}}
			return must(makespan.New(times, models.Labels{
				Name: "printshop", Jobs: []string{"menus", "flyers", "posters", "cards", "labels"},
				Machines: []string{"printing", "cutting", "packing"},
			}))
		},
	}, {
		Name:  "factory",
		About: "25 jobs × 10 machines, for watching the level search",
		make: func() models.Instance {
			return must(flowshop.New(taillardTimes(25, 10, 7), models.Labels{Name: "factory"}))
		},
	}, {
		Name:  "chipfab",
		About: "20 jobs × 40 machines, worth watching and tuning",
		make: func() models.Instance {
			times := uniformTimes(rand.New(rand.NewPCG(208, 0)), 20, 40)
			return must(flowshop.New(times, models.Labels{Name: "chipfab"}))
		},
	}, {
		Name:  "bindery",
		About: "20 jobs × 19 machines, for the makespan; worth watching",
		make: func() models.Instance {
			return must(makespan.New(taillardTimes(20, 19, 918272953), models.Labels{Name: "bindery"}))
		},
	}}, taillardBuiltins()...),
}

func readFlowshopJSON(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error) {
	times, err := readTimesJSON(root, &labels, "job", "machine_names", r.json(number.Duration))
	if err != nil {
		return nil, err
	}
	instance, err := flowshop.New(times, r.finish(labels))
	return placeError(root, "times", instance, err)
}

// generateFlowshop draws times from 1 to 99, as Chung, Flynn and Sang (2012) do.
func generateFlowshop(random *rand.Rand, scheme Scheme) (models.Instance, error) {
	jobs, machines := cmp.Or(scheme.Jobs, 18), cmp.Or(scheme.Machines, 6)
	if err := flowshop.Problem.Limits.Check(jobs, machines); err != nil {
		return nil, err
	}
	name := fmt.Sprintf("flowshop-n%d-m%d-s%d", jobs, machines, scheme.Seed)
	return flowshop.New(uniformTimes(random, jobs, machines), models.Labels{Name: name})
}

func uniformTimes(random *rand.Rand, jobs, machines int) [][]int64 {
	times := make([]int64, jobs*machines)
	for i := range times {
		times[i] = uniform(random, 1, 99)
	}
	return slices.Collect(slices.Chunk(times, machines))
}

var mentionsMakespan = pattern.New(`(?i)\b(make[ -]?span|c_?max)\b`)

// noteMakespan warns of a file whose title or comment may ask for another objective than the default.
// Only native JSON can say so for certain.
func noteMakespan(file *textfile.File, instance models.Instance) (models.Instance, error) {
	const within = 1 << 16
	at := mentionsMakespan.FindStringIndex(file.Text[:min(len(file.Text), within)])
	if at == nil {
		return instance, nil
	}
	labels := instance.Labels()
	labels.Account.Notes = append(labels.Account.Notes, fmt.Sprintf("line %d mentions the makespan, but the total "+
		"flow time is what is minimised; pass --objective makespan or --objective flowtime to say which you mean",
		1+strings.Count(file.Text[:at[0]], "\n")))
	return flowshop.New(instance.(*flowshop.Instance).Times(), labels)
}

func readFlowshopTable(t *tableReading) (models.Instance, error) {
	times, err := t.grid(heading.Machine, func(row table.Row, column int) (int64, error) {
		if !table.MeansCannot(row.Cell(column)) {
			return t.clock.Read(row, column)
		}
		return 0, t.Errorf(row.LineOf(column), "there is no time under %s; in a flow shop every job visits every "+
			"machine, and fathom does not solve unrelated machines, or a shop whose jobs skip machines%s",
			t.Columns[column].Title(), t.suggest("; if these are workers, pass ", "assembly"))
	})
	unwanted := t.Refuse("flowshop", heading.Release, heading.Weight, heading.Predecessors, heading.Successors)
	if err := cmp.Or(err, unwanted, checkMachineOrder(t.File, t.titles(), t.machines)); err != nil {
		return nil, err
	}
	if job := slices.IndexFunc(times, func(row []int64) bool { return slices.Contains(row, 0) }); job >= 0 {
		t.Notef("a job with time 0 does not skip that machine, but must queue there in its turn: %s has 0 under %s",
			textfile.Quote(t.Jobs.Names[job]), textfile.Quote(t.machines[slices.Index(times[job], 0)]))
	}
	return flowshop.New(times, t.labels())
}
