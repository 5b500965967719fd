// Package dfs is a depth-first search that a model runs outside the engine's tree. Its stack is
// explicit, so it can stop at any node, continue later on any thread, and be saved in a checkpoint.
package dfs

import "github.com/fathom/fathom/engine"

// A Walker is a position in a tree, in which the search looks for any solution that meets a target.
type Walker interface {
	// Down follows a move from the current node, and Up undoes the last move.
	Down(move engine.Move)
	Up()
	// Visit tests the current node, and names the rule if one prunes it. It is called once for each
	// node, so it may store the node in a dominance table.
	Visit() (Verdict, engine.RuleID)
	// Branch appends the children of the node that was last visited, the most promising one last. It
	// counts those that it prunes.
	Branch(open []Child, counter *engine.SubsearchCounter) []Child
	// Allows reports whether a move that was read from a checkpoint can follow the current node.
	Allows(move engine.Move) bool
}

// A Verdict is the result of visiting a node.
type Verdict int

// The verdicts.
const (
	Survives Verdict = iota
	Solution
	PrunedByBound
	Dominated
	Unfinished // the run ends, out of budget, and the next one visits the node again
)

// A Child is an open node, as a move from its parent.
type Child struct {
	Move  engine.Move `json:"move"`
	Bound int64       `json:"bound"` // only for display
}

// An Outcome says why a run of a search ended.
type Outcome int

// The outcomes. Only after the last two can the search continue.
const (
	Exhausted   Outcome = iota // no solution meets the target
	Found                      // the walker is at a solution
	OutOfBudget                // it has visited the nodes that it was given
	Interrupted                // by the engine
)

// A Search walks a tree depth first.
type Search struct {
	walker Walker
	path   []engine.Move
	levels []level // for each ancestor of the current node
	open   []Child // of all levels, the next one last
	visits int64
	// survived is set if the current node was visited, but an interruption came before its expansion.
	// On a second visit it could be dominated by itself.
	survived bool
}

// A level is an expanded node on the path.
type level struct {
	firstOpen int   // the index in Search.open of its first open child
	tried     int   // how many of its children have been entered
	visits    int64 // of the search, when the node was expanded
}

// New returns a search from the walker's current node.
func New(walker Walker) *Search { return &Search{walker: walker} }

// Rewind returns the walker to the root, and makes the next run start from scratch.
func (s *Search) Rewind() {
	for range s.path {
		s.walker.Up()
	}
	*s = Search{walker: s.walker, path: s.path[:0], levels: s.levels[:0], open: s.open[:0]}
}

// Run continues the search for at most budget visits, and returns how many it made.
func (s *Search) Run(counter *engine.SubsearchCounter, budget int64) (outcome Outcome, spent int64) {
	for ; s.survived || spent < budget; s.survived = false {
		if !s.survived {
			spent++
			if verdict := s.visit(counter); verdict == Solution {
				return Found, spent
			} else if verdict == Unfinished {
				return OutOfBudget, spent
			}
		}
		if s.survived {
			if !counter.Expand(len(s.path)) {
				return Interrupted, spent
			}
			s.levels = append(s.levels, level{firstOpen: len(s.open), visits: s.visits})
			s.open = s.walker.Branch(s.open, counter)
		}
		if !s.advance() {
			return Exhausted, spent
		}
	}
	return OutOfBudget, spent
}

func (s *Search) visit(counter *engine.SubsearchCounter) Verdict {
	s.visits++
	verdict, rule := s.walker.Visit()
	switch verdict {
	case PrunedByBound:
		counter.PruneByBound(len(s.path), rule, 1)
	case Dominated:
		counter.PruneDominated(len(s.path), rule, 1)
	case Unfinished:
		s.visits--
	default:
		s.survived = verdict == Survives
	}
	return verdict
}

// advance moves to the next open node, and reports whether there is one.
func (s *Search) advance() bool {
	for depth := len(s.levels) - 1; depth >= 0; depth-- {
		if len(s.path) > depth {
			s.walker.Up()
			s.path = s.path[:depth]
		}
		if last := len(s.open) - 1; last >= s.levels[depth].firstOpen {
			move := s.open[last].Move
			s.open, s.path = s.open[:last], append(s.path, move)
			s.levels[depth].tried++
			s.walker.Down(move)
			return true
		}
		s.levels = s.levels[:depth]
	}
	return false
}

// openAt returns the open children of the ancestor at the given depth.
func (s *Search) openAt(depth int) []Child {
	if depth+1 == len(s.levels) {
		return s.open[s.levels[depth].firstOpen:]
	}
	return s.open[s.levels[depth].firstOpen:s.levels[depth+1].firstOpen]
}
