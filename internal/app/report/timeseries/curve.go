package timeseries

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
)

// A Curve is a value that changes in steps, in order of time.
type Curve []Step

// A Step is a curve's value from a moment on.
type Step struct {
	At    time.Duration
	Value int64
}

// At is [engine.Infinity] before the first step.
func (c Curve) At(at time.Duration) int64 {
	if later := sort.Search(len(c), func(i int) bool { return c[i].At > at }); later > 0 {
		return c[later-1].Value
	}
	return engine.Infinity
}

// NoteBound keeps the first bounds on the screen, since a search taken in steps is too short for samples.
func (c *Curve) NoteBound(now *engine.Snapshot) {
	const maxNoted = 256
	if now.Bound > 0 && len(*c) < maxNoted && c.At(now.Elapsed) != now.Bound {
		*c = append(*c, Step{now.Elapsed, now.Bound})
	}
}

// Curves adds to the samples, between two of which much may happen, the incumbents from the
// events and the bounds that were noted.
func Curves(now *engine.Snapshot, noted Curve) (incumbents, bounds Curve) {
	bounds = slices.Clone(noted)
	for _, s := range HistoryOf(now) {
		if s.Objective != engine.Infinity {
			incumbents = append(incumbents, Step{s.At, s.Objective})
		}
		if s.Bound > 0 || s.Objective == 0 { // at first a bound of 0 only means that there is none
			bounds = append(bounds, Step{s.At, s.Bound})
		}
	}
	for _, event := range now.Events {
		if event.Kind == engine.NewBest {
			incumbents = append(incumbents, Step{event.At, event.Value})
		}
	}
	slices.SortFunc(incumbents, func(a, b Step) int {
		return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(b.Value, a.Value))
	})
	slices.SortFunc(bounds, func(a, b Step) int {
		return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Value, b.Value))
	})
	return incumbents, bounds
}

// Range returns the values for a plot of the curves to span. It omits the first moments, whose crude
// values would flatten the rest: it begins as early as it can without growing to many times
// the range of the last four fifths.
func Range(elapsed time.Duration, curves ...Curve) (low, high int64) {
	const maxGrowth = 4
	since := func(from time.Duration) (low, high int64) {
		low, high = engine.Infinity, 0
		for _, steps := range curves {
			for i, s := range steps {
				if i == len(steps)-1 || steps[i+1].At > from {
					low, high = min(low, s.Value), max(high, s.Value)
				}
			}
		}
		return low, high
	}
	low, high = since(elapsed / 5)
	settled := high - low
	for _, from := range []time.Duration{elapsed / 10, elapsed / 30} {
		if lower, higher := since(from); (higher-lower)/maxGrowth <= settled {
			low, high = lower, higher
		}
	}
	if low == high { // the whole solve was in the first moments
		low, high = since(-1)
	}
	return low, high
}
