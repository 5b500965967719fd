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
	PhaseChanged                     // to Phase
	BoundRaised                      // by much of the gap, to Value; Text names the rule, unless it was the tree
	Printed                          // Text is a line of the model's own output
)

// An Event is something worth a line in a log.
type Event struct {
	Number        int // counts from 1, without gaps
	At            time.Duration
	Kind          EventKind
	Value         int64
	Text          string
	Before, After Settings
	Phase         Phase
}

// A Sample is the state of the search at one moment of its history.
type Sample struct {
	At        time.Duration
	Objective int64
	Bound     int64
	Nodes     int64
	TreeNodes int64
	Progress  float64
	Threads   []ActivityTimes // since the start
	Uses      []TimeByUse     // by thread, since the start
	// These describe a running [Subsearch] that is expected to finish the proof. They are 0 if there is none.
	SubsearchProgress, SubsearchNodesLeft float64
}

// statistics are what a search records for display. No decision depends on them.
type statistics struct {
	events   eventLog
	history  history
	tree     treeEstimator
	progress float64 // at the last sample
	forecast forecaster
	phases   phaseTracker
}

// While a level overflows a large pool, the threads have seen only the subtrees of its few best
// nodes, and the others are underestimated without limit: Taillard's flow shops of 50 × 5 seem a
// tenth done within seconds. Only an estimate of at most credibleProgress is kept then.
const credibleProgress = 0.001

// takeSample estimates what is left, and extends the history.
func (st *statistics) takeSample(s *Search, now time.Duration) {
	threads, cutoff := s.team.threads, s.incumbent.cutoff()
	st.progress = 1
	if s.life.stopped != Finished {
		st.tree.refresh(&s.balancer, cutoff, now, s.settings.interactive() || s.life.stopped != "")
		st.progress = st.tree.progress(&s.balancer, &s.lending)
		if st.progress > credibleProgress && s.settings.Pool == Auto && s.balancer.levelOverflows() {
			st.progress = 0
		}
	}
	sample := Sample{
		At: now, Objective: cutoff, Bound: s.globalBound(), Progress: st.progress,
		Nodes: s.lending.expanded, TreeNodes: s.lending.expanded,
		Threads: make([]ActivityTimes, len(threads)), Uses: make([]TimeByUse, len(threads)),
	}
	for i, t := range threads {
		t.report.times.advanceTo(now)
		sample.Nodes += t.report.expanded + t.report.subsearchNodes
		sample.TreeNodes += t.report.expanded
		sample.Threads[i], sample.Uses[i] = t.report.times.byActivity, t.report.times.byUse
	}
	for _, sub := range s.subsearches.shown {
		if progress, left := sub.state.outlook(cutoff); left > 0 {
			sample.SubsearchProgress, sample.SubsearchNodesLeft = progress, left
		}
	}
	st.history.add(sample)
	st.forecast.update(st.history.samples)
}

const (
	maxEvents  = 2048
	maxSamples = 512
)

// An eventLog keeps the latest events. Its list is only appended to or resliced, so
// snapshots share it.
type eventLog struct {
	list    []Event
	clock   *clock
	printed int // lines, so far
	fullAt  int // the capacity at which the pool was last reported full, or -1 for the memory cap
}

// add numbers and timestamps an event.
func (l *eventLog) add(event Event) {
	event.At, event.Number = l.clock.read(), 1
	if len(l.list) > 0 {
		event.Number = l.list[len(l.list)-1].Number + 1
	}
	if len(l.list) == maxEvents {
		l.list = l.list[1:]
	}
	l.list = append(l.list, event)
}

// addPoolFull reports a full pool, once for each capacity.
func (l *eventLog) addPoolFull(capacity, memoryCap int) {
	kind := PoolFull
	if memoryCap < capacity {
		kind, capacity = MemoryFull, -1
	}
	if capacity != l.fullAt {
		l.fullAt = capacity
		l.add(Event{Kind: kind})
	}
}

// A history spans the whole search in bounded memory, by dropping every other sample when
// it is full. Its slice is only appended to or replaced, so snapshots share it.
type history struct {
	samples  []Sample
	interval time.Duration // the minimum time between samples; it doubles when they are thinned
}

func (h *history) due(now time.Duration) bool {
	return len(h.samples) == 0 || now-h.samples[len(h.samples)-1].At >= h.interval
}

func (h *history) add(sample Sample) {
	if len(h.samples) == maxSamples {
		thinned := make([]Sample, 0, maxSamples)
		for i := 0; i < maxSamples; i += 2 {
			thinned = append(thinned, h.samples[i])
		}
		h.samples, h.interval = thinned, 2*sample.At/maxSamples
	}
	h.samples = append(h.samples, sample)
}
