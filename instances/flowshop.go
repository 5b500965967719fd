package instances

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
)

var flowshopKind = &kind{
	problem:  flowshop.Problem,
	fields:   []string{"times", "machine_names"},
	readJSON: readFlowshopJSON,
	writeJSON: func(instance models.Instance) []format.Field {
		return []format.Field{{Name: "times", Value: writeRows(instance, instance.(*flowshop.Instance).Times())}}
	},
	layouts:   []layout{captionedLayout, taillardLayout},
	readTable: readFlowshopTable,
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
	times := make([]int64, jobs*machines)
	for i := range times {
		times[i] = uniform(random, 1, 99)
	}
	name := fmt.Sprintf("flowshop-n%d-m%d-s%d", jobs, machines, scheme.Seed)
	return flowshop.New(slices.Collect(slices.Chunk(times, machines)), models.Labels{Name: name})
}
