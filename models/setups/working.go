package setups

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// A narrator writes workings in the instance's own names and numbers. It runs only when a working is
// wanted.
type narrator struct {
	*machine
	instance *Instance
}

func (m *model) narrator() narrator { return narrator{m.machine, m.instance} }

func (n narrator) job(job int32) string     { return n.instance.labels.Title("job", int(job)) }
func (n narrator) when(time int64) string   { return n.instance.labels.When(time) }
func (n narrator) length(time int64) string { return n.instance.labels.Time.Show(time) }
func (n narrator) weight(job int32) string  { return n.instance.labels.Weight.Show(n.jobs[job].Weight) }
func (n narrator) amount(cost int64) string { return n.instance.labels.Objective().Show(cost) }

func (n narrator) words(grid *timeindexed.Grid) timeindexed.Words {
	return timeindexed.Words{Job: n.job, Amount: n.amount, Visit: func(v timeindexed.Visit) string {
		return fmt.Sprintf("%s ends at %s", n.job(v.Job), n.when(grid.TrueTime(int(v.Time))))
	}}
}

// remarks is a working in words alone.
func remarks(lines ...string) *engine.Working {
	var b working.Builder
	for _, line := range lines {
		b.Remark("%s", line)
	}
	return b.Done()
}

// costSoFar adds the placed jobs that cost anything, and the last in any case. It returns the
// state after them, and their set.
func (n narrator) costSoFar(b *working.Builder, order []int32) (here prefix, placed bitset.Set) {
	var terms []working.Term
	here, placed = n.emptyPrefix(), bitset.New(len(n.jobs))
	for i, job := range order {
		before := here
		here = n.extend(&before, job)
		placed.Add(job)
		data := n.instance.jobs[job]
		text := fmt.Sprintf("%s ends at %s, due %s: ", n.job(job), n.when(here.time), n.when(data.Due))
		switch {
		case here.cost > before.cost:
			text += fmt.Sprintf("%s late × weight %s", n.length(here.time-data.Due), n.weight(job))
		case i < len(order)-1:
			continue
		default:
			text += "no cost"
		}
		terms = append(terms, working.Term{Value: here.cost - before.cost, Text: text})
	}
	b.Terms(terms, "placed jobs")
	return here, placed
}

// linear is the cost of a prefix, and [linearBound.bound] on the other jobs unless that is nil.
func (n narrator) linear(bound *linearBound, order []int32) *engine.Working {
	var b working.Builder
	here, placed := n.costSoFar(&b, order)
	if bound == nil || bound.bound(placed, here.time) == 0 {
		b.Remark("The remaining jobs might cost nothing.")
		return b.Done()
	}
	b.Remark("Give each remaining job its shortest setup, and count a fraction of its")
	b.Remark("weight on lateness, which is negative if early. This order is then best:")
	var terms []working.Term
	fractions, end := working.Fractions{Denominator: 1 << bound.scale}, here.time
	for _, job := range bound.order {
		if placed.Has(job) {
			continue
		}
		end += n.shortest[job]
		if data, multiplier := n.jobs[job], bound.multipliers[job]; multiplier > 0 {
			percent := 100 * float64(multiplier) / float64(data.Weight<<bound.scale)
			text := fmt.Sprintf("%s ends at %s, due %s, × %.3g%% of weight %s",
				n.job(job), n.when(end), n.when(data.Due), percent, n.weight(job))
			terms = append(terms, working.Term{Value: fractions.Whole(multiplier * (end - data.Due)), Text: text})
		}
	}
	b.Terms(terms, "jobs")
	fractions.RoundUp(&b)
	return b.Done()
}

// byPaths is the bound of a [costToGo] on a prefix followed by the rest of a path.
func (n narrator) byPaths(toGo *costToGo, order []int32, rest timeindexed.Path) *engine.Working {
	prices := make([]int64, len(n.jobs))
	for job := range prices {
		prices[job] = int64(toGo.Prices[job])
	}
	sum := timeindexed.NewSum(n.words(toGo.Grid), toGo.Scale, prices)
	here, placed := n.costSoFar(&sum.Builder, order)
	if lost := sum.Whole(toGo.Scaled(here.cost)) - here.cost; lost != 0 {
		sum.Plus(lost, "what the table rounds off that cost")
	}
	sum.Prices(func(job int32) bool { return !placed.Has(job) })
	sum.Path("The cheapest path onward", rest, 1)
	sum.RoundUp()
	return sum.Done()
}

