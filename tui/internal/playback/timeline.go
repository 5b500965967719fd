package playback

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A markKind is what the time line shows of an event. Of several in one cell, the last kind shows.
type markKind int

const (
	noMark markKind = iota
	phaseMark
	incumbentMark
	settingMark
)

var (
	glyphs = [...]kit.Span{
		phaseMark: kit.Warning.Glyph("│"), incumbentMark: kit.Incumbent.Glyph("★"), settingMark: kit.Setting.Glyph("▲"),
	}
	cursor = kit.Strong.Glyph("●")
)

// kindOf does not count pausing as a changed setting, as the Bounds chart does not.
func kindOf(mark recording.Mark) markKind {
	event := mark.Event
	event.Before.Paused = event.After.Paused
	switch {
	case event.Kind == engine.NewBest:
		return incumbentMark
	case event.Kind == engine.PhaseChanged:
		return phaseMark
	case event.Kind == engine.RuleSwitched, event.Kind == engine.SettingsChanged && event.Before != event.After:
		return settingMark
	}
	return noMark
}

// targets are where a click acts, as last drawn.
type targets struct {
	button, run, file kit.Canvas
	track             kit.Canvas // with the rows above and below it
}

// Rows is the height of the time line on a screen of that height: the track, then words for its marks,
// and then a ruler.
func (*Controls) Rows(height int) int {
	switch {
	case height >= 44:
		return 3
	case height >= 30:
		return 2
	}
	return 1
}

// Draw implements [view.Component].
func (c *Controls) Draw(canvas kit.Canvas) {
	y, end := min(canvas.Height-1, 1), c.end()
	row := canvas.Row(y)
	c.drawn = targets{}
	left := 1
	if !c.Unattended {
		left = row.Write(1, 0, c.button().Fit(len("paused ")+kit.Width(speedText(speeds[c.speed]))+1))
	}
	c.drawn.button = row.Sub(0, 0, left, 1)
	right := row.Width
	label := func(text kit.Line) kit.Canvas {
		right = row.Sub(0, 0, right, 1).WriteRight(0, kit.Concat(kit.Space(1), text, kit.Space(1)))
		return row.Sub(right, 0, text.Width()+2, 1)
	}
	if runs := len(c.file().runs); runs > 1 {
		c.drawn.run = label(counter("run", c.Run, runs))
	}
	if c.Compares() {
		c.drawn.file = label(counter("file", c.File, len(c.index)))
	}
	total := clock(end, end)
	label(kit.Concat(kit.Strong.Text(clock(c.At, end)).AlignRight(kit.Width(total)), kit.Muted.Text(" of "+total)))

	c.drawn.track = canvas.Sub(left, 0, right-left, canvas.Height)
	t := track{c.drawn.track.Width, end}
	marks := t.marksOf(c.run())
	c.drawTrack(c.drawn.track.Row(y), t, marks)
	if canvas.Height > 1 {
		c.drawWords(c.drawn.track.Row(0), marks)
	}
	if canvas.Height > 2 {
		drawTicks(c.drawn.track.Row(2), t)
	}
}

func (c *Controls) button() kit.Line {
	speed := kit.Muted.Text(" " + speedText(speeds[c.speed]))
	switch {
	case c.following():
		return kit.Nodes.Bolder().Text("▶ latest")
	case c.playing:
		return kit.Concat(kit.Nodes.Bolder().Text("▶ play"), speed)
	}
	return kit.Concat(kit.Warning.Text("paused"), speed)
}

func speedText(speed float64) string {
	if speed >= 1 {
		return format.Int(int(speed)) + "×"
	}
	return strconv.FormatFloat(speed, 'f', -1, 64) + "×"
}

func counter(noun string, index, count int) kit.Line {
	total := strconv.Itoa(count)
	return kit.Concat(kit.Muted.Text(noun+" "), kit.Strong.Textf("%*d", len(total), index+1), kit.Muted.Text("/"+total))
}

// clock formats a time, in a unit that suits a time line which ends at end.
func clock(at, end time.Duration) string {
	if end < time.Second {
		return fmt.Sprintf("%.1f ms", float64(at.Truncate(100*time.Microsecond))/float64(time.Millisecond))
	}
	return format.Clock(at)
}

