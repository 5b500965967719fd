package tui

import (
	"context"

	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/replayhook"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/terminal"
)

func init() { replayhook.Play, replayhook.Screencast = replay, shell.Screencast }

func replay(ctx context.Context, files []*recording.File, ascii bool) error {
	dashboard, err := shell.NewReplay(files, kit.Screen{ASCII: ascii, Depth: terminal.ColourDepth()})
	if err != nil {
		return err
	}
	return show(ctx, dashboard)
}
