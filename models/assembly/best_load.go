package assembly

import (
	"math"
	"slices"
)

const (
	// maxLoadNodes ends the search for one best load. With up to ten tasks at a station it needs about fifty.
	maxLoadNodes = 4000
	// In the order of the search, every task counts as longer by 1/shortTaskShare of the cycle time. Very short
	// tasks decide little, and would otherwise come first.
	shortTaskShare = 20
)

// A priceList has a price for each task of a [shortLine]. They are not negative, and add up to about
// [priceScale] or less.
type priceList [maxSetTasks]int16

func (p *priceList) of(tasks taskSet) (value int32) {
	for task := range tasks.members {
		value += int32(p[task])
	}
	return value
}

// A loadTable solves one worker's knapsack, with no regard to precedences, for each prefix of a list of items.
// Row i is for the first i.
type loadTable struct {
	tables
	stride int32
}

func newLoadTable(s *shortLine) loadTable {
	width := (int32(s.cycle>>s.shift)/lanes + 1) * lanes
	row := append(slices.Repeat([]int16{math.MinInt16}, int(width)), make([]int16, width)...)
	return loadTable{tables{forwards: slices.Repeat(row, int(s.original.tasks)+1), width: width}, 2 * width}
}

// add appends the item of a task that fits.
func (t *loadTable) add(items []item, s *shortLine, w *shortWorker, task uint8) []item {
	earlier := t.width + int32(len(items))*t.stride
	return append(items, item{
		task: int32(task), weight: int32(w.times[task] >> s.shift), room: int32(s.cycle >> s.shift),
		earlier: earlier, row: earlier + t.stride,
	})
}

func (t *loadTable) fill(items []item, prices *priceList) {
	if len(items) > 0 {
		t.packForwards(items, prices[:])
	}
}

// value returns what the first count items are worth at most, in a room that is counted in the table's units.
func (t *loadTable) value(count int, room int64) int32 {
	return int32(t.forwards[int(t.width)+count*int(t.stride)+int(room)])
}

// A loadPricer finds a worker's most valuable load: tasks that fit in the cycle time, with every task
// that lies between two of them. It is a branch-and-bound, whose bound is the [loadTable].
type loadPricer struct {
	*shortLine
	table loadTable

	worker    *shortWorker
	prices    *priceList
	items     []item
	best      taskSet
	bestValue int32
	nodesLeft int
}

// list returns the items for [loadPricer.price], with the best price per time last. The order only
// affects the speed, so it can serve for several similar prices.
func (p *loadPricer) list(items []item, w *shortWorker, tasks taskSet, prices *priceList) []item {
	var buffer [maxSetTasks]uint32
	keys, setup := buffer[:0], float32(p.cycle)/shortTaskShare+epsilon
	for task := range tasks.and(w.fits).members {
		rate := float32(prices[task]) / (float32(w.times[task]) + setup)
		keys = append(keys, math.Float32bits(rate)&^(maxSetTasks-1)|uint32(task))
	}
	slices.Sort(keys)
	items = items[:0]
	for _, key := range keys {
		items = p.table.add(items, p.shortLine, w, uint8(key%maxSetTasks))
	}
	return items
}

// price returns the best load among the tasks, which were listed as items, and its value. It starts from a
// known load. If the search is too long, the value is only an upper bound.
func (p *loadPricer) price(
	w *shortWorker, tasks taskSet, items []item, prices *priceList, known taskSet,
) (best taskSet, value int32) {
	p.worker, p.prices, p.items, p.nodesLeft = w, prices, items, maxLoadNodes
	p.best, p.bestValue = known, prices.of(known)
	p.table.fill(items, prices)
	p.extend(len(items), tasks.and(w.fits), taskSet{}, taskSet{}, p.cycle, 0)
	if p.nodesLeft < 0 {
		return p.best, p.table.value(len(items), p.cycle>>p.shift)
	}
	return p.best, p.bestValue
}

// extend adds each of the first count items that is a candidate to a load, with the tasks between it and the load.
// upstream and downstream are the load with all of its predecessors and all of its successors, so the
// load is their intersection.
func (p *loadPricer) extend(count int, candidates, upstream, downstream taskSet, room int64, value int32) {
	if p.nodesLeft--; p.nodesLeft < 0 {
		return
	}
	w, load, shift := p.worker, upstream.and(downstream), p.shift%64
	for ; value+p.table.value(count, room>>shift) > p.bestValue && count > 0; count-- {
		task := uint8(p.items[count-1].task) % maxSetTasks
		own := singletons[task]
		if candidates.and(own).empty() {
			continue
		}
		if candidates = candidates.without(own); w.times[task] > room {
			continue
		}
		up, down := upstream.or(p.earlier[task]), downstream.or(p.later[task])
		between := up.and(down).without(load).without(own)
		if !between.without(candidates).empty() {
			continue
		}
		left, more := room-w.times[task], value+int32(p.prices[task])
		for others := between; !others.empty(); others = others.rest() {
			other := others.first()
			left, more = left-w.times[other], more+int32(p.prices[other])
		}
		if left < 0 {
			continue
		}
		if more > p.bestValue {
			p.best, p.bestValue = up.and(down), more
		}
		if more+p.table.value(count-1, left>>shift) > p.bestValue {
			p.extend(count-1, candidates.and(w.partners[task]).without(between), up, down, left, more)
		}
	}
}
