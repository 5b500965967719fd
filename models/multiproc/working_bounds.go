package multiproc

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// boundWords writes out the bounds at one node. Where a bound is the largest of many cases, only
// the case that decides is written.
type boundWords struct {
	words
	node    *prefix
	skyline []int64
	tasks   []namedTask // those that remain, longest first
	bounder bounder
}

// A namedTask is a task, or some work in progress that a bound treats as one.
type namedTask struct {
	Task
	name string
}

func newBoundWords(p *prefix, labels *models.Labels) *boundWords {
	w := &boundWords{words: words{labels: labels}, node: p, skyline: p.skyline()}
	for _, task := range p.remaining() {
		w.tasks = append(w.tasks, namedTask{p.tasks[task], w.task(task)})
	}
	sortByLength(w.tasks)
	w.bounder.load(p, w.skyline, noTask)
	w.Remark("The machines are free at %s.", w.moments(w.skyline))
	return w
}

func sortByLength(tasks []namedTask) {
	slices.SortStableFunc(tasks, func(a, b namedTask) int { return longestFirst(a.Task, b.Task) })
}

// withSkyline returns the tasks and the skyline's steps, longest first.
func (w *boundWords) withSkyline() []namedTask {
	tasks := slices.Clone(w.tasks)
	for _, step := range withSkyline(nil, w.skyline) {
		end := w.skyline[len(w.skyline)-step.Size]
		name := fmt.Sprintf("the work under way from %s to %s", w.moment(end-step.Processing), w.moment(end))
		tasks = append(tasks, namedTask{step, name})
	}
	sortByLength(tasks)
	return tasks
}

// busyUntil is the work in progress that keeps the k-th machine to become free busy after the first.
func (w *boundWords) busyUntil(k int) namedTask {
	return namedTask{Task{w.skyline[k] - w.skyline[0], 1}, "the work under way until " + w.moment(w.skyline[k])}
}

func (w *boundWords) addFirstFreeTime() {
	if w.skyline[0] > 0 {
		w.Plus(w.skyline[0], "all that is counted from %s, when the first machine is free", w.moment(w.skyline[0]))
	}
}

// addTimes adds the times of the tasks whose size is at least minSize.
func (w *boundWords) addTimes(tasks []namedTask, minSize int) {
	var terms []working.Term
	for _, task := range tasks {
		if task.Size >= minSize {
			text := fmt.Sprintf("%s, on %s", task.name, machines(task.Size))
			terms = append(terms, working.Term{Value: task.Processing, Text: text})
		}
	}
	w.Terms(terms, "tasks")
}

func (w *boundWords) addAreas(tasks []namedTask) {
	var terms []working.Term
	for _, task := range tasks {
		text := fmt.Sprintf("%s: %s × %s", task.name, machines(task.Size), w.time(task.Processing))
		terms = append(terms, working.Term{Value: int64(task.Size) * task.Processing, Text: text})
	}
	w.Terms(terms, "tasks")
}

// addPair adds two stretches of work, of which one must follow the other. Either may be empty.
func (w *boundWords) addPair(first, second namedTask) {
	for _, task := range []namedTask{first, second} {
		if task.Processing > 0 {
			w.Plus(task.Processing, "as long as %s", task.name)
		}
	}
	w.addFirstFreeTime()
}

// twoInOneLane writes the bound of that name.
func (w *boundWords) twoInOneLane(pieces []namedTask, lanes int) {
	pieces = append(pieces, make([]namedTask, lanes+1)...)
	sortByLength(pieces)
	w.Remark("Of the longest %d, two must run one after the other; at best:", lanes+1)
	w.addPair(pieces[lanes-1], pieces[lanes])
}

// best writes only the case with the highest total.
func (w *boundWords) best(cases []func()) {
	start := slices.Clip(w.Lines)
	var best engine.Working
	for i, write := range cases {
		w.Lines = start
		write()
		if i == 0 || w.Total() > best.Total() {
			best = w.Working
		}
	}
	w.Working = best
}

