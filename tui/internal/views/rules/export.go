package rules

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/view"
)

// Exports implements [view.Exporter].
func (v *View) Exports() []view.Export {
	rules := v.state.Now.Rules
	return []view.Export{{
		What: "the table of rules", Name: "rules", Extensions: []string{".csv"},
		Formats: "for each rule, the nodes that it pruned and its estimated thread time",
		Write: view.Encoding(func(string) ([]byte, error) {
			records := [][]string{{"rule", "kind", "on", "pruned", "seconds"}}
			for _, rule := range rules {
				records = append(records, []string{
					format.EscapeFormula(format.Text(rule.Name)), format.EscapeFormula(format.Text(string(rule.Kind))),
					fmt.Sprint(rule.Enabled), fmt.Sprint(rule.Pruned), fmt.Sprint(format.Seconds(rule.Time)),
				})
			}
			return format.CSV(slices.Values(records)), nil
		}),
	}}
}
