package cli

import (
	"cmp"
	"errors"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/program"
	"github.com/fathom/fathom/models"
)

// cores is read before a search raises the scheduler's limit.
var cores = min(runtime.GOMAXPROCS(0), engine.MaxThreads)

// A request is all that the flags say about a solve.
type request struct {
	flags    *pflag.FlagSet  // nil if the command has none of a search's
	instance models.Instance // another program's own; otherwise nil
	program  string          // that program's name
	problem  *models.Problem // that of its instance, or the one that it defines
	// external is the model in another language, if it has Words. It is then the instance.
	external program.Program
	// onLoadFailure, if set, reports that the program could not be loaded.
	onLoadFailure func(Streams, error) error

	// sweptMethods, if set, makes --method a list, and receives it.
	sweptMethods *[]models.Method

	input   instances.Options
	options models.Options
	rules   []string // exactly those to use, if --rules is given
	config  engine.Config
	json    bool
	csv     bool
	outputs []string
	quiet   bool
	ascii   bool
	cluster clusterFlags

	baseline, trace, tree, checkpoint, resume, record string
	checkpointEvery                                   time.Duration
	askedTreeFormat                                   session.TreeFormat
}

func newRequest() *request {
	return &request{
		options: models.Options{Method: models.Tuned},
		config:  engine.Config{Settings: engine.Settings{Threads: cores}, Memory: defaultMemory()},
	}
}

// given reports whether a flag was on the command line.
func (r *request) given(flag string) bool { return r.flags != nil && r.flags.Changed(flag) }

func resultFlags(set *pflag.FlagSet, r *request) {
	set.BoolVar(&r.json, "json", false, "print the result as JSON")
	r.outputFlag(set, report.KnowsFormat, ".json, .csv or .svg",
		"also write the result to `FILE`: .json, .csv or an .svg chart; repeat it for more")
}

// outputFlag declares a repeatable --output, whose files have one of the listed extensions.
func (r *request) outputFlag(set *pflag.FlagSet, known func(path string) bool, extensions, usage string) {
	set.FuncP("output", "o", usage, func(path string) error {
		if path == "" { // as from a script's unset variable
			return nil
		}
		if !known(path) {
			return errors.New("expected a file name that ends in " + extensions)
		}
		if !slices.Contains(r.outputs, path) {
			r.outputs = append(r.outputs, path)
		}
		return nil
	})
}

func solveFlags(set *pflag.FlagSet, r *request) {
	resultFlags(set, r)
	if _, starts := r.instance.(models.Starter); starts || r.instance == nil {
		set.StringVar(&r.baseline, "start", "",
			"begin from the plan in `FILE`, a result or the jobs in order, and say how much better the best is")
	}
	settingsFlags(set, &r.config.Settings)
	searchFlags(set, r)
	set.StringVar(&r.trace, "trace", "", "write the best objective and the bound over time to `FILE`, as CSV")
	treeFlags(set, r)
	recordFlag(set, r)
	set.StringVar(&r.checkpoint, "checkpoint", "", "save the search to `FILE` at intervals and at any stop")
	parsedFlag(set, &r.checkpointEvery, "checkpoint-every", "", parseTime,
		"save a checkpoint after each `TIME` (default: 60s)")
	resumeFlag(set, r)
	r.cluster.declare(set)
}

func resumeFlag(set *pflag.FlagSet, r *request) {
	set.StringVar(&r.resume, "resume", "", "resume from the checkpoint in `FILE`, with its method and rules")
}

func threadsFlag(set *pflag.FlagSet, threads *int) {
	parsedFlag(set, threads, "threads", "t", parseCount(engine.MaxThreads),
		"search with `N` threads (default: every core)")
}

func memoryFlag(set *pflag.FlagSet, r *request) {
	parsedFlag(set, &r.config.Memory, "memory", "", parseMemory,
		"keep the pool and tables within `SIZE` (default: 2GiB, or half of what the system allows)")
}

func quietFlag(set *pflag.FlagSet, quiet *bool) {
	set.BoolVarP(quiet, "quiet", "q", false, "write nothing on stderr but warnings and errors")
}

