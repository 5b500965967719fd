// Package session adds to a [models.Search] what the front ends need: a recorded tree, a plan
// that can be repeated, and a job of several searches with its output files.
package session

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/tree/treefile"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

// A Plan says what to solve, and how. An empty strategy is the method's own, and
// so are its depth and pool size where those are engine.Auto and were not chosen.
type Plan struct {
	Instance models.Instance
	Options  models.Options
	Config   engine.Config
	// DepthChosen and PoolChosen say that the user asked for the setting, even if it is engine.Auto.
	DepthChosen, PoolChosen bool
	// Baseline is the user's own schedule to start from, or nil. One of another instance is dropped.
	Baseline *report.Baseline
	// Part says which piece of a split search Config.Resume is, or is nil.
	Part *checkpoint.Part
	// Answers are the file and the flags that record the user's answers to questions about it, if anything.
	Answers string
	// Began, if set, is when the time limit began to run, so that reading and setting up count.
	Began time.Time
	// TreeLines, if set, takes the whole tree as JSON Lines. A repeat of the plan writes none.
	TreeLines io.Writer

	prepared *models.Search // nil unless the plan has checkpoints or came from NewPlan; it starts once
	swept    bool           // it is one cell of a sweep
}

// NewPlan returns the plan of the search that [models.Solve] would run. It can be started once.
func NewPlan(instance models.Instance, config models.Config) (Plan, error) {
	search, err := models.NewSearch(instance, config)
	if err != nil {
		return Plan{}, err
	}
	return Plan{Instance: instance, Config: search.Config}.adopt(search), nil
}

// WithCheckpoints returns a plan that resumes one checkpoint and saves to another; either path may be
// empty. See [models.Config]. It can be started once. A repeat of its run starts over, so it saves
// nothing: its checkpoints would replace better ones.
func (p Plan) WithCheckpoints(resume, save string, interval time.Duration) (Plan, error) {
	config := models.Config{Options: p.Options, Resume: resume, Checkpoint: save, CheckpointEvery: interval}
	search, err := models.NewSearch(p.Instance, config)
	if err != nil {
		return p, err
	}
	return p.adopt(search), nil
}

func (p Plan) adopt(search *models.Search) Plan {
	p.prepared, p.Options = search, search.Options
	p.Config.Resume, p.Part = search.Config.Resume, checkpoint.SaverOf(search).Part
	return p
}

// A Run is one search of a plan.
type Run struct {
	Plan
	Model  models.Model
	Preset models.Preset // the method's
	Search *engine.Search
	Log    *treelog.Log     // nil unless it is watched
	Lines  *treefile.Stream // nil unless the plan had TreeLines

	// Roster gives the other machines that search with this one. It is nil if there are to be none.
	Roster func() *roster.Roster

	// Recording is the session that the search is part of. It is nil unless the search is recorded.
	Recording *recording.Writer

	Resumed bool // it resumed from a checkpoint
	Journal Journal

	solve    *models.Search
	saver    *checkpoint.Saver // in a job it is the first search's, as no other saves
	jobNotes []string
	recorder *recorder // nil unless it is recorded
	// unread is true while workings are kept only for a recording, and nobody has asked for them.
	unread atomic.Bool

	ready      chan struct{} // closed once Search is set
	breakpoint atomic.Pointer[func(engine.Expansion) bool]
}

// Start begins a search. It fails only on options or settings that are invalid.
func (p Plan) Start() (*Run, error) { return p.start(nil, nil) }

// Watch begins a search that records its tree and its rules' time.
func (p Plan) Watch() (*Run, error) { return p.watch(nil) }

func (p Plan) watch(to *recording.Writer) (*Run, error) {
	return p.start(treelog.New(p.Config.Resume != nil), to)
}

func (p Plan) start(log *treelog.Log, to *recording.Writer) (_ *Run, err error) {
	solve := p.prepared
	if p.prepared = nil; solve == nil {
		if solve, err = models.NewSearch(p.Instance, models.Config{Options: p.Options}); err != nil {
			return nil, err
		}
	}
	r := &Run{
		Plan: p, Model: solve.Model, Preset: solve.Preset, Log: log, Resumed: p.Config.Resume != nil,
		solve: solve, saver: checkpoint.SaverOf(solve), ready: make(chan struct{}),
	}
	r.applyPreset(r.Preset)
	if r.Baseline != nil && r.Baseline.Instance != r.Instance {
		r.Baseline = nil
	}
	config := &r.Config
	config.Start, config.Observe = nil, nil
	if r.Baseline != nil {
		config.Start = r.Model.Unpack(r.Baseline.Packed)
	}
	if log != nil {
		config.Observe = r.observe
	}
	MakeRoomFor(config.Settings.Threads)
	solve.Config = *config
	thisOnce := &solve.Config
	if limit := config.Limits.Time; limit > 0 && !p.Began.IsZero() {
		thisOnce.Limits.Time = max(1, limit-time.Since(p.Began))
	}
	thisOnce.Workings = config.Workings || log != nil && log.Whole() && readable(config.Settings)
	r.streamTree(thisOnce)
	r.prepareRecording(to, thisOnce)
	r.Search, err = solve.Start()
	close(r.ready)
	if r.Lines != nil && err == nil {
		r.Lines.ChargeTo(r.Search)
	}
	// A repeat starts over, with the whole of its time.
	config.Resume, r.Began = nil, time.Time{}
	return r, err
}

