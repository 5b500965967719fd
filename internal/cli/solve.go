package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/report"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

func solveCommand(set *pflag.FlagSet) func(Streams, []string) error {
	r := solveFlags(set)
	return func(streams Streams, operands []string) error { return r.solve(streams, operands[0], (*job).log) }
}

func watchCommand(set *pflag.FlagSet) func(Streams, []string) error {
	r := solveFlags(set)
	settings := &r.config.Settings
	set.BoolVar(&settings.Paused, "paused", false, "start the dashboard paused")
	parsedFlag(set, &settings.Speed, "speed", "", parseSpeed, "start the dashboard at `N` nodes a second (default: full)")
	set.BoolVar(&r.ascii, "ascii", false, "draw the dashboard with ASCII characters only")
	return func(streams Streams, operands []string) error {
		source := append(operands, instances.Default)[0]
		if hasTerminal(streams) {
			return r.solve(streams, source, (*job).watch)
		}
		settings.Paused, settings.Speed = false, engine.FullSpeed // nobody could undo them
		return r.solve(streams, source, (*job).log)
	}
}

// A job is a request on its way to a result.
type job struct {
	*request
	streams  Streams
	instance models.Instance
	model    models.Model
	search   *engine.Search
}

// A presenter shows a running job, and returns when it should end.
type presenter func(j *job, ctx context.Context) error

func (r *request) solve(streams Streams, source string, present presenter) (err error) {
	began := time.Now()
	j := &job{request: r, streams: streams}
	if j.instance, err = instances.Load(source, streams.In, r.input); err != nil {
		return err
	}
	if j.model, err = j.instance.NewModel(r.options); err != nil {
		return usageError{err}
	}
	if r.output != "" {
		if err := checkOutput(r.output, source); err != nil {
			return err
		}
	}
	if limit := &r.config.Limits.Time; *limit > 0 {
		*limit = max(1, *limit-time.Since(began))
	}
	return j.run(present)
}

// run ends in a result whatever stops the search or its presenter.
func (j *job) run(present presenter) (err error) {
	ctx, release := catchSignals()
	defer release()
	preset := j.model.Preset()
	j.config.Settings.Strategy, j.config.StartDepth = cmp.Or(j.config.Settings.Strategy, preset.Strategy), preset.StartDepth
	j.config.HeuristicOnly = j.options.HeuristicOnly
	limitMemory(j.config.Memory)
	makeRoomFor(j.config.Settings.Threads)
	if j.search, err = engine.Start(j.model, j.config); err != nil {
		return usageError{err}
	}
	defer context.AfterFunc(ctx, j.search.Stop)()

	// The output file does not wait for someone to close the dashboard.
	var result *report.Result
	saved := make(chan error)
	go func() {
		var err error
		result, err = j.conclude()
		saved <- err
	}()
	shown := present(j, ctx)
	j.search.Stop()
	failure := <-saved
	if result != nil {
		// After an interrupt there may be no terminal left to print on.
		if err := j.print(result); !errors.Is(shown, tui.ErrInterrupted) {
			failure = errors.Join(failure, err)
		}
	}
	return cmp.Or(failure, shown)
}

// conclude waits for the search and saves its result. It may return both a
// result and an error.
func (j *job) conclude() (*report.Result, error) {
	last, failure := j.search.Wait()
	result, err := report.NewResult(j.instance, j.model, j.options.Method, last)
	if err == nil && j.output != "" {
		err = result.Save(j.output)
	}
	return result, errors.Join(failure, err)
}

func (j *job) print(result *report.Result) error {
	if !j.json {
		return write(j.streams.Out, result.Text())
	}
	data, err := result.JSON()
	if err != nil {
		return err
	}
	return write(j.streams.Out, string(data))
}

func (j *job) log(ctx context.Context) error {
	if !j.quiet {
		settings := j.config.Settings
		_ = write(j.streams.Err, fmt.Sprintf("%s\nmethod %s, kernel %s, strategy %s, %s\n", report.Heading(j.instance),
			j.options.Method, j.model.Preset().Kernel, settings.Strategy, models.Count(settings.Threads, "thread")))
		report.Follow(j.streams.Err, j.search)
	}
	if <-j.search.Done(); ctx.Err() != nil {
		return tui.ErrInterrupted
	}
	return nil
}

func (j *job) watch(ctx context.Context) error {
	return tui.Run(ctx, tui.Options{
		Instance: j.instance, Model: j.model, Method: j.options.Method, Search: j.search, ASCII: j.ascii, OnThreads: makeRoomFor,
	})
}
