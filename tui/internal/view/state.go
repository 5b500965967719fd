package view

import (
	"math"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
)

// The dashboard is whole at this size.
const (
	MinWidth  = 80
	MinHeight = 24
)

// State is what all components may read. Only the shell writes it.
type State struct {
	Run    *Run
	Source Source
	Now    *engine.Snapshot // the latest
	// Settings and Options are as the user has asked. The search follows the settings a
	// moment later; the options are for the next search.
	Settings engine.Settings
	Options  models.Options
	Focus    *Focus
	Starting bool // another search is on its way
	Picked   int  // how many of this search's nodes the user has chosen to expand
	ReadOnly bool // the search cannot be steered or repeated

	// Name, Before and After are the parts of [State.Runs].
	Name          string
	Before, After []Outcome
	Sweeps        []sweeplog.Sweep // those of the recordings

	Objective format.Objective // writes objectives and bounds
	Colours   *gantt.Colours   // of the instance's jobs
	Warnings  []string         // from reading the files, and from the model
	Room      kit.Size         // of the view's canvas

	ColourDepth kit.ColourDepth // of the screen
}

// Ended reports whether the search on the screen is over.
func (s *State) Ended() bool { return s.Now.StoppedBy != "" }

// Plan is the current instance with all that the user has asked for since it began.
func (s *State) Plan() session.Plan {
	plan := s.Run.Plan
	plan.Options, plan.Config.Settings = s.Options, s.Settings
	if !s.Settings.TreeOnly && s.Settings.Strategy == s.Run.Preset.Strategy {
		plan.Config.Settings.Strategy = "" // with other rules the method may choose another
	}
	return plan
}

// SameInstance reports whether an earlier search, which may be nil, was of the current instance.
func (s *State) SameInstance(earlier *Outcome) bool {
	return earlier != nil && earlier.Plan.Instance == s.Run.Instance
}

// Schedules reports whether solutions are schedules. Those of an outside model need not be.
func (s *State) Schedules() bool {
	_, stepwise := s.Run.Model.(models.Stepwise)
	return !stepwise
}

// Solution is the word for one: "schedule" or "solution".
func (s *State) Solution() string {
	if s.Schedules() {
		return "schedule"
	}
	return "solution"
}

// Gantt returns the chart of a schedule of the current instance.
func (s *State) Gantt(schedule models.Schedule) *gantt.Chart {
	return gantt.New(s.Run.Instance, schedule, s.Colours)
}

// Path describes moves, and stops soon after they fill width.
func (s *State) Path(path []engine.Move, width int) string {
	if len(path) == 0 {
		return "the root"
	}
	var words []string
	for _, move := range path {
		if width < -2 {
			break
		}
		word := s.Run.Model.Describe(move)
		words = append(words, word)
		width -= kit.Width(word) + len(", ")
	}
	return strings.Join(words, ", ")
}

// Baseline is the user's own schedule that the search began from, or nil.
func (s *State) Baseline() *report.Baseline { return s.Run.Baseline }

// Value is an objective or a bound as the user knows it, for a plot.
func (s *State) Value(objective int64) float64 {
	return float64(s.Objective.Scale.Value(objective)) / float64(s.Objective.Places.Scale())
}

// ValueAxis returns an axis, rows high, that spans two objectives, at round values of the user's.
func (s *State) ValueAxis(a, b int64, rows int) kit.Axis {
	low, high := min(s.Value(a), s.Value(b)), max(s.Value(a), s.Value(b))
	// Ticks are whole numbers, so a narrow range of fractions is ticked in tenths or hundredths.
	parts, scale := 1.0, float64(s.Objective.Places.Scale())
	// Equal values may differ by a step of rounding. Zooming in on that would show only noise, so they
	// get three significant digits.
	flat := max(a, b)-min(a, b) <= 1 && s.Objective.Scale.Rounded || a == b
	for (high-low)*parts < float64(rows) && math.Mod(scale, 10*parts) == 0 {
		if magnitude := max(math.Abs(low), math.Abs(high)) * parts; flat && (magnitude >= 100 || low*high <= 0) {
			break
		}
		parts *= 10
	}
	axis := kit.ValueAxis(low*parts, high*parts, rows, func(at float64) string {
		return s.Objective.Amount(int64(math.Round(at * scale / parts)))
	})
	axis.Low, axis.High = axis.Low/parts, axis.High/parts
	for i := range axis.Ticks {
		axis.Ticks[i].At /= parts
	}
	return axis
}

// Switched returns options with one rule on or off.
func Switched(problem *models.Problem, options models.Options, name string, on bool) models.Options {
	same := func(other string) bool { return other == name }
	options.Enable = slices.DeleteFunc(problem.CurrentNames(options.Enable), same)
	options.Disable = slices.DeleteFunc(problem.CurrentNames(options.Disable), same)
	if on {
		options.Enable = append(options.Enable, name)
	} else {
		options.Disable = append(options.Disable, name)
	}
	return options
}

// Share formats a fraction as a whole percentage, and never shows a non-zero one as zero.
func Share(share float64) string {
	if share > 0 && share < 0.005 {
		return "<1 %"
	}
	return format.Percent(share)
}
