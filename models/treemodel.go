package models

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
)

// A treeModel is one search of a [Tree].
type treeModel[S any] struct {
	*treeInstance[S]
	rules []engine.Rule
}

// A treeSolution is the path to a state that is a solution.
type treeSolution struct {
	choices []int32 // the index of a child, at each depth
	// The value that a walker saw. One that was unpacked has none.
	value int64
	seen  bool
}

// Rules implements [engine.Model].
func (m *treeModel[S]) Rules() []engine.Rule { return m.rules }

// Preset implements [Model]. A tree has no heuristic, and depth-first search finds an incumbent soonest.
func (*treeModel[S]) Preset() Preset { return Preset{Strategy: engine.Steal, Kernel: "plain"} }

// Prepare implements [engine.Model]. The root has its bound even while the rule is off.
func (m *treeModel[S]) Prepare(host *engine.Host) {
	rule := engine.NoRule
	if host.Enabled(treeBound) {
		rule = treeBound
	}
	host.RaiseBound(m.bound(m.tree.Root()), rule)
}

// NewWalker implements [engine.Model].
func (m *treeModel[S]) NewWalker(host *engine.Host) engine.Walker {
	return &treeWalker[S]{
		treeInstance: m.treeInstance, host: host,
		trail: []trailEntry[S]{{state: m.tree.Root()}}, hashes: map[string]labelHash{},
	}
}

// Describe implements [engine.Model].
func (m *treeModel[S]) Describe(move engine.Move) string { return m.labels.describe(move) }

// Evaluate implements [engine.Model]. It walks to the solution from scratch, and so catches the most
// common bugs in a tree: states that share memory, and a bound that the solution beats.
func (m *treeModel[S]) Evaluate(solution engine.Solution) (int64, error) {
	found, _ := solution.(treeSolution)
	states, err := m.replay(found.choices)
	if err != nil {
		return 0, err
	}
	value, isSolution := m.tree.Value(states[len(states)-1])
	switch {
	case found.seen && (!isSolution || value != found.value):
		const message = "%s had the value %d, and has it no longer; do states share a slice that Children changes?"
		return 0, fmt.Errorf(message, m.name(states), found.value)
	case !isSolution:
		return 0, fmt.Errorf("%s is not a solution", m.name(states))
	case value < -maxValue || value > maxValue:
		return 0, fmt.Errorf("%s has the value %d, which is not within ±10^18", m.name(states), value)
	}
	objective := m.scale.Objective(value)
	for depth, state := range states {
		if (depth == 0 || m.rules[treeBound].Enabled) && m.bound(state) > objective {
			const message = "the bound is wrong: it is %d at %s, but %s has the value %d"
			return 0, fmt.Errorf(message, m.tree.Bound(state), m.name(states[:depth+1]), m.name(states), value)
		}
	}
	return objective, nil
}

// replay returns the states from the root to the end of the choices.
func (m *treeModel[S]) replay(choices []int32) ([]S, error) {
	states := []S{m.tree.Root()}
	for depth, choice := range choices {
		children := m.tree.Children(states[depth])
		if choice < 0 || int(choice) >= len(children) {
			return states, errors.New(m.name(states) + " has fewer children than it had")
		}
		states = append(states, children[choice])
	}
	return states, nil
}

func (m *treeModel[S]) steps(states []S) []string {
	steps := make([]string, len(states)-1)
	for i, state := range states[1:] {
		steps[i] = m.tree.Label(state)
	}
	return steps
}

// name describes the last of the states, for an error message.
func (m *treeModel[S]) name(states []S) string {
	if len(states) == 1 {
		return "the root"
	}
	return "[" + strings.Join(m.steps(states), ", ") + "]"
}

// Steps implements [Stepwise].
func (m *treeModel[S]) Steps(solution engine.Solution) []string {
	states, _ := m.replay(m.Pack(solution)) // it has passed Evaluate
	return m.steps(states)
}

// state returns the solution's state, for [Result.State].
func (m *treeModel[S]) state(solution engine.Solution) any {
	states, _ := m.replay(m.Pack(solution))
	return states[len(states)-1]
}

// Schedule implements [Model].
func (*treeModel[S]) Schedule(engine.Solution) Schedule { return nil }

// Explain implements [Model].
func (m *treeModel[S]) Explain(path []engine.Move) Explanation {
	state := m.follow(path)
	explanation := Explanation{Bounds: []BoundValue{{Rule: treeBound, Value: m.bound(state)}}}
	if len(path) > 0 {
		explanation.Step = m.tree.Label(state)
	}
	return explanation
}

// Pack implements [Model].
func (*treeModel[S]) Pack(solution engine.Solution) []int32 { return solution.(treeSolution).choices }

// Unpack implements [Model].
func (*treeModel[S]) Unpack(packed []int32) engine.Solution {
	return treeSolution{choices: slices.Clone(packed)}
}
