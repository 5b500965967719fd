// Package tui is the dashboard. It reads snapshots and sends settings, and knows
// no particular problem.
package tui

import (
	"context"

	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/terminal"
)

// Options say what the dashboard shows.
//
// Deprecated: Its fields have types that only fathom can make. Use [Watch].
type Options struct {
	First *session.Run
	// Start begins each further search, once the last has ended.
	Start  func(session.Plan) (*session.Run, error)
	Lesson *lesson.Lesson // if set, First is the search of its first stop
	ASCII  bool           // draw with ASCII characters only
}

// ErrInterrupted is what [Watch] returns after ctrl+c, or when its context ends.
var ErrInterrupted = session.ErrInterrupted

// Run shows searches on the terminal until the user quits, the context ends or a
// search fails. It restores the terminal, even after a panic, and leaves the last
// search for the caller to stop.
//
// Deprecated: Its [Options] have types that only fathom can make. Use [Watch].
func Run(ctx context.Context, options Options) error {
	return show(ctx, shell.New(shell.Options{
		First: options.First, Start: options.Start, Lesson: options.Lesson,
		ASCII: options.ASCII, Depth: terminal.ColourDepth(),
	}))
}

func show(ctx context.Context, dashboard *shell.Dashboard) error {
	defer dashboard.Close()
	err := terminal.Run(ctx, dashboard)
	switch {
	case dashboard.Failure() != nil:
		return dashboard.Failure()
	case dashboard.Interrupted() || ctx.Err() != nil:
		return ErrInterrupted
	}
	return err
}
