package shell

import (
	"slices"

	"github.com/fathom/fathom/tui/internal/help"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/playback"
	"github.com/fathom/fathom/tui/internal/view"
)

// The stage holds the components, and knows which of them are on the screen.
type stage struct {
	views   []view.View
	current int
	extras  []view.Component   // never drawn; they have keys in every view
	player  view.Guide         // nil unless there is a lesson
	replay  *playback.Controls // nil unless there is a recording
	dialog  view.Component     // nil unless one is open
	help    *help.Help         // likewise
	notice  kit.Line           // until the next key
}

func (s *stage) view() view.View { return s.views[s.current] }

func (s *stage) switchTo(index int) { s.current, s.help = index, nil }

// front is the component that takes the arrow keys and the mouse.
func (s *stage) front() view.Component {
	switch {
	case s.dialog != nil:
		return s.dialog
	case s.help != nil:
		return s.help
	}
	return s.view()
}

// with returns some views, and then the extras, and the player and the dialog where there are such.
func (s *stage) with(views ...view.View) (components []view.Component) {
	for _, v := range views {
		components = append(components, v)
	}
	components = append(components, s.extras...)
	if s.player != nil {
		components = append(components, s.player)
	}
	if s.dialog != nil {
		components = append(components, s.dialog)
	}
	return components
}

// pressInExtras reports whether one of them took the key.
func (s *stage) pressInExtras(key view.Key) bool {
	return slices.ContainsFunc(s.extras, func(extra view.Component) bool { return extra.Press(key) })
}

func (s *stage) extraKeys() (keys []view.Binding) {
	for _, extra := range s.extras {
		keys = append(keys, extra.Keys()...)
	}
	return keys
}

// each visits those components that have an optional method.
func each[T any](components []view.Component, visit func(T)) {
	for _, component := range components {
		if able, ok := component.(T); ok {
			visit(able)
		}
	}
}

func (s *stage) begin(previous *view.Outcome) {
	each(s.with(s.views...), func(b view.Beginner) { b.Begin(previous) })
}

func (s *stage) observe() { each(s.with(s.view()), view.Observer.Observe) }

func (s *stage) close() { each(s.with(s.views...), view.Closer.Close) }

func (s *stage) fetches() (fetches []view.Fetch) {
	each(s.with(s.view()), func(f view.Fetcher) {
		if fetch := f.Fetch(); fetch != nil {
			fetches = append(fetches, fetch)
		}
	})
	return fetches
}

// Show implements [view.Shell].
func (s *stage) Show(name string) {
	if index := slices.IndexFunc(s.views, func(v view.View) bool { return v.Name() == name }); index >= 0 {
		s.switchTo(index)
	}
}

// Notify implements [view.Shell].
func (s *stage) Notify(message kit.Line) { s.notice = message }

func (s *stage) refuse() {
	s.Notify(kit.Warning.Text("This is a recording, so its search cannot be steered. ? lists the keys."))
}

// Open implements [view.Shell].
func (s *stage) Open(dialog view.Component) { s.dialog, s.help = dialog, nil }

// Dismiss implements [view.Shell].
func (s *stage) Dismiss(dialog view.Component) bool {
	if s.dialog != dialog {
		return false
	}
	s.dialog = nil
	return true
}

// ShowGuide implements [view.Shell].
func (s *stage) ShowGuide(guide view.Guide) bool {
	if s.player != nil {
		return false
	}
	s.player, s.help = guide, nil
	return true
}

// EndLesson implements [view.Shell].
func (s *stage) EndLesson() {
	if closer, ok := s.player.(view.Closer); ok {
		closer.Close()
	}
	s.player = nil
}

// draw fills the room of the view. A notice, or else the hint, stands in its bottom border.
func (s *stage) draw(c kit.Canvas, hint kit.Line) {
	if s.help != nil {
		s.help.Draw(c)
		return
	}
	s.view().Draw(c)
	switch {
	case s.dialog != nil:
		s.dialog.Draw(c)
	case s.notice != nil:
		c.Footnote(s.notice)
	case hint != nil && s.player == nil:
		c.Footnote(hint)
	}
}
