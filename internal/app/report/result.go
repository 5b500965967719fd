// Package report writes what a search found: for scripts, for people, and as a
// picture. It also reads a result back, to check it.
package report

import (
	"fmt"
	"runtime/debug"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A Result is a [models.Result] with what the reports add to it. A name that the snapshot
// has too, such as Bound, is the snapshot's, and so has the engine's sign.
type Result struct {
	*engine.Snapshot
	checked
	Instance models.Instance
	Options  models.Options
	Kernel   string
	Version  string    // of the program that solved it
	Baseline *Baseline // nil unless the search began from the user's schedule
	// Comparison is for JSON: how the run compares with the best other one, in a replay of several files.
	Comparison string

	stepwise bool
}

// checked is a level of embedding, which gives the snapshot's names precedence.
type checked struct{ *models.Result }

// NewResult fails where [models.NewResult] does.
func NewResult(
	instance models.Instance, model models.Model, options models.Options, last *engine.Snapshot,
) (*Result, error) {
	result, err := models.NewResult(instance, model, last)
	if err != nil {
		return nil, fmt.Errorf("internal error: %w", err)
	}
	_, stepwise := model.(models.Stepwise)
	return &Result{
		Snapshot: last, checked: checked{result}, Instance: instance, Options: options,
		Kernel: model.Preset().Kernel, Version: Version(), stepwise: stepwise,
	}, nil
}

// Version returns the version of the running program.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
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

// hasClock reports whether the user gave moments as dates or clock times, and expects the same in the
// output.
func hasClock(labels models.Labels) bool { return labels.Timeline.Style != models.NumberedTimes }
