package open

import (
	"errors"
	"strings"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/dialogs/columns"
	"github.com/fathom/fathom/tui/internal/kit"
)

// load solves an instance, or asks what its file does not say.
func (d *Dialog) load(source string, options instances.Options) {
	read := func(options instances.Options) (models.Instance, error) {
		return instances.Load(source, strings.NewReader(""), options)
	}
	d.shell.Background(func() func() {
		instance, err := read(options)
		question, asks := errors.AsType[*table.Question](err)
		return func() {
			switch {
			case err != nil && !asks:
				d.prompt.Fault = err.Error()
			case !d.shell.Dismiss(d): // the user did not wait
			case asks:
				d.ask(source, read, question, options)
			default:
				d.solve(instance, "")
			}
		}
	})
}

// ask comes back to this dialog if the user gives up.
func (d *Dialog) ask(
	source string, read func(instances.Options) (models.Instance, error),
	question *table.Question, options instances.Options,
) {
	var asking *columns.Dialog
	asking = columns.New(columns.Host{
		Source: source, Load: read, Background: d.shell.Background,
		Accept: func(instance models.Instance, answers instances.Options) {
			d.shell.Dismiss(asking)
			d.solve(instance, columns.Arguments(source, answers))
			d.shell.Notify(kit.Setting.Text("read as with " + answers.Flags()))
		},
		Cancel: func(open error) {
			d.prompt.Fault = open.Error()
			d.shell.Open(d)
		},
	}, question, options)
	d.shell.Open(asking)
}
