package tui

import (
	"context"
	"errors"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/dialogs/columns"
	"github.com/fathom/fathom/tui/internal/terminal"
)

// Ask loads an instance. Where the reader cannot tell something that an option would settle, it
// shows the table on the terminal and asks, until the file can be read. It returns the options with
// the answers. If the user gives up, the error is the reader's last refusal.
func Ask(
	ctx context.Context, load func(instances.Options) (models.Instance, error), options instances.Options, ascii bool,
) (models.Instance, instances.Options, error) {
	instance, err := load(options)
	question, asks := errors.AsType[*table.Question](err)
	if !asks {
		return instance, options, err
	}
	page := columns.NewPage(load, question, options, ascii)
	if err := terminal.Run(ctx, page); err != nil && ctx.Err() == nil {
		return nil, options, err
	}
	if page.Instance == nil && page.Refusal == nil {
		return nil, options, ErrInterrupted
	}
	return page.Instance, page.Options, page.Refusal
}
