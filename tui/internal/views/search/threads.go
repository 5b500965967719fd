package search

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// No two glyphs differ only in colour.
var useGlyphs = [...]kit.Span{
	engine.Searching:      kit.Nodes.Glyph("▆"),
	engine.Heuristics:     kit.Incumbent.Glyph("▂"),
	engine.Pricing:        kit.Bound.Glyph("▄"),
	engine.WaitingForWork: kit.Pruned.Glyph("·"),
	engine.WaitingForLock: kit.Pruned.Glyph("×"),
}

func useKeys() (long, short kit.Line) {
	shortNames := [len(useGlyphs)]string{"search", "heuristics", "pricing", "no work", "lock"}
	for use, glyph := range useGlyphs {
		long = kit.Join(2, long, kit.Keyed(glyph, engine.TimeUse(use).String()))
		short = kit.Join(2, short, kit.Keyed(glyph, shortNames[use]))
	}
	return long, short
}

// drawThreads gives each thread what room there is: a row, a short timeline, or only a glyph.
func drawThreads(c kit.Canvas, state *view.State, history timeseries.History) {
	const gutter, minTimeline = 2, 4
	long, short := useKeys()
	inner, count := c.Panel("Threads", long, short), len(state.Now.Threads)
	if count <= inner.Height {
		drawThreadRows(inner, state, history)
		return
	}
	columns := (count + inner.Height - 1) / max(inner.Height, 1)
	pitch, numberWidth := (inner.Width+gutter)/columns, len(strconv.Itoa(count))
	if pitch-gutter-numberWidth-1 < minTimeline {
		drawThreadGlyphs(inner, count, history)
		return
	}
	for id, thread := range state.Now.Threads {
		cell := inner.Sub(id/inner.Height*pitch, id%inner.Height, pitch-gutter, 1)
		_, timeline := cell.SplitLeft(cell.Write(0, 0, kit.Strong.Textf("%*d ", numberWidth, id+1)))
		if busy := kit.Plain.Text(busyText(thread)).AlignRight(6); timeline.Width >= 2*busy.Width() {
			timeline, _ = timeline.SplitLeft(timeline.WriteRight(0, busy))
		}
		drawTimeline(timeline, history, id)
	}
}

func drawThreadRows(c kit.Canvas, state *view.State, history timeseries.History) {
	threads := state.Now.Threads
	numbers, rest := c.SplitLeft(len(strconv.Itoa(len(threads))) + 1)
	timelines, rest := rest.SplitLeft(max(rest.Width/5, (rest.Width-40)*3/5))
	top, busy, nodes := 0, " busy", " nodes"
	if c.Height > len(threads) {
		top, busy, nodes = 1, "", ""
		timelines.Write(0, 0, kit.Muted.Text("0"))
		timelines.WriteRight(0, kit.Muted.Text(format.Duration(max(state.Now.Elapsed, time.Millisecond))))
		rest.Write(0, 0, kit.Muted.Textf("%7s%8s  now", "busy", "nodes"))
	}
	for id, thread := range threads {
		y := top + id
		numbers.WriteRight(y, kit.Strong.Textf("%d ", id+1))
		drawTimeline(timelines.Row(y), history, id)
		nodes := nodes
		if thread.Nodes == 1 {
			nodes = strings.Replace(nodes, "s", " ", 1)
		}
		x := rest.Write(0, y, kit.Concat(kit.Plain.Textf("%7s", busyText(thread)), kit.Muted.Text(busy),
			kit.Plain.Textf("%8s", format.Short(thread.Nodes)), kit.Muted.Text(nodes+"  ")))
		rest.Write(x, y, doing(state, thread, rest.Width-x))
	}
}

// doing describes what a thread is doing now.
func doing(state *view.State, thread engine.ThreadState, width int) kit.Line {
	at := slices.IndexFunc(state.Now.Subsearches, func(s engine.SubsearchState) bool {
		return s.Number == thread.Subsearch
	})
	switch {
	case state.Ended():
		return kit.Muted.Text("done")
	case at >= 0:
		sub, unit := &state.Now.Subsearches[at], "depth"
		if sub.Order == engine.BreadthFirst {
			unit = "level"
		}
		return kit.Plain.Text(wholeClauses(fmt.Sprintf("%s, %s %d", state.RuleName(sub), unit, sub.Depth), width))
	case thread.Phase != "":
		return kit.Plain.Text(wholeClauses(thread.Phase, width))
	case thread.Use != engine.Searching || thread.Path == nil:
		return kit.Muted.Text(thread.Use.String())
	}
	role := ""
	if thread.Activity == engine.Generating {
		role = "master, "
	}
	place := kit.Muted.Textf("%sdepth %d: ", role, len(thread.Path))
	if width < 3*place.Width() {
		place = kit.Muted.Text("at ")
	}
	return kit.Concat(place, kit.Plain.Text(state.PathEnd(thread.Path, width-place.Width())))
}

// wholeClauses drops what follows a comma until the text fits, or has no comma left.
func wholeClauses(text string, width int) string {
	for kit.Width(text) > width && strings.Contains(text, ", ") {
		text = text[:strings.LastIndex(text, ", ")]
	}
	return text
}

func busyText(thread engine.ThreadState) string {
	all := view.Total(thread.Uses[:])
	if all == 0 {
		return "-"
	}
	waiting := thread.Uses[engine.WaitingForWork] + thread.Uses[engine.WaitingForLock]
	return format.Percent(1 - float64(waiting)/float64(all))
}

// drawThreadGlyphs shows what each thread has just been doing, in groups of eight.
func drawThreadGlyphs(c kit.Canvas, count int, history timeseries.History) {
	const group, numberWidth = 8, 5
	perRow := (c.Width - numberWidth + 1) / (group + 1) * group
	from, to := history.Span(history.Fraction(9, 10), history.Now().At)
	for y := 0; y < c.Height && y*perRow < count; y++ {
		first := y * perRow
		if y == c.Height-1 && first+perRow < count {
			c.Write(0, y, kit.Muted.Textf("and %d more", count-first))
			return
		}
		c.Write(0, y, kit.Strong.Textf("%*d", numberWidth-1, first+1))
		for i := range min(perRow, count-first) {
			c.Set(numberWidth+i+i/group, y, useGlyph(from, to, first+i))
		}
	}
}

// drawTimeline covers the whole search, as the chart does.
func drawTimeline(c kit.Canvas, history timeseries.History, thread int) {
	for x := range c.Width {
		from, to := history.Span(history.Fraction(x, c.Width), history.Fraction(x+1, c.Width))
		c.Set(x, 0, useGlyph(from, to, thread))
	}
}

// useGlyph shows what a thread mostly did between two samples. Waiting counts
// double, since it is what someone who tunes is looking for.
func useGlyph(from, to engine.Sample, thread int) kit.Span {
	glyph, longest := kit.Plain.Glyph(" "), time.Duration(0)
	if thread >= len(to.Uses) {
		return glyph
	}
	for use, spent := range to.Uses[thread] {
		if thread < len(from.Uses) {
			spent -= from.Uses[thread][use]
		}
		if engine.TimeUse(use) == engine.WaitingForWork || engine.TimeUse(use) == engine.WaitingForLock {
			spent *= 2
		}
		if spent > longest {
			glyph, longest = useGlyphs[use], spent
		}
	}
	return glyph
}
