package engine

import (
	"fmt"
	"strings"
)

// A Strategy decides which nodes enter the pool and which leaves it next.
type Strategy string

// The strategies. [Strategy.Summary] says what each does.
const (
	Pool      Strategy = "pool"
	Donate    Strategy = "donate"
	Best      Strategy = "best"
	Alternate Strategy = "alternate"
	Cyclic    Strategy = "cyclic"
	Breadth   Strategy = "breadth"
	Deepest   Strategy = "deepest"
	Steal     Strategy = "steal"
)

// Traits describe how a strategy behaves. Code asks for a trait, and never compares strategies by name.
type Traits struct {
	// Order is the textbook's name for what the strategy does on one thread, or empty if it has none.
	Order SearchOrder
	// UsesPool is false if nodes only pass directly from a busy thread to an idle one.
	UsesPool bool
	// HasMaster is true if one thread fills the pool at a fixed depth, and the others search the subtrees.
	HasMaster bool

	donates    bool      // busy threads offer their next nodes; otherwise an idle one steals the shallowest
	poolOrder  poolOrder // in which nodes leave a pool
	stealOrder poolOrder // in which a thread takes nodes from another's local pool, to get large subtrees
}

// A SearchOrder is one of the node selection rules that textbooks name.
type SearchOrder string

// The search orders.
const (
	DepthFirst   SearchOrder = "depth-first"
	BestFirst    SearchOrder = "best-first"
	BreadthFirst SearchOrder = "breadth-first"
)

// A poolOrder picks the depth whose best node leaves a pool next.
type poolOrder int

const (
	bestBoundFirst  poolOrder = iota // the depth with the minimum bound
	shallowestFirst                  // the smallest depth
	deepestFirst                     // the largest depth
	roundRobin                       // each depth in turn
	alternating                      // deepestFirst and bestBoundFirst in turn
)

// strategies has one row for each strategy, in the order in which users see them.
var strategies = []struct {
	name    Strategy
	traits  Traits
	summary string
}{
	{Pool, Traits{UsesPool: true, HasMaster: true},
		"A master fills the pool with nodes at one depth; threads dive from the smallest bound."},
	{Donate, Traits{Order: DepthFirst, donates: true},
		"Depth-first; when a thread is idle, each busy one offers its next branch; the smallest bound wins."},
	{Best, Traits{Order: BestFirst, UsesPool: true},
		"Every child enters the pool; the smallest bound leaves."},
	{Alternate, Traits{UsesPool: true, poolOrder: alternating},
		"Every child enters the pool; the best of the deepest level and the best of all leave in turn."},
	{Cyclic, Traits{UsesPool: true, poolOrder: roundRobin},
		"Every child enters the pool; the best of each level leaves in turn."},
	{Breadth, Traits{Order: BreadthFirst, UsesPool: true, poolOrder: shallowestFirst, stealOrder: shallowestFirst},
		"Every child enters the pool; the shallowest leaves."},
	{Deepest, Traits{UsesPool: true, poolOrder: deepestFirst, stealOrder: shallowestFirst},
		"Every child enters the pool; the best of the deepest level leaves."},
	{Steal, Traits{Order: DepthFirst},
		"Depth-first; an idle thread gets the shallowest node of a busy one."},
}

// Strategies lists every strategy.
func Strategies() []Strategy {
	names := make([]Strategy, len(strategies))
	for i, row := range strategies {
		names[i] = row.name
	}
	return names
}

// ParseStrategy returns the strategy that has a name, in any letter case. The name of a [SearchOrder]
// means the first strategy that follows it.
func ParseStrategy(name string) (Strategy, error) {
	var names []string
	for _, row := range strategies {
		isOrder := name != "" && strings.EqualFold(name, string(row.traits.Order))
		if isOrder || strings.EqualFold(name, string(row.name)) {
			return row.name, nil
		}
		names = append(names, string(row.name))
	}
	return "", fmt.Errorf("expected one of %s, %s, %s or %s", strings.Join(names, ", "), DepthFirst, BestFirst,
		BreadthFirst)
}

// Label names the strategy for a reader. On one thread, which shares no work, that is its search order.
func (s Strategy) Label(threads int) string {
	if order := s.Traits().Order; order != "" && threads == 1 {
		return string(order)
	}
	return string(s)
}

// Summary says in a sentence what the strategy does.
func (s Strategy) Summary() string {
	_, summary := s.lookUp()
	return summary
}

// Traits returns the strategy's traits, or the zero value for an unknown strategy.
func (s Strategy) Traits() Traits {
	traits, _ := s.lookUp()
	return traits
}

func (s Strategy) lookUp() (traits Traits, summary string) {
	for _, row := range strategies {
		if row.name == s {
			return row.traits, row.summary
		}
	}
	return Traits{}, ""
}

// poolsEveryChild reports whether the strategy is just an ordering of the pool.
func (t *Traits) poolsEveryChild() bool { return t.UsesPool && !t.HasMaster }

// rank returns a node's priority among the nodes of all local pools; lower comes first. Only best-first
// and breadth-first have an order that threads must maintain together. Otherwise all nodes rank the
// same, so only a thread with no nodes steals.
func (t *Traits) rank(depth int, bound int64) int64 {
	switch t.Order {
	case BestFirst:
		return bound
	case BreadthFirst:
		return int64(depth)
	}
	return 0
}
