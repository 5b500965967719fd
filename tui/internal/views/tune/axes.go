package tune

import (
	"slices"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
)

// A dimension is the rows or the columns of a sweep.
type dimension struct {
	sweeplog.Dimension
	set func(plan *session.Plan, index int)
}

func newDimension[T any](name string, values []T, label func(T) string, set func(*session.Plan, T)) dimension {
	return dimension{sweep.Dimension(name, values, label)[0], func(p *session.Plan, i int) { set(p, values[i]) }}
}

// An axis is a choice of rows, with its columns and its last sweep. That has no instance before it starts.
type axis struct {
	rows, columns dimension
	plan          session.Plan
	sweep         sweeplog.Sweep
}

// Indices into what newAxes returns.
const strategyAxis, methodAxis = 2, 3

func name[T ~string](value T) string { return string(value) }

// newAxes returns the sweeps of the view. The methods are among them only if the problem's differ. Each
// keeps its own strategy, depth and pool, since those are part of a method.
func newAxes(problem *models.Problem) (axes []*axis) {
	add := func(rows, columns dimension) {
		empty := sweeplog.Sweep{Dimensions: []sweeplog.Dimension{rows.Dimension, columns.Dimension}}
		axes = append(axes, &axis{rows: rows, columns: columns, sweep: empty})
	}
	depths := newDimension(sweeplog.ByDepth, []int{2, 3, 4, 5, 6, 8}, searchtext.Size,
		func(p *session.Plan, depth int) { p.Config.Settings.Depth = depth })
	threads := newDimension(sweeplog.ByThreads, []int{1, 2, 4, 8, 16}, strconv.Itoa,
		func(p *session.Plan, threads int) { p.Config.Settings.Threads = threads })
	add(newDimension(sweeplog.ByPool, []int{128, 512, 2 << 10, 8 << 10, 32 << 10}, searchtext.Size,
		func(p *session.Plan, pool int) { p.Config.Settings.Pool = pool }), depths)
	add(threads, depths)
	add(newDimension(sweeplog.ByStrategy, engine.Strategies(), name,
		func(p *session.Plan, strategy engine.Strategy) { p.Config.Settings.Strategy = strategy }), depths)
	if methods := distinctMethods(problem); len(methods) > 1 {
		add(newDimension(sweeplog.ByMethod, methods, name, func(p *session.Plan, method models.Method) {
			p.Options.Method, p.Config.Settings, p.DepthChosen, p.PoolChosen = method, engine.Settings{}, false, false
		}), threads)
	}
	return axes
}

// distinctMethods returns a problem's methods, without the paper's if that has the tuned one's rules.
func distinctMethods(problem *models.Problem) []models.Method {
	methods := []models.Method{models.Tuned}
	for _, rule := range problem.Rules {
		if slices.Contains(rule.Methods, models.Tuned) != slices.Contains(rule.Methods, models.Paper) {
			methods = slices.Clone(models.BothMethods)
		}
	}
	for _, rule := range problem.Rules {
		for _, method := range rule.Methods {
			if method != models.Paper && !slices.Contains(methods, method) {
				methods = append(methods, method)
			}
		}
	}
	return methods
}
