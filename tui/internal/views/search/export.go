package search

import (
	paper "github.com/fathom/fathom/internal/app/measure/figures"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/tui/internal/view"
)

// Exports implements [view.Exporter].
func (v *View) Exports() []view.Export {
	current := len(v.state.Before)
	exports, source := Figures(v.state.Compared()[current:current+1]), v.state.Source
	return append(exports, view.Export{
		What: "the trace of the bounds", Name: "trace", Extensions: []string{".csv"},
		Formats: "the best objective, the bound and the nodes over time, as --trace writes them",
		Write: view.Encoding(func(string) ([]byte, error) {
			result, err := source.Result()
			if err != nil {
				return nil, err
			}
			return result.Trace(), nil
		}),
	})
}

// Figures offers the figures of some runs.
func Figures(runs []compare.Run) []view.Export {
	figure := func(what, name string, draw func([]compare.Run) ([]byte, error)) view.Export {
		if len(runs) > 1 {
			what += ", of all runs"
		}
		return view.Export{
			What: what, Name: name, Extensions: []string{".svg"}, Formats: "a figure as wide as a column of a paper",
			Write: view.Encoding(func(string) ([]byte, error) { return draw(runs) }),
		}
	}
	return []view.Export{
		figure("the bounds over time", "bounds", paper.Bounds),
		figure("the thread timelines", "threads", paper.Threads),
	}
}
