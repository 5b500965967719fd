package engine

// globalBound returns the least bound of all open work, or the cutoff if that is
// lower: whatever was pruned was no better. The caller holds s.mu.
func (s *Search) globalBound() int64 {
	bound := s.proved.bound
	if s.prepared {
		_, floor := s.pool.leastLevel()
		floor = min(floor, s.looseFloor)
		for _, w := range s.workers {
			floor = min(floor, w.shown.floor)
		}
		bound = max(bound, floor)
	}
	s.bound = min(max(s.bound, bound), s.cutoff.Load())
	return s.bound
}

// checkGap stops the search if the model's bound has met the best solution, or
// the gap is small enough. Threads call it at points that do not depend on the
// clock, so one thread always stops at the same node. The caller holds Search.mu.
func (w *worker) checkGap() {
	s := w.search
	if s.proved.bound >= s.cutoff.Load() {
		s.stop(Finished)
	} else if s.config.Limits.Gap > 0 {
		w.show()
		s.stopWithinGap()
	}
}

func (s *Search) stopWithinGap() {
	if best := s.cutoff.Load(); best != Infinity && s.config.Scale.Gap(best, s.globalBound()) <= s.config.Limits.Gap {
		s.stop(GapLimit)
	}
}
