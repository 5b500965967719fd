package flowshop

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// An explainer writes workings for one thread. It recomputes each bound, term by term, on a node of
// its own, so it cannot disturb the search.
type explainer[T simd.Int] struct {
	model  *model[T]
	labels *models.Labels
	node   prefix[T]
	chung  *chungBounder[T]
}

func newExplainer[T simd.Int](m *model[T]) *explainer[T] {
	return &explainer[T]{m, &m.instance.labels, newPrefix(m.shop, nil), newChungBounder(m.shop, always)}
}

func (x *explainer[T]) time(value T) string   { return x.labels.Time.Plain(int64(value)) }
func (x *explainer[T]) moment(value T) string { return x.labels.When(int64(value)) }
func (x *explainer[T]) machine(k int) string  { return x.labels.Machine("machine ", k) }
func (x *explainer[T]) sum(values []T) string { return working.Join(values, " + ", x.time) }

func (x *explainer[T]) job(job int32) string {
	if name := x.labels.Job(int(job)); name != strconv.Itoa(int(job)+1) {
		return name
	}
	return fmt.Sprintf("job %d", job+1)
}

func (x *explainer[T]) moveTo(order []int32) {
	for x.node.depth > 0 {
		x.node.pop()
	}
	for _, job := range order {
		x.node.push(job)
	}
}

// byRule is the working of a rule that needs only the node's order of jobs.
func (x *explainer[T]) byRule(order []int32, rule engine.RuleID) *engine.Working {
	if rule == ruleAdjacentSwap {
		swapped := slices.Clone(order)
		slices.Reverse(swapped[len(order)-2:])
		return x.compare(order, swapped, "The last two jobs do better the other way round:")
	}
	var b working.Builder
	x.moveTo(order)
	x.placedJobs(&b)
	switch {
	case len(x.node.remaining()) == 0:
		b.Remark("No job remains, so this is the schedule's total.")
	case rule == ruleMachineBound:
		x.machineBound(&b)
	case rule == ruleChungBound || rule == ruleRootBounds:
		x.chungBound(&b)
	default:
		b.Remark("The remaining jobs can only add to that.")
	}
	return b.Done()
}

// root is the working that gives the root's bound, or nil if that came from elsewhere,
// such as a checkpoint.
func (x *explainer[T]) root(bound int64) *engine.Working {
	var workings []*engine.Working
	for _, rule := range []engine.RuleID{ruleMachineBound, ruleChungBound, ruleRootBounds} {
		if x.model.uses[rule] {
			workings = append(workings, x.byRule(nil, rule))
		}
	}
	if d := x.model.rootDual.Load(); d != nil {
		workings = append(workings, x.position(nil, d, 0))
	}
	for _, w := range workings {
		if w.Total() == bound {
			return w
		}
	}
	return nil
}

// placedJobs adds the node's flow.
func (x *explainer[T]) placedJobs(b *working.Builder) {
	var terms []working.Term
	for i, job := range x.node.sequence() {
		end := x.node.flows[i+1] - x.node.flows[i]
		text := fmt.Sprintf("%s is placed, and ends at %s", x.job(job), x.moment(end))
		terms = append(terms, working.Term{Value: int64(end), Text: text})
	}
	b.Terms(terms, "placed jobs")
}

// otherMachines explains why the machine with the highest total was chosen.
func (x *explainer[T]) otherMachines(b *working.Builder, totals []T, chosen int) {
	if len(totals) > 1 {
		others := slices.Delete(slices.Clone(totals), chosen, chosen+1)
		b.Remark("The highest total counts; the other machines give %s.", working.Join(others, ", ", x.time))
	}
}

