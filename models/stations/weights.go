package stations

import (
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
)

// packingRules counts the bin-packing bounds. Each ignores the arcs, and gives every task a weight such that
// no station's load weighs more than a capacity. A set of tasks then needs at least
//
//	⌈Σ weight ÷ capacity⌉
//
// stations. LB1's weights are the times, and its capacity is the cycle time.
const packingRules = ruleBinPacking + 1

// weights has a value for each bin-packing bound.
type weights [packingRules]int64

// A boundedLine is a line with the data of its bounds.
type boundedLine struct {
	*line
	weights  []weights // by task
	capacity weights
	// A task's tail is how many stations it needs with all its successors, by the bin-packing bounds.
	// Row k of tailAbove has the tasks whose tail is above k.
	tailAbove bitset.Matrix
	maxTail   int64
}

func newBoundedLine(l *line, prices prices) *boundedLine {
	b := &boundedLine{line: l, weights: make([]weights, l.tasks)}
	b.capacity = weights{l.cycle, dualFeasible(1, l.cycle, l.cycle), dualFeasible(2, l.cycle, l.cycle), 1}
	b.capacity[ruleBinPacking] = max(1, prices.capacity)
	for task, time := range l.times {
		b.weights[task] = weights{
			time, dualFeasible(1, time, l.cycle), dualFeasible(2, time, l.cycle), prices.of(time),
		}
	}
	tails := make([]int64, l.tasks)
	for task := range l.tasks {
		tails[task] = b.tail(task)
	}
	b.maxTail = slices.Max(tails)
	b.tailAbove = bitset.NewMatrix(int(b.maxTail), int(l.tasks))
	for task, tail := range tails {
		for k := range int32(tail) {
			b.tailAbove.Row(k).Add(int32(task))
		}
	}
	return b
}

// dualFeasible is the function u⁽ᵏ⁾ of Fekete and Schepers (2001), times k × (k + 1). It rounds a time down to
// a whole number of (k + 1)-ths of the cycle time, and counts each as a k-th, unless nothing was rounded
// off. LB2 has k = 1, and LB3 has k = 2 (Johnson 1988).
func dualFeasible(k, time, cycle int64) int64 {
	parts := (k + 1) * time / cycle
	if parts*cycle == (k+1)*time {
		return parts * k
	}
	return parts * (k + 1)
}

func (b *boundedLine) tail(task int32) (stations int64) {
	total := b.weights[task]
	for other := range b.later.Row(task).Members {
		for k, weight := range &b.weights[other] {
			total[k] += weight
		}
	}
	for k, weight := range total {
		stations = max(stations, ceilDiv(weight, b.capacity[k]))
	}
	return min(stations, int64(b.tasks)) // which it exceeds only if a task is longer than the cycle time
}
