package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/lesson"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

func solveCommand(set *pflag.FlagSet) func(Streams, []string) error {
	r := solveFlags(set)
	return func(streams Streams, operands []string) error { return r.solve(streams, operands[0], false) }
}

func watchCommand(set *pflag.FlagSet) func(Streams, []string) error {
	r := solveFlags(set)
	settings := &r.config.Settings
	set.BoolVar(&settings.Paused, "paused", false, "start the dashboard paused")
	parsedFlag(set, &settings.Speed, "speed", "", parseSpeed, "start the dashboard at `N` nodes a second (default: full)")
	asciiFlag(set, r)
	return func(streams Streams, operands []string) error {
		watched := hasTerminal(streams)
		if !watched {
			settings.Paused, settings.Speed = false, engine.FullSpeed // nobody could undo them
		}
		return r.solve(streams, append(operands, instances.Default)[0], watched)
	}
}

func asciiFlag(set *pflag.FlagSet, r *request) {
	set.BoolVar(&r.ascii, "ascii", false, "draw the dashboard with ASCII characters only")
}

// A job is a request on its way to a result. On the dashboard it may take several searches.
type job struct {
	*request
	streams Streams
	watched bool
	lesson  *lesson.Lesson

	mu                         sync.Mutex
	closed                     bool
	first                      models.Instance
	latest                     *session.Run
	saved                      *engine.Snapshot // the result in the output file
	failure, checkpointFailure error
	saving                     sync.WaitGroup
}

func (r *request) solve(streams Streams, source string, watched bool) error {
	began := time.Now()
	plan, err := r.plan(streams, source)
	if err != nil {
		return err
	}
	if r.resume != "" {
		if plan, err = plan.Resuming(r.resume, r.choseMethod()); err != nil {
			return err
		}
	}
	if err := r.checkOutputs(source); err != nil {
		return err
	}
	if r.checkpoint != "" {
		if err := checkpoint.SetAside(r.checkpoint, r.resume); err != nil {
			return err
		}
	}
	if limit := &plan.Config.Limits.Time; *limit > 0 {
		*limit = max(1, *limit-time.Since(began))
	}
	return (&job{request: r, streams: streams, watched: watched}).run(plan)
}

func (r *request) plan(streams Streams, source string) (session.Plan, error) {
	instance, err := instances.Load(source, streams.In, r.input)
	if err != nil {
		return session.Plan{}, err
	}
	if _, err := instance.Problem().ChooseRules(r.options); err != nil {
		return session.Plan{}, usageError{err}
	}
	limitMemory(r.config.Memory)
	return session.Plan{Instance: instance, Options: r.options, Config: r.config}, nil
}

// run ends in a result whatever stops the search or the dashboard.
func (j *job) run(plan session.Plan) error {
	ctx, release := catchSignals()
	defer release()
	j.first = plan.Instance
	first, err := j.start(plan)
	if err != nil {
		return usageError{err}
	}
	defer context.AfterFunc(ctx, func() { j.close() })()
	var shown error
	if j.watched {
		shown = tui.Run(ctx, tui.Options{First: first, Start: j.start, Lesson: j.lesson, ASCII: j.ascii})
	} else if j.log(first); ctx.Err() != nil {
		shown = tui.ErrInterrupted
	}
	result, failure := conclude(j.close())
	j.saving.Wait()
	if result != nil {
		// After an interrupt there may be no terminal left to print on.
		if err := j.print(result); !errors.Is(shown, tui.ErrInterrupted) {
			failure = errors.Join(failure, err)
		}
	}
	return cmp.Or(errors.Join(failure, j.failure, j.checkpointFailure), shown)
}

func (j *job) start(plan session.Plan) (run *session.Run, err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	switch {
	case j.closed:
		return nil, tui.ErrInterrupted
	case j.watched || j.tree != "":
		run, err = plan.Watch()
	default:
		run, err = plan.Start()
	}
	if err != nil {
		return nil, err
	}
	// A repeat starts afresh, so its checkpoints would replace better ones.
	if j.latest == nil && j.checkpoint != "" {
		j.saving.Go(func() { j.keepCheckpoints(run) })
	}
	// The output files do not wait for someone to close the dashboard.
	if j.latest = run; j.output+j.trace+j.tree != "" && plan.Instance == j.first {
		j.saving.Go(func() { j.save(run) })
	}
	return run, nil
}

// close stops the latest search, which is then the last.
func (j *job) close() *session.Run {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.closed = true
	j.latest.Search.Stop()
	return j.latest
}

// conclude waits for a search. It may return both a result and an error.
func conclude(run *session.Run) (*report.Result, error) {
	last, failure := run.Search.Wait()
	result, err := report.NewResult(run.Instance, run.Model, run.Options.Method, last)
	return result, errors.Join(failure, err)
}

func (j *job) print(result *report.Result) error {
	if !j.json {
		return write(j.streams.Out, result.Text())
	}
	return result.WriteJSON(j.streams.Out)
}

// log returns when the search has ended.
func (j *job) log(run *session.Run) {
	if settings := run.Config.Settings; !j.quiet {
		_ = write(j.streams.Err, fmt.Sprintf("%s\nmethod %s, kernel %s, strategy %s, %s\n", report.Heading(run.Instance),
			run.Options.Method, run.Model.Preset().Kernel, settings.Strategy, models.Count(settings.Threads, "thread")))
		report.Follow(j.streams.Err, run.Search, run.Instance.Labels().Objective())
	}
	<-run.Search.Done()
}
