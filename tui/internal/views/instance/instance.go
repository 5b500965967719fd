// Package instance is the view of the problem itself, and of how its file was read.
package instance

import (
	"strings"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A View is the Instance view.
type View struct {
	state  *view.State
	offset int
}

// New returns the view.
func New(state *view.State, _ view.Shell) *View { return &View{state: state} }

// Name implements [view.View].
func (*View) Name() string { return "Instance" }

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	instance := v.state.Run.Instance
	inner := c.Panel(instance.Problem().Title, kit.Muted.Text(instance.Size()))
	lines := append(kit.Plain.Wrap(instance.Problem().Statement, inner.Width), nil)
	for line := range strings.Lines(report.Account(instance)) {
		lines = append(lines, kit.Muted.Wrap(strings.TrimSpace(line), inner.Width)...)
	}
	for _, warning := range v.state.Warnings {
		lines = append(lines, kit.Warning.Wrap("! "+warning, inner.Width)...)
	}
	v.offset = kit.Clamp(v.offset, 0, len(lines)-inner.Height)
	inner.Lines(lines[v.offset:]...)
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	rows := key.Rows(v.state.Room.Inside().Height)
	v.offset += rows
	return rows != 0
}

// Keys implements [view.Component].
func (*View) Keys() []view.Binding { return []view.Binding{view.UpDown.Binding} }

// Terms implements [view.Component].
func (*View) Terms() []view.Term { return nil }
