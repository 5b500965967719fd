// Package write is the dialog that writes the result to a file.
package write

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A Dialog asks where to write.
type Dialog struct {
	state  *view.State
	shell  view.Shell
	prompt view.Prompt
	warned string // the path that the user knows to exist
}

// New returns the dialog, with a name made from the instance's.
func New(state *view.State, shell view.Shell) *Dialog {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, state.Run.Instance.Labels().Name)
	return &Dialog{state: state, shell: shell, prompt: view.Prompt{Text: strings.TrimLeft(name+"-result.json", "-")}}
}

// Draw implements [view.Component].
func (d *Dialog) Draw(c kit.Canvas) {
	title := "Write the result of " + d.state.Run.Instance.Labels().Name
	inner, note := c.Dialog(kit.Size{Width: 74, Height: 7}, title).SplitBottom(1)
	d.prompt.Draw(inner, "file")
	formats := ".json for scripts, .csv for a spreadsheet, .svg for a Gantt chart"
	if !d.state.Schedules() {
		formats = ".json for scripts, .svg for a picture"
	}
	note.Write(0, 0, kit.Muted.Text(formats))
}

// Press implements [view.Component].
func (d *Dialog) Press(key view.Key) bool {
	switch {
	case key.Is(view.Escape):
		d.shell.Dismiss(d)
	case key.Is(view.Enter):
		d.confirm()
	default:
		d.prompt.Press(key)
	}
	return true
}

// Paste implements [view.Paster].
func (d *Dialog) Paste(text string) { d.prompt.PastePath(text) }

func (d *Dialog) confirm() {
	path, source := d.prompt.Path(), d.state.Source
	if !report.KnowsFormat(path) {
		d.prompt.Fault = "The name must end in .json, .csv or .svg."
		return
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) && d.warned != path {
		d.prompt.Fault, d.warned = "That file exists. Enter again replaces it.", path
		return
	}
	d.shell.Background(func() func() {
		err := save(source, path)
		return func() {
			if err != nil {
				d.prompt.Fault = err.Error()
				return
			}
			d.shell.Dismiss(d)
			d.shell.Notify(kit.Incumbent.Text("wrote " + path))
		}
	})
}

func save(source view.Source, path string) error {
	result, err := source.Result()
	if err != nil {
		return err
	}
	return result.Save(path)
}

// Keys implements [view.Component].
func (*Dialog) Keys() []view.Binding {
	return []view.Binding{view.Enter.Meaning("write", ""), view.Escape}
}

// Terms implements [view.Component].
func (*Dialog) Terms() []view.Term { return nil }
