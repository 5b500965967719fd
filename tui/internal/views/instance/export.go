package instance

import (
	"bytes"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/view"
)

// Exports implements [view.Exporter]. An outside model's instance has no file format.
func (v *View) Exports() []view.Export {
	instance := v.state.Run.Instance
	if models.DataOf(instance) == nil && !fingerprint.IsBuiltin(instance) {
		return nil
	}
	return []view.Export{{
		What: "the instance", Name: "instance", Extensions: []string{".json"},
		Formats: "fathom's own format, with any edits",
		Write: view.Encoding(func(string) ([]byte, error) {
			var out bytes.Buffer
			err := instances.WriteJSON(&out, instance)
			return out.Bytes(), err
		}),
	}}
}
