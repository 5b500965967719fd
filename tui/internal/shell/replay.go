package shell

import (
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/playback"
	"github.com/fathom/fathom/tui/internal/view"
)

// readInterval is how often the files are checked for more frames.
const readInterval = 500 * time.Millisecond

// A replayer is the [driver] of recordings. It keeps the state at the player's position.
type replayer struct {
	state  *view.State
	tasks  *tasks
	stage  *stage
	files  []*recording.File
	player *playback.Player
	closed chan struct{}

	loader  playback.Loader
	asked   playback.Request // the last that was loaded, or is being loaded
	shown   playback.Position
	loading bool
	ticking bool // a tick of the player's clock is on its way
	due     bool // the components are to fetch again
}

// after runs work on another goroutine after a delay, and then on this one what it returns.
func (r *replayer) after(delay time.Duration, work func() (then func())) {
	r.tasks.Background(func() func() {
		select {
		case <-r.closed:
			return nil
		case <-time.After(delay):
			return work()
		}
	})
}

// watch keeps reading the files. Even a closed one may get a new writer.
func (r *replayer) watch() {
	r.after(readInterval, func() func() {
		index := playback.Read(r.files)
		return func() {
			r.player.Update(index)
			r.state.Sweeps = r.player.Sweeps()
			r.watch()
		}
	})
}

func (r *replayer) tick() {
	r.ticking = true
	began := time.Now()
	r.after(frameInterval/2, func() func() {
		return func() {
			r.ticking = false
			r.player.Advance(min(time.Since(began), time.Second)) // it may have been suspended
		}
	})
}

// load decodes the player's position on another goroutine. Keys may come faster than that, so the
// positions that they pass through are skipped.
func (r *replayer) load() {
	request := r.player.Request()
	if r.loading || request.Same(r.asked) {
		return
	}
	r.loading, r.asked = true, request
	r.tasks.Background(func() func() {
		scene, err := r.loader.Load(request)
		return func() {
			if r.loading = false; err != nil {
				r.player.Move(r.shown)
				r.stage.Notify(kit.Pruned.Text(err.Error()))
				return
			}
			r.show(scene, request.Position)
		}
	})
}

// loadNow is load on this goroutine.
func (r *replayer) loadNow() error {
	r.asked = r.player.Request()
	scene, err := r.loader.Load(r.asked)
	if err == nil {
		r.show(scene, r.asked.Position)
	}
	return err
}

// show puts a scene on the screen. To the components a move back in time is a search that replaces the
// current one, as it is after a live step back.
func (r *replayer) show(scene *playback.Scene, at playback.Position) {
	state, now := r.state, scene.Source.Snapshot()
	var previous *view.Outcome
	if state.Run != nil {
		previous = &view.Outcome{
			Snapshot: state.Now, Plan: state.Run.Plan, Run: state.Run, Replayed: scene.Run == state.Run,
		}
	}
	begins := scene.Run != state.Run || at.At < r.shown.At
	if scene.Run != state.Run {
		state.Focus = view.NewFocus()
	}
	state.Run, state.Source, state.Now, state.Warnings = scene.Run, scene.Source, now, scene.Source.Warnings()
	state.Options, state.Picked = scene.Options, scene.Picked
	state.Name, state.Before, state.After = scene.Name, scene.Before, scene.After
	state.Settings = now.Settings
	state.Settings.Paused = state.Settings.Paused && !state.Ended()
	state.Focus.Jump(now)
	if r.shown, r.due = at, true; begins {
		begin(state, r.stage, previous)
	}
}

// fetch runs the components' fetches on this goroutine, as a decoded moment makes nothing wait.
func (r *replayer) fetch() {
	for _, store := range newFrame(r.state.Source, r.stage.fetches()).stores {
		store()
	}
	r.stage.observe()
}

func (r *replayer) prepareFrame() (redraw bool) {
	if r.player.Playing() && !r.ticking {
		r.tick()
	}
	r.load()
	if redraw, r.due = r.due, false; redraw {
		r.fetch()
	}
	return redraw
}

func (r *replayer) stop() { close(r.closed) }

func (r *replayer) Refresh() { r.due = true }

func (r *replayer) Set(engine.Settings)        { r.stage.refuse() }
func (r *replayer) SetOptions(models.Options)  { r.stage.refuse() }
func (r *replayer) Switch(engine.RuleID, bool) { r.stage.refuse() }
func (r *replayer) Solve(session.Plan)         { r.stage.refuse() }
func (r *replayer) Expand([]engine.Move)       { r.stage.refuse() }

// NewReplay returns a dashboard on some recordings. The screen is a blank one, with its options set.
func NewReplay(files []*recording.File, screen kit.Screen) (*Dashboard, error) {
	d, r, err := newReplay(files, screen)
	if err == nil {
		r.watch()
	}
	return d, err
}

func newReplay(files []*recording.File, screen kit.Screen) (*Dashboard, *replayer, error) {
	player, err := playback.NewPlayer(playback.Read(files))
	if err != nil {
		return nil, nil, err
	}
	r := &replayer{
		state: &view.State{ReadOnly: true, Sweeps: player.Sweeps()}, tasks: new(tasks), stage: new(stage),
		files: files, player: player, closed: make(chan struct{}),
	}
	d := newDashboard(r.state, parts{r.tasks, r, r.stage}, screen)
	d.views, _, _ = newViews(d.state, d.parts)
	d.replay = playback.NewControls(player, d.state, d.parts)
	if err := r.loadNow(); err != nil {
		return nil, nil, err
	}
	if player.OpensOnComparison() {
		d.Show(comparisonView)
	}
	return d, r, nil
}

// comparisonView is the view that shows several runs side by side.
const comparisonView = "Tune"
