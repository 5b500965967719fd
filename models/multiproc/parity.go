package multiproc

import "slices"

// A parity bounds the idle time by counting machines in blocks of some size, rounding down. While an odd
// number of blocks are free for the tasks, and the tasks that run hold an even number, a block stands
// idle, and likewise the other way round. So take as intervals the tasks of an odd number of blocks, and the
// stretches in which an odd number are free. A block is idle wherever an odd number of them overlap,
// and that lasts at least
//
//	the least difference between the total lengths of two groups into which they can be split
//
// It is valid because those idle stretches and the intervals together cover each moment an even number
// of times. As edges between their ends they thus form closed walks, whose steps forwards and backwards
// are equally long. The preemptive bound misses this, as it can cut any task in half.
type parity struct {
	block int
	areas []int64 // by task, in blocks
	odd   []int   // the tasks of an odd number of blocks, shortest first
}

// These values were tuned empirically.
const (
	// More odd tasks than this take too long to split, and nearly always split evenly.
	maxOddTasks = 10
	// A size serves as a block if it fails to divide at most one in this many of the tasks that are as wide.
	tasksPerIndivisible = 4
)

// newParities returns a parity for each size of block that suits the tasks.
func newParities(tasks []Task, machines int) (list []parity) {
	blocks := []int{1}
	for _, task := range tasks {
		if 2*task.Size <= machines {
			blocks = append(blocks, task.Size)
		}
	}
	slices.Sort(blocks)
	for _, block := range slices.Compact(blocks) {
		p, wide, indivisible := parity{block: block}, 0, 0
		for i, task := range tasks {
			p.areas = append(p.areas, int64(task.Size/block)*task.Processing)
			if task.Size/block%2 == 1 {
				p.odd = append(p.odd, i)
			}
			if task.Size >= block {
				wide, indivisible = wide+1, indivisible+min(1, task.Size%block)
			}
		}
		if indivisible*tasksPerIndivisible <= wide {
			slices.SortStableFunc(p.odd, func(a, b int) int { return longestFirst(tasks[b], tasks[a]) })
			list = append(list, p)
		}
	}
	return list
}

// refutes reports whether the remaining ones of the tasks cannot fit between a skyline and time 0.
func (p *parity) refutes(tasks []Task, remaining taskSet, skyline []segment) bool {
	var buffer [2 * maxOddTasks]int64
	lengths := buffer[:0]
	for _, task := range p.odd {
		if remaining.has(task) {
			lengths = append(lengths, tasks[task].Processing)
		}
	}
	if len(lengths) > maxOddTasks {
		return false
	}
	var spare, oddSince int64
	for ; remaining != 0; remaining &= remaining - 1 {
		spare -= p.areas[remaining.largest()]
	}
	free, blocks := 0, 0
	for _, s := range skyline {
		free += s.count
		added := free/p.block - blocks
		spare, blocks = spare-s.from*int64(added), blocks+added
		if added%2 == 1 && blocks%2 == 1 {
			oddSince = s.from
		} else if added%2 == 1 {
			lengths = insertSorted(lengths, s.from-oddSince)
		}
	}
	if blocks%2 == 1 {
		lengths = insertSorted(lengths, -oddSince)
	}
	return spare < 0 || len(lengths) <= len(buffer) && leastDifference(lengths, spare) > spare
}

func insertSorted(values []int64, value int64) []int64 {
	at := len(values)
	for values = append(values, value); at > 0 && values[at-1] > value; at-- {
		values[at], values[at-1] = values[at-1], value
	}
	return values
}

// leastDifference splits lengths, which come shortest first, into two groups, and returns the least
// difference of their totals. It stops at any difference that is at most enough.
func leastDifference(lengths []int64, enough int64) int64 {
	var total int64
	for _, length := range lengths {
		total += length
	}
	return splitRest(lengths, total, 0, enough)
}

// splitRest is [leastDifference] for lengths of a known total, when one group has a lead already.
func splitRest(lengths []int64, total, lead, enough int64) int64 {
	if lead >= total {
		return lead - total
	}
	rest, last := lengths[:len(lengths)-1], lengths[len(lengths)-1]
	least := splitRest(rest, total-last, max(lead-last, last-lead), enough)
	if least > enough && lead > 0 {
		least = min(least, splitRest(rest, total-last, lead+last, enough))
	}
	return least
}

// A parityBound is what a parity proves at the root.
type parityBound struct {
	block      int
	odd        order
	area, idle int64 // in blocks
	makespan   int64
}

// boundByParity returns the highest bound of a shop's root, among the sizes of block of which there is an
// even number. Its makespan is 0 if there is none.
func boundByParity(s *shop) (best parityBound) {
	if len(s.ranked) == 0 || len(s.ranked) > maxParityTasks {
		return best
	}
	var tasks []Task
	for _, index := range s.ranked {
		tasks = append(tasks, s.tasks[index])
	}
	for _, p := range newParities(tasks, s.machines) {
		blocks := int64(s.machines / p.block)
		if blocks%2 == 1 || len(p.odd) > maxOddTasks {
			continue
		}
		b := parityBound{block: p.block}
		var lengths []int64
		for _, task := range p.odd {
			b.odd, lengths = append(b.odd, s.ranked[task]), append(lengths, tasks[task].Processing)
		}
		for _, area := range p.areas {
			b.area += area
		}
		b.idle = leastDifference(lengths, 0)
		if b.makespan = s.offset + ceilDiv(b.area+b.idle, blocks); b.makespan > best.makespan {
			best = b
		}
	}
	return best
}

// maxParityTasks keeps the time of [newParities], which can grow with the square of the tasks, negligible.
const maxParityTasks = 1000
