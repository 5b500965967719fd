package setups

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A sequenceWalker is positioned at a sequence of jobs placed so far. A move is the index of a job.
type sequenceWalker struct {
	*model
	host     *engine.Host
	depth    int
	prefixes []prefix // by depth
	located  int      // down to this depth, they have their cells in the costToGo
	placed   bitset.Set
	// byNeighbours is the table of neighbour-bound for this node, or nil. The next node may have a stronger one.
	byNeighbours *neighbourCostToGo

	// Scratch.
	listed   bitset.Set // the placed jobs, and the children so far
	key      []uint64
	children *linearChildren
}

func newSequenceWalker(m *model, host *engine.Host) *sequenceWalker {
	words := bitset.Words(len(m.jobs))
	w := &sequenceWalker{
		model: m, host: host, prefixes: padded.Make[prefix](len(m.jobs) + 1),
		placed: padded.Make[uint64](words), listed: padded.Make[uint64](words),
	}
	w.prefixes[0] = m.emptyPrefix()
	if m.dominance != nil {
		w.key = padded.Make[uint64](m.dominance.words)
	}
	if m.linear != nil {
		w.children = newLinearChildren(m.linear)
	}
	return w
}

// Down implements [engine.Walker].
func (w *sequenceWalker) Down(move engine.Move) {
	w.located = min(w.located, w.depth)
	w.depth++
	w.prefixes[w.depth] = w.extend(&w.prefixes[w.depth-1], int32(move))
	w.placed.Flip(int32(move))
}

// Up implements [engine.Walker].
func (w *sequenceWalker) Up() {
	w.placed.Flip(w.prefixes[w.depth].job)
	w.depth--
}

// Expand implements [engine.Walker].
func (w *sequenceWalker) Expand(node *engine.Node) {
	if w.prefixes[w.depth].waiting == 0 {
		w.host.Offer(w.completed(w.order()), engine.NoRule)
		return
	}
	if w.costToGo != nil {
		w.locate()
		if w.located < w.depth {
			node.Drop(rulePathBound)
			if node.WantsWorking() {
				node.ShowWorking(w.narrator().ruledOut(w.order()[:w.located+1]))
			}
			return
		}
	}
	if w.worthLookingUp(node) {
		if dominated := w.lookUp(node); dominated {
			node.Drop(ruleRemembered)
			return
		}
	}
	w.list(node)
}

func (w *sequenceWalker) list(node *engine.Node) {
	w.byNeighbours = w.neighbours.table()
	w.cutByTwins(node)
	if node.WantsWorking() {
		defer w.showChildren(node, slices.Clone(w.listed))
	}
	if w.listsByPaths() {
		w.listByPaths(node)
	} else {
		w.listAll(node)
	}
}

func (w *sequenceWalker) listsByPaths() bool { return w.costToGo != nil && w.byNeighbours == nil }

// cutByTwins prunes the jobs that have a better twin, and leaves them in w.listed with the placed jobs.
func (w *sequenceWalker) cutByTwins(node *engine.Node) {
	copy(w.listed, w.placed)
	if w.twins == nil || len(w.twins.members) == len(w.jobs) {
		return
	}
	w.host.Charge(ruleTwinFirst)
	here := &w.prefixes[w.depth]
	for job := range w.start {
		if w.placed.Has(job) {
			continue
		}
		end := here.time + w.steps[here.job][job]
		if twin, found := w.twins.betterTwin(w.placed, job, end, w.depth == 0); found {
			node.Cut(engine.Move(job), node.Bound(), ruleTwinFirst)
			w.listed.Flip(job)
			if node.WantsWorking() {
				node.ShowChildWorking(engine.Move(job), w.narrator().betterTwin(w.twins, w.order(), job, twin))
			}
		}
	}
}

// order returns the jobs placed so far.
func (w *sequenceWalker) order() []int32 {
	order := make([]int32, w.depth)
	for i := range order {
		order[i] = w.prefixes[i+1].job
	}
	return order
}

// locate finds the cells of the node's prefixes, as far as they have any. If a prefix has none,
// reduced-cost fixing has proved that it cannot beat the incumbent.
func (w *sequenceWalker) locate() {
	for ; w.located < w.depth; w.located++ {
		from, to := &w.prefixes[w.located], &w.prefixes[w.located+1]
		cell, live := w.costToGo.Follow(from.cell, int(to.job))
		if !live {
			return
		}
		w.costToGo.enter(to, from, cell)
	}
}

