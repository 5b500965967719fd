package multiproc

import (
	"cmp"
	"slices"
)

// A profile says how many machines are free from each time on. The last entry lasts for ever.
type profile []level

type level struct {
	from int64
	free int
}

// fit puts a task into the earliest gap that holds it, and returns its start.
func (p *profile) fit(task *Task) int64 {
	levels, first, last := *p, 0, 0
	// The gap is levels[first:last]. It starts again after each level that has too few machines.
	for ; last < len(levels); last++ {
		if last > first && levels[last].from >= levels[first].from+task.Processing {
			break
		}
		if levels[last].free < task.Size {
			first = last + 1
		}
	}
	start := levels[first].from
	if end := start + task.Processing; last == len(levels) || levels[last].from > end {
		levels = append(levels, level{})
		copy(levels[last+1:], levels[last:])
		levels[last] = level{end, levels[last-1].free}
	}
	for i := first; i < last; i++ {
		levels[i].free -= task.Size
	}
	// Equal neighbours merge, which keeps the full stretches short.
	for _, i := range [2]int{last, first} {
		if i > 0 && levels[i].free == levels[i-1].free {
			levels = append(levels[:i], levels[i+1:]...)
		}
	}
	*p = levels
	return start
}

// fitInGaps fits the tasks in a list's order, and returns them in order of their starts.
// List scheduling in that order does at least as well.
func fitInGaps(s *shop, list order) order {
	p, starts := profile{{s.offset, s.machines}}, make([]int64, len(s.tasks))
	for _, task := range list {
		starts[task] = p.fit(&s.tasks[task])
	}
	byStart := func(a, b int32) int { return cmp.Compare(starts[a], starts[b]) }
	return slices.SortedStableFunc(slices.Values(list), byStart)
}
