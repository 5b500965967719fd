package tune

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// cellTime stops a solve in a sweep, unless the user has set a time limit.
const cellTime = 10 * time.Second

// depths are the columns of every sweep.
var depths = []int{2, 3, 4, 5, 6, 8}

// An axis is the setting that changes from row to row.
type axis struct {
	name string
	rows int
	// set gives settings the value of a row, and returns that as text.
	set func(s *engine.Settings, row int) string
}

var axes = []axis{
	{"pool", 5, func(s *engine.Settings, row int) string {
		s.Pool = 128 << (2 * row)
		return searchtext.Size(s.Pool)
	}},
	{"threads", 5, func(s *engine.Settings, row int) string {
		s.Threads = 1 << row
		return format.Int(s.Threads)
	}},
	{"strategy", len(engine.Strategies()), func(s *engine.Settings, row int) string {
		s.Strategy = engine.Strategies()[row]
		return string(s.Strategy)
	}},
}

// results are what one sweep has measured. Its cells are nil before it starts.
type results struct {
	plan  session.Plan
	cells map[kit.Point]sweep.Cell
}

// A heatMap is a sweep over depths and one other setting. A cell is a point: X is its column.
type heatMap struct {
	state   *view.State
	shell   view.Shell
	axis    int // an index into axes
	chosen  kit.Point
	results                    // of the last sweep along this axis
	kept    map[int]results    // by axis, so that switching to another loses nothing
	cancel  context.CancelFunc // nil unless one is running
	drawn   map[kit.Point]kit.Canvas
}

func (h *heatMap) stop() {
	if h.cancel != nil {
		h.cancel()
		h.cancel = nil
	}
}

// planAt is the search of one cell: as it was swept, or as it would be now.
func (h *heatMap) planAt(at kit.Point) session.Plan {
	plan := h.plan
	if h.cells == nil {
		plan = h.state.Plan()
	}
	settings := &plan.Config.Settings
	settings.Depth, settings.Paused, settings.Speed = depths[at.X], false, engine.FullSpeed
	settings.Strategy, settings.TreeOnly = cmp.Or(settings.Strategy, h.state.Run.Preset.Strategy), true
	axes[h.axis].set(settings, at.Y)
	return plan
}

// start pauses the search on the screen, which would otherwise take half the time.
func (h *heatMap) start() {
	if settings := h.state.Settings; !h.state.Ended() {
		settings.Paused = true
		h.shell.Set(settings)
	}
	ctx, cancel := context.WithCancel(context.Background())
	h.plan, h.cells, h.cancel = h.state.Plan(), map[kit.Point]sweep.Cell{}, cancel
	h.plan.Config.Limits.Time = cmp.Or(h.plan.Config.Limits.Time, cellTime)
	h.plan.Config.Workings = false
	if searchtext.HasSubsearches(h.state.Now.Rules) {
		h.shell.Notify(kit.Setting.Text("Cells search only the tree. To compare the solver's own choice: a, then r."))
	}
	h.measureNext(ctx)
}

func (h *heatMap) next() kit.Point {
	return kit.Point{X: len(h.cells) % len(depths), Y: len(h.cells) / len(depths)}
}

func (h *heatMap) measureNext(ctx context.Context) {
	at := h.next()
	if at.Y == axes[h.axis].rows {
		h.stop()
		return
	}
	plan := h.planAt(at)
	h.shell.Background(func() func() {
		cell, _, err := sweep.Measure(ctx, plan, 1)
		return func() {
			switch {
			case ctx.Err() != nil:
			case err != nil:
				h.stop()
				h.shell.Notify(kit.Pruned.Text(err.Error()))
			default:
				h.cells[at] = cell
				h.measureNext(ctx)
			}
		}
	})
}

// measured lists the cells so far, the best first.
func (h *heatMap) measured() []sweep.Cell {
	points := slices.SortedFunc(maps.Keys(h.cells), func(a, b kit.Point) int {
		return cmp.Or(sweeplog.Compare(h.cells[a], h.cells[b]), a.Y-b.Y, a.X-b.X)
	})
	cells := make([]sweep.Cell, len(points))
	for i, at := range points {
		cells[i] = h.cells[at]
	}
	return cells
}

func (h *heatMap) press(key view.Key) bool {
	switch {
	case key.Is(sweepKey) && h.cancel != nil:
		h.stop()
	case key.Is(sweepKey):
		h.start()
	case key.Is(axisKey):
		h.stop()
		h.kept[h.axis] = h.results
		h.axis, h.chosen.Y = view.Wrap(h.axis+1, len(axes)), 0
		h.results = h.kept[h.axis]
	case key.Is(adoptKey):
		settings := h.planAt(h.chosen).Config.Settings
		settings.Paused, settings.Speed = h.state.Settings.Paused, h.state.Settings.Speed
		h.shell.Set(settings)
		h.shell.Notify(kit.Setting.Text("adopted; r solves again with these settings"))
	case key.Rows(1) != 0 || key.Is(view.LeftRight.Binding):
		rows := axes[h.axis].rows
		h.chosen.Y = kit.Clamp(h.chosen.Y+key.Rows(rows), 0, rows-1)
		h.chosen.X = kit.Clamp(h.chosen.X+view.LeftRight.Direction(key), 0, len(depths)-1)
	default:
		return false
	}
	return true
}

func (h *heatMap) click(at kit.Point) {
	for cell, c := range h.drawn {
		if _, _, inside := c.Locate(at); inside {
			h.chosen = cell
		}
	}
}