func (x *explainer[T]) machineBound(b *working.Builder) {
	s, totals := x.model.shop, make([]T, x.model.machines)
	cross := func(k int, visit func(job int32, start T)) {
		start := x.node.front()[k]
		for _, job := range s.shortestOn[k] {
			if !x.node.placed.Has(job) {
				visit(job, start)
				start += s.times[job][k]
			}
		}
	}
	for k := range totals {
		totals[k] = x.node.flow()
		cross(k, func(job int32, start T) { totals[k] += start + s.tails[job][k] })
	}
	k := slices.Index(totals, slices.Max(totals))
	var terms []working.Term
	cross(k, func(job int32, start T) {
		text := fmt.Sprintf("%s starts there at %s, then needs %s",
			x.job(job), x.moment(start), x.sum(s.times[job][k:]))
		terms = append(terms, working.Term{Value: int64(start + s.tails[job][k]), Text: text})
	})
	b.Remark("Suppose that jobs wait only for %s, which is free at %s.", x.machine(k), x.moment(x.node.front()[k]))
	b.Remark("Then shortest first is best, and each ends no sooner than:")
	b.Terms(terms, "jobs")
	x.otherMachines(b, totals, k)
}

func (x *explainer[T]) chungBound(b *working.Builder) {
	c, totals := x.chung, make([]T, x.model.machines)
	for k, free := range x.node.front() {
		c.measure(k, x.node.placed)
		totals[k] = x.node.flow() + c.costByMachine(k, free)
	}
	k := slices.Index(totals, slices.Max(totals))
	c.measure(k, x.node.placed)
	var starts []working.Term
	var tails []T
	var allTails T
	for i, job := range c.remaining {
		text := fmt.Sprintf("place %d: %s", x.node.depth+i+1, x.explainStart(k, i))
		starts = append(starts, working.Term{Value: int64(c.starts[k][i]), Text: text})
		tails, allTails = append(tails, c.tails[job][k]), allTails+c.tails[job][k]
	}
	b.Remark("Whichever job takes each place, it starts on %s no sooner than:", x.machine(k))
	b.Terms(starts, "places")
	b.Plus(int64(allTails), "from there to the end, the jobs need %s", x.sum(tails))
	x.otherMachines(b, totals, k)
}

// explainStart returns the case of costByMachine that set the i-th start on machine k.
func (x *explainer[T]) explainStart(k, i int) string {
	c, start := x.chung, x.chung.starts[k][i]
	shortest := func(k, count int) string {
		times := make([]T, count)
		for j := range times {
			times[j] = c.sums[k][j+1] - c.sums[k][j]
		}
		return x.sum(times)
	}
	if i == 0 && start == x.node.front()[k] {
		return fmt.Sprintf("%s is free at %s", x.machine(k), x.moment(start))
	}
	if i > 0 && start == c.starts[k][0]+c.sums[k][i] {
		return fmt.Sprintf("%s + the shortest there, %s", x.moment(c.starts[k][0]), shortest(k, i))
	}
	for earlier, transit := range c.transit[:k] {
		if from := c.starts[earlier][i]; start == from+transit {
			return fmt.Sprintf("on %s at %s, + at least %s to get here",
				x.machine(earlier), x.moment(from), x.time(transit))
		}
	}
	return fmt.Sprintf("%s + the shortest on %s, %s", x.moment(c.starts[k-1][0]), x.machine(k-1), shortest(k-1, i+1))
}

// cachedPosition is position for one lane of a table.
func (x *explainer[T]) cachedPosition(order []int32, table *dualTable, lane int) *engine.Working {
	shift := x.model.position.cache.shift
	var d dual
	for k := range table.weights {
		d.weights = append(d.weights, int64(table.weights[k][lane]))
	}
	for job := range table.prices {
		price := table.prices[job][lane]
		d.prices = append(d.prices, int64(price)<<shift)
		d.entries = append(d.entries, int64(table.entries[job][lane]+price)<<shift)
	}
	return x.position(order, &d, shift)
}

