package tune

import (
	"cmp"
	"context"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// cellTime stops a solve in a sweep, unless the user has set a time limit.
const cellTime = 10 * time.Second

// A heatMap shows one sweep at a time: one of those that it can run, or else a recorded one. A cell is a
// point: X is its column.
type heatMap struct {
	state  *view.State
	shell  view.Shell
	axes   []*axis // none in a replay
	axis   int     // an index into axes, or into the recorded sweeps
	chosen kit.Point
	cancel context.CancelFunc // nil unless a sweep is running
	drawn  map[kit.Point]kit.Canvas
}

// reset forgets the sweeps.
func (h *heatMap) reset() {
	*h = heatMap{state: h.state, shell: h.shell, axes: newAxes(h.state.Run.Instance.Problem())}
}

func (h *heatMap) pages() int {
	if h.state.ReadOnly {
		return len(h.state.Sweeps)
	}
	return len(h.axes)
}

// page is within range even if a recording has been replaced by a shorter one.
func (h *heatMap) page() int { return min(h.axis, h.pages()-1) }

// sweep returns the sweep on the screen, which is empty if there is none.
func (h *heatMap) sweep() sweeplog.Sweep {
	switch {
	case !h.state.ReadOnly:
		return h.axes[h.axis].sweep
	case h.pages() > 0:
		return h.state.Sweeps[h.page()]
	}
	return sweeplog.Sweep{}
}

func (h *heatMap) started() bool { return h.sweep().Instances != nil }

// cursor returns the chosen cell, moved into the sweep on the screen.
func (h *heatMap) cursor() kit.Point {
	heat := sweep.HeatOf(h.sweep())
	return kit.Point{
		X: kit.Clamp(h.chosen.X, 0, len(heat.Columns.Values)-1), Y: kit.Clamp(h.chosen.Y, 0, len(heat.Rows.Values)-1),
	}
}

// chosenCell returns the chosen cell, if it has been measured.
func (h *heatMap) chosenCell() (cell sweep.Cell, measured bool) {
	s, at := h.sweep(), h.cursor()
	if index := at.Y*len(sweep.HeatOf(s).Columns.Values) + at.X; index < len(s.Cells) {
		return s.Cells[index], true
	}
	return cell, false
}

// chosenFlags repeat the chosen cell. They are empty for one of a recording that was never measured.
func (h *heatMap) chosenFlags() string {
	if cell, measured := h.chosenCell(); measured {
		return sweep.Flags(h.sweep(), cell)
	}
	if h.state.ReadOnly || h.axis == methodAxis { // only a method's model knows its settings
		return ""
	}
	plan := h.planAt(h.cursor())
	return session.Flags(plan.Options, plan.Config.Settings)
}

// why says why the best cell of the chosen one's instance won, once the sweep has stopped.
func (h *heatMap) why() string {
	if h.cancel != nil {
		return ""
	}
	cell, _ := h.chosenCell()
	s := h.sweep()
	why := sweep.Why(s.CellsOf(cell.Instance))
	if why != "" && len(s.Instances) > 1 {
		return s.Instances[cell.Instance].Name + ": " + why
	}
	return why
}

func (h *heatMap) stop() {
	if h.cancel != nil {
		h.cancel()
		h.cancel = nil
	}
}

// planAt is the search of one cell: as it was swept, or as it would be now.
func (h *heatMap) planAt(at kit.Point) session.Plan {
	swept := h.axes[h.axis]
	plan := swept.plan
	if !h.started() {
		plan = h.state.Plan()
	}
	settings := &plan.Config.Settings
	settings.Paused, settings.Speed = false, engine.FullSpeed
	settings.Strategy, settings.TreeOnly = cmp.Or(settings.Strategy, h.state.Run.Preset.Strategy), true
	swept.rows.set(&plan, at.Y)
	swept.columns.set(&plan, at.X)
	return plan
}

// start pauses the search on the screen, which would otherwise take half the time.
func (h *heatMap) start() {
	if settings := h.state.Settings; !h.state.Ended() {
		settings.Paused = true
		h.shell.Set(settings)
	}
	ctx, cancel := context.WithCancel(context.Background())
	swept := h.axes[h.axis]
	swept.plan, h.cancel = h.state.Plan(), cancel
	swept.plan.Config.Limits.Time = cmp.Or(swept.plan.Config.Limits.Time, cellTime)
	swept.plan.Config.Workings = false
	swept.sweep = sweeplog.Sweep{
		Instances: []sweeplog.Instance{sweep.Describe(swept.plan.Instance)}, Options: swept.plan.Options,
		Dimensions: swept.sweep.Dimensions,
	}
	if searchtext.HasSubsearches(h.state.Now.Rules) && h.axis != methodAxis {
		h.shell.Notify(kit.Setting.Text("Cells search only the tree. To compare the solver's own choice: a, then r."))
	}
	record := func(sweeplog.Sweep) {}
	if recorder := h.state.Run.Recorder; recorder != nil {
		record = recorder.RecordSweep()
	}
	h.measureNext(ctx, swept, record)
}

func (h *heatMap) measureNext(ctx context.Context, swept *axis, record func(sweeplog.Sweep)) {
	done, across := len(swept.sweep.Cells), len(swept.columns.Values)
	if done == swept.sweep.Size() {
		h.stop()
		return
	}
	plan, extended := h.planAt(kit.Point{X: done % across, Y: done / across}), swept.sweep
	h.shell.Background(func() func() {
		cell, _, err := sweep.Measure(ctx, plan, 1)
		if err == nil {
			extended.Cells = append(extended.Cells, cell)
			record(extended)
		}
		return func() {
			switch {
			case ctx.Err() != nil:
			case err != nil:
				h.stop()
				h.shell.Notify(kit.Pruned.Text(err.Error()))
			default:
				swept.sweep = extended
				h.measureNext(ctx, swept, record)
			}
		}
	})
}

// adopt applies the chosen cell's settings. A method can change only with a new search, so it starts one.
func (h *heatMap) adopt() {
	plan := h.planAt(h.cursor())
	settings := &plan.Config.Settings
	settings.Paused, settings.Speed = h.state.Settings.Paused, h.state.Settings.Speed
	if h.axis == methodAxis {
		plan.Config.Limits, plan.Config.Workings = h.state.Run.Config.Limits, h.state.Run.Config.Workings
		h.shell.Solve(plan)
		return
	}
	h.shell.Set(*settings)
	h.shell.Notify(kit.Setting.Text("adopted; r solves again with these settings"))
}

func (h *heatMap) press(key view.Key) bool {
	switch {
	case h.pages() == 0:
		return false
	case key.Is(sweepKey) && h.cancel != nil:
		h.stop()
	case key.Is(sweepKey) && !h.state.ReadOnly:
		h.start()
	case key.Is(adoptKey) && !h.state.ReadOnly:
		h.adopt()
	case key.Is(axisKey):
		h.stop()
		h.axis, h.chosen.Y = view.Wrap(h.page()+1, h.pages()), 0
	case key.Rows(1) != 0 || key.Is(view.LeftRight.Binding):
		h.chosen = h.cursor()
		h.chosen.Y += key.Rows(len(engine.Strategies()))
		h.chosen.X += view.LeftRight.Direction(key)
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
