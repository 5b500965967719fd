package setups

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/models"
)

// An arcWalker is the branch-and-price of Speckenmeyer et al. A move requires or
// forbids an arc: that one job comes straight after another.
type arcWalker struct {
	*model
	decisions
	host  *engine.Host
	open  *arcSet
	flows *flows
}

func newArcWalker(m *model, host *engine.Host) *arcWalker {
	return &arcWalker{model: m, host: host, open: newArcSet(len(m.jobs)), flows: newFlows(len(m.jobs))}
}

// Expand implements [engine.Walker].
func (w *arcWalker) Expand(node *engine.Node) {
	w.open.set(w.decisions)
	if fixed := w.open.chainFrom(w.start); len(fixed) == len(w.jobs) {
		w.host.Offer(fixed, engine.NoRule)
		return
	}
	leave := w.gate.enter(w.host, w.pricers.bytesEach())
	if leave == nil {
		return
	}
	defer leave()
	p := w.pricers.take()
	defer w.pricers.giveBack(p)
	inherited, _ := node.Warm().(*warmStart)
	g := w.newGeneration(p, inherited, node.Bound())
	g.raise = func(bound int64) { node.Raise(bound, ruleColumns) }
	if !g.run() {
		node.Drop(ruleColumns)
		return
	}
	w.flows.measure(g.master)
	w.followArcs()
	if node.Bound() >= w.host.Cutoff() {
		node.Drop(ruleColumns)
		return
	}
	if arc, found := w.flows.branchingArc(w.open, w.host.Enabled(ruleEarliestArc)); found {
		node.Add(decision{requireArc, arc.job, arc.before}.move(), node.Bound(), ruleColumns)
		node.Add(decision{forbidArc, arc.job, arc.before}.move(), node.Bound(), ruleColumns)
		left := g.warmStart()
		node.Attach(left, left.bytes())
	}
}

// solveRoot does the root's work where there is to be no tree.
func (w *arcWalker) solveRoot() {
	w.open.set(nil)
	g := w.newGeneration(w.pricers.take(), nil, 0)
	g.raise = func(bound int64) { w.host.RaiseBound(bound, ruleColumns) }
	if g.run() {
		w.flows.measure(g.master)
		w.followArcs()
	}
}

// newGeneration starts from the parent's columns, or else from the incumbent, as far as
// they use only open arcs.
func (w *arcWalker) newGeneration(p *pricer, from *warmStart, bound int64) *generation {
	p.allow(w.open.allows)
	if from == nil {
		from = new(warmStart)
		for _, shortest := range p.shortest {
			from.horizon += shortest
		}
		if best, ok := w.host.Best().(sequence); ok {
			from.columns = []timeindexed.Path{p.path(best)}
		}
	}
	g := &generation{
		host: w.host, machine: w.machine, pricer: p, master: newMaster(p.Grid), bound: bound, horizon: from.horizon,
		loose: w.options.Pricing == models.Hybrid && w.host.Threads() > 1,
	}
	for _, path := range from.columns {
		if w.open.allowsAll(path.Jobs()) {
			g.master.Add(path)
		}
	}
	return g
}

// followArcs runs the primal heuristic. An integral solution of the master is offered even
// with the heuristic switched off.
func (w *arcWalker) followArcs() {
	const promisingWithin = 1.1 // of the incumbent, as in the paper
	w.host.Charge(ruleFollowArcs)
	found, integral := w.flows.follow(w.machine)
	rule := ruleFollowArcs
	if integral {
		rule = ruleColumns
	} else if !w.host.Enabled(ruleFollowArcs) {
		return
	}
	promising := float64(w.cost(found)) <= promisingWithin*float64(w.host.Cutoff())
	w.host.Offer(found, rule)
	if promising {
		localSearch(w.host, w.machine, found)
	}
}