func (w *boundWords) makespanSoFar() {
	p := w.node
	last, start := p.path[len(p.path)-1], p.starts[len(p.path)-1]
	w.Plus(start, "%s starts at %s, on %s", w.task(last), w.moment(start), machines(p.tasks[last].Size))
	w.Plus(p.tasks[last].Processing, "and takes %s", w.time(p.tasks[last].Processing))
	if top := w.skyline[len(w.skyline)-1]; top > w.Total() {
		w.AtLeast(top, "but an earlier task runs until %s", w.moment(top))
	}
	if !p.complete() {
		w.Remark("The remaining tasks can only add to that.")
	}
}

func (w *boundWords) lb1() {
	var used int64
	for _, free := range w.skyline {
		used += free
	}
	w.Plus(used, "machine time used so far: %s", working.Join(w.skyline, " + ", w.time))
	w.addAreas(w.tasks)
	w.DivideBy(int64(len(w.skyline)), "at best it is spread evenly over the %s", machines(len(w.skyline)))
	if top := w.skyline[len(w.skyline)-1]; top > w.Total() {
		w.AtLeast(top, "but one machine is busy until %s", w.moment(top))
	}
}

func (w *boundWords) lb2() {
	all := len(w.skyline)
	var cases []func()
	for size := all; size >= 1; size-- {
		free := w.skyline[size-1]
		waitFor := func() { w.Plus(free, "there is room for a task on %s from %s", machines(size), w.moment(free)) }
		if size > all/2 {
			cases = append(cases, func() {
				w.Remark("No two tasks on %d or more of the %s fit side by side.", size, machines(all))
				waitFor()
				w.addTimes(w.tasks, size)
			})
			continue
		}
		same := slices.DeleteFunc(slices.Clone(w.tasks), func(t namedTask) bool { return t.Size != size })
		cases = append(cases, func() {
			waitFor()
			w.addTimes(same[:min(1, len(same))], size)
		}, func() {
			w.Remark("Only %d tasks on %s each fit side by side.", all/size, machines(size))
			for lane := 1; lane <= all/size; lane++ {
				same = append(same, w.busyUntil(lane*size-1))
			}
			w.twoInOneLane(same, all/size)
		})
	}
	w.best(cases)
}

func (w *boundWords) lb3() {
	all := len(w.skyline)
	cases := []func(){func() {
		var pieces []namedTask
		for _, task := range w.tasks {
			pieces = append(pieces, slices.Repeat([]namedTask{task}, task.Size)...)
		}
		for k := 1; k < all; k++ {
			pieces = append(pieces, w.busyUntil(k))
		}
		w.Remark("Cut the work into pieces for one machine. Only %d run at once.", all)
		w.twoInOneLane(pieces, all)
	}}
	var cover []namedTask
	for _, task := range w.withSkyline() {
		covering := min(task.Size, all-len(cover))
		cover = append(cover, slices.Repeat([]namedTask{task}, covering)...)
		if more := task.Size - covering; more > 0 {
			cases = append(cases, func() {
				w.Remark("The longest work fills all %s.", machines(all))
				w.Remark("%s needs %d more, so two must run in turn; at best:", task.name, more)
				w.addPair(cover[all-more], task)
			})
		}
	}
	w.best(cases)
}

func (w *boundWords) lb4() {
	all, tasks := len(w.skyline), w.withSkyline()
	var cases []func()
	for threshold := all/2 + 1; threshold <= all; threshold++ {
		cases = append(cases, func() {
			middle := slices.DeleteFunc(slices.Clone(tasks), func(t namedTask) bool {
				return t.Size >= threshold || t.Size <= all-threshold
			})
			_, _, overflow := w.bounder.lb4Parts(threshold)
			w.Remark("Call work on %d or more machines wide.", threshold)
			if len(middle) > 0 || overflow > 0 {
				w.Remark("This cannot run beside it:")
				w.addAreas(middle)
				if overflow > 0 {
					w.Plus(overflow, "narrow work, beyond the room that the wide work leaves")
				}
				w.DivideBy(int64(all), "at best that is spread evenly over the %s", machines(all))
			}
			if len(middle) > 0 && middle[0].Processing > w.Total() {
				w.AtLeast(middle[0].Processing, "but %s alone takes longer", middle[0].name)
			}
			if slices.ContainsFunc(tasks, func(t namedTask) bool { return t.Size >= threshold }) {
				w.Remark("No two stretches of wide work fit side by side:")
				w.addTimes(tasks, threshold)
			}
			w.addFirstFreeTime()
		})
	}
	w.best(cases)
}

