package engine

import "time"

// An EventKind says what an [Event] is about.
type EventKind int

// The kinds of event.
const (
	NewBest         EventKind = iota // Value is the objective, and Text what found it
	SettingsChanged                  // from Before to After
	PoolFull                         // for the first time at this capacity
	MemoryFull                       // the memory cap stopped the pool from growing
	RuleSwitched                     // Text is its name, and "on" or "off"
	Ended                            // Text is the StopReason
)

// An Event is something worth a line in a log.
type Event struct {
	Number        int // counts from 1, without gaps
	At            time.Duration
	Kind          EventKind
	Value         int64
	Text          string
	Before, After Settings
}

// A Sample is the state of the search at one moment of its history.
type Sample struct {
	At        time.Duration
	Objective int64
	Bound     int64
	Nodes     int64
	Progress  float64
	Threads   []ActivityTimes // since the start
	Uses      []TimeByUse     // by thread, since the start
}

const (
	maxEvents  = 2048
	maxSamples = 512
)

// A journal's slices are only appended to or replaced, so snapshots share them.
type journal struct {
	events   []Event
	history  []Sample
	interval time.Duration // between samples; it doubles when they are thinned
	fullAt   int           // the capacity at which the pool was last reported full
}

// record adds an event, forgetting the oldest when there are too many. The
// caller of each method here holds s.mu.
func (s *Search) record(event Event) {
	j := &s.journal
	event.At, event.Number = s.clock.read(), 1
	if len(j.events) > 0 {
		event.Number = j.events[len(j.events)-1].Number + 1
	}
	if len(j.events) == maxEvents {
		j.events = j.events[1:]
	}
	j.events = append(j.events, event)
}

func (s *Search) notePoolFull() {
	s.pool.filled = true
	kind, capacity := PoolFull, s.policy.capacity
	if s.pool.memoryCap < capacity {
		kind, capacity = MemoryFull, -1
	}
	if capacity != s.journal.fullAt {
		s.journal.fullAt = capacity
		s.record(Event{Kind: kind})
	}
}

// sample extends the history, which always spans the whole search.
func (s *Search) sample(now time.Duration) {
	j := &s.journal
	if len(j.history) > 0 && now-j.history[len(j.history)-1].At < j.interval {
		return
	}
	if len(j.history) == maxSamples {
		thinned := make([]Sample, 0, maxSamples)
		for i := 0; i < maxSamples; i += 2 {
			thinned = append(thinned, j.history[i])
		}
		j.history, j.interval = thinned, 2*now/maxSamples
	}
	j.history = append(j.history, s.newSample(now))
}

func (s *Search) newSample(now time.Duration) Sample {
	s.progress = s.estimateProgress()
	sample := Sample{At: now, Objective: s.cutoff.Load(), Bound: s.globalBound(), Progress: s.progress}
	sample.Threads = make([]ActivityTimes, len(s.workers))
	for i, w := range s.workers {
		sample.Nodes += w.shown.expanded
		sample.Threads[i] = w.timeUpTo(now)
		sample.Uses = append(sample.Uses, w.usesUpTo(now))
	}
	return sample
}
