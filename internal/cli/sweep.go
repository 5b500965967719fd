package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui"
)

type sweepRequest struct {
	*request
	grid    sweep.Grid
	repeats int
}

func sweepCommand(set *pflag.FlagSet, r *request) action {
	s := &sweepRequest{request: r, repeats: 1}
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
	searchFlags(set, r)
	return func(streams Streams, operands []string) error { return s.run(streams, r.source(operands)) }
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

func (s *sweepRequest) run(streams Streams, source string) error {
	if err := s.checkTableFlags(); err != nil {
		return err
	}
	instance, err := s.load(streams, source)
	if err != nil {
		return err
	}
	plan, err := s.plan(instance)
	if err != nil {
		return err
	}
	if err := s.checkOutputs(source); err != nil {
		return err
	}
	printAccount(streams.Err, instance, s.quiet)
	maxThreads := s.config.Settings.Threads
	if len(s.grid.Threads) > 0 {
		maxThreads = slices.Max(s.grid.Threads)
	}
	printWarnings(streams.Err, s.flagWarnings(plan, maxThreads)...)
	if g := &s.grid; g.Depths == nil && g.Pools == nil && len(g.Threads) < 2 && len(g.Strategies) < 2 {
		g.Depths, g.Pools = []int{3, 4, 5, 6}, []int{512, 2 << 10, 8 << 10, 32 << 10}
	}
	ctx, release := catchSignals()
	defer release()
	log := s.newLog(streams.Err)
	cells, failure := s.measure(ctx, log, plan)
	var reference *sweep.Cell
	if settings, wanted := sweep.Reference(cells); wanted && failure == nil {
		reference, failure = s.measureReference(ctx, log, plan, settings)
	}
	json, err := sweep.JSON(plan, cells, reference)
	return cmp.Or(err, s.emitTable(streams, sweep.Table(plan, cells, reference), sweep.CSV(plan, cells), json), failure)
}

func (s *sweepRequest) measureReference(
	ctx context.Context, log *runLog, plan session.Plan, settings engine.Settings,
) (*sweep.Cell, error) {
	plan.DepthChosen, plan.PoolChosen = false, false
	cell, err := sweep.Measure(ctx, plan, settings, s.repeats)
	if ctx.Err() != nil {
		return nil, tui.ErrInterrupted
	}
	if err != nil {
		return nil, err
	}
	log.say(fmt.Sprintf("for comparison: %s with the solver's own choice\n", format.Duration(cell.Time)))
	return &cell, nil
}

// measure returns the cells that were finished, even after an interrupt.
func (s *sweepRequest) measure(ctx context.Context, log *runLog, plan session.Plan) (cells []sweep.Cell, err error) {
	all := s.grid.Settings(plan.Config.Settings)
	for i, settings := range all {
		cell, err := sweep.Measure(ctx, plan, settings, s.repeats)
		if ctx.Err() != nil {
			return cells, tui.ErrInterrupted
		}
		if err != nil {
			return cells, err
		}
		cells = append(cells, cell)
		log.warnings.print(cell.Warnings()...)
		log.say(fmt.Sprintf("%d of %d: %s with %s\n",
			i+1, len(all), format.Duration(cell.Time), session.Flags(plan.Options, cell.Settings)))
	}
	return cells, nil
}
