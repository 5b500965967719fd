package flowshop

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A walker is one thread's position in the tree. A move is the index of the job to append.
type walker[T simd.Int] struct {
	prefix[T]
	model *model[T]
	host  *engine.Host

	// Each of these is nil unless a rule that is on needs it.
	incremental *incrementalBounder[T]
	lagrangian  *positionBounder[T]
	chung       *chungBounder[T]
	explainer   *explainer[T] // made when a working is first wanted

	table     *dualTable // for the children that are being listed, or nil
	survivors []int32
	swapped   []T
	point     []T
}

func newWalker[T simd.Int](m *model[T], host *engine.Host) *walker[T] {
	w := &walker[T]{
		prefix:    newPrefix(m.shop, nil),
		model:     m,
		host:      host,
		survivors: padded.Make[int32](m.jobs),
		swapped:   padded.Make[T](m.machines),
		point:     padded.Make[T](m.machines + 1),
	}
	if m.position != nil && m.position.cache != nil {
		w.lagrangian = newPositionBounder(m.position)
	}
	if m.uses[ruleMachineBound] || w.lagrangian != nil {
		w.incremental = newIncrementalBounder(m.shop)
	}
	if m.uses[ruleChungBound] {
		w.chung = newChungBounder(m.shop, host.Continue)
	}
	return w
}

// Down implements [engine.Walker].
func (w *walker[T]) Down(move engine.Move) {
	w.push(int32(move))
	if w.incremental != nil {
		w.incremental.invalidate(w.depth)
	}
}

// Up implements [engine.Walker].
func (w *walker[T]) Up() { w.pop() }

// Expand implements [engine.Walker].
func (w *walker[T]) Expand(node *engine.Node) {
	if len(w.remaining()) == 0 {
		w.host.Offer(sequence(slices.Clone(w.order)), engine.NoRule)
		return
	}
	if w.dominated(node) {
		node.Drop(ruleRemembered)
		return
	}
	if w.prunedByRelaxation(node) {
		node.Drop(rulePositionBound)
		return
	}
	if w.depth == 0 && node.WantsWorking() {
		node.ShowWorking(w.explain().root(node.Bound()))
	}
	w.listChildren(node)
}

// dominated looks the node up in the dominance table. Doing so when the node is visited, not when it
// is generated, saves the look-ups for nodes that a new incumbent prunes meanwhile. It loses little:
// a better node has no higher bound, so it tends to be visited first.
func (w *walker[T]) dominated(node *engine.Node) bool {
	table := w.model.dominance
	if table == nil || !table.worthLookingUp(&w.prefix, node.Cutoff()-node.Bound()) {
		return false
	}
	w.host.Charge(ruleRemembered)
	dominated := table.dominated(&w.prefix, w.point)
	if node.WantsWorking() && dominated {
		node.ShowWorking(w.explain().remembered(&w.prefix, w.point))
	} else if node.WantsWorking() {
		w.explain().record(&w.prefix, w.point)
	}
	return dominated
}

// prunedByRelaxation solves the node's own relaxation, if that is due, and reports whether
// its bound reaches the cutoff.
func (w *walker[T]) prunedByRelaxation(node *engine.Node) bool {
	if w.lagrangian == nil {
		return false
	}
	w.host.Charge(rulePositionBound)
	if !w.lagrangian.countVisit(len(w.remaining())) {
		return false
	}
	defer w.host.CountTimeAs(w.host.CountTimeAs(engine.Pricing))
	last, cache := w.order[w.depth-1], w.lagrangian.dualCache
	d := w.lagrangian.solver.solve(cache, cache, last, w.front(), w.remaining(), w.host.Continue)
	if d == nil {
		return false
	}
	remainingFlow := positionBound(d, last, w.front(), w.remaining())
	if remainingFlow <= 0 || int64(w.flow())+remainingFlow < node.Cutoff() {
		return false
	}
	if node.WantsWorking() {
		node.ShowWorking(w.explain().position(w.sequence(), d, 0))
	}
	return true
}

// listChildren lists a child for each remaining job, with the highest of its bounds.
func (w *walker[T]) listChildren(node *engine.Node) {
	jobs := w.boundTogether(node)
	w.host.Charge(engine.NoRule)
	oneByOne, explained := w.chung != nil || w.host.Enabled(ruleAdjacentSwap), node.WantsWorking()
	for _, job := range jobs {
		bound, rule := T(0), engine.NoRule
		if w.model.uses[ruleMachineBound] {
			bound, rule = w.incremental.bounds[job], ruleMachineBound
		}
		if w.table != nil && w.lagrangian.bounds[job] > bound {
			bound, rule = w.lagrangian.bounds[job], rulePositionBound
		}
		if oneByOne || rule == engine.NoRule {
			if !w.host.Continue() {
				return
			}
			bound, rule = w.examine(job, bound, rule)
		}
		if rule == ruleAdjacentSwap {
			node.Cut(engine.Move(job), int64(bound), rule)
		} else {
			node.Add(engine.Move(job), int64(bound), rule)
		}
		if explained {
			w.explainChild(node, job, rule)
		}
	}
}