// A track maps the times from 0 to end onto some cells.
type track struct {
	cells int
	end   time.Duration
}

func (t track) cell(at time.Duration) int {
	if at >= t.end {
		return max(0, t.cells-1)
	}
	return max(0, int(float64(at)/float64(t.end)*float64(t.cells-1)+0.5))
}

func (t track) time(cell int) time.Duration {
	return time.Duration(float64(t.end) * (float64(cell) / float64(max(1, t.cells-1))))
}

// A cellMark is the mark that one cell of the track shows.
type cellMark struct {
	recording.Mark
	kind markKind
}

// marksOf returns a mark for each cell: the latest of the most important kind.
func (t track) marksOf(r run) []cellMark {
	cells := make([]cellMark, max(1, t.cells))
	for _, mark := range r.marks {
		if kind, cell := kindOf(mark), &cells[t.cell(mark.At)]; kind >= cell.kind {
			*cell = cellMark{mark, kind}
		}
	}
	return cells
}

func (c *Controls) drawTrack(row kit.Canvas, t track, marks []cellMark) {
	now, last := t.cell(c.At), t.cell(c.run().end())
	for x, mark := range marks {
		glyph := kit.Frame.Glyph("─")
		switch {
		case x == now && c.Focused():
			glyph = kit.Setting.Bolder().Reversed().Glyph(cursor.Text)
		case x == now:
			glyph = cursor
		case mark.kind != noMark:
			glyph = glyphs[mark.kind]
		case x > last: // another run is longer
			glyph = kit.Frame.Glyph("·")
		case x < now:
			glyph = kit.Plain.Glyph("━")
		}
		row.Set(x, 0, glyph)
	}
}

// drawWords names as many marks as fit, the rarest kinds first. Each name begins above its mark.
func (c *Controls) drawWords(row kit.Canvas, marks []cellMark) {
	taken := make([]bool, len(marks)+1)
	for _, kind := range []markKind{settingMark, phaseMark, incumbentMark} {
		last := ""
		for i := range marks {
			x := i
			if kind == incumbentMark { // the later ones are the better ones
				x = len(marks) - 1 - i
			}
			if marks[x].kind != kind {
				continue
			}
			text := c.words(marks[x])
			end := x + kit.Width(text)
			if text == last || end > len(marks) || slices.Contains(taken[max(0, x-1):end+1], true) {
				continue
			}
			row.Write(x, 0, glyphs[kind].Style.Text(text))
			for last = text; x < end; x++ {
				taken[x] = true
			}
		}
	}
}

// words is empty while the state is still that of another run, whose rules and units may differ.
func (c *Controls) words(mark cellMark) string {
	switch {
	case c.state.Run.Model != c.run().Model:
		return ""
	case mark.kind == incumbentMark:
		return c.state.Objective.Show(mark.Event.Value)
	}
	return searchtext.Event(c.state.Now, mark.Event, c.state.Objective)
}

func drawTicks(row kit.Canvas, t track) {
	free := 0
	for _, tick := range kit.TimeAxis(t.end, t.cells).Ticks {
		at, label := time.Duration(tick.At), kit.Muted.Text(tick.Label)
		if x := min(t.cell(at), t.cells-label.Width()); at <= t.end && x >= free {
			free = row.Write(x, 0, label) + 1
		}
	}
}

// Click reports whether a point is on the time line, and acts on it. A click on a mark goes to the first
// frame that shows its event.
func (c *Controls) Click(at kit.Point) bool {
	for key, target := range map[view.Key]kit.Canvas{" ": c.drawn.button, "R": c.drawn.run, "F": c.drawn.file} {
		if _, _, inside := target.Locate(at); inside {
			return c.Press(key)
		}
	}
	x, _, inside := c.drawn.track.Locate(at)
	if !inside {
		return false
	}
	t, r := track{c.drawn.track.Width, c.end()}, c.run()
	c.seek(t.time(x))
	if mark := t.marksOf(r)[x]; mark.kind != noMark && x < t.cells-1 {
		c.seek(r.frames[r.frameFrom(mark.At)])
	}
	return true
}
