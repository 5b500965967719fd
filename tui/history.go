package tui

import (
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
)

// A history is a search's samples, ending with the present.
type history []engine.Sample

func (f frame) history() history {
	now := engine.Sample{At: f.Elapsed, Objective: f.Objective, Bound: f.Bound, Nodes: f.Nodes, Progress: f.Progress}
	for _, thread := range f.Threads {
		now.Threads = append(now.Threads, thread.Times)
	}
	return append(f.History[:len(f.History):len(f.History)], now)
}

func (h history) now() engine.Sample { return h[len(h)-1] }

// share is the time that lies that far through the history.
func (h history) share(part, whole int) time.Duration {
	return h.now().At * time.Duration(part) / time.Duration(whole)
}

// around returns the samples on either side of a time.
func (h history) around(at time.Duration) (before, after engine.Sample) {
	i := min(sort.Search(len(h), func(i int) bool { return h[i].At >= at }), len(h)-1)
	if i == 0 {
		return engine.Sample{Objective: engine.Infinity}, h[0]
	}
	return h[i-1], h[i]
}

// at is the first sample at or after a time.
func (h history) at(at time.Duration) engine.Sample {
	_, after := h.around(at)
	return after
}

// span returns samples that enclose a stretch of time.
func (h history) span(from, to time.Duration) (first, last engine.Sample) {
	first, _ = h.around(from + 1)
	return first, h.at(max(to, from+1))
}

// rate is the nodes a second over a stretch of time.
func (h history) rate(from, to time.Duration) float64 {
	first, last := h.span(max(from, 0), to)
	if last.At <= first.At {
		return 0
	}
	return float64(last.Nodes-first.Nodes) / (last.At - first.At).Seconds()
}

// spent is all threads' time on each activity over a stretch of time.
func (h history) spent(from, to time.Duration) (times engine.ActivityTimes) {
	first, last := h.span(from, to)
	for id, thread := range last.Threads {
		for activity, spent := range thread {
			if times[activity] += spent; id < len(first.Threads) {
				times[activity] -= first.Threads[id][activity]
			}
		}
	}
	return times
}

// timeLeft is the estimated rest of the tree at the recent rate. It is steady
// once estimates of the tree's size from three times agree to within a quarter.
func (h history) timeLeft() (left time.Duration, steady bool) {
	var sizes [3]float64
	for i, percent := range []int{100, 85, 70} {
		then := h.at(h.share(percent, 100))
		sizes[i] = float64(then.Nodes) / then.Progress
	}
	now := h.now()
	seconds := (sizes[0] - float64(now.Nodes)) / h.rate(now.At-2*time.Second, now.At)
	// Beyond a month it says nothing, and it is not a number without an estimate.
	steady = now.At >= time.Second && seconds < 30*24*3600 && slices.Max(sizes[:]) <= 1.25*slices.Min(sizes[:])
	return time.Duration(seconds * float64(time.Second)), steady
}
