package cli

import (
	"math"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
)

func inputFlags(set *pflag.FlagSet, options *instances.Options) {
	parsedFlag(set, &options.Problem, "problem", "", parseProblem, "the `NAME` of the problem, for a file that does not say")
	parsedFlag(set, &options.Machines, "machines", "", parseCount(math.MaxInt32), "`M` machines, for a file that does not say")
	parsedFlag(set, &options.Index, "index", "", parseCount(math.MaxInt32), "take the `K`-th instance of a file of several")
}

func parseProblem(name string) (string, error) {
	problem, err := instances.FindProblem(name)
	if err != nil {
		return "", err
	}
	return problem.Name, nil
}
