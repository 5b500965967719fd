package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
)

// How many subgradient steps a node gets, fitted to the Tonge and Wee-Mag lines. A child
// needs few, since it starts from its parent's prices.
const (
	rootSteps  = 40
	childSteps = 6
)

// A solver stands at a node, with a state for each node on the way there. The
// tree's walkers and the short searches beside it each have one.
type solver struct {
	propagator
	root     *state // as it is before any reduction
	stack    []*state
	branched []int32 // the task that was assigned on the way to each depth; none to the root
	depth    int

	simple     *simpleBounds
	lagrangian *lagrangian
	knapsacks  *knapsacks
	brancher   *brancher

	// bound is that of the node last evaluated: its largest load, or one of the paper's bounds.
	bound   int64
	boundBy engine.RuleID
}

func newSolver(l *line, uses *ruleSet, from history) *solver {
	s := &solver{
		propagator: newPropagator(l, uses), root: newRootState(l),
		stack: []*state{newRootState(l)}, branched: []int32{-1}, simple: newSimpleBounds(l),
	}
	s.state = s.stack[0]
	s.lagrangian, s.knapsacks = newLagrangian(&s.propagator), newKnapsacks(&s.propagator)
	s.brancher = newBrancher(&s.propagator, s.simple, s.knapsacks, from)
	return s
}

// paperRoot returns a solver that has bounded the root as the paper method does, for the
// rule root-bounds. The knapsacks round long times down, and say only yes or no to one cycle
// time, so by themselves they can stay under even the mean load.
func paperRoot(l *line, cycle int64) *solver {
	s := newSolver(l, paperRules(), history{})
	s.restart(cycle)
	s.reduceAndBound()
	return s
}

// restart forgets all that was drawn from another cycle time. The solver must be at the root.
func (s *solver) restart(cycle int64) {
	s.cycle = cycle
	s.inherit(s.root)
}

// down goes to the child in which the worker does the task.
func (s *solver) down(task, worker int32) {
	s.depth++
	if s.depth == len(s.stack) {
		s.stack, s.branched = append(s.stack, newState(s.line)), append(s.branched, 0)
	}
	s.state, s.branched[s.depth] = s.stack[s.depth], task
	s.inherit(s.stack[s.depth-1])
	s.assign(task, worker, engine.NoRule)
}

// up goes back to the parent.
func (s *solver) up() {
	s.depth--
	s.state = s.stack[s.depth]
}

// evaluate applies every rule in use, and notes the outcome for fail-first. Afterwards the
// state says whether the node has failed.
func (s *solver) evaluate() {
	s.reduceAndBound()
	if task := s.branched[s.depth]; s.depth > 0 {
		if s.failed {
			s.brancher.history.noteFailure(task)
		} else {
			s.brancher.history.noteSurvival(task, s.slack, s.knapsacks.slack)
		}
	}
	s.slack = max(0, s.knapsacks.slack)
}

// reduceAndBound applies the rules from the cheapest to the dearest, until the node fails.
func (s *solver) reduceAndBound() {
	steps := childSteps
	if s.depth == 0 {
		steps = rootSteps
	}
	clear(s.reduced)
	s.bound, s.boundBy = slices.Max(s.loads), engine.NoRule
	if s.bound > s.cycle {
		s.fail(engine.NoRule)
	}
	s.propagate()
	if !s.failed && s.uses[ruleKnapsacks] {
		excluded := s.knapsacks.bound(steps)
		if excluded {
			s.propagate()
		}
	}
	// The paper's branching reads the least times, even with none of its bounds.
	if !s.failed && (slices.Contains(s.uses[:paperBounds], true) || !s.uses[ruleFailFirst]) {
		s.applyPaperBounds(steps)
	}
}

// applyPaperBounds raises the node's bound by each in use, until it passes the trial cycle time.
func (s *solver) applyPaperBounds(steps int) {
	s.simple.findLeastTimes(s.state)
	for rule := range paperBounds {
		if !s.uses[rule] {
			continue
		}
		s.charge(rule)
		if bound := s.paperBound(rule, steps); bound > s.bound {
			s.bound, s.boundBy = bound, rule
		}
		if s.bound > s.cycle {
			s.fail(rule)
			return
		}
	}
}

// paperBound works out one of the paper's four, once the least times are found.
func (s *solver) paperBound(rule engine.RuleID, steps int) int64 {
	switch rule {
	case ruleLC1:
		return s.simple.lc1()
	case ruleLC2:
		return s.simple.lc2()
	case ruleLC3:
		return s.simple.lc3()
	default:
		return s.lagrangian.bound(steps)
	}
}
