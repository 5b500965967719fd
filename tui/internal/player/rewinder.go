package player

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/rewind"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	backKey    = view.Bind("b", "back", "on one thread, a step back", "b")
	historyKey = view.Bind("B", "history", "go back to any step", "B")
)

// The rewinder takes a search back, by having a new one repeat its course. Keys may come faster than
// that, so it always heads for the step that was last asked for.
type rewinder struct {
	keysOnly
	*env
	course     *rewind.Course  // nil unless a step is being sought, or the history is on the screen
	at, wanted int             // at is -1 if the search stands beyond the course
	reading    bool            // the course is on its way
	presses    int             // of b meanwhile
	same       *bool           // set while a step is sought; once it is there, whether the search went as before
	settings   engine.Settings // the user's latest, which outlast the step back
	history    bool
}

// Begin implements [view.Beginner].
func (r *rewinder) Begin(*view.Outcome) {
	if r.reading = false; r.same == nil {
		r.course = nil
		if r.history {
			r.shell.EndLesson()
		}
		return
	}
	r.shell.Set(r.settings)
	if !*r.same {
		r.warn("The search took a different course this time, as a heuristic depended on the clock.")
	} else if !r.history {
		r.shell.Notify(kit.Nodes.Textf("back at step %d", r.at))
	}
	r.same = nil
	r.seek(r.wanted)
}

// Press implements [view.Component].
func (r *rewinder) Press(key view.Key) bool {
	switch {
	case key.Is(backKey) && r.course != nil:
		r.seek(r.wanted - 1)
	case key.Is(backKey) && r.reading:
		r.presses++
	case key.Is(backKey):
		r.read(r.stepBack)
	case key.Is(historyKey) && r.teaching:
		r.warn("In a lesson, b goes a step back, and backspace a page.")
	case key.Is(historyKey):
		r.read(func() {
			if r.history = r.shell.ShowGuide(&history{r}); !r.history {
				r.course = nil
			}
		})
	default:
		return false
	}
	return true
}

// read pauses the search, and gets its course.
func (r *rewinder) read(then func()) {
	if r.reading || r.state.Starting {
		return
	}
	r.reading, r.presses = true, 0
	if r.state.Settings.Threads == 1 {
		r.pause()
	}
	r.work(func(run *session.Run) func() {
		if run.Search.Snapshot().Settings.Paused {
			run.Search.Settle()
		}
		course, err := rewind.Of(run)
		return func() {
			switch r.reading = false; {
			case err != nil:
				r.warn("No way back: " + err.Error() + ".")
			case course.Steps() == 0:
				r.warn("The search has taken no step yet.")
			default:
				if r.course, r.at, r.wanted = course, course.Steps(), course.Steps(); !course.Whole() {
					r.at = -1
				}
				then()
			}
		}
	})
}

func (r *rewinder) stepBack() {
	if r.at < 0 {
		r.course = nil
		r.warn("The last steps are not recorded. B goes back to one of the first.")
		return
	}
	r.seek(r.at - 1 - r.presses)
}

func (r *rewinder) seek(step int) {
	course := r.course
	switch r.wanted = kit.Clamp(step, 0, course.Steps()); {
	case r.state.Starting:
	case r.wanted != r.at:
		step, same := r.wanted, new(bool)
		r.at, r.same = step, same
		settings := r.state.Settings
		settings.Paused = true
		r.settings = settings
		r.live.Repeat(course.Plan(), func(run *session.Run) {
			*same = course.Follow(run, step)
			run.Set(settings)
		})
	case !r.history:
		r.course = nil
	}
}

// Keys implements [view.Component].
func (r *rewinder) Keys() []view.Binding {
	if r.teaching {
		return []view.Binding{backKey.Meaning("", backKey.Does)}
	}
	return []view.Binding{r.whilePaused(backKey), r.whilePaused(historyKey)}
}
