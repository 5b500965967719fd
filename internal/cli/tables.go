package cli

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/store/atomicfile"
)

// tableFlags are for the commands whose result is a table.
func tableFlags(set *pflag.FlagSet, r *request) {
	set.BoolVar(&r.json, "json", false, "print the table as JSON")
	set.BoolVar(&r.csv, "csv", false, "print the table as CSV")
	known := func(path string) bool { return extension(path) == ".json" || extension(path) == ".csv" }
	r.outputFlag(set, known, ".json or .csv", "also write the table to `FILE`: .json or .csv; repeat it for both")
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (r *request) checkTableFlags() error {
	if r.json && r.csv {
		return usagef("the table is either .json or .csv")
	}
	return nil
}

// emitTable prints the form that was asked for, even if the file cannot be written.
func (r *request) emitTable(streams Streams, text, csv, json string) (err error) {
	for _, path := range r.outputs {
		saved := json
		if extension(path) == ".csv" {
			saved = csv
		}
		err = errors.Join(err, atomicfile.Replace(path, []byte(saved)))
	}
	if r.json {
		return errors.Join(err, writeData(streams.Out, json))
	}
	if r.csv {
		return errors.Join(err, writeData(streams.Out, csv))
	}
	return errors.Join(err, write(streams.Out, text))
}
