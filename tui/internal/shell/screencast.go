package shell

import (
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

// Screencast returns the screens of some recordings. The keys are pressed in each view, at its first moment.
func Screencast(files []*recording.File, keys []string, ascii bool) (screencast.Replay, error) {
	still, err := NewStill(files, ascii)
	if err != nil {
		return screencast.Replay{}, err
	}
	replay := screencast.Replay{
		Title: still.state.Run.Instance.Labels().Name, View: still.current, Moments: still.replayer.player.Moments(),
	}
	for _, v := range still.views {
		replay.Views = append(replay.Views, v.Name())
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
			if still, err = NewStill(files, ascii); err != nil {
				return "", err
			}
			stills[screen{index, size}] = still
			still.switchTo(index)
			for _, key := range keys {
				pressed = append(pressed, view.Key(key))
			}
		}
		err = still.Draw(at, kit.Size{Width: size.Columns, Height: size.Rows}, pressed...)
		return still.screen.Render(), err
	}
	return replay, nil
}