// applyPreset fills in what the user left unset. All then counts as chosen, so that a repeat of the
// plan with changed settings runs with exactly those.
func (p *Plan) applyPreset(preset models.Preset) {
	if p.DepthChosen {
		preset.Depth = engine.Auto
	}
	if p.PoolChosen {
		preset.Pool = engine.Auto
	}
	p.Config.Settings = preset.Fill(p.Config.Settings)
	p.DepthChosen, p.PoolChosen = true, true
}

// MakeRoomFor keeps scheduler slots free in addition to the threads, so that keys and the time limit
// never queue behind them. A change stops the world, so it grows in large steps.
func MakeRoomFor(threads int) {
	if runtime.GOMAXPROCS(0) < threads+2 {
		runtime.GOMAXPROCS(threads + threads/2 + 2)
	}
}

// Set changes the search's settings, which must be valid.
func (r *Run) Set(settings engine.Settings) {
	MakeRoomFor(settings.Threads)
	r.Journal.add(Action{After: r.Journal.Visits(), Settings: settings})
	if readable(settings) {
		r.RecordWorkings()
	}
	_ = r.Search.Set(settings)
	if r.recorder != nil {
		signal(r.recorder.changed)
		signal(r.recorder.stepped)
	}
}

// Pick has a paused search expand the open node at the end of a path; see [engine.Search.StepAt].
func (r *Run) Pick(path []engine.Move) error { return r.Journal.pick(r.Search, path) }

// PauseAfter makes a watched search pause after the next node for which the test holds, while its
// tree is whole. nil removes the breakpoint.
func (r *Run) PauseAfter(test func(engine.Expansion) bool) {
	if test == nil {
		r.breakpoint.Store(nil)
		return
	}
	r.breakpoint.Store(&test)
}

// HasBreakpoint reports whether the node that [Run.PauseAfter] waits for has yet to come.
func (r *Run) HasBreakpoint() bool { return r.breakpoint.Load() != nil }

func (r *Run) observe(e engine.Expansion) (skip int) {
	<-r.ready
	skip = r.Log.Observe(e)
	r.Journal.visits.Add(int64(e.Stands))
	if !r.Log.Whole() {
		r.Search.SetWorkings(false) // the log has no room for them
	} else if r.unread.Load() && r.Log.Size() >= firstWorkings && r.unread.Swap(false) {
		r.Search.SetWorkings(false)
	}
	if r.recorder != nil {
		signal(r.recorder.stepped)
	}
	if test := r.breakpoint.Load(); test != nil && (*test)(e) {
		settings := r.Search.Snapshot().Settings
		settings.Paused = true
		r.Set(settings)
		r.breakpoint.Store(nil)
	}
	return skip
}

// OpenGap is the gap to compare and average by. Without a solution it is 1, unless there
// is proved to be none, and it is never more.
func OpenGap(s *engine.Snapshot) float64 {
	if gap, known := s.Gap(); known || s.StoppedBy == engine.Finished {
		return min(gap, 1)
	}
	return 1
}

// Flags are those that repeat a search with these options and settings.
func Flags(options models.Options, settings engine.Settings) string {
	flags, byHand := fmt.Sprint("--threads ", settings.Threads), settings.TreeOnly
	for _, flag := range []struct {
		name, value string
		given       bool
	}{
		// Naming a strategy or a size would give the threads to the tree. Naming auto does not, and
		// it overrides the size that a method may have.
		{"strategy", string(settings.Strategy), byHand},
		{"depth", searchtext.Size(settings.Depth), byHand || settings.Depth == engine.Auto},
		{"pool", searchtext.Size(settings.Pool), byHand || settings.Pool == engine.Auto},
		{"method", string(options.Method), options.Method != "" && options.Method != models.Tuned},
		{"pricing", string(options.Pricing), options.Pricing != ""},
		{"enable", strings.Join(options.Enable, ","), len(options.Enable) > 0},
		{"disable", strings.Join(options.Disable, ","), len(options.Disable) > 0},
		{"seed", fmt.Sprint(options.Seed), options.Seed != 0},
	} {
		if flag.given {
			flags += fmt.Sprintf(" --%s %s", flag.name, flag.value)
		}
	}
	return flags
}
