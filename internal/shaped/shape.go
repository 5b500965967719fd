// Package shaped draws numbers that are shaped like a plant's data: batches, repeat orders, families,
// shared due dates and times in seconds. The published benchmarks draw every number independently
// from one range, and so hide the cases on which a solver is slow or a tie-breaking rule is wrong.
//
// It returns plain numbers and imports no model, so that any model's tests can use it.
package shaped

import (
	"math/rand/v2"
	"reflect"
)

// A Shape holds the parameters of the generators. The same shape always gives the same numbers.
type Shape struct {
	Seed     uint64
	Unit     float64 // the median time of a job
	Machines int     // or workers

	Skew      float64 // the standard deviation of the logarithm of a job's length
	Long      float64 // the fraction of jobs that are six times as long
	Spread    float64 // how far an operation's time departs from its job's length, as a fraction
	Imbalance float64 // how far a machine's or a worker's speed departs from 1
	Outlier   float64 // a factor on the times of one machine or worker
	Zeros     float64 // the fraction of operations that take no time, or that a worker cannot do
	Products  int     // the number of distinct jobs; 0 if all differ
	Noise     float64 // how far repeat orders, and the setups between two families, differ

	Horizon  float64 // the last due date, as a fraction of the work on each machine
	DueDates int     // the number of distinct due dates; 0 if all differ
	Releases float64 // the latest release, as a fraction of the job's due date
	Weights  Weighting

	Families int     // the number of setup families; 0 for a family for each job
	Severity float64 // the mean setup between families, as a fraction of Unit
	Setups   Changeover

	Density float64 // the probability of a precedence between two tasks that are at most Reach apart
	Reach   int
	Sizes   Sizing
}

// A Weighting says how the jobs' weights are drawn.
type Weighting int

// The weightings.
const (
	Unweighted   Weighting = iota
	Classes                // 1, 2 or 5
	Uniform                // 1 to 10
	Proportional           // roughly proportional to the job's length
)

// A Changeover says how the setup between two families is drawn.
type Changeover int

// The changeovers.
const (
	Arbitrary Changeover = iota
	Constant
	Ordered    // short towards a later family and long back, as from light colours to dark
	Distance   // the difference between the families' settings, such as temperatures
	Plane      // the distance between two points
	Uphill     // a difference of settings that is dearer to raise than to lower
	Attributes // a sum over the attributes that differ, such as colour and size
	Nested     // families within families
)

// A Sizing says how many machines a multiprocessor task needs.
type Sizing int

// The sizings.
const (
	AnySize Sizing = iota
	PowersOfTwo
	Narrow     // up to a third of the machines
	NearlyHalf // from a quarter to a half of the machines
	Single     // one machine
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// Random draws a shape.
func Random(r *rand.Rand) Shape {
	return Shape{
		Seed: r.Uint64(), Unit: pick(r, 4.0, 50, 50, 3000), Machines: pick(r, 2, 3, 3, 4, 5, 6, 8, 10),
		Skew: pick(r, 0, 0.1, 0.4, 0.8, 1.2), Long: pick(r, 0, 0, 0.1, 0.2), Spread: pick(r, 0, 0.05, 0.15, 0.6, 1),
		Imbalance: pick(r, 0, 0.05, 0.2, 0.6), Outlier: pick(r, 1, 1, 1, 1.5, 3), Zeros: pick(r, 0, 0, 0, 0.15),
		Products: pick(r, 0, 0, 0, 2, 4, 6), Noise: pick(r, 0, 0, 0.01, 0.1),
		Horizon: pick(r, 0.2, 0.5, 0.8, 1.1), DueDates: pick(r, 0, 1, 2, 5), Releases: pick(r, 0, 0, 0.3, 0.7, 1),
		Weights:  pick(r, Unweighted, Classes, Uniform, Proportional),
		Families: pick(r, 0, 2, 3, 5, 8), Severity: pick(r, 0.05, 0.3, 1, 3),
		Setups:  pick(r, Arbitrary, Constant, Ordered, Distance, Plane, Uphill, Attributes, Nested),
		Density: pick(r, 0, 0.05, 0.2, 0.5), Reach: pick(r, 2, 6, 20),
		Sizes: pick(r, AnySize, PowersOfTwo, Narrow, NearlyHalf, Single),
	}
}

// Mutate returns the shape with each parameter drawn again with the given probability.
func (s Shape) Mutate(random *rand.Rand, probability float64) Shape {
	fields, fresh := reflect.ValueOf(&s).Elem(), reflect.ValueOf(Random(random))
	for i := range fields.NumField() {
		if random.Float64() < probability {
			fields.Field(i).Set(fresh.Field(i))
		}
	}
	return s
}
