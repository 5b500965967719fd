package cli

import (
	"bytes"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/models"
)

func checkCommand(set *pflag.FlagSet) action {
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
		printAccount(streams.Err, instance, true)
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

func convertCommand(set *pflag.FlagSet) action {
	var input instances.Options
	inputFlags(set, &input)
	emit := instanceOutput(set)
	return func(streams Streams, operands []string) error {
		instance, err := instances.Load(operands[0], streams.In, input)
		if err != nil {
			return err
		}
		printAccount(streams.Err, instance, false)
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
		for _, d := range instances.Definitions() {
			write := d.Writers[strings.ToLower(filepath.Ext(*path))]
			if write != nil && d.Name == instance.Problem().Name {
				return atomicfile.Replace(*path, []byte(write(models.DataOf(instance))))
			}
		}
		var data bytes.Buffer
		if err := instances.WriteJSON(&data, instance); err != nil {
			return err
		}
		return atomicfile.Replace(*path, data.Bytes())
	}
}
