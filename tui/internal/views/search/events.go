package search

import (
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

func drawEvents(c kit.Canvas, state *view.State) {
	inner, events := c.Panel("Events"), state.Now.Events
	if len(events) == 0 {
		inner.Explain("Each new incumbent will be listed here.")
	}
	for y, event := range events[max(0, len(events)-inner.Height):] {
		x := inner.Write(0, y, kit.Muted.Text(format.Clock(event.At)+" "))
		inner.Write(x, y, kit.FirstFitting(inner.Width-x, wordings(event, state.Objective)...))
	}
}

// wordings go from the longest to one without what found a solution, or what a setting was before.
func wordings(event engine.Event, objective format.Objective) []kit.Line {
	text := searchtext.Event(event, objective)
	switch event.Kind {
	case engine.NewBest:
		brief := kit.Incumbent.Text("best " + objective.Show(event.Value))
		return []kit.Line{kit.Concat(brief, kit.Muted.Text(" by "+event.Text)), brief}
	case engine.SettingsChanged, engine.RuleSwitched:
		lines := []kit.Line{kit.Setting.Text(text)}
		if before, after, changed := strings.Cut(text, " → "); changed {
			name, _, _ := strings.Cut(before, " ")
			lines = append(lines, kit.Setting.Text(name+" "+after))
		}
		return lines
	}
	return []kit.Line{kit.Plain.Text(text)}
}
