package models

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/picture"
)

// A Result is the outcome of a search.
type Result struct {
	Status    engine.Status
	StoppedBy engine.StopReason
	// Value is the value of the best solution, and no solution is better than Bound. Both have the
	// user's sign, and are in the scaled integers of [Units]. Value is [engine.Infinity] if no
	// solution was found, and so is Bound if there is proved to be none.
	Value, Bound int64
	Nodes        int64 // expanded
	Elapsed      time.Duration

	Schedule Schedule // of a scheduling problem
	Steps    []string // of a [Stepwise] model, such as a [Tree]'s
	State    any      // of a [Tree]: the state that is the best solution
	// Exact is the value of a [Tree]'s best solution, in the user's unit and never rounded.
	Exact   *big.Rat
	Values  []Variable       // of its [Answer]
	Picture *picture.Picture // likewise

	// Warnings has a sentence for each assumption made in reading the instance, each departure of
	// the model from its options (see [Warner]), and each distinct failure to save a checkpoint.
	Warnings []string

	labels Labels
}

// NewResult builds the result from the last snapshot of a model's search. It fails rather than return
// a schedule that the instance's own checker does not accept at that objective.
func NewResult(instance Instance, model Model, last *engine.Snapshot) (*Result, error) {
	labels := instance.Labels()
	r := &Result{
		Status: last.Status(), StoppedBy: last.StoppedBy, Nodes: last.Nodes, Elapsed: last.Elapsed,
		Value: labels.Scale.Value(last.Objective), Bound: labels.Scale.Value(last.Bound),
		Warnings: warnings(instance, model), labels: labels,
	}
	if last.Best == nil {
		return r, nil
	}
	if tree, ok := model.(interface {
		fill(*Result, engine.Solution)
	}); ok {
		tree.fill(r, last.Best)
		return r, nil
	}
	if stepwise, ok := model.(Stepwise); ok {
		r.Steps = stepwise.Steps(last.Best)
		return r, nil
	}
	r.Schedule = model.Schedule(last.Best)
	objective, err := instance.Check(r.Schedule)
	if err != nil {
		return nil, fmt.Errorf("the best schedule fails its check: %w", err)
	}
	if objective != last.Objective {
		return nil, fmt.Errorf("the best schedule has the objective %d, and not %d", objective, last.Objective)
	}
	return r, nil
}

func warnings(instance Instance, model Model) []string {
	all := slices.Clone(instance.Labels().Account.Notes)
	if warner, ok := model.(Warner); ok {
		all = append(all, warner.Warnings()...)
	}
	return all
}

// String formats the result on one line: "optimal 309: take map, leave tent".
func (r *Result) String() string {
	plain := r.labels.Objective().Plain
	text := string(r.Status)
	if r.Exact != nil {
		text += " " + format.Exact(r.Exact)
	} else if r.Value != engine.Infinity {
		text += " " + plain(r.Value)
	}
	if r.Bound != r.Value {
		text += " (bound " + plain(r.Bound) + ")"
	}
	if len(r.Steps) > 0 {
		text += ": " + format.Text(strings.Join(r.Steps, ", "))
	}
	return text
}
