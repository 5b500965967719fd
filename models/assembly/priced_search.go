package assembly

import (
	"container/heap"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
)

// These were tuned on the Tonge and Wee-Mag lines. Within a factor of two, none matters much.
const (
	// The subgradient steps of the root, and of a node that starts from its parent's prices.
	pricedRootSteps, pricedChildSteps = 100, 12
	firstSweepWidth, maxSweepWidth    = 8, 1 << 24
	// At each depth a sweep does workPerWidth × its width, so it visits more of the deep nodes, which are cheap.
	workPerWidth = 2000
	// The threads share a batch of nodes, which has nodesPerThread for each of them, and at least minBatch.
	minBatch, nodesPerThread = 64, 16
	// A node is tested against this many pricings that pruned others with the same workers.
	keptPricings = 16
	// A unit of work takes as long as comparing this many sets of tasks.
	comparisonsPerWork = 64
)

// What a node takes in memory, with the spare capacity of slices.
const pricedNodeBytes, pricingBytes, groupBytes = 96, 384, 160

// A pricedSearch decides whether any line meets a cycle time, for the rule priced-stations. A node is a
// sequence of full stations, its children are those that a [loadLister] lists, and a [pricing] bounds
// what it leaves.
//
// The order is cyclic best-first (Kao, Sewell and Jacobson 2009). A sweep visits the open nodes that have the
// most slack at each depth in turn, and the next does twice the work. So it finds lines as early as a beam
// search would, and repeats no work.
//
// A node is dominated if another leaves the same workers only some of its tasks: they could do those as they
// would do these. Of equal nodes, the first is kept.
type pricedSearch struct {
	*shortLine
	backwards bool
	expanded  []expandedNode // only appended to, so that a checkpoint may share it
	open      []openNodes    // by depth
	batch     []pricedNode   // those that are being visited
	groups    map[uint64]*nodeGroup
	start     priceList // for the root

	width, depth int   // of the sweep
	quota        int64 // the work that it has left at this depth

	made, visited int64 // nodes
	work          int64 // see [remainderPricer.work]
	bytes         int64 // that the nodes take
	reserved      int64
	abandoned     bool // it has too many nodes to continue
	found         assignment

	listers   [engine.MaxThreads]*loadLister
	subsearch *engine.Subsearch
}

type pricedNode struct {
	remainder
	parent int32 // its index in expanded, or nobody
	slack  int32 // at the parent's prices
	place  int32 // in its group
}

type expandedNode struct {
	pricedNode
	prices priceList
}

// A nodeGroup is what is known of the nodes that leave the same workers.
type nodeGroup struct {
	tasks    []taskSet  // that each leaves
	pricings []*pricing // the last that pruned one
}

// openNodes is a heap, with the most slack first.
type openNodes []pricedNode

func (o openNodes) Len() int           { return len(o) }
func (o openNodes) Less(i, j int) bool { return o[i].slack > o[j].slack }
func (o openNodes) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }

// Push and Pop take and return nothing, which saves an allocation for each node.
func (o *openNodes) Push(any) {}
func (o *openNodes) Pop() any {
	*o = (*o)[:len(*o)-1]
	return nil
}

// newPricedSearch returns a search with no node yet.
func newPricedSearch(l *line, backwards bool, cycle int64) *pricedSearch {
	if backwards {
		l = l.reversed()
	}
	s := &pricedSearch{
		shortLine: newShortLine(l, cycle), backwards: backwards, open: make([]openNodes, l.workers+1),
		groups: map[uint64]*nodeGroup{}, width: firstSweepWidth, quota: 1,
	}
	s.subsearch = engine.NewSubsearch(s.info(), s.report)
	return s
}

func (s *pricedSearch) root() pricedNode {
	return pricedNode{remainder: remainder{s.all, 1<<len(s.crew) - 1}, parent: nobody}
}

// startFrom sets the prices from which the root starts, given one for each of the line's tasks.
func (s *pricedSearch) startFrom(prices []int16) {
	for place, task := range s.original.sorted {
		s.start[place] = prices[task]
	}
}

func (s *pricedSearch) depthOf(n *pricedNode) int { return len(s.crew) - bits.OnesCount64(n.workers) }

func (s *pricedSearch) openCount() int64 { return s.made - s.visited }

// add opens a new node.
func (s *pricedSearch) add(n pricedNode) {
	g := s.groups[n.workers]
	if g == nil {
		g = new(nodeGroup)
		s.groups[n.workers], s.bytes = g, s.bytes+groupBytes
	}
	n.place, g.tasks = int32(len(g.tasks)), append(g.tasks, n.tasks)
	s.made, s.bytes = s.made+1, s.bytes+pricedNodeBytes
	s.push(n)
}

func (s *pricedSearch) push(n pricedNode) {
	open := &s.open[s.depthOf(&n)]
	*open = append(*open, n)
	heap.Push(open, nil)
}

// run continues until the search has done the given work in all, or has more than maxOpen open nodes, or is
// abandoned. In those cases it returns OutOfBudget.
func (s *pricedSearch) run(host *engine.Host, work, maxOpen int64) (outcome dfs.Outcome) {
	host.RunSubsearch(s.subsearch, func() {
		for s.found == nil && !s.abandoned && s.openCount() > 0 && s.work < work && s.openCount() <= maxOpen {
			if !s.visitBatch(host) {
				return
			}
		}
	})
	switch {
	case s.found != nil:
		return dfs.Found
	case s.abandoned:
		return dfs.OutOfBudget
	case s.openCount() == 0:
		return dfs.Exhausted
	case s.work >= work || s.openCount() > maxOpen:
		return dfs.OutOfBudget
	default:
		return dfs.Interrupted
	}
}

