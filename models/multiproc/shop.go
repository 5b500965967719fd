package multiproc

import (
	"cmp"
	"slices"
)

// An order lists tasks by index. Any schedule is matched or beaten by the order of its starts.
type order []int32

// A shop is an instance, or a part of one, in the form that the search reads.
type shop struct {
	tasks    []Task // all of the instance's
	machines int
	// first run before all else, and end at offset. ranked are the others that take
	// part, widest first and then longest first.
	first, ranked order
	offset        int64
}

// newShop leaves out the tasks that are narrower than leastSize. Those of no length
// come first, and so do the wide ones if wideFirst is set.
func newShop(in *Instance, leastSize int, wideFirst bool) *shop {
	s := &shop{tasks: in.tasks}
	narrowest := in.machines
	for i, task := range in.tasks {
		if s.machines = min(in.machines, s.machines+task.Size); task.Processing == 0 {
			s.first = append(s.first, int32(i))
		} else if task.Size >= leastSize {
			s.ranked, narrowest = append(s.ranked, int32(i)), min(narrowest, task.Size)
		}
	}
	slices.SortStableFunc(s.ranked, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.tasks[b].Size, s.tasks[a].Size), cmp.Compare(s.tasks[b].Processing, s.tasks[a].Processing))
	})
	for wideFirst && len(s.ranked) > 0 && s.tasks[s.ranked[0]].Size > s.machines-narrowest {
		s.first, s.offset, s.ranked = append(s.first, s.ranked[0]), s.offset+s.tasks[s.ranked[0]].Processing, s.ranked[1:]
	}
	return s
}

// whole puts the first tasks before an order of the others.
func (s *shop) whole(others order) order { return slices.Concat(s.first, others) }

func (s *shop) firstSkyline() []int64 { return slices.Repeat([]int64{s.offset}, s.machines) }

// place writes the skyline after one more task, and returns the task's start. The
// two skylines may be the same slice.
func place(after, before []int64, task *Task) (start int64) {
	start = before[task.Size-1]
	end, at := start+task.Processing, 0
	for ; at+task.Size < len(before) && before[at+task.Size] < end; at++ {
		after[at] = before[at+task.Size]
	}
	for k := range task.Size {
		after[at+k] = end
	}
	copy(after[at+task.Size:], before[at+task.Size:])
	return start
}

// makespan runs an order from a skyline, which it overwrites.
func (s *shop) makespan(skyline []int64, tasks order) int64 {
	for _, task := range tasks {
		place(skyline, skyline, &s.tasks[task])
	}
	return skyline[len(skyline)-1]
}

// A floor is a skyline that knows which machine is which, and what each last ran.
type floor []bay

type bay struct {
	free          int64
	machine, last int32 // last is -1 before the first task
}

func (f floor) reset(time int64) {
	for k := range f {
		f[k] = bay{time, int32(k), -1}
	}
}

// run places a task. Before that it shows visit the machines that the task takes,
// as they were; it starts when the last of them is free.
func (f floor) run(index int32, task *Task, visit func(taken []bay)) {
	visit(f[:task.Size])
	end, at := f[task.Size-1].free+task.Processing, task.Size
	for k := range task.Size {
		f[k].free, f[k].last = end, index
	}
	for at < len(f) && f[at].free < end {
		at++
	}
	slices.Reverse(f[:task.Size])
	slices.Reverse(f[task.Size:at])
	slices.Reverse(f[:at])
}
