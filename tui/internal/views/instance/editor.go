package instance

import (
	"strings"

	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// An editor is the dialog that takes a new value for one cell.
type editor struct {
	whatIf *whatIf
	at     cell
	prompt view.Prompt
}

// Draw implements [view.Component].
func (e *editor) Draw(c kit.Canvas) {
	s := e.whatIf.sheet()
	inner := c.Dialog(kit.Size{Width: 68, Height: 9}, "What if? "+s.title(e.at))
	advice := "It is " + s.text(e.at.column, e.whatIf.value(e.at)) + ". Type another value, or a change: +10, -10"
	if unit := s.labels.Timeline.Unit; s.isDate(e.at.column) {
		advice += " (" + unit + ")"
	}
	if meaning := s.Columns[e.at.column].Empty; meaning != "" {
		advice += "; or " + empty + " alone for \"" + meaning + "\""
	}
	e.prompt.Draw(inner.Lines(kit.Plain.Wrap(advice+".", inner.Width)...).Lines(nil), "new value")
}

// Press implements [view.Component].
func (e *editor) Press(key view.Key) bool {
	switch {
	case key.Is(view.Escape), key.Is(view.Enter) && strings.TrimSpace(e.prompt.Text) == "":
		e.whatIf.shell.Dismiss(e)
	case key.Is(view.Enter):
		e.confirm()
	default:
		e.prompt.Press(key)
	}
	return true
}

func (e *editor) confirm() {
	w := e.whatIf
	value, err := w.sheet().parse(e.at.column, e.prompt.Text, w.value(e.at))
	if err == nil {
		err = w.change(e.at, value)
	}
	if err != nil {
		e.prompt.Fault = err.Error()
		return
	}
	w.shell.Dismiss(e)
}

// Paste implements [view.Paster].
func (e *editor) Paste(text string) { e.prompt.Paste(text) }

// Keys implements [view.Component].
func (*editor) Keys() []view.Binding {
	return []view.Binding{view.Enter.Meaning("change it", ""), view.Escape}
}

// Terms implements [view.Component].
func (*editor) Terms() []view.Term { return nil }
