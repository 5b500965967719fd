package levels

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A search is one pass from the root to the last level, with levels of at most about width states.
type search[T simd.Int] struct {
	Config
	problem   Problem[T]
	width     int
	allowance int // a run returns before it fills a level that is forecast to be wider; 0 for no limit
	subsearch *engine.Subsearch
	onLevel   func(*engine.Host) // called when a level is complete

	// These change only between parallel loops.
	target  int64
	proved  int64 // the best lower bound so far
	level   []*bucket[T]
	history history
	hasArcs bool // the level's buckets have their arcs; not so for the root, or after a restore
	next    *nextLevel[T]
	widths  widths
	ended   bool

	workers     [engine.MaxThreads]atomic.Pointer[worker[T]]
	reserved    atomic.Int64 // bytes
	outOfMemory atomic.Bool
	reporter    reporter[T]
}

func newSearch[T simd.Int](config Config, problem Problem[T], width int) *search[T] {
	s := &search[T]{Config: config, problem: problem, width: width, target: engine.Infinity}
	key, root := problem.Root()
	s.level, s.onLevel = []*bucket[T]{{groups: []span{{key, 0, 1}}, states: root}}, func(*engine.Host) {}
	s.widths.add(1, 1)
	info := engine.SubsearchInfo{
		Rule: config.Rule, Order: engine.BreadthFirst, Height: config.Height, Reason: config.Reason,
	}
	s.subsearch = engine.NewSubsearch(info, func() engine.SubsearchReport { return s.reporter.report(s) })
	return s
}

func (s *search[T]) depth() int { return len(s.history) }

// run continues the search until it ends or is interrupted. It raises the bound after each level, and
// offers the solution that it finds, if any. It must be called within its subsearch.
func (s *search[T]) run(host *engine.Host) {
	for !s.ended && !s.waits() && host.Counter().Continue() {
		host.SetPhase(fmt.Sprintf("level %d of %d", s.depth()+1, s.Height))
		s.target = min(s.target, host.Cutoff())
		if (s.hasArcs || s.findAllArcs(host)) && s.fillNext(host) {
			s.finishLevel(host)
		}
		s.ended = s.ended || s.outOfMemory.Load()
	}
	if s.ended {
		s.release(host)
	}
}

func (s *search[T]) release(host *engine.Host) {
	host.Release(s.reserved.Swap(0))
	s.level, s.history, s.next = nil, nil, nil
}

func (s *search[T]) waits() bool {
	return s.allowance > 0 && s.next == nil && s.widths.forecast(s.Height, s.width)[s.depth()+1] > int64(s.allowance)
}

func (s *search[T]) worker(host *engine.Host) *worker[T] {
	own := &s.workers[host.Thread()]
	if own.Load() == nil {
		own.Store(&worker[T]{search: s, expander: s.problem.NewExpander(), counter: host.Counter()})
	}
	return own.Load()
}

func (s *search[T]) group(b *bucket[T], g span, depth int) Group[T] {
	return Group[T]{depth, g.key, b.states[int(g.first)*s.StateSize : int(g.end)*s.StateSize], s.target}
}

func (s *search[T]) reserve(host *engine.Host, bytes int64) bool {
	if !host.Reserve(bytes) {
		s.outOfMemory.Store(true)
		return false
	}
	s.reserved.Add(bytes)
	return true
}

// findAllArcs expands a level that was not filled from the one before. It reports whether it got through.
func (s *search[T]) findAllArcs(host *engine.Host) bool {
	s.problem.PrepareLevel(host, Sample[T]{s.depth(), s.widths.last(), s.target, s.level, s.StateSize})
	host.Parallel(len(s.level), func(host *engine.Host, i int) {
		s.worker(host).findArcs(s.level[i], i, s.depth(), true)
	})
	s.hasArcs = host.Counter().Continue()
	return s.hasArcs
}

// fillNext fills the next level, and reports whether it is complete.
func (s *search[T]) fillNext(host *engine.Host) bool {
	if s.next == nil {
		if s.next = newNextLevel(host, s.level); s.next == nil {
			return false
		}
	}
	next := s.next
	fill := func(end int) bool {
		host.Parallel(end, func(host *engine.Host, i int) {
			if next.buckets[i] == nil && !s.outOfMemory.Load() {
				s.worker(host).fill(host, i)
			}
		})
		return !slices.Contains(next.buckets[:end], nil)
	}
	if sampled := min(sampleBuckets, len(next.buckets)); !next.sampled {
		if !fill(sampled) {
			return false
		}
		s.useSample(host, next.buckets[:sampled])
	}
	return fill(len(next.buckets)) && host.Continue()
}

// useSample lowers the target if the next level would be too wide, and then expands the sample's states.
func (s *search[T]) useSample(host *engine.Host, sample []*bucket[T]) {
	var bounds []T
	for _, b := range sample {
		bounds = append(bounds, b.bounds...)
	}
	scale, depth := len(s.next.buckets)/len(sample), s.depth()+1
	if fits := s.width / scale; len(bounds) > fits && depth < s.Height {
		slices.Sort(bounds)
		s.target = min(s.target, int64(bounds[fits]))
	}
	s.widths.add(len(bounds)*scale, min(len(bounds)*scale, s.width))
	s.next.sampled = true
	if depth < s.Height {
		s.problem.PrepareLevel(host, Sample[T]{depth, s.widths.last(), s.target, sample, s.StateSize})
		host.Parallel(len(sample), func(host *engine.Host, i int) {
			s.worker(host).findArcs(sample[i], i, depth, false)
		})
	}
}

// finishLevel moves on to the next level. Every solution under the target has an ancestor there, or one
// that is as good, so the least of the level's bounds and the target is a lower bound.
func (s *search[T]) finishLevel(host *engine.Host) {
	if s.depth() > 0 { // the root has reserved nothing
		var freed int64
		for _, b := range s.level {
			freed += b.stateBytes()
		}
		host.Release(freed)
		s.reserved.Add(-freed)
	}
	s.level, s.next = s.next.buckets, nil
	bound, best, width, ancestries := s.target, -1, 0, make([]ancestry, len(s.level))
	for i, b := range s.level {
		ancestries[i], width = b.ancestry, width+len(b.moves)
		if len(b.moves) > 0 && int64(b.minBound) < bound {
			bound, best = int64(b.minBound), i
		}
	}
	s.history = append(s.history, ancestries)
	s.widths.correctLast(width)
	if s.depth() == s.Height && best >= 0 {
		place := slices.Index(s.level[best].bounds, s.level[best].minBound)
		host.Offer(s.problem.Solution(s.history.path(stateID(best<<placeBits|place))), s.Rule)
	}
	s.proved, s.ended = max(s.proved, bound), best < 0 || s.depth() == s.Height
	host.RaiseBound(bound, s.Rule)
	s.onLevel(host)
}
