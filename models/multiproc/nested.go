package multiproc

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/internal/opt/saved"
)

// A nestedSearch decides whether a shop's tasks fit into a target makespan. It is a depth-first search
// that, before it branches at a node, solves the same node without its smallest task if that is
// small, and so on recursively: Russian doll search (Verfaillie, Lemaître and Schiex 1996), at every node.
// Small tasks can go almost anywhere, so they multiply the nodes of a plain tree, though the large ones
// decide whether it fails.
//
// The relaxations of different nodes are mostly alike, so a [fitTable] answers nearly all of them. The
// table also holds all progress: a run that stops simply starts from the root again. All threads search
// the same tree, and each leaves for last the children that another has claimed (Weill 1996).
//
// Every rule keeps the statement "these tasks do not fit from this skyline" true whatever the path to
// the node, which is why the rules can be combined and the records shared. The one exception is the
// anchor, which is a constraint on the whole search.
type nestedSearch struct {
	*shop
	byArea         []Task  // the ranked tasks, largest first; in this type a task is an index here
	indices        []int32 // of those in the instance
	bySize, byTime []int   // the tasks, narrowest first and shortest first
	equalsNext     taskSet
	similar        []taskSet // by task: its cluster, or itself
	clusters       []cluster
	weighting      *weighting
	parities       []parity
	learnedBy      []*preemptiveBounder // by thread; they outlast a run
	treeRules      *ruleSet
	tuning         nestedTuning
	shift          uint // of a [signature]

	// A schedule run backwards is a schedule too. So the middle of the largest task, or of the first of
	// several equal ones, may be required to lie in the first half. anchor has those tasks, and
	// anchorStart is that limit for the target lowest, which is the weakest.
	anchor              taskSet
	lowest, anchorStart int64

	info      engine.SubsearchInfo
	subsearch *engine.Subsearch // for this target
	target    int64

	table    *fitTable
	reserved atomic.Int64
	claims   []atomic.Uint64 // the hashes of nodes that are being searched

	mu        sync.Mutex
	costliest saved.Costliest[deadEnd]
	minCost   atomic.Int64 // a copy of costliest's, to be read without the lock

	// Of the current run.
	threads   int
	budget    atomic.Int64 // in nodes; setting it to 0 stops the threads
	tableFull atomic.Bool
	shown     atomic.Pointer[fitter] // nil once the target is decided
}

// These values were tuned empirically.
const (
	// Smaller sets are searched at once, and by any thread that meets them.
	minNestedTasks, minSharedTasks = 4, 7
	claimSlots, maxBucketBits      = 1 << 12, 22
	// A task is small if its load is at most 1/smallOfSlack of the slack.
	smallOfSlack = 2
	// Times are close if the longest is at most this many times the shortest.
	closeTimes = 3
	// A thread accounts for its nodes and its memory once per batch of this many nodes.
	nodeBatch = 64
	// Every this many nodes, a thread checks whether another has decided a node on its path.
	staleCheckNodes = 8 * nodeBatch
)

// A nestedTuning has the values that depend on how many tasks run at a time.
type nestedTuning struct {
	smallOfLargest  int64 // a task is also small if the largest has this many times its area
	minLearnedTasks int   // smaller sets are not bounded by the learned weightings
}

// tuningFor was tuned empirically. Where many tasks run side by side, a small one has more places to go, and
// weights seldom show more than areas do.
func tuningFor(s *shop) nestedTuning {
	const manyAtATime = 3.5
	sizes := 0
	for _, task := range s.ranked {
		sizes += s.tasks[task].Size
	}
	if float64(s.machines*len(s.ranked)) >= manyAtATime*float64(sizes) {
		return nestedTuning{smallOfLargest: 3, minLearnedTasks: 10}
	}
	return nestedTuning{smallOfLargest: 8, minLearnedTasks: minNestedTasks}
}

