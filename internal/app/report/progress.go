package report

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

const (
	logTick    = 100 * time.Millisecond
	logColumns = "%8s %12s %12s %8s %8s %8s %7s  %s"
)

// Follow writes a progress log until the search ends: a line when something
// happens, and otherwise ever more rarely. A log that cannot be written is no
// reason to lose the solve, so it ignores errors.
func Follow(w io.Writer, search *engine.Search, places format.Places) {
	line := func(cells ...any) { _, _ = fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf(logColumns, cells...), " ")) }
	line("time", "best", "bound", "gap", "nodes", "nodes/s", "pool", "")
	ticker := time.NewTicker(logTick)
	defer ticker.Stop()
	for last := new(engine.Snapshot); last.StoppedBy == ""; {
		select {
		case <-ticker.C:
		case <-search.Done():
		}
		now := search.Snapshot()
		news, quiet := newsSince(last, now), now.Elapsed-last.Elapsed
		if news == "" && quiet < min(max(time.Second, now.Elapsed/8), time.Minute) {
			continue
		}
		gap := "-"
		if value, known := now.Gap(); known {
			gap = format.Gap(value)
		}
		if news == "" {
			news = phase(now)
		}
		rate := float64(now.Nodes-last.Nodes) / max(quiet.Seconds(), 1e-3)
		line(format.Clock(now.Elapsed), places.Show(now.Objective), places.Show(now.Bound), gap,
			format.Short(now.Nodes), format.Short(rate), format.Short(now.Pool.Size), news)
		last = now
	}
}

// newsSince sums up the events that are new, with only the latest best among them.
func newsSince(last, now *engine.Snapshot) string {
	seen := 0
	if len(last.Events) > 0 {
		seen = last.Events[len(last.Events)-1].Number
	}
	var news []string
	if now.Objective != last.Objective && now.Best != nil {
		news = append(news, "new best by "+now.FoundBy)
	}
	for _, event := range now.Events {
		if event.Number > seen && event.Kind != engine.NewBest {
			news = append(news, format.Event(event, 0))
		}
	}
	return strings.Join(news, ", ")
}

func phase(now *engine.Snapshot) string {
	for _, thread := range now.Threads {
		if thread.Phase != "" {
			return thread.Phase
		}
	}
	return ""
}
