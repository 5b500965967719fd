package assembly

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A crew is a solution: the worker of each task.
type crew []int32

// nobody has a task in a partial crew.
const nobody = -1

// never is the time of a task that a worker cannot do. It fits in no cycle, and
// many of it can be summed.
const never = mostWork

// A line is an instance in the form that the search reads.
type line struct {
	tasks, workers int32
	times          [][]int64 // by worker, then task
	sorted         []int32
	// earlier and later have, for each task, all that it depends on and all that
	// depend on it, and the task itself.
	earlier, later bitset.Matrix
	// ahead and behind have the far ends of the arcs into each task and out of it.
	ahead, behind [][]int32
	longest       int64 // no line has a longer cycle
}

func newLine(in *Instance) *line {
	n := len(in.times)
	l := &line{
		tasks: int32(n), workers: int32(in.Machines()), sorted: in.sorted,
		earlier: bitset.NewMatrix(n, n), later: bitset.NewMatrix(n, n), ahead: make([][]int32, n), behind: make([][]int32, n),
	}
	for worker := range l.workers {
		times, all := make([]int64, n), int64(0)
		for task, row := range in.times {
			if times[task], all = row[worker], all+max(0, row[worker]); row[worker] == Cannot {
				times[task] = never
			}
		}
		l.times, l.longest = append(l.times, times), max(l.longest, all)
	}
	for _, arc := range in.arcs {
		l.ahead[arc.After] = append(l.ahead[arc.After], int32(arc.Before))
		l.behind[arc.Before] = append(l.behind[arc.Before], int32(arc.After))
	}
	for i := range l.sorted {
		closeOver(&l.earlier, l.sorted[i], l.ahead)
		closeOver(&l.later, l.sorted[n-1-i], l.behind)
	}
	return l
}

func closeOver(closure *bitset.Matrix, task int32, arcs [][]int32) {
	closure.Row(task).Add(task)
	for _, other := range arcs[task] {
		closure.Row(task).AddAll(closure.Row(other))
	}
}

// reversed is the same line run backwards, which has the same crews.
func (l *line) reversed() *line {
	back := *l
	back.earlier, back.later, back.ahead, back.behind, back.sorted = l.later, l.earlier, l.behind, l.ahead, slices.Clone(l.sorted)
	slices.Reverse(back.sorted)
	return &back
}

// trialCycle is the longest cycle time that is of interest.
func (l *line) trialCycle(cutoff int64) int64 { return min(cutoff-1, l.longest) }

// leastTimes returns each task's least time.
func (l *line) leastTimes() []int64 {
	least := slices.Repeat([]int64{math.MaxInt64}, int(l.tasks))
	for _, times := range l.times {
		for task, time := range times {
			least[task] = min(least[task], time)
		}
	}
	return least
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
