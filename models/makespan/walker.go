package makespan

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A walker is one thread's position in the tree.
type walker[T simd.Int] struct {
	trail[T]
	model     *model[T]
	host      *engine.Host
	brancher  *brancher[T]
	rule      engine.RuleID   // that bounds the children
	pairs     *pairBounder[T] // nil without the two-machine bound
	payoff    payoff
	pairWork  float64 // what one pair costs, in nodes
	explainer explainer[T]
	unmetered struct{ nodes, extra int64 } // not yet added to the model's meter
}

// A node costs about as much as nodeOverhead jobs of a pair, and one more for every cellsPerPairedJob of its grid.
const nodeOverhead, cellsPerPairedJob = 40, 16

func newWalker[T simd.Int](m *model[T], host *engine.Host) *walker[T] {
	w := &walker[T]{trail: newTrail(m.shop, nil), model: m, host: host, rule: engine.NoRule}
	if m.uses[ruleMachineBound] {
		w.rule = ruleMachineBound
	}
	w.brancher, w.explainer = newBrancher(m.shop, m.uses[ruleBothEnds]), explainer[T]{m.shop, &m.labels}
	if m.pairs != nil {
		w.pairs, w.payoff = newPairBounder(m.shop, m.pairs), newPayoff(m.jobs)
		w.pairWork = float64(m.jobs) / float64(nodeOverhead+len(m.grid)/cellsPerPairedJob)
	}
	return w
}

// Expand implements [engine.Walker].
func (w *walker[T]) Expand(node *engine.Node) {
	left := w.shop.remainingCount(&w.partial)
	if left == 0 {
		w.host.Offer(sequenceOf(w.moves), engine.NoRule)
		return
	}
	if w.brancher.subsets == nil {
		w.adoptTable()
	}
	if w.pairs != nil && w.payoff.visit(len(w.moves)) && w.prunedByTwoMachines(node) {
		node.Drop(ruleTwoMachineBound)
		return
	}
	if len(w.moves) == 0 && node.WantsWorking() {
		node.ShowWorking(w.explainer.root(&w.partial, &w.model.uses, w.pairs, node.Bound()))
	}
	if w.rule == engine.NoRule {
		w.listEach(node, front)
		return
	}
	w.host.Charge(w.rule)
	at, count := w.brancher.branch(&w.partial, node.Cutoff())
	w.meter(count, left)
	if node.Observed() || w.shop.equal != nil {
		w.listEach(node, at)
		return
	}
	node.CutUnlisted(left-count, w.rule)
	bounds := w.brancher.bounds[at]
	for i, word := range w.brancher.survivors[at] {
		for ; word != 0; word &= word - 1 {
			job := bitset.Lowest(i, word)
			node.Add(encode(job, at), int64(bounds[job]), w.rule)
			if w.rule == ruleSubsetBound {
				w.brancher.subsets.prefetch(w.remaining[0] &^ (1 << job))
			}
		}
	}
}

// adoptTable changes to subset-bound if its table is filled. The two-machine bound can add nothing to it.
func (w *walker[T]) adoptTable() {
	if table := w.model.subsetPlan.table.Load(); table != nil {
		w.brancher.subsets, w.rule, w.pairs = newSubsetBounder(table), ruleSubsetBound, nil
	}
}

// meter counts a node with that many surviving children and remaining jobs.
func (w *walker[T]) meter(children, left int) {
	const batch, workPerChild = 256, 20
	u := &w.unmetered
	u.nodes, u.extra = u.nodes+1, u.extra+int64(workPerChild*children)
	if w.placed[front] == 0 || w.placed[back] == 0 { // which the vector kernel does not cover
		u.extra += int64(3 * left * w.shop.machines)
	}
	if u.nodes == batch {
		w.model.treeMeter.nodes.Add(u.nodes)
		w.model.treeMeter.extra.Add(u.extra)
		u.nodes, u.extra = 0, 0
	}
}

func (w *walker[T]) prunedByTwoMachines(node *engine.Node) bool {
	w.host.Charge(ruleTwoMachineBound)
	bound, pair, tried := w.pairs.bound(&w.partial, node.Cutoff())
	pruned := int64(bound) >= node.Cutoff()
	w.payoff.countTry(len(w.moves), float64(tried)*w.pairWork, pruned)
	w.unmetered.extra += int64(tried * w.shop.jobs)
	if pruned && node.WantsWorking() {
		node.ShowWorking(w.explainer.twoMachines(&w.partial, pair))
	}
	return pruned
}

// listEach lists a child for every remaining job, the pruned ones too, with their workings if they are wanted.
func (w *walker[T]) listEach(node *engine.Node, at end) {
	for job := range w.remaining.Members {
		move, bound, rule := encode(job, at), int64(0), engine.NoRule
		if w.rule != engine.NoRule {
			bound, rule = int64(w.brancher.bounds[at][job]), w.rule
		}
		equal := w.shop.remainingEqual(job, w.remaining)
		if equal >= 0 && bound < node.Cutoff() {
			rule = ruleEqualJobs
			node.Cut(move, bound, rule)
		} else {
			node.Add(move, bound, rule)
		}
		switch {
		case !node.WantsWorking() || !w.host.Continue():
		case rule == ruleEqualJobs:
			node.ShowChildWorking(move, w.explainer.equalJobs(w.moves, job, equal, at))
		case rule == ruleMachineBound:
			w.Down(move)
			node.ShowChildWorking(move, w.explainer.machine(&w.partial))
			w.Up()
		case rule == ruleSubsetBound:
			node.ShowChildWorking(move, w.explainer.subsets(&w.partial, w.brancher.subsets.subsetTable, job, at))
		default:
			node.ShowChildWorking(move, unbounded())
		}
	}
}
