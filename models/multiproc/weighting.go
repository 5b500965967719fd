package multiproc

import "slices"

// A weighting gives each task a weight, and knows the most weight that can run at once on any
// number of machines. With a task's size as its weight, it gives the area bound.
type weighting struct {
	weights    []int64 // by task
	capacities []int64 // by the number of machines
}

// overflow gives the preemptive bound. Let the load be Σ weight × processing over the remaining
// tasks. This is what is left of it when the last machine becomes free, and
//
//	makespan ≥ the last free time + overflow / the capacity of all machines
//
// It is valid because while some number of machines are free, the load falls no faster than their
// capacity. That holds whatever the weights are, since the capacities are computed from them exactly.
// The best weights are the duals of the problem in which tasks may be interrupted.
func (w *weighting) overflow(load int64, steps []step) int64 {
	for _, s := range steps {
		load -= s.length * w.capacities[s.machines]
	}
	return load
}

// excess returns what is left of the load after all that can run between a skyline and time 0.
func (w *weighting) excess(load int64, skyline []segment) int64 {
	free := 0
	for _, s := range skyline {
		load += s.from * (w.capacities[free+s.count] - w.capacities[free])
		free += s.count
	}
	return load
}

// A step is a stretch of a skyline during which a constant number of machines are free.
type step struct {
	length   int64
	machines int
}

func appendSteps(steps []step, skyline []int64) []step {
	for k := 1; k < len(skyline); k++ {
		if skyline[k] > skyline[k-1] {
			steps = append(steps, step{skyline[k] - skyline[k-1], k})
		}
	}
	return steps
}

func (w *weighting) load(s *shop, tasks order) (load int64) {
	for _, task := range tasks {
		load += w.weights[task] * s.tasks[task].Processing
	}
	return load
}

// bound is the preemptive bound by this weighting alone.
func (w *weighting) bound(s *shop, skyline []int64, remaining order) int64 {
	overflow := w.overflow(w.load(s, remaining), appendSteps(nil, skyline))
	if overflow <= 0 {
		return skyline[len(skyline)-1]
	}
	return skyline[len(skyline)-1] + ceilDiv(overflow, w.capacities[len(skyline)])
}

// newWeighting takes weights for some of the tasks, and finds the capacities by a knapsack over all
// of them, so that it holds at every node. It lifts the other weights, widest first, as high as
// possible without raising the capacity of all machines together.
func newWeighting(s *shop, weights []int64) *weighting {
	w := &weighting{weights, make([]int64, s.machines+1)}
	for _, task := range s.ranked {
		addItem(w.capacities, s.tasks[task].Size, weights[task])
	}
	for _, task := range s.ranked {
		if size := s.tasks[task].Size; weights[task] == 0 {
			weights[task] = max(1, w.capacities[s.machines]) - w.capacities[s.machines-size]
			addItem(w.capacities, size, weights[task])
		}
	}
	return w
}

// addItem is one stage of a 0-1 knapsack, whose best value for each capacity is in best.
func addItem(best []int64, size int, value int64) {
	for room := len(best) - 1; room >= size; room-- {
		best[room] = max(best[room], best[room-size]+value)
	}
}

// weightingBySize weighs each task by its size.
func weightingBySize(s *shop) *weighting {
	w := &weighting{make([]int64, len(s.tasks)), make([]int64, s.machines+1)}
	for _, task := range s.ranked {
		w.weights[task] = int64(s.tasks[task].Size)
	}
	for machines := range w.capacities {
		w.capacities[machines] = int64(machines)
	}
	return w
}

// A preemptiveBounder is one thread's weightings. It finds new ones at the nodes that it visits, and
// keeps in front those that prune most.
type preemptiveBounder struct {
	weightings []*weighting
	loads      []int64 // by each, of the tasks that remain
	steps      []step
	visits     int
	due        int // the visit at which it next solves a linear program
	interval   int // visits from one solve to the next
}

// These values were tuned empirically.
const (
	// Every child that survives is bounded by every weighting, so there must be few.
	maxWeightings = 24
	// Solves are frequent at first. Each interval is 1/intervalGrowth longer than the last, up to
	// maxInterval × tasks², where solving takes about a tenth of the time.
	firstInterval, intervalGrowth, maxInterval = 16, 8, 8
)

