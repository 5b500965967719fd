// Package replayhook lets the command line reach the dashboard's replay without adding to the public API.
// Only package tui may import the dashboard's internals, so it sets these functions when it is initialised.
package replayhook

import (
	"context"

	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/screencast"
)

var (
	// Play shows recordings on the terminal until the user quits or the context ends.
	Play func(ctx context.Context, files []*recording.File, ascii bool) error
	// Screencast returns the screens that Play would show.
	Screencast func(files []*recording.File, options screencast.Options) (screencast.Replay, error)
)
