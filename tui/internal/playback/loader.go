package playback

import (
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/view"
)

// A Request is a position to decode. Unlike the player, it may be used on another goroutine.
type Request struct {
	index Index
	Position
}

// Request returns the present position.
func (p *Player) Request() Request { return Request{p.index, p.Position} }

// Same reports whether two requests are for the same frames.
func (r Request) Same(other Request) bool {
	if other.index == nil || r.File != other.File || r.Run != other.Run {
		return false
	}
	return slices.Equal(r.frames(), other.frames())
}

// A frame identifies one moment of one run.
type frame struct {
	run  *recording.Run
	at   time.Duration
	file int
}

// frames lists the runs that the request compares, each at its own moment. Those are all the runs of
// several files, or else what the live dashboard listed: the preceding runs of the same instance.
func (r Request) frames() (frames []frame) {
	if len(r.index) > 1 {
		for i, f := range r.index {
			for _, run := range f.runs {
				frames = append(frames, frame{run.Run, run.frames[run.frameAt(r.At)], i})
			}
		}
		return frames
	}
	runs := r.index[0].runs[:r.Run+1]
	current := runs[r.Run]
	frames = []frame{{run: current.Run, at: current.frames[current.frameAt(r.At)]}}
	for _, earlier := range slices.Backward(runs[:r.Run]) {
		if earlier.Instance != current.Instance && (earlier.Version == "" || current.Version == "") {
			break
		}
		frames = append(frames, frame{run: earlier.Run, at: earlier.end()})
	}
	slices.Reverse(frames)
	return frames
}

// A Scene is the part of a [view.State] that a position decides.
type Scene struct {
	Run           *view.Run
	Source        view.Source
	Options       models.Options
	Picked        int
	Name          string
	Before, After []view.Outcome
}

// A Loader decodes positions, one at a time. The zero value is ready to use.
type Loader struct {
	moments map[frame]*recording.Moment  // of the last request
	runs    map[*recording.Run]*view.Run // likewise
	known   compare.Identities
}

// describe returns the same value for as long as the requests include the run.
func (l *Loader) describe(r *recording.Run) *view.Run {
	if run := l.runs[r]; run != nil {
		return run
	}
	if l.known == nil {
		l.known = compare.Identities{}
	}
	return &view.Run{
		Plan: planOf(r), Model: r.Model, Preset: r.Preset,
		Identity: l.known.Of(r), Resumed: r.Resumed, Distributed: r.Coordinates,
	}
}

// Load decodes a position. The scenes of one run share their Run.
func (l *Loader) Load(request Request) (*Scene, error) {
	scene, moments, runs := new(Scene), map[frame]*recording.Moment{}, map[*recording.Run]*view.Run{}
	for _, f := range request.frames() {
		moment := l.moments[f]
		if moment == nil {
			var err error
			if moment, err = f.run.At(f.at); err != nil {
				return nil, err
			}
		}
		moments[f], runs[f.run] = moment, l.describe(f.run)
		scene.add(request, f, runs[f.run], moment)
	}
	l.moments, l.runs = moments, runs
	return scene, nil
}

func (s *Scene) add(request Request, f frame, run *view.Run, moment *recording.Moment) {
	outcome := view.Outcome{Snapshot: moment.Snapshot, Plan: run.Plan, Run: run}
	if len(request.index) > 1 {
		outcome.Name = request.index[f.file].name
	}
	if moment.Tree.Whole {
		outcome.Tree = moment.Tree
	}
	switch {
	case f.file == request.File && f.run == request.index[f.file].runs[request.Run].Run:
		s.Source, s.Name, s.Picked = recorded{f.run, moment}, outcome.Name, moment.Picks
		s.Run, s.Options = run, switched(f.run, moment.Snapshot)
	case s.Source == nil:
		s.Before = append(s.Before, outcome)
	default:
		s.After = append(s.After, outcome)
	}
}

func planOf(r *recording.Run) session.Plan {
	return session.Plan{
		Instance: r.Instance, Options: r.Options, Config: engine.Config{Settings: r.Settings, Limits: r.Limits},
		Baseline: r.Baseline, Answers: r.Answers,
	}
}

// switched returns a run's options, with the rules that the user has switched since it began.
func switched(r *recording.Run, now *engine.Snapshot) models.Options {
	options := r.Options
	for _, event := range now.Events {
		if event.Kind == engine.RuleSwitched {
			name, off := strings.CutSuffix(strings.TrimSuffix(event.Text, " on"), " off")
			options = view.Switched(r.Instance.Problem(), options, name, !off)
		}
	}
	return options
}
