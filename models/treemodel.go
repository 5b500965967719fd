package models

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/picture"
)

// A treeModel is one search of a [Tree].
type treeModel[S any] struct {
	*treeInstance[S]
	switches  []engine.Rule
	branching int
	host      atomic.Pointer[engine.Host] // only to ask which rules are on; nil before the search
}

// A treeSolution is the path to a state that is a solution. That of a heuristic is the one choice
// -1-id, for the rule's id.
type treeSolution struct {
	choices []choice
	// The value that a walker saw. One that was unpacked has none, unless the scale is Rounded.
	value score
	seen  bool
	// states are the []S along the path, for a remote tree, whose process may be gone when they are needed.
	states any
}

// Rules implements [engine.Model].
func (m *treeModel[S]) Rules() []engine.Rule { return m.switches }

// Preset implements [Model]. A tree may have no heuristic, and depth-first search finds an incumbent soonest.
func (*treeModel[S]) Preset() Preset { return Preset{Strategy: engine.Steal, Kernel: "plain"} }

// Prepare implements [engine.Model]. The root has a bound even while every rule is off.
func (m *treeModel[S]) Prepare(host *engine.Host) {
	m.host.Store(host)
	bound, rule := m.rootFloor, engine.NoRule
	if bound.low != engine.Infinity {
		if own, by := m.strongest(host, m.tree.Root(), engine.Infinity); by != engine.NoRule {
			bound, rule = own, by
		}
	} else if at := slices.IndexFunc(m.bounds, host.Enabled); at >= 0 {
		rule = m.bounds[at]
	}
	host.RaiseBound(bound.low, rule)
	for id, heuristic := range m.rules {
		if rule := engine.RuleID(id); heuristic.Solution != nil && host.Enabled(rule) {
			host.Charge(rule)
			if _, found := heuristic.Solution(); found {
				host.Offer(m.Unpack([]choice{-1 - choice(id)}), rule)
			}
		}
	}
}

// strongest returns the best of the bounds that are on, and its rule, or [engine.NoRule] if none is.
// It stops at the first that reaches the cutoff.
func (in *treeInstance[S]) strongest(host *engine.Host, state S, cutoff int64) (best score, by engine.RuleID) {
	by = engine.NoRule
	for _, rule := range in.bounds {
		if !host.Enabled(rule) {
			continue
		}
		host.Charge(rule)
		if bound := in.bound(rule, state, nil); by == engine.NoRule || in.scale.below(best, bound) {
			best, by = bound, rule
		}
		if best.low >= cutoff {
			break
		}
	}
	return best, by
}

// NewWalker implements [engine.Model].
func (m *treeModel[S]) NewWalker(host *engine.Host) engine.Walker {
	w := &treeWalker[S]{
		treeModel: m, host: host, trail: []trailEntry[S]{{state: m.tree.Root()}}, hashes: map[string]labelHash{},
	}
	if m.remote != nil {
		w.brancher = m.remote.NewBrancher(host)
		w.trail[0].state = w.brancher.Root()
	}
	return w
}

// Describe implements [engine.Model]. It falls back on the child's number.
func (m *treeModel[S]) Describe(move engine.Move) string {
	label, known := m.labels.find(move)
	if !known {
		m.sampled()
		label, known = m.labels.find(move)
	}
	if _, index := m.split(choiceOf(move)); !known {
		return fmt.Sprintf("choice %d", index+1)
	}
	return label
}

