package tardiness

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// A narrator writes workings in the instance's own names and numbers. It runs only when a working is
// wanted.
type narrator struct {
	*shop
	labels models.Labels
}

func (m *model) narrator() narrator { return narrator{m.shop, m.instance.labels} }

func (n narrator) job(job int32) string     { return n.labels.Title("job", int(job)) }
func (n narrator) when(time int64) string   { return n.labels.When(time) }
func (n narrator) amount(cost int64) string { return n.labels.Objective().Show(cost) }

// lateness is the arithmetic of one end against one due date.
func (n narrator) lateness(end, due, weight int64) string {
	if end <= due {
		return fmt.Sprintf("due %s: on time", n.when(due))
	}
	text := fmt.Sprintf("due %s: %s late", n.when(due), n.labels.Time.Show(end-due))
	if written := n.labels.Weight.Show(weight); written != "1" {
		text += " × weight " + written
	}
	return text
}

// ending is the term of a job that starts at a time.
func (n narrator) ending(job int32, start int64) working.Term {
	data := &n.jobs[job]
	end := max(start, data.Release) + data.Processing
	text := fmt.Sprintf("%s ends at %s, %s", n.job(job), n.when(end), n.lateness(end, data.Due, data.Weight))
	return working.Term{Value: data.costFrom(start), Text: text}
}

// costSoFar adds the placed jobs that cost anything, and the last in any case.
func (n narrator) costSoFar(b *working.Builder, placements []placement) {
	var terms []working.Term
	for i, p := range placements {
		if term := n.ending(p.job, p.start); term.Value > 0 || i == len(placements)-1 {
			terms = append(terms, term)
		}
	}
	b.Terms(terms, "placed jobs")
}

func (n narrator) words(grid *timeindexed.Grid) timeindexed.Words {
	return timeindexed.Words{Job: n.job, Amount: n.amount, Visit: func(v timeindexed.Visit) string {
		return fmt.Sprintf("%s starts at %s", n.job(v.Job), n.when(grid.TrueTime(int(v.Time))))
	}}
}

// timeIndexed is the working of [costToGo.bound].
func (n narrator) timeIndexed(c *costToGo, placements []placement, placed bitset.Set, free []int64) *engine.Working {
	sum := timeindexed.NewSum(n.words(c.Grid), c.Scale, c.prices)
	n.costSoFar(&sum.Builder, placements)
	cost := sum.Total()
	sum.Prices(func(job int32) bool { return !placed.Has(job) })
	for _, time := range free {
		sum.Path("The path of the machine free at "+n.when(time), c.pathFrom(time), 1)
	}
	return roundUp(sum, cost)
}

// capacity is the working of [tariff.bound].
func (n narrator) capacity(t *tariff, placements []placement, placed bitset.Set, free []int64) *engine.Working {
	sum := timeindexed.NewSum(timeindexed.Words{}, t.Scale, nil)
	n.costSoFar(&sum.Builder, placements)
	cost := sum.Total()
	sum.Remark("Lagrangian relaxation: the machines' time has a price, and jobs may overlap.")
	sum.Remark("Each remaining job takes the start at which its lateness and its time cost least:")
	var jobs, machines []working.Term
	for job, value := range t.values {
		if !placed.Has(int32(job)) {
			text := n.ending(int32(job), t.starts[job]).Text + ", and its time"
			jobs = append(jobs, working.Term{Value: sum.Whole(value), Text: text})
		}
	}
	sum.Terms(jobs, "jobs")
	sum.Remark("No schedule pays for more time than the machines have, so that is refunded:")
	for _, time := range free {
		text := "all the time of the machine free at " + n.when(time)
		machines = append(machines, working.Term{Value: sum.Whole(-t.priceFrom(time)), Text: text})
	}
	sum.Terms(machines, "machines")
	return roundUp(sum, cost)
}

