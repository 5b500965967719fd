package shell

import (
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/dialogs/failure"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// searches is the [driver] of live searches. It runs one search after another, and keeps the state
// up to date with the current one.
type searches struct {
	state  *view.State
	tasks  *tasks
	stage  *stage
	start  func(session.Plan) (*session.Run, error)
	poller *poller
	shell  view.Shell
	// reloaded says that the search is of a program that the user has solved again. Its failure leaves the
	// dashboard open, as the earlier runs would be lost.
	reloaded  bool
	failed    *session.Run // the last whose failure was shown
	replaying bool         // frames are dropped, so that the end of the last search does not show
	due       bool         // a frame is wanted as soon as this update is done
}

// adopt switches to a search that has just begun.
func (s *searches) adopt(run *session.Run, previous *view.Outcome) {
	if s.poller != nil {
		s.poller.close()
	}
	s.poller = newPoller(run)
	state := s.state
	state.Run, state.Source = &view.Run{Plan: run.Plan, Model: run.Model, Preset: run.Preset}, s.poller.source
	state.Run.Identity, state.Run.Resumed = session.Version(run.Instance), run.Resumed
	state.Run.Distributed = run.Roster != nil
	if run.Recording != nil {
		state.Run.Recorder = run
	}
	state.Options, state.Settings = run.Options, run.Config.Settings
	state.Now = run.Search.Snapshot()
	state.Warnings, state.Picked = run.DashboardWarnings(), run.Journal.Picks()
	state.Focus = view.NewFocus()
	s.updateFocus()
	if previous == nil || !session.SameSource(previous.Plan.Instance, run.Instance) {
		state.Before = nil
	} else if !previous.Replayed {
		state.Before = append(state.Before, *previous)
	}
	begin(state, s.stage, previous)
	s.poll()
	s.Refresh()
}

// updateFocus keeps to the main tree while there is a guide, whose words are about that.
func (s *searches) updateFocus() {
	if s.stage.player != nil {
		s.state.Focus = view.NewFocus()
		return
	}
	s.state.Focus.Update(s.state.Now)
}

func (s *searches) poll() {
	asked := s.poller
	s.tasks.Background(func() func() {
		f := asked.poll()
		return func() {
			if f != nil && asked == s.poller {
				s.receive(f)
			}
		}
	})
}

func (s *searches) receive(f *frame) {
	if s.replaying {
		s.poll()
		return
	}
	s.state.Now, s.state.Warnings = f.now, s.state.Source.Warnings()
	s.updateFocus()
	if f.now.StoppedBy == engine.Failed && !s.reloaded {
		s.tasks.later(tea.Quit)
		return
	}
	if run := s.Current(); f.now.StoppedBy == engine.Failed && s.failed != run {
		_, err := run.Search.Wait()
		s.failed = run
		s.stage.Open(failure.New(s.shell, err))
	}
	if s.state.Ended() {
		// What was asked for the next search stands, but this one is no longer paused.
		s.state.Settings.Paused = false
	}
	for _, store := range f.stores {
		store()
	}
	s.poll()
	s.stage.observe()
}

// prepareFrame tells the poller what the components on the screen now need.
func (s *searches) prepareFrame() (redraw bool) {
	s.poller.setFetches(s.stage.fetches())
	if s.due {
		s.due = false
		s.poller.wake()
	}
	return false
}

func (s *searches) stop() { s.poller.close() }

// Refresh implements [view.Shell].
func (s *searches) Refresh() { s.due = true }

// Current implements [player.Live].
func (s *searches) Current() *session.Run { return s.poller.run }

// Command implements [player.Live].
func (s *searches) Command(command func(*session.Run)) {
	s.poller.queue(command)
	s.Refresh()
}

// Set implements [view.Shell].
func (s *searches) Set(settings engine.Settings) {
	if settings != s.state.Settings {
		s.state.Settings = settings
		s.Command(func(run *session.Run) { run.Set(settings) })
	}
}

func (s *searches) step() { s.Command(func(run *session.Run) { run.Search.Step() }) }

// Switch implements [view.Shell].
func (s *searches) Switch(rule engine.RuleID, on bool) {
	s.Command(func(run *session.Run) { run.Search.Switch(rule, on) })
}

// SetOptions implements [view.Shell].
func (s *searches) SetOptions(options models.Options) { s.state.Options = options }

// Solve implements [view.Shell].
func (s *searches) Solve(plan session.Plan) { s.replace(plan, nil) }

// Repeat implements [player.Live].
func (s *searches) Repeat(plan session.Plan, prepare func(*session.Run)) { s.replace(plan, prepare) }

func (s *searches) replace(plan session.Plan, prepare func(*session.Run)) {
	if s.state.Starting {
		return
	}
	s.state.Starting = true
	last, shown := s.Current(), s.state.Run
	s.replaying = prepare != nil
	s.tasks.Background(func() func() {
		last.Search.Stop()
		final, _ := last.Search.Wait() // a failure has been shown already
		previous := &view.Outcome{Snapshot: final, Plan: last.Plan, Run: shown}
		if last.Log.Whole() {
			previous.Tree = last.Log.Tree()
		}
		var unloadable error
		if prepare == nil { // a replay must be of the same version
			plan, unloadable = plan.Reloaded()
		}
		if unloadable != nil {
			return func() {
				s.state.Starting = false
				s.stage.Open(failure.New(s.shell, unloadable))
				s.Refresh()
			}
		}
		run, err := s.start(plan)
		if err == nil && prepare != nil {
			prepare(run)
			previous.Replayed = true
		}
		return func() {
			s.state.Starting, s.replaying = false, false
			if err != nil {
				s.stage.Notify(kit.Pruned.Text(err.Error()))
				s.Refresh()
				return
			}
			s.reloaded = session.Version(run.Instance) != "" && (s.reloaded || prepare == nil)
			s.adopt(run, previous)
		}
	})
}

// Expand implements [view.Shell].
func (s *searches) Expand(path []engine.Move) {
	state, run := s.state, s.Current()
	switch {
	case state.Ended():
		s.stage.Notify(kit.Warning.Text("The search has ended. Press r to solve again."))
		return
	case !state.Settings.Paused:
		s.stage.Notify(kit.Warning.Text("Press space to pause, and then the chosen node can be expanded."))
		return
	}
	s.tasks.Background(func() func() {
		err := run.Pick(path)
		return func() {
			s.Refresh()
			switch {
			case run != s.Current():
			case errors.Is(err, engine.ErrNotOpen):
				s.stage.Notify(kit.Warning.Text("That node is not open: it has been expanded or pruned."))
			case err != nil:
				s.stage.Notify(kit.Warning.Text(err.Error()))
			default:
				state.Picked = run.Journal.Picks()
				s.stage.Notify(kit.Nodes.Text("expanded " + state.Path(path, state.Room.Width)))
			}
		}
	})
}