// boundTogether applies the bounds that take all children at once, cheapest first. It prunes the
// children that reach the cutoff, and returns the jobs of the others.
func (w *walker[T]) boundTogether(node *engine.Node) []int32 {
	jobs, byMachine := w.remaining(), w.model.uses[ruleMachineBound]
	if w.lagrangian != nil {
		w.table = w.lagrangian.table(len(jobs) - 1)
	}
	if byMachine || w.table != nil {
		w.host.Charge(ruleMachineBound)
		w.incremental.expand(&w.prefix) // the position bound needs its fronts
	}
	if byMachine {
		jobs = w.prune(node, jobs, w.incremental.bounds, ruleMachineBound)
	}
	if w.model.equal != nil {
		jobs = w.pruneEqualJobs(node, jobs)
	}
	if w.table != nil && len(jobs) > 0 {
		w.host.Charge(rulePositionBound)
		w.lagrangian.boundChildren(w.table, &w.incremental.expansion, jobs)
		jobs = w.prune(node, jobs, w.lagrangian.bounds, rulePositionBound)
		w.lagrangian.sampleHit(w.table, node.Cutoff())
	}
	return jobs
}

// prune prunes the children whose bound reaches the cutoff, and returns the others.
func (w *walker[T]) prune(node *engine.Node, jobs []int32, bounds []T, rule engine.RuleID) []int32 {
	cutoff := node.Cutoff()
	if node.Observed() {
		for _, job := range jobs {
			if bound := int64(bounds[job]); bound >= cutoff {
				node.Cut(engine.Move(job), bound, rule)
				w.explainChild(node, job, rule)
			}
		}
	}
	// Which children survive is unpredictable, so this loop has no branch on it: the sign
	// bit of bound - cutoff says whether to keep the job just written.
	survivors, kept := w.survivors, 0
	for _, job := range jobs {
		survivors[kept] = job
		kept += int(uint64(int64(bounds[job])-cutoff) >> 63)
	}
	if !node.Observed() {
		node.CutUnlisted(len(jobs)-kept, rule)
	}
	return survivors[:kept]
}

// pruneEqualJobs returns the children that the rule equal-jobs leaves.
func (w *walker[T]) pruneEqualJobs(node *engine.Node, jobs []int32) []int32 {
	kept := w.survivors[:0]
	for _, job := range jobs {
		equal := w.model.remainingEqual(job, w.placed)
		if equal < 0 {
			kept = append(kept, job)
			continue
		}
		if node.Cut(engine.Move(job), node.Bound(), ruleEqualJobs); node.WantsWorking() {
			node.ShowChildWorking(engine.Move(job), w.explain().equalJobs(w.sequence(), job, equal))
		}
	}
	return kept
}

// examine applies the rules that take one child at a time to a child with the given bound. With every
// bound off, the child's bound is the flow of its placed jobs.
func (w *walker[T]) examine(job int32, bound T, rule engine.RuleID) (T, engine.RuleID) {
	flow, front := w.child(job)
	bound = max(bound, flow)
	if w.host.Enabled(ruleAdjacentSwap) {
		w.host.Charge(ruleAdjacentSwap)
		if swapIsBetter(&w.prefix, job, flow, front, w.swapped) {
			return bound, ruleAdjacentSwap
		}
	}
	if w.chung != nil {
		w.host.Charge(ruleChungBound)
		w.placed.Add(job)
		chung := w.chung.chungBound(flow, front, w.placed)
		w.placed.Remove(job)
		if chung > bound || rule == engine.NoRule {
			return chung, ruleChungBound
		}
	}
	return bound, rule
}

func (w *walker[T]) explain() *explainer[T] {
	if w.explainer == nil {
		w.explainer = newExplainer(w.model)
	}
	return w.explainer
}

// explainChild gives the working of the rule that bounded or pruned a child, if it is wanted.
func (w *walker[T]) explainChild(node *engine.Node, job int32, rule engine.RuleID) {
	if !node.WantsWorking() || !w.host.Continue() {
		return
	}
	move, order := engine.Move(job), append(slices.Clone(w.sequence()), job)
	if rule == rulePositionBound {
		lane := w.lagrangian.bestLane(w.table, &w.lagrangian.batch, job)
		node.ShowChildWorking(move, w.explain().cachedPosition(order, w.table, lane))
	} else {
		node.ShowChildWorking(move, w.explain().byRule(order, rule))
	}
}