// worthLookingUp estimates whether the subtree is worth a look-up in the dominance table, which costs
// as much as several nodes.
func (w *sequenceWalker) worthLookingUp(node *engine.Node) bool {
	const (
		minDepth = 3  // two orders of fewer jobs cannot end with the same one
		fewJobs  = 12 // such a search is quick anyway, and shows the rule at work
		smallGap = 3  // 1/smallGap of the root's gap; tuned on the benchmark suites
	)
	if w.dominance == nil || w.depth < minDepth {
		return false
	}
	if w.costToGo == nil || len(w.jobs) <= fewJobs {
		return true
	}
	rootGap := node.Cutoff() - w.costToGo.Unscaled(w.costToGo.atStart())
	return node.Cutoff()-node.Bound() >= rootGap/smallGap
}

// lookUp stores the node unless it is dominated.
func (w *sequenceWalker) lookUp(node *engine.Node) (dominated bool) {
	w.host.Charge(ruleRemembered)
	dominated = w.dominance.dominated(w.key, w.placed, &w.prefixes[w.depth])
	if node.WantsWorking() {
		w.noteDominance(node, dominated)
	}
	return dominated
}

// listByPaths bounds each child by one look-up in the costToGo. A job that has no arc from here, or a
// dead one, is pruned.
func (w *sequenceWalker) listByPaths(node *engine.Node) {
	w.host.Charge(rulePathBound)
	toGo, here := w.costToGo, &w.prefixes[w.depth]
	base, limit := toGo.base(here), toGo.Limit(min(node.Cutoff(), w.ceiling))
	arcs, lane := toGo.Arcs(here.cell)
	unlisted := len(w.jobs) - w.listed.Count()
	for _, arc := range arcs {
		value := toGo.Values[arc+lane]
		if value == dense.Dead || base+int64(value) >= limit && !node.Observed() {
			continue
		}
		if job := int32(toGo.Job(dense.Cell(arc + lane))); job != w.start && !w.listed.Has(job) {
			node.Add(engine.Move(job), toGo.Unscaled(base+int64(value)), rulePathBound)
			w.listed.Flip(job)
			unlisted--
		}
	}
	if !node.Observed() {
		node.CutUnlisted(unlisted, rulePathBound)
		return
	}
	cutoff := min(node.Cutoff(), w.ceiling)
	for job := range w.start {
		if !w.listed.Has(job) {
			node.Cut(engine.Move(job), cutoff, rulePathBound)
		}
	}
}

// listAll bounds each child by its cost so far, and by the highest of the other bounds in use.
func (w *sequenceWalker) listAll(node *engine.Node) {
	here, rule := &w.prefixes[w.depth], engine.NoRule
	if w.children != nil {
		rule = ruleLinearBound
		w.host.Charge(ruleLinearBound)
		w.children.measure(w.placed, here.time)
	}
	for job := range w.start {
		if w.listed.Has(job) {
			continue
		}
		end := here.time + w.steps[here.job][job]
		remaining, by := int64(0), rule
		if w.children != nil {
			remaining = w.children.after(job, end)
		}
		raise := func(bound int64, rule engine.RuleID) {
			if bound > remaining || by == engine.NoRule {
				remaining, by = bound, rule
			}
		}
		w.placed.Flip(job)
		if w.uses[ruleEarliestEnd] {
			w.host.Charge(ruleEarliestEnd)
			raise(w.earliestEndBound(w.placed, end), ruleEarliestEnd)
		}
		if w.families != nil {
			w.host.Charge(ruleFamilyBound)
			raise(w.families.bound(w.placed, job, end), ruleFamilyBound)
		}
		if w.byNeighbours != nil {
			w.host.Charge(ruleNeighbourBound)
			raise(w.byNeighbours.bound(w.remaining(w.placed[0]), job, end), ruleNeighbourBound)
		}
		w.placed.Flip(job)
		node.Add(engine.Move(job), here.cost+w.jobs[job].lateCost(end)+remaining, by)
	}
}
