package engine

import "time"

// A clock is a stopwatch for the time that the search has run.
type clock struct {
	banked  time.Duration
	started time.Time // zero while it stands still
}

func (c *clock) read() time.Duration {
	if c.started.IsZero() {
		return c.banked
	}
	return c.banked + time.Since(c.started)
}

// syncClock has the clock run exactly while the search does. The caller holds s.mu.
func (s *Search) syncClock() {
	switch run := !s.halted() && !s.finished; {
	case run && s.clock.started.IsZero():
		s.clock.started = time.Now()
	case !run:
		s.clock = clock{banked: s.clock.read()}
	}
}
