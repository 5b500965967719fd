package instance

import (
	"strings"

	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// An editor is the dialog that takes a new value for one cell. It stands below the table, which
// stays in view.
type editor struct {
	whatIf *whatIf
	at     cell
	prompt view.Prompt
	closed bool
}

// editorRows are for the advice, the prompt and a fault.
const editorRows = 3 + kit.PanelRows

// Draw implements [view.Component].
func (e *editor) Draw(c kit.Canvas) {
	s := e.whatIf.sheet()
	_, own := c.SplitBottom(editorRows)
	own.Clear()
	now := kit.Plain.Text("It is " + s.text(e.at.column, e.whatIf.value(e.at)) + ".")
	inner := own.Panel("What if? "+s.title(e.at), now)
	advice := "Type a new value, or a change such as +2 or -2"
	if unit := s.labels.Timeline.Unit; s.isDate(e.at.column) {
		advice += " (" + unit + ")"
	}
	if meaning := s.Columns[e.at.column].Empty; meaning != "" {
		advice += "; " + empty + " alone: " + meaning
	}
	e.prompt.Draw(inner.Lines(kit.Muted.Text(advice+".")), "new value")
}

func (e *editor) close() {
	e.closed = true
	e.whatIf.shell.Dismiss(e)
}

// Press implements [view.Component].
func (e *editor) Press(key view.Key) bool {
	switch {
	case key.Is(view.Escape), key.Is(view.Enter) && strings.TrimSpace(e.prompt.Text) == "":
		e.close()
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
	e.close()
}

// Paste implements [view.Paster].
func (e *editor) Paste(text string) { e.prompt.Paste(text) }

// Keys implements [view.Component].
func (*editor) Keys() []view.Binding {
	return []view.Binding{view.Enter.Meaning("change it", ""), view.Escape}
}

// Terms implements [view.Component].
func (*editor) Terms() []view.Term { return nil }
