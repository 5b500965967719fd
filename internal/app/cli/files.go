package cli

import (
	"bytes"
	"math"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

func checkCommand(set *pflag.FlagSet) func(Streams, []string) error {
	var input instances.Options
	inputFlags(set, &input)
	return func(streams Streams, operands []string) error {
		if operands[0] == "-" && operands[1] == "-" {
			return usagef("the instance and the result cannot both be on stdin")
		}
		instance, err := instances.Load(operands[0], streams.In, input)
		if err != nil {
			return err
		}
		file, err := textfile.Open(operands[1], streams.In)
		if err != nil {
			return err
		}
		verdict, err := report.Check(instance, file)
		if err != nil {
			return err
		}
		return write(streams.Out, verdict+"\n")
	}
}

func convertCommand(set *pflag.FlagSet) func(Streams, []string) error {
	var input instances.Options
	inputFlags(set, &input)
	emit := instanceOutput(set)
	return func(streams Streams, operands []string) error {
		instance, err := instances.Load(operands[0], streams.In, input)
		if err != nil {
			return err
		}
		return emit(streams, instance)
	}
}

func genCommand(set *pflag.FlagSet) func(Streams, []string) error {
	var scheme instances.Scheme
	parsedFlag(set, &scheme.Jobs, "jobs", "", parseCount(math.MaxInt32), "draw `N` jobs (default: a size from the paper)")
	parsedFlag(set, &scheme.Machines, "machines", "", parseCount(math.MaxInt32), "on `M` machines (default: likewise)")
	set.Float64Var(&scheme.Tightness, "tightness", 0, "setups: how early jobs are due, as a `SHARE` (default: 0.6)")
	set.Float64Var(&scheme.Spread, "spread", 0, "setups: how far apart, as a `SHARE` (default: 0.25)")
	set.Float64Var(&scheme.Severity, "severity", 0, "setups: the mean setup, as a `SHARE` of the mean time (default: 0.25)")
	parsedFlag(set, &scheme.Group, "group", "", parseCount(12), "tardiness: the paper's group `G`, from 1 to 12 (default: 1)")
	set.BoolVar(&scheme.Weighted, "weighted", false, "tardiness: draw weights, and longer jobs")
	set.Uint64Var(&scheme.Seed, "seed", 0, "the same `SEED` gives the same instance")
	emit := instanceOutput(set)
	return func(streams Streams, operands []string) error {
		instance, err := instances.Generate(operands[0], scheme)
		if err != nil {
			return usageError{err}
		}
		return emit(streams, instance)
	}
}

// instanceOutput declares --output, and returns what writes an instance accordingly.
func instanceOutput(set *pflag.FlagSet) func(Streams, models.Instance) error {
	path := set.StringP("output", "o", "", "write to `FILE` and not to stdout")
	return func(streams Streams, instance models.Instance) error {
		if *path == "" {
			return instances.WriteJSON(streams.Out, instance)
		}
		var data bytes.Buffer
		if err := instances.WriteJSON(&data, instance); err != nil {
			return err
		}
		return report.Replace(*path, data.Bytes())
	}
}
