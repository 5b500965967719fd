package assembly

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A bounder has the paper's bounds. All take each task at the least time among the
// workers who are left for it.
type bounder struct {
	*propagator
	least   []int64 // by task
	ordered []int64

	rates   []int64 // the workers' weights, rounded
	demands []int64 // by worker: the time of the tasks that are cheapest there
	bids    []bid
	best    [256]int64
}

// A bid is a free task's cheapest worker, and what the next would cost more.
type bid struct {
	worker     int32
	time, gain int64
}

func newBounder(p *propagator) *bounder {
	return &bounder{propagator: p, least: make([]int64, p.tasks), ordered: make([]int64, p.tasks), rates: make([]int64, p.workers), demands: make([]int64, p.workers)}
}

// bound returns the highest of the bounds in use, or the first above the trial cycle time.
func (b *bounder) bound(steps int) (highest int64, by engine.RuleID) {
	by = engine.NoRule
	for rule, bound := range [...]func(*bounder, int) int64{
		ruleLC1: (*bounder).lc1, ruleLC2: (*bounder).lc2, ruleLC3: (*bounder).lc3, ruleLagrangian: (*bounder).lagrangian,
	} {
		if b.uses[rule] && highest <= b.cycle {
			b.charge(engine.RuleID(rule))
			if value := bound(b, steps); value > highest {
				highest, by = value, engine.RuleID(rule)
			}
		}
	}
	return highest, by
}

// measure finds the least times. Every free task must have a worker left.
func (b *bounder) measure() {
	for task := range b.free.Members {
		b.least[task] = never
	}
	for worker, times := range b.times {
		for task := range b.open.Row(int32(worker)).Members {
			b.least[task] = min(b.least[task], times[task])
		}
		for task := range b.own.Row(int32(worker)).Members {
			b.least[task] = times[task]
		}
	}
}

func (b *bounder) leastWork() (sum int64) {
	for _, time := range b.least {
		sum += time
	}
	return sum
}

// lc1 is the longest task, or an even share of all.
func (b *bounder) lc1(int) int64 {
	return max(slices.Max(b.least), ceilDiv(b.leastWork(), int64(b.workers)))
}

// lc2: of the k × workers + 1 longest tasks, some worker has k + 1.
func (b *bounder) lc2(int) (bound int64) {
	copy(b.ordered, b.least)
	slices.SortFunc(b.ordered, func(x, y int64) int { return cmp.Compare(y, x) })
	for k := int32(1); k*b.workers < b.tasks; k++ {
		var sum int64
		for _, time := range b.ordered[k*b.workers-k:][:k+1] {
			sum += time
		}
		bound = max(bound, sum)
	}
	return bound
}

// lc3 is the least cycle time at which each task's earliest station, ⌈head/cycle⌉,
// is no later than its latest, workers + 1 − ⌈tail/cycle⌉.
func (b *bounder) lc3(int) (bound int64) {
	for task := range b.tasks {
		var head, tail int64
		for other := range b.earlier.Row(task).Members {
			head += b.least[other]
		}
		for other := range b.later.Row(task).Members {
			tail += b.least[other]
		}
		least := int64(math.MaxInt64)
		for station := int64(1); station <= int64(b.workers) && least > bound; station++ {
			least = min(least, max(ceilDiv(head, station), ceilDiv(tail, int64(b.workers)+1-station)))
		}
		bound = max(bound, least)
	}
	return bound
}

// lagrangian is the bound of Martello, Soumis and Toth (1997). At any weights,
//
//	cycle ≥ Σ over tasks of the least weight × time  /  Σ weights.
//
// A worker whose tasks take longer than the mean gets more weight in the next step.
func (b *bounder) lagrangian(steps int) (bound int64) {
	const allRates = 1 << 14
	for step := range steps {
		var sum float32
		for _, weight := range b.weights {
			sum += weight
		}
		var rates, demand int64
		for worker := range b.weights {
			b.weights[worker] /= sum
			b.rates[worker] = 1 + int64(b.weights[worker]*allRates)
			rates += b.rates[worker]
		}
		cost := b.collectBids()
		if bound = max(bound, ceilDiv(cost, rates)); bound > b.cycle {
			return bound
		}
		if step == steps-1 && cost+b.displacement() > b.cycle*rates {
			return b.cycle + 1
		}
		for _, time := range b.demands {
			demand += time
		}
		for worker, time := range b.demands {
			excess := min(2, float32(time)*float32(b.workers)/float32(demand+1)-1)
			b.weights[worker] = max(1e-4, b.weights[worker]*(1+excess/float32(4+step)))
		}
	}
	return bound
}

// collectBids returns the cost if each task goes to its cheapest worker.
func (b *bounder) collectBids() (cost int64) {
	copy(b.demands, b.loads)
	b.bids = b.bids[:0]
	for task := range b.free.Members {
		// A task with one worker may gain anything by staying there; this cannot overflow.
		cheapest, first, second := int32(-1), int64(math.MaxInt64), int64(math.MaxInt64)
		for worker, times := range b.times {
			if b.open.Row(int32(worker)).Has(task) {
				price := b.rates[worker] * times[task]
				if second = min(second, max(first, price)); price < first {
					cheapest, first = int32(worker), price
				}
			}
		}
		if second == math.MaxInt64 {
			second = 2 * first
		}
		b.bids = append(b.bids, bid{cheapest, b.times[cheapest][task], second - first})
		b.demands[cheapest] += b.times[cheapest][task]
	}
	for worker, time := range b.demands {
		cost += b.rates[worker] * time
	}
	return cost
}

// displacement is the knapsack lift: the tasks that do not fit with their cheapest
// worker in the trial cycle time must pay for the next.
func (b *bounder) displacement() (extra int64) {
	for worker, demand := range b.demands {
		if demand <= b.cycle {
			continue
		}
		room := b.cycle - b.loads[worker]
		shift := max(0, bits.Len64(uint64(room))-8) // rounding times down only lets more fit
		best := b.best[:room>>shift+1]
		clear(best)
		for _, bid := range b.bids {
			if int(bid.worker) == worker {
				extra += bid.gain
				for room, time := len(best)-1, int(bid.time>>shift); room >= time; room-- {
					best[room] = max(best[room], best[room-time]+bid.gain)
				}
			}
		}
		extra -= best[len(best)-1]
	}
	return extra
}
