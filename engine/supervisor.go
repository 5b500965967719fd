package engine

import "time"

// The supervisor looks in often at first, so that a short search has a history too.
const (
	shortestTick = 4 * time.Millisecond
	longestTick  = 40 * time.Millisecond
)

// supervise does all that goes by the clock, and closes the search.
func (s *Search) supervise() {
	s.tickUntilStopped()
	s.goroutines.Wait()
	s.takeLastSample()
	s.conclude()
	close(s.done)
}

func (s *Search) tickUntilStopped() {
	defer s.failOnPanic("the supervisor")
	timer := time.NewTimer(0)
	defer timer.Stop()
	for running := true; running; {
		select {
		case <-timer.C:
			timer.Reset(s.tick())
		case <-s.stopping:
			running = false
		}
	}
}

// tick returns how long to wait for the next.
func (s *Search) tick() time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.testHook("tick")
	if s.stopped != "" {
		return longestTick
	}
	now := s.clock.read()
	next := min(max(now/50, shortestTick), longestTick)
	if limit := s.config.Limits.Time; limit > 0 {
		if now >= limit {
			s.stop(TimeLimit)
			return longestTick
		}
		next = min(next, limit-now)
	}
	s.endLongStep()
	if s.halted() {
		return longestTick
	}
	if s.settings.Threads > 1 && s.config.Limits.Gap > 0 {
		s.stopWithinGap()
	}
	s.sample(now)
	for _, w := range s.workers {
		if w.shown.activity != Waiting {
			w.raise(signalShow)
		}
	}
	if s.stopped == "" {
		s.tune(now)
	}
	return next
}

func (s *Search) takeLastSample() {
	defer s.failOnPanic("the supervisor")
	s.mu.Lock()
	defer s.mu.Unlock()
	s.testHook("end")
	if s.err == nil && s.globalBound() == s.cutoff.Load() {
		s.stopped = Finished // whatever cut it short came too late to matter
	}
	s.journal.history = append(s.journal.history, s.newSample(s.clock.read()))
}

func (s *Search) conclude() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.finished = true
	s.syncClock()
	if s.err != nil {
		s.stopped = Failed
	}
	s.record(Event{Kind: Ended, Text: string(s.stopped)})
}
