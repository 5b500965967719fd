package engine

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// Auto lets the search choose a depth or a pool size.
	Auto = 0
	// FullSpeed is the speed that sets no limit.
	FullSpeed = 0
	// Unlimited is the value of an automatic depth or pool size when only the tree and the memory cap
	// limit it. It is also the maximum for either.
	Unlimited = 1 << 30
	// MaxThreads is the maximum number of threads in a search.
	MaxThreads = 1024
	// DefaultMemory is the memory cap of a [Config] that sets none.
	DefaultMemory int64 = 2 << 30
)

// Settings are what can change while a search runs.
type Settings struct {
	Threads  int
	Strategy Strategy
	Depth    int // no deeper node enters the pool; or Auto
	Pool     int // the pool's capacity; or Auto
	Speed    int // nodes per second over all threads; or FullSpeed
	Paused   bool
	// TreeOnly gives the main tree the threads that a [Subsearch] would take. It is for a strategy,
	// depth or pool that the user has set by hand. Heuristics still run.
	TreeOnly bool
}

// Requested returns the settings as a user's own request, before any default is filled in: a strategy,
// depth or pool that is set then implies TreeOnly.
func (s Settings) Requested() Settings {
	s.TreeOnly = s.Strategy != "" || s.Depth != Auto || s.Pool != Auto
	return s
}

// interactive reports whether the user is following the tree node by node. The search then skips the
// rounds of [Improver.Improve], and publishes more of what each thread holds.
func (s Settings) interactive() bool { return s.Paused || s.Speed != FullSpeed }

func (s Settings) validate() error {
	switch {
	case s.Threads < 1 || s.Threads > MaxThreads:
		return fmt.Errorf("threads must be from 1 to %d, not %d", MaxThreads, s.Threads)
	case !slices.Contains(Strategies(), s.Strategy):
		return fmt.Errorf("no strategy is called %q", s.Strategy)
	case s.Depth < 0 || s.Depth > Unlimited || s.Pool < 0 || s.Pool > Unlimited:
		return fmt.Errorf("depth and pool must be automatic or from 1 to %d", Unlimited)
	case s.Speed < 0:
		return errors.New("speed must not be negative")
	}
	return nil
}

// Limits stop a search early. A zero field sets no limit. What a stop leaves
// unexplored still counts in the bound.
type Limits struct {
	Time  time.Duration // on the search's clock, which stops during a pause
	Nodes int64         // nodes expanded, as [Snapshot.Nodes] counts them
	Gap   float64       // (objective - bound) / objective
}

// A Config starts a search.
type Config struct {
	Settings Settings
	Limits   Limits
	// Memory caps the pool and all that the model reserves, in bytes. At the cap
	// the search goes depth-first; it never drops a node.
	Memory int64
	// StartDepth is the initial automatic depth under the pool strategy. Zero selects the default.
	StartDepth int
	// HeuristicOnly expands no node of the main tree. After [Model.Prepare], an [Improver] gets its
	// rounds: until the time limit if there is one, and otherwise a few. The search then stops as at a node limit.
	HeuristicOnly bool
	// Resume, if set, is the frontier that the search resumes from. The model must be of the same
	// instance, with the same rules.
	Resume *Frontier
	// Borrows makes the search start with no nodes, receive them through [Search.Borrow], and wait
	// for more when it runs out. It runs no rounds of [Improver.Improve], and its bound is only what
	// the model proves.
	Borrows bool
	// Start, if set, is an initial solution, of the model's own type. It must pass [Model.Evaluate].
	// With Resume, the better of the two solutions is kept.
	Start Solution
	// StartFoundBy is its [Snapshot.FoundBy]; "start" if empty.
	StartFoundBy string
	// Scale maps objectives to the user's own numbers, on which the gap is measured.
	Scale Scale
	// Observe, if set, is called after an expansion, on the thread that did it. It returns how many
	// of that thread's next nodes to skip.
	Observe func(Expansion) (skip int)
	// ObservePruning, if set, is called for each open node that a thread discards because the
	// incumbent has reached its bound. With an Observe that skips nothing, the two report every node
	// that is expanded or pruned before the search ends.
	ObservePruning func(Pruning)
	// ObserveIncumbent, if set, is called with each new incumbent and its [NewBest] event. The search's
	// lock is held, so it must be quick, and must not call the search.
	ObserveIncumbent func(Solution, Event)
	// Workings asks the model for the [Working] of each node that is observed.
	Workings bool
}
