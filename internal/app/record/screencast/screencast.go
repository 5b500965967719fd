// Package screencast writes a replay's screens for those who do not have fathom: as a web page, an
// asciicast or an animated SVG. It is given the screens, and knows neither the dashboard nor the recording.
package screencast

import (
	"errors"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/internal/format/termsvg"
)

// The limits on the number of frames, which bound a file's size whatever the recording's length.
const (
	maxFrames = 200
	// An animated SVG is not compressed, and a browser lays out all its frames together.
	maxAnimationFrames = 60
)

// A Moment is a point of a replay at which the screen may change.
type Moment struct {
	At time.Duration
	// Incumbent is the objective of a solution that was found since the previous moment, if any.
	Incumbent string
}

// ErrNoSuchView is the cause of a refusal of [Options.View].
var ErrNoSuchView = errors.New("there is no view")

// Options are the user's choices that the dashboard applies.
type Options struct {
	View  string   // a view's name or number; by default the one in which the replay opens
	Keys  []string // to press in that view at the first moment, named as Bubble Tea does
	ASCII bool
}

// A Replay is what a screencast shows.
type Replay struct {
	Title   string
	Views   []string
	View    int      // the one to show; a page begins with it
	Moments []Moment // at least one, in order
	// Draw returns a view's screen as a terminal would receive it. Moments are asked for in order.
	Draw func(at time.Duration, view int, size termsvg.Size) (string, error)
}

// frames chooses at most limit moments: the first and the last, new incumbents for up to a third
// of the limit, and the rest at equal steps. Since a step is counted in moments and not in time,
// the frames are densest where the recording is.
func (r Replay) frames(limit int) []Moment {
	if len(r.Moments) <= limit {
		return r.Moments
	}
	var incumbents, others []int
	for i, moment := range r.Moments {
		if moment.Incumbent != "" && i > 0 && i < len(r.Moments)-1 {
			incumbents = append(incumbents, i)
		} else {
			others = append(others, i)
		}
	}
	incumbents = spread(incumbents, max(limit/3, limit-len(others)))
	chosen := append(spread(others, limit-len(incumbents)), incumbents...)
	slices.Sort(chosen)
	frames := make([]Moment, len(chosen))
	for i, index := range chosen {
		frames[i] = r.Moments[index]
	}
	return frames
}

// spread returns at most n ≥ 2 items at equal steps, with the first and the last.
func spread(items []int, n int) []int {
	if len(items) <= n {
		return items
	}
	chosen := make([]int, n)
	for i := range chosen {
		chosen[i] = items[i*(len(items)-1)/(n-1)]
	}
	return chosen
}

// interval is how long each frame shows. A solve of milliseconds is slowed down, and one of hours sped up.
func interval(frames []Moment) time.Duration {
	const minLength, maxLength, maxInterval = 15 * time.Second, time.Minute, 900 * time.Millisecond
	length := min(max(frames[len(frames)-1].At-frames[0].At, minLength), maxLength)
	return min(length/time.Duration(len(frames)), maxInterval).Round(time.Millisecond)
}

// finalPause is how much longer the last frame shows, in a format that loops or ends.
const finalPause = 2 * time.Second

func (r Replay) screens(frames []Moment, size termsvg.Size) ([]termsvg.Screen, error) {
	screens := make([]termsvg.Screen, len(frames))
	for i, frame := range frames {
		text, err := r.Draw(frame.At, r.View, size)
		if err != nil {
			return nil, err
		}
		screens[i] = termsvg.NewScreen(size, text)
	}
	return screens, nil
}

// Animation returns one view as an SVG image that plays in a loop, for where no script may run.
func (r Replay) Animation(size termsvg.Size) ([]byte, error) {
	frames := r.frames(maxAnimationFrames)
	screens, err := r.screens(frames, size)
	if err != nil {
		return nil, err
	}
	return termsvg.Animation(screens, interval(frames), finalPause, palette.Dark), nil
}
