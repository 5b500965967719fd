package tui

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/lipgloss"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// tuneState is what the Tune view knows of the present instance.
type tuneState struct {
	runs []pastRun
	heatMap
}

type pastRun struct {
	*engine.Snapshot
	options models.Options
}

func (d *dashboard) tuneView(room size) []string {
	runs := append(slices.Clone(d.tune.runs), pastRun{d.frame.Snapshot, d.run.Options})
	flags, heat := size{room.width, 4}, size{max(47, min(room.width/2, 70)), 0}
	table := size{room.width, 3 + max(2, min(len(runs), room.height-flags.height-10-3, len(jobInks)))}
	heat.height = room.height - table.height - flags.height
	first := max(0, len(runs)-table.inside().height+1)
	return slices.Concat(
		runsPanel(table, runs, first),
		beside(gapsPanel(size{room.width - heat.width, heat.height}, runs, first), d.heatPanel(heat)),
		d.flagsPanel(flags),
	)
}

// runsPanel lists the runs from the one given. A speed-up is against the first that finished.
func runsPanel(room size, runs []pastRun, first int) []string {
	const columns = "%-9s %3s %5s %5s %8s %7s %5s %8s %7s  %s"
	base := slices.IndexFunc(runs, func(r pastRun) bool { return r.StoppedBy == engine.Finished })
	lines := []string{muted.Render("run " + fmt.Sprintf(columns, "strategy", "thr", "depth", "pool", "time", "nodes", "idle", "gap", "speed", ""))}
	for i := first; i < len(runs); i++ {
		r, gap, speed, changes := runs[i], "-", "", ""
		if share, known := r.Gap(); known {
			gap = format.Gap(share)
		}
		if r.StoppedBy == engine.Finished {
			gap, speed = "proved", fmt.Sprintf("%.2f×", float64(runs[base].Elapsed+1)/float64(r.Elapsed+1))
		}
		for _, name := range r.options.Enable {
			changes += "+" + name + " "
		}
		for _, name := range r.options.Disable {
			changes += "-" + name + " "
		}
		s := r.Settings
		lines = append(lines, jobInk(i+1).Bold(true).Render(alignRight(fmt.Sprint(i+1), 3))+" "+fmt.Sprintf(columns, s.Strategy, fmt.Sprint(s.Threads), format.Size(s.Depth),
			format.Size(s.Pool), format.Duration(r.Elapsed), format.Short(r.Nodes), format.Percent(r.Idle()), gap, speed, muted.Render(changes)))
	}
	return panel(room, "Runs", muted.Render("r solves again with the settings below"), lines)
}

// gapsPanel overlays the runs' gaps against time, each with its number near its end.
func gapsPanel(room size, runs []pastRun, first int) []string {
	const parts = 1_000_000 // of a gap of 100 %
	inner, longest := room.inside(), time.Duration(1)
	for _, r := range runs[first:] {
		longest = max(longest, r.Elapsed)
	}
	gap := func(s engine.Sample) int64 {
		if share, known := (&engine.Snapshot{Objective: s.Objective, Bound: s.Bound}).Gap(); known {
			return int64(share * parts)
		}
		return engine.Infinity
	}
	c := chart{high: 1, until: longest}
	for _, r := range runs[first:] {
		if h := (frame{Snapshot: r.Snapshot}).history(); gap(h.at(h.share(1, 20))) != engine.Infinity {
			c.high = max(c.high, gap(h.at(h.share(1, 20))))
		}
	}
	top := format.Gap(float64(c.high) / parts)
	c.plot = size{inner.width - len(top) - 1, inner.height - 1}
	cells := make([][]glyph, c.plot.height)
	for row := range cells {
		cells[row] = slices.Repeat([]glyph{absentGlyph}, c.plot.width)
	}
	for i := first; i < len(runs); i++ {
		c.history = frame{Snapshot: runs[i].Snapshot}.history()
		drawCurve(cells, c.trace(gap), fmt.Sprint((i+1)%10), jobInk(i+1))
	}
	var lines []string
	for row, lane := range cells {
		label := map[int]string{0: top, len(cells) - 1: "0"}[row]
		lines = append(lines, muted.Render(alignRight(label, len(top)))+frameInk.Render("│")+paint(lane))
	}
	end := " " + format.Duration(longest)
	axis := frameInk.Render("└"+strings.Repeat("─", max(0, c.plot.width-len(end)))) + muted.Render(end)
	return panel(room, "Gaps", "", append(lines, strings.Repeat(" ", len(top))+axis))
}

// drawCurve puts its label on the cell where it ends, or above one that has a label already.
func drawCurve(cells [][]glyph, dots [][]rune, label string, ink *lipgloss.Style) {
	lastRow, lastColumn := -1, -1
	isLabel := func(g glyph) bool { return g.char >= "0" && g.char <= "9" }
	for row, lane := range dots {
		for column, dot := range lane {
			if dot&^blankBraille == 0 {
				continue
			}
			if !isLabel(cells[row][column]) {
				cells[row][column] = glyph{string(dot | blankBraille), ink}
			}
			if column >= lastColumn {
				lastRow, lastColumn = row, column
			}
		}
	}
	for lastRow > 0 && isLabel(cells[lastRow][lastColumn]) {
		lastRow--
	}
	if lastRow >= 0 {
		cells[lastRow][lastColumn] = glyph{label, ink}
	}
}
