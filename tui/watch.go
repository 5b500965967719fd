package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"

	"github.com/charmbracelet/x/term"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

// Watch opens the dashboard on a search of the instance, until the user quits or the
// context ends. Without a terminal it just solves. Either way it then prints the result
// on standard output, and returns it. After ctrl+c on the dashboard, or the end of the
// context, it returns [ErrInterrupted] too.
//
// For a whole program with fathom's flags, see package command.
func Watch(ctx context.Context, instance models.Instance, config models.Config) (*models.Result, error) {
	solve := models.Solve
	if term.IsTerminal(os.Stdin.Fd()) && term.IsTerminal(os.Stdout.Fd()) && os.Getenv("TERM") != "dumb" {
		solve = solveOnDashboard
	}
	result, err := solve(ctx, instance, config)
	if err == nil && ctx.Err() != nil {
		err = ErrInterrupted
	}
	if result != nil {
		_, unprinted := fmt.Println(result)
		err = cmp.Or(err, unprinted)
	}
	return result, err
}

func solveOnDashboard(ctx context.Context, instance models.Instance, config models.Config) (*models.Result, error) {
	plan, err := planToWatch(instance, config)
	if err != nil {
		return nil, err
	}
	var searches watchedSearches
	first, err := searches.start(plan)
	if err != nil {
		return nil, err
	}
	// A repeat starts afresh, so only the first search is saved.
	saved := make(chan error, 1)
	go func() { saved <- keepCheckpoints(first, config) }()
	closed := Run(ctx, Options{First: first, Start: searches.start})
	run := searches.stop()
	last, failure := run.Search.Wait()
	result, err := models.NewResult(instance, run.Model, last)
	return result, cmp.Or(errors.Join(failure, err, <-saved), closed)
}

// planToWatch also makes way for the checkpoints.
func planToWatch(instance models.Instance, config models.Config) (session.Plan, error) {
	settings := engine.Settings{
		Threads:  cmp.Or(config.Threads, min(runtime.NumCPU(), runtime.GOMAXPROCS(0), engine.MaxThreads)),
		Strategy: config.Strategy, Depth: config.Depth, Pool: config.Pool,
	}
	plan := session.Plan{
		Instance: instance, Options: config.Options,
		Config: engine.Config{Settings: settings, Limits: config.Limits, Memory: config.Memory},
	}
	plan.Options.Method = cmp.Or(config.Method, models.Tuned)
	if config.Resume != "" {
		resumed, err := plan.Resuming(config.Resume, config.Method != "")
		if err != nil {
			return plan, err
		}
		plan = resumed
	}
	if config.Checkpoint == "" {
		return plan, nil
	}
	if err := atomicfile.CheckWritable(config.Checkpoint); err != nil {
		return plan, err
	}
	return plan, checkpoint.SetAside(config.Checkpoint, config.Resume)
}

// keepCheckpoints returns when the search has ended. It turns a panic in the model into
// an error, since that would leave the terminal as the dashboard has it.
func keepCheckpoints(run *session.Run, config models.Config) (err error) {
	if config.Checkpoint == "" {
		return nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot write %s: %v", config.Checkpoint, cause)
		}
	}()
	interval := cmp.Or(config.CheckpointEvery, checkpoint.DefaultInterval)
	return checkpoint.Keep(run.Search, interval, func() error { return run.Checkpoint(config.Checkpoint) })
}

// watchedSearches keeps track of the searches that one dashboard starts.
type watchedSearches struct {
	mu      sync.Mutex
	stopped bool
	latest  *session.Run
	own     *session.Run // the latest of the first instance, as the user may open others
}

func (s *watchedSearches) start(plan session.Plan) (*session.Run, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped {
		return nil, ErrInterrupted
	}
	run, err := plan.Watch()
	if err != nil {
		return nil, err
	}
	s.latest = run
	if s.own == nil || s.own.Instance == plan.Instance {
		s.own = run
	}
	return run, nil
}

// stop ends the search that is running, and returns the last one of the first instance.
func (s *watchedSearches) stop() *session.Run {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stopped = true
	s.own.Search.Stop()
	s.latest.Search.Stop()
	<-s.latest.Search.Done()
	return s.own
}
