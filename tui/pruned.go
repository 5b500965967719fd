package tui

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

func (d *dashboard) prunedPanel(room size) []string {
	const shareWidth, countWidth = 6, 8
	inner, rules := room.inside(), d.frame.PruningRules()
	slices.SortStableFunc(rules, func(a, b engine.RuleCount) int { return cmp.Compare(b.Pruned, a.Pruned) })
	var all int64
	var names, lines []string
	for _, rule := range rules {
		all, names = all+rule.Pruned, append(names, rule.Name)
	}
	// With rows to spare, each bar gets one of its own.
	roomy := 2*len(rules) <= inner.height
	nameWidth := min(widest(names), inner.width-shareWidth)
	for _, rule := range rules {
		share := float64(rule.Pruned) / float64(max(all, 1))
		percent := alignRight(format.Percent(share), shareWidth)
		if roomy {
			lines = append(lines, spread(rule.Name, muted.Render(format.Short(rule.Pruned)), inner.width),
				countInk.Render(bar(share, inner.width-shareWidth))+percent)
			continue
		}
		barWidth := inner.width - nameWidth - shareWidth
		if barWidth >= 3*countWidth {
			percent, barWidth = percent+muted.Render(alignRight(format.Short(rule.Pruned), countWidth)), barWidth-countWidth
		}
		lines = append(lines, fit(rule.Name, nameWidth)+fit(" "+countInk.Render(bar(share, barWidth-1)), barWidth)+percent)
	}
	return panel(room, "Pruned by", muted.Render(format.Short(all)), lines)
}
