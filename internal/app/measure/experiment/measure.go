package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/process/cputime"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/models"
)

// DefaultTimeLimit is for an experiment at its default size. It leaves the last run
// time to stop, and the files to be written, within two minutes.
const DefaultTimeLimit = 110 * time.Second

// Options say how much of an experiment to run. The zero value, with Cores set, is its default size.
type Options struct {
	Full     bool
	Files    []File        // in place of the draws
	Sources  []string      // where those came from, as the user named them
	Draws    int           // by each scheme; the design's own if 0
	Seed     uint64        // is added to each draw's
	RunLimit time.Duration // the design's own if 0
	Cores    int
	Memory   int64 // see engine.Config
	// Watch, if set, is called before each run, and ten times a second during it.
	Watch func(Progress)
}

func (o Options) scale() scale { return scale{full: o.Full, files: len(o.Files) > 0, cores: o.Cores} }

// Progress says how far an experiment has come.
type Progress struct {
	Done, All         int // runs
	Instance, Setting string
	// Report gives the report of what has been measured so far. It is nil during a run, whose time it
	// would distort.
	Report func() *Report
}

// A measurement is an experiment in progress.
type measurement struct {
	Experiment
	options   Options
	design    design
	began     time.Time
	collected time.Time
	samples   []sample
	progress  Progress

	done     trials
	current  trial // it counts in no table until it has had all its settings
	warnings []string
}

// Run measures until it is done or the context ends, which is no error. It fails if a search
// does, or if two runs contradict each other. Once it has begun, it always returns a report.
func (e Experiment) Run(ctx context.Context, options Options) (*Report, error) {
	return e.run(ctx, options, e.design(options.scale()))
}

func (e Experiment) run(ctx context.Context, options Options, d design) (_ *Report, err error) {
	d.runLimit = cmp.Or(options.RunLimit, d.runLimit)
	m := &measurement{Experiment: e, options: options, design: d, began: time.Now()}
	if len(options.Files) > 0 {
		m.samples, err = fileSamples(e.Problem, options.Files)
	} else {
		m.samples, err = drawSamples(e.Problem, d.batches, options.Draws, options.Seed)
	}
	if err != nil {
		return nil, err
	}
	for _, s := range m.samples {
		m.progress.All += len(d.settings(s.instance))
	}
	for _, s := range m.samples {
		if err := m.measure(ctx, s); err != nil {
			return newReport(m, "it met an error"), fmt.Errorf("%s: %w", s.name, err)
		}
		if m.current.instance != nil {
			return newReport(m, whyEnded(ctx)), nil
		}
	}
	return newReport(m, ""), nil
}

func whyEnded(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "its time limit ran out"
	}
	return "it was interrupted"
}

// measure runs an instance under each setting. If that is cut short, it stays the current trial.
func (m *measurement) measure(ctx context.Context, s sample) error {
	m.current = trial{sample: s}
	settings, before := m.design.settings(s.instance), m.progress.Done
	for i, setting := range settings {
		if ctx.Err() != nil {
			return nil
		}
		m.progress.Done, m.progress.Instance, m.progress.Setting = before+i, s.name, setting.name
		r, err := m.solve(ctx, s.instance, setting)
		if err != nil {
			return fmt.Errorf("%s: %w", setting.name, err)
		}
		m.current.runs = append(m.current.runs, r)
		if err := m.current.contradiction(); err != nil || r.stoppedBy == engine.Interrupted {
			return err
		}
		if m.design.needsAll && r.limited() {
			break
		}
	}
	m.done, m.current, m.progress.Done = append(m.done, m.current), trial{}, before+len(settings)
	return nil
}

func (m *measurement) watch(report func() *Report) {
	if m.options.Watch != nil {
		m.progress.Report = report
		m.options.Watch(m.progress)
	}
}

// solve makes one run, and checks its schedule.
func (m *measurement) solve(ctx context.Context, instance models.Instance, s setting) (run, error) {
	m.watch(func() *Report { return newReport(m, "it is still running") })
	if time.Since(m.collected) > 20*time.Millisecond {
		runtime.GC() // so that no run pays for the garbage of a long one
		m.collected = time.Now()
	}
	solve, err := models.NewSearch(instance, models.Config{
		Options: s.options, Memory: m.options.Memory,
		Threads: s.search.Threads, Strategy: s.search.Strategy, Depth: s.search.Depth, Pool: s.search.Pool,
		Limits: engine.Limits{Time: m.design.runLimit, Nodes: s.nodeLimit},
	})
	if err != nil {
		return run{}, err
	}
	r := run{setting: s}
	if s.countsRules {
		r.byRule = map[string]int64{}
		solve.Config.Observe = ruleCounter(solve.Model.Rules(), r.byRule)
	}
	busyBefore := cputime.Used()
	search, err := solve.Start()
	if err != nil {
		return run{}, err
	}
	defer context.AfterFunc(ctx, search.Stop)()
	for ended := false; !ended; {
		select {
		case <-time.After(100 * time.Millisecond):
			m.watch(nil)
		case <-search.Done():
			ended = true
		}
	}
	r.record(search.Snapshot(), cputime.Used()-busyBefore)
	m.warnings = append(m.warnings, report.Warnings(solve.Model)...)
	_, err = solve.Wait()
	return r, err
}

// ruleCounter observes one thread. It counts each child under the rule that pruned it or gave its bound.
func ruleCounter(rules []engine.Rule, counts map[string]int64) func(engine.Expansion) int {
	return func(e engine.Expansion) (skip int) {
		for _, child := range e.Children {
			if child.Rule != engine.NoRule {
				counts[rules[child.Rule].Name]++
			}
		}
		return 0
	}
}
