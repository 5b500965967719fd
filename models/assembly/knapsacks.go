package assembly

import (
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
)

// The knapsack bound puts a price on each free task, and lets each worker take the
// most valuable tasks that fit in the time left, whatever the others take. In a
// real line every task is taken, so at any prices
//
//	slack = Σ workers' best values − Σ prices  ≥  0.
//
// Giving a task to one worker, and so taking it from the others, lowers those best
// values by its regret. A pair whose regret is above the slack can be closed.
type knapsacks struct {
	*propagator
	tables
	items   []item  // by task, then worker
	listed  []int32 // the free tasks
	first   []int32 // of each task's items
	last    []int32 // the row of each worker's last item
	rooms   []int32
	shifts  []uint8
	spare   []int32
	profits []int16 // the prices, rounded
	// slack and the items' regrets are those of the last call of bound.
	slack int32

	trial, heading []float32
	takers         []int32
	byTask         bitset.Matrix // the workers open to each task
}

// allProfits is what the prices are scaled to. No sum of them can overflow 16 bits.
const allProfits = 30000

// roomBits gives a knapsack up to 128 rooms, and as few as 16 where there are so
// many pairs that the tables would take more than some 20 MB.
func (l *line) roomBits() int {
	return min(7, max(4, 21-bits.Len64(uint64(l.tasks)*uint64(l.workers))))
}

func newKnapsacks(p *propagator) *knapsacks {
	n, m := int(p.tasks), int(p.workers)
	return &knapsacks{
		propagator: p, first: make([]int32, n+1), last: make([]int32, m), rooms: make([]int32, m), shifts: make([]uint8, m), spare: make([]int32, m),
		profits: make([]int16, n), trial: make([]float32, n), heading: make([]float32, n), takers: make([]int32, n), byTask: bitset.NewMatrix(n, m),
	}
}

// bound takes subgradient steps from the state's prices, and then closes pairs by
// their regrets. It reports whether it closed any.
func (k *knapsacks) bound(steps int) (closed bool) {
	k.charge(ruleKnapsacks)
	if closed = k.list(); len(k.items) == 0 {
		return closed
	}
	copy(k.trial, k.prices)
	clear(k.heading)
	k.slack = 1 << 30
	factor, current := float32(0.5), false
	for step := range steps {
		slack := k.pack(k.trial)
		if current = slack < k.slack; current {
			k.slack = slack
			copy(k.prices, k.trial)
		} else {
			factor *= 0.6
		}
		if slack < 0 {
			return k.fail(ruleKnapsacks)
		}
		if step == steps-1 || !k.step(factor*float32(slack)+allProfits/150) {
			break
		}
	}
	if !current {
		// Scaling again may round a price the other way, so the slack is taken afresh.
		if k.slack = k.pack(k.prices); k.slack < 0 {
			return k.fail(ruleKnapsacks)
		}
	}
	return k.closeByRegret() || closed
}

// list makes an item of each open pair that fits, and closes the others. Long times are rounded down to
// a coarser unit, which only lets more fit.
func (k *knapsacks) list() (closed bool) {
	roomBits := k.roomBits()
	clear(k.byTask.Words)
	widest, count := int32(0), 0
	for worker := range k.workers {
		room := k.cycle - k.loads[worker]
		k.shifts[worker] = uint8(max(0, bits.Len64(uint64(room))-roomBits))
		k.rooms[worker], k.last[worker] = int32(room>>k.shifts[worker]), -1
		widest = max(widest, k.rooms[worker])
		open := k.open.Row(worker)
		for task := range open.Members {
			if k.times[worker][task] <= room {
				k.byTask.Row(task).Add(worker)
				count++
			} else {
				open.Remove(task)
				k.cause, closed = ruleKnapsacks, true
			}
		}
	}
	k.items, k.listed = slices.Grow(k.items[:0], count)[:count], k.listed[:0]
	at := 0
	for task := range k.free.Members {
		k.first[task], k.listed = int32(at), append(k.listed, task)
		for i, word := range k.byTask.Row(task) {
			for ; word != 0; word, at = word&(word-1), at+1 {
				it, worker := &k.items[at], bitset.Lowest(i, word)
				it.task, it.worker, it.weight, it.room = task, worker, int32(k.times[worker][task]>>k.shifts[worker]), k.rooms[worker]
			}
		}
	}
	k.layOut(k.items, widest, k.last, k.spare)
	return closed
}

// pack scales the prices in place, fills the knapsacks and returns the slack.
func (k *knapsacks) pack(prices []float32) (slack int32) {
	sum := float32(1e-9)
	for _, task := range k.listed {
		sum += prices[task]
	}
	scale := allProfits / sum
	for _, task := range k.listed {
		prices[task] *= scale
		k.profits[task] = int16(prices[task])
		slack -= int32(k.profits[task])
	}
	k.packForwards(k.items, k.profits)
	for worker, row := range k.last {
		slack += int32(k.forwards[row+k.rooms[worker]])
	}
	return slack
}

// step raises the price of a task that nobody took, and lowers that of one that
// several did, by what would gain that much. It reports false if there are none.
func (k *knapsacks) step(gain float32) bool {
	copy(k.spare, k.rooms)
	clear(k.takers)
	table := k.forwards
	for i := len(k.items) - 1; i >= 0; i-- {
		it := &k.items[i]
		room := k.spare[it.worker]
		taken := (int32(table[it.earlier+room]) - int32(table[it.row+room])) >> 31
		k.spare[it.worker] = room - it.weight&taken
		k.takers[it.task] -= taken
	}
	var length float32
	for _, task := range k.listed {
		heading := float32(1-k.takers[task]) + k.heading[task]/2
		k.heading[task], length = heading, length+heading*heading
	}
	if length < 1e-3 {
		return false
	}
	for _, task := range k.listed {
		k.trial[task] = max(1, k.trial[task]+gain/length*k.heading[task])
	}
	return true
}

// closeByRegret leaves each item's regret in its field with.
func (k *knapsacks) closeByRegret() (closed bool) {
	k.weigh(k.items, k.profits)
	for from, to := 0, 0; from < len(k.items); from = to {
		task, lost := k.items[from].task, int32(0)
		for ; to < len(k.items) && k.items[to].task == task; to++ {
			it := &k.items[to]
			lost += int32(k.forwards[k.last[it.worker]+it.room]) - it.without
		}
		for i := from; i < to; i++ {
			it := &k.items[i]
			if it.with = lost + it.without - it.with - int32(k.profits[task]); it.with > k.slack {
				k.open.Row(it.worker).Remove(task)
				k.cause, closed = ruleKnapsacks, true
			}
		}
	}
	return closed
}
