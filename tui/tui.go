// Package tui is the dashboard. It reads snapshots and sends settings, and knows
// no particular problem.
package tui

import (
	"context"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
	_ "github.com/fathom/fathom/internal/noquery" // see its documentation
	"github.com/fathom/fathom/models"
)

// Options say what the dashboard shows.
type Options struct {
	Instance models.Instance
	Model    models.Model
	Method   models.Method
	Search   *engine.Search
	ASCII    bool // draw with ASCII characters only
	// OnThreads, if set, hears of each thread count before the search does.
	OnThreads func(threads int)
}

// ErrInterrupted is what [Run] returns after ctrl+c, or when its context ends.
var ErrInterrupted = errors.New("interrupted")

// Run shows the search on the terminal until the user quits, the context ends or
// the search fails. It restores the terminal, even after a panic, and leaves the
// search for the caller to stop.
func Run(ctx context.Context, options Options) error {
	d := newDashboard(options, options.Search.Snapshot())
	defer d.feed.close()
	program := tea.NewProgram(d, tea.WithAltScreen(), tea.WithoutSignalHandler())
	defer context.AfterFunc(ctx, program.Quit)()
	_, err := program.Run()
	if d.interrupted || ctx.Err() != nil {
		return ErrInterrupted
	}
	return err
}
