package models

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/internal/store/fingerprint"
)

// A Config says how [Solve] searches. The zero value is the tuned method on every
// core, with no limit.
type Config struct {
	Options
	Threads int
	// Setting any of the next three gives all threads to that tree; see engine.Settings.TreeOnly.
	Strategy    engine.Strategy // the method's own if empty
	Depth, Pool int             // see engine.Settings; the method's own if 0
	Limits      engine.Limits
	Memory      int64 // in bytes; see engine.Config

	// Checkpoint names a file to save the search to, at intervals and at any stop. An
	// earlier search's checkpoint there is kept, with ".previous" added to its name.
	Checkpoint      string
	CheckpointEvery time.Duration // a minute if 0
	// Resume names a checkpoint to resume from, with its method and rules. A checkpoint of another
	// instance is rejected. Instances are identified by all the data in their fields, unless they
	// have a method Fingerprint() string.
	Resume string
}

// Solve searches until it has proved the optimum, reaches a limit, or the context ends.
// None of those is an error: the result says which it was, and what is known. If the
// search fails or the last checkpoint cannot be written, Solve returns the best solution
// so far as well as the error.
func Solve(ctx context.Context, instance Instance, config Config) (*Result, error) {
	search, err := NewSearch(instance, config)
	if err != nil {
		return nil, err
	}
	running, err := search.Start()
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, running.Stop)()
	return search.Wait()
}

// A Search is [Solve] in three steps, for a caller that watches or steers the engine:
// [NewSearch], [Search.Start] and [Search.Wait]. It can be started once.
type Search struct {
	Model   Model
	Options Options // those of the model, which are the checkpoint's if the search resumes one
	Preset  Preset  // the method's
	// Config may be changed until Start, which sets its Scale, StartDepth and HeuristicOnly.
	Config engine.Config

	saverHolder
	instance Instance
	resumed  string // the path of the checkpoint, if any
	running  *engine.Search
}

// saverHolder lets package session reach a search's saver, which is no part of the public API.
type saverHolder = checkpoint.Holder

func (s *Search) saver() *checkpoint.Saver { return checkpoint.SaverOf(&s.saverHolder) }

// NewSearch builds the model, and reads the checkpoint that config.Resume names. It changes no file.
func NewSearch(instance Instance, config Config) (*Search, error) {
	s := &Search{Options: config.Options, instance: instance, resumed: config.Resume}
	saver := s.saver()
	saver.Path, saver.Interval, saver.Current = config.Checkpoint, config.CheckpointEvery, s.checkpoint
	var err error
	if config.Resume != "" {
		err = s.resume()
	} else {
		s.Options.Method = cmp.Or(config.Method, Tuned)
		s.Model, err = instance.NewModel(s.Options)
	}
	if err != nil {
		return nil, err
	}
	s.Config.Limits, s.Config.Memory = config.Limits, config.Memory
	threads := min(runtime.NumCPU(), runtime.GOMAXPROCS(0), engine.MaxThreads)
	if s.Preset = s.Model.Preset(); s.Options.Method == Textbook {
		s.Preset.Strategy, s.Preset.Depth, s.Preset.Pool, threads = engine.Donate, engine.Auto, engine.Auto, 1
	}
	s.Config.Settings = s.Preset.Fill(engine.Settings{
		Threads: cmp.Or(config.Threads, threads), Strategy: config.Strategy, Depth: config.Depth, Pool: config.Pool,
	}.Requested())
	return s, nil
}

// resume builds the model with the checkpoint's method and rules, and restores its frontier.
func (s *Search) resume() error {
	saved, err := checkpoint.Load(s.resumed, s.instance)
	if err != nil {
		return err
	}
	s.Options, err = s.instance.Problem().Resuming(s.Options, Method(saved.Method), saved.Rules)
	if err == nil {
		s.Model, err = s.instance.NewModel(s.Options)
	}
	if err == nil {
		s.Config.Resume, err = saved.Restore(s.Model)
	}
	if err != nil {
		return checkpoint.Refusal(s.resumed, err.Error())
	}
	s.saver().Part, s.Config.Resume.Source = saved.Part, s.resumed
	return nil
}

// Start begins the search and its checkpoints, and returns the engine's search at once.
func (s *Search) Start() (running *engine.Search, err error) {
	saver := s.saver()
	if saver.Path != "" {
		if err := atomicfile.CheckWritable(saver.Path); err != nil {
			return nil, err
		}
		if err := checkpoint.SetAside(saver.Path, s.resumed); err != nil {
			return nil, err
		}
	}
	s.Config.Scale, s.Config.StartDepth = s.instance.Labels().Scale, s.Preset.StartDepth
	s.Config.HeuristicOnly = s.Options.HeuristicOnly
	if s.running, err = engine.Start(s.Model, s.Config); err != nil {
		return nil, err
	}
	saver.Start(s.running)
	return s.running, nil
}

func (s *Search) checkpoint() *checkpoint.Checkpoint {
	header := checkpoint.Header{
		Problem: s.instance.Problem().Name, Instance: s.instance.Labels().Name,
		Fingerprint: fingerprint.Of(s.instance), Method: string(s.Options.Method), Part: s.saver().Part,
	}
	return checkpoint.Of(header, s.Model, s.running)
}

// Warnings returns what [Result.Warnings] would hold now. It is safe for concurrent use.
func (s *Search) Warnings() []string {
	return slices.Concat(warnings(s.instance, s.Model), s.saver().Warnings())
}

// Wait waits for a started search and its last checkpoint, and returns what [Solve] does.
func (s *Search) Wait() (*Result, error) {
	last, failure := s.running.Wait()
	result, err := NewResult(s.instance, s.Model, last)
	<-s.saver().Done()
	if result != nil {
		result.Warnings = s.Warnings()
	}
	return result, errors.Join(failure, err, s.saver().Err())
}
