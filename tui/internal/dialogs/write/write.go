// Package write is the dialog that writes a file: the result, what the view shows, or the session so far.
package write

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var chooseKeys = view.BindPair("↑ ↓", "choose", "choose what to write",
	[]string{"up", "shift+tab"}, []string{"down", "tab"})

// A Dialog asks what to write, and where.
type Dialog struct {
	state  *view.State
	shell  view.Shell
	front  view.View
	prompt view.Prompt
	picked string // the What of the export that the user chose; until then the name's extension chooses
	warned string // the path that the user knows to exist
}

// New returns the dialog for a view, with a name made from the instance's.
func New(state *view.State, shell view.Shell, front view.View) *Dialog {
	d := &Dialog{state: state, shell: shell, front: front}
	d.prompt.Set(d.suggestion(d.exports()[0]))
	return d
}

// exports lists the result, what the view shows, and the session. Each is of the present moment.
func (d *Dialog) exports() []view.Export {
	source := d.state.Source
	result := view.Export{
		What: "the result", Name: "result", Extensions: []string{".json", ".csv", ".svg"},
		Formats: ".json for scripts, .csv for a spreadsheet, .svg for a Gantt chart",
		Write: func(path string) error {
			result, err := source.Result()
			if err != nil {
				return err
			}
			return result.Save(path)
		},
	}
	if !d.state.Schedules() {
		result.Formats, result.Extensions = ".json for scripts, .svg for a picture", []string{".json", ".svg"}
	}
	var leading, others []view.Export
	if exporter, ok := d.front.(view.Exporter); ok {
		for _, export := range exporter.Exports() {
			if export.Leads {
				leading = append(leading, export)
			} else {
				others = append(others, export)
			}
		}
	}
	if recorder := d.state.Run.Recorder; recorder != nil {
		others = append(others, view.Export{
			What: "the session so far", Name: "session", Extensions: []string{".rec"},
			Formats: "a recording of every run and sweep, for fathom replay", Write: recorder.SaveRecording,
		})
	}
	return slices.Concat(leading, []view.Export{result}, others)
}

func (d *Dialog) suggestion(export view.Export) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, d.state.Run.Instance.Labels().Name)
	return strings.TrimLeft(name+"-"+export.Name+export.Extensions[0], "-")
}

// chosen returns the index of the export that the user picked, or else of the first that suits the name.
func (d *Dialog) chosen(exports []view.Export) int {
	return max(0, slices.IndexFunc(exports, func(export view.Export) bool {
		return export.What == d.picked || d.picked == "" && export.Accepts(d.prompt.Text)
	}))
}

// Draw implements [view.Component].
func (d *Dialog) Draw(c kit.Canvas) {
	const promptRows = 4 // with room for a fault
	exports := d.exports()
	size := kit.Size{Width: 74, Height: len(exports) + 2 + promptRows + kit.PanelRows}
	inner, note := c.Dialog(size, "Write a file about "+d.state.Run.Instance.Labels().Name).SplitBottom(1)
	chosen := d.chosen(exports)
	for i, export := range exports {
		style := kit.Plain
		if i == chosen {
			style = kit.Strong
		}
		inner.Write(0, i, kit.Concat(kit.Cursor(i == chosen), style.Text(export.What)))
		inner.WriteRight(i, kit.Muted.Text(strings.Join(export.Extensions, " ")))
	}
	_, below := inner.SplitTop(len(exports) + 1)
	d.prompt.Draw(below, "file")
	note.Write(0, 0, kit.Muted.Text(exports[chosen].Formats))
}

// Press implements [view.Component].
func (d *Dialog) Press(key view.Key) bool {
	switch {
	case key.Is(view.Escape):
		d.shell.Dismiss(d)
	case key.Is(view.Enter):
		d.confirm()
	case key.Is(chooseKeys.Binding):
		d.move(chooseKeys.Direction(key))
	default:
		d.prompt.Press(key)
	}
	return true
}

// move picks another export. A name that the user has typed stays, with an extension that suits.
func (d *Dialog) move(direction int) {
	exports := d.exports()
	from := d.chosen(exports)
	to, name := exports[view.Wrap(from+direction, len(exports))], d.prompt.Text
	if name == "" || name == d.suggestion(exports[from]) {
		name = d.suggestion(to)
	} else if !to.Accepts(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name)) + to.Extensions[0]
	}
	d.picked, d.prompt = to.What, view.Prompt{Text: name}
}

// Paste implements [view.Paster].
func (d *Dialog) Paste(text string) { d.prompt.PastePath(text) }

func (d *Dialog) confirm() {
	exports, path := d.exports(), d.prompt.Path()
	export := exports[d.chosen(exports)]
	if !export.Accepts(path) {
		list, last := export.Extensions, len(export.Extensions)-1
		wanted := strings.TrimPrefix(strings.Join(list[:last], ", ")+" or "+list[last], " or ")
		d.prompt.Fault = fmt.Sprintf("The name must end in %s for %s.", wanted, export.What)
		return
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) && d.warned != path {
		d.prompt.Fault, d.warned = "That file exists. Enter again replaces it.", path
		return
	}
	d.shell.Background(func() func() {
		err := export.Write(path)
		return func() {
			if err != nil {
				d.prompt.Fault = err.Error()
				return
			}
			d.shell.Dismiss(d)
			d.shell.Notify(kit.Incumbent.Text("wrote " + path + ": " + export.What))
		}
	})
}

// Keys implements [view.Component].
func (*Dialog) Keys() []view.Binding {
	return []view.Binding{view.Enter.Meaning("write", ""), chooseKeys.Binding, view.Escape}
}

// Terms implements [view.Component].
func (*Dialog) Terms() []view.Term { return nil }
