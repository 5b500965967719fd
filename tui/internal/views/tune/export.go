package tune

import (
	"github.com/fathom/fathom/internal/app/measure/figures"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/search"
)

// Exports implements [view.Exporter].
func (v *View) Exports() (exports []view.Export) {
	if s := v.heat.sweep(); len(s.Cells) > 0 {
		exports = append(exports, view.Export{
			What: "the sweep", Name: "sweep", Extensions: []string{".svg", ".csv", ".json"}, Leads: true,
			Formats: ".svg for its heat map and speed-up, .csv or .json for its table",
			Write: view.Encoding(func(extension string) ([]byte, error) {
				switch extension {
				case ".csv":
					return []byte(sweep.CSV(s)), nil
				case ".json":
					text, err := sweep.JSON(s)
					return []byte(text), err
				}
				return figures.Sweeps(s)
			}),
		})
	}
	runs := v.state.Compared()
	runs[len(v.state.Before)].Tree = v.tree
	for _, figure := range search.Figures(runs) {
		figure.Leads = len(runs) > 1
		exports = append(exports, figure)
	}
	return append(exports, view.Export{
		What: "the table of runs", Name: "runs", Extensions: []string{".csv", ".txt"}, Leads: len(runs) > 1,
		Formats: ".csv for a row each, .txt for their columns and why one was faster",
		Write: view.Encoding(func(extension string) ([]byte, error) {
			if extension == ".csv" {
				return compare.CSV(runs), nil
			}
			return []byte(compare.Text(runs)), nil
		}),
	})
}