// Evaluate implements [engine.Model]. It walks to the solution from scratch, and so catches the most
// common bugs in a tree: states that share memory, and a bound that the solution beats.
func (m *treeModel[S]) Evaluate(solution engine.Solution) (int64, error) {
	found, _ := solution.(treeSolution)
	states, err := m.statesOf(found)
	if err != nil {
		return 0, err
	}
	last := states[len(states)-1]
	value, isSolution := m.value(last)
	switch {
	case found.seen && (!isSolution || m.scale.below(value, found.value) || m.scale.below(found.value, value)):
		const message = "%s had the value %s, and has it no longer; do states share a slice that Children changes?"
		return 0, fmt.Errorf(message, m.pathName(states), m.scale.show(found.value))
	case !isSolution:
		return 0, fmt.Errorf("%s is not a solution", m.pathName(states))
	}
	whole, _ := m.tree.Value(last)
	exact := m.valueOf(last, whole)
	fault := m.checkValue(exact, value)
	if fault == nil {
		fault = m.checkAnswer(states, exact)
	}
	if fault != nil {
		return 0, fmt.Errorf("%s has the value %s, %w", m.pathName(states), format.Exact(exact), fault)
	}
	if len(found.choices) == 1 && found.choices[0] < 0 {
		return value.high, m.checkBounds(states, 1, value) // no path leads to a heuristic's solution
	}
	return value.high, m.checkBounds(states, len(states), value)
}

// checkValue fails for a value that the scale was not made for.
func (m *treeModel[S]) checkValue(exact *big.Rat, value score) error {
	steps := m.scale.Value(value.low)
	switch {
	case !m.scale.Rounded && max(steps, -steps) > maxValue:
		return errors.New("which is not within ±10^18")
	case m.scale.tighten(exact).Cmp(exact) != 0:
		return fmt.Errorf("which is not %s, as Denominator says", m.scale.granularity())
	}
	return nil
}

// checkAnswer puts a solution to the tree's own Check, if it has one.
func (m *treeModel[S]) checkAnswer(states []S, value *big.Rat) error {
	checker, ok := m.tree.(answerChecker)
	if !ok {
		return nil
	}
	checked, err := checker.Check(m.answer(states))
	switch {
	case err != nil:
		return fmt.Errorf("but fails its check: %w", err)
	case checked.Cmp(value) != 0:
		return fmt.Errorf("but its check gives %s", format.Exact(checked))
	}
	return nil
}

// checkBounds fails if the value of the last state beats a bound in use, at one of the first count states.
func (m *treeModel[S]) checkBounds(states []S, count int, value score) error {
	wrong := func(name string, bound score, depth int) error {
		hint := ""
		if m.scale.Rounded && bound.low != engine.Infinity {
			hint = format.RoundingHint(m.scale.exact(bound), m.scale.exact(value))
		}
		return fmt.Errorf("the %s is wrong: it is %s at %s, but %s has the value %s%s",
			name, m.scale.show(bound), m.pathName(states[:depth+1]), m.pathName(states), m.scale.show(value), hint)
	}
	if m.scale.below(value, m.rootFloor) {
		return wrong("bound", m.rootFloor, 0)
	}
	for _, rule := range m.bounds {
		name := "bound"
		if m.namedBounds && m.remote == nil {
			name += " " + m.rules[rule].Name
		}
		for depth := 0; depth < count && m.switches[rule].Enabled; depth++ {
			if bound := m.bound(rule, states[depth], nil); m.scale.below(value, bound) {
				return wrong(name, bound, depth)
			}
		}
	}
	return nil
}

// Better implements [engine.TieBreaker].
func (m *treeModel[S]) Better(a, b engine.Solution) bool {
	return m.scale.Rounded && m.scale.below(a.(treeSolution).value, b.(treeSolution).value)
}

// statesOf returns the states from the root to a solution.
func (in *treeInstance[S]) statesOf(solution treeSolution) ([]S, error) {
	if states, kept := solution.states.([]S); kept {
		return states, nil
	}
	return in.replay(solution.choices)
}

// replay returns the states from the root to the end of the choices, all of them feasible.
func (in *treeInstance[S]) replay(choices []choice) ([]S, error) {
	states := []S{in.tree.Root()}
	for depth := 0; ; depth++ {
		if reason := in.whyInfeasible(states[depth]); reason != "" {
			return states, errors.New(in.pathName(states) + " is infeasible: " + reason)
		}
		if depth == len(choices) {
			return states, nil
		}
		var children []S
		branching, index := in.split(choices[depth])
		if id := -1 - int(choices[depth]); id < 0 {
			var err error
			if children, err = in.children(branching, states[depth]); err != nil {
				return states, err
			}
		} else if len(choices) == 1 && id < len(in.rules) && in.rules[id].Solution != nil {
			if state, found := in.rules[id].Solution(); found {
				children, index = []S{state}, 0
			}
		}
		if index < 0 || index >= len(children) {
			return states, errors.New(in.pathName(states) + " has fewer children than it had")
		}
		states = append(states, children[index])
	}
}

