package view

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
)

// A Run is what never changes about a search. Each search has its own, so pointers identify searches.
type Run struct {
	session.Plan
	Model  models.Model
	Preset models.Preset // the method's
	// These three are those of [compare.Run].
	Identity             string
	Resumed, Distributed bool

	Recorder Recorder // nil in a replay, and where the session is not recorded
}

// A Recorder keeps the session. Its methods are safe for concurrent use.
type Recorder interface {
	// SaveRecording writes the session so far to a file.
	SaveRecording(path string) error
	// RecordSweep returns a function to call with a sweep whenever it has grown.
	RecordSweep() func(sweeplog.Sweep)
}

// A Source gives all that changes in a search, which is either live or recorded. Its methods are safe
// for concurrent use.
type Source interface {
	// Snapshot returns the present state.
	Snapshot() *engine.Snapshot
	// Tree returns the caller's own copy of the search tree.
	Tree() *treelog.Tree
	// PoolEntries lists up to count nodes of the pool by rank, of the first MaxPoolEntries.
	PoolEntries(offset, count int) []engine.PoolEntry
	MaxPoolEntries() int
	// Frontier returns every open node, or nil if the source cannot list them all.
	Frontier() *engine.Frontier
	// Roster returns the other machines of the search, or nil if it is not distributed.
	Roster() *roster.Roster
	// Warnings are those from reading the files, and from the model.
	Warnings() []string
	// Result returns the result so far, in which a search that has not ended counts as interrupted.
	Result() (*report.Result, error)

	// RecordWorkings asks for the workings of further nodes, and RecoverWorkings for those of a search
	// that has ended. A source that has no more to give ignores both.
	RecordWorkings()
	RecoverWorkings()
}

// An Outcome is a search as far as it has got.
type Outcome struct {
	*engine.Snapshot
	Plan session.Plan
	Run  *Run
	// Tree is nil unless the search is no longer the current one, and its tree is whole.
	Tree *treelog.Tree
	// Name tells apart the recordings that are compared. It is empty if there is only one, or none.
	Name string
	// Current says that this is the search which the other views show.
	Current bool
	// Replayed says that the current search replaces this one, as after a step back.
	Replayed bool
}

// Runs lists the searches to compare, the current one among them: those of this instance so far, or
// those of all the recordings that are open. A search keeps its place in the list.
func (s *State) Runs() []Outcome {
	current := Outcome{Snapshot: s.Now, Plan: s.Run.Plan, Run: s.Run, Name: s.Name, Current: true}
	return slices.Concat(s.Before, []Outcome{current}, s.After)
}

// Advice returns text, which tells the user how to steer the search, or "" if that cannot be done.
func (s *State) Advice(text string) string {
	if s.ReadOnly {
		return ""
	}
	return text
}
