package work

import (
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/tui/internal/view"
)

// Exports implements [view.Exporter].
func (v *View) Exports() []view.Export {
	run, source := v.state.Run, v.state.Source
	return []view.Export{{
		What: "the search tree", Name: "tree", Extensions: []string{".svg", ".dot"},
		Formats: ".svg for a drawing, .dot for Graphviz; of a large tree, its first nodes",
		Write: view.Encoding(func(extension string) ([]byte, error) {
			format, tree := session.TreeFormat(extension[1:]), source.Tree()
			return session.DrawTree(format, run.Instance, run.Model, tree, source.Snapshot()), nil
		}),
	}}
}
