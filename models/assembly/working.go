package assembly

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// A writer writes one working, from a solver's state after the node that it last evaluated. It
// changes nothing that the search reads again.
type writer struct {
	*solver
	labels *models.Labels
	moves  []engine.Move // from the tree's root, which may be above the solver's
	out    working.Builder
}

func newWriter(s *solver, labels *models.Labels) *writer {
	return &writer{solver: s, labels: labels, moves: s.path}
}

func (w *writer) task(task int32) string { return w.labels.Title("task", int(task)) }

func (w *writer) worker(worker int32) string { return w.labels.Machine("worker ", int(worker)) }

func (w *writer) time(time int64) string { return w.labels.Time.Show(time) }

// node is the working of the node's bound, or of its failure.
func (w *writer) node(incumbent int64) *engine.Working {
	w.forcedTasks()
	if w.failed {
		w.whyFailed(incumbent)
	} else {
		w.whyBound()
	}
	return w.out.Done()
}

// inherited is the working of a child that has its parent's bound.
func inherited(parent *engine.Working) *engine.Working {
	var out working.Builder
	out.Remark("one more choice cannot help, so the parent's bound holds:")
	out.Lines = append(out.Lines, parent.Lines...)
	return out.Done()
}

// forcedTasks names those that the reductions have assigned, which the path does not show.
func (w *writer) forcedTasks() {
	var forced []engine.Move
	for task, worker := range w.assignment() {
		if move := encode(int32(task), worker); worker != nobody && !slices.Contains(w.moves, move) {
			forced = append(forced, move)
		}
	}
	if len(forced) == 0 {
		return
	}
	w.out.Remark("no choice is left for %s", working.Join(forced, ", ", func(move engine.Move) string {
		task, worker := decode(move)
		return w.task(task) + " → " + w.worker(worker)
	}))
}

func (w *writer) whyBound() {
	switch w.boundBy {
	case ruleLC1:
		w.lc1(w.minTimeTerms(w.sorted))
	case ruleLC2:
		w.lc2()
	case ruleLC3:
		w.lc3()
	case ruleLagrangian:
		w.weightedMean()
	default:
		w.load(int32(slices.Index(w.loads, w.bound)))
	}
}

// load adds up a worker's tasks.
func (w *writer) load(worker int32, more ...int32) {
	tasks := append(slices.Collect(w.assigned.Row(worker).Members), more...)
	if len(tasks) == 0 {
		w.out.Plus(0, "no worker has spent any time yet")
		return
	}
	w.out.Remark("the cycle time is at least the load of %s:", w.worker(worker))
	var terms []working.Term
	for _, task := range tasks {
		terms = append(terms, working.Term{Value: w.times[worker][task], Text: w.task(task)})
	}
	w.out.Terms(terms, "tasks")
}

// loadAfter is the working of a child that is bounded by its worker's new load.
func (w *writer) loadAfter(task, worker int32) *engine.Working {
	w.load(worker, task)
	return w.out.Done()
}

// minTimeTerms returns a term for each task at its minimum time, naming the worker who has it.
func (w *writer) minTimeTerms(tasks []int32) (terms []working.Term) {
	workers := w.assignment()
	for _, task := range tasks {
		if workers[task] != nobody {
			terms = append(terms, w.assignedTerm(task, workers[task]))
			continue
		}
		least, quickest := w.simple.minTimes[task], int32(0)
		for !w.allowed.Row(quickest).Has(task) || w.times[quickest][task] != least {
			quickest++
		}
		text := fmt.Sprintf("%s, at best by %s", w.task(task), w.worker(quickest))
		if slices.ContainsFunc(w.times, func(times []int64) bool { return times[task] < least }) {
			text += " (anyone quicker is ruled out)"
		}
		terms = append(terms, working.Term{Value: least, Text: text})
	}
	return terms
}

func (w *writer) assignedTerm(task, worker int32) working.Term {
	return working.Term{Value: w.times[worker][task], Text: w.task(task) + ", given to " + w.worker(worker)}
}

func (w *writer) lc1(terms []working.Term) {
	w.out.Remark("somebody has at least an even share of all the work:")
	w.out.Terms(terms, "tasks")
	w.out.DivideBy(int64(w.workers), "shared by %s, rounded up", models.Count(int(w.workers), "worker"))
	longest := slices.MaxFunc(terms, func(a, b working.Term) int { return cmp.Compare(a.Value, b.Value) })
	if longest.Value > w.out.Total() {
		w.out.AtLeast(longest.Value, "but no task can be shared: %s", longest.Text)
	}
}

// lc1After is the working of a child that is bounded by [brancher.lc1After].
func (w *writer) lc1After(task, worker int32) *engine.Working {
	terms := w.minTimeTerms(w.sorted)
	terms[slices.Index(w.sorted, task)] = w.assignedTerm(task, worker)
	w.lc1(terms)
	return w.out.Done()
}