// newNestedSearch returns a search for targets from lowest to highest.
func newNestedSearch(s *shop, w *weighting, lowest, highest int64, treeRules *ruleSet) *nestedSearch {
	n := &nestedSearch{
		shop: s, weighting: w, treeRules: treeRules, lowest: lowest, table: new(fitTable), tuning: tuningFor(s),
		shift:  uint(max(0, bits.Len64(uint64(highest-s.offset))-signatureBits)),
		claims: make([]atomic.Uint64, claimSlots),
	}
	n.indices = slices.SortedStableFunc(slices.Values(s.ranked), func(a, b int32) int {
		return cmp.Compare(s.tasks[b].area(), s.tasks[a].area())
	})
	for task, index := range n.indices {
		n.byArea = append(n.byArea, s.tasks[index])
		if task > 0 && n.byArea[task] == n.byArea[task-1] {
			n.equalsNext |= 1 << (task - 1)
		}
		if n.byArea[task] == n.byArea[0] {
			n.anchor |= 1 << task
			n.anchorStart = -ceilDiv(max(0, lowest-s.offset)+n.byArea[0].Processing, 2)
		}
		n.bySize, n.byTime = append(n.bySize, task), append(n.byTime, task)
	}
	slices.SortFunc(n.bySize, func(a, b int) int { return n.byArea[a].Size - n.byArea[b].Size })
	slices.SortFunc(n.byTime, func(a, b int) int { return longestFirst(n.byArea[b], n.byArea[a]) })
	n.clusters, n.similar = findClusters(n.byArea)
	if treeRules[ruleParity] {
		n.parities = newParities(n.byArea, s.machines)
	}
	return n
}

// run searches for about the given number of nodes, on all threads. It returns an order of the ranked
// tasks if that ends by the target, and the nodes that it has spent.
func (n *nestedSearch) run(host *engine.Host, target, budget int64) (outcome dfs.Outcome, found order, spent int64) {
	if n.subsearch == nil || target != n.target {
		n.target, n.subsearch = target, engine.NewSubsearch(n.info, n.report)
	}
	if n.tableFull.Swap(false) {
		n.clearTable(host)
	}
	n.table.makeRoom(min(n.table.sets.Load()+budget/4+1, 1<<min(len(n.byArea), maxBucketBits)))
	n.threads, outcome = host.Threads(), dfs.OutOfBudget
	n.budget.Store(budget)
	for len(n.learnedBy) < n.threads {
		n.learnedBy = append(n.learnedBy, &preemptiveBounder{interval: firstInterval})
	}
	var visited atomic.Int64
	uninterrupted := host.RunSubsearch(n.subsearch, func() {
		host.Parallel(n.threads, func(host *engine.Host, thread int) {
			f := n.newFitter(host, n.learnedBy[thread])
			if thread == 0 {
				n.shown.Store(f)
			}
			result := f.decideRoot()
			visited.Add(f.visited)
			n.mu.Lock()
			defer n.mu.Unlock()
			if result == fits {
				outcome, found = dfs.Found, n.orderOf(f.nodes[0].fit)
			} else if result == doesNotFit && found == nil {
				outcome = dfs.Exhausted
			}
		})
		if outcome != dfs.OutOfBudget {
			n.shown.Store(nil)
		}
	})
	if !uninterrupted && outcome == dfs.OutOfBudget {
		outcome = dfs.Interrupted
	}
	return outcome, found, visited.Load()
}

func (n *nestedSearch) newFitter(host *engine.Host, learned *preemptiveBounder) *fitter {
	// Each step down removes a task, or shortens some and is followed by one that removes a task.
	f := &fitter{nestedSearch: n, host: host, counter: host.Counter(), learned: learned}
	f.nodes = make([]fitNode, 2*len(n.byArea)+1)
	f.load(&f.nodes[0], 1<<len(n.byArea)-1)
	return f
}

// decideRoot searches until it has a verdict or the run ends, which a verdict makes it do.
func (f *fitter) decideRoot() verdict {
	defer f.reserve()
	if f.target < f.offset {
		return doesNotFit
	}
	for f.budget.Load() > 0 {
		f.nodes[0].skyline = []segment{{f.offset - f.target, f.machines}}
		if result := f.decide(0, false); result != stopped {
			f.budget.Store(0)
			return result
		}
	}
	return stopped
}

// expand counts the node at a depth, and reports whether the thread may branch there.
func (f *fitter) expand(depth int) bool {
	f.depth.Store(int64(depth))
	if !f.counter.Expand(depth) {
		f.budget.Store(0)
		return false
	}
	if f.visited++; f.visited%nodeBatch != 0 {
		return true
	}
	f.reserve()
	if f.budget.Add(-nodeBatch) <= 0 {
		return false
	}
	for above := 0; above < depth && f.threads > 1 && f.visited%staleCheckNodes == 0; above++ {
		if _, decided := f.nodes[above].recall(f.table.lookUp(f.nodes[above].remaining)); decided {
			return false
		}
	}
	return true
}

