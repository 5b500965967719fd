package tui

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

func (d *dashboard) eventsPanel(room size) []string {
	inner, events := room.inside(), d.frame.Events
	var lines []string
	for _, event := range events[max(0, len(events)-inner.height):] {
		ink := plain
		switch event.Kind {
		case engine.NewBest:
			ink = bestInk
		case engine.SettingsChanged:
			ink = markInk
		}
		at, text := format.Clock(event.At)+" ", format.Event(event, d.places())
		text = firstFitting(inner.width-ansi.StringWidth(at), text, d.brief(event, text))
		lines = append(lines, muted.Render(at)+ink.Render(text))
	}
	return panel(room, "Events", "", lines)
}

// brief leaves out what found a schedule, or what a setting was before.
func (d *dashboard) brief(event engine.Event, text string) string {
	if event.Kind == engine.NewBest {
		return "best " + d.objective(event.Value)
	}
	if before, after, changed := strings.Cut(text, " → "); changed {
		name, _, _ := strings.Cut(before, " ")
		return name + " " + after
	}
	return text
}
