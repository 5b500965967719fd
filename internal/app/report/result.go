// Package report writes what a search found: for scripts, for people, and as a
// picture. It also reads a result back, to check it.
package report

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A Result is the end of one search.
type Result struct {
	*engine.Snapshot
	Instance models.Instance
	Schedule models.Schedule // empty if there is none
	Steps    []string        // in place of a schedule, for a [models.Stepwise]
	Method   models.Method
	Kernel   string
	Baseline *Baseline // nil unless the search began from the user's schedule
	Notes    []string  // every warning of the run

	stepwise bool
}

// NewResult spells out the best schedule. It fails rather than report one that
// the instance's own checker does not accept at that objective.
func NewResult(
	instance models.Instance, model models.Model, method models.Method, last *engine.Snapshot,
) (*Result, error) {
	r := &Result{
		Snapshot: last, Instance: instance, Schedule: models.Schedule{}, Method: method, Kernel: model.Preset().Kernel,
		Notes: slices.Concat(instance.Labels().Account.Notes, Warnings(model)),
	}
	steps, stepwise := model.(models.Stepwise)
	r.stepwise = stepwise
	if last.Best == nil {
		return r, nil
	}
	if stepwise {
		r.Steps = steps.Steps(last.Best)
		return r, nil
	}
	r.Schedule = model.Schedule(last.Best)
	objective, err := instance.Check(r.Schedule)
	if err == nil && objective != last.Objective {
		err = fmt.Errorf("its objective is %d and not %d", objective, last.Objective)
	}
	if err != nil {
		return nil, fmt.Errorf("internal error: the best schedule fails its check: %w", err)
	}
	return r, nil
}

// Warnings are those of a model that is a [models.Warner].
func Warnings(model models.Model) []string {
	if warner, ok := model.(models.Warner); ok {
		return warner.Warnings()
	}
	return nil
}

// Reason says why an instance that is proved infeasible is so. It is otherwise empty.
func Reason(instance models.Instance, last *engine.Snapshot) string {
	if explainer, ok := instance.(models.Explainer); ok && last.Status() == engine.Infeasible {
		return explainer.WhyInfeasible()
	}
	return ""
}

// workersOf has the worker at each station of an assembly line, and is otherwise empty.
func workersOf(schedule models.Schedule) map[int]int {
	workers := map[int]int{}
	for _, row := range schedule {
		if row.Worker != 0 {
			workers[row.Machine] = row.Worker
		}
	}
	return workers
}

// laneName names a machine or a worker, by its number from 1.
func laneName(labels models.Labels, noun string, number int) string {
	return format.Text(labels.Machine(noun+" ", number-1))
}

// hasClock reports whether the user gave moments as dates or clock times, and wants them back so.
func hasClock(labels models.Labels) bool { return labels.Timeline.Style != models.NumberedTimes }
