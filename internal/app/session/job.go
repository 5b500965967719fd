package session

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/store/checkpoint"
)

// ErrInterrupted is the error after ctrl+c or a signal.
var ErrInterrupted = errors.New("interrupted")

// A Job is the searches of one dashboard or one log, which run one after another. Its user calls Begin,
// Start for each further search, Stop and then Close.
type Job struct {
	Watched bool     // every search records its tree, for the dashboard
	Notes   []string // warnings to add to those of every search
	Outputs Outputs  // the files to write
	// Recording takes every search. If it is nil, a watched job keeps one in memory. The job closes it.
	Recording *recording.Writer
	OnStart   func(*Run) // if set, it is called with each search that has just started

	cancel     context.CancelFunc
	files      outputFiles
	background sync.WaitGroup

	mu       sync.Mutex // guards the fields below
	stopped  bool
	first    *Run
	own      *Run // the latest search of the first instance, as the user may open others
	latest   *Run
	result   func() (*report.Result, error) // of the latest search; it is computed once
	answers  []string
	failures []error // of the background work
}

// Begin starts the first search. The job stops when the context ends. The context that it returns
// also ends if the job's background work panics.
func (j *Job) Begin(ctx context.Context, plan Plan) (context.Context, *Run, error) {
	ctx, j.cancel = context.WithCancel(ctx)
	j.files.Outputs = j.Outputs
	if j.Recording == nil && j.Watched {
		j.Recording = recording.NewWriter()
	}
	first, err := j.Start(plan)
	if err != nil {
		j.cancel()
		j.Recording.Close()
		return nil, nil, err
	}
	context.AfterFunc(ctx, func() { j.guard(func() { j.Stop() }) })
	go func() {
		if <-first.Saved(); errors.Is(first.saver.Err(), checkpoint.ErrPanic) {
			j.cancel()
		}
	}()
	return ctx, first, nil
}

// Start begins a further search, once the previous one has ended.
func (j *Job) Start(plan Plan) (*Run, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.stopped {
		return nil, ErrInterrupted
	}
	own := j.first == nil || SameSource(plan.Instance, j.first.Instance)
	run, lines, err := j.start(plan, own)
	if err != nil {
		return nil, err
	}
	if j.first == nil {
		j.first = run
	}
	run.saver, run.jobNotes = j.first.saver, j.Notes
	if j.OnStart != nil {
		j.OnStart(run)
	}
	// The runs of a recording are in order, so this one's frames wait for the last one's.
	previous := j.latest
	j.background.Go(func() { run.record(previous) })
	if plan.Answers != "" && plan.Answers != j.first.Answers && !slices.Contains(j.answers, plan.Answers) {
		j.answers = append(j.answers, plan.Answers)
	}
	result := sync.OnceValues(run.Result)
	j.latest, j.result = run, result
	if own {
		j.own = run
	}
	// The output files do not wait for someone to close the dashboard.
	if own && len(j.Outputs.paths()) > 0 {
		write := func() {
			checked, _ := result() // its failure is reported with the last search's
			lines.finish(run)
			j.files.offer(run, checked, lines)
		}
		j.background.Go(func() { j.guard(write) })
	}
	return run, nil
}

// start also returns the tree that the search streams, or nil. Only the first instance has output files.
func (j *Job) start(plan Plan, own bool) (run *Run, lines *streamedTree, err error) {
	if own {
		if lines, err = j.Outputs.streamTree(&plan, j.first != nil); err != nil {
			return nil, nil, err
		}
	}
	if j.Recording != nil || j.Outputs.Tree != "" && lines == nil {
		run, err = plan.watch(j.Recording)
	} else {
		run, err = plan.Start()
	}
	if err != nil {
		lines.discard()
	}
	return run, lines, err
}

// guard runs work on another goroutine than the job's user. A panic there would end the process with
// the terminal in raw mode, so it becomes an error, and stops the job.
func (j *Job) guard(work func()) {
	defer func() {
		if value := recover(); value != nil {
			j.cancel()
			j.mu.Lock()
			defer j.mu.Unlock()
			j.failures = append(j.failures, fmt.Errorf("internal error: %v\n%s", value, debug.Stack()))
		}
	}()
	work()
}

// An Ending is the state of a job that has stopped.
type Ending struct {
	Last    *Run
	Result  func() (*report.Result, error) // Last.Result, computed once
	Own     *Run                           // the last search of the first instance
	Answers []string                       // the [Plan.Answers] of the files opened after the first
}

// Stop stops the latest search, and refuses any further one.
func (j *Job) Stop() Ending {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.stopped = true
	j.latest.Search.Stop()
	return Ending{Last: j.latest, Result: j.result, Own: j.own, Answers: j.answers}
}

// Close waits for the last search, the last checkpoint and the output files, and returns the failures to write them.
func (j *Job) Close() error {
	defer j.cancel()
	last := j.Stop().Last
	<-last.Search.Done()
	<-last.Saved()
	j.background.Wait()
	last.FinishRecording()
	j.Recording.Close()
	unwritten := j.files.flush()
	j.mu.Lock()
	defer j.mu.Unlock()
	return errors.Join(unwritten, last.saver.Err(), errors.Join(j.failures...))
}