// roundUp ends the working of a bound that is at least the cost so far.
func roundUp(sum *timeindexed.Sum, cost int64) *engine.Working {
	sum.RoundUp()
	if sum.Total() < cost {
		sum.AtLeast(cost, "the placed jobs alone cost more")
	}
	return sum.Done()
}

// pathFrom returns the cheapest path of a machine that is free from a time on.
func (c *costToGo) pathFrom(free int64) (path timeindexed.Path) {
	visit := c.completions[free/c.Unit].First
	for int(visit.Job) < len(c.jobs) {
		path = append(path, visit)
		visit = c.completions[visit.Time+c.lengths[visit.Job]].First
	}
	return path
}

// swap compares two neighbours on a machine with the same two swapped.
func (n narrator) swap(before placement, job int32) *engine.Working {
	var b working.Builder
	pair := func(first, second int32) (cost int64) {
		for _, term := range []working.Term{
			n.ending(first, before.start), n.ending(second, before.start+n.jobs[first].Processing),
		} {
			b.Remark("  %s", term.Text)
			cost += term.Value
		}
		return cost
	}
	b.Remark("Here %s follows %s on one machine:", n.job(job), n.job(before.job))
	given := pair(before.job, job)
	b.Remark("The other way round:")
	swapped := pair(job, before.job)
	b.Remark("That costs %s in place of %s, and frees the machine as soon.", n.amount(swapped), n.amount(given))
	return b.Done()
}

// state returns when the machines are free after some jobs, in order, and then their cost.
func (n narrator) state(jobs order) []int64 {
	free := make([]int64, n.machines)
	for _, job := range jobs {
		place(free, &n.jobs[job])
	}
	return append(free, n.cost(jobs))
}

// remembered compares an order with one that dominates it, whose path may be unknown.
func (n narrator) remembered(jobs order, dominator []engine.Move) *engine.Working {
	var b working.Builder
	describe := func(caption string, jobs order) {
		state := n.state(jobs)
		b.Remark("%s: %s", caption, working.Join(jobs, ", ", n.job))
		b.Remark("  costs %s, with machines free at %s",
			n.amount(state[n.machines]), working.Join(state[:n.machines], ", ", n.when))
	}
	describe("This order", jobs)
	if dominator != nil {
		describe("An earlier one", models.Order(dominator))
	}
	b.Remark("The same jobs were placed before, at no more cost and no later.")
	b.Remark("Whatever could follow here does as well there.")
	b.Dominator = dominator
	return b.Done()
}

// showRoot gives the working of the bound that the root has from before the tree.
func (w *orderWalker) showRoot(node *engine.Node) {
	free := w.frees[0]
	var candidates []*engine.Working
	if w.costToGo != nil {
		candidates = append(candidates, w.narrator().timeIndexed(w.costToGo, nil, w.placed, free))
	}
	if w.tariff != nil {
		candidates = append(candidates, w.narrator().capacity(w.tariff, nil, w.placed, free))
	}
	if w.bounder.inUse() {
		candidates = append(candidates, w.paperWorking(nil, w.placed, free, node.Bound()))
	}
	for _, candidate := range candidates {
		if candidate.Total() == node.Bound() && len(candidate.Lines) > 0 {
			node.ShowWorking(candidate)
		}
	}
}

// childWorking is for a child that [orderWalker.boundChild] has just bounded.
func (w *orderWalker) childWorking(next placement, free []int64, bound int64) *engine.Working {
	placements, placed := append(slices.Clone(w.placements[1:]), next), slices.Clone(w.placed)
	placed.Add(next.job)
	if w.costToGo != nil && bound == max(next.cost, w.costToGo.bound(next.cost, next.prices, free)) {
		return w.narrator().timeIndexed(w.costToGo, placements, placed, free)
	}
	if w.tariff != nil && bound == max(next.cost, w.tariff.bound(next.cost, next.values, free)) {
		return w.narrator().capacity(w.tariff, placements, placed, free)
	}
	return w.paperWorking(placements, placed, free, bound)
}