// reserve accounts for what the thread has stored. The table may take half of the memory cap, and beyond
// that the run ends so that the table can be cleared.
func (f *fitter) reserve() {
	if _, limit := f.host.Memory(); f.reserved.Load()+f.bytes <= limit/2 && f.host.Reserve(f.bytes) {
		f.reserved.Add(f.bytes)
	} else {
		f.tableFull.Store(true)
		f.budget.Store(0)
	}
	f.bytes = 0
}

// clearTable keeps only the dead ends that a checkpoint would, as far as they fit in a quarter of the
// memory cap.
func (n *nestedSearch) clearTable(host *engine.Host) {
	host.Release(n.reserved.Swap(0))
	n.table = new(fitTable)
	n.table.makeRoom(int64(len(n.costliest.Results)) + 1)
	_, limit := host.Memory()
	for _, end := range n.costliest.Results {
		r := newRecord(end.skyline())
		bytes := n.table.add(end.Tasks, r, query{r.skyline, signature(r.skyline, n.machines, n.shift), false})
		if !host.Reserve(bytes) || n.reserved.Add(bytes) > limit/4 {
			return
		}
	}
}

// keepForCheckpoint is given an infeasible record, and the nodes that it took.
func (n *nestedSearch) keepForCheckpoint(tasks taskSet, r *record, nodes int64) {
	if nodes > max(minSavedNodes, n.minCost.Load()) {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.costliest.Add(newDeadEnd(tasks, r.skyline, nodes))
		n.minCost.Store(n.costliest.MinCost)
	}
}

// orderOf lists the tasks of a feasible record by their starts.
func (n *nestedSearch) orderOf(r *record) order {
	var chain []*record
	for ; r.rest != nil; r = r.rest {
		chain = append(chain, r)
	}
	slices.SortStableFunc(chain, func(a, b *record) int { return cmp.Compare(a.start, b.start) })
	tasks := make(order, len(chain))
	for i, r := range chain {
		tasks[i] = n.indices[r.task]
	}
	return tasks
}

// credit returns the rule under which a pruned node is counted. The search always uses the same rules, so
// what one of them prunes while it is off for the tree is the work of the rule subproblems.
func (n *nestedSearch) credit(rule engine.RuleID) engine.RuleID {
	if !n.treeRules[rule] {
		return ruleSubproblems
	}
	return rule
}

// omitMove returns the move, only for display, that leaves a task out; see [model.Describe].
func (n *nestedSearch) omitMove(task int) engine.Move {
	return engine.Move(len(n.tasks) + int(n.indices[task]))
}

// shortenMove is the same for [shortenSimilar].
func (n *nestedSearch) shortenMove() engine.Move { return engine.Move(2 * len(n.tasks)) }

// report shows the first thread's path.
func (n *nestedSearch) report() engine.SubsearchReport {
	report, f := engine.SubsearchReport{Target: n.target + 1}, n.shown.Load()
	if f == nil {
		report.Progress = 1
		return report
	}
	report.Progress = f.progress()
	for depth := range f.depth.Load() {
		node := &f.nodes[depth]
		for open := taskSet(node.open.Load()); open != 0; open = open.without(open.smallest()) {
			path := append(slices.Clip(report.Path), engine.Move(n.indices[open.smallest()]))
			report.OpenNodes = append(report.OpenNodes, engine.PoolEntry{Bound: n.lowest, Path: path})
		}
		report.Path = append(report.Path, engine.Move(node.move.Load()))
	}
	slices.Reverse(report.OpenNodes) // the deepest come first, as they will be visited
	report.Open = int64(len(report.OpenNodes)) + 1
	report.OpenNodes = report.OpenNodes[:min(len(report.OpenNodes), engine.MaxReportedNodes)]
	return report
}

// nextSiblingShare is the size of a child's subtree as a fraction of the one before it, which has filled the
// table. It was tuned empirically.
const nextSiblingShare = 2.0 / 3

// progress estimates the fraction of the search that is done from the position of the path, as far as its
// first relaxation. It cannot count nodes, since every run starts from the root again.
func (f *fitter) progress() (done float64) {
	share := 1.0 // of the node at depth
	for depth := range f.depth.Load() {
		node := &f.nodes[depth]
		children := node.children.Load()
		before := children - 1 - int64(taskSet(node.open.Load()).count())
		if before < 0 {
			break
		}
		share /= 1 - math.Pow(nextSiblingShare, float64(children))
		left := math.Pow(nextSiblingShare, float64(before))
		done, share = done+share*(1-left), share*left*(1-nextSiblingShare)
	}
	return done
}
