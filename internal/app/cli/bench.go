package cli

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/bench"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

func benchCommand(set *pflag.FlagSet) func(Streams, []string) error {
	r := newRequest()
	tableFlags(set, r)
	settingsFlags(set, &r.config.Settings)
	searchFlags(set, r)
	r.config.Limits.Time, set.Lookup("time-limit").Usage = time.Minute, "give each instance `TIME`; a bare number is seconds (default: 60s)"
	return r.bench
}

func (r *request) bench(streams Streams, operands []string) error {
	if err := r.checkTableFlags(); err != nil {
		return err
	}
	entries, err := bench.List(operands, streams.In, r.input)
	if err != nil {
		return err
	}
	var sources []string
	for _, entry := range entries {
		sources = append(sources, entry.Source)
	}
	if err := r.checkOutputs(sources...); err != nil {
		return err
	}
	limitMemory(r.config.Memory)
	rows, failure := r.solveEach(streams, entries)
	totals := bench.Total(rows)
	if totals.Errors > 0 {
		failure = cmp.Or(failure, fmt.Errorf("%d of %s could not be solved", totals.Errors, models.Count(len(rows), "instance")))
	}
	json, err := bench.JSON(r.options.Method, r.config.Settings.Threads, rows)
	return cmp.Or(err, r.emitTable(streams, totals.Line(), bench.CSV(rows), json), failure)
}

// solveEach prints each row as it comes: as the result, or else as the progress log.
// After an interrupt it returns those that were finished.
func (r *request) solveEach(streams Streams, entries []bench.Entry) (rows []bench.Row, err error) {
	ctx, release := catchSignals()
	defer release()
	show := func(line string) {
		if !r.json && !r.csv {
			_ = write(streams.Out, line) // the totals will meet the same failure
		} else if !r.quiet {
			_ = write(streams.Err, line)
		}
	}
	bar := func(line string) {
		if !r.quiet && isTerminal(streams.Err) && os.Getenv("TERM") != "dumb" {
			_ = write(streams.Err, "\r"+ansi.ResetModeAutoWrap+line+ansi.EraseLineRight+ansi.SetModeAutoWrap)
		}
	}
	show(bench.Heading())
	for done, entry := range entries {
		row := entry.Solve(ctx, session.Plan{Options: r.options, Config: r.config}, func(now *engine.Snapshot) { bar(bench.Bar(done, len(entries), entry, now)) })
		if bar(""); ctx.Err() != nil {
			return rows, tui.ErrInterrupted
		}
		rows = append(rows, row)
		show(row.Line())
	}
	return rows, nil
}