// maxFitInterval replaces maxInterval in a [nestedSearch], whose nodes take longer.
const maxFitInterval = 2

func newPreemptiveBounder(s *shop, weightings []*weighting) preemptiveBounder {
	b := preemptiveBounder{interval: firstInterval}
	for _, w := range weightings {
		b.add(w, w.load(s, s.ranked))
	}
	return b
}

// add puts a weighting no further back than the middle, so that it has time to prove itself.
func (b *preemptiveBounder) add(w *weighting, load int64) {
	at, kept := min(len(b.weightings), maxWeightings/2), min(len(b.weightings)+1, maxWeightings)
	b.weightings = slices.Insert(b.weightings, at, w)[:kept]
	b.loads = slices.Insert(b.loads, at, load)[:kept]
}

// addTime adds a time of one task to the loads. It is negative when the task is placed.
func (b *preemptiveBounder) addTime(task int32, time int64) {
	for i, w := range b.weightings {
		b.loads[i] += w.weights[task] * time
	}
}

// boundNode is bound for the node itself.
func (b *preemptiveBounder) boundNode(skyline []int64, cutoff int64) int64 {
	return b.bound(skyline, 0, 0, cutoff)
}

// bound is the highest preemptive bound for the skyline after one more task, which takes the given
// time. It stops at the first weighting that reaches the cutoff.
func (b *preemptiveBounder) bound(skyline []int64, task int32, time, cutoff int64) int64 {
	b.steps = appendSteps(b.steps[:0], skyline)
	top, after := skyline[len(skyline)-1], int64(0)
	for i, w := range b.weightings {
		capacity := w.capacities[len(skyline)]
		overflow := w.overflow(b.loads[i]-w.weights[task]*time, b.steps)
		if overflow <= after*capacity { // which avoids most of the divisions
			continue
		}
		after = ceilDiv(overflow, capacity)
		if top+after >= cutoff {
			b.promote(i)
			break
		}
	}
	return top + after
}

func (b *preemptiveBounder) promote(i int) {
	if i > 0 {
		b.weightings[i-1], b.weightings[i] = b.weightings[i], b.weightings[i-1]
		b.loads[i-1], b.loads[i] = b.loads[i], b.loads[i-1]
	}
}

// countVisit counts a node, and reports whether a solve is due there.
func (b *preemptiveBounder) countVisit() (due bool) {
	b.visits++
	return b.visits >= b.due
}

// postpone sets the visit at which the next solve is due.
func (b *preemptiveBounder) postpone(longest int) {
	b.interval = min(b.interval+b.interval/intervalGrowth, longest)
	b.due = b.visits + b.interval
}

// solve solves a node's own linear program, and keeps that weighting if it bounds the node better
// than the others do.
func (b *preemptiveBounder) solve(p *prefix, keepGoing func() bool) (kept bool) {
	longest := maxInterval * len(p.ranked) * len(p.ranked)
	b.postpone(longest)
	remaining := p.remaining()
	w := solvePreemptive(p.shop, remaining, p.skyline(), keepGoing)
	if w == nil {
		b.due = b.visits + longest
		return false
	}
	bound := w.bound(p.shop, p.skyline(), remaining)
	if bound <= b.boundNode(p.skyline(), bound) {
		return false
	}
	b.add(w, w.load(p.shop, remaining))
	return true
}

// refutes reports whether a weighting shows that the tasks do not fit between a skyline and time 0. If none
// does and a solve is due, it tries their own linear program, and keeps that weighting if it succeeds.
// It is for a [nestedSearch], which has no single path to keep the loads for.
func (b *preemptiveBounder) refutes(s *shop, tasks order, skyline []segment, keepGoing func() bool) bool {
	for i, w := range b.weightings {
		if w.excess(w.load(s, tasks), skyline) > 0 {
			b.promote(i)
			return true
		}
	}
	if !b.countVisit() {
		return false
	}
	b.postpone(maxFitInterval * len(s.ranked) * len(s.ranked))
	freeTimes := make([]int64, 0, s.machines)
	for _, segment := range skyline {
		freeTimes = append(freeTimes, slices.Repeat([]int64{segment.from}, segment.count)...)
	}
	w := solvePreemptive(s, tasks, freeTimes, keepGoing)
	if w == nil || w.excess(w.load(s, tasks), skyline) <= 0 {
		return false
	}
	b.add(w, 0)
	return true
}
