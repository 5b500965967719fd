// Package export writes an instance as a mixed integer program with the same optimum, by one of
// its problem's formulations.
//
// Jobs, workers and machines count from 1 in a program's names, and the users' own names
// appear only in comments.
package export

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/mip"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
)

// maxCoefficients makes a file of a few hundred megabytes.
const maxCoefficients = 10_000_000

// safeCoefficient is one over GLPK's tolerance for integers, the loosest of the usual solvers'. Above
// it, a binary variable that is accepted as 0 can add a whole step of time.
const safeCoefficient = 100_000

// A Model is the chosen one of a problem's formulations.
type Model struct {
	registry.Formulation
	entry registry.Entry
}

// Find returns the problem's model of that name, or its default for an empty name.
func Find(entry registry.Entry, name string) (Model, error) {
	var names []string
	for _, f := range entry.Formulations {
		if name == "" || strings.EqualFold(name, f.Name) {
			return Model{f, entry}, nil
		}
		names = append(names, f.Name)
	}
	problem := entry.Problem
	if names == nil {
		return Model{}, fmt.Errorf("the problem %s has no formulation to export", problem.Name)
	}
	return Model{}, fmt.Errorf("%s has no model called %q; it has %s", problem.Name, name, strings.Join(names, ", "))
}

// Build makes the program for an instance of the model's problem, unless it would be too large.
func (m Model) Build(instance models.Instance) (*mip.Program, error) {
	f := m.Prepare(instance)
	if size := f.Size(); size.Coefficients > maxCoefficients {
		return nil, fmt.Errorf("the model %s would have %s, and the limit is %s coefficients%s",
			m.Name, Describe(size), count(maxCoefficients), m.alternative(instance))
	}
	p := &mip.Program{Comments: m.comments(instance)}
	p.Minimise(f.Build(p), instance.Labels().Objective().Scale())
	return p, nil
}

// alternative names another model that is small enough, if there is one.
func (m Model) alternative(instance models.Instance) string {
	for _, other := range m.entry.Formulations {
		if other.Prepare(instance).Size().Coefficients <= maxCoefficients {
			return "; --model " + other.Name + " is small enough"
		}
	}
	return ""
}

// Describe formats a program's size.
func Describe(size mip.Size) string {
	return fmt.Sprintf("%s variables, %s constraints and %s coefficients",
		count(size.Variables), count(size.Constraints), count(size.Coefficients))
}

func count(number float64) string {
	if number >= 1e15 {
		return fmt.Sprintf("%.1e", number)
	}
	return format.Places(0).Show(int64(number))
}

// Warnings has a sentence for each reason that a solver may miss the program's optimum.
func Warnings(p *mip.Program) []string {
	largest := p.LargestCoefficient()
	if largest < safeCoefficient {
		return nil
	}
	return []string{fmt.Sprintf("a binary variable has the coefficient %s, so a solver's tolerances may "+
		"give too low an optimum; tighten its tolerance for integers, or round the times", count(float64(largest)))}
}

// comments say which instance the program models, and what its numbers mean.
func (m Model) comments(instance models.Instance) []string {
	labels := instance.Labels()
	lines := []string{m.entry.Problem.Title + ", " + instance.Size(), "Written by fathom: " + m.Source + "."}
	if labels.Name != "" {
		lines = slices.Insert(lines, 0, "Instance: "+labels.Name)
	}
	if unit := labels.Timeline.Unit; unit != "" {
		lines = append(lines, "The unit of time: "+unit)
	}
	if scale := labels.Time.Scale(); scale != 1 {
		lines = append(lines, fmt.Sprintf("Times are multiplied by %d, to be integers.", scale))
	}
	if scale := labels.Weight.Scale(); scale != 1 {
		lines = append(lines, fmt.Sprintf("Weights are multiplied by %d, to be integers.", scale))
	}
	if labels.Objective().Scale() != 1 {
		lines = append(lines, "The variable value is the objective in the instance's own units.")
	}
	lines = append(append(lines, ""), m.Legend...)
	job, machine := cmp.Or(m.JobNoun, "job"), cmp.Or(m.MachineNoun, "machine")
	return slices.Concat(lines, numbered(job, labels.Jobs), numbered(machine, labels.Machines), []string{""})
}

func numbered(noun string, names []string) (lines []string) {
	for i, name := range names {
		if name != "" {
			lines = append(lines, fmt.Sprintf("%s %d: %s", noun, i+1, name))
		}
	}
	return lines
}
