// Package registry declares what a problem offers to the commands. Package instances lists an [Entry]
// for each built-in problem and objective. The commands work from an entry, and name no problem.
package registry

import (
	"html/template"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/opt/mip"
	"github.com/fathom/fathom/models"
)

// An Entry is a problem under one of its objectives.
type Entry struct {
	Problem      *models.Problem
	Exercise     *Exercise     // or nil
	Formulations []Formulation // for export; the first is the default
}

// Entries is a list of problems.
type Entries []Entry

// For returns a problem's entry. That of a problem which is not listed offers nothing.
func (entries Entries) For(problem *models.Problem) Entry {
	for _, entry := range entries {
		if entry.Problem.Name == problem.Name && entry.Problem.Objective == problem.Objective {
			return entry
		}
	}
	return Entry{Problem: problem}
}

// A Formulation is one way to write a problem as a mixed integer program.
type Formulation struct {
	Name   string
	Source string   // for the file's first lines
	Legend []string // what the variables mean
	// JobNoun and MachineNoun replace "job" and "machine" in the file's comments.
	JobNoun, MachineNoun string
	// Prepare is cheap. It must be given an instance of the problem.
	Prepare func(models.Instance) ProgramBuilder
}

// A ProgramBuilder is a formulation applied to one instance.
type ProgramBuilder interface {
	// Size is known without building. The coefficients that turn out to be zero count too.
	Size() mip.Size
	// Build adds the variables and constraints. It returns the objective, in the instance's scaled
	// integer units.
	Build(p *mip.Program) mip.Sum
}

// An Exercise describes a search that can be done by hand. The problem's instances must be
// [models.Tabulated]. Its HTML is trusted, and must never hold a user's text.
type Exercise struct {
	Rules []string // of the model; all others are off

	// Draw returns a random instance of the size that suits a tree of about the given number of nodes.
	Draw func(random Dice, nodes int) (models.Instance, error)
	// Nodes, if set, replaces the default size of a tree.
	Nodes int
	// Refuse, if set, says why the sheet's text would not be true for a teacher's instance.
	Refuse func(models.Instance) error
	// Table, if set, changes the instance's own.
	Table func(models.Table, models.Labels) models.Table
	// Formulas, if set, states the instance in place of its table: each row is a name and a formula.
	Formulas func(models.Instance) [][]string

	Objective        string // in a word or two
	Notation         string // the problem's name in the literature, in α|β|γ notation if it has one
	Statement        template.HTML
	Branching, Bound template.HTML
	Infeasible       template.HTML // the rule for it, if a node can be
	Ties             string

	// State, if set, describes a node's partial schedule, as far as its working does not.
	State func(instance models.Instance, schedule models.Schedule) []string
	// Remark, if set, replaces the working's own remarks, which suit a panel or a wider problem.
	Remark func(sentences []string) string
}

// Dice draw integers from raw bits, as the library's own ranges may change between Go releases.
type Dice struct{ rand.Source }

// Roll draws from low to high inclusive.
func (d Dice) Roll(low, high int64) int64 { return low + int64(d.Uint64()%uint64(high-low+1)) }

// Rolls draws count values from low to high inclusive.
func (d Dice) Rolls(count int, low, high int64) []int64 {
	values := make([]int64, count)
	for i := range values {
		values[i] = d.Roll(low, high)
	}
	return values
}