// byFamilies is the cost of a prefix, and [familyCostToGo.bound] on the other jobs.
func (n narrator) byFamilies(t *familyCostToGo, order []int32) *engine.Working {
	words := timeindexed.Words{Job: n.job, Amount: n.amount, Visit: func(v timeindexed.Visit) string {
		return fmt.Sprintf("%s ends at %s", n.job(v.Job), n.when(t.origin+int64(v.Time)*t.unit-t.teardown[v.Job]))
	}}
	sum := timeindexed.NewSum(words, t.Scale, t.prices)
	here, placed := n.costSoFar(&sum.Builder, order)
	if t.bound(placed, here.job, here.time) == 0 {
		sum.Remark("The remaining jobs might cost nothing.")
		return sum.Done()
	}
	sum.Prices(func(job int32) bool { return !placed.Has(job) })
	sum.Remark("Setups are the shortest between two families, of which there are %d.", t.families())
	sum.Remark("Within a family, a job follows another only if a swap would not help.")
	time := t.gridTime(here.job, here.time)
	sum.Path("The cheapest path onward", t.pathAfter(nil, int(t.family[here.job]), time), 1)
	n.surcharges(sum, t.chargesAt(time), t.prices, placed)
	sum.RoundUp()
	return sum.Done()
}

// byNeighbours is the cost of a prefix, and [neighbourCostToGo.bound] on the other jobs.
func (n narrator) byNeighbours(t *neighbourCostToGo, order []int32) *engine.Working {
	words := timeindexed.Words{Job: n.job, Amount: n.amount, Visit: func(v timeindexed.Visit) string {
		return fmt.Sprintf("%s ends at %s", n.job(v.Job), n.when(t.trueTime(int(v.Time))))
	}}
	sum := timeindexed.NewSum(words, t.Scale, t.prices[:t.start])
	here, placed := n.costSoFar(&sum.Builder, order)
	if t.bound(n.remaining(placed[0]), here.job, here.time) == 0 {
		sum.Remark("The remaining jobs might cost nothing.")
		return sum.Done()
	}
	sum.Prices(func(job int32) bool { return !placed.Has(job) })
	sum.Remark("But a job cannot repeat until the path has left its neighbourhood.")
	time := t.gridTime(here.time)
	path := t.pathAfter(here.job, placed[0], time)
	sum.Path("The cheapest path onward", path, 1)
	excess := t.onward(here.job, t.state(here.job, placed[0]), time)
	for _, visit := range path {
		excess -= visit.Cost - t.prices[visit.Job]
	}
	if excess != 0 {
		sum.Plus(sum.Whole(excess), "what that path earns beyond the table's range")
	}
	n.surcharges(sum, t.chargesAt(time), t.prices, placed)
	sum.RoundUp()
	return sum.Done()
}

// surcharges adds what each remaining job is charged apart from its price.
func (n narrator) surcharges(sum *timeindexed.Sum, charges, prices []int64, placed bitset.Set) {
	var terms []working.Term
	for job, charge := range charges {
		if job := int32(job); !placed.Has(job) && charge != prices[job] {
			text := "the least that it adds to any path to include " + n.job(job)
			terms = append(terms, working.Term{Value: sum.Whole(charge - prices[job]), Text: text})
		}
	}
	sum.Terms(terms, "jobs")
}

// withoutPaths is the working of the highest of the bounds in use, apart from path-bound.
func (w *sequenceWalker) withoutPaths(order []int32) *engine.Working {
	n := w.narrator()
	var workings []*engine.Working
	if w.linear != nil || !w.uses[ruleEarliestEnd] {
		workings = append(workings, n.linear(w.linear, order))
	}
	if w.uses[ruleEarliestEnd] {
		workings = append(workings, n.earliestEnd(order))
	}
	if w.families != nil {
		workings = append(workings, n.byFamilies(w.families, order))
	}
	if w.byNeighbours != nil {
		workings = append(workings, n.byNeighbours(w.byNeighbours, order))
	}
	return slices.MaxFunc(workings, func(a, b *engine.Working) int { return cmp.Compare(a.Total(), b.Total()) })
}

// betterTwin compares a job with the twin that should follow the prefix order in its place.
func (n narrator) betterTwin(t *twins, order []int32, job, twin int32) *engine.Working {
	var b working.Builder
	for _, j := range []int32{job, twin} {
		data := n.instance.jobs[j]
		b.Remark("%s: takes %s, weight %s, due %s", n.job(j), n.length(t.length(j)), n.weight(j), n.when(data.Due))
	}
	b.Remark("The two have the same changeovers. The second is no longer, no lighter,")
	b.Remark("and due no later or late already, so swapping them never costs more.")
	b.Dominator = working.Moves(append(slices.Clip(order), twin))
	return b.Done()
}

// ruledOut is the working of a prefix that has no cell in the costToGo.
func (n narrator) ruledOut(order []int32) *engine.Working {
	var b working.Builder
	here, _ := n.costSoFar(&b, order)
	return remarks(
		fmt.Sprintf("Here %s ends at %s, with a cost of %s so far.",
			n.job(here.job), n.when(here.time), n.amount(here.cost)),
		"At the root, the bound of every path with such a step reached the",
		"incumbent, so the step was deleted from the table.")
}

