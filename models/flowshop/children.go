package flowshop

import "github.com/fathom/fathom/engine"

// listChildren sifts the children through the bounds that take them all at once,
// cheapest first.
func (w *walker[T]) listChildren(node *engine.Node) {
	uses, jobs := &w.model.uses, w.order[w.depth:]
	sheet := w.model.tariffs.sheet(len(jobs) - 1)
	if uses[ruleMachineBound] || sheet != nil {
		w.host.Charge(ruleMachineBound)
		w.meetFamily()
	}
	if uses[ruleMachineBound] {
		jobs = w.sift(node, jobs, w.family.bounds, ruleMachineBound)
	}
	if sheet != nil && len(jobs) > 0 {
		w.host.Charge(rulePositionBound)
		w.meter.apply(sheet, &w.family, jobs)
		jobs = w.sift(node, jobs, w.meter.bounds, rulePositionBound)
		w.meter.reward(sheet, &w.family, node.Cutoff())
	}
	w.host.Charge(engine.NoRule)
	swaps := w.host.Enabled(ruleAdjacentSwap)
	for _, job := range jobs {
		bound, rule := T(0), engine.NoRule
		if uses[ruleMachineBound] {
			bound, rule = w.family.bounds[job], ruleMachineBound
		}
		if sheet != nil && w.meter.bounds[job] > bound {
			bound, rule = w.meter.bounds[job], rulePositionBound
		}
		if rule == engine.NoRule || uses[ruleChungBound] || swaps {
			w.examine(node, job, int64(bound), rule)
		} else {
			node.Add(engine.Move(job), int64(bound), rule)
		}
	}
}

// sift cuts the children whose bound reaches the cutoff, and returns the others.
func (w *walker[T]) sift(node *engine.Node, jobs []int32, bounds []T, rule engine.RuleID) []int32 {
	cutoff := node.Cutoff()
	if node.Observed() {
		for _, job := range jobs {
			if bound := int64(bounds[job]); bound >= cutoff {
				node.Cut(engine.Move(job), bound, rule)
			}
		}
	}
	// Which children survive is unpredictable, so this loop has no branch on it.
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

// examine lists one child, after putting it through the rules that take the
// children one at a time. It has the given bound already.
func (w *walker[T]) examine(node *engine.Node, job int32, bound int64, rule engine.RuleID) {
	if !w.host.Continue() {
		return
	}
	front := w.fronts[w.depth+1]
	flow := w.flows[w.depth] + place(front, w.fronts[w.depth], w.times[job])
	bound = max(bound, int64(flow))
	if w.host.Enabled(ruleAdjacentSwap) && w.swapIsBetter(job, front, flow) {
		node.Cut(engine.Move(job), bound, ruleAdjacentSwap)
		return
	}
	if w.chung != nil {
		w.host.Charge(ruleChungBound)
		if chung := int64(flow + w.chungBoundAfter(job, front)); chung > bound || rule == engine.NoRule {
			bound, rule = chung, ruleChungBound
		}
	}
	node.Add(engine.Move(job), bound, rule)
}

// chungBoundAfter takes job out of the remaining ones for as long as it needs.
func (w *walker[T]) chungBoundAfter(job int32, front []T) T {
	remaining, at := w.order[w.depth:], int(w.position[job])-w.depth
	remaining[0], remaining[at] = remaining[at], remaining[0]
	w.placed.Flip(job)
	bound := w.chung.chungBound(front, w.placed, remaining[1:])
	w.placed.Flip(job)
	remaining[0], remaining[at] = remaining[at], remaining[0]
	return bound
}
