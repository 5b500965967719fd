package search

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/tui/internal/view"
)

// A curve is a value that changes in steps, in order of time.
type curve []step

type step struct {
	at    time.Duration
	value int64
}

// at is [engine.Infinity] before the first step.
func (c curve) at(at time.Duration) int64 {
	if later := sort.Search(len(c), func(i int) bool { return c[i].at > at }); later > 0 {
		return c[later-1].value
	}
	return engine.Infinity
}

// curves adds to the samples, between two of which much may happen, the incumbents from the
// events and the bounds that have been on the screen.
func curves(now *engine.Snapshot, history view.History, seen curve) (incumbents, bounds curve) {
	bounds = slices.Clone(seen)
	for _, s := range history {
		if s.Objective != engine.Infinity {
			incumbents = append(incumbents, step{s.At, s.Objective})
		}
		if s.Bound > 0 || s.Objective == 0 { // at first a bound of 0 only means that there is none
			bounds = append(bounds, step{s.At, s.Bound})
		}
	}
	for _, event := range now.Events {
		if event.Kind == engine.NewBest {
			incumbents = append(incumbents, step{event.At, event.Value})
		}
	}
	slices.SortFunc(incumbents, func(a, b step) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(b.value, a.value))
	})
	slices.SortFunc(bounds, func(a, b step) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.value, b.value))
	})
	return incumbents, bounds
}
