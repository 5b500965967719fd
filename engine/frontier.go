package engine

import (
	"errors"
	"fmt"
	"time"
)

// A Frontier is all that a search needs to go on: its best solution, its bound and
// its open nodes. Warm starts and remembered states only save time, and are not in it.
type Frontier struct {
	Best  Solution // or nil
	Bound int64
	// Dialect is the model's, for the moves in Steps.
	Dialect string
	// Steps hold the nodes' paths, which share their prefixes.
	Steps []Step
	Nodes []OpenNode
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

// Frontier returns the search as it stands, or nil if it has failed. It holds each
// thread at its next pause point until it has copied all open nodes.
func (s *Search) Frontier() *Frontier {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.freezing++
	for s.signalAll(signalShow); s.err == nil && !s.atRest(); {
		s.mu.Unlock()
		time.Sleep(200 * time.Microsecond)
		s.mu.Lock()
	}
	s.freezing--
	s.changed.Broadcast()
	if s.err != nil {
		return nil
	}
	f := Frontier{Nodes: []OpenNode{{}}}
	if s.prepared {
		f = s.copyOpenNodes()
	} else if s.config.Resume != nil {
		f = *s.config.Resume
	}
	f.Best, f.Bound = s.best.solution, s.globalBound()
	return &f
}

// atRest reports whether no thread can touch its nodes while the caller holds s.mu.
func (s *Search) atRest() bool {
	for _, w := range s.workers {
		if w.alive && !w.resting {
			return false
		}
	}
	return true
}

// rest waits for any change. The caller holds Search.mu.
func (w *worker) rest() {
	w.resting = true
	w.search.changed.Wait()
	w.resting = false
}

func (s *Search) copyOpenNodes() Frontier {
	f, cutoff := Frontier{Dialect: s.dialect}, s.cutoff.Load()
	step := func(parent uint32, move Move) uint32 {
		f.Steps = append(f.Steps, Step{parent, move})
		return uint32(len(f.Steps))
	}
	numbers := make([]uint32, s.paths.chunks.Load()*linkChunk+1)
	var number func(id linkID) uint32
	number = func(id linkID) uint32 {
		if id != rootLink && numbers[id] == 0 {
			numbers[id] = step(number(s.paths.at(id).parent), s.paths.at(id).move)
		}
		return numbers[id]
	}
	keep := func(bound int64, path func() uint32) {
		if bound < cutoff && s.proved.bound < cutoff {
			f.Nodes = append(f.Nodes, OpenNode{path(), bound})
		}
	}
	keepEntries := func(entries []entry) {
		for _, e := range entries {
			keep(e.bound, func() uint32 { return number(e.link) })
		}
	}
	for depth := range s.pool.levels {
		for level, i := &s.pool.levels[depth], 0; i < level.size; i++ {
			keep(level.at(i).bound, func() uint32 { return number(level.at(i).link) })
		}
	}
	keepEntries(s.loose)
	for _, w := range s.workers {
		keepEntries(w.hand)
		keepEntries(w.outbox)
		trail := []uint32{0}
		for depth, move := range w.moves {
			trail = append(trail, step(trail[depth], move))
		}
		for _, b := range w.stack {
			keep(b.bound, func() uint32 { return step(trail[b.depth-1], b.move) })
		}
		if w.expanding {
			keep(w.node.bound, func() uint32 { return trail[len(w.moves)] })
		}
	}
	return f
}

// adopt takes a frontier's solution and bound, before any thread starts.
func (s *Search) adopt(f *Frontier) error {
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
	if s.proved.bound = f.Bound; f.Best == nil {
		return nil
	}
	if err := s.beginFrom(f.Best, "checkpoint"); err != nil {
		return fmt.Errorf("its solution is invalid: %w", err)
	}
	return nil
}

func (s *Search) beginFrom(solution Solution, foundBy string) error {
	objective, err := s.model.Evaluate(solution)
	if err != nil || objective >= s.cutoff.Load() {
		return err
	}
	s.best = incumbent{solution: solution, foundBy: foundBy}
	s.cutoff.Store(objective)
	s.record(Event{Kind: NewBest, Value: objective, Text: s.best.foundBy})
	return nil
}

// openFirstNodes opens the root, or the nodes of the frontier to resume from. The
// caller holds Search.mu.
func (w *worker) openFirstNodes() {
	s, f := w.search, w.search.config.Resume
	if model, ok := s.model.(Dialected); ok {
		s.dialect = model.Dialect()
	}
	// A preparation that was cut short has no dialect to speak of, and walks no move.
	if f != nil && w.interrupted {
		s.dialect = f.Dialect
	}
	if f == nil || f.Dialect != s.dialect {
		f = &Frontier{Nodes: []OpenNode{{}}}
	}
	links, depths := make([]linkID, len(f.Steps)+1), make([]int32, len(f.Steps)+1)
	for i, step := range f.Steps {
		links[i+1], depths[i+1] = w.extend(links[step.Parent], step.Move), depths[step.Parent]+1
	}
	for _, node := range f.Nodes {
		e := entry{slot: slot{bound: node.Bound, link: links[node.Path], rule: NoRule}, depth: depths[node.Path]}
		if e.link != rootLink {
			s.paths.at(e.link).refs.Add(1)
		}
		if e.bound <= s.proved.bound {
			e.bound, e.rule = s.proved.bound, s.proved.rule
		}
		if w.counts.made++; e.depth > 0 && e.depth <= s.policy.depth && s.pool.room(s.policy.capacity) > 0 {
			s.pool.push(e)
		} else {
			s.loose, s.looseFloor = append(s.loose, e), min(s.looseFloor, e.bound)
		}
	}
	for _, link := range links {
		w.release(link)
	}
	s.config.Resume = nil
}
