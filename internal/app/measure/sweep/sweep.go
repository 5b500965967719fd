// Package sweep solves instances under many methods and settings, to compare them.
package sweep

import (
	"cmp"
	"context"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
)

// A Grid is the values to try. An empty list leaves that setting as it is.
type Grid struct {
	Strategies             []engine.Strategy
	Threads, Depths, Pools []int
}

// Settings lists every combination, with the pool changing fastest. Each counts as the user's own
// request: see [engine.Settings.Requested].
func (g Grid) Settings(base engine.Settings) (all []engine.Settings) {
	for _, strategy := range orElse(g.Strategies, base.Strategy) {
		for _, threads := range orElse(g.Threads, base.Threads) {
			for _, depth := range orElse(g.Depths, base.Depth) {
				for _, pool := range orElse(g.Pools, base.Pool) {
					settings := engine.Settings{Strategy: strategy, Threads: threads, Depth: depth, Pool: pool}
					all = append(all, settings.Requested())
				}
			}
		}
	}
	return all
}

func orElse[T any](values []T, fallback T) []T {
	if len(values) == 0 {
		return []T{fallback}
	}
	return values
}

// Dimensions describes the settings that have several values, in the order of [Grid.Settings].
func (g Grid) Dimensions() []sweeplog.Dimension {
	return slices.Concat(
		Dimension(sweeplog.ByStrategy, g.Strategies, func(s engine.Strategy) string { return string(s) }),
		Dimension(sweeplog.ByThreads, g.Threads, strconv.Itoa),
		Dimension(sweeplog.ByDepth, g.Depths, searchtext.Size),
		Dimension(sweeplog.ByPool, g.Pools, searchtext.Size))
}

// Dimension returns a list of one dimension, or an empty list if there are fewer than two values.
func Dimension[T any](name string, values []T, label func(T) string) []sweeplog.Dimension {
	if len(values) < 2 {
		return nil
	}
	dimension := sweeplog.Dimension{Name: name}
	for _, value := range values {
		dimension.Values = append(dimension.Values, label(value))
	}
	return []sweeplog.Dimension{dimension}
}

// Describe returns what a sweep keeps of an instance.
func Describe(instance models.Instance) sweeplog.Instance {
	return sweeplog.Instance{
		Name: instance.Labels().Name, Problem: instance.Problem().Name, Values: report.Objective(instance),
	}
}

// A Cell is the result of one choice of settings.
type Cell = sweeplog.Cell

// Measure solves a plan repeats times, and also returns the model's warnings from the last. It fails if
// the context ends first.
func Measure(ctx context.Context, plan session.Plan, repeats int) (cell Cell, warnings []string, err error) {
	return Record(ctx, plan, repeats, nil)
}

// Record is [Measure] that adds each solve to a recording, unless that is nil.
func Record(
	ctx context.Context, plan session.Plan, repeats int, to *recording.Writer,
) (cell Cell, warnings []string, err error) {
	cell = Cell{Method: cmp.Or(plan.Options.Method, models.Tuned), Runs: repeats, Objective: engine.Infinity}
	var runs []*engine.Snapshot
	for range repeats {
		var last *engine.Snapshot
		if last, warnings, err = solve(ctx, plan, to); err != nil {
			return cell, nil, err
		}
		runs = append(runs, last)
		if last.StoppedBy == engine.Finished {
			cell.Proved++
		}
		cell.Settings = last.Settings
		cell.Restricted = last.Settings.TreeOnly && searchtext.HasSubsearches(last.Rules)
		cell.Objective, cell.Bound = min(cell.Objective, last.Objective), max(cell.Bound, last.Bound)
	}
	cell.Time = median(runs, func(s *engine.Snapshot) time.Duration { return s.Elapsed })
	cell.Nodes = median(runs, func(s *engine.Snapshot) int64 { return s.Nodes })
	cell.Idle = median(runs, (*engine.Snapshot).Idle)
	cell.Gap = median(runs, session.OpenGap)
	return cell, warnings, nil
}

// Reference returns the settings that leave the choice of search to the solver, on the best cell's
// threads. They are worth measuring only if every cell was restricted to the tree.
func Reference(cells []Cell) (settings engine.Settings, wanted bool) {
	if len(cells) == 0 || slices.ContainsFunc(cells, func(c Cell) bool { return !c.Restricted }) {
		return settings, false
	}
	return engine.Settings{Threads: slices.MinFunc(cells, sweeplog.Compare).Settings.Threads}, true
}

func solve(
	ctx context.Context, plan session.Plan, to *recording.Writer,
) (last *engine.Snapshot, warnings []string, err error) {
	debug.FreeOSMemory() // or a later run would find its memory ready, and seem faster
	start := plan.Start
	if to != nil {
		start = func() (*session.Run, error) { return plan.RecordCell(to) }
	}
	run, err := start()
	if err != nil {
		return nil, nil, err
	}
	defer context.AfterFunc(ctx, run.Search.Stop)()
	last, err = run.Search.Wait()
	run.FinishRecording()
	return last, report.Warnings(run.Model), cmp.Or(err, ctx.Err())
}

func median[T ~int64 | ~float64](runs []*engine.Snapshot, figure func(*engine.Snapshot) T) T {
	values := make([]T, len(runs))
	for i, run := range runs {
		values[i] = figure(run)
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
