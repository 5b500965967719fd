package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/bench"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

type sweepRequest struct {
	*request
	methods []models.Method
	grid    sweep.Grid
	repeats int

	recording   *recording.Writer // or nil
	recordSweep func(sweeplog.Sweep)
}

func sweepCommand(set *pflag.FlagSet, r *request) action {
	s := &sweepRequest{request: r, repeats: 1, methods: []models.Method{models.Tuned}}
	r.sweptMethods = &s.methods
	parsedFlag(set, &s.grid.Depths, "depth", "", parseList(parseSize),
		"try these `DEPTHS`, with commas between (default: 3,4,5,6, if nothing else is swept)")
	parsedFlag(set, &s.grid.Pools, "pool", "", parseList(parseSize),
		"try these pool `SIZES` (default, if nothing else is swept: 512,2k,8k,32k)")
	parsedFlag(set, &s.grid.Threads, "threads", "t", parseList(parseCount(engine.MaxThreads)),
		"try these `COUNTS` of threads (default: every core)")
	parsedFlag(set, &s.grid.Strategies, "strategy", "", parseList(engine.ParseStrategy),
		"try these `STRATEGIES` (default: the method's own)")
	parsedFlag(set, &s.repeats, "repeats", "", parseCount(1000),
		"solve each `N` times, and give the medians (default: 1)")
	tableFlags(set, r)
	recordFlag(set, r)
	searchFlags(set, r)
	return s.run
}

func parseList[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (values []T, err error) {
		for part := range strings.SplitSeq(text, ",") {
			value, err := parse(strings.TrimSpace(part))
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		return values, nil
	}
}

// A sweptInstance is one instance of a sweep, with a plan for each method.
type sweptInstance struct {
	bench.Entry
	models.Instance
	plans []session.Plan
}

func (s *sweepRequest) run(streams Streams, operands []string) error {
	if err := s.checkTableFlags(); err != nil {
		return err
	}
	if g := &s.grid; g.Depths == nil && g.Pools == nil && max(len(g.Threads), len(g.Strategies), len(s.methods)) < 2 {
		g.Depths, g.Pools = []int{3, 4, 5, 6}, []int{512, 2 << 10, 8 << 10, 32 << 10}
	}
	log := s.newLog(streams.Err)
	all, err := s.prepare(streams, operands, log)
	if err != nil {
		return err
	}
	ctx, release := catchSignals()
	defer release()
	if s.recording, err = s.openRecording(log); err != nil {
		return err
	}
	defer func() {
		s.recording.Close()
		log.warnings.print(s.recording.Warnings()...)
	}()
	results := s.newSweep(all)
	s.recordSweep = s.recording.NewSweep()
	s.recordSweep(results)
	var failure error
	for index, instance := range all {
		for _, plan := range instance.plans {
			if failure == nil {
				failure = s.measure(ctx, log, &results, index, plan)
			}
		}
	}
	json, err := sweep.JSON(results)
	return cmp.Or(err, s.emitTable(streams, sweep.Table(results), sweep.CSV(results), json), failure)
}

// prepare reads every instance and checks every method first, so that no mistake shows only after an hour.
func (s *sweepRequest) prepare(streams Streams, operands []string, log *runLog) ([]sweptInstance, error) {
	all, err := s.loadAll(streams, operands)
	if err != nil {
		return nil, err
	}
	var sources, warnings []string
	options, config := s.options, s.config // as given, since a plan adapts them to its method
	for i := range all {
		sources = append(sources, all[i].Source)
		for _, method := range s.methods {
			s.options, s.config = options, config
			s.options.Method = method
			plan, err := s.plan(all[i].Instance)
			if err != nil {
				return nil, err
			}
			all[i].plans = append(all[i].plans, plan)
			maxThreads := plan.Config.Settings.Threads
			if len(s.grid.Threads) > 0 {
				maxThreads = slices.Max(s.grid.Threads)
			}
			warnings = append(warnings, s.flagWarnings(plan, maxThreads)...)
		}
	}
	if err := s.checkOutputs(sources...); err != nil {
		return nil, err
	}
	for _, instance := range all {
		printAccount(streams.Err, instance.Instance, s.quiet)
	}
	log.warnings.print(warnings...)
	return all, nil
}

// loadAll reads each operand, which may be a folder or a file of several instances, as for bench.
func (s *sweepRequest) loadAll(streams Streams, operands []string) (all []sweptInstance, err error) {
	if s.instance != nil {
		return []sweptInstance{{Instance: s.instance}}, nil
	}
	for _, operand := range operands {
		// A pipe can be read only once, so an operand is listed only if it turns out to be several.
		instance, err := s.load(streams, operand)
		if err == nil {
			all = append(all, sweptInstance{Entry: bench.Entry{Source: operand}, Instance: instance})
			continue
		}
		if !holdsSeveral(operand, err) {
			return nil, err
		}
		entries, err := bench.List([]string{operand}, streams.In, s.input)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if instance, err = entry.Load(); err != nil {
				return nil, err
			}
			all = append(all, sweptInstance{Entry: entry, Instance: instance})
		}
	}
	return all, nil
}

