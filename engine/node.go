package engine

// A Node is what [Walker.Expand] reads the current node from and writes its
// children to. It is valid only during that call.
type Node struct {
	cutoff   int64
	bound    int64
	rule     RuleID // the rule behind bound
	dropped  bool
	ordered  bool
	observed bool
	worked   bool // its workings are wanted, which must not change during an expansion
	found    int64
	cuts     int64   // children cut and not yet added to the count of nodes made
	pruned   []int64 // the thread's counts, by RuleID+1
	children []branch
	listed   []Child           // kept only for an observer
	workings map[Move]*Working // the children's, kept only for an observer
	working  *Working
	warm     *warmStart
	attached *warmStart
	thread   *thread
}

// A Child is one child of an expanded node, as an observer sees it.
type Child struct {
	Move  Move
	Bound int64
	Rule  RuleID // the rule that gave the bound, or that cut the child
	Cut   bool
	// Working is how the rule came to the bound, or why it cut the child. It is nil
	// unless [Config.Workings] is set and the model gives one.
	Working *Working
}

// An Expansion tells [Config.Observe] what became of one node. Its slices are
// valid only during that call.
type Expansion struct {
	Thread   int
	Path     []Move
	Bound    int64
	Rule     RuleID // the rule that gave the bound, or that dropped the node
	Dropped  bool
	Cutoff   int64 // when the expansion began
	Found    int64 // the better objective that it offered, or Infinity
	Stands   int   // for this many nodes: itself, and those that were skipped before it
	Children []Child
	// Working is for a bound that the node gained on arrival, or for its drop.
	Working *Working
}

// A Pruning tells [Config.ObservePruning] of a node that was open.
type Pruning struct {
	Thread int
	Path   []Move
	Bound  int64
	Rule   RuleID // that gave the bound
	Cutoff int64
}

type warmStart struct {
	value any
	bytes int64
}

// Cutoff is the best objective when the expansion began. Only children with a
// lower bound are worth keeping.
func (n *Node) Cutoff() int64 { return n.cutoff }

// Bound is the lower bound proved for this node so far.
func (n *Node) Bound() int64 { return n.bound }

// Add lists a child with its lower bound and the rule that gave it. The child
// is cut if the bound reaches the cutoff, and otherwise inherits its parent's
// bound where that is higher. Children are visited least bound first, ties in
// the order given.
func (n *Node) Add(move Move, bound int64, rule RuleID) {
	if bound >= n.cutoff {
		n.Cut(move, bound, rule)
		return
	}
	n.children = append(n.children, branch{move: move, bound: bound, rule: rule})
}

// Cut lists a child that the rule removes, with any valid lower bound for it.
func (n *Node) Cut(move Move, bound int64, rule RuleID) {
	n.cuts++
	n.pruned[rule+1]++
	if n.observed {
		n.listed = append(n.listed, Child{Move: move, Bound: bound, Rule: rule, Cut: true})
	}
}

// takeBackCuts uncounts the listed cuts of an expansion that was broken off.
func (n *Node) takeBackCuts() {
	for _, child := range n.listed {
		n.cuts--
		n.pruned[child.Rule+1]--
	}
	n.listed = n.listed[:0]
}

// Observed reports whether anyone is looking at the cut children one by one.
func (n *Node) Observed() bool { return n.observed }

// WantsWorking reports whether anyone will read this node's workings. Making them may be
// slow, but it must not change the search.
func (n *Node) WantsWorking() bool { return n.observed && n.worked }

// ShowChildWorking gives the working of the child that is added or cut by this move. The
// total of a bound's working is the bound that was passed to [Node.Add] or [Node.Cut].
func (n *Node) ShowChildWorking(move Move, working *Working) {
	if !n.WantsWorking() {
		return
	}
	if n.workings == nil {
		n.workings = map[Move]*Working{}
	}
	n.workings[move] = working
}

// ShowWorking gives the working behind this node's own last [Node.Raise], or its [Node.Drop].
func (n *Node) ShowWorking(working *Working) {
	if n.WantsWorking() {
		n.working = working
	}
}

// CutUnlisted counts children that the rule removes, without listing them. A
// vectorised bound can use it in place of Cut while the node is not observed.
func (n *Node) CutUnlisted(count int, rule RuleID) {
	n.cuts += int64(count)
	n.pruned[rule+1] += int64(count)
}

// Drop cuts this node itself, by a rule that is cheaper or stronger on arrival
// than when the node was listed. It then counts as pruned and not as expanded.
// Call it in place of listing children.
func (n *Node) Drop(rule RuleID) { n.dropped, n.rule = true, rule }

// KeepOrder has the children visited in the order given, whatever their bounds.
func (n *Node) KeepOrder() { n.ordered = true }

// Raise lifts this node's own bound, so that the global bound moves during a
// long expansion. It takes a lock: fast nodes should just bound their children.
func (n *Node) Raise(bound int64, rule RuleID) {
	if bound > n.bound {
		n.bound, n.rule = bound, rule
		n.thread.host.publishBound()
	}
}

// Attach leaves a warm start of about the given size for this node's children.
// They share it, perhaps across threads, so it must not change afterwards.
func (n *Node) Attach(value any, bytes int64) { n.attached = &warmStart{value, bytes} }

// Warm returns what the parent attached, or nil. The engine may lose a warm
// start, so it must only save time.
func (n *Node) Warm() any {
	if n.warm == nil {
		return nil
	}
	return n.warm.value
}
