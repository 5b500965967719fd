package setups

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/opt/lattice"
)

// A walker stands at a sequence of jobs placed so far. A move is the index of a job.
type walker struct {
	*model
	host   *engine.Host
	depth  int
	trail  []stop // by depth
	placed bitset.Set
	key    bitset.Set

	guided int // the trail has its place in the guide down to this depth
	linear *linearBounder
}

// A stop is the state after the jobs up to one depth.
type stop struct {
	job     int32
	waiting int32 // weighted jobs still to be placed
	time    int64
	cost    int64
	cell    lattice.Cell
	prices  int64 // of the jobs still to be placed, in the guide
}

func (m *machine) firstStop(g *guide) stop {
	first := stop{job: m.start, waiting: m.weighted, cell: lattice.Start}
	if g != nil {
		first.prices = g.allPrices
	}
	return first
}

// stopAfter leaves the place in the guide unset.
func (m *machine) stopAfter(from *stop, job int32) stop {
	data, time := &m.jobs[job], from.time+m.steps[from.job][job]
	return stop{job: job, waiting: from.waiting - int32(min(data.Weight, 1)), time: time, cost: from.cost + data.lateCost(time)}
}

func (m *model) newSequenceWalker(host *engine.Host) *walker {
	w := &walker{
		model: m, host: host, trail: padded.Make[stop](len(m.jobs) + 1),
		placed: padded.Make[uint64](bitset.Words(len(m.jobs))), key: padded.Make[uint64](m.keyWords()),
	}
	w.trail[0] = m.firstStop(m.guide)
	return w
}

// Down implements [engine.Walker].
func (w *walker) Down(move engine.Move) {
	w.guided = min(w.guided, w.depth)
	w.depth++
	w.trail[w.depth] = w.stopAfter(&w.trail[w.depth-1], int32(move))
	w.placed.Flip(int32(move))
}

// Up implements [engine.Walker].
func (w *walker) Up() {
	w.placed.Flip(w.trail[w.depth].job)
	w.depth--
}

// Expand implements [engine.Walker].
func (w *walker) Expand(node *engine.Node) {
	if w.trail[w.depth].waiting == 0 {
		order := make([]int32, w.depth)
		for i := range order {
			order[i] = w.trail[i+1].job
		}
		w.host.Offer(w.completed(order), engine.NoRule)
		return
	}
	switch g := w.guide; {
	case g != nil && !w.locate(g):
		node.Drop(rulePathBound)
	case w.seenBetter(node):
		node.Drop(ruleRemembered)
	case g != nil:
		w.listByPaths(node)
	default:
		w.listAll(node)
	}
}

// locate finds the node's cell in the guide, and reports whether it has one.
func (w *walker) locate(g *guide) bool {
	for ; w.guided < w.depth; w.guided++ {
		from, to := &w.trail[w.guided], &w.trail[w.guided+1]
		cell, live := g.Follow(from.cell, int(to.job))
		if !live {
			return false
		}
		to.cell, to.prices = cell, from.prices-int64(g.Prices[to.job])
	}
	return true
}

// listByPaths bounds a child by the cost so far, the cheapest path on from its
// cell, and the prices of the jobs that remain.
func (w *walker) listByPaths(node *engine.Node) {
	w.host.Charge(rulePathBound)
	g, here := w.guide, &w.trail[w.depth]
	base, limit := g.Scaled(here.cost)+here.prices, g.Limit(min(node.Cutoff(), w.ceiling))
	arcs, lane := g.Arcs(here.cell)
	listed := w.key[:len(w.placed)]
	copy(listed, w.placed)
	deleted := len(w.jobs) - w.depth
	for _, arc := range arcs {
		value := g.Values[arc+lane]
		if value == lattice.Dead || base+int64(value) >= limit && !node.Observed() {
			continue
		}
		if job := int32(g.Job(lattice.Cell(arc + lane))); job != w.start && !w.placed.Has(job) {
			node.Add(engine.Move(job), g.Unscaled(base+int64(value)), rulePathBound)
			listed.Flip(job)
			deleted--
		}
	}
	if !node.Observed() {
		node.CutUnlisted(deleted, rulePathBound)
		return
	}
	for job := range w.start {
		if !listed.Has(job) {
			node.Cut(engine.Move(job), min(w.host.Cutoff(), w.ceiling), rulePathBound)
		}
	}
}

// listAll serves where there is no guide.
func (w *walker) listAll(node *engine.Node) {
	here, rule := &w.trail[w.depth], engine.NoRule
	if w.model.linear != nil {
		if rule = ruleLinearBound; w.linear == nil {
			w.linear = newLinearBounder(w.model.linear)
		}
		w.host.Charge(ruleLinearBound)
		w.linear.measure(w.placed, here.time)
	}
	for job := range w.start {
		if w.placed.Has(job) {
			continue
		}
		end := here.time + w.steps[here.job][job]
		bound := here.cost + w.jobs[job].lateCost(end)
		if w.linear != nil {
			bound += w.linear.after(job, end)
		}
		node.Add(engine.Move(job), bound, rule)
	}
}

// statesPerKey limits the pairs of a time and a cost kept for one set and last job.
const statesPerKey = 16

// keyWords has room for the set of jobs placed, and above it the last of them.
func (m *machine) keyWords() int {
	if len(m.jobs) <= 58 {
		return 1
	}
	return bitset.Words(len(m.jobs) + 32)
}

// seenBetter reports whether a node with the same jobs and the same last one has
// been expanded that ends no later and costs no more. Otherwise it remembers this one.
func (w *walker) seenBetter(node *engine.Node) bool {
	if w.states == nil || w.depth < 3 {
		return false
	}
	// A look-up costs as much as several nodes, which a small subtree does not repay.
	if g := w.guide; g != nil && len(w.jobs) > 12 && node.Cutoff()-node.Bound() < (node.Cutoff()-g.Unscaled(g.value()))/3 {
		return false
	}
	w.host.Charge(ruleRemembered)
	here, top := &w.trail[w.depth], len(w.key)-1
	w.key[top] = 0
	copy(w.key, w.placed)
	if top == 0 {
		w.key[top] |= uint64(here.job) << 58
	} else {
		w.key[top] |= uint64(here.job) << 32
	}
	return w.states.Dominated(w.key, []int64{here.time, here.cost})
}

// completed appends the jobs that an order lacks.
func (m *machine) completed(order []int32) sequence {
	whole, placed := slices.Grow(slices.Clone(order), len(m.jobs)-len(order)), bitset.New(len(m.jobs))
	for _, job := range order {
		placed.Flip(job)
	}
	for job := range m.start {
		if !placed.Has(job) {
			whole = append(whole, job)
		}
	}
	return whole
}

// exhaust tries every path of a guide that could beat the best, depth-first.
func (m *machine) exhaust(host *engine.Host, g *guide) {
	var order []int32
	var visit func(here stop)
	visit = func(here stop) {
		if here.waiting == 0 {
			host.Offer(m.completed(order), engine.NoRule)
			return
		}
		for job := int32(0); job < m.start && host.Continue(); job++ {
			cell, live := g.Follow(here.cell, int(job))
			if live && !slices.Contains(order, job) && g.Scaled(here.cost)+here.prices+int64(g.Values[cell]) < g.Limit(min(host.Cutoff(), m.ceiling)) {
				next := m.stopAfter(&here, job)
				next.cell, next.prices, order = cell, here.prices-int64(g.Prices[job]), append(order, job)
				visit(next)
				order = order[:len(order)-1]
			}
		}
	}
	visit(m.firstStop(g))
}
