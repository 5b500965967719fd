package models

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/picture"
)

// An Explanation is one node as a teacher would show it.
type Explanation struct {
	// Step describes the last move, in words that can open a sentence: "Job 4 third".
	Step string
	// Schedule is what the node has fixed. A node that only adds a restriction has none.
	Schedule Schedule
	// Bounds are the bounds that can be computed from the node alone, whether or not they are in use.
	Bounds []BoundValue
	// Picture shows a node that has no schedule. It may be nil.
	Picture *picture.Picture
}

// A BoundValue is one rule's bound on a node.
type BoundValue struct {
	Rule  engine.RuleID
	Value int64
}

// A Dated is an [Instance] whose jobs have dates, or setups, for a chart to mark.
type Dated interface {
	// Dates returns the dates of each row of a schedule, which may be partial.
	Dates(schedule Schedule) []Dates
}

// Dates go with one row of a schedule.
type Dates struct {
	Release, Due int64
	Setup        int64 // the time before the row's start
}

// Title names a job so that it can open a sentence.
func (l Labels) Title(noun string, index int) string {
	if index < len(l.Jobs) && l.Jobs[index] != "" {
		return l.Jobs[index]
	}
	return noun + " " + l.Job(index)
}

// Appended returns the [Explanation.Step] of a tree that places one job after another.
func (l Labels) Appended(noun string, path []engine.Move) string {
	place := len(path)
	if place == 0 {
		return ""
	}
	words := []string{"first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"}
	ordinal := fmt.Sprintf("in place %d", place)
	if place <= len(words) {
		ordinal = words[place-1]
	}
	return l.Title(noun, int(path[place-1])) + " " + ordinal
}

// Order returns the jobs of such a tree's path.
func Order(path []engine.Move) []int32 {
	jobs := make([]int32, len(path))
	for i, move := range path {
		jobs[i] = int32(move)
	}
	return jobs
}

// Alone returns switches with only one of a problem's rules on.
func Alone(rule, count engine.RuleID) []bool {
	switches := make([]bool, count)
	switches[rule] = true
	return switches
}

// Refresh updates a thread's copy of whether each of the first len(switches) rules is enabled.
func Refresh(host *engine.Host, switches []bool) {
	for rule := range switches {
		switches[rule] = host.Enabled(engine.RuleID(rule))
	}
}
