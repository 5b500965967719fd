// Package failure is the dialog that shows why an edited program failed, so that the user can mend it and
// solve again without losing the earlier runs.
package failure

import (
	"strings"

	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A Dialog shows one error.
type Dialog struct {
	shell view.Shell
	err   error
}

// New returns the dialog.
func New(shell view.Shell, err error) *Dialog { return &Dialog{shell, err} }

// Draw implements [view.Component]. A long traceback loses its middle, as the cause is at its end.
func (d *Dialog) Draw(c kit.Canvas) {
	const maxWidth, frame, head = 110, 4, 2
	width := min(c.Width, maxWidth)
	var lines []kit.Line
	for text := range strings.SplitSeq(d.err.Error(), "\n") {
		if line := kit.Plain.Text(text); line.Width() <= width-frame {
			lines = append(lines, line) // with its indentation
		} else {
			lines = append(lines, kit.Plain.Wrap(text, width-frame)...)
		}
	}
	if excess := len(lines) + kit.PanelRows - c.Height; excess > 0 {
		lines = append(append(lines[:head], kit.Muted.Text("…")), lines[head+excess+1:]...)
	}
	size := kit.Size{Width: width, Height: len(lines) + kit.PanelRows}
	c.Dialog(size, "The program failed: edit it, and press r").Lines(lines...)
}

// Press implements [view.Component]. Any key closes the dialog, and then has its usual effect.
func (d *Dialog) Press(key view.Key) bool {
	d.shell.Dismiss(d)
	return key.Is(view.Escape) || key.Is(view.Enter)
}

// Keys implements [view.Component].
func (*Dialog) Keys() []view.Binding { return []view.Binding{view.Again, view.Escape} }

// Terms implements [view.Component].
func (*Dialog) Terms() []view.Term { return nil }
