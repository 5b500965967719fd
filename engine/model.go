package engine

import "math"

// Infinity is the objective while there is no solution, and the bound of a
// problem proved to have none.
const Infinity int64 = math.MaxInt64

// A Move leads from a node to one of its children. Only the model knows what it
// means. A path of moves must replay on any walker, at any later time.
type Move uint64

// A Solution is a model's own representation of a complete answer. It must not change once it has
// been offered.
type Solution any

// A Model is one instance of a problem, set up for one search.
type Model interface {
	// Rules lists the bounds, dominance rules and heuristics. A [RuleID] is an
	// index into this list.
	Rules() []Rule
	// Prepare runs once, before any walker is made: first solutions, root
	// bounds, shared tables.
	Prepare(host *Host)
	// NewWalker returns a walker at the root, for the thread that owns host. Threads may call it at
	// the same time.
	NewWalker(host *Host) Walker
	// Evaluate returns a solution's objective, computed directly from the problem's definition, or an
	// error that says why it is infeasible. It is safe for concurrent use.
	Evaluate(solution Solution) (int64, error)
	// Describe returns a label of a word or two for a move. It is safe for concurrent use.
	Describe(move Move) string
}

// An Improver is a [Model] with work to do outside the tree search, such as a heuristic or a second bound.
type Improver interface {
	// Improve does one round of that work, on one thread at a time. It returns how many nodes to
	// expand before the next round, and whether there is a next round. Pacing by nodes rather than by
	// the clock keeps one thread reproducible.
	Improve(host *Host) (nodes int64, again bool)
}

// A TieBreaker is a [Model] whose solutions may differ in value though their objectives are equal; see
// [Scale.Rounded].
type TieBreaker interface {
	// Better reports whether a is strictly better than b. Both have passed [Model.Evaluate], with equal
	// objectives. It is called with the search's lock held, so it must be quick.
	Better(a, b Solution) bool
}

// A Walker is one thread's position in the tree, with its scratch memory.
type Walker interface {
	// Down follows a move from the current node.
	Down(move Move)
	// Up undoes the last move.
	Up()
	// Expand lists the children of the current node. At a leaf it offers the
	// solution to its host instead.
	Expand(node *Node)
}

// A RuleID is an index into [Model.Rules].
type RuleID int16

// NoRule marks a bound or a solution that comes from the tree itself.
const NoRule RuleID = -1

// A RuleKind says what a rule does for the search.
type RuleKind string

// The kinds of rule.
const (
	Bound       RuleKind = "bound"
	Dominance   RuleKind = "dominance"
	Heuristic   RuleKind = "heuristic"
	Branching   RuleKind = "branching" // it chooses or orders the children
	ExactSearch RuleKind = "search"    // it runs a [Subsearch], which can prove a bound
	Option      RuleKind = "option"    // it changes how another rule works, or how threads share it
)

// A Rule is a named bound, dominance rule or heuristic.
type Rule struct {
	Name    string
	Kind    RuleKind
	Summary string // what it says, in a sentence
	Enabled bool
	Live    bool // [Search.Switch] can change it in mid-search
}

// incumbentRule counts the nodes that are pruned under [NoRule].
var incumbentRule = Rule{
	Name:    "incumbent",
	Kind:    Bound,
	Summary: "What a node is already known to cost is no less than the best solution.",
	Enabled: true,
}