func (w *boundWords) lb5() {
	lpt, all := w.bounder.longestPieceFirst(), int64(len(w.skyline))
	start := lpt.makespan - lpt.last
	w.Remark("Cut the tasks into pieces for one machine; place them longest first.")
	switch {
	case lpt.last == 0:
		w.Plus(start, "all are done by %s, when the last machine is free", w.moment(start))
	case lpt.optimal:
		w.Plus(start, "the last to end starts at %s", w.moment(start))
		w.Plus(lpt.last, "and takes %s", w.time(lpt.last))
		w.Remark("Here no other way to place the pieces ends sooner.")
	default:
		w.Remark("The best way to place them takes at least %d/%d as long.", 2*all, 3*all-1)
		origin := w.bounder.origin
		w.Plus(2*all*(start-origin), "the last to end starts after %s, times %d", w.time(start-origin), 2*all)
		w.Plus(2*all*lpt.last, "and takes %s, times %d", w.time(lpt.last), 2*all)
		w.DivideBy(3*all-1, "over %d", 3*all-1)
		if origin > 0 {
			w.Plus(origin, "all that is counted from %s, when the widest tasks end", w.moment(origin))
		}
	}
}

// preemptive writes the bound by one weighting, in the lowest terms.
func (w *boundWords) preemptive(by *weighting) {
	p, all, steps := w.node, len(w.skyline), appendSteps(nil, w.skyline)
	unit := max(1, by.capacities[all])
	for _, task := range p.remaining() {
		unit = gcd(unit, by.weights[task])
	}
	for _, s := range steps {
		unit = gcd(unit, by.capacities[s.machines])
	}
	var loads, done []working.Term
	for _, task := range p.remaining() {
		if weight, time := by.weights[task]/unit, p.tasks[task].Processing; weight > 0 {
			text := fmt.Sprintf("%s: weight %d × %s", w.task(task), weight, w.time(time))
			loads = append(loads, working.Term{Value: weight * time, Text: text})
		}
	}
	for _, s := range steps {
		if capacity := by.capacities[s.machines] / unit; capacity > 0 {
			text := fmt.Sprintf("less weight %d × %s, done on %s free early",
				capacity, w.time(s.length), machines(s.machines))
			done = append(done, working.Term{Value: -capacity * s.length, Text: text})
		}
	}
	if len(loads) > 0 {
		capacity := by.capacities[all] / unit
		w.Remark("Weigh the tasks so that no more than %d can run at once:", capacity)
		w.Terms(loads, "tasks")
		w.Terms(done, "stretches")
		if w.Total() < 0 {
			w.AtLeast(0, "so nothing need be left")
		}
		w.DivideBy(capacity, "what is left is done at a weight of at most %d", capacity)
	}
	top := w.skyline[all-1]
	w.Plus(top, "from %s, when the last machine is free", w.moment(top))
}

// parity is for the root.
func (w *boundWords) parity(b parityBound) {
	unit := "machine"
	if b.block > 1 {
		unit = "block"
		w.Remark("Count in blocks of %s, rounding down.", machines(b.block))
	}
	var areas []working.Term
	for _, task := range w.tasks {
		if held := task.Size / b.block; held > 0 {
			text := fmt.Sprintf("%s: %s × %s", task.name, models.Count(held, unit), w.time(task.Processing))
			areas = append(areas, working.Term{Value: int64(held) * task.Processing, Text: text})
		}
	}
	w.Terms(areas, "tasks")
	if b.idle > 0 {
		w.Remark("These hold an odd number of %ss: %s.", unit, working.Join(b.odd, ", ", w.task))
		w.Remark("A %s stands idle unless they run in pairs.", unit)
		w.Plus(b.idle, "split into two groups, their times differ by at least %s", w.time(b.idle))
	}
	blocks := len(w.skyline) / b.block
	w.DivideBy(int64(blocks), "at best it is spread evenly over the %s", models.Count(blocks, unit))
	w.addFirstFreeTime()
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