// paperWorking is the cost so far, and the first of the paper's bounds that makes up the rest.
func (w *orderWalker) paperWorking(
	placements []placement, placed bitset.Set, free []int64, bound int64,
) *engine.Working {
	var b working.Builder
	w.narrator().costSoFar(&b, placements)
	w.bounder.load(w.shop, placed, free)
	if _, rule := w.bounder.best(bound - b.Total()); rule != engine.NoRule {
		paperNarrator{w.narrator(), &b, w.bounder}.write(rule)
	}
	return b.Done()
}

// dominanceWorking explains [orderWalker.dominatedBy]. filler is the job from [shop.soonestEnd].
func (w *orderWalker) dominanceWorking(rule engine.RuleID, job int32, before *placement, filler int32) *engine.Working {
	var b working.Builder
	n := w.narrator()
	switch rule {
	case ruleIdleFits:
		free := w.frees[w.depth()][0]
		b.Remark("The machine is free at %s, and %s is released at %s.",
			n.when(free), n.job(job), n.when(w.jobs[job].Release))
		b.Remark("Meanwhile %s could run, and end at %s. That would delay no other job.",
			n.job(filler), n.when(max(free, w.jobs[filler].Release)+w.jobs[filler].Processing))
	case ruleEqualLength:
		b.Remark("Here %s starts before %s, which is as long.", n.job(job), n.job(w.precedence.blocker(w.placed, job)))
		b.Remark("That job is released no later, is due no later and weighs no less.")
		b.Remark("So the two can exchange their places at no more cost.")
	default:
		return w.swapWorking(before, job)
	}
	return b.Done()
}

// swapWorking names the order with the two jobs swapped as the dominator, if all else stays in place.
func (w *orderWalker) swapWorking(before *placement, job int32) *engine.Working {
	n, jobs := w.narrator(), append(w.order(), job)
	comparison, swapped := n.swap(*before, job), slices.Clone(jobs)
	swapped[slices.Index(jobs, before.job)], swapped[len(jobs)-1] = job, before.job
	if slices.EqualFunc(n.state(swapped), n.state(jobs), func(a, b int64) bool { return a <= b }) {
		comparison.Dominator = working.Moves(swapped)
	}
	return comparison
}

// noteDominance records the path of a node that the dominance table has just stored, or else shows
// why it is dominated.
func (w *orderWalker) noteDominance(node *engine.Node, dominated bool) {
	if dominated {
		node.ShowWorking(w.narrator().remembered(w.order(), w.dominance.paths.Find(w.placed, w.state)))
	} else {
		w.dominance.paths.Record(w.placed, w.state, working.Moves(w.order()))
	}
}

// drop prunes a node of windows by its bound, because some job has no start left, or after an
// exhaustive beam.
func (w *windowWalker) drop(node *engine.Node, r *relaxation, by engine.RuleID) {
	node.Drop(by)
	if !node.WantsWorking() {
		return
	}
	n := w.narrator()
	stuck := slices.IndexFunc(r.Graph.Windows(), timeindexed.Window.Empty)
	if r.Gap() <= 0 {
		node.ShowWorking(timeindexed.Closing(w.host, r.Working(n.words(r.Grid))))
		return
	}
	var b working.Builder
	b.Remark("The bound rules out each start that cannot beat the incumbent.")
	if stuck >= 0 {
		b.Remark("Here that leaves no start at all for %s.", n.job(int32(stuck)))
	} else {
		b.Remark("The few orders that remain have all been tried, and none beats it.")
	}
	node.ShowWorking(b.Done())
}

// showBranching gives the node's bound, which is also that of both its children.
func (w *windowWalker) showBranching(node *engine.Node, r *relaxation, branch timeindexed.Branch) {
	words := w.narrator().words(r.Grid)
	if r.Bound() == node.Bound() {
		node.ShowWorking(r.Working(words))
	}
	inherited := r.Working(words, "Until it is expanded, this node has its parent's bound.")
	for _, later := range []bool{false, true} {
		branch.Later = later
		node.ShowChildWorking(encodeBranch(branch), inherited)
	}
}
