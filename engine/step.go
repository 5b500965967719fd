package engine

import (
	"errors"
	"slices"
	"time"
)

// The reasons for which [Search.StepAt] expands nothing.
var (
	ErrNotPaused = errors.New("the search is not paused")
	ErrNotOpen   = errors.New("no open node has that path")
)

// Settle waits until a paused search stands still between nodes. It lets the model's
// preparation, any work under way and the steps asked for so far run to their end,
// however long they take. It returns false once the search is resumed or has ended.
//
// After Settle a snapshot is exact. On one thread, a search that starts paused is fixed
// by its sequence of calls to [Search.Step] and [Search.StepAt], if Settle follows each
// Step: replaying them on a new search of the same model reaches the same state.
func (s *Search) Settle() bool {
	s.mu.Lock()
	settled := s.settle()
	stopped := s.stopped != ""
	s.mu.Unlock()
	if stopped {
		<-s.done
	}
	return settled
}

// StepAt has a paused search expand the open node at the end of a path, in place of the
// one that the strategy would take next. It settles the search before and after. Unlike
// [Search.Step] it goes no further if a rule cuts the node on arrival. A node whose bound
// has reached the incumbent is no longer open.
func (s *Search) StepAt(path []Move) error {
	err := s.choose(path)
	s.Settle()
	return err
}

func (s *Search) choose(path []Move) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.settle() {
		return ErrNotPaused
	}
	for _, w := range s.workers {
		if e, found := w.takeOwn(path); found {
			w.accept(e)
			return nil
		}
	}
	for depth := range s.pool.levels {
		for i := 0; depth == len(path) && i < s.pool.levels[depth].size; i++ {
			if s.isOpenAt(*s.pool.levels[depth].at(i), depth, path) {
				s.workers[0].accept(s.pool.takeAt(depth, i))
				return nil
			}
		}
	}
	for i, e := range s.loose {
		if s.isOpenAt(e.slot, int(e.depth), path) {
			s.loose = slices.Delete(s.loose, i, i+1)
			s.workers[0].accept(e)
			return nil
		}
	}
	return ErrNotOpen
}

func (s *Search) isOpenAt(node slot, depth int, path []Move) bool {
	return depth == len(path) && node.bound < s.cutoff.Load() &&
		slices.Equal(s.paths.moves(node.link, int32(depth)), path)
}

func (w *worker) takeOwn(path []Move) (entry, bool) {
	for i, b := range w.stack {
		if int(b.depth) == len(path) && b.bound < w.search.cutoff.Load() &&
			b.move == path[b.depth-1] && slices.Equal(w.moves[:b.depth-1], path[:b.depth-1]) {
			w.stack = slices.Delete(w.stack, i, i+1)
			return w.detach(b), true
		}
	}
	for i, e := range w.hand {
		if w.search.isOpenAt(e.slot, int(e.depth), path) {
			w.hand = slices.Delete(w.hand, i, i+1)
			return e, true
		}
	}
	return entry{}, false
}

func (w *worker) accept(e entry) {
	s := w.search
	w.setStackAside()
	for i := range w.hand {
		w.hand[i].pooled = false
	}
	w.hand = append(w.hand, e)
	if !w.holding {
		w.holding = true
		s.holders++
	}
	w.chosen = true
	w.credit, w.ticket.granted = 1, 1
	s.ledger.lent++
	for _, other := range s.workers {
		other.show()
	}
	s.signalAll(signalShow)
}

func (s *Search) settle() bool {
	s.ledger.settling++
	s.syncClock()
	s.signalAll(signalShow)
	for s.settings.Paused && s.stopped == "" && !s.settled() {
		s.changed.Broadcast()
		s.mu.Unlock()
		time.Sleep(20 * time.Microsecond)
		s.mu.Lock()
	}
	s.ledger.settling--
	s.syncClock()
	return s.settings.Paused && s.stopped == ""
}

func (s *Search) settled() bool {
	for _, w := range s.workers {
		between := w.ticket.queuing || w.starving && s.pool.size+len(s.loose) == 0
		if w.alive && (!between || w.signals.Load() != 0) {
			return false
		}
	}
	return s.ledger.steps == 0 && s.ledger.stepping == 0
}
