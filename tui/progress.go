package tui

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/bubbles/progress"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
)

func (d *dashboard) progressPanel(room size) []string {
	const labelWidth = 7
	f, h, inner := d.frame, d.frame.history(), room.inside()
	valueWidth := max(8, widest([]string{d.objective(f.Objective), d.objective(f.Bound)}))
	noteWidth := inner.width - labelWidth - valueWidth - 2
	line := func(label, value string, ink lipgloss.Style, notes ...string) string {
		return muted.Render(fit(label, labelWidth)) + ink.Render(alignRight(value, valueWidth)) + "  " + firstFitting(noteWidth, append(notes, "")...)
	}
	best, gap := line("best", "-", plain), line("gap", "-", plain)
	if share, known := f.Gap(); known {
		found := "found at " + format.Clock(f.FoundAt)
		best = line("best", d.objective(f.Objective), bestInk.Bold(true), muted.Render(found+" by "+f.FoundBy), muted.Render(found))
		gap = line("gap", format.Gap(share), strong, muted.Render("("+d.objective(f.Objective-f.Bound)+")"))
	}
	rate := h.rate(f.Elapsed-time.Second, f.Elapsed)
	if d.ended() {
		rate = h.rate(0, f.Elapsed)
	}
	lines := []string{
		best,
		line("bound", d.objective(f.Bound), boundInk.Bold(true)),
		gap,
		line("nodes", format.Short(f.Nodes), strong, muted.Render("expanded")),
		line("rate", strings.TrimSpace(format.Short(rate))+"/s", plain, countInk.Render(rateSparks(h, noteWidth))),
		line("open", format.Short(f.Open), plain, muted.Render("of "+format.Short(f.Made)+" made")),
		line("idle", format.Percent(f.Idle()), plain, muted.Render("of the threads' time"), muted.Render("of thread time")),
		line("memory", format.Bytes(f.Memory), plain, muted.Render("of "+format.Bytes(f.MemoryLimit))),
	}
	if reason := report.Reason(d.run.Instance, f.Snapshot); reason != "" {
		lines = wrapped(format.Text(reason), inner.width, staleInk)
	}
	lines = lines[:min(len(lines), inner.height-1)]
	if len(lines) < inner.height-1 {
		lines = append(lines, "")
	}
	return panel(room, "Progress", "", append(lines, d.outlook(h, inner.width)))
}

func rateSparks(h history, width int) string {
	if width < 1 {
		return ""
	}
	rates := make([]float64, width)
	for i := range rates {
		rates[i] = h.rate(h.share(i, width), h.share(i+1, width))
	}
	var line strings.Builder
	for _, rate := range rates {
		line.WriteString(spark(rate, slices.Max(rates)))
	}
	return line.String()
}

// outlook is the progress bar, with the time left once that estimate is steady.
func (d *dashboard) outlook(h history, width int) string {
	note := fmt.Sprintf("about %d %% done", int(100*d.frame.Progress))
	switch left, steady := h.timeLeft(); {
	case d.ended():
		note = format.Stop(d.frame.StoppedBy)
	case d.frame.Progress == 0:
		note = "size not yet known"
	case d.frame.Progress < 0.01 && !steady:
		note = "under 1 % done"
	case steady && left >= time.Second:
		note = "about " + format.Duration(left.Round(time.Second)) + " left"
	}
	colour := blue
	if d.frame.StoppedBy == engine.Finished {
		colour = green
	}
	meter := progress.New(progress.WithSolidFill(string(colour)), progress.WithoutPercentage(),
		progress.WithColorProfile(lipgloss.ColorProfile()), progress.WithWidth(width-max(18, ansi.StringWidth(note))-1))
	meter.EmptyColor = string(grey)
	return meter.ViewAs(d.frame.Progress) + " " + note
}
