package multiproc

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
)

// A taskSet has a bit for each task of a [nestedSearch], with the largest area in the lowest.
type taskSet uint64

func (s taskSet) has(task int) bool        { return s>>task&1 == 1 }
func (s taskSet) without(task int) taskSet { return s &^ (1 << task) }
func (s taskSet) count() int               { return bits.OnesCount64(uint64(s)) }
func (s taskSet) largest() int             { return bits.TrailingZeros64(uint64(s)) }
func (s taskSet) smallest() int            { return bits.Len64(uint64(s)) - 1 }

// A verdict says whether a node's tasks fit between its skyline and the deadline.
type verdict int

const (
	doesNotFit verdict = iota
	fits
	busy    // another thread is finding out
	stopped // this thread must return to the root
)

// A fitter is one thread of a [nestedSearch].
type fitter struct {
	*nestedSearch
	host    *engine.Host
	counter *engine.SubsearchCounter
	learned *preemptiveBounder // the weightings that this thread has found at nodes
	nodes   []fitNode          // by depth
	depth   atomic.Int64       // of the node last expanded, for display
	filled  []segment          // scratch
	listed  order              // scratch
	visited int64              // how many nodes it has expanded
	bytes   int64              // that it has stored and not yet reserved
}

// A fitNode is a set of remaining tasks and a skyline, whose times count from the deadline.
type fitNode struct {
	remaining           taskSet
	narrowest, shortest []Task // the remaining tasks in these two orders
	area, load          int64  // load is by the weighting
	skyline             []segment
	signature           uint64

	refuted taskSet // the tasks that are known not to fit if they go next
	fit     *record // a schedule, if the verdict is fits

	// These are for display, which reads them from any thread.
	move, open atomic.Uint64 // to the child that is being searched, and the tasks that are still to be tried
	children   atomic.Int64  // how many tasks there were to try, or 0 during the relaxations
}

// decide returns the verdict of the node at a depth. If it may yield, it leaves the node to another
// thread that has it already.
func (f *fitter) decide(depth int, mayYield bool) verdict {
	n := &f.nodes[depth]
	if n.remaining == 0 {
		n.fit = &record{skyline: []segment{{0, f.machines}}}
		return fits
	}
	if known, found := f.decideQuickly(depth); found {
		return known
	}
	if f.prunedByParity(depth) || len(n.shortest) >= f.tuning.minLearnedTasks && f.prunedByLearned(depth) {
		return doesNotFit
	}
	if f.threads > 1 && len(n.shortest) >= minSharedTasks {
		hash := beam.Scramble(n.signature + beam.Scramble(uint64(n.remaining)))
		claim := &f.claims[hash%uint64(len(f.claims))]
		if claim.CompareAndSwap(0, hash) {
			defer claim.Store(0)
		} else if mayYield && claim.Load() == hash {
			return busy
		}
	}
	return f.search(depth, mayYield)
}

// decideQuickly trims the node's skyline, and tries the bounds and the table. If they fail, it leaves the
// result of [raiseToSums] in filled.
func (f *fitter) decideQuickly(depth int) (known verdict, found bool) {
	n := &f.nodes[depth]
	anchored := n.remaining&f.anchor == f.anchor
	if !eachFits(n.skyline, n.narrowest) || anchored && startOn(n.skyline, f.byArea[0].Size) > f.anchorStart {
		f.counter.PruneByBound(depth, ruleSubproblems, 1)
		return doesNotFit, true
	}
	n.skyline = trim(n.skyline, n.narrowest[0].Size, n.shortest[0].Processing)
	if f.weighting.excess(n.load, n.skyline) > 0 {
		f.counter.PruneByBound(depth, f.credit(rulePreemptive), 1)
		return doesNotFit, true
	}
	n.signature = signature(n.skyline, f.machines, f.shift)
	set := f.table.lookUp(n.remaining)
	if known, found = n.recall(set); !found {
		f.filled = append(f.filled[:0], n.skyline...)
		raised := raiseToSums(f.filled, n.shortest)
		if f.prunedByBound(depth, f.filled) {
			return doesNotFit, true
		}
		// Delaying the tasks to those times could delay the anchor too.
		known, found = doesNotFit, raised && set != nil && !anchored &&
			set.infeasible.find(query{f.filled, signature(f.filled, f.machines, f.shift), false}) != nil
	}
	if found {
		f.counter.PruneDominated(depth, f.credit(ruleRemembered), 1)
	}
	return known, found
}

// recall looks the node up in the records of its set, which may be nil.
func (n *fitNode) recall(set *setRecords) (known verdict, found bool) {
	if set == nil {
		return doesNotFit, false
	}
	if set.infeasible.find(query{n.skyline, n.signature, false}) != nil {
		return doesNotFit, true
	}
	n.fit = set.feasible.find(query{n.skyline, n.signature, true})
	return fits, n.fit != nil
}

