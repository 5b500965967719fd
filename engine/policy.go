package engine

import "time"

// A policy is the settings with Auto resolved, in the form that threads ask
// about them. Each thread works from its own copy.
type policy struct {
	strategy Strategy
	depth    int32
	capacity int
	// Nodes from depth enterFrom to enterTo go to the pool as they come up.
	enterFrom, enterTo int32
	// A starving thread may be given any node down to splitDepth.
	splitDepth int32
}

func (p *policy) admits(depth int32) bool { return depth >= p.enterFrom && depth <= p.enterTo }

func (p *policy) poolsEveryChild() bool { return p.strategy != Pool && !p.depthFirst() }

func (p *policy) depthFirst() bool { return p.strategy == Donate || p.strategy == Steal }

const (
	defaultStartDepth = 4
	startCapacity     = 1 << 18
	// Threads that wait for more than this share of a window are starving.
	starvingShare = 0.1
	tuningWindow  = 200 * time.Millisecond
)

// A tuner holds the automatic depth and capacity of the pool strategy. The other
// strategies have no use for a limit below the memory cap.
type tuner struct {
	depth    int
	capacity int
	since    time.Duration // the start of the present window
	waited   time.Duration // by all threads, up to since
}

func newPolicy(settings Settings, auto tuner) policy {
	depth, capacity := Unlimited, Unlimited
	if settings.Strategy == Pool {
		depth, capacity = auto.depth, auto.capacity
	}
	if settings.Depth != Auto {
		depth = settings.Depth
	}
	if settings.Pool != Auto {
		capacity = settings.Pool
	}
	p := policy{strategy: settings.Strategy, depth: int32(depth), capacity: capacity}
	p.enterFrom, p.enterTo, p.splitDepth = 1, p.depth, p.depth
	switch settings.Strategy {
	case Donate, Steal:
		p.enterTo = 0
	case Pool:
		// A depth set by hand is obeyed even when it starves threads.
		p.enterFrom, p.splitDepth = p.depth, 0
		if settings.Depth == Auto {
			p.splitDepth = Unlimited
		}
	}
	return p
}

// tune moves the automatic values when threads starve. A single thread never
// does, so its search stays reproducible. The caller holds s.mu.
func (s *Search) tune(now time.Duration) {
	window := now - s.auto.since
	if window < tuningWindow {
		return
	}
	var waited time.Duration
	generating := false
	for _, w := range s.workers {
		waited += w.timeUpTo(now)[Waiting]
		generating = generating || w.shown.activity == Generating
	}
	share := float64(waited-s.auto.waited) / float64(window) / float64(s.settings.Threads)
	s.auto.since, s.auto.waited = now, waited
	if share < starvingShare || s.holders == 0 || s.settings.Threads == 1 ||
		s.settings.Strategy != Pool || s.settings.Speed != FullSpeed {
		return
	}
	switch {
	case s.pool.filled && s.settings.Pool == Auto && s.pool.memoryCap > s.auto.capacity:
		// The pool ran dry while its master was away exploring.
		s.auto.capacity = min(2*s.auto.capacity, Unlimited)
	case s.settings.Depth != Auto:
		return
	case generating:
		// Subtrees are finished faster than the master can make them.
		s.auto.depth = max(1, s.auto.depth-1)
	default:
		// A few large subtrees are left. No node is deeper than those seen so far.
		s.auto.depth = min(s.auto.depth+1, max(s.auto.depth, len(s.pool.levels)))
	}
	s.pool.filled = false
	s.applySettings()
}