func (in *treeInstance[S]) pathLabels(states []S) []string {
	labels := make([]string, len(states)-1)
	for i, state := range states[1:] {
		labels[i] = in.tree.Label(state)
	}
	return labels
}

// pathName describes the last of the states, for an error message.
func (in *treeInstance[S]) pathName(states []S) string {
	if len(states) == 1 {
		return "the root"
	}
	return "[" + strings.Join(in.pathLabels(states), ", ") + "]"
}

// answer describes the last of the states, which is a solution.
func (in *treeInstance[S]) answer(states []S) (answer Answer) {
	if described, ok := in.tree.(interface{ Answer(S) Answer }); ok {
		answer = described.Answer(states[len(states)-1])
	}
	if answer.Steps == nil {
		answer.Steps = in.pathLabels(states)
	}
	return answer
}

// Answer implements [Answerer].
func (m *treeModel[S]) Answer(solution engine.Solution) Answer {
	states, _ := m.statesOf(solution.(treeSolution)) // it has passed Evaluate
	return m.answer(states)
}

// Steps implements [Stepwise].
func (m *treeModel[S]) Steps(solution engine.Solution) []string { return m.Answer(solution).Steps }

// fill sets the fields of a result that only a tree has.
func (m *treeModel[S]) fill(r *Result, solution engine.Solution) {
	states, _ := m.statesOf(solution.(treeSolution))
	last, answer := states[len(states)-1], m.answer(states)
	whole, _ := m.tree.Value(last)
	r.State, r.Exact = last, m.valueOf(last, whole)
	r.Steps, r.Values, r.Picture = answer.Steps, answer.Values, answer.Picture
}

// Schedule implements [Model].
func (*treeModel[S]) Schedule(engine.Solution) Schedule { return nil }

// Explain implements [Model].
func (m *treeModel[S]) Explain(path []engine.Move) (explanation Explanation) {
	state, reached := m.follow(path)
	if !reached {
		return explanation
	}
	if len(path) > 0 {
		explanation.Step = m.tree.Label(state)
	}
	var best score
	var by string
	for _, rule := range m.bounds {
		if m.whyInfeasible(state) != "" {
			break
		}
		bound := m.bound(rule, state, nil)
		explanation.Bounds = append(explanation.Bounds, BoundValue{Rule: rule, Value: bound.low})
		if m.isOn(rule) && (by == "" || m.scale.below(best, bound)) {
			best, by = bound, m.rules[rule].Name
		}
	}
	if rule := m.branchingRule(); rule != engine.NoRule && m.rules[rule].Picture != nil {
		explanation.Picture = m.rules[rule].Picture(state, by)
	} else if drawn, ok := m.tree.(interface {
		Picture(S, string) *picture.Picture
	}); ok {
		explanation.Picture = drawn.Picture(state, by)
	}
	return explanation
}

func (m *treeModel[S]) isOn(rule engine.RuleID) bool {
	if host := m.host.Load(); host != nil {
		return host.Enabled(rule)
	}
	return m.switches[rule].Enabled
}

// Pack implements [Model].
func (*treeModel[S]) Pack(solution engine.Solution) []int32 { return solution.(treeSolution).choices }

// Unpack implements [Model].
func (m *treeModel[S]) Unpack(packed []int32) engine.Solution {
	solution := treeSolution{choices: slices.Clone(packed)}
	if !m.scale.Rounded {
		return solution
	}
	if states, err := m.replay(packed); err == nil {
		solution.value, solution.seen = m.value(states[len(states)-1])
		if m.remote != nil {
			solution.states = states
		}
	}
	return solution
}
