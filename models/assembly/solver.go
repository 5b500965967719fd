package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
)

// How many subgradient steps a node gets, tuned on the Tonge and Wee-Mag lines. A child needs few,
// since it starts from its parent's prices.
const (
	rootSteps  = 40
	childSteps = 6
)

// A solver is positioned at a node, with a state for each node on the path there. Each of the tree's
// walkers and of the auxiliary searches has one.
type solver struct {
	propagator
	root  *state // as it is before any reduction
	stack []*state
	path  []engine.Move // from the root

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
		stack: []*state{newRootState(l)}, simple: newSimpleBounds(l),
	}
	s.state = s.stack[0]
	s.lagrangian, s.knapsacks = newLagrangian(&s.propagator), newKnapsacks(&s.propagator)
	s.brancher = newBrancher(&s.propagator, s.simple, s.knapsacks, from)
	return s
}

// paperRoot returns a solver that has bounded the root as the paper method does, for the rule
// root-bounds. The knapsacks round long times down, and say only yes or no to one cycle time, so by
// themselves they can be weaker than even the mean load. It tries the paper's multipliers, and then those
// from [workerWeights].
func paperRoot(host *engine.Host, l *line, cycle int64, weights []int64) *solver {
	paper, fitted := newSolver(l, paperRules(), history{}), newSolver(l, paperRules(), history{})
	for _, s := range []*solver{paper, fitted} {
		s.keepGoing = host.Continue
		s.restart(cycle)
	}
	if paper.reduceAndBound(); paper.failed || l.allEqual() || !host.Continue() {
		return paper
	}
	for worker, weight := range weights {
		fitted.multipliers[worker] = float32(weight)
	}
	if fitted.reduceAndBound(); fitted.failed || fitted.bound > paper.bound {
		return fitted
	}
	return paper
}

// restart discards all that was deduced from another cycle time. The solver must be at the root.
func (s *solver) restart(cycle int64) {
	s.cycle = cycle
	s.inherit(s.root)
}

// down goes to the child in which the worker does the task.
func (s *solver) down(task, worker int32) {
	parent := s.state
	s.path = append(s.path, encode(task, worker))
	if len(s.path) == len(s.stack) {
		s.stack = append(s.stack, newState(s.line))
	}
	s.state = s.stack[len(s.path)]
	s.inherit(parent)
	s.assign(task, worker, engine.NoRule)
}

// up goes back to the parent.
func (s *solver) up() {
	s.path = s.path[:len(s.path)-1]
	s.state = s.stack[len(s.path)]
}

func (s *solver) atRoot() bool { return len(s.path) == 0 }

// evaluate applies every rule in use, and notes the outcome for fail-first. Afterwards the
// state says whether the node has failed.
func (s *solver) evaluate() {
	s.reduceAndBound()
	if !s.atRoot() {
		task, _ := decode(s.path[len(s.path)-1])
		if s.failed {
			s.brancher.history.noteFailure(task)
		} else {
			s.brancher.history.noteSurvival(task, s.slack, s.knapsacks.slack)
		}
	}
	s.slack = max(0, s.knapsacks.slack)
}

// reduce applies the reduction rules.
func (s *solver) reduce() {
	clear(s.reduced)
	s.knapsacks.weighed = nil
	if load := slices.Max(s.loads); load > s.cycle {
		s.fail(engine.NoRule, failure{kind: overloaded, worker: int32(slices.Index(s.loads, load))})
	}
	s.propagate()
}

// reduceAndBound applies the rules from the cheapest to the most expensive, until the node fails.
func (s *solver) reduceAndBound() {
	steps := childSteps
	if s.atRoot() {
		steps = rootSteps
	}
	s.reduce()
	if !s.failed && s.uses[ruleKnapsacks] {
		excluded := s.knapsacks.bound(steps)
		if excluded {
			s.propagate()
		}
	}
	s.bound, s.boundBy = slices.Max(s.loads), engine.NoRule
	// The paper's branching reads the minimum times, even with none of its bounds.
	if !s.failed && (slices.Contains(s.uses[:paperBounds], true) || !s.uses[ruleFailFirst]) {
		s.applyPaperBounds(steps)
	}
}

// applyPaperBounds raises the node's bound by each bound in use, until it exceeds the trial cycle time.
func (s *solver) applyPaperBounds(steps int) {
	s.simple.findMinTimes(s.state)
	for rule := range paperBounds {
		if !s.uses[rule] || rule != ruleLC1 && !s.keepGoing() {
			continue
		}
		s.charge(rule)
		if bound := s.paperBound(rule, steps); bound > s.bound {
			s.bound, s.boundBy = bound, rule
		}
		if s.bound > s.cycle {
			s.fail(rule, failure{kind: boundTooHigh})
			return
		}
	}
}

// paperBound computes one of the paper's four bounds, once the minimum times are found.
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
