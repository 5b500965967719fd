// Package wavefront spreads the ordered tasks of a dynamic program over a
// search's threads. Tasks begin in order, and each builds on a prefix of the others.
package wavefront

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/fathom/fathom/engine"
)

// Threads that wait on one another must all be running, so a sweep takes no more
// of them than there are cores.
var cores = max(2, runtime.NumCPU())

// spinsBeforeSleep comes to a few milliseconds. A longer wait means that the thread
// waited for is paused or has lost its core. It must be well above the time to wake
// from a sleep, or each sleeper would send the next to sleep.
const spinsBeforeSleep = 5_000_000

type counter struct {
	atomic.Int32
	_ [60]byte
}

// A Sweep is the state of one run, and may be used for one run after another.
type Sweep struct {
	next     counter
	finished counter // every task below this is done
	done     []counter
}

// Run calls work for each task below count, on up to width threads. Before a
// task it waits until the first needs(task) tasks are done, and it tells work
// how many of the first are done by then. It reports false if the search stops.
func (s *Sweep) Run(
	host *engine.Host, count, width int, needs func(task int) int, work func(task, finished int),
) bool {
	width = min(width, host.Threads(), cores)
	if width < 2 {
		for task := 0; task < count && host.Continue(); task++ {
			work(task, task)
		}
		return host.Continue()
	}
	if len(s.done) <= count {
		s.done = make([]counter, count+1)
	}
	clear(s.done[:count+1])
	s.next.Store(0)
	s.finished.Store(0)
	return host.Parallel(width, func(host *engine.Host, _ int) {
		for host.Continue() {
			task := int(s.next.Add(1) - 1)
			if task >= count || !s.await(host, needs(task)) {
				return
			}
			work(task, int(s.finished.Load()))
			s.finish(task)
		}
	})
}

func (s *Sweep) await(host *engine.Host, tasks int) bool {
	for spins := 0; int(s.finished.Load()) < tasks; spins++ {
		if spins > spinsBeforeSleep {
			time.Sleep(20 * time.Microsecond)
			if !host.Continue() {
				return false
			}
		}
	}
	return true
}

func (s *Sweep) finish(task int) {
	s.done[task].Store(1)
	for first := s.finished.Load(); s.done[first].Load() != 0; first = s.finished.Load() {
		s.finished.CompareAndSwap(first, first+1)
	}
}
