package cli

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/teach/verify"
)

func verifyCommand(set *pflag.FlagSet, r *request) action {
	config := verify.Config{Nodes: 2_000_000, Time: 20 * time.Second}
	r.flags = set
	set.BoolVar(&r.json, "json", false, "print the report as JSON")
	quietFlag(set, &r.quiet)
	parsedFlag(set, &config.Nodes, "node-limit", "", parseNodes,
		"sample a tree of more than `N` nodes, which proves nothing (default: 2000000)")
	parsedFlag(set, &config.Time, "time-limit", "", parseTime,
		"sample a tree that cannot be walked in `TIME` (default: 20s)")
	r.methodFlags(set)
	if r.instance == nil {
		inputFlags(set, &r.input)
	}
	r.onLoadFailure = func(streams Streams, err error) error {
		return r.printVerdict(streams, &verify.Report{Verdict: verify.Failed, Failure: err})
	}
	return func(streams Streams, operands []string) error {
		instance, err := r.load(streams, r.source(operands))
		if err != nil {
			return err
		}
		printAccount(streams.Err, instance, r.quiet)
		if config.Options, err = r.optionsFor(instance.Problem()); err != nil {
			return usageError{err}
		}
		// Signals are not caught: there is nothing to save, and a model that hangs must not delay ctrl+c.
		report, err := verify.Run(instance, config)
		if err != nil {
			return usageError{err}
		}
		return r.printVerdict(streams, report)
	}
}

// printVerdict returns an error unless the model has passed, as far as it was checked.
func (r *request) printVerdict(streams Streams, report *verify.Report) error {
	emit, text := write, report.Text()
	if r.json {
		data, err := report.JSON()
		if err != nil {
			return err
		}
		emit, text = writeData, string(data)
	}
	failure := report.Failure
	if report.Verdict == verify.Violated {
		failure = errors.Join(errors.New("a bound is wrong, so a search may miss the optimum"), failure)
	}
	return cmp.Or(emit(streams.Out, text), failure)
}
