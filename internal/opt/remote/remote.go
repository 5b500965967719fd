// Package remote is the contract between package models and a tree whose states another process computes.
package remote

import (
	"errors"

	"github.com/fathom/fathom/engine"
)

// A Tree holds the further methods of a models.Tree whose branching is slow to reach, and can fail. Such a
// tree has one named bound and an ExactValue. Its states carry their numbers, so that only branching
// needs the other process.
type Tree[S any] interface {
	// Identity takes the place of the tree's fields in its fingerprint.
	Identity() string
	// Branch returns a state's children, for a caller outside the search. It is safe for concurrent use.
	Branch(state S) ([]S, error)
	// NewBrancher returns the brancher of host's thread. host is nil for a walk without the engine.
	NewBrancher(host *engine.Host) Brancher[S]
	// Floats returns a state's bound and value without big.Rat. Each stands for its shortest decimal
	// form, and is NaN if no float64 does.
	Floats(state S) (bound, value float64)
}

// A Brancher computes states for one thread.
type Brancher[S any] interface {
	Root() S
	// Children returns the children of Root or of a state that Children has returned, and never a nil slice
	// without an error.
	Children(state S, request Request) ([]S, error)
	// Confirm computes a solution again, independently, and fails if the two differ.
	Confirm(state S) error
}

// A Request says why children are wanted.
type Request struct {
	// Cutoff is the incumbent's value, or NaN if nothing will be pruned. It only guides the look-ahead.
	Cutoff  float64
	Working bool // someone will read the workings of their bounds
	Replay  bool // the walker is only passing through a node that was expanded before
}

// ErrStopped is a [Brancher]'s error if the search stopped while it was waiting.
var ErrStopped = errors.New("the search has stopped")

// Nondeterminism ends the message about a node whose children have changed.
const Nondeterminism = "A state must always have the same children, in the same order, with the same bounds and " +
	"values.\nLook for random numbers without a seed, a set's order, and functions that change a state or a global"