func settingsFlags(set *pflag.FlagSet, settings *engine.Settings) {
	threadsFlag(set, &settings.Threads)
	parsedFlag(set, &settings.Strategy, "strategy", "", engine.ParseStrategy,
		"`S` is depth-first, best-first, or one of "+joinNames(engine.Strategies())+" (default: the method's own); "+
			"setting this, --depth or --pool gives every thread to the tree, and none to the method's other "+
			"exact searches")
	parsedFlag(set, &settings.Depth, "depth", "", parseSize,
		"no node deeper than `D` enters the pool (default: auto, or the paper's)")
	parsedFlag(set, &settings.Pool, "pool", "", parseSize,
		"the pool holds `P` nodes, such as 8k (default: auto, or the paper's)")
}

// searchFlags are those that every command that searches has.
func searchFlags(set *pflag.FlagSet, r *request) {
	r.flags = set
	limits := &r.config.Limits
	quietFlag(set, &r.quiet)
	r.methodFlags(set)
	parsedFlag(set, &r.options.Pricing, "pricing", "", parseChoice(models.Strict, models.Hybrid),
		"threads share column generation's pricing in this `WAY`: strict (the default) or hybrid")
	set.BoolVar(&r.options.HeuristicOnly, "heuristic-only", false,
		"run the heuristics and the root bound, with no tree; they use all of any time limit")
	parsedFlag(set, &limits.Time, "time-limit", "", parseTime,
		"stop after `TIME`, such as 90s; a bare number is seconds")
	parsedFlag(set, &limits.Nodes, "node-limit", "", parseNodes,
		"stop after expanding `N` nodes, in all exact searches")
	parsedFlag(set, &limits.Gap, "gap", "", parseGap, "stop once the gap is at most `GAP`, such as 0.5%")
	memoryFlag(set, r)
	set.Uint64Var(&r.options.Seed, "seed", 0, "seed the heuristics with `N`")
	if r.instance == nil {
		inputFlags(set, &r.input)
	}
}

// methodFlags choose the rules.
func (r *request) methodFlags(set *pflag.FlagSet) {
	r.methodFlag(set)
	rulesFlag(set, &r.rules, "rules", "use the textbook method's search with exactly these `RULES`, or none")
	rulesFlag(set, &r.options.Enable, "enable", "add these `RULES` to the method's, with commas between")
	rulesFlag(set, &r.options.Disable, "disable", "remove these `RULES` from the method's; "+r.whichRules())
}

// methodFlag takes the methods of another program's own problem, or else those of the built-in ones.
func (r *request) methodFlag(set *pflag.FlagSet) {
	choices := methods(instances.Problems()...)
	usage := "`M` is tuned (the default); paper, the published algorithm; textbook, one bound that can be " +
		"done by hand, depth-first on one thread; or a rival that 'fathom list' names"
	if r.problem != nil {
		choices = methods(r.problem)
		usage = "`M` is one of " + joinNames(choices) + " (default: tuned)"
	}
	if r.sweptMethods != nil {
		parsedFlag(set, r.sweptMethods, "method", "", parseList(parseChoice(choices...)),
			"try these `METHODS`, from "+joinNames(choices)+" (default: tuned)")
	} else {
		parsedFlag(set, &r.options.Method, "method", "", parseChoice(choices...), usage)
	}
	suggest(set, "method", strings.Split(joinNames(choices), ", ")...)
}

// whichRules names the rules of another program's own problem, since that program has no list command.
func (r *request) whichRules() string {
	if r.problem == nil {
		return "'fathom list' names them"
	}
	var names []string
	for _, rule := range r.problem.Rules {
		names = append(names, rule.Name)
	}
	return "the rules are: " + cmp.Or(joinNames(names), "none")
}

// methods are the two that every problem has, and any other that the problems' rules name.
func methods(problems ...*models.Problem) []models.Method {
	all := slices.Clone(models.BothMethods)
	for _, problem := range problems {
		for _, rule := range problem.Rules {
			for _, method := range rule.Methods {
				if !slices.Contains(all, method) {
					all = append(all, method)
				}
			}
		}
	}
	return all
}

func rulesFlag(set *pflag.FlagSet, rules *[]string, name, usage string) {
	set.Func(name, usage, func(text string) error {
		*rules = append(*rules, strings.Fields(strings.ToLower(strings.ReplaceAll(text, ",", " ")))...)
		return nil
	})
}
