package multiproc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/opt/cooling"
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
	for ; last < len(levels) && (last == first || levels[last].from < levels[first].from+task.Processing); last++ {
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

// byStart fits the tasks in a list's order, and returns them in order of their starts.
func (s *shop) byStart(list order) order {
	p, starts := profile{{s.offset, s.machines}}, make([]int64, len(s.tasks))
	for _, task := range list {
		starts[task] = p.fit(&s.tasks[task])
	}
	return slices.SortedStableFunc(slices.Values(list), func(a, b int32) int { return cmp.Compare(starts[a], starts[b]) })
}

func (s *shop) widestFirst() order { return slices.Clone(s.ranked) }

// A fitting is the state after some of a list's tasks.
type fitting struct {
	profile  profile
	overhang float64 // the area beyond the target, over the machines
	makespan int64
}

// An annealer refits its list from the last snapshot before a change.
type annealer struct {
	*shop
	list        order
	target      int64
	kept, trial []fitting // before every snapshotEvery-th task
	now         fitting
}

const (
	snapshotEvery = 8
	// Of more tasks than this, the wide ones stay in front as a staircase, and most
	// moves are short. That can miss the optimum, but gets near it far sooner.
	mostFreelyOrdered = 50
)

// refit returns the list's cost, if that is within the limit, and then adopts it.
func (a *annealer) refit(changed int, limit float64) (cost float64, ok bool) {
	first, f := changed/snapshotEvery, &a.now
	f.copyFrom(&a.kept[first])
	for at := first * snapshotEvery; at < len(a.list); at++ {
		if at%snapshotEvery == 0 {
			a.trial[at/snapshotEvery].copyFrom(f)
		}
		task := &a.tasks[a.list[at]]
		end := f.profile.fit(task) + task.Processing
		f.makespan = max(f.makespan, end)
		f.overhang += float64(task.Size) / float64(a.machines) * float64(min(task.Processing, max(0, end-a.target)))
		if cost = f.overhang + 0.3*float64(max(0, f.makespan-a.target)); cost > limit {
			return 0, false
		}
	}
	for i := first; i*snapshotEvery < len(a.list); i++ {
		a.kept[i], a.trial[i] = a.trial[i], a.kept[i]
	}
	return cost, true
}

func (f *fitting) copyFrom(other *fitting) {
	*f = fitting{append(f.profile[:0], other.profile...), other.overhang, other.makespan}
}

// anneal cools from a list of the ranked tasks, and returns the best list that it met
// and its makespan. It minimises mainly the area that stands out beyond the target,
// which moves sooner than the makespan does, and ends when there is none.
func (s *shop) anneal(from order, target int64, moves int, heat float64, seed uint64, goOn func() bool) (best order, least int64) {
	const coldest, shortMove = 0.15, 20
	random, n := rand.New(rand.NewPCG(seed, 0)), len(from)
	a := &annealer{shop: s, list: slices.Clone(from), target: target, kept: make([]fitting, n/snapshotEvery+1), trial: make([]fitting, n/snapshotEvery+1)}
	a.kept[0] = fitting{profile: profile{{s.offset, s.machines}}, makespan: s.offset}
	cost, _ := a.refit(0, math.Inf(1))
	best, least = from, a.now.makespan
	var misstep float64
	for _, task := range from {
		misstep += 0.05 * float64(s.tasks[task].Processing) / float64(n)
	}
	fixed := 0
	for n > mostFreelyOrdered && fixed < n && 2*s.tasks[from[fixed]].Size > s.machines {
		fixed++
	}
	for _, heat := range cooling.Batches(moves, 1, heat, coldest, func() bool { return least > target && n-fixed > 1 && goOn() }) {
		i, j, kind := fixed+random.IntN(n-fixed), fixed+random.IntN(n-fixed), random.IntN(4)
		if n > mostFreelyOrdered && random.IntN(4) > 0 {
			j = min(n-1, i+1+random.IntN(shortMove))
		}
		moved := a.list[min(i, j) : max(i, j)+1]
		reorder(moved, kind)
		if next, ok := a.refit(min(i, j), cost+misstep*heat*random.ExpFloat64()); !ok {
			reorder(moved, kind^1)
		} else if cost = next; a.now.makespan < least {
			best, least = slices.Clone(a.list), a.now.makespan
		}
	}
	return best, least
}

// reorder moves the first task to the end, or the last to the front, or swaps the two.
// The kind with the lowest bit flipped undoes it.
func reorder(tasks order, kind int) {
	first, last := tasks[0], tasks[len(tasks)-1]
	switch kind {
	case 0:
		tasks[copy(tasks, tasks[1:])] = first
	case 1:
		copy(tasks[1:], tasks)
		tasks[0] = last
	default:
		tasks[0], tasks[len(tasks)-1] = last, first
	}
}