// search branches only if the node's relaxations fit.
func (f *fitter) search(depth int, mayYield bool) verdict {
	n, before := &f.nodes[depth], f.visited
	if len(n.shortest) >= minNestedTasks {
		if relaxed := f.relax(depth, mayYield); relaxed != fits {
			return relaxed
		}
	}
	if !f.expand(depth) {
		return stopped
	}
	result := f.branch(depth)
	switch result {
	case fits:
		latest := signature(n.fit.skyline, f.machines, f.shift)
		f.bytes += f.table.add(n.remaining, n.fit, query{n.fit.skyline, latest, true})
	case doesNotFit:
		r := newRecord(n.skyline)
		f.bytes += f.table.add(n.remaining, r, query{r.skyline, n.signature, false})
		f.keepForCheckpoint(n.remaining, r, f.visited-before)
	default:
	}
	return result
}

// relax decides the node with shorter similar tasks, and then without its smallest task. A relaxation that it
// skips counts as one that fits.
func (f *fitter) relax(depth int, mayYield bool) verdict {
	n, child := &f.nodes[depth], &f.nodes[depth+1]
	n.open.Store(uint64(n.remaining))
	n.children.Store(0)
	decideChild := func(move engine.Move) verdict {
		n.move.Store(uint64(move))
		child.skyline = append(child.skyline[:0], n.skyline...)
		return f.decide(depth+1, mayYield)
	}
	if shorter := shortenSimilar(n.remaining, f.clusters); shorter != n.remaining {
		f.load(child, shorter)
		if relaxed := decideChild(f.shortenMove()); relaxed != fits {
			return relaxed
		}
	}
	if !f.worthOmitting(n) {
		return fits
	}
	smallest := n.remaining.smallest()
	f.remove(child, n, smallest)
	relaxed := decideChild(f.omitMove(smallest))
	n.refuted |= child.refuted
	return relaxed
}

// worthOmitting reports whether a node's smallest task is small, next to its slack or to its largest task.
// Otherwise the relaxation nearly always fits, and has too much slack for the bounds to show that quickly.
func (f *fitter) worthOmitting(n *fitNode) bool {
	smallest, slack := n.remaining.smallest(), -f.weighting.excess(n.load, n.skyline)
	return f.loadOf(smallest) <= slack/smallOfSlack ||
		f.byArea[smallest].area() <= f.byArea[n.remaining.largest()].area()/f.tuning.smallOfLargest
}

// branch tries each remaining task next. Children that other threads have claimed come last.
func (f *fitter) branch(depth int) verdict {
	n, child := &f.nodes[depth], &f.nodes[depth+1]
	var starts [maxSearchable]int64
	open := f.promising(depth, &starts)
	f.table.warm(n.remaining, open)
	var buffer [maxSearchable]candidate
	candidates := f.rank(depth, open, buffer[:0])
	n.children.Store(int64(len(candidates)))
	for mayYield := true; open != 0; mayYield = false {
		for _, c := range candidates {
			task := c.task
			if !open.has(task) {
				continue
			}
			n.move.Store(uint64(f.indices[task]))
			n.open.Store(uint64(open.without(task)))
			f.remove(child, n, task)
			child.skyline, _, _ = placeOnSegments(child.skyline[:0], n.skyline, &f.byArea[task])
			f.inheritRefuted(child, n, task, &starts)
			switch result := f.decide(depth+1, mayYield); result {
			case doesNotFit:
				n.refuted, open = n.refuted|1<<task, open.without(task)
			case fits:
				n.fit = prepend(child.fit, task, &f.byArea[task], starts[task])
				return fits
			case stopped:
				return stopped
			case busy:
			}
		}
	}
	return doesNotFit
}

// A candidate is a task to try next, and the weighted load that would then be left at the deadline.
type candidate struct {
	task   int
	excess int64
}

// rank lists first the tasks that waste least, and of those the largest. Similar tasks come shortest
// first, since the dead ends of that one then dominate the others'.
func (f *fitter) rank(depth int, open taskSet, list []candidate) []candidate {
	n := &f.nodes[depth]
	for open != 0 {
		task := (open & f.similar[open.largest()]).smallest()
		open = open.without(task)
		f.filled, _, _ = placeOnSegments(f.filled[:0], n.skyline, &f.byArea[task])
		c := candidate{task, f.weighting.excess(n.load-f.loadOf(task), f.filled)}
		at := len(list)
		for list = append(list, c); at > 0 && list[at-1].excess > c.excess; at-- {
			list[at], list[at-1] = list[at-1], c
		}
	}
	return list
}

