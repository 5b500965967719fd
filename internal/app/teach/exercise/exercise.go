// Package exercise sets branch-and-bound to be done on paper. It draws a small instance, searches
// it by rules that a student can follow, and writes the question sheet and the answer key.
package exercise

import (
	"fmt"
	"strings"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
)

// The range of tree sizes that can be requested, counting pruned nodes too.
const (
	MinNodes = 7
	MaxNodes = 200
)

// An Order says which open node is taken next.
type Order string

// The orders.
const (
	DepthFirst Order = "depth-first"
	BestFirst  Order = "best-first"
)

// An Exercise is an instance, and the search that a student is to repeat.
type Exercise struct {
	Instance models.Instance
	Student  string // or empty

	recipe *registry.Exercise
	order  Order
	*search
}

// Nodes counts all the nodes of the tree.
func (e *Exercise) Nodes() int { return len(e.tree.Nodes) }

// Optimum is the best value, in the user's unit.
func (e *Exercise) Optimum() string { return e.objective().Plain(e.last.Objective) }

func (e *Exercise) objective() format.Objective { return report.Objective(e.Instance) }

// schedules reports whether the instance's solutions are schedules, and not those of a [models.Tree].
func schedules(instance models.Instance) bool { return models.DataOf(instance) == nil }

// For makes an exercise of a teacher's own instance, or says why it cannot be one.
func For(entry registry.Entry, instance models.Instance, order Order) (*Exercise, error) {
	r, err := recipeOf(entry)
	if err != nil {
		return nil, err
	}
	labels := instance.Labels()
	if labels.Scale.Rounded {
		return nil, unsuitable("an exercise needs solutions whose values are whole numbers or short decimals")
	}
	if schedules(instance) && (labels.Time != 0 || labels.Weight != 0 || labels.When(1) != "1") {
		return nil, unsuitable("an exercise needs whole numbers, and no dates or clock times")
	}
	if r.Refuse != nil {
		if err := r.Refuse(instance); err != nil {
			return nil, unsuitable(err.Error())
		}
	}
	e := &Exercise{Instance: instance, recipe: r, order: order}
	e.search, err = searchBySheet(e)
	return e, err
}

func recipeOf(entry registry.Entry) (*registry.Exercise, error) {
	if entry.Exercise == nil {
		return nil, fmt.Errorf("there is no exercise for %s", entry.Problem.Title)
	}
	return entry.Exercise, nil
}

// unsuitable says why an instance makes no exercise.
type unsuitable string

func (u unsuitable) Error() string { return string(u) }

// name is a node's moves in words.
func (e *Exercise) name(id treelog.ID) string {
	if id == 0 {
		return "the root"
	}
	var moves []string
	for _, move := range e.tree.Path(id) {
		moves = append(moves, e.model.Describe(move))
	}
	return strings.Join(moves, ", ")
}
