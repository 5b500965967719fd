package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
)

// outlookWidth keeps the lines brief that only repeat what the search is doing.
const outlookWidth = 70

// A Progress turns the snapshots of a search into a log: a line when something happens, and otherwise
// at growing intervals.
type Progress struct {
	values format.Objective
	last   *engine.Snapshot // that had a line
}

// NewProgress returns a log that has seen nothing yet.
func NewProgress(values format.Objective) *Progress {
	return &Progress{values: values, last: new(engine.Snapshot)}
}

func progressLine(cells ...any) string {
	return strings.TrimRight(fmt.Sprintf("%8s %12s %12s %8s %8s %8s %7s  %s", cells...), " ") + "\n"
}

// Heading names the columns.
func (*Progress) Heading() string {
	return progressLine("time", "best", "bound", "gap", "nodes", "nodes/s", "pool", "")
}

// Line returns the line for a snapshot, or nothing if none is due.
func (p *Progress) Line(now *engine.Snapshot) string {
	news, quiet := p.recentEvents(now), now.Elapsed-p.last.Elapsed
	if news == "" && quiet < min(max(time.Second, now.Elapsed/8), time.Minute) {
		return ""
	}
	gap := "-"
	if value, known := now.Gap(); known {
		gap = format.Gap(value)
	}
	if news == "" {
		news = p.outlook(now)
	}
	open := int64(now.Pool.Size)
	if sub := searchtext.Subsearch(now, now.Phase); sub != nil && now.StoppedBy == "" {
		open = sub.Open
	}
	rate := float64(now.Nodes-p.last.Nodes) / max(quiet.Seconds(), 1e-3)
	p.last = now
	return progressLine(format.Clock(now.Elapsed), p.values.Show(now.Objective), p.values.Show(now.Bound), gap,
		format.Short(now.Nodes), format.Short(rate), format.Short(open), news)
}

// recentEvents summarises the events since the last line, with only the latest new best among them.
// A phase that has just begun is explained in full.
func (p *Progress) recentEvents(now *engine.Snapshot) string {
	seen := 0
	if events := p.last.Events; len(events) > 0 {
		seen = events[len(events)-1].Number
	}
	var news []string
	var doing string
	if now.Best != nil && (p.last.Best == nil || now.Objective != p.last.Objective) {
		news = append(news, "new best by "+now.FoundBy)
	}
	for _, event := range now.Events {
		switch {
		case event.Number <= seen || event.Kind == engine.NewBest || event.Kind == engine.Printed:
		case event.Kind == engine.PhaseChanged && event.Phase.Since == now.Phase.Since && now.StoppedBy == "":
			doing = searchtext.Phase(now, p.values, math.MaxInt)
		default:
			news = append(news, searchtext.Event(now, event, p.values))
		}
	}
	if len(news) > 0 && doing != "" {
		doing = ". " + doing
	}
	return strings.Join(news, ", ") + doing
}

// outlook says what the search is doing, and gives the time left once there is an estimate.
func (p *Progress) outlook(now *engine.Snapshot) string {
	doing := searchtext.Phase(now, p.values, outlookWidth)
	if now.StoppedBy != "" || now.TimeLeft.Outlook == engine.TooEarly {
		return doing
	}
	return fmt.Sprintf("%s (%s)", doing, searchtext.TimeLeft(now.TimeLeft))
}
