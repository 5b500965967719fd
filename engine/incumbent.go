package engine

import (
	"sync/atomic"
	"time"
)

// cacheLinePadding prevents false sharing between fields that one thread writes and others read.
type cacheLinePadding [128]byte

// The incumbent is the best solution so far. Its objective only decreases, so a thread that reads it
// without the lock at worst prunes a little less than it could.
type incumbent struct {
	_         cacheLinePadding
	objective atomic.Int64 // Infinity while there is no solution; read at every node
	_         cacheLinePadding

	// Guarded by Search.mu, as are writes to objective.
	solution Solution
	foundAt  time.Duration
	foundBy  string

	ties    TieBreaker            // or nil
	observe func(Solution, Event) // or nil
}

// cutoff returns the bound at or above which a node is pruned.
func (c *incumbent) cutoff() int64 { return c.objective.Load() }

// offer keeps a solution that has been evaluated, if it is strictly better.
func (c *incumbent) offer(solution Solution, objective int64, foundBy string, log *eventLog) (kept bool) {
	if objective > c.cutoff() ||
		objective == c.cutoff() && (c.ties == nil || c.solution == nil || !c.ties.Better(solution, c.solution)) {
		return false
	}
	c.objective.Store(objective)
	log.add(Event{Kind: NewBest, Value: objective, Text: foundBy})
	event := log.list[len(log.list)-1]
	c.solution, c.foundAt, c.foundBy = solution, event.At, foundBy
	if c.observe != nil {
		c.observe(solution, event)
	}
	return true
}

// A lowerBound holds the bounds proved for the whole problem.
type lowerBound struct {
	proved int64  // by the model, independently of the tree
	rule   RuleID // that proved it
	global int64  // the maximum of proved and the tree's bound
	// elsewhere is the minimum bound of the open nodes that this search does not hold, or Infinity.
	elsewhere int64
}

// raise takes a bound from the model, and reports whether it is the best so far.
func (b *lowerBound) raise(bound int64, rule RuleID) bool {
	if bound <= b.proved {
		return false
	}
	b.proved, b.rule = bound, rule
	return true
}

// update takes the minimum bound of the open nodes, and returns the global bound.
func (b *lowerBound) update(floor, cutoff int64) int64 {
	b.global = min(max(b.global, b.proved, floor), cutoff)
	return b.global
}
