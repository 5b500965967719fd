// Package models holds what all problems share, and the one call that solves them.
//
// [Solve] takes an [Instance] and returns a [Result]. An instance comes from one of
// three places:
//
//   - A scheduling problem's package, below this one, or a file that package instances reads.
//   - [Minimise] or [Maximise], given a [Tree]: five short methods of your own.
//   - Your own implementation of [Instance] and [Model], whose [engine.Walker] can keep
//     scratch memory, use many rules and allocate nothing.
//
// Package modeltest checks any of them against brute force, and tui.Watch shows the search.
package models

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// A Problem describes one kind of scheduling problem.
type Problem struct {
	Name   string // as in the "problem" field of an instance file
	Title  string // for people: "flow shop, total flow time"
	Paper  string // the source of the paper method, by author and year
	Rules  []Rule
	Limits Limits
	// Statement is the problem in three plain sentences: what is given, what may be
	// chosen, and what is wanted.
	Statement string
	// Objective is as in the "objective" field of an instance file. It tells apart the problems
	// that share a name, and is empty for any other.
	Objective string
}

// An Instance is the data of one problem to solve. It does not change.
type Instance interface {
	Problem() *Problem
	// Labels are the names that the user gave.
	Labels() Labels
	// Size says how large it is: "20 jobs × 5 machines".
	Size() string
	Machines() int
	// Check returns a schedule's objective, or the constraint that it violates. It shares no code
	// with the search.
	Check(schedule Schedule) (int64, error)
	// NewModel sets the instance up for one search.
	NewModel(options Options) (Model, error)
}

// An Explainer is an [Instance] that may have no schedule.
type Explainer interface {
	// WhyInfeasible gives the reason, once a search has proved that there is none.
	WhyInfeasible() string
}

// A Paced is an [Instance] of an assembly line whose cycle time is given.
type Paced interface {
	// CycleTime returns the highest load that a station may have.
	CycleTime() int64
}

// A Model is an instance as the engine searches it.
type Model interface {
	engine.Model
	// Schedule converts one of the model's solutions to a schedule.
	Schedule(solution engine.Solution) Schedule
	// Explain describes a node that the search has generated. It is safe for concurrent use.
	Explain(path []engine.Move) Explanation
	// Pack and Unpack convert a solution to a list for a checkpoint, and back. What Unpack returns
	// may be invalid.
	Pack(solution engine.Solution) []int32
	Unpack(packed []int32) engine.Solution
	// Preset returns the default settings of the model's method.
	Preset() Preset
}

// A Stepwise is a [Model] whose solutions are not schedules. Nothing calls its Schedule,
// nor its instance's Check.
type Stepwise interface {
	// Steps describes a solution, one decision after another.
	Steps(solution engine.Solution) []string
}

// An Answerer is a [Stepwise] model that says more about a solution than its steps. A [Tree]'s model is one.
type Answerer interface {
	Answer(solution engine.Solution) Answer
}

// A Preset holds a method's defaults for the settings that the user does not choose.
type Preset struct {
	Strategy   engine.Strategy
	StartDepth int    // see engine.Config
	Kernel     string // the instruction set of its bounds: "avx2" or "plain"
	// Depth and Pool apply only under Strategy. See engine.Settings.
	Depth, Pool int
}

// Fill returns the settings with the preset's choice for each that is at its zero value.
func (p Preset) Fill(settings engine.Settings) engine.Settings {
	settings.Strategy = cmp.Or(settings.Strategy, p.Strategy)
	if settings.Strategy == p.Strategy {
		settings.Depth, settings.Pool = cmp.Or(settings.Depth, p.Depth), cmp.Or(settings.Pool, p.Pool)
	}
	return settings
}

// Labels are names and units from the user's file. They may hold any characters.
type Labels struct {
	Name     string
	Jobs     []string // empty, or one for each job
	Machines []string // likewise; on an assembly line they are the workers'
	Units
	Timeline Timeline
	Account  Account
	// Scale gives the user's value of an objective, where the two differ.
	Scale engine.Scale
}

// Units say by how many decimal places the user's numbers were scaled to integers. All of an
// instance's data, schedules and objectives are in the scaled units.
type Units struct {
	Time, Weight format.Places
	Counted      bool // the objective is a plain count, such as of stations
}

// Objective returns the scale of an objective: a count, a time, or a time times a weight.
func (u Units) Objective() format.Places {
	if u.Counted {
		return 0
	}
	return u.Time + u.Weight
}

// Machine returns the name of the machine or worker with the given index, or else the
// noun and its number.
func (l Labels) Machine(noun string, index int) string {
	if index < len(l.Machines) && l.Machines[index] != "" {
		return l.Machines[index]
	}
	return noun + strconv.Itoa(index+1)
}

// Fit checks that there is a name for each job, or none.
func (l Labels) Fit(jobs int) error {
	if len(l.Jobs) != 0 && len(l.Jobs) != jobs {
		return fmt.Errorf("there are %s for %s", Count(len(l.Jobs), "job name"), Count(jobs, "job"))
	}
	return nil
}

// Job returns the name of the job with the given index, or else its number.
func (l Labels) Job(index int) string {
	if index < len(l.Jobs) && l.Jobs[index] != "" {
		return l.Jobs[index]
	}
	return strconv.Itoa(index + 1)
}

// A Row is one stretch of work on one machine. Jobs and machines count from 1.
type Row struct {
	Job     int
	Machine int
	Worker  int // the worker at that station, on an assembly line
	Start   int64
	End     int64
}

// A Schedule says when and where every job runs.
type Schedule []Row

// Count writes a number with its noun: "1 job", "2 jobs".
func Count(number int, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return strconv.Itoa(number) + " " + noun
}
