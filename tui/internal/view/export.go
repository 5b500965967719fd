package view

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

// An Export is something that the user can write to a file.
type Export struct {
	What       string   // "the bounds over time"
	Name       string   // for the file, after the instance's: "bounds"
	Extensions []string // the usual one first
	Formats    string   // what each extension gives
	// Leads puts it before the result, for a view that shows nothing of that.
	Leads bool
	// Write runs on another goroutine, so it must not touch a component or the state.
	Write func(path string) error
}

// Accepts reports whether a path has one of the export's extensions.
func (e Export) Accepts(path string) bool { return slices.Contains(e.Extensions, extension(path)) }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Encoding returns an [Export.Write] that replaces the file with what encode returns for its extension.
func Encoding(encode func(extension string) ([]byte, error)) func(path string) error {
	return func(path string) error {
		data, err := encode(extension(path))
		if err != nil {
			return err
		}
		return atomicfile.Replace(path, data)
	}
}

// Compared returns [State.Runs] for a comparison or a figure. The current run has no tree.
func (s *State) Compared() (runs []compare.Run) {
	outcomes := s.Runs()
	files := make([]string, len(outcomes))
	for i, outcome := range outcomes {
		files[i] = outcome.Name
	}
	for i, name := range compare.Names(files) {
		o := outcomes[i]
		runs = append(runs, compare.Run{
			Snapshot: o.Snapshot, Name: name, Instance: o.Run.Instance, Identity: o.Run.Identity,
			Options: o.Run.Options, Resumed: o.Run.Resumed, Distributed: o.Run.Distributed,
			Tree: o.Tree, Describe: o.Run.Model.Describe,
		})
	}
	return runs
}
