package tardiness

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/models"
)

// An orderWalker is positioned at an order of jobs placed so far. A move is the index of a job, which
// goes to the machine that is free first. Every job is tried, released or not.
type orderWalker struct {
	*model
	host       *engine.Host
	placements []placement // by depth, after one for the empty order
	frees      [][]int64   // by depth: when the machines are free, in order
	placed     bitset.Set

	bounder *bounder
	state   []int64 // scratch: free times, and room for a cost
}

// A placement is one job placed, with the totals after it.
type placement struct {
	job         int32
	start, cost int64
	// Of the jobs still to be placed: their prices in the costToGo, and their values in the tariff.
	prices, values int64
}

func newOrderWalker(m *model, host *engine.Host) *orderWalker {
	w := &orderWalker{
		model: m, host: host, bounder: m.newBounder(host),
		placements: padded.Make[placement](len(m.jobs) + 1)[:1],
		frees:      [][]int64{make([]int64, m.machines)},
		placed:     padded.Make[uint64](bitset.Words(len(m.jobs))),
		state:      padded.Make[int64](m.machines + 1),
	}
	if m.costToGo != nil {
		for _, price := range m.costToGo.prices {
			w.placements[0].prices += price
		}
	}
	if m.tariff != nil {
		for _, value := range m.tariff.values {
			w.placements[0].values += value
		}
	}
	return w
}

func (w *orderWalker) depth() int { return len(w.placements) - 1 }

// step leaves the free times after one more job in free.
func (w *orderWalker) step(job int32, free []int64) placement {
	here := &w.placements[w.depth()]
	copy(free, w.frees[w.depth()])
	start := place(free, &w.jobs[job])
	next := placement{job: job, start: start, cost: here.cost + w.jobs[job].costFrom(start)}
	if w.costToGo != nil {
		next.prices = here.prices - w.costToGo.prices[job]
	}
	if w.tariff != nil {
		next.values = here.values - w.tariff.values[job]
	}
	return next
}

// Down implements [engine.Walker].
func (w *orderWalker) Down(move engine.Move) {
	if len(w.frees) == len(w.placements) {
		w.frees = append(w.frees, padded.Make[int64](w.machines))
	}
	w.placements = append(w.placements, w.step(int32(move), w.frees[w.depth()+1]))
	w.placed.Flip(int32(move))
}

// Up implements [engine.Walker].
func (w *orderWalker) Up() {
	w.placed.Flip(w.placements[w.depth()].job)
	w.placements = w.placements[:w.depth()]
}

// order returns the jobs placed so far.
func (w *orderWalker) order() order {
	jobs := make(order, w.depth())
	for i := range jobs {
		jobs[i] = w.placements[i+1].job
	}
	return jobs
}

// Expand implements [engine.Walker].
func (w *orderWalker) Expand(node *engine.Node) {
	if w.depth() == len(w.jobs) {
		w.host.Offer(w.order(), engine.NoRule)
		return
	}
	if w.dominance != nil && w.depth() > 1 {
		if dominated := w.lookUp(node); dominated {
			node.Drop(ruleRemembered)
			return
		}
	}
	w.host.Charge(engine.NoRule)
	models.Refresh(w.host, w.bounder.uses[:])
	worked := node.WantsWorking()
	if worked && w.depth() == 0 {
		w.showRoot(node)
	}
	before, free := w.lastOnFirstMachine(), w.state[:w.machines]
	filler, filled := w.soonestEnd(w.placed, w.frees[w.depth()][0])
	for job := int32(0); int(job) < len(w.jobs) && w.host.Continue(); job++ {
		if w.placed.Has(job) {
			continue
		}
		next := w.step(job, free)
		if rule := w.dominatedBy(job, before, filled); rule != engine.NoRule {
			node.Cut(engine.Move(job), next.cost, rule)
			if worked {
				node.ShowChildWorking(engine.Move(job), w.dominanceWorking(rule, job, before, filler))
			}
			continue
		}
		bound, by := w.boundChild(next, free, node.Cutoff())
		node.Add(engine.Move(job), bound, by)
		if worked {
			node.ShowChildWorking(engine.Move(job), w.childWorking(next, free, bound))
		}
	}
}

// dominatedBy returns a rule that prunes a job's child, or [engine.NoRule]. The job would follow before, and
// filled is from [shop.soonestEnd].
//
// The rules combine, also with remembered. Whatever the order so far, idle-fits and equal-length keep a best
// completion of it, and adjacent-swap prunes no optimal schedule.
func (w *orderWalker) dominatedBy(job int32, before *placement, filled int64) engine.RuleID {
	switch {
	case w.uses[ruleIdleFits] && w.jobs[job].Release >= filled:
		return ruleIdleFits
	case w.uses[ruleEqualLength] && w.precedence.blocker(w.placed, job) >= 0:
		return ruleEqualLength
	case before != nil && swapGain(&w.jobs[before.job], &w.jobs[job], before.start) > 0:
		return ruleAdjacentSwap
	}
	return engine.NoRule
}

// lookUp stores the node unless it is dominated.
func (w *orderWalker) lookUp(node *engine.Node) (dominated bool) {
	w.host.Charge(ruleRemembered)
	copy(w.state, w.frees[w.depth()])
	w.state[w.machines] = w.placements[w.depth()].cost
	dominated = w.dominance.dominated(w.placed, w.state)
	if node.WantsWorking() {
		w.noteDominance(node, dominated)
	}
	return dominated
}

// lastOnFirstMachine returns a job that ends as the first machine becomes free, or nil. Machines that
// are free at one time can exchange all that follows, so any will do.
func (w *orderWalker) lastOnFirstMachine() *placement {
	firstFree := w.frees[w.depth()][0]
	for depth := w.depth(); depth > 0 && w.uses[ruleAdjacentSwap]; depth-- {
		if p := &w.placements[depth]; p.start+w.jobs[p.job].Processing == firstFree {
			return p
		}
	}
	return nil
}

// boundChild tries the cheap bounds first, and the paper's only if the child is still open.
func (w *orderWalker) boundChild(next placement, free []int64, cutoff int64) (bound int64, by engine.RuleID) {
	bound, by = next.cost, engine.NoRule
	if w.tariff != nil {
		w.host.Charge(ruleCapacity)
		bound, by = max(bound, w.tariff.bound(next.cost, next.values, free)), ruleCapacity
	}
	if w.costToGo != nil && (bound < cutoff || w.tariff == nil) {
		w.host.Charge(ruleTimeIndexed)
		if priced := max(next.cost, w.costToGo.bound(next.cost, next.prices, free)); priced >= bound {
			bound, by = priced, ruleTimeIndexed
		}
	}
	if bound < cutoff && w.bounder.inUse() {
		w.placed.Flip(next.job)
		w.bounder.load(w.shop, w.placed, free)
		w.placed.Flip(next.job)
		if rest, rule := w.bounder.best(cutoff - next.cost); next.cost+rest > bound {
			bound, by = next.cost+rest, rule
		}
	}
	return bound, by
}
