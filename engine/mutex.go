package engine

import (
	"sync"
	"sync/atomic"
	"time"
)

// A mutex can add up the time for which it is held. Only benchmarks ask it to: that share of a
// thread's time sets the limit to the speed-up.
type mutex struct {
	inner sync.Mutex
	timed bool
	since time.Time
	held  time.Duration
}

func (m *mutex) Lock() {
	m.inner.Lock()
	m.begin()
}

func (m *mutex) TryLock() bool {
	locked := m.inner.TryLock()
	if locked {
		m.begin()
	}
	return locked
}

func (m *mutex) begin() {
	if m.timed {
		m.since = time.Now()
	}
}

// longestSpin is about what it takes to put a thread to sleep and wake it again.
const longestSpin = 100 * time.Microsecond

// spinUntil lets go of the lock until the flag is set, or for longestSpin.
func (m *mutex) spinUntil(flag *atomic.Bool) {
	m.Unlock()
	for began := time.Now(); time.Since(began) < longestSpin; {
		if flag.Load() && m.TryLock() {
			return
		}
	}
	m.Lock()
}

func (m *mutex) Unlock() {
	if m.timed {
		m.held += time.Since(m.since)
	}
	m.inner.Unlock()
}