// visitBatch visits the sweep's next nodes in parallel, and reports false if it was interrupted. The visits
// only read the search, so their results do not depend on the threads' timing.
func (s *pricedSearch) visitBatch(host *engine.Host) (finished bool) {
	for s.quota <= 0 || len(s.open[s.depth]) == 0 {
		if s.depth++; s.depth == len(s.open) {
			s.depth, s.width = 0, min(2*s.width, maxSweepWidth)
		}
		s.quota = int64(s.width) * workPerWidth
	}
	open := &s.open[s.depth]
	for range min(len(*open), s.width, max(minBatch, nodesPerThread*host.Threads())) {
		s.batch = append(s.batch, (*open)[0])
		heap.Pop(open)
	}
	visits := make([]nodeVisit, len(s.batch))
	host.Parallel(len(visits), func(host *engine.Host, i int) { visits[i] = s.visit(host, &s.batch[i]) })
	finished = true
	for i, v := range visits {
		if v.finished {
			s.record(s.batch[i], v)
		} else {
			s.push(s.batch[i])
			finished = false
		}
	}
	s.batch = s.batch[:0]
	s.reserve(host)
	return finished
}

// A nodeVisit is what came of a node.
type nodeVisit struct {
	finished bool
	pricing  *pricing // or nil
	children []nextLoad
	tooMany  bool // it has more children than those
	work     int64
}

func (s *pricedSearch) visit(host *engine.Host, n *pricedNode) nodeVisit {
	counter, g := host.Counter(), s.groups[n.workers]
	if !counter.Continue() {
		return nodeVisit{}
	}
	v := nodeVisit{finished: true, work: int64(1 + len(g.pricings))}
	if slices.ContainsFunc(g.pricings, func(p *pricing) bool { return p.rulesOut(n.tasks) }) {
		counter.PruneByBound(s.depth, rulePricedStations, 1)
		return v
	}
	if v.work += int64(len(g.tasks) / comparisonsPerWork); g.dominates(n) {
		counter.PruneDominated(s.depth, rulePricedStations, 1)
		return v
	}
	l := s.lister(host)
	start, steps := &s.start, pricedRootSteps
	if n.parent != nobody {
		start, steps = &s.expanded[n.parent].prices, pricedChildSteps
	}
	l.work = 0
	v.pricing = new(l.bound(n.remainder, start, steps, counter.Continue))
	if v.pricing.slack < 0 {
		counter.PruneByBound(s.depth, rulePricedStations, 1)
	} else if v.finished = counter.Expand(s.depth); v.finished {
		var complete bool
		v.children, complete = l.listLoads(n.remainder, v.pricing)
		v.tooMany = !complete
	}
	v.work += l.work + int64(len(v.children))
	return v
}

func (s *pricedSearch) lister(host *engine.Host) *loadLister {
	own := &s.listers[host.Thread()]
	if *own == nil {
		*own = &loadLister{remainderPricer: newRemainderPricer(s.shortLine)}
	}
	return *own
}

func (g *nodeGroup) dominates(n *pricedNode) bool {
	tasks := n.tasks
	for place, other := range g.tasks {
		if other.without(tasks).empty() && (other != tasks || int32(place) < n.place) {
			return true
		}
	}
	return false
}

// record takes over what a visit has found.
func (s *pricedSearch) record(n pricedNode, v nodeVisit) {
	s.visited, s.quota, s.work = s.visited+1, s.quota-v.work, s.work+v.work
	if v.pricing != nil && v.pricing.slack < 0 {
		g := s.groups[n.workers]
		if g.pricings = slices.Insert(g.pricings, 0, v.pricing); len(g.pricings) > keptPricings {
			g.pricings = slices.Delete(g.pricings, keptPricings, keptPricings+1)
		} else {
			s.bytes += pricingBytes
		}
	}
	if len(v.children) > 0 {
		s.expanded, s.bytes = append(s.expanded, expandedNode{n, v.pricing.prices}), s.bytes+pricingBytes
	}
	s.abandoned = s.abandoned || v.tooMany
	for _, child := range v.children {
		next := pricedNode{remainder: child.remainder, parent: int32(len(s.expanded) - 1), slack: child.slack}
		if child.tasks.empty() && s.found == nil {
			s.found = s.assignmentOf(&next)
		} else if !s.abandoned {
			s.add(next)
		}
	}
}

// reserve abandons the search if it would leave less than half of the memory cap.
func (s *pricedSearch) reserve(host *engine.Host) {
	const chunk = 1 << 16
	if s.bytes <= s.reserved {
		return
	}
	more := s.bytes - s.reserved + chunk
	if free, limit := host.Memory(); free-more >= limit/2 && host.Reserve(more) {
		s.reserved += more
	} else {
		s.abandoned = true
	}
}

// stationsOf yields the worker and the load of each of a node's stations, from the last to the first.
func (s *pricedSearch) stationsOf(n *pricedNode) func(func(int, taskSet) bool) {
	return func(yield func(int, taskSet) bool) {
		for at := n; at.parent != nobody; at = &s.expanded[at.parent].pricedNode {
			if !yield(s.expanded[at.parent].stationOf(at.remainder)) {
				return
			}
		}
	}
}

// stationOf returns the worker and the load that lead from the remainder to a child's.
func (r remainder) stationOf(child remainder) (worker int, load taskSet) {
	return bits.TrailingZeros64(r.workers &^ child.workers), r.tasks.without(child.tasks)
}

func (s *pricedSearch) assignmentOf(n *pricedNode) assignment {
	workers := make(assignment, s.original.tasks)
	for worker, load := range s.stationsOf(n) {
		for place := range load.members {
			workers[s.original.sorted[place]] = int32(worker)
		}
	}
	return workers
}