// remembered compares a prefix with one that dominates it, whose path may be unknown.
func (n narrator) remembered(order []int32, dominator []engine.Move) *engine.Working {
	var b working.Builder
	describe := func(caption string, order []int32) {
		here, _ := n.costSoFar(new(working.Builder), order)
		b.Remark("%s: %s", caption, working.Join(order, ", ", n.job))
		b.Remark("  ends at %s and costs %s", n.when(here.time), n.amount(here.cost))
	}
	describe("This sequence", order)
	if dominator != nil {
		describe("An earlier one", models.Order(dominator))
	}
	b.Remark("The same jobs were placed before, with the same one last, no later")
	b.Remark("and at no more cost. Whatever could follow here does as well there.")
	b.Dominator = dominator
	return b.Done()
}

// showChildren gives the bound's working for each job that is not skipped, and that of the root's own bound.
func (w *sequenceWalker) showChildren(node *engine.Node, skipped bitset.Set) {
	n, order, toGo := w.narrator(), w.order(), w.costToGo
	if w.depth == 0 {
		w.showRoot(node)
	}
	for job := range w.start {
		if skipped.Has(job) {
			continue
		}
		longer := append(slices.Clip(order), job)
		if !w.listsByPaths() {
			node.ShowChildWorking(engine.Move(job), w.withoutPaths(longer))
		} else if cell, live := toGo.Follow(w.prefixes[w.depth].cell, int(job)); live {
			rest := append(timeindexed.Path{toGo.Visit(cell)}, toGo.PathAfter(cell)...)
			node.ShowChildWorking(engine.Move(job), n.byPaths(toGo, order, rest))
		} else {
			node.ShowChildWorking(engine.Move(job), n.ruledOut(longer))
		}
	}
}

// showRoot gives the working of the bound that the root has from before the tree.
func (w *sequenceWalker) showRoot(node *engine.Node) {
	n := w.narrator()
	candidates := []*engine.Working{w.withoutPaths(nil)}
	if w.costToGo != nil {
		candidates = append(candidates, n.byPaths(w.costToGo, nil, w.costToGo.PathAfter(dense.Start)))
	}
	for _, candidate := range candidates {
		if candidate.Total() == node.Bound() {
			node.ShowWorking(candidate)
		}
	}
}

// noteDominance records the path of a node that the dominance table has just stored, or else shows
// why it is dominated.
func (w *sequenceWalker) noteDominance(node *engine.Node, dominated bool) {
	state := []int64{w.prefixes[w.depth].time, w.prefixes[w.depth].cost}
	if dominated {
		node.ShowWorking(w.narrator().remembered(w.order(), w.dominance.paths.Find(w.key, state)))
	} else {
		w.dominance.paths.Record(w.key, state, working.Moves(w.order()))
	}
}

// drop prunes a node of windows: by its bound, or else because all its sequences have been tried.
func (w *windowWalker) drop(node *engine.Node, r *relaxation, by engine.RuleID) {
	node.Drop(by)
	if !node.WantsWorking() {
		return
	}
	if r.Gap() <= 0 {
		node.ShowWorking(timeindexed.Closing(w.host, r.Working(w.narrator().words(r.Grid))))
		return
	}
	node.ShowWorking(remarks(
		fmt.Sprintf("The bound is %s, which rules out all but a few sequences.", w.narrator().amount(r.Bound())),
		"All of those have been tried, and none is better than the incumbent."))
}

// showBranching gives the node's own bound, and that of each side.
func (w *windowWalker) showBranching(node *engine.Node, r *relaxation, chosen *candidate) {
	words := w.narrator().words(r.Grid)
	if r.Bound() == node.Bound() {
		node.ShowWorking(r.Working(words))
	}
	for side := range chosen.sides {
		trial, note := &chosen.sides[side], []string(nil)
		if trial.Value == r.Value {
			note = []string{"No prices tried for this node did better than its parent's."}
		}
		node.ShowChildWorking(chosen.decision(side).move(), trial.Working(words, note...))
	}
}

// columns is the working of a node of arcs, from its best exact pass if there was one.
func (n narrator) columns(grid *timeindexed.Grid, solved *solvedNode) *engine.Working {
	if solved.sequence != nil {
		var b working.Builder
		b.Remark("The required arcs leave only one sequence.")
		n.costSoFar(&b, solved.sequence)
		return b.Done()
	}
	sum := timeindexed.NewSum(n.words(grid), grid.Scale, solved.proof.prices)
	switch {
	case solved.proof.deadEnd:
		sum.AtLeast(solved.bound, "no sequence uses only the arcs that are left")
	case solved.proof.prices == nil:
		sum.Remark("The linear program costs no more than the bound that the node had.")
	default:
		sum.Prices(nil)
		sum.Path("The cheapest path on the arcs that are left", solved.proof.path, 1)
		sum.RoundUp()
		sum.Cap(solved.bound)
	}
	if sum.Total() < solved.bound {
		sum.AtLeast(solved.bound, "the bound that the node had before holds too")
	}
	return sum.Done()
}
