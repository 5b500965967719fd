package player

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/rewind"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	predictKey = view.Bind("p", "predict", "predict each step, and see why", "p")
	guessKey   = view.Bind("i", "guess", "guess a schedule, and start from it", "i")

	// SteeringKeys are those of this package that need a live search.
	SteeringKeys = []view.Binding{predictKey, guessKey}
)

// The starter has the keys that begin a quiz and a guess. It also tells a user who has picked nodes how that went.
type starter struct {
	keysOnly
	*env
	compared bool
}

// Begin implements [view.Beginner].
func (s *starter) Begin(*view.Outcome) { s.compared = false }

// Observe implements [view.Observer].
func (s *starter) Observe() {
	now := s.state.Now
	if s.compared || s.state.Picked == 0 || now.StoppedBy != engine.Finished {
		return
	}
	if s.compared = true; s.teaching {
		return // the lesson says it
	}
	s.work(func(run *session.Run) func() {
		comparison, err := rewind.Compare(run.Plan, now.TreeNodes)
		if err != nil {
			return func() { s.warn(err.Error()) }
		}
		return func() { s.shell.Notify(kit.Incumbent.Text(comparison)) }
	})
}

// Press implements [view.Component].
func (s *starter) Press(key view.Key) bool {
	switch {
	case !key.Is(predictKey, guessKey):
		return false
	case s.state.Starting:
	case s.teaching:
		s.warn("The lesson asks its own questions. Esc leaves it.")
	case key.Is(predictKey):
		startQuiz(s.env)
	case !s.canGuess():
		s.warn("A search of this problem cannot start from an order.")
	default:
		s.shell.Open(newGuess(s.env, s.startFrom))
	}
	return true
}

func (s *starter) canGuess() bool {
	_, starts := s.state.Run.Instance.(models.Starter)
	return starts
}

func (s *starter) startFrom(guess *report.Baseline) {
	plan := s.state.Plan()
	plan.Baseline = guess
	// A search that was stepped through to its end is wanted paused again.
	plan.Config.Settings.Paused = s.state.Settings.Paused || s.state.Ended() && s.state.Run.Config.Settings.Paused
	s.shell.Solve(plan)
	s.shell.Notify(kit.Incumbent.Textf("The search starts from your %s.", s.state.Objective.Show(guess.Objective)))
}

// Keys implements [view.Component].
func (s *starter) Keys() []view.Binding {
	switch {
	case s.teaching:
		return nil
	case !s.canGuess():
		return []view.Binding{s.whilePaused(predictKey)}
	}
	return []view.Binding{s.whilePaused(predictKey), s.whilePaused(guessKey)}
}
