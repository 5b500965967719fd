package tui

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/sweep"
	"github.com/fathom/fathom/internal/format"
)

// A heatMap is a sweep over depths, down the side, and one other setting.
type heatMap struct {
	axis        int // an index into sweepAxes
	row, column int
	// plan and cells are those of the last sweep.
	plan   session.Plan
	cells  map[[2]int]sweep.Cell
	cancel context.CancelFunc // nil unless one is running
}

// cellTime stops a solve in a sweep, unless the user has set a time limit.
const cellTime = 10 * time.Second

var sweepDepths = []int{2, 3, 4, 5, 6, 8}

type sweepAxis struct {
	name    string
	columns int
	// set gives settings the value of a column, and returns that as text.
	set func(s *engine.Settings, column int) string
}

var sweepAxes = []sweepAxis{
	{"pool", 5, func(s *engine.Settings, column int) string {
		s.Pool = 128 << (2 * column)
		return format.Size(s.Pool)
	}},
	{"threads", 5, func(s *engine.Settings, column int) string {
		s.Threads = 1 << column
		return format.Int(s.Threads)
	}},
	{"strategy", len(engine.Strategies()), func(s *engine.Settings, column int) string {
		s.Strategy = engine.Strategies()[column]
		return string(s.Strategy)
	}},
}

func (h *heatMap) stopSweep() {
	if h.cancel != nil {
		h.cancel()
		h.cancel = nil
	}
}

// cellPlan is the search of one cell: as it was swept, or as it would be now.
func (d *dashboard) cellPlan(at [2]int) session.Plan {
	plan := d.tune.plan
	if d.tune.cells == nil {
		plan = d.plan()
	}
	settings := &plan.Config.Settings
	settings.Depth, settings.Paused, settings.Speed = sweepDepths[at[0]], false, engine.FullSpeed
	sweepAxes[d.tune.axis].set(settings, at[1])
	return plan
}

// startSweep pauses the search on the screen, which would otherwise take half the time.
func (d *dashboard) startSweep() {
	if !d.ended() && !d.settings.Paused {
		d.control(keyName(keys.pause.Keys()[0]))
	}
	ctx, cancel := context.WithCancel(context.Background())
	d.tune.plan, d.tune.cells, d.tune.cancel = d.plan(), map[[2]int]sweep.Cell{}, cancel
	d.tune.plan.Config.Limits.Time = cmp.Or(d.tune.plan.Config.Limits.Time, cellTime)
	d.sweepFrom(ctx, 0)
}

func (d *dashboard) sweepFrom(ctx context.Context, index int) {
	columns := sweepAxes[d.tune.axis].columns
	if index == columns*len(sweepDepths) {
		d.tune.stopSweep()
		return
	}
	at := [2]int{index / columns, index % columns}
	plan := d.cellPlan(at)
	d.later(func() tea.Msg {
		cell, err := sweep.Measure(ctx, plan, plan.Config.Settings, 1)
		return task(func(d *dashboard) {
			if ctx.Err() == nil && err != nil {
				d.tune.stopSweep()
				d.notice = staleInk.Render(format.Text(err.Error()))
			} else if ctx.Err() == nil {
				d.tune.cells[at] = cell
				d.sweepFrom(ctx, index+1)
			}
		})
	})
}

func (d *dashboard) heatPanel(room size) []string {
	h, axis := &d.tune.heatMap, sweepAxes[d.tune.axis]
	const sideWidth = 2
	width := (room.inside().width - sideWidth) / axis.columns
	var best sweep.Cell
	if len(h.cells) > 0 {
		best = slices.MinFunc(slices.Collect(maps.Values(h.cells)), sweep.Compare)
	}
	heading := fit("", sideWidth)
	for column := range axis.columns {
		heading += alignRight(fit(alignRight(axis.set(new(engine.Settings), column), width-2), width-2), width-1) + " "
	}
	lines := []string{muted.Render(heading)}
	for row, depth := range sweepDepths {
		line := muted.Render(fit(format.Int(depth), sideWidth))
		for column := range axis.columns {
			text := h.cellText([2]int{row, column}, best, width-2)
			if row == h.row && column == h.column {
				line += strong.Render("[") + text + strong.Render("]")
			} else {
				line += " " + text + " "
			}
		}
		lines = append(lines, line)
	}
	state := "m sweeps; * is the best, % an open gap"
	if h.cancel != nil {
		state = fmt.Sprintf("%d of %d done; m stops", len(h.cells), axis.columns*len(sweepDepths))
	}
	return panel(room, "Depth × "+axis.name, "", append(lines, muted.Render(state)))
}

// cellText is green within a tenth of the best time, and red beyond half as much again.
func (h *heatMap) cellText(at [2]int, best sweep.Cell, width int) string {
	cell, measured := h.cells[at]
	if !measured {
		return muted.Render(alignRight("·", width))
	}
	text, ink, ratio := fmt.Sprintf("%.3gs", cell.Time.Seconds()), staleInk, float64(cell.Time+1)/float64(best.Time+1)
	if cell.Time < time.Second {
		text = fmt.Sprintf("%dms", cell.Time.Milliseconds())
	}
	if cell.Gap > 0 {
		text, ratio = fmt.Sprintf("%.2g%%", 100*min(cell.Gap, 0.99)), cell.Gap/best.Gap
	}
	if ratio <= 1.1 {
		ink = bestInk
	} else if ratio <= 1.5 {
		ink = sideInk
	}
	if cell == best {
		text = firstFitting(width, "*"+text, "*"+text[:len(text)-1])
	}
	return ink.Reverse(true).Render(fit(alignRight(text, width), width))
}

func (d *dashboard) flagsPanel(room size) []string {
	chosen := d.cellPlan([2]int{d.tune.row, d.tune.column})
	return panel(room, "Flags", "", []string{
		muted.Render("present ") + session.Flags(d.options, d.settings),
		muted.Render("[cell]  ") + session.Flags(chosen.Options, chosen.Config.Settings),
	})
}

func (d *dashboard) pressInTune(pressed keyName) bool {
	switch h := &d.tune.heatMap; {
	case key.Matches(pressed, keys.sweep) && h.cancel != nil:
		h.stopSweep()
	case key.Matches(pressed, keys.sweep):
		d.startSweep()
	case key.Matches(pressed, keys.axis):
		h.stopSweep()
		*h = heatMap{axis: wrap(h.axis+1, len(sweepAxes)), row: h.row}
	case key.Matches(pressed, keys.adopt):
		settings := d.cellPlan([2]int{h.row, h.column}).Config.Settings
		settings.Paused, settings.Speed = d.settings.Paused, d.settings.Speed
		d.change(settings)
		d.notice = bestInk.Render("adopted; r solves again with these settings")
	case pressed.rows(1) != 0 || keys.across.direction(pressed) != 0:
		h.row = min(max(h.row+pressed.rows(len(sweepDepths)), 0), len(sweepDepths)-1)
		h.column = min(max(h.column+keys.across.direction(pressed), 0), sweepAxes[h.axis].columns-1)
	default:
		return false
	}
	return true
}
