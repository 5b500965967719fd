package multiproc

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A bounder has the paper's bounds, as corrected, for a skyline and the tasks that remain.
type bounder struct {
	skyline []int64
	tasks   []Task // longest first

	sums   []int64 // processing, by size
	pieces []int64
	merged []Task
}

// bound returns the highest of the bounds in use, or the first to reach the goal.
func (b *bounder) bound(uses *[ruleCount]bool, goal int64, charge func(engine.RuleID)) (highest int64, by engine.RuleID) {
	by = engine.NoRule
	slices.SortFunc(b.tasks, longestFirst)
	b.sums = append(b.sums[:0], make([]int64, len(b.skyline)+1)...)
	for _, task := range b.tasks {
		b.sums[task.Size] += task.Processing
	}
	for rule, bound := range [...]func(*bounder) int64{(*bounder).lb1, (*bounder).lb2, (*bounder).lb3, (*bounder).lb4, (*bounder).lb5} {
		if uses[rule] && highest < goal {
			charge(engine.RuleID(rule))
			if value := bound(b); value > highest {
				highest, by = value, engine.RuleID(rule)
			}
		}
	}
	return highest, by
}

func longestFirst(x, y Task) int { return cmp.Compare(y.Processing, x.Processing) }

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }

// lb1 = (Σ free times + Σ size × processing) / machines, or the last free time.
func (b *bounder) lb1() int64 {
	var area int64
	for k, free := range b.skyline {
		area += free + int64(k+1)*b.sums[k+1]
	}
	return max(b.skyline[len(b.skyline)-1], ceilDiv(area, int64(len(b.skyline))))
}

// twoShare is for pieces on that many lanes: of the longest lanes + 1, two share one.
func twoShare(pieces []int64, lanes int) int64 {
	pieces = append(pieces, make([]int64, max(0, lanes+1-len(pieces)))...)
	slices.Sort(pieces)
	return pieces[len(pieces)-lanes] + pieces[len(pieces)-lanes-1]
}

// lb2 takes one size at a time, and all sizes above half the machines together.
func (b *bounder) lb2() (bound int64) {
	machines, first := len(b.skyline), b.skyline[0]
	var wide int64
	for size := machines; size > machines/2; size-- {
		wide += b.sums[size]
		bound = max(bound, b.skyline[size-1]+wide)
	}
	for size := 1; size <= machines/2; size++ {
		b.pieces = b.pieces[:0]
		for _, task := range b.tasks {
			if task.Size == size {
				b.pieces, bound = append(b.pieces, task.Processing), max(bound, b.skyline[size-1]+task.Processing)
			}
		}
		for lane := 1; lane <= machines/size; lane++ {
			b.pieces = append(b.pieces, b.skyline[lane*size-1]-first)
		}
		bound = max(bound, first+twoShare(b.pieces, machines/size))
	}
	return bound
}

// cut lists the tasks as pieces for one machine each, longest first.
func (b *bounder) cut() []int64 {
	b.pieces = b.pieces[:0]
	for _, task := range b.tasks {
		for range task.Size {
			b.pieces = append(b.pieces, task.Processing)
		}
	}
	return b.pieces
}

// withSkyline adds the skyline's steps to the tasks, as tasks.
func withSkyline(tasks []Task, skyline []int64) []Task {
	for k := 1; k < len(skyline); k++ {
		if rise := skyline[k] - skyline[k-1]; rise > 0 {
			tasks = append(tasks, Task{rise, len(skyline) - k})
		}
	}
	return tasks
}

func (b *bounder) lb3() int64 { return b.skyline[0] + max(b.lb3Pieces(), b.lb3Tasks()) }

func (b *bounder) lb3Pieces() int64 {
	b.cut()
	for _, free := range b.skyline[1:] {
		b.pieces = append(b.pieces, free-b.skyline[0])
	}
	return twoShare(b.pieces, len(b.skyline))
}

// lb3Tasks covers the machines with the longest tasks, cutting the last to fit. Each
// other task then shares a machine with one of those.
func (b *bounder) lb3Tasks() (bound int64) {
	machines := len(b.skyline)
	b.merged, b.pieces = withSkyline(append(b.merged[:0], b.tasks...), b.skyline), b.pieces[:0]
	slices.SortStableFunc(b.merged, longestFirst)
	for _, task := range b.merged {
		for ; task.Size > 0 && len(b.pieces) < machines; task.Size-- {
			b.pieces = append(b.pieces, task.Processing)
		}
		if task.Size > 0 {
			bound = max(bound, b.pieces[machines-task.Size]+task.Processing)
		}
	}
	return bound
}

func (b *bounder) lb4() (bound int64) {
	for wide := len(b.skyline)/2 + 1; wide <= len(b.skyline); wide++ {
		long, middle, _ := b.lb4Parts(wide)
		bound = max(bound, long+middle)
	}
	return b.skyline[0] + bound
}

// lb4Parts returns the time of the tasks of at least the given size, that of the
// ones that cannot run beside those, and the area of the narrow ones that spills over.
func (b *bounder) lb4Parts(wide int) (long, middle, spill int64) {
	machines := len(b.skyline)
	sum := func(size int) int64 {
		if size == machines {
			return b.sums[size]
		}
		return b.sums[size] + b.skyline[machines-size] - b.skyline[machines-size-1]
	}
	var area int64
	for size := 1; size <= machines; size++ {
		switch {
		case size >= wide:
			long += sum(size)
		case size > machines-wide:
			area, middle = area+int64(size)*sum(size), max(middle, sum(size)-b.sums[size])
		default:
			spill = max(0, spill+int64(size)*(sum(size)-sum(machines-size)))
		}
	}
	for _, task := range b.tasks {
		if task.Size < wide && task.Size > machines-wide {
			middle = max(middle, task.Processing)
		}
	}
	return long, max(middle, ceilDiv(spill+area, int64(machines))), spill
}

// lb5 is within 1.5 − 1/(2 × machines) of longest-first (Lee 1991), or equal to it
// where that is known to be optimal.
func (b *bounder) lb5() int64 {
	makespan, optimal := b.longestFirst()
	if machines := int64(len(b.skyline)); !optimal {
		return ceilDiv(2*machines*makespan, 3*machines-1)
	}
	return makespan
}

func (b *bounder) longestFirst() (makespan int64, optimal bool) {
	pieces, skyline := b.cut(), slices.Clone(b.skyline)
	last, lastStart, starts := -1, int64(0), make([]int64, len(pieces))
	makespan = skyline[len(skyline)-1]
	for i, piece := range pieces {
		if starts[i] = place(skyline, skyline, &Task{piece, 1}); starts[i]+piece > makespan {
			last, lastStart, makespan = i, starts[i], starts[i]+piece
		}
	}
	if last < 0 || 2*pieces[last] > makespan { // Lee (1991)
		return makespan, true
	}
	divides := true // Webster (1996), as is the lemma below
	for i, piece := range pieces {
		divides = divides && (starts[i] >= lastStart || piece%pieces[last] == 0)
	}
	n := len(pieces)
	return makespan, divides || n < len(skyline) && (n == 1 || b.skyline[n-1]-b.skyline[0] < pieces[n-2])
}
