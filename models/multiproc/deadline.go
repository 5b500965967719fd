package multiproc

import "slices"

// This file works on skylines whose times count from a deadline, which is 0.

// startOn returns when a task of the given size can start.
func startOn(skyline []segment, size int) int64 {
	at := 0
	for ; size > skyline[at].count; at++ {
		size -= skyline[at].count
	}
	return skyline[at].from
}

// eachFits reports whether each of the tasks, which come narrowest first, could end by time 0 on its own.
func eachFits(skyline []segment, tasks []Task) bool {
	at, free := 0, skyline[0].count
	for _, task := range tasks {
		for ; free < task.Size; free += skyline[at].count {
			at++
		}
		if skyline[at].from+task.Processing > 0 {
			return false
		}
	}
	return true
}

// trim marks as busy, in place, the machines that are too few for the narrowest task or that have too
// little time before 0 for the shortest. The narrowest task must fit.
func trim(skyline []segment, narrowest int, shortest int64) []segment {
	for skyline[0].count < narrowest {
		skyline[1].count += skyline[0].count
		skyline = slices.Delete(skyline, 0, 1)
	}
	full := 0
	for last := len(skyline) - 1; skyline[last].from+shortest > 0; last-- {
		full, skyline = full+skyline[last].count, skyline[:last]
	}
	if full > 0 {
		skyline = append(skyline, segment{0, full})
	}
	return skyline
}

// raiseToSums delays each machine until the time that it has left before 0 could be a sum of some of the
// tasks' times, and reports whether that changed the skyline. The tasks come shortest first.
//
// It is valid because every task may be delayed until it ends at 0 or at another's start, and then
// starts at minus such a sum.
func raiseToSums(skyline []segment, tasks []Task) (changed bool) {
	var count int
	var total, sum int64
	for i := len(skyline) - 1; i >= 0; i-- {
		room := -skyline[i].from
		for ; count < len(tasks) && tasks[count].Processing <= room; count++ {
			total += tasks[count].Processing
		}
		if count <= maxSummed {
			sum = largestSum(tasks[:count], total, room, sum)
		} else {
			sum = min(room, longestOfAsMany(tasks[:count], room))
		}
		skyline[i].from, changed = -sum, changed || sum < room
	}
	return changed
}

// maxSummed was tuned empirically: the sums of more tasks cost more and leave smaller gaps.
const maxSummed = 7

// largestSum returns the largest sum of the tasks' times that is at most room, or best if that is larger.
// total is the sum of them all.
func largestSum(tasks []Task, total, room, best int64) int64 {
	for i := len(tasks) - 1; i >= 0 && total > max(room, best) && best < room && tasks[0].Processing <= room; i-- {
		time := tasks[i].Processing
		if total -= time; time <= room {
			best = time + largestSum(tasks[:i], total, room-time, best-time)
		}
	}
	if total <= room {
		return max(best, total)
	}
	return max(best, 0)
}

// longestOfAsMany counts how many of the shortest tasks fit in room, and returns the time of that many of
// the longest. No sum that fits is larger.
func longestOfAsMany(tasks []Task, room int64) (sum int64) {
	for i := 0; i < len(tasks) && tasks[i].Processing <= room; i++ {
		room, sum = room-tasks[i].Processing, sum+tasks[len(tasks)-1-i].Processing
	}
	return sum
}

// prepend returns the schedule rest with one more task, which fits before it from the given start on.
// The task takes the machines that rest needs soonest after that end, and is then delayed as far as
// they allow. The later a feasible record's skyline is, the more nodes it decides.
func prepend(rest *record, index int, task *Task, start int64) *record {
	first := slices.IndexFunc(rest.skyline, func(s segment) bool { return s.from >= start+task.Processing })
	r := newRecord(rest.skyline)
	r.task, r.start, r.rest = index, rest.skyline[first].from-task.Processing, rest
	last := first
	for needed := task.Size; needed > 0; last++ {
		taken := min(needed, r.skyline[last].count)
		r.skyline[last].count, needed = r.skyline[last].count-taken, needed-taken
	}
	if r.skyline[last-1].count > 0 {
		last--
	}
	r.skyline = slices.Delete(r.skyline, first, last)
	for first > 0 && r.skyline[first-1].from > r.start {
		first--
	}
	r.skyline = slices.Insert(r.skyline, first, segment{r.start, task.Size})
	return r
}
