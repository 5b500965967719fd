package stations

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/models"
)

// An assignment is a solution: the station of each task, from 0.
type assignment []int32

// none stands for a missing task or station.
const none = -1

// maxTabledCycle is the longest cycle time for which [line.fitting] uses a table, and not a binary search.
const maxTabledCycle = 1 << 16

// A line is an instance in one direction, in the form that the search reads. Its tasks are renumbered by
// decreasing positional weight, which is a task's time plus those of all its successors (Helgeson and Birnie
// 1961). That is a topological order. Checkpoints depend on it; see [model.Dialect].
type line struct {
	backward     bool // the arcs are reversed, and stations count from the end
	cycle        int64
	tasks        int32
	original     []int32 // by task: its index in the instance
	renumbered   []int32 // the inverse of original
	times        []int64
	successors   [][]int32     // immediate
	predecessors []int32       // by task: how many immediate ones it has
	later        bitset.Matrix // the transitive closure of successors
	// dominators has, for each task, those of lower number that are no shorter and precede all of its
	// successors (Jackson 1956).
	dominators bitset.Matrix

	distinct []int64       // the times, in increasing order
	shortest bitset.Matrix // row k has the tasks with the k shortest of those times
	rowOf    []int32       // by room: its row of shortest
}

func newLine(in *Instance, backward bool) *line {
	n := len(in.times)
	l := &line{backward: backward, cycle: in.cycle, tasks: int32(n), renumbered: make([]int32, n)}
	for task := range l.tasks {
		l.original, l.renumbered[task] = append(l.original, task), task
	}
	l.link(in)
	weight, count := make([]int64, n), make([]int, n)
	for task := range l.tasks {
		weight[task], count[task] = l.positionalWeight(task), l.later.Row(task).Count()
	}
	slices.SortStableFunc(l.original, func(a, b int32) int {
		return cmp.Or(cmp.Compare(weight[b], weight[a]), cmp.Compare(count[b], count[a]))
	})
	for task, original := range l.original {
		l.renumbered[original] = int32(task)
	}
	l.link(in)
	l.findDominators()
	l.indexTimes()
	return l
}

// link fills in the times and the arcs, under the current numbering.
func (l *line) link(in *Instance) {
	n := len(in.times)
	l.times, l.successors, l.predecessors = make([]int64, n), make([][]int32, n), make([]int32, n)
	for task, original := range l.original {
		l.times[task] = in.times[original]
	}
	for _, arc := range in.arcs {
		before, after := l.renumbered[arc.Before], l.renumbered[arc.After]
		if l.backward {
			before, after = after, before
		}
		l.successors[before] = append(l.successors[before], after)
		l.predecessors[after]++
	}
	l.later = bitset.Closure(l.successors)
}

func (l *line) positionalWeight(task int32) int64 {
	weight := l.times[task]
	for other := range l.later.Row(task).Members {
		weight += l.times[other]
	}
	return weight
}

func (l *line) findDominators() {
	l.dominators = bitset.NewMatrix(int(l.tasks), int(l.tasks))
	for task := range l.tasks {
		for other := range task {
			later := l.later.Row(other)
			if l.times[other] >= l.times[task] && !later.Has(task) &&
				!slices.ContainsFunc(l.successors[task], func(next int32) bool { return !later.Has(next) }) {
				l.dominators.Row(task).Add(other)
			}
		}
	}
}

func (l *line) indexTimes() {
	l.distinct = slices.Compact(slices.Sorted(slices.Values(l.times)))
	l.shortest = bitset.NewMatrix(len(l.distinct)+1, int(l.tasks))
	for task, time := range l.times {
		l.shortest.Row(l.countTimesUpTo(time)).Add(int32(task))
	}
	for row := range int32(len(l.distinct)) {
		l.shortest.Row(row + 1).AddAll(l.shortest.Row(row))
	}
	if l.cycle > maxTabledCycle {
		return
	}
	l.rowOf = make([]int32, l.cycle+1)
	for room := range l.rowOf {
		l.rowOf[room] = l.countTimesUpTo(int64(room))
	}
}

func (l *line) countTimesUpTo(limit int64) int32 {
	count, _ := slices.BinarySearch(l.distinct, limit+1)
	return int32(count)
}

// fitting returns the tasks whose time is at most room.
func (l *line) fitting(room int64) bitset.Set {
	if uint64(room) < uint64(len(l.rowOf)) {
		return l.shortest.Row(l.rowOf[room])
	}
	return l.shortest.Row(l.countTimesUpTo(room))
}

// crowding estimates how many ways there are to fill this direction's last stations, as the product of the
// numbers of tasks that can go to the last one, two and so on (Morrison, Sewell and Jacobson 2014).
func (l *line) crowding() int64 {
	const stations = 5
	var counts [stations]int64
	for task := range l.tasks {
		for k := max(0, ceilDiv(l.positionalWeight(task), l.cycle)-1); k < stations; k++ {
			counts[k]++
		}
	}
	product := int64(1)
	for _, count := range counts {
		product *= count
	}
	return product
}

// assignment converts stations by this line's tasks, counted in its direction. Some may be [none].
func (l *line) assignment(stations []int32) assignment {
	converted, last := make(assignment, l.tasks), slices.Max(stations)
	for task, station := range stations {
		if l.backward && station != none {
			station = last - station
		}
		converted[l.original[task]] = station
	}
	return converted
}

// schedule runs each station's tasks in topological order. The line must be the forward one.
func (l *line) schedule(stationOf assignment) (schedule models.Schedule) {
	loads := make([]int64, l.tasks)
	for task, original := range l.original {
		if station := int(stationOf[original]); station != none {
			start := loads[station]
			loads[station] += l.times[task]
			schedule = append(schedule, models.Row{
				Job: int(original) + 1, Machine: station + 1, Worker: station + 1, Start: start, End: loads[station],
			})
		}
	}
	slices.SortStableFunc(schedule, func(a, b models.Row) int { return a.Machine - b.Machine })
	return schedule
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
