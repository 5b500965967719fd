package models

import (
	"errors"
	"fmt"
	"math"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/remote"
	"github.com/fathom/fathom/internal/opt/unpruned"
)

// children returns a state's children, outside the search. Only a [remote.Tree] can fail.
func (in *treeInstance[S]) children(branching int, state S) ([]S, error) {
	if in.remote != nil {
		return in.remote.Branch(state)
	}
	return in.branchings[branching](state), nil
}

// fetchChildren fills in the current node's children from the other process, and reports whether it could.
func (w *treeWalker[S]) fetchChildren(request remote.Request) bool {
	request.Cutoff = math.NaN()
	if cutoff := w.host.Cutoff(); cutoff != engine.Infinity && w.host.Enabled(w.bounds[0]) {
		request.Cutoff = float64(w.scale.Value(cutoff)) / float64(w.scale.steps)
	}
	here := w.here()
	children, err := w.brancher.Children(here.state, request)
	here.children, here.replayed = children, request.Replay
	return w.survives(err)
}

// survives reports whether err is nil. Otherwise the search ends, and the current node stays open.
func (w *treeWalker[S]) survives(err error) bool {
	if err == nil {
		return true
	}
	if w.lost = true; !errors.Is(err, remote.ErrStopped) {
		w.host.Fail(err)
	}
	return false
}

// reachRemote readies the child that a move leads to, and reports whether the walker can go there.
func (w *treeWalker[S]) reachRemote(move engine.Move, index int) bool {
	here := w.here()
	if w.lost || here.children == nil && !w.fetchChildren(remote.Request{Replay: true}) {
		return false
	}
	if !here.replayed || index < len(here.children) && w.move(index, here.children[index]) == move {
		return true
	}
	const message = "the children of %s differ between two calls.\n%s"
	return w.survives(fmt.Errorf(message, w.pathName(w.states()), remote.Nondeterminism))
}

// Unpruned implements [unpruned.Tree]. Its nodes have every bound, whether or not it is switched on.
func (m *treeModel[S]) Unpruned() unpruned.Node {
	if m.remote != nil {
		brancher := m.remote.NewBrancher(nil)
		return m.unpruned(brancher.Root(), func(state S) ([]S, error) {
			return brancher.Children(state, remote.Request{Cutoff: math.NaN()})
		})
	}
	return m.unpruned(m.tree.Root(), func(state S) ([]S, error) {
		if m.giveUp != nil {
			if err := m.giveUp(state); err != nil {
				return nil, err
			}
		}
		return m.branchings[m.branching](state), nil
	})
}

func (m *treeModel[S]) unpruned(state S, branch func(S) ([]S, error)) unpruned.Node {
	if m.whyInfeasible(state) != "" {
		return unpruned.Node{Expand: func() (none unpruned.Expansion, _ error) { return none, nil }}
	}
	node := unpruned.Node{Bounds: make([]unpruned.Bound, len(m.bounds))}
	for i, rule := range m.bounds {
		node.Bounds[i].Rule = m.rules[rule].Name
		if bound := m.bound(rule, state, nil); bound.low != engine.Infinity {
			node.Bounds[i].Value = m.scale.exact(bound)
		}
	}
	node.Expand = func() (e unpruned.Expansion, err error) {
		if value, solution := m.value(state); solution {
			e.Value = m.scale.exact(value)
		}
		children, err := branch(state)
		e.Children = make([]unpruned.Node, len(children))
		for i, child := range children {
			e.Children[i] = m.unpruned(child, branch)
			e.Children[i].Label = m.tree.Label(child)
		}
		return e, err
	}
	return node
}
