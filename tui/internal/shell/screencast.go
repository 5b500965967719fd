package shell

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/screencast"
	"github.com/fathom/fathom/internal/format/termsvg"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A Still is a replay with no terminal and no clock, which draws any moment on request.
type Still struct {
	*Dashboard
	replayer *replayer
}

// NewStill returns one on some recordings. Work that a key starts in the background is never done.
func NewStill(files []*recording.File, ascii bool) (*Still, error) {
	d, r, err := newReplay(files, kit.Screen{ASCII: ascii, Depth: kit.FixedColours})
	if err != nil {
		return nil, err
	}
	d.input.used, d.replay.Unattended = true, true
	return &Still{d, r}, nil
}

// Draw draws a moment, on the clock of [playback.Player.Moments], and then presses some keys.
func (s *Still) Draw(at time.Duration, size kit.Size, keys ...view.Key) error {
	s.size = size
	s.replayer.player.MoveOverall(at)
	for i := 0; ; i++ {
		if err := s.replayer.loadNow(); err != nil {
			return err
		}
		s.draw() // what a view fetches depends on its room
		s.replayer.fetch()
		s.draw()
		if s.flush(); i == len(keys) {
			return nil
		}
		s.Press(keys[i])
	}
}

// Screencast returns the screens of some recordings, without their row of keys.
func Screencast(files []*recording.File, options screencast.Options) (screencast.Replay, error) {
	first, err := NewStill(files, options.ASCII)
	if err != nil {
		return screencast.Replay{}, err
	}
	replay := screencast.Replay{
		Title: first.state.Run.Instance.Labels().Name, View: first.current, Moments: first.replayer.player.Moments(),
	}
	for _, v := range first.views {
		replay.Views = append(replay.Views, v.Name())
	}
	if options.View != "" {
		if replay.View, err = findView(replay.Views, options.View); err != nil {
			return screencast.Replay{}, err
		}
	}
	// Each view and size has a dashboard of its own, as a view remembers where it has scrolled to.
	type screen struct {
		view int
		size termsvg.Size
	}
	stills := map[screen]*Still{}
	replay.Draw = func(at time.Duration, index int, size termsvg.Size) (_ string, err error) {
		var pressed []view.Key
		still := stills[screen{index, size}]
		if still == nil {
			if still, err = NewStill(files, options.ASCII); err != nil {
				return "", err
			}
			stills[screen{index, size}] = still
			still.switchTo(index)
			if index == replay.View {
				for _, key := range options.Keys {
					pressed = append(pressed, view.Key(key))
				}
			}
		}
		err = still.Draw(at, kit.Size{Width: size.Columns, Height: size.Rows + 1}, pressed...)
		text := still.screen.Render()
		return text[:max(0, strings.LastIndexByte(text, '\n'))], err
	}
	return replay, nil
}

// findView returns the index of a view that is given by its name or its key.
func findView(names []string, wanted string) (int, error) {
	for i, name := range names {
		if strings.EqualFold(name, wanted) || strconv.Itoa(i+1) == wanted {
			return i, nil
		}
	}
	return 0, fmt.Errorf("%w %q: choose one of %s, or a number from 1 to %d",
		screencast.ErrNoSuchView, wanted, strings.ToLower(strings.Join(names, ", ")), len(names))
}
