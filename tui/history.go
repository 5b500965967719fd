package tui

import (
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

// timeLeft extrapolates the progress. It is steady once forecasts made at three
// different times agree on the end to within a quarter.
func (h history) timeLeft() (left time.Duration, steady bool) {
	var ends [3]float64
	for i, percent := range []int{100, 85, 70} {
		then := h.at(h.share(percent, 100))
		earlier := h.at(then.At * 2 / 3)
		if then.Progress-earlier.Progress < 0.001 {
			return 0, false
		}
		ends[i] = then.At.Seconds() + (1-then.Progress)/(then.Progress-earlier.Progress)*(then.At-earlier.At).Seconds()
	}
	steady = h.now().At >= time.Second && max(ends[0], ends[1], ends[2]) <= 1.25*min(ends[0], ends[1], ends[2])
	return time.Duration(ends[0]*float64(time.Second)) - h.now().At, steady
}
