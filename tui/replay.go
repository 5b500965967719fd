package tui

import (
	"context"

	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/screencast"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/terminal"
)

// Replay shows recordings on the terminal until the user quits or the context ends. It is for fathom's own
// command line, which alone can open them.
func Replay(ctx context.Context, files []*recording.File, ascii bool) error {
	dashboard, err := shell.NewReplay(files, kit.Screen{ASCII: ascii, Depth: terminal.ColourDepth()})
	if err != nil {
		return err
	}
	return show(ctx, dashboard)
}

// Screencast returns the screens that [Replay] would show, with some keys pressed in each view. It too is
// for fathom's own command line.
func Screencast(files []*recording.File, keys []string, ascii bool) (screencast.Replay, error) {
	return shell.Screencast(files, keys, ascii)
}
