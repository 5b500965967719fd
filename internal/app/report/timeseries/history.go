// Package timeseries reads a search's samples and events as functions of time, for plots.
package timeseries

import (
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
)

// A History is a search's samples, ending with the latest.
type History []engine.Sample

// HistoryOf returns the history up to a snapshot.
func HistoryOf(s *engine.Snapshot) History {
	now := engine.Sample{At: s.Elapsed, Objective: s.Objective, Bound: s.Bound, Nodes: s.Nodes, Progress: s.Progress}
	now.TreeNodes = s.TreeNodes
	for _, thread := range s.Threads {
		now.Threads, now.Uses = append(now.Threads, thread.Times), append(now.Uses, thread.Uses)
	}
	return append(slices.Clip(s.History), now)
}

// Now is the last sample.
func (h History) Now() engine.Sample { return h[len(h)-1] }

// Fraction returns the time that lies part/whole of the way through the history.
func (h History) Fraction(part, whole int) time.Duration {
	return h.Now().At * time.Duration(part) / time.Duration(whole)
}

// index is that of the first sample at or after a time, or else of the last.
func (h History) index(at time.Duration) int {
	return min(sort.Search(len(h), func(i int) bool { return h[i].At >= at }), len(h)-1)
}

// At is the first sample at or after a time, or else the last.
func (h History) At(at time.Duration) engine.Sample { return h[h.index(at)] }

// Span returns samples that enclose a stretch of time.
func (h History) Span(from, to time.Duration) (first, last engine.Sample) {
	first = engine.Sample{Objective: engine.Infinity}
	if i := h.index(from + 1); i > 0 {
		first = h[i-1]
	}
	return first, h.At(max(to, from+1))
}

// Rate is the nodes per second over a stretch of time.
func (h History) Rate(from, to time.Duration) float64 {
	first, last := h.Span(max(from, 0), to)
	if last.At <= first.At {
		return 0
	}
	return float64(last.Nodes-first.Nodes) / (last.At - first.At).Seconds()
}

// Spent is all threads' time on each activity over a stretch of time.
func (h History) Spent(from, to time.Duration) (times engine.ActivityTimes) {
	first, last := h.Span(from, to)
	for thread, later := range last.Threads {
		for activity, spent := range later {
			times[activity] += spent
			if thread < len(first.Threads) {
				times[activity] -= first.Threads[thread][activity]
			}
		}
	}
	return times
}
