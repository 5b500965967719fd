package instances

import (
	"errors"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
)

// A Scheme says what to generate. A zero field takes the problem's default.
type Scheme struct {
	Jobs     int
	Machines int
	Seed     uint64
	// For a flow shop: "flowtime" or "makespan". For an assembly line: "stations", or none.
	Objective string
	// For setups: how tight and how spread the due dates are, each up to 1, and the mean setup as a
	// fraction of the mean processing time.
	Tightness, Spread, Severity float64
	// For tardiness: the paper's group, from 1 to 12, and whether jobs have weights.
	Group    int
	Weighted bool
	// For an assembly line.
	Line LineFactors
	// CycleTime asks for a line of equal workers, and its fewest stations.
	CycleTime int64
}

// Generate draws an instance as the problem's paper does. The same scheme always
// gives the same instance.
func Generate(problem string, scheme Scheme) (models.Instance, error) {
	if d := findDefined(problem); d != nil {
		instance, err := d.generate(scheme)
		if err != nil {
			return nil, err
		}
		return WithObjective(instance, scheme.Objective)
	}
	k, err := findKind(problem)
	if err != nil {
		return nil, err
	}
	if scheme.Jobs < 0 || scheme.Machines < 0 {
		return nil, errors.New("the numbers of jobs and machines must be positive")
	}
	isFraction := func(x float64) bool { return x >= 0 && x <= 1 } // and so not NaN
	if !isFraction(scheme.Tightness) || !isFraction(scheme.Spread) || !isFraction(scheme.Severity/100) {
		return nil, errors.New("tightness and spread must be from 0 to 1, and severity from 0 to 100")
	}
	instance, err := k.generate(rand.New(rand.NewPCG(scheme.Seed, 0)), scheme)
	if err != nil {
		return nil, err
	}
	return WithObjective(instance, scheme.Objective)
}

// uniform draws from low to high inclusive.
func uniform(random *rand.Rand, low, high int64) int64 {
	return registry.Dice{Source: random}.Roll(low, high)
}
