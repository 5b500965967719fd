package cli

import (
	"errors"
	"time"
	"unicode/utf8"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/process/garbage"
	"github.com/fathom/fathom/internal/app/process/locale"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/session/baseline"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

func solveCommand(set *pflag.FlagSet, r *request) action {
	solveFlags(set, r)
	return func(streams Streams, operands []string) error {
		return (&job{request: r, streams: streams}).solve(r.source(operands))
	}
}

func watchCommand(set *pflag.FlagSet, r *request) action {
	solveFlags(set, r)
	settings := &r.config.Settings
	set.BoolVar(&settings.Paused, "paused", false, "start the dashboard paused")
	parsedFlag(set, &settings.Speed, "speed", "", parseSpeed,
		"start the dashboard at `N` nodes per second (default: full)")
	asciiFlag(set, r)
	return func(streams Streams, operands []string) error {
		j := &job{request: r, streams: streams, watched: hasTerminal(streams)}
		if !j.watched {
			settings.Paused, settings.Speed = false, engine.FullSpeed // nobody could undo them
			j.flagNotes = r.dashboardWarnings()
		} else if len(operands) == 0 && r.instance == nil && !r.given("threads") {
			settings.Threads = min(settings.Threads, defaultInstanceThreads)
		}
		return j.solve(r.source(operands))
	}
}

func asciiFlag(set *pflag.FlagSet, r *request) {
	set.BoolVar(&r.ascii, "ascii", !locale.IsUTF8(), "draw the dashboard with ASCII characters only")
}

// defaultInstance is a built-in one whose proof takes 10 to 30 s on defaultInstanceThreads. The dashboard
// starts it with no more, or on a large machine it would be over before anyone had read the screen.
const defaultInstance, defaultInstanceThreads = "chipfab", 2

// source names the instance to load. It is empty for another program's own.
func (r *request) source(operands []string) string {
	switch {
	case r.instance != nil:
		return ""
	case len(operands) == 0:
		return defaultInstance
	}
	return operands[0]
}

// solve rejects whatever is wrong with the files before any search begins.
func (j *job) solve(source string) error {
	began := time.Now()
	if source == "-" && j.baseline == "-" {
		return usagef("the instance and --start cannot both be on stdin")
	}
	if err := j.cluster.check(j.request); err != nil {
		return err
	}
	instance, answers, err := j.loadOrAsk(source)
	if err != nil {
		return err
	}
	if answers != "" {
		began = time.Now() // the user's thinking is not part of the time limit
	}
	plan, err := j.plan(instance)
	if err != nil {
		return err
	}
	plan.Answers = answers
	plan.Began = began.Add(-checkingTime(instance, plan.Config.Limits.Time))
	if plan, err = j.withCheckpoints(plan); err != nil {
		return err
	}
	j.flagNotes = append(j.flagNotes, j.adoptPart(&plan)...)
	if j.baseline != "" {
		plan.Baseline, err = j.readBaseline(instance)
		if err != nil {
			return err
		}
	}
	if j.cluster.wanted() {
		if err := j.coordinate(); err != nil {
			return err
		}
		defer j.coordinator.Close()
	}
	if err := j.prepareOutputs(instance, source); err != nil {
		return err
	}
	maxThreads := j.config.Settings.Threads
	if j.watched {
		maxThreads = engine.MaxThreads
	}
	j.flagNotes = append(j.flagNotes, j.flagWarnings(plan, maxThreads)...)
	return explainEncodingError(j.run(plan), plan.Part)
}

// checkingTime is the part of a time limit to keep for building and checking the best schedule, which
// comes between the end of the search and the first output. It is at most half of the limit.
func checkingTime(instance models.Instance, limit time.Duration) time.Duration {
	const (
		perRow    = 300 * time.Nanosecond // measured on schedules of millions of rows, page faults included
		tolerated = 100 * time.Millisecond
	)
	starter, ok := instance.(models.Starter)
	if !ok {
		return 0
	}
	return min(max(0, time.Duration(starter.RowCount())*perRow-tolerated), limit/2)
}

func (r *request) load(streams Streams, source string) (models.Instance, error) {
	if r.instance != nil {
		return r.instance, nil
	}
	return instances.Load(source, streams.In, r.input)
}

func (r *request) plan(instance models.Instance) (session.Plan, error) {
	options, err := r.optionsFor(instance.Problem())
	if err != nil {
		return session.Plan{}, usageError{err}
	}
	if r.options.Method = options.Method; options.Method == models.Textbook && !r.given("threads") {
		r.config.Settings.Threads = 1
	}
	r.config.Settings = r.config.Settings.Requested()
	garbage.Allow(r.config.Memory, r.config.Settings.Threads)
	return session.Plan{
		Instance: instance, Options: options, Config: r.config,
		DepthChosen: r.given("depth"), PoolChosen: r.given("pool"),
	}, nil
}

// optionsFor applies --method, --enable and --disable, or else --rules, to a problem.
func (r *request) optionsFor(problem *models.Problem) (models.Options, error) {
	options := r.options
	switch {
	case !r.given("rules"):
		_, err := problem.ChooseRules(options)
		return options, err
	case r.given("method") || r.given("enable") || r.given("disable"):
		return options, errors.New("--rules lists every rule, so it cannot go with --method, --enable or --disable")
	case len(r.rules) == 0:
		return options, errors.New("--rules needs the names of rules, or the word none")
	}
	only, err := problem.OnlyRules(r.rules)
	options.Method, options.Enable, options.Disable = only.Method, only.Enable, only.Disable
	return options, err
}

// withCheckpoints applies --resume and --checkpoint.
func (r *request) withCheckpoints(plan session.Plan) (session.Plan, error) {
	if !r.given("method") && r.resume != "" {
		plan.Options.Method = "" // the default must not conflict with the checkpoint's
	}
	plan, err := plan.WithCheckpoints(r.resume, r.checkpoint, r.checkpointEvery)
	if err != nil && r.resume == "" {
		err = usageError{err} // no file was read, so the model has refused the options
	}
	return plan, err
}

func (j *job) readBaseline(instance models.Instance) (*report.Baseline, error) {
	name, data, err := textfile.Bytes(j.baseline, j.streams.In)
	if err != nil {
		return nil, err
	}
	encoding := j.input.Encoding
	if utf8.Valid(data) {
		encoding = "" // as our own results are, whatever the instance's code page
	}
	file, err := table.Decode(name, data, encoding)
	if err != nil {
		return nil, err
	}
	return baseline.Read(instance, file)
}
