package engine

import (
	"errors"
	"fmt"
)

// A Frontier is all that a search needs to go on: its best solution, its bound and
// its open nodes. Warm starts and remembered states only save time, and are not in it.
// Nor are the counts of nodes, auxiliary ones included.
type Frontier struct {
	Best  Solution // or nil
	Bound int64
	// Dialect is the model's, for the moves in Steps.
	Dialect string
	// Steps hold the nodes' paths, which share their prefixes.
	Steps []Step
	Nodes []OpenNode
	// Partial says that the tree has other open nodes than these, whose least bound is Elsewhere. A
	// search that resumes counts that in its own bound, and fails rather than change the dialect.
	Partial   bool
	Elsewhere int64
}

// depths has that of each path.
func (f *Frontier) depths() []int32 {
	depths := make([]int32, len(f.Steps)+1)
	for i, step := range f.Steps {
		depths[i+1] = depths[step.Parent] + 1
	}
	return depths
}

func (f *Frontier) leastBound() int64 {
	floor := Infinity
	for _, node := range f.Nodes {
		floor = min(floor, node.Bound)
	}
	return floor
}

func (f *Frontier) validate() error {
	for i, step := range f.Steps {
		if int(step.Parent) > i {
			return errors.New("a path leads back into itself")
		}
	}
	for _, node := range f.Nodes {
		if int(node.Path) > len(f.Steps) {
			return errors.New("a node has no path")
		}
	}
	return nil
}

// A Step ends a path. Paths are numbered from 1 by their steps, and 0 is the root's.
type Step struct {
	Parent uint32 // an earlier path
	Move   Move
}

// An OpenNode is a path and a bound.
type OpenNode struct {
	Path  uint32
	Bound int64
}

// A Dialected is a [Model] whose moves mean what they do only because of choices
// that Prepare made. A search that resumes in another dialect keeps the solution and
// the bound, and starts again from the root.
type Dialected interface {
	// Dialect names those choices. It is called after Prepare.
	Dialect() string
}

// A waryModel is a [Dialected] that knows of a dialect in which an earlier release could prune
// the optimum.
type waryModel interface {
	// Distrusts reports whether a search in that dialect may have done so. It is called before Prepare.
	Distrusts(dialect string) bool
}

// trusted returns the part of a frontier that the model can rely on: all of it, or only its
// solution, which is checked anew. While the root is open, nothing has been pruned.
func (f *Frontier) trusted(model Model) *Frontier {
	rootIsOpen := len(f.Nodes) == 1 && f.Nodes[0].Path == 0
	if wary, ok := model.(waryModel); ok && !rootIsOpen && wary.Distrusts(f.Dialect) {
		return &Frontier{Best: f.Best, Nodes: []OpenNode{{}}}
	}
	return f
}

// Frontier returns the search as it stands, or nil if it has failed. It holds each
// thread at its next pause point until it has copied all open nodes.
func (s *Search) Frontier() *Frontier {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.bringToRest() {
		return nil
	}
	f := Frontier{Nodes: []OpenNode{{}}}
	if s.life.prepared {
		f = copyOpenNodes(s)
	} else if s.config.Resume != nil {
		f = *s.config.Resume
	}
	f.Best, f.Bound = s.incumbent.solution, s.globalBound()
	if f.Partial = s.bound.elsewhere != Infinity; f.Partial {
		f.Elsewhere = s.bound.elsewhere
	}
	return &f
}

// bringToRest returns once no thread can touch its nodes until the lock is let go. It reports false if
// the search has failed.
func (s *Search) bringToRest() bool {
	s.pause.copying++
	s.team.signalAll(signalPublish)
	s.waitUntil(func() bool { return s.life.err != nil || s.team.atRest() })
	s.pause.copying--
	s.team.wake()
	return s.life.err == nil
}

// A frontierWriter copies open nodes, numbering each path once.
type frontierWriter struct {
	Frontier
	cutoff int64
	paths  *pathStore
	// Paths that have been written, by linkID: in a list for a whole tree, and otherwise in a map.
	numbers []uint32
	few     map[linkID]uint32
}

// copyOpenNodes leaves out the nodes that the incumbent has overtaken. The threads are at rest.
func copyOpenNodes(s *Search) Frontier {
	w := frontierWriter{Frontier: Frontier{Dialect: s.life.dialect}, cutoff: s.incumbent.cutoff(), paths: &s.paths}
	if s.bound.proved >= w.cutoff {
		return w.Frontier
	}
	w.numbers = make([]uint32, s.paths.chunks.Load()*linkChunk+1)
	pools := s.balancer.viewPools()
	defer pools.close()
	for _, level := range pools.levels {
		for i := range level.size {
			w.addNode(*level.at(i))
		}
	}
	for _, e := range s.balancer.shared.unassigned {
		w.addNode(e.slot)
	}
	for _, t := range s.team.threads {
		w.addLocal(&t.local)
	}
	for _, loan := range s.ledger.loans {
		w.addFrontier(loan.nodes)
	}
	return w.Frontier
}