// holdsSeveral reports whether a path failed to load because it is a folder or a file of several instances.
func holdsSeveral(path string, failure error) bool {
	info, err := os.Stat(path)
	fault, placed := errors.AsType[*textfile.Error](failure)
	return err == nil && (info.IsDir() || info.Mode().IsRegular() && placed && fault.Choices > 0)
}

// newSweep names the instances by their files if any two have the same name.
func (s *sweepRequest) newSweep(all []sweptInstance) sweeplog.Sweep {
	results := sweeplog.Sweep{Options: all[0].plans[0].Options}
	names := map[string]bool{}
	for _, instance := range all {
		names[instance.Labels().Name] = true
	}
	for _, instance := range all {
		described := sweep.Describe(instance.Instance)
		if len(names) < len(all) {
			described.Name = instance.Name()
		}
		results.Instances = append(results.Instances, described)
	}
	results.Dimensions = slices.Concat(
		sweep.Dimension(sweeplog.ByInstance, results.Instances, func(i sweeplog.Instance) string { return i.Name }),
		sweep.Dimension(sweeplog.ByMethod, s.methods, func(m models.Method) string { return string(m) }),
		s.grid.Dimensions())
	return results
}

// measure adds the cells of one instance and one method, and then their reference if they need one.
func (s *sweepRequest) measure(
	ctx context.Context, log *runLog, results *sweeplog.Sweep, instance int, plan session.Plan,
) error {
	solve := func(settings engine.Settings) (sweep.Cell, error) {
		plan.Config.Settings = settings
		cell, warnings, err := sweep.Record(ctx, plan, s.repeats, s.recording)
		if ctx.Err() != nil {
			return cell, tui.ErrInterrupted
		}
		log.warnings.print(append(warnings, s.recording.Warnings()...)...)
		cell.Instance = instance
		return cell, err
	}
	name, first := "", len(results.Cells)
	if len(results.Instances) > 1 {
		name = format.Text(results.Instances[instance].Name) + " in "
	}
	for _, settings := range s.grid.Settings(plan.Config.Settings) {
		cell, err := solve(settings)
		if err != nil {
			return err
		}
		results.Cells = append(results.Cells, cell)
		s.recordSweep(*results)
		log.say(fmt.Sprintf("%d of %d: %s%s with %s\n", len(results.Cells), results.Size(),
			name, format.Duration(cell.Time), session.Flags(plan.Options, cell.Settings)))
	}
	settings, wanted := sweep.Reference(results.Cells[first:])
	if !wanted {
		return nil
	}
	plan.DepthChosen, plan.PoolChosen = false, false
	cell, err := solve(settings)
	if err == nil {
		results.References = append(results.References, cell)
		s.recordSweep(*results)
		log.say(fmt.Sprintf("for comparison: %s%s with the solver's own choice\n", name, format.Duration(cell.Time)))
	}
	return err
}
