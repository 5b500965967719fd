package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
)

func genCommand(set *pflag.FlagSet) action {
	var scheme instances.Scheme
	parsedFlag(set, &scheme.Jobs, "jobs", "", parseCount(math.MaxInt32),
		"generate `N` jobs, items, cities or variables (default: a size from the paper)")
	parsedFlag(set, &scheme.Machines, "machines", "", parseCount(math.MaxInt32),
		"on `M` machines (default: a size from the paper)")
	objectiveFlag(set, &scheme.Objective)
	factorFlags(set, &scheme)
	set.Uint64Var(&scheme.Seed, "seed", 0, "the same `SEED` gives the same instance")
	emit := instanceOutput(set)
	return func(streams Streams, operands []string) error {
		instance, err := instances.Generate(operands[0], scheme)
		if err != nil {
			return usageError{err}
		}
		set.Visit(func(flag *pflag.Flag) {
			owner, _, _ := strings.Cut(flag.Usage, ":")
			if problem, err := instances.FindProblem(owner); err == nil && problem.Name != instance.Problem().Name {
				printWarnings(streams.Err, fmt.Sprintf("--%s does nothing here, since it is for %s", flag.Name, owner))
			}
		})
		return emit(streams, instance)
	}
}

// factorFlags are each for one problem, whose name opens the flag's help.
func factorFlags(set *pflag.FlagSet, scheme *instances.Scheme) {
	set.Float64Var(&scheme.Tightness, "tightness", 0, "setups: how early jobs are due, as a `FRACTION` (default: 0.6)")
	set.Float64Var(&scheme.Spread, "spread", 0, "setups: how far apart, as a `FRACTION` (default: 0.25)")
	set.Float64Var(&scheme.Severity, "severity", 0,
		"setups: the mean setup, as a `FRACTION` of the mean time (default: 0.25)")
	parsedFlag(set, &scheme.Group, "group", "", parseCount(12),
		"tardiness: the paper's group `G`, from 1 to 12 (default: 1)")
	set.BoolVar(&scheme.Weighted, "weighted", false, "tardiness: generate weights, and longer jobs")
	set.BoolVar(&scheme.Line.FewWorkers, "few-workers", false, "assembly: a worker for 7 tasks, and not for 4")
	set.BoolVar(&scheme.Line.HighVariability, "high-variability", false,
		"assembly: a worker may take twice the first worker's time")
	set.Int64Var(&scheme.CycleTime, "cycle-time", 0, "assembly: equal workers, and the fewest stations for this `C`")
	set.Func("unable", "assembly: the `FRACTION` of tasks that a worker cannot do (default: 0.1)",
		func(text string) error {
			share, err := strconv.ParseFloat(text, 64)
			if err != nil {
				return errors.New("expected a fraction from 0 to 1, such as 0.2")
			}
			scheme.Line.Unable = &share
			return nil
		})
}
