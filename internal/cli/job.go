package cli

import (
	"cmp"
	"context"
	"errors"

	"github.com/fathom/fathom/internal/app/distribute/cluster"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/tui"
)

// A job is a request for one result, from the dashboard or with a log.
type job struct {
	*request
	streams     Streams
	watched     bool
	lesson      *lesson.Lesson
	flagNotes   []string             // warnings about the command line
	coordinator *cluster.Coordinator // or nil
}

// run prints a result, whatever stops the search or the dashboard.
func (j *job) run(plan session.Plan) error {
	ctx, stop := catchSignals()
	defer stop()
	log := j.newLog(j.streams.Err)
	recording, err := j.openRecording(log)
	if err != nil {
		return err
	}
	searches := &session.Job{
		Watched: j.watched, Notes: j.flagNotes, OnStart: j.distribute, Recording: recording,
		Outputs: session.Outputs{Results: j.outputs, Trace: j.trace, Tree: j.tree, TreeFormat: j.treeFormat()},
	}
	ctx, first, err := searches.Begin(ctx, plan)
	if err != nil {
		return usageError{err}
	}
	closed := j.show(ctx, searches, first, log)
	ending := searches.Stop()
	result, failure := ending.Result()
	j.reportOpened(first, ending, log)
	log.warnings.print(ending.Last.Warnings()...)
	if result != nil {
		// After an interrupt there may be no terminal left to print on.
		if err := j.print(j.streams, result); !errors.Is(closed, tui.ErrInterrupted) {
			failure = errors.Join(failure, err)
		}
	}
	failure = errors.Join(failure, searches.Close()) // only now, as a large checkpoint would delay the result
	log.warnings.print(first.Warnings()...)          // of a save that was still in progress
	return cmp.Or(failure, closed)
}

// show runs the dashboard or the log, until that ends.
func (j *job) show(ctx context.Context, searches *session.Job, first *session.Run, log *runLog) error {
	if j.watched {
		defer log.account(first)
		//nolint:staticcheck // Only package tui may import the dashboard, and it is deprecated for other modules.
		return tui.Run(ctx, tui.Options{First: first, Start: searches.Start, Lesson: j.lesson, ASCII: j.ascii})
	}
	log.account(first)
	log.follow(ctx, first)
	if ctx.Err() != nil {
		return tui.ErrInterrupted
	}
	return nil
}

func (r *request) print(streams Streams, result *report.Result) error {
	if !r.json {
		return write(streams.Out, result.Text())
	}
	return result.WriteJSON(streams.Out)
}
