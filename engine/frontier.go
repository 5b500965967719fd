package engine

import (
	"errors"
	"fmt"
)

// A Frontier is all that a search needs to resume: its best solution, its bound and its open nodes.
// Warm starts and stored dominance states only save time, and are not included. Nor are the node
// counts, auxiliary ones included.
type Frontier struct {
	Best  Solution // or nil
	Bound int64
	// Dialect names the model's encoding of the moves in Steps. See [Dialected].
	Dialect string
	// Steps hold the nodes' paths, which share their prefixes.
	Steps []Step
	Nodes []OpenNode
	// Partial says that the tree has more open nodes than these, and Elsewhere is their minimum
	// bound. A search that resumes includes Elsewhere in its own bound, and fails rather than change
	// the encoding.
	Partial   bool
	Elsewhere int64
	// ModelState is the model's progress outside the tree. The nodes cover the search without it.
	ModelState ModelState
	// Source names the file that it was read from, if any, for error messages.
	Source string
}

// depths returns the depth of each path.
func (f *Frontier) depths() []int32 {
	depths := make([]int32, len(f.Steps)+1)
	for i, step := range f.Steps {
		depths[i+1] = depths[step.Parent] + 1
	}
	return depths
}

func (f *Frontier) minBound() int64 {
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

// A Step is the last move of a path. Paths are numbered from 1 by their steps, and 0 is the root's.
type Step struct {
	Parent uint32 // an earlier path
	Move   Move
}

// An OpenNode is a path and a bound.
type OpenNode struct {
	Path  uint32
	Bound int64
}

// A Dialected is a [Model] whose encoding of moves (its dialect) depends on choices that Prepare
// made. A search that resumes with another encoding keeps the solution and the bound, and starts
// again from the root.
type Dialected interface {
	// Dialect names the encoding. It is called after Prepare.
	Dialect() string
}

// RequiredDialect returns the encoding of the resumed nodes if they are only part of a tree, and otherwise
// "". Such a search cannot start again from the root, so a [Dialected] model should choose that encoding
// even if it would now prefer another. Call it in [Model.Prepare].
func (h *Host) RequiredDialect() string {
	if f := h.thread.search.config.Resume; f != nil && f.Partial {
		return f.Dialect
	}
	return ""
}

// A checkpointValidator is a [Dialected] that knows of an encoding under which an earlier release
// could prune the optimum.
type checkpointValidator interface {
	// Rejects reports whether a search with that encoding may have pruned the optimum. It is called
	// before Prepare.
	Rejects(encoding string) bool
}

// trusted returns the part of a frontier that the model can rely on: all of it, or only its solution,
// which is checked again. While the root is open, nothing has been pruned.
func (f *Frontier) trusted(model Model) *Frontier {
	rootIsOpen := len(f.Nodes) == 1 && f.Nodes[0].Path == 0
	if validator, ok := model.(checkpointValidator); ok && !rootIsOpen && validator.Rejects(f.Dialect) {
		return &Frontier{Best: f.Best, Nodes: []OpenNode{{}}}
	}
	return f
}

// Frontier returns the current state of the search, or nil if it has failed. It stops each thread at
// its next pause point until it has copied all open nodes.
func (s *Search) Frontier() *Frontier {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.quiesce() {
		return nil
	}
	f := Frontier{Nodes: []OpenNode{{}}}
	if s.life.prepared {
		f = copyOpenNodes(s)
	} else if s.config.Resume != nil {
		f = *s.config.Resume
	}
	f.Best, f.Bound, f.ModelState = s.incumbent.solution, s.globalBound(), s.modelState
	if f.Partial = s.bound.elsewhere != Infinity; f.Partial {
		f.Elsewhere = s.bound.elsewhere
	}
	return &f
}

// quiesce returns once no thread can touch its nodes until the lock is released. It returns false if
// the search has failed.
func (s *Search) quiesce() bool {
	s.pause.copying++
	s.team.signalAll(signalPublish)
	s.waitUntil(func() bool { return s.life.err != nil || s.team.quiescent() })
	s.pause.copying--
	s.team.wake()
	return s.life.err == nil
}

// A frontierWriter copies open nodes, numbering each path once.
type frontierWriter struct {
	Frontier
	cutoff int64
	paths  *pathStore
	// The numbers of the paths written so far, by linkID: a slice for a whole tree, otherwise a map.
	numbers       []uint32
	sparseNumbers map[linkID]uint32
}

// copyOpenNodes copies the open nodes whose bound is below the cutoff. The threads must be quiescent.
func copyOpenNodes(s *Search) Frontier {
	w := frontierWriter{Frontier: Frontier{Dialect: s.life.encoding}, cutoff: s.incumbent.cutoff(), paths: &s.paths}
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
	for _, loan := range s.lending.loans {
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
	if w.sparseNumbers == nil {
		if w.numbers[id] == 0 {
			w.numbers[id] = w.addStep(w.number(last.parent), last.move)
		}
		return w.numbers[id]
	}
	if w.sparseNumbers[id] == 0 {
		w.sparseNumbers[id] = w.addStep(w.number(last.parent), last.move)
	}
	return w.sparseNumbers[id]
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

// restore loads a frontier's solution and bound, before any thread starts.
func (s *Search) restore(f *Frontier) error {
	if err := f.validate(); err != nil {
		return err
	}
	if f.Partial {
		s.bound.elsewhere = f.Elsewhere
	}
	s.bound.raise(f.Bound, NoRule)
	s.modelState = f.ModelState
	if err := s.offerInitial(f.Best, "checkpoint"); err != nil {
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
		s.life.encoding = model.Dialect()
	}
	// An interrupted preparation has no meaningful encoding, and replays no move.
	if f != nil && t.interrupted {
		s.life.encoding = f.Dialect
	}
	foreign := f != nil && f.Dialect != s.life.encoding
	switch {
	case s.config.Borrows, foreign && f.Partial && len(f.Nodes) == 0:
		f = &Frontier{}
	case foreign && f.Partial && s.bound.proved < s.incumbent.cutoff():
		s.life.err = encodingError(f.Dialect, s.life.encoding)
		s.stop(Failed)
		return
	case f == nil || foreign:
		f = &Frontier{Nodes: []OpenNode{{}}}
	}
	s.open(f, &t.local.linker)
	t.counts.generated += int64(len(f.Nodes))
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