func (w *writer) lc2() {
	terms := w.minTimeTerms(w.sorted)
	slices.SortStableFunc(terms, func(a, b working.Term) int { return cmp.Compare(b.Value, a.Value) })
	workers := int(w.workers)
	for k := 1; k*workers < len(terms); k++ {
		shortest := terms[k*workers-k:][:k+1]
		var sum int64
		for _, term := range shortest {
			sum += term.Value
		}
		if sum == w.bound {
			w.out.Remark("with %s, somebody does %d of the %d longest tasks;",
				models.Count(workers, "worker"), k+1, k*workers+1)
			w.out.Remark("at best, the shortest %d of those:", k+1)
			w.out.Terms(shortest, "tasks")
			return
		}
	}
}

func (w *writer) lc3() {
	stations := make([]int64, w.workers)
	for i := range stations {
		stations[i] = int64(i + 1)
	}
	for task := range w.tasks {
		head, tail := w.simple.work(w.earlier.Row(task)), w.simple.work(w.later.Row(task))
		cycleAt := func(station int64) int64 { return w.simple.cycleAtStation(head, tail, station) }
		best := slices.MinFunc(stations, func(a, b int64) int { return cmp.Compare(cycleAt(a), cycleAt(b)) })
		if cycleAt(best) != w.bound {
			continue
		}
		w.out.Remark("%s and all before it take %s; it and all after it, %s", w.task(task), w.time(head), w.time(tail))
		w.out.Remark("at stations 1 to %d, it would need cycle times of %s", w.workers,
			working.Join(stations, ", ", func(station int64) string { return w.time(cycleAt(station)) }))
		tasks, side, first, last := w.earlier.Row(task), "before", int64(1), best
		if ceilDiv(head, best) != w.bound {
			tasks, side, first, last = w.later.Row(task), "after", best, int64(w.workers)
		}
		w.out.Remark("station %d is best; count it with all %s it:", best, side)
		w.out.Terms(w.minTimeTerms(slices.Collect(tasks.Members)), "tasks")
		if first < last {
			w.out.DivideBy(last-first+1, "shared by stations %d to %d, rounded up", first, last)
		}
		return
	}
}

// weightedMean recomputes the Lagrangian bound at its best multipliers.
func (w *writer) weightedMean() {
	b := w.lagrangian
	copy(b.rounded, b.best)
	b.cheapestAssignment()
	workers := w.assignment()
	for i, task := range slices.Collect(w.free.Members) {
		workers[task] = b.choices[i].worker
	}
	w.out.Remark("the largest load is at least any weighted mean of the loads;")
	w.out.Remark("each free task goes where multiplier × time is least:")
	var terms []working.Term
	var sum int64
	for worker, multiplier := range b.rounded {
		sum += multiplier
		elsewhere := func(task int32) bool { return int(workers[task]) != worker }
		tasks := slices.DeleteFunc(slices.Clone(w.sorted), elsewhere)
		text := fmt.Sprintf("%s: %d × %s (%s)", w.worker(int32(worker)), multiplier, w.time(b.demands[worker]),
			cmp.Or(working.Join(tasks, ", ", w.task), "no task"))
		terms = append(terms, working.Term{Value: multiplier * b.demands[worker], Text: text})
	}
	w.out.Terms(terms, "workers")
	if b.lifted {
		w.liftTerms()
	}
	w.out.DivideBy(sum, "over the sum of the multipliers, rounded up")
}

func (w *writer) liftTerms() {
	var terms []working.Term
	for worker := range w.workers {
		if regret := w.lagrangian.minRegret(worker); regret > 0 {
			text := fmt.Sprintf("least cost of moving tasks until %s is within %s", w.worker(worker), w.time(w.cycle))
			terms = append(terms, working.Term{Value: regret, Text: text})
		}
	}
	w.out.Terms(terms, "workers")
}

// convexLoads is the working of [convexProof.bound].
func (w *writer) convexLoads(p *convexProof) *engine.Working {
	w.out.Remark("each task has a price, and each worker a multiplier on their time;")
	w.out.Remark("a load has every task that lies between two of its own;")
	w.out.Remark("its profit is its tasks' prices, less multiplier × time:")
	w.out.Plus(sum(p.prices), "the prices of all %s", models.Count(int(w.tasks), "task"))
	var terms []working.Term
	for worker, load := range p.loads {
		text := fmt.Sprintf("the largest profit of %s (%s)", w.worker(int32(worker)),
			cmp.Or(working.Join(load, ", ", w.task), "no task"))
		terms = append(terms, working.Term{Value: -p.profits[worker], Text: text})
	}
	w.out.Terms(terms, "workers")
	w.out.DivideBy(sum(p.multipliers), "over the sum of the multipliers, rounded up")
	return w.out.Done()
}

// dominated is the working of a child that equal-workers prunes.
func (w *writer) dominated(task, worker, dominator int32) *engine.Working {
	w.out.Remark("%s and %s have the same times, and no task yet", w.worker(dominator), w.worker(worker))
	w.out.Remark("swap the two, and any line here is one with %s → %s", w.task(task), w.worker(dominator))
	w.out.Remark("the cycle time is the same, so only that node is searched")
	w.out.Dominator = append(slices.Clone(w.moves), encode(task, dominator))
	return w.out.Done()
}