// promising finds each remaining task's start. It returns the tasks that no dominance rule prunes.
func (f *fitter) promising(depth int, starts *[maxSearchable]int64) (open taskSet) {
	n, soonestEnd := &f.nodes[depth], int64(0)
	for left := n.remaining; left != 0; left &= left - 1 {
		task := left.largest()
		starts[task] = startOn(n.skyline, f.byArea[task].Size)
		soonestEnd = min(soonestEnd, starts[task]+f.byArea[task].Processing)
	}
	// Of equal tasks the last goes first, as it is also the first to be omitted: sets then differ only by counts.
	candidates := n.remaining &^ (n.remaining >> 1 & f.equalsNext) &^ n.refuted
	for left := candidates; left != 0; left &= left - 1 {
		if task := left.largest(); !idleFits(starts[task], soonestEnd) {
			open |= 1 << task
		}
	}
	tried, kept := candidates.count(), open.count()
	f.counter.PruneDominated(depth+1, f.credit(ruleSymmetry), len(n.shortest)-tried)
	f.counter.PruneDominated(depth+1, f.credit(ruleIdleFits), tried-kept)
	return open
}

// inheritRefuted passes on the refuted tasks that would start together with the placed one. The two
// orders give the same skyline, and the other has failed already.
func (f *fitter) inheritRefuted(child, n *fitNode, placed int, starts *[maxSearchable]int64) {
	if first := child.skyline[0]; first.from == starts[placed] {
		for left := n.refuted; left != 0; left &= left - 1 {
			if task := left.largest(); starts[task] == first.from && f.byArea[task].Size <= first.count {
				child.refuted |= 1 << task
			}
		}
	}
}

// load gives a node a set of tasks.
func (f *fitter) load(n *fitNode, tasks taskSet) {
	n.remaining, n.refuted, n.area, n.load = tasks, 0, 0, 0
	n.narrowest, n.shortest = n.narrowest[:0], n.shortest[:0]
	for i, task := range f.bySize {
		if tasks.has(task) {
			t := f.byArea[task]
			n.narrowest = append(n.narrowest, t)
			n.area += t.area()
			n.load += f.loadOf(task)
		}
		if tasks.has(f.byTime[i]) {
			n.shortest = append(n.shortest, f.byArea[f.byTime[i]])
		}
	}
}

// remove gives child the tasks of its parent except one.
func (f *fitter) remove(child, parent *fitNode, task int) {
	t := f.byArea[task]
	child.remaining, child.refuted = parent.remaining.without(task), 0
	child.area = parent.area - t.area()
	child.narrowest = appendWithout(child.narrowest[:0], parent.narrowest, t)
	child.shortest = appendWithout(child.shortest[:0], parent.shortest, t)
	child.load = parent.load - f.loadOf(task)
}

// loadOf returns a task's load by the root's weighting.
func (f *fitter) loadOf(task int) int64 {
	return f.weighting.weights[f.indices[task]] * f.byArea[task].Processing
}

func appendWithout(out, tasks []Task, task Task) []Task {
	at := slices.Index(tasks, task)
	return append(append(out, tasks[:at]...), tasks[at+1:]...)
}

// prunedByBound reports whether the node's tasks cannot fit after the skyline, and if so counts the node.
func (f *fitter) prunedByBound(depth int, skyline []segment) bool {
	n := &f.nodes[depth]
	spare := -n.area
	for _, s := range skyline {
		spare -= s.from * int64(s.count)
	}
	rule := ruleSubproblems
	switch {
	case spare < 0:
	case f.weighting.excess(n.load, skyline) > 0:
		rule = f.credit(rulePreemptive)
	case max(wasteByLength(skyline, n.shortest, 0), wasteByWidth(skyline, n.narrowest, 0)) > spare:
	case !n.timesAreClose() || wasteByCount(skyline, n.shortest) <= spare:
		return false
	}
	f.counter.PruneByBound(depth, rule, 1)
	return true
}

// timesAreClose reports whether counting the tasks is likely to show more than adding their times does.
func (n *fitNode) timesAreClose() bool {
	return n.shortest[len(n.shortest)-1].Processing <= closeTimes*n.shortest[0].Processing
}

// prunedByParity is prunedByBound for the parities. Like the next, it follows [fitter.decideQuickly].
func (f *fitter) prunedByParity(depth int) bool {
	for i := range f.parities {
		if f.parities[i].refutes(f.byArea, f.nodes[depth].remaining, f.filled) {
			f.counter.PruneByBound(depth, ruleParity, 1)
			return true
		}
	}
	return false
}

// prunedByLearned is prunedByBound for the weightings of other nodes. They take longer than the table, so
// they follow [fitter.decideQuickly].
func (f *fitter) prunedByLearned(depth int) bool {
	if !f.learned.refutes(f.shop, f.list(f.nodes[depth].remaining), f.filled, f.host.Continue) {
		return false
	}
	f.counter.PruneByBound(depth, f.credit(rulePreemptive), 1)
	return true
}

// list returns a set's tasks by their indices in the instance. The result is valid until the next call.
func (f *fitter) list(tasks taskSet) order {
	f.listed = f.listed[:0]
	for ; tasks != 0; tasks &= tasks - 1 {
		f.listed = append(f.listed, f.indices[tasks.largest()])
	}
	return f.listed
}
