package pool

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/view"
)

// Exports implements [view.Exporter].
func (v *View) Exports() []view.Export {
	const maxRows = 10_000
	model, source, values := v.state.Run.Model, v.state.Source, v.state.Objective
	return []view.Export{{
		What: "the list of nodes", Name: "nodes", Extensions: []string{".csv"},
		Formats: "the bound, depth and path of each, up to the first " + format.Int(maxRows),
		Write: view.Encoding(func(string) ([]byte, error) {
			var entries []engine.PoolEntry
			if all := listAll(source, source.Snapshot(), nil); all != nil {
				entries = all.entries(page{count: maxRows})
			} else {
				entries = source.PoolEntries(0, maxRows)
			}
			records := [][]string{{"bound", "depth", "path"}}
			for _, entry := range entries {
				var moves []string
				for _, move := range entry.Path {
					moves = append(moves, model.Describe(move))
				}
				path := format.EscapeFormula(format.Text(strings.Join(moves, ", ")))
				records = append(records, []string{values.Plain(entry.Bound), strconv.Itoa(len(moves)), path})
			}
			return format.CSV(slices.Values(records)), nil
		}),
	}}
}