func (w *frontierWriter) addStep(parent uint32, move Move) uint32 {
	w.Steps = append(w.Steps, Step{parent, move})
	return uint32(len(w.Steps))
}

func (w *frontierWriter) number(id linkID) uint32 {
	if id == rootLink {
		return 0
	}
	last := w.paths.at(id)
	if w.few == nil {
		if w.numbers[id] == 0 {
			w.numbers[id] = w.addStep(w.number(last.parent), last.move)
		}
		return w.numbers[id]
	}
	if w.few[id] == 0 {
		w.few[id] = w.addStep(w.number(last.parent), last.move)
	}
	return w.few[id]
}

func (w *frontierWriter) addFrontier(f *Frontier) {
	numbers := make([]uint32, len(f.Steps)+1)
	for i, step := range f.Steps {
		numbers[i+1] = w.addStep(numbers[step.Parent], step.Move)
	}
	for _, node := range f.Nodes {
		if node.Bound < w.cutoff {
			w.Nodes = append(w.Nodes, OpenNode{numbers[node.Path], node.Bound})
		}
	}
}

func (w *frontierWriter) addNode(node slot) {
	if node.bound < w.cutoff {
		w.Nodes = append(w.Nodes, OpenNode{w.number(node.link), node.bound})
	}
}

func (w *frontierWriter) addLocal(local *localNodes) {
	for e := range local.entries() {
		w.addNode(e.slot)
	}
	ancestors := []uint32{0} // the walker's, by depth
	for depth, move := range local.moves {
		ancestors = append(ancestors, w.addStep(ancestors[depth], move))
	}
	for _, b := range local.stack {
		if b.bound < w.cutoff {
			w.Nodes = append(w.Nodes, OpenNode{w.addStep(ancestors[b.depth-1], b.move), b.bound})
		}
	}
	if local.expanding && local.node.bound < w.cutoff {
		w.Nodes = append(w.Nodes, OpenNode{ancestors[len(local.moves)], local.node.bound})
	}
}

// adopt takes a frontier's solution and bound, before any thread starts.
func (s *Search) adopt(f *Frontier) error {
	if err := f.validate(); err != nil {
		return err
	}
	if f.Partial {
		s.bound.elsewhere = f.Elsewhere
	}
	s.bound.raise(f.Bound, NoRule)
	if err := s.beginFrom(f.Best, "checkpoint"); err != nil {
		return fmt.Errorf("its solution is invalid: %w", err)
	}
	return nil
}

// openFirstNodes opens the root, or the nodes of the frontier to resume from, for the
// thread that has prepared the model.
func (s *Search) openFirstNodes(t *thread) {
	f := s.config.Resume
	s.config.Resume = nil // it is large
	if model, ok := s.model.(Dialected); ok {
		s.life.dialect = model.Dialect()
	}
	// A preparation that was cut short has no dialect to speak of, and walks no move.
	if f != nil && t.interrupted {
		s.life.dialect = f.Dialect
	}
	foreign := f != nil && f.Dialect != s.life.dialect
	switch {
	case s.config.Borrows, foreign && f.Partial && len(f.Nodes) == 0:
		f = &Frontier{}
	case foreign && f.Partial && s.bound.proved < s.incumbent.cutoff():
		s.life.err = dialectError(f.Dialect, s.life.dialect)
		s.stop(Failed)
		return
	case f == nil || foreign:
		f = &Frontier{Nodes: []OpenNode{{}}}
	}
	s.open(f, &t.local.linker)
	t.counts.made += int64(len(f.Nodes))
	s.life.prepared = true
}

// open adds a frontier's nodes to the shared ones.
func (s *Search) open(f *Frontier, k *linker) {
	links, depths := make([]linkID, len(f.Steps)+1), f.depths()
	for i, step := range f.Steps {
		links[i+1] = k.extend(links[step.Parent], step.Move)
	}
	for _, node := range f.Nodes {
		e := entry{slot: slot{bound: node.Bound, link: links[node.Path], rule: NoRule}, depth: depths[node.Path]}
		s.paths.share(e.link, 1)
		if e.bound <= s.bound.proved {
			e.bound, e.rule = s.bound.proved, s.bound.rule
		}
		s.balancer.open(e)
	}
	for _, link := range links {
		k.release(link)
	}
}