// position is the working of the position bound, with the front's lowest bits dropped.
func (x *explainer[T]) position(order []int32, d *dual, shift int) *engine.Working {
	x.moveTo(order)
	var fronts, prices []working.Term
	for k, weight := range d.weights {
		free, when := x.node.front()[k]>>shift<<shift, "at"
		if free != x.node.front()[k] {
			when = "after"
		}
		if weight != 0 && free != 0 {
			text := fmt.Sprintf("%s is free %s %s, times its weight of %d", x.machine(k), when, x.time(free), weight)
			fronts = append(fronts, working.Term{Value: weight * int64(free), Text: text})
		}
	}
	for _, job := range slices.Sorted(slices.Values(x.node.remaining())) {
		text := fmt.Sprintf("the price of %s", x.job(job))
		prices = append(prices, working.Term{Value: d.prices[job], Text: text})
	}
	var b working.Builder
	last := x.model.noJob()
	if len(order) > 0 {
		last = order[len(order)-1]
	}
	b.Remark("Any job may fill a free place, even twice, and earns its price there.")
	b.Remark("A real order costs no less, once the prices are added back.")
	b.Plus(d.entries[last], "the cheapest way to fill the %s, in %dths", models.Count(len(prices), "free place"),
		dualScale)
	b.Terms(prices, "jobs")
	b.Terms(fronts, "machines")
	if b.Total() < 0 {
		b.AtLeast(0, "no job ends before the start")
	}
	b.DivideBy(dualScale, "from %dths to whole units: the remaining jobs' ends", dualScale)
	x.placedJobs(&b)
	return b.Done()
}

func widen[T simd.Int](point []T) []int64 {
	wide := make([]int64, len(point))
	for i, value := range point {
		wide[i] = int64(value)
	}
	return wide
}

// record keeps the path of a node that the dominance table has stored, as it may dominate another.
func (x *explainer[T]) record(p *prefix[T], point []T) {
	x.model.dominators.Record(p.placed, widen(point), working.Moves(p.sequence()))
}

// remembered is the working of a node that a stored state dominates.
func (x *explainer[T]) remembered(p *prefix[T], point []T) *engine.Working {
	if path := x.model.dominators.Find(p.placed, widen(point)); path != nil {
		return x.compare(p.sequence(), models.Order(path), "The same jobs were tried before, in another order:")
	}
	var b working.Builder
	b.Remark("The same jobs were tried before, in an order that was not recorded.")
	x.describeOrder(&b, "this", p.sequence())
	b.Remark("That order cost no more, even if each of the %s", models.Count(len(p.remaining()), "remaining job"))
	b.Remark("is charged the longest delay that it causes on any machine.")
	return b.Done()
}

func (x *explainer[T]) describeOrder(b *working.Builder, which string, order []int32) (flow T, front []T) {
	x.moveTo(order)
	b.Remark("%s order: %s", which, working.Join(order, ", ", x.job))
	b.Remark("  ends add up to %s; machines are free at %s",
		x.time(x.node.flow()), working.Join(x.node.front(), ", ", x.moment))
	return x.node.flow(), slices.Clone(x.node.front())
}

// compare compares a node with the one that dominates it.
func (x *explainer[T]) compare(order, better []int32, heading string) *engine.Working {
	var b working.Builder
	b.Dominator = working.Moves(better)
	b.Remark("%s", heading)
	flow, front := x.describeOrder(&b, "this", order)
	betterFlow, betterFront := x.describeOrder(&b, "that", better)
	b.Remark("That order saves %s - %s = %s so far.", x.time(flow), x.time(betterFlow), x.time(flow-betterFlow))
	remaining, most := len(x.node.remaining()), delay(betterFront, front)
	switch {
	case remaining == 0:
		b.Remark("No job remains, so it is the better schedule.")
	case most == 0:
		b.Remark("It frees no machine later, so whatever follows, it is no worse.")
	default:
		b.Remark("It delays %s by at most %s, which costs at most %s.",
			models.Count(remaining, "job"), x.time(most), x.time(T(remaining)*most))
		b.Remark("So whatever follows, it is no worse.")
	}
	return b.Done()
}

func (x *explainer[T]) equalJobs(order []int32, job, equal int32) *engine.Working {
	return working.EqualJobs(x.job(job), x.job(equal), append(working.Moves(order), engine.Move(equal)))
}
