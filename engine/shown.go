package engine

import "time"

// An Activity is what a thread spends its time on.
type Activity int

// The activities.
const (
	Waiting    Activity = iota // it has no work
	Preparing                  // heuristics and bounds before the root
	Generating                 // the master's walk down to the pool's depth
	Exploring                  // any other expanding of nodes
	Improving                  // the model's work beside the search
	Helping                    // another thread's parallel loop
)

// ActivityTimes holds a duration for each [Activity].
type ActivityTimes [Helping + 1]time.Duration

func (a Activity) String() string {
	return [...]string{"waiting", "preparing", "generating", "exploring", "improving", "helping"}[a]
}

// shown is what a thread has last shown of itself. Threads update it whenever
// nodes pass between them and the pool, so the counts always add up. In between
// it goes stale safely: a thread's floor can only have risen.
type shown struct {
	counts
	held    int64   // open nodes
	floor   int64   // their least bound, or Infinity
	work    float64 // the expansions that they are expected to take
	path    []Move
	hand    [][]Move
	byDepth []int

	phase     string
	phaseNode int64 // the node count when the phase was named
	pausable  bool  // it has passed a pause point since it was last between nodes

	use      TimeUse
	useSince time.Duration
	uses     TimeByUse

	activity Activity
	since    time.Duration
	times    ActivityTimes // up to since
}

func (w *worker) timeUpTo(now time.Duration) ActivityTimes {
	times := w.shown.times
	if w.alive {
		times[w.shown.activity] += now - w.shown.since
	}
	return times
}

func (w *worker) held() int {
	held := len(w.stack) + len(w.hand) + len(w.outbox)
	if w.expanding {
		held++
	}
	return held
}

// showCounts is the cheap part of show. The caller of either holds Search.mu.
func (w *worker) showCounts() {
	v := &w.shown
	v.made, v.expanded, v.held = w.counts.made+w.node.cuts, w.counts.expanded, int64(w.held())
	copy(v.pruned, w.counts.pruned)
	if v.phaseNode != v.expanded {
		v.phase = ""
	}
}

func (w *worker) show() {
	w.showCounts()
	v, expect := &w.shown, &w.search.forecast
	v.floor, v.work = Infinity, 0
	clear(v.byDepth)
	count := func(depth int32, bound int64) {
		v.floor, v.work = min(v.floor, bound), v.work+expect.size(depth, bound)
		v.byDepth = addAt(v.byDepth, int(depth), 1)
	}
	if w.expanding {
		count(int32(len(w.moves)), w.node.bound)
	}
	for i := range w.stack {
		count(w.stack[i].depth, w.stack[i].bound)
	}
	for _, entries := range [][]entry{w.hand, w.outbox} {
		for i := range entries {
			count(entries[i].depth, entries[i].bound)
		}
	}
	v.path, v.hand = append(v.path[:0], w.moves...), nil
	if settings := w.search.settings; settings.Paused || settings.Speed != FullSpeed {
		for _, e := range w.hand[max(0, len(w.hand)-maxBatch):] {
			v.hand = append(v.hand, w.store.moves(e.link, e.depth))
		}
	}
}

func addAt(counts []int, index, count int) []int {
	if index >= len(counts) {
		counts = append(counts, make([]int, index+1-len(counts))...)
	}
	counts[index] += count
	return counts
}

func (w *worker) showActivity(activity Activity) {
	if v := &w.shown; v.activity != activity {
		now := w.search.clock.read()
		v.times, v.since, v.activity = w.timeUpTo(now), now, activity
		w.showUse(activity.use())
	}
}

// searchActivity tells from the next node whether the thread is a master.
func (w *worker) searchActivity() Activity {
	var generating bool
	switch {
	case len(w.stack) > 0:
		generating = w.stack[len(w.stack)-1].depth <= w.policy.depth
	case len(w.hand) > 0:
		next := &w.hand[len(w.hand)-1]
		generating = next.depth < w.policy.depth || next.depth == w.policy.depth && !next.pooled
	case !w.holding:
		return Waiting
	}
	if generating && w.policy.strategy == Pool {
		return Generating
	}
	return Exploring
}
