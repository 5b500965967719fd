package engine

import "slices"

// An Explorer expands any node of a model's tree with no incumbent, so that no bound prunes.
type Explorer struct {
	host   *Host
	walker Walker
	path   []Move
	found  int64 // the best objective offered during the current expansion
}

// Explore prepares a model, and calls visit with an explorer and the root's bound. It is for checking a
// model's bounds against its whole tree. Heuristics and subsearches should be switched off.
func Explore(model Model, visit func(e *Explorer, bound int64, rule RuleID)) error {
	_, err := Solve(&explored{Model: model, visit: visit}, Config{Settings: Settings{Threads: 1, Strategy: Donate}})
	return err
}

// explored is a search that does all its work while it prepares, and accepts no solution.
type explored struct {
	Model
	visit    func(*Explorer, int64, RuleID)
	explorer Explorer
}

func (m *explored) Prepare(host *Host) {
	m.Model.Prepare(host)
	s := host.thread.search
	m.explorer = Explorer{host: host, walker: m.NewWalker(host)}
	host.thread.lock()
	bound, rule := s.bound.proved, s.bound.rule
	host.thread.unlock()
	m.visit(&m.explorer, bound, rule)
	s.Stop()
}

func (m *explored) Evaluate(solution Solution) (int64, error) {
	objective, err := m.Model.Evaluate(solution)
	m.explorer.found = min(m.explorer.found, objective)
	return Infinity, err
}

// Expand expands the node at the end of a path, which has the given bound. It reports false if the
// model has failed.
func (e *Explorer) Expand(path []Move, bound int64) (Expansion, bool) {
	shared := 0
	for shared < min(len(path), len(e.path)) && path[shared] == e.path[shared] {
		shared++
	}
	for range e.path[shared:] {
		e.walker.Up()
	}
	for _, move := range path[shared:] {
		e.walker.Down(move)
	}
	t := e.host.thread
	n := &Node{thread: t, pruned: slices.Clone(t.counts.pruned), cutoff: Infinity, bound: bound, rule: NoRule}
	e.path, e.found = append(e.path[:0], path...), Infinity
	e.walker.Expand(n)
	expansion := Expansion{
		Path: path, Bound: n.bound, Rule: n.rule, Dropped: n.dropped, Cutoff: Infinity, Found: e.found,
	}
	for _, child := range n.children {
		expansion.Children = append(expansion.Children, Child{Move: child.move, Bound: child.bound, Rule: child.rule})
	}
	return expansion, !t.interrupted
}
