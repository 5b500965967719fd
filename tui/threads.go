package tui

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

func (d *dashboard) threadsPanel(room size) []string {
	inner, h := room.inside(), d.frame.history()
	var lines []string
	if len(d.frame.Threads) <= inner.height {
		for id := range d.frame.Threads {
			lines = append(lines, d.threadRow(h, id, inner.width))
		}
	} else {
		lines = d.threadGrid(h, inner)
	}
	var legend []string
	for _, activity := range []engine.Activity{engine.Exploring, engine.Generating, engine.Improving, engine.Waiting} {
		name := activity.String()
		if activity == engine.Improving {
			name = "side work"
		}
		legend = append(legend, paint(activityGlyphs[activity:activity+1])+" "+muted.Render(name))
	}
	return panel(room, "Threads", strings.Join(legend, "  "), lines)
}

func (d *dashboard) threadRow(h history, id, width int) string {
	thread := d.frame.Threads[id]
	activity := thread.Activity.String()
	doing := format.Text(thread.Phase)
	switch {
	case d.ended():
		activity, doing = "done", ""
	case doing == "" && thread.Path != nil:
		doing = muted.Render("depth") + fmt.Sprintf(" %2d  ", len(thread.Path)) + d.pathText(thread.Path, width)
	}
	return fmt.Sprintf("%s %-10s %s %5s %7s %s  %s",
		d.threadNumber(id), activity, timeline(h, id, (width-46)*3/5), busyText(thread), format.Short(thread.Nodes), muted.Render("nodes"), doing)
}

func (d *dashboard) threadNumber(id int) string {
	return strong.Render(alignRight(strconv.Itoa(id+1), len(strconv.Itoa(len(d.frame.Threads)))))
}

func busyText(thread engine.ThreadState) string {
	all := total(thread.Times)
	if all == 0 {
		return "-"
	}
	return format.Percent(1 - float64(thread.Times[engine.Waiting])/float64(all))
}

func total(times engine.ActivityTimes) (sum time.Duration) {
	for _, spent := range times {
		sum += spent
	}
	return sum
}

// threadGrid gives each thread what room there is: a timeline, or only a glyph.
func (d *dashboard) threadGrid(h history, room size) []string {
	const gutter, busyWidth, leastTimeline = 2, 6, 4
	threads := d.frame.Threads
	columns := (len(threads) + room.height - 1) / room.height
	spare := (room.width+gutter)/columns - gutter - len(strconv.Itoa(len(threads))) - 1
	lines := make([]string, room.height)
	if spare < leastTimeline {
		return d.threadGlyphs(h, room)
	}
	for id, thread := range threads {
		cell := timeline(h, id, spare)
		if spare >= 2*busyWidth {
			cell = timeline(h, id, spare-busyWidth) + alignRight(busyText(thread), busyWidth)
		}
		if id >= room.height {
			lines[id%room.height] += strings.Repeat(" ", gutter)
		}
		lines[id%room.height] += d.threadNumber(id) + " " + cell
	}
	return lines
}

// threadGlyphs shows what each thread has just been doing, in groups of eight.
func (d *dashboard) threadGlyphs(h history, room size) []string {
	const group, numberWidth = 8, 5
	count := len(d.frame.Threads)
	perRow := (room.width - numberWidth + 1) / (group + 1) * group
	from, to := h.span(h.share(9, 10), h.now().At)
	var lines []string
	for first := 0; first < count && len(lines) < room.height; first += perRow {
		if len(lines) == room.height-1 && first+perRow < count {
			return append(lines, muted.Render(fmt.Sprintf("and %d more", count-first)))
		}
		var cells []glyph
		for id := first; id < min(first+perRow, count); id++ {
			if id%group == 0 {
				cells = append(cells, absentGlyph)
			}
			cells = append(cells, activityGlyph(from, to, id))
		}
		lines = append(lines, strong.Render(alignRight(strconv.Itoa(first+1), numberWidth-1))+paint(cells))
	}
	return lines
}

// timeline covers the whole search, as the chart does.
func timeline(h history, id, width int) string {
	cells := make([]glyph, width)
	for i := range cells {
		from, to := h.span(h.share(i, width), h.share(i+1, width))
		cells[i] = activityGlyph(from, to, id)
	}
	return paint(cells)
}

// activityGlyph shows what a thread mostly did between two samples. Waiting
// counts double, since it is what someone who tunes is looking for.
func activityGlyph(from, to engine.Sample, id int) glyph {
	if id >= len(to.Threads) {
		return absentGlyph
	}
	shown, longest := absentGlyph, time.Duration(0)
	for activity, spent := range to.Threads[id] {
		if id < len(from.Threads) {
			spent -= from.Threads[id][activity]
		}
		if engine.Activity(activity) == engine.Waiting {
			spent *= 2
		}
		if spent > longest {
			shown, longest = activityGlyphs[activity], spent
		}
	}
	return shown
}

// pathText puts moves into words, and stops once they would overflow width.
func (d *dashboard) pathText(path []engine.Move, width int) string {
	if len(path) == 0 {
		return "root"
	}
	words := make([]string, 0, min(len(path), width/2+1))
	for _, move := range path[:cap(words)] {
		words = append(words, format.Text(d.run.Model.Describe(move)))
	}
	return strings.Join(words, " ")
}
